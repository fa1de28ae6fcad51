"""Upload: drop files, see each signal, file it under an athlete and go on to its analysis."""

import time
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html, no_update

from components.callbacks import callback, clicked
from components.cards import card
from components.controls import control
from components.feedback import notify, warning_list
from components.graphs import graph
from components.icons import icon
from components.page import Component, Page, page_header
from components.recording_form import field_id, forms_by_recording, recording_form, save_form
from components.recording_list import analysis_url, duration_text
from components.shell import go_to
from gaitcore.errors import InvalidValueError
from gaitcore.figures.signals import recording_figure
from gaitcore.readers import ReadOptions
from gaitcore.workspace import Role, athletes, erasing, recordings, uploads
from gaitcore.workspace.recordings import StoredRecording
from server.context import current_workspace

_FORM = "upload"
_CHANGED = "upload-changed"


def layout(**_query: Any) -> Component:
    prompt = [icon("upload", 32), html.Strong("Drop recordings here, or choose files")]
    hint = html.Span("Delimited text, with a time column and vertical force", className="muted")
    parts = [
        page_header("Upload"),
        html.Button([*prompt, hint], id="dropzone", className="dropzone"),
        html.Div(id="upload-progress", className="stack", **{"aria-live": "polite"}),
        html.Div(id="upload-drafts", className="stack"),
        dcc.Store(_CHANGED),
    ]
    return html.Div(parts, className="stack")


def _button(label: str, action: str, item_id: str, variant: str = "default") -> Component:
    return dmc.Button(label, id={"type": "upload-action", "action": action, "item": item_id}, variant=variant)


def _question_card(upload: uploads.Upload) -> Component:
    rate = next(each for each in ReadOptions.declarations() if each.name == "rate_hz")
    field = control(rate, {"type": "upload-rate", "item": upload.id}, None, with_help=False)
    buttons = [_button("Read the file", "read", upload.id, "filled"), _button("Discard", "drop", upload.id)]
    return card(upload.name, html.Div([field, *buttons], className="row bottom"), note=upload.question)


def _draft_card(stored: StoredRecording, athlete_names: list[str], typed: dict[str, Any], several: bool) -> Component:
    recording, profile = recordings.load(current_workspace(), stored.id), stored.profile
    buttons = [_button("Save and analyse", "analyse", stored.id, "filled")] if analysis_url(stored) else []
    if several or not buttons:
        buttons.append(_button("Save", "save", stored.id))
    return card(
        stored.files[0]["name"],
        warning_list(recording.warnings),
        graph(shown=recording_figure(recording)),
        recording_form(_FORM, stored, athlete_names, typed),
        html.Div([*buttons, _button("Discard", "discard", stored.id)], className="row"),
        note=f"{duration_text(profile.duration_s)} at {profile.rate_hz:g} Hz, showing {profile.gait.shown}.",
    )


@callback(
    Output("upload-drafts", "children"),
    Input(_CHANGED, "data"),
    State(field_id(_FORM, ALL, ALL), "id"),
    State(field_id(_FORM, ALL, ALL), "value"),
    needs=Role.COACH,
)
def show_drafts(_changed: Any, ids: list[dict[str, str]], typed: list[Any]) -> list[Component]:
    workspace = current_workspace()
    names, drafts = [athlete.name for athlete in athletes.listing(workspace)], recordings.drafts(workspace)
    # What was typed into the other cards survives when one is saved, or another file arrives.
    kept = forms_by_recording(ids, typed)
    cards = [_draft_card(stored, names, kept.get(stored.id, {}), len(drafts) > 1) for stored in drafts]
    return [*map(_question_card, uploads.waiting(workspace)), *cards]


@callback(
    Output(_CHANGED, "data"),
    Input({"type": "upload-action", "action": ALL, "item": ALL}, "n_clicks"),
    State(field_id(_FORM, ALL, ALL), "id"),
    State(field_id(_FORM, ALL, ALL), "value"),
    State({"type": "upload-rate", "item": ALL}, "id"),
    State({"type": "upload-rate", "item": ALL}, "value"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def act(_clicks: Any, ids: list[dict[str, str]], values: list[Any], rate_ids: list[Any], rates: list[Any]) -> float:
    button, workspace = clicked(), current_workspace()
    item = button["item"]
    match button["action"]:
        case "read":
            options = ReadOptions(rate_hz=rates[[place["item"] for place in rate_ids].index(item)])
            if options.rate_hz is None:
                raise InvalidValueError("Enter the sampling rate first.")
            uploads.finish(workspace, item, options)
        case "drop":
            uploads.discard(workspace, item)
        case "discard":
            erasing.erase_recording(workspace, item)
        case action:
            stored = save_form(workspace, item, forms_by_recording(ids, values)[item])
            if action == "analyse" and (url := analysis_url(stored)):
                go_to(url)
                return no_update
            notify(f"Saved “{stored.name}”.")
    return time.time()


PAGE = Page("/upload", "Upload", layout, needs=Role.COACH, icon="upload", order=10)
