"""The fields that describe a recording: athlete, name, date and conditions."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.controls import control, in_m_s, speed_entry
from components.forms import merged
from gaitcore.errors import InvalidValueError
from gaitcore.recording import Conditions, Quantity
from gaitcore.speeds import speed_unit
from gaitcore.workspace import Workspace, recordings
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.team import recovery


def field_id(form: str, recording_id: Any, name: Any) -> dict[str, Any]:
    return {"type": f"{form}-field", "recording": recording_id, "name": name}


def form_values(stored: StoredRecording, typed: Mapping[str, Any] | None = None) -> dict[str, Any]:
    return {
        "athlete": stored.athlete.name if stored.athlete else "",
        "name": stored.name,
        "start": f"{stored.start:%Y-%m-%dT%H:%M}",
        **stored.conditions.to_dict(),
        "speed_m_s": speed_entry(stored.conditions.speed_m_s),
        **(typed or {}),
    }


def athlete_field(
    form: str, stored: StoredRecording, athlete_names: Sequence[str], typed: Mapping[str, Any] | None, **more: Any
) -> Any:
    return dmc.Autocomplete(
        id=field_id(form, stored.id, "athlete"),
        data=list(athlete_names),
        value=form_values(stored, typed)["athlete"],
        limit=50,
        required=True,
        **more,
    )


def start_field(form: str, stored: StoredRecording, typed: Mapping[str, Any] | None, **more: Any) -> Any:
    value, kind = form_values(stored, typed)["start"], {"type": "datetime-local"}
    return dmc.TextInput(id=field_id(form, stored.id, "start"), value=value, inputProps=kind, **more)


def speed_field(form: str, stored: StoredRecording, typed: Mapping[str, Any] | None, **more: Any) -> Any:
    value = form_values(stored, typed)["speed_m_s"] or ""
    unit = {"rightSection": html.Span(speed_unit(), className="muted"), "rightSectionWidth": 16 + 8 * len(speed_unit())}
    return dmc.TextInput(id=field_id(form, stored.id, "speed_m_s"), value=value, **unit, **more)


def recording_form(
    form: str,
    stored: StoredRecording,
    athlete_names: Sequence[str],
    typed: Mapping[str, Any] | None = None,
    mass_hint: str = "",
) -> Any:
    """`typed` holds values that the user has entered and not yet saved."""
    values = form_values(stored, typed)
    hints = {each.name: each.help for each in Conditions.declarations()}
    if not stored.profile.has(Quantity.VERTICAL_FORCE):
        hints["mass_kg"] = "Needed for newtons."
    hints["mass_kg"] = mass_hint or hints["mass_kg"]
    conditions = [
        control(
            each, field_id(form, stored.id, each.name), values[each.name], with_help=False, placeholder=hints[each.name]
        )
        for each in Conditions.declarations()
    ]
    fields = [
        athlete_field(form, stored, athlete_names, typed, label="Athlete", placeholder="Choose, or type a new name"),
        dmc.TextInput(id=field_id(form, stored.id, "name"), label="Recording", value=values["name"]),
        start_field(form, stored, typed, label="Date and time"),
    ]
    return html.Div([*fields, *conditions], className="form-grid")


def forms_by_recording(ids: Sequence[Mapping[str, str]], values: Sequence[Any]) -> dict[str, dict[str, Any]]:
    forms: dict[str, dict[str, Any]] = {}
    for place, value in zip(ids, values, strict=True):
        forms.setdefault(place["recording"], {})[place["name"]] = value
    return forms


def save_form(
    workspace: Workspace, recording_id: str, typed: Mapping[str, Any], before: Mapping[str, Any] | None = None
) -> StoredRecording:
    """What `typed` does not name stays as it is. A form with no `before` was opened on a draft."""
    labels = {"start": "date"} | {each.name: each.label.lower() for each in Conditions.declarations()}
    with workspace.transaction():
        stored = recordings.get(workspace, recording_id)
        if before is None and stored.athlete:
            raise InvalidValueError(
                f"“{stored.name}” has been saved meanwhile, for {stored.athlete.name}. Edit it there."
            )
        now = form_values(stored)
        saved = _save(
            workspace, stored, merged("recording", before or now, typed, now, lambda x: f"the {labels.get(x, x)}")
        )
        recovery.move_pain(workspace, stored, saved)
        return saved


def _save(workspace: Workspace, stored: StoredRecording, values: Mapping[str, Any]) -> StoredRecording:
    before = stored.start
    try:
        start = datetime.fromisoformat(values["start"]).replace(tzinfo=before.tzinfo)
    except (TypeError, ValueError) as error:
        raise InvalidValueError("The date is incomplete. Give a day and a time.") from error
    return recordings.update(
        workspace,
        stored.id,
        name=values["name"] or "",
        athlete_name=values["athlete"] or "",
        # The field shows whole minutes, and must not round a start that nobody changed.
        start=None if start == before.replace(second=0, microsecond=0) else start,
        conditions=Conditions.parse({**values, "speed_m_s": in_m_s(values["speed_m_s"], stored.conditions.speed_m_s)}),
    )
