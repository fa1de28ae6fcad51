"""A link to the analysis as it is shown."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import State

from components.share_dialog import ShareDialog
from gaitcore.errors import InvalidValueError
from gaitcore.report import ReportOptions
from gaitcore.workspace import results, shares
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.reports import analysis_report


class _ShareAction:
    def __init__(self) -> None:
        self._dialogs: dict[str, ShareDialog] = {}

    def register(self, page: Any) -> None:
        def share(options: ReportOptions, days: int, values: Mapping[str, Any]) -> shares.NewShare:
            view = page.view(values)
            analysed = view.workspace, view.analysis, view.recording_id, view.settings
            if results.unless_long(*analysed) is None:
                raise InvalidValueError("The analysis has not finished. Share it once it shows.")
            options = replace(options, units=view.display.units)
            report = analysis_report(*analysed, options)
            return shares.create(view.workspace, report, options, days, recording_ids=[view.recording_id])

        self._dialogs[page.name] = ShareDialog(page.name, share, State(page.id("view"), "data"))

    def layout(self, page: Any, _stored: StoredRecording) -> Any:
        return self._dialogs[page.name].layout()


ACTION = _ShareAction()
