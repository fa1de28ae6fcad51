"""The button that makes a report, with the coach's comment, in any of its formats."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html

from components.callbacks import browser_callback, callback, clicked
from components.feedback import notify
from components.icons import icon
from gaitcore.report import Report, ReportOptions, render
from gaitcore.report.archive import bundle
from gaitcore.workspace import Role, audit
from server.context import current_workspace

_LABELS = {"pdf": "PDF", "html": "HTML", "xlsx": "Excel", "csv": "CSV"}

Build = Callable[..., tuple[Report | Sequence[Report], str | None]]


class ReportDialog:
    """Make one at import, and put `layout()` on the page.

    `build` gets the `ReportOptions` and the values of `states`. It returns the report, or several for a zip
    file, and the id of the athlete or recording to log the export under, if there is one.
    """

    def __init__(self, name: str, build: Build, *states: State, label: str = "Report") -> None:
        self._name, self._build, self._label = f"{name}-report", build, label
        browser_callback(
            "openDialog",
            Output(self._id("dialog"), "opened"),
            Input(self._id("open"), "n_clicks"),
            prevent_initial_call=True,
        )
        callback(
            Output(self._id("file"), "data"),
            Input({"type": self._id("format"), "format": ALL}, "n_clicks"),
            State(self._id("comment"), "value"),
            State(self._id("hide-name"), "checked"),
            State(self._id("with-data"), "checked"),
            *states,
            running=[(Output(self._id("working"), "hidden"), False, True)],
            needs=Role.VIEWER,
            prevent_initial_call=True,
        )(self._download)

    def _id(self, part: str) -> str:
        return f"{self._name}-{part}"

    def layout(self) -> Any:
        formats = [
            dmc.Button(
                label, id={"type": self._id("format"), "format": key}, variant="filled" if key == "pdf" else "default"
            )
            for key, label in _LABELS.items()
        ]
        fields = [
            dmc.Textarea(
                id=self._id("comment"),
                label="Comment",
                description="Shown on the first page.",
                minRows=3,
                autosize=True,
            ),
            dmc.Checkbox(id=self._id("hide-name"), label="Leave out names", checked=False),
            dmc.Checkbox(
                id=self._id("with-data"), label="Let the HTML page's reader download the numbers", checked=False
            ),
            html.Div(formats, className="row"),
            html.Div(
                [html.Span(className="spinner"), "Writing the report…"],
                id=self._id("working"),
                className="row",
                hidden=True,
            ),
        ]
        dialog = dmc.Modal(
            dmc.Stack(fields),
            id=self._id("dialog"),
            title="Download a report",
            closeButtonProps={"aria-label": "Close"},
        )
        button = dmc.Button(self._label, id=self._id("open"), leftSection=icon("download", 16), variant="default")
        return html.Div([button, dialog, dcc.Download(self._id("file"))])

    def _download(
        self, _clicks: list[int | None], comment: str | None, hide_name: bool, with_data: bool, *values: Any
    ) -> Any:
        format = clicked()["format"]
        made, subject_id = self._build(ReportOptions(comment=comment, hide_name=bool(hide_name)), *values)
        if isinstance(made, Report):
            name, content, reports = (
                made.file_name(format),
                render(replace(made, offers_data=bool(with_data)), format),
                [made],
            )
        else:
            name, content, reports = "Reports.zip", bundle(made, format), list(made)
        if format == "pdf":
            from gaitcore.report.pdf import font_notice

            if warning := next(filter(None, map(font_notice, reports)), None):
                notify(warning, problem=True)
        audit.record(current_workspace(), f"Exported a report ({_LABELS[format]})", subject_id)
        return dcc.send_bytes(content, name)
