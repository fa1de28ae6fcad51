"""The layout of the upload page, and the stores that its parts share."""

import time
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html, set_props

from components.cards import download_link
from components.controls import encoding_control
from components.icons import icon
from components.page import Component, page_header
from gaitcore.workspace import intake, recordings
from gaitcore.workspace.intake.roster import LARGEST_ROSTER_BYTES
from server.context import current_workspace

FORM = "upload"
CHANGED = "upload-changed"
OPENED = "upload-opened"
"""The draft whose preview is open, when there are several."""
CORRECTING = "upload-correcting"
"""The filed recording that the page corrects, in place of listing drafts."""
TYPED = "upload-typed"
"""What has been typed for each draft, which outlives the fields that it was typed in."""
SAVED = "upload-saved"


def redraw() -> None:
    set_props(CHANGED, {"data": time.time()})


def action_button(label: str, kind: str, action: str, item_id: str = "", **more: Any) -> Component:
    return dmc.Button(label, id={"type": kind, "action": action, "item": item_id}, **({"variant": "default"} | more))


def layout(recording: str | None = None, **_query: Any) -> Component:
    stored = recordings.get(current_workspace(), recording) if recording else None
    correcting = stored.id if stored and stored.athlete else None
    intake.check_old_readings(current_workspace())
    parts = [
        *([page_header("Correct a recording")] if correcting else _receiving()),
        html.Div(id="upload-waiting", className="stack"),
        html.Div(id="upload-done", className="stack", **{"aria-live": "polite"}),
        html.Div(id="upload-drafts", className="stack"),
        html.Div(id="upload-outdated", className="stack"),
        dcc.Store(CHANGED),
        dcc.Store(OPENED, data=stored and stored.id),
        dcc.Store(CORRECTING, data=correcting),
        dcc.Store(TYPED, data={}),
        dcc.Store(SAVED, data=[]),
    ]
    return html.Div(parts, className="stack")


def _receiving() -> list[Component]:
    roster = dmc.Button("Import a roster", id="roster-open", variant="default")
    prompt = [icon("upload", 32), html.Strong("Drop recordings or a folder here, or choose files")]
    hint = "C3D, exports of plates, treadmills, insoles and sensors, or any table. There is no need to edit them."
    choosers = [
        dmc.Button(f"Choose a {what}", id=f"upload-{what}", variant="default", size="xs")
        for what in ("folder", "manifest")
    ]
    naming = "A name such as anna_2025-03-04_3.5ms_left.csv gives the athlete, date, speed and side."
    return [
        page_header("Upload", roster, download_link("Example file", "/uploads/example.csv")),
        html.Button([*prompt, html.Span(hint, className="muted")], id="dropzone", className="dropzone"),
        html.Div([*choosers, html.Span(naming, className="muted")], className="row upload-choosers"),
        html.Div(id="upload-progress", className="stack tight", **{"aria-live": "polite"}),
        _roster_dialog(),
    ]


def _roster_dialog() -> Component:
    how = (
        "Choose a CSV file with a row for each athlete. It needs a column “name”, or “first name” and “last name”. "
        "“height” (in m or cm), “group”, “birth year” and “sex” are used too. "
        "Athletes who are here already are updated."
    )
    # The limit is the library's to word, so the browser only keeps out what would not fit in the tab.
    chooser = dcc.Upload(dmc.Button("Choose a roster"), id="roster-file", max_size=50 * LARGEST_ROSTER_BYTES)
    adding = [encoding_control("roster-encoding"), dmc.Button("Add these athletes", id="roster-add")]
    found = html.Div(
        [html.Div(id="roster-names", **{"aria-live": "polite"}), html.Div(adding, className="row bottom")],
        id="roster-found",
        className="stack",
        hidden=True,
    )
    body = dmc.Stack(
        [html.P(how), html.Pre("name,height,group\nFirst athlete,1.72,Track", className="sample"), chooser, found]
    )
    return dmc.Modal(body, id="roster-dialog", title="Import a roster", closeButtonProps={"aria-label": "Close"})
