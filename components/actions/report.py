"""A report of the analysis as it is shown."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import State

from components.report_dialog import ReportDialog
from gaitcore.report import Report, ReportOptions
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.reports import analysis_report


class _ReportAction:
    def __init__(self) -> None:
        self._dialogs: dict[str, ReportDialog] = {}

    def register(self, page: Any) -> None:
        def build(options: ReportOptions, values: Mapping[str, Any]) -> tuple[Report, str]:
            view = page.view(values)
            options = replace(options, units=view.display.units)
            report = analysis_report(view.workspace, view.analysis, view.recording_id, view.settings, options)
            return report, view.recording_id

        self._dialogs[page.name] = ReportDialog(page.name, build, State(page.id("view"), "data"))

    def layout(self, page: Any, _stored: StoredRecording) -> Any:
        return self._dialogs[page.name].layout()


ACTION = _ReportAction()
