"""Measured force beside the estimate, and the athlete's calibration."""

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html, set_props

from components.analysis_page import View
from components.callbacks import clicked
from components.cards import side_by_side
from components.feedback import notify
from components.graphs import graph
from components.page import Component
from components.settings_panel import view_control_id
from gaitcore.analyses.peak_grf import CALIBRATION, MEASURED_FORCE
from gaitcore.analyses.peak_grf.figures import agreement_figures
from gaitcore.analyses.peak_grf.tables import agreement_sentence, calibration_sentence
from gaitcore.errors import InvalidValueError
from gaitcore.recording import Quantity
from gaitcore.tibia.calibration import Calibration
from gaitcore.workspace import Role, edits, recordings
from gaitcore.workspace.analysing import shins
from pages.peak_grf.frame import page

_MOST_OFFERED = 100
_HOW_TO = (
    "One run on a force plate, wearing the sensor, shows this athlete's bias at that pace. Correct it when it is well "
    "over 5 %. The force can be in the same file, or in a second one filed under this athlete."
)
_ABOUT_EVENTS = (
    "The paper's table of correlations, for these strides; the RMSE is of a fit to the same strides. It found 0.95 to "
    "0.96 for MP across speeds from a walk to a sprint. At one pace force barely varies, so expect far less."
)


def _button(label: str, action: str, variant: str = "default") -> Component:
    return dmc.Button(label, id={"type": "shin-calibration", "action": action}, variant=variant)


@page.draws(Output(page.id("agreement"), "children"))
def show_agreement(view: View) -> list[Component]:
    figures = agreement_figures(view.result, view.display.units)
    if figures is None:
        return []
    return [
        side_by_side(*(graph(shown=each) for each in figures)),
        view.table("events"),
        html.P(_ABOUT_EVENTS, className="muted"),
    ]


@page.draws(Output(page.id("calibration"), "children"))
def show_calibration(view: View) -> list[Component]:
    result = view.result
    stored = edits.applying_to(view.workspace, [CALIBRATION], recording_id=view.recording_id).get(CALIBRATION)
    aligned = result.measured is not None and result.measured.offset_s is not None
    lines = [html.P(agreement_sentence(result, view.display.units))] if result.agreement else []
    if aligned:
        source = f"“{result.measured.name}”, which starts at {result.measured.offset_s:.2f} s on the sensor's clock"
        lines.append(html.P(f"The force is from {source}.", className="muted"))
    if stored:
        unused = "" if result.calibration else " It is not applied here."
        sentence = calibration_sentence(result.calibration or Calibration.parse(stored), result.model) + unused
        lines.append(html.P(sentence, className="banner"))
    elif not result.agreement:
        lines.append(html.P(_HOW_TO, className="muted"))
    if not view.workspace.allows(Role.COACH):
        return lines
    tools = _second_recording(view) if not result.agreement and not aligned else []
    if result.agreement and result.gait == "running":
        tools.append(_button("Calibrate again" if stored else "Calibrate to this athlete", "calibrate", "filled"))
    if stored:
        tools.append(_button("Remove the calibration", "remove"))
    if aligned:
        tools.append(_button("Stop using that force", "forget"))
    return [*lines, html.Div(tools, className="row bottom")]


def _second_recording(view: View) -> list[Component]:
    stored = recordings.get(view.workspace, view.recording_id)
    own = recordings.listing(view.workspace, stored.athlete.id, _MOST_OFFERED) if stored.athlete else []
    forces = [each for each in own if each.id != stored.id and each.profile.has(Quantity.VERTICAL_FORCE)]
    if not forces:
        return [dmc.Anchor("Upload the measured force", href="/upload", size="sm")]
    forces.sort(key=lambda each: abs(each.start - stored.start))
    choices = [{"value": each.id, "label": each.label} for each in forces]
    return [
        dmc.Select(
            id={"type": "shin-force", "field": "recording"},
            label="Force of the same run",
            data=choices,
            value=forces[0].id,
            allowDeselect=False,
            w=330,
        ),
        dmc.NumberInput(
            id={"type": "shin-force", "field": "offset"}, label="Starts at (s)", placeholder="Find it", value="", w=120
        ),
        _button("Align and compare", "align"),
    ]


@page.acts(
    Input({"type": "shin-calibration", "action": ALL}, "n_clicks"), State({"type": "shin-force", "field": ALL}, "value")
)
def edit_calibration(view: View, _clicks: list[int | None], fields: list[str | float | None]) -> None:
    action, workspace = clicked()["action"], view.workspace
    if action == "align":
        force_id, offset = fields
        shins.use_force(workspace, view.recording_id, str(force_id), view.settings, _seconds(offset))
    elif action == "forget":
        edits.change(workspace, MEASURED_FORCE, lambda _: None, recording_id=view.recording_id)
    elif action == "calibrate":
        shins.calibrate_on(workspace, view.recording_id, view.settings)
        notify("The calibration was saved for every shin recording of this athlete.")
        set_props(view_control_id(page.name, "calibrated", "checked"), {"checked": True})
    elif athlete := recordings.get(workspace, view.recording_id).athlete:
        edits.change(workspace, CALIBRATION, lambda _: None, athlete_id=athlete.id)
        notify(f"The calibration was removed from every shin recording of {athlete.name}.")
    page.redraw()


def _seconds(given: str | float | None) -> float | None:
    try:
        return None if given is None or given == "" else float(given)
    except ValueError as error:
        raise InvalidValueError(f"The start is {given!r}, but must be a number of seconds.") from error
