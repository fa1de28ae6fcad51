"""The files that wait to be saved: one as its preview, and several as a table."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, html

from components.callbacks import browser_callback, callback
from components.cards import card
from components.page import Component
from components.recording_form import athlete_field, field_id, form_values, forms_by_recording, speed_field, start_field
from gaitcore.errors import GaitcoreError
from gaitcore.recording import Quantity
from gaitcore.speeds import speed_unit
from gaitcore.workspace import Role, athletes, intake, recordings
from gaitcore.workspace.intake import placing, quality, rereading
from gaitcore.workspace.recordings import StoredRecording
from pages.upload.corrections import FILLED
from pages.upload.frame import CHANGED, CORRECTING, FORM, OPENED, TYPED, action_button, redraw
from pages.upload.preview import FILING, draft_card, file_names, filed_card, mass_hint, summary, typed_mass
from server.context import current_workspace

TICKS = {"type": "upload-tick", "recording": ALL}
FIELDS = field_id(FORM, ALL, ALL)
BULK = {"type": "upload-bulk", "name": ALL}
MOST_LISTED = 100
_SIDES = {"type": "upload-sides", "recording": ALL}
_SIDE_LABELS = {"left": "Left", "right": "Right", "left right": "Left + right", "right left": "Right + left"}
_APART = "apart"


def merged(typed: Mapping[str, Any], ids: Sequence[Any], values: Sequence[Any]) -> dict[str, dict[str, Any]]:
    """What was typed earlier for each draft, with what its fields hold now."""
    shown = forms_by_recording(ids, values)
    return {each: {**typed.get(each, {}), **shown.get(each, {})} for each in {*typed, *shown}}


@callback(
    Output("upload-drafts", "children"),
    Output(TYPED, "data"),
    Input(CHANGED, "data"),
    State(OPENED, "data"),
    State(CORRECTING, "data"),
    State(TYPED, "data"),
    State(FIELDS, "id"),
    State(FIELDS, "value"),
    State(FILLED, "id"),
    State(FILLED, "data"),
    needs=Role.COACH,
)
def show_drafts(
    _changed: Any,
    opened: str | None,
    correcting: str | None,
    typed: Any,
    ids: list[Any],
    values: list[Any],
    panels: list[Any],
    filled: list[bool],
) -> tuple[Component, dict[str, Any]]:
    workspace = current_workspace()
    if correcting:
        return filed_card(recordings.get(workspace, correcting)), {}
    names, drafts = [each.name for each in athletes.listing(workspace)], recordings.drafts(workspace)
    earlier, places = merged(typed, ids, values), placing.places(workspace, drafts)
    forms = {stored.id: earlier.get(stored.id, {}) for stored in drafts}
    for stored in drafts:
        # A suggestion that nobody changed is made afresh, since a roster or a manifest may have come meanwhile.
        form, place = forms[stored.id], places[stored.id]
        before, fresh = form.get("suggested", {}), form_values(stored) | {"athlete": place.athlete}
        form |= {key: x for key, x in fresh.items() if (form.get(key) or None) == (before.get(key) or None)}
        form |= {"suggested": fresh, "question": place.question if form["athlete"] == place.athlete else ""}
    duplicates = intake.duplicates(workspace, drafts)
    alone = next((stored for stored in drafts if len(drafts) == 1 or stored.id == opened), None)
    if alone is None:
        return _list(drafts, names, forms, duplicates) if drafts else [], forms
    unfolded = any(done for panel, done in zip(panels, filled, strict=True) if panel["recording"] == alone.id)
    try:
        return draft_card(alone, names, forms[alone.id], duplicates.get(alone.id), len(drafts) > 1, unfolded), forms
    except GaitcoreError as error:
        return card(alone.name, html.Div(action_button("Discard", FILING, "discard", alone.id)), note=str(error)), forms


def _list(
    drafts: Sequence[StoredRecording],
    names: list[str],
    forms: Mapping[str, Mapping[str, Any]],
    duplicates: Mapping[str, StoredRecording],
) -> Component:
    listed = sorted(drafts[:MOST_LISTED], key=lambda stored: not forms[stored.id]["question"])
    rows = [_row(stored, names, forms[stored.id], stored.id in duplicates) for stored in listed]
    note = "Suggested from the files' names. A name that is not on the team adds an athlete."
    if len(drafts) > len(listed):
        note += f" The first {MOST_LISTED} are listed; the others follow when these are saved."
    headings = [html.Span(each) for each in ("", "File", "Athlete", "Date and time", "Speed", "Side", "Mass (kg)")]
    asked = sum(bool(forms[stored.id]["question"]) for stored in listed)
    footer = [action_button("Save all", FILING, "save-all", variant="filled"), _ticked_tools(names)]
    return card(
        f"{len(drafts)} recordings to save" + (f", {asked} with a question" if asked else ""),
        html.Div(headings, className="draft-headings", **{"aria-hidden": "true"}),
        html.Ul(rows, className="drafts"),
        html.Div(footer, className="row draft-footer"),
        note=note,
    )


def _ticked_tools(names: list[str]) -> Component:
    small = {"size": "xs"}
    athlete = {"placeholder": "Athlete", "aria-label": "Athlete of the ticked files", **small}
    mass = {"placeholder": "Mass (kg)", "aria-label": "Mass for the ticked files, in kg", **small}
    speed = {
        "placeholder": f"Speed ({speed_unit()})",
        "aria-label": f"Speed for the ticked files, in {speed_unit()}",
        **small,
    }
    tools = [
        dmc.Autocomplete(id={**BULK, "name": "athlete"}, data=names, limit=30, **athlete),
        dmc.NumberInput(id={**BULK, "name": "mass_kg"}, w=95, hideControls=True, **mass),
        dmc.TextInput(id={**BULK, "name": "speed_m_s"}, w=110, **speed),
        action_button("Apply", FILING, "assign", **small),
        action_button("Join into one recording", FILING, "join", **small),
        action_button("Discard", FILING, "discard-ticked", **small),
    ]
    everything = dmc.Checkbox(id={"type": "upload-tick-all", "list": "drafts"}, label="Tick all", checked=False)
    return html.Div([everything, html.Div(tools, className="row ticked-tools")], className="row draft-tools")


def _row(stored: StoredRecording, names: list[str], form: Mapping[str, Any], is_duplicate: bool) -> Component:
    name = file_names(stored) or stored.name
    try:
        findings = quality.findings(current_workspace(), stored, typed_mass(form.get("mass_kg")))
        tags = list(dict.fromkeys(each.title for each in findings if not each.ok))
    except GaitcoreError:
        tags = ["Damaged"]
    folder = "/".join(stored.files[0].get("folder", "").split("/")[1:]) if stored.files else ""
    about = [
        html.Span(" · ".join(filter(None, [folder, summary(stored)])), className="muted"),
        *([html.Span("Duplicate", className="tag alert")] if is_duplicate else []),
        *(html.Span(tag, className="tag unsure") for tag in tags),
        *([html.Span("Read as remembered", className="tag")] if any(f.get("remembered") for f in stored.files) else []),
    ]

    def labelled(label: str) -> dict[str, Any]:
        return {"aria-label": f"{label} {name}"}

    question = [html.Div(form["question"], className="draft-question")] if form["question"] else []
    mass = {"value": form["mass_kg"] or "", "placeholder": mass_hint(stored, form["athlete"]) or "Mass"}
    cells = [
        dmc.Checkbox(id={**TICKS, "recording": stored.id}, checked=False, **labelled("Tick")),
        html.Div([html.Strong(name.replace(" + ", "\n+ ")), html.Div(about), *question], className="draft-name"),
        athlete_field(FORM, stored, names, form, placeholder="Athlete", **labelled("Athlete of")),
        start_field(FORM, stored, form, **labelled("Date and time of")),
        speed_field(FORM, stored, form, placeholder="Speed", **labelled(f"Speed in {speed_unit()} of")),
        _side_field(stored, **labelled("Side of")),
        dmc.NumberInput(
            id=field_id(FORM, stored.id, "mass_kg"), hideControls=True, **mass, **labelled("Mass in kg of")
        ),
        action_button("Preview", FILING, "open", stored.id, variant="subtle", px=4, **labelled("Preview")),
    ]
    return html.Li(cells)


def _sides(stored: StoredRecording) -> str:
    return " ".join(options.side or "" for options in rereading.options_of(stored))


def _side_field(stored: StoredRecording, **more: Any) -> Component:
    """A side that the columns name is corrected in the preview."""
    sides, profile = _sides(stored), stored.profile
    is_bare = not sides and not profile.sides and profile.quantities.count(Quantity.ACCELERATION.value)
    if sides not in _SIDE_LABELS and not is_bare:
        return html.Span(" + ".join(profile.sides).capitalize(), className="muted draft-sides")
    choices = [{"value": key, "label": label} for key, label in _SIDE_LABELS.items() if (" " in key) == (" " in sides)]
    choices += [{"value": _APART, "label": "Not a pair"}] * (" " in sides)
    place = {**_SIDES, "recording": stored.id}
    return dmc.Select(id=place, data=choices, value=sides or None, placeholder="Side", allowDeselect=False, **more)


@callback(Input(_SIDES, "value"), needs=Role.COACH, prevent_initial_call=True)
def change_sides(_values: Any) -> None:
    if len(ctx.triggered) == 1 and (chosen := ctx.triggered[0]["value"]) in (*_SIDE_LABELS, _APART):
        stored = recordings.get(current_workspace(), ctx.triggered_id["recording"])
        if chosen != _sides(stored) and not stored.athlete:
            intake.set_sides(current_workspace(), stored.id, [] if chosen == _APART else chosen.split())
            redraw()


browser_callback(
    "tickAll",
    Output(TICKS, "checked"),
    Input({"type": "upload-tick-all", "list": ALL}, "checked"),
    State(TICKS, "id"),
    prevent_initial_call=True,
)
