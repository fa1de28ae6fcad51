"""What one browser is looking at on an analysis page, and the blocks that its analysis declares."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from dash import html

from components.cards import card, download_link
from components.graphs import graph
from components.page import Component
from components.tables import worded_table
from gaitcore.analyses import Analysis, TableOptions
from gaitcore.errors import GaitcoreError
from gaitcore.figures.base import Plot
from gaitcore.recording import Recording
from gaitcore.report import Report, ReportOptions
from gaitcore.results import Table
from gaitcore.workspace import Workspace, recordings
from gaitcore.workspace.analysing import results
from gaitcore.workspace.analysing.ranges import NamedRange
from gaitcore.workspace.jobs import Job
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.sharing.reports import analysis_report
from gaitcore.workspace.team import preset


class NotReadyError(GaitcoreError):
    """The result takes a job to make."""


@dataclass(frozen=True)
class View:
    """`pooled` are the recordings that were picked, where they are not the recording's whole session.

    One that is `passing` may soon be typed over, so its result is not stored if it was quick to make.
    """

    workspace: Workspace
    analysis: Analysis
    recording_id: str
    settings: Any
    display: Any
    pooled: Sequence[str] | None = None
    passing: bool = False

    @property
    def subject(self) -> results.Subject:
        return self.recording_id if self.pooled is None else self.pooled

    @functools.cached_property
    def listed(self) -> list[StoredRecording]:
        return results.recordings_of(self.workspace, self.analysis, self.subject)

    @functools.cached_property
    def recording(self) -> Recording:
        return recordings.load(self.workspace, self.recording_id)

    @functools.cached_property
    def result(self) -> Any:
        found = results.unless_long(self.workspace, self.analysis, self.subject, self.settings, not self.passing)
        if found is None:
            raise NotReadyError("The analysis is still running. Try again when it has finished.")
        return found

    def job(self, again: bool = False) -> Job:
        return results.job_for(self.workspace, self.analysis, self.subject, self.settings, again)

    @functools.cached_property
    def plots(self) -> dict[str, Plot]:
        """Those that need no samples besides the result's."""
        return {each.key: each for each in self.analysis.plots(self.result, None, self.display.units)}

    @functools.cached_property
    def tables(self) -> dict[str, Table]:
        table_options = TableOptions(self.display.units, [stored.name for stored in self.listed])
        return {each.key: each for each in self.analysis.tables(self.result, table_options)}

    def table(self, key: str) -> Component:
        return worded_table(self.tables[key])

    def block(self, key: str, *more: Component, fitted: bool = False, **options: Any) -> Component:
        """A card with the plot and the table of this key, or None if the result has neither."""
        plot = self.plots.get(key)
        parts = [graph(shown=plot.figure, fitted=fitted)] if plot else []
        parts += [self.table(key)] if key in self.tables else []
        options.setdefault("explained", plot.caption if plot else "")
        return card((plot or self.tables[key]).title, *parts, *more, **options) if parts else None

    def report(self, options: ReportOptions) -> Report:
        if results.unless_long(self.workspace, self.analysis, self.subject, self.settings) is None:
            raise NotReadyError("The analysis has not finished. Try again once it shows.")
        options = replace(options, units=self.display.units)
        return analysis_report(self.workspace, self.analysis, self.subject, self.settings, options)

    def query(self, *, with_display: bool = True, **changes: Any) -> str:
        """What differs from the team's preset, as a URL's query."""
        defaults = preset.defaults(self.workspace, self.analysis).to_dict() | type(self.display)().to_dict()
        values = self.settings.to_dict() | (self.display.to_dict() if with_display else {}) | changes
        values["trials"] = self.pooled and ",".join(self.pooled)
        return urlencode({name: x for name, x in values.items() if x is not None and x != defaults.get(name)})

    def download_note(self) -> Component:
        """For downloads of samples that lie beside a plot."""
        held = NamedRange("", self.settings.start_s, self.settings.end_s).text
        return html.Span(f"Samples are from {held}, whatever the zoom.", className="muted")

    def download(self, label: str, file: str) -> Component:
        """A link to a table, such as "steps.csv", or to "settings.json"."""
        address = f"/download/{self.analysis.name}/{self.recording_id}/{file}"
        return download_link(label, f"{address}?{self.query(with_display=False)}")
