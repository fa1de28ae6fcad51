"""Show how a recording's files were read, and read them again with the user's corrections."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, ctx, dcc, html
from dash.exceptions import PreventUpdate

from components.callbacks import callback, clicked
from components.controls import control, encoding_control
from components.feedback import notify
from components.forms import as_opened, merged, opened
from components.page import Component
from gaitcore.errors import GaitcoreError, InvalidValueError
from gaitcore.readers import ReadOptions
from gaitcore.readers.description import Description
from gaitcore.recording import Quantity, Recording
from gaitcore.words import capitalised
from gaitcore.workspace import Role, intake, recordings
from gaitcore.workspace.intake import rereading
from gaitcore.workspace.recordings import StoredRecording
from pages.upload.columns import cell_id, column_table, corrections_from, first_rows
from pages.upload.frame import action_button, redraw
from server.context import current_workspace

_ACTION = "upload-correct"
_DECLARED = {declared.name: declared for declared in ReadOptions.declarations()}
_OPTIONS = {"type": "upload-option", "file": ALL, "name": ALL}
_CELLS = cell_id(ALL, ALL, ALL)
_DIRECTION = {"type": "upload-direction", "recording": ALL}
_REMEMBER = {"type": "upload-remember", "recording": ALL}
_SIDES_TOO = {"type": "upload-sides-too", "recording": ALL}
FILLED = {"type": "upload-filled", "recording": ALL}
EDITOR = (State(_OPTIONS, "id"), State(_OPTIONS, "value"), State(_CELLS, "id"), State(_CELLS, "value"))


def _id(part: str, recording: Any = MATCH, **more: Any) -> dict[str, Any]:
    return {"type": f"upload-{part}", "recording": recording, **more}


def panel(stored: StoredRecording, recording: Recording, unfolded: bool) -> list[Component]:
    """Folded away for a clean file. It is filled only when opened, since that reads the file again.

    A browser keeps it open through a redraw, so one that was `unfolded` must come back filled.
    """
    if not stored.files:
        return [html.P("This recording was not read from a file, so there is nothing to correct.", className="muted")]
    unread = recording.main_channel.quantity not in (Quantity.VERTICAL_FORCE, Quantity.ACCELERATION)
    is_open = unfolded or unread or len(stored.files) > 1
    summary = html.Summary("Check or correct the channels", id=_id("unfold", stored.id))
    body = html.Div(_editor(stored) if is_open else html.Span(className="spinner"), id=_id("editor", stored.id))
    details = html.Details(
        [summary, body, dcc.Store(_id("filled", stored.id), data=is_open)], open=is_open, id=_id("fold", stored.id)
    )
    lacks_direction = any(not cop.direction_known for cop in recording.select(Quantity.COP_ML))
    asks = lacks_direction and not stored.profile.sides and not stored.is_trial and not is_open
    return [*([_direction_question(stored)] if asks else []), html.Div(details, className="corrections")]


def _direction_question(stored: StoredRecording) -> Component:
    why = "The file does not show which way the athlete faced. Give that, in the file's axes, to name left and right."
    field = control(_DECLARED["forward_axis"], _id("direction", stored.id), None, with_help=False, size="xs", w=140)
    button = action_button("Name the sides", _ACTION, "direction", stored.id, size="xs")
    return html.Div([html.Span(why), html.Div([field, button], className="row bottom")], className="banner")


@callback(
    Output(_id("editor"), "children"),
    Output(_id("filled"), "data"),
    Input(_id("unfold"), "n_clicks"),
    State(_id("filled"), "data"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def unfold(_clicks: Any, filled: bool) -> tuple[Component, bool]:
    if filled:
        raise PreventUpdate
    return _editor(recordings.get(current_workspace(), clicked()["recording"])), True


def _editor(stored: StoredRecording) -> Component:
    parts = []
    try:
        for at, options in enumerate(rereading.options_of(stored)):
            description = rereading.description_of(current_workspace(), stored, at)
            heading = [html.H3(stored.files[at]["name"])] if len(stored.files) > 1 else []
            parts += [*heading, _file_fields(at, description, options), *_columns(stored, at, description, options)]
    except GaitcoreError as error:
        return html.P(str(error), className="banner")
    buttons = [action_button("Read again", _ACTION, "apply", stored.id, variant="light")]
    if any(replace(options, part=None) != ReadOptions() for options in rereading.options_of(stored)):
        buttons.append(action_button("Undo all corrections", _ACTION, "reset", stored.id))
    if len(stored.files) == 1:
        label = "Use for other files of this layout"
        buttons.append(dmc.Checkbox(id=_id("remember", stored.id), label=label, checked=True))
        buttons.append(
            dmc.Checkbox(id=_id("sides-too", stored.id), label="Even if it swaps their sides", checked=False)
        )
    if stored.athlete:
        caution = "Named steps, labels and ranges are kept by time. Check them after changing the rate or the sides."
        parts.append(html.P(caution, className="muted"))
    return html.Div(
        [*parts, html.Div(buttons, className="row"), as_opened("reading", _reading(stored))], className="stack"
    )


def _reading(stored: StoredRecording) -> dict[str, Any]:
    """As one field, since corrections build on each other."""
    return {"how this file is read": {"as": stored.reading}}


def _file_fields(at: int, description: Description, options: ReadOptions) -> Component:
    rate = description.rate_hz and f"{description.rate_hz:.6g}"
    detected = {
        "rate_hz": rate,
        "vertical_axis": description.vertical_axis,
        "forward_axis": description.forward_axis,
        "side": "Both or unknown",
    }
    names = [*detected, *(name for name in ("force_scale", "mass_kg") if getattr(options, name))]
    origin: dict[str, Any] = {"description": f"{capitalised(how)}."} if (how := description.rate_origin) else {}
    fields = [
        control(
            _DECLARED[name],
            {**_OPTIONS, "file": at, "name": name},
            getattr(options, name),
            placeholder=(str.upper if "axis" in name else str)(detected.get(name) or "") or "Not known",
            **(origin if name == "rate_hz" else {}),
        )
        for name in names
    ]
    named = {**_OPTIONS, "file": at, "name": "encoding"}
    fields.append(encoding_control(named, options.encoding))
    if len(description.parts) > 1:
        place, parts = {**_OPTIONS, "file": at, "name": "part"}, list(description.parts)
        fields.insert(0, dmc.Select(id=place, label="Part", data=parts, value=options.part, allowDeselect=False))
    return html.Div(fields, className="form-grid narrow")


def _columns(stored: StoredRecording, at: int, description: Description, options: ReadOptions) -> list[Component]:
    rows, names = first_rows(description, options), [column.name for column in description.columns]
    fields = []
    if others := [{"value": str(row), "label": name} for row, name in enumerate(names) if row not in rows]:
        label = f"Show more of the {len(names)} columns"
        fields.append(dmc.MultiSelect(id=_id("more", stored.id, file=at), label=label, data=others, searchable=True))
    choices = {"all": "Every vertical force"} | {
        name: name for group in (names, *options.sums) for name in group if name != "all"
    }
    for number, summed in enumerate([*options.sums, ()] if len(names) > 1 else ()):
        fields.append(
            dmc.MultiSelect(
                id={**_OPTIONS, "file": at, "name": f"sum {number}"},
                label="Columns to add into one force" + (f" ({number + 1})" if number else ""),
                placeholder="" if summed else "Such as four corners, or several plates",
                data=[{"value": key, "label": text} for key, text in choices.items()],
                value=list(summed),
                searchable=True,
            )
        )
    table = html.Div(column_table(at, description, rows, {}), id=_id("columns", stored.id, file=at))
    return [table, html.Div(fields, className="side-by-side")]


def _typed_cells(file: int, ids: Sequence[Mapping[str, Any]], values: Sequence[Any]) -> dict[int, dict[str, Any]]:
    cells: dict[int, dict[str, Any]] = defaultdict(dict)
    for place, value in zip(ids, values, strict=True):
        if place["file"] == file:
            cells[place["column"]][place["name"]] = value
    return cells


@callback(
    Output(_id("columns", file=MATCH), "children"),
    Input(_id("more", file=MATCH), "value"),
    State(_CELLS, "id"),
    State(_CELLS, "value"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def show_more_columns(more: list[str] | None, ids: list[Any], values: list[Any]) -> Component:
    if more is None:
        raise PreventUpdate
    workspace, place = current_workspace(), ctx.outputs_list["id"]
    stored, at = recordings.get(workspace, place["recording"]), place["file"]
    description = rereading.description_of(workspace, stored, at)
    rows = [*first_rows(description, rereading.options_of(stored)[at]), *map(int, more)]
    return column_table(at, description, rows, _typed_cells(at, ids, values))


def typed_options(stored: StoredRecording, editor: Sequence[Any]) -> list[ReadOptions]:
    """Each file's options as the editor shows them. `editor` holds the values of `EDITOR`."""
    ids, values, cell_ids, cells = editor
    found = rereading.options_of(stored)
    for at, options in enumerate(found if ids else ()):
        given = {place["name"]: value for place, value in zip(ids, values, strict=True) if place["file"] == at}
        description = rereading.description_of(current_workspace(), stored, at)
        given["corrections"] = corrections_from(description, options, _typed_cells(at, cell_ids, cells))
        given["sums"] = [names for name, names in given.items() if name.startswith("sum ") and names]
        found[at] = ReadOptions.parse(options.to_dict() | given)
    return found


