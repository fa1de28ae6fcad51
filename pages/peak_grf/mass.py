"""Give a recording its mass, from the page that needs it."""

from dataclasses import replace
from typing import Any

from dash import ALL, Input, State, ctx, set_props

from components.analysis_page import View
from components.callbacks import clicked
from components.feedback import notify
from gaitcore.errors import InvalidValueError
from gaitcore.workspace import recordings
from pages.peak_grf.frame import page

_FIELDS = {"type": "shin-mass", "place": ALL}


@page.acts(
    Input({"type": "shin-mass-save", "place": ALL}, "n_clicks"), Input(_FIELDS, "n_submit"), State(_FIELDS, "value")
)
def save_mass(view: View, _clicks: list[int | None], _submits: list[int | None], _values: list[Any]) -> None:
    place = clicked()["place"]
    given = next(field.get("value") for field in ctx.states_list[0] if field["id"]["place"] == place)
    conditions = replace(recordings.get(view.workspace, view.recording_id).conditions, mass_kg=given)
    if conditions.mass_kg is None:
        raise InvalidValueError("Enter the athlete's mass in kilograms first.")
    recordings.update(view.workspace, view.recording_id, conditions=conditions)
    set_props({"type": "shin-mass", "place": "panel"}, {"value": conditions.mass_kg})
    notify(f"Saved a mass of {conditions.mass_kg:g} kg with this recording.")
    page.redraw()