@callback(
    Input({"type": _ACTION, "action": ALL, "item": ALL}, "n_clicks"),
    State(_DIRECTION, "value"),
    State(_REMEMBER, "checked"),
    State(_SIDES_TOO, "checked"),
    opened("reading"),
    *EDITOR,
    needs=Role.COACH,
    prevent_initial_call=True,
)
def correct(
    _clicks: Any, directions: list[str | None], remember: list[bool], sides_too: list[bool], before: Any, *editor: Any
) -> None:
    button, workspace = clicked(), current_workspace()
    stored = recordings.get(workspace, button["item"])
    if button["action"] == "reset":
        corrected = [rereading.uncorrected(workspace, stored, at) for at in range(len(stored.files))]
    else:
        corrected = typed_options(stored, editor)
    if button["action"] == "direction":
        if not directions[0]:
            raise InvalidValueError("Choose the direction of travel first.")
        corrected = [replace(options, forward_axis=directions[0]) for options in corrected]
    # The cells hold all that the user saw, so even those that they left alone would undo a colleague's correction.
    merged("reading", before or _reading(stored), dict.fromkeys(_reading(stored), "mine"), _reading(stored))
    outcome = intake.correct(workspace, stored.id, corrected, all(remember), any(sides_too))
    if "recording" in outcome:
        others = outcome.get("followed", 0)
        kept = " That swaps left and right, so other files keep their own reading." * outcome.get("sides_kept", 0)
        notify("The file was read again" + (f", and {others} more of its layout." if others else ".") + kept)
    redraw()
