"""The layout of the shin sensor's page, and its answer."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.analysis_page import AnalysisPage, Tab, View
from components.cards import card
from components.graphs import ZoomableGraph, graph
from components.legs import settings_that_apply
from components.page import Component
from components.settings_panel import Display, view_control
from components.tables import grid
from components.time_range import RANGE_SETTINGS, RangeControls
from gaitcore.analyses.peak_grf import ANALYSIS
from gaitcore.analyses.peak_grf.tables import models_sentence
from gaitcore.settings import setting
from gaitcore.tibia.settings import EVENTS, METHODS
from gaitcore.workspace import Role, Workspace, recordings
from gaitcore.workspace.recordings import StoredRecording
from server.context import current_workspace

SIGNAL = ZoomableGraph("peak-grf")
_PEAKS, _LEGS, _MODELS = "peaks", "legs", "models"
_LOAD = ("bouts", "load")
_CURVE = ("curve_method", "curve_event", "curve_mass_kg")


@dataclass(frozen=True)
class PeakForceDisplay(Display):
    """The curve can show any model at any mass, without changing the estimate."""

    curve_method: str | None = setting(None, "Model to draw", "", choices=METHODS)
    curve_event: str | None = setting(None, "Event to draw", "", choices=EVENTS)
    curve_mass_kg: float | None = setting(None, "Mass to draw", "", unit="kg", low=30, high=200)
    paper_event: str = setting("mp", "Event to fit", "", choices=EVENTS)


def mass_form(place: str, mass_kg: float | None) -> Component:
    """The mass is saved with the recording, so it holds on every page and in reports."""
    field = {"id": {"type": "shin-mass", "place": place}, "value": mass_kg or "", "clampBehavior": "none"}
    save = {"type": "shin-mass-save", "place": place}
    if place == "panel":
        parts = [dmc.NumberInput(label="Mass (kg)", w=110, **field), dmc.Button("Save", id=save, variant="default")]
        return html.Div(parts, className="row bottom mass-form")
    parts = [
        dmc.NumberInput(label="The athlete's mass (kg)", size="xs", **field),
        dmc.Button("Save the mass", id=save, size="xs"),
    ]
    return html.Div(parts, className="row inline-fields mass-form")


def _latest_mass_kg(workspace: Workspace, recording_id: str) -> float | None:
    athlete = recordings.get(workspace, recording_id).athlete
    own = recordings.listing(workspace, athlete.id, 50) if athlete else []
    return next((each.conditions.mass_kg for each in own if each.conditions.mass_kg), None)


def _answer(view: View) -> list[Component]:
    if view.result.mass_kg is not None or not view.workspace.allows(Role.COACH):
        return []
    return [mass_form("top", _latest_mass_kg(view.workspace, view.recording_id))]


def _controls(names: tuple[str, ...], query: Mapping[str, Any], **more: Any) -> list[Component]:
    declared = {each.name: each for each in PeakForceDisplay.declarations()}
    return [view_control(page.name, declared[name], query, with_help=False, **more) for name in names]


def _panel(stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    return [mass_form("panel", stored.conditions.mass_kg)] if current_workspace().allows(Role.COACH) else []


def _estimate(view: View) -> list[Component]:
    explained = (
        "The band is the 95 % prediction interval. The error is mostly a bias for each runner, so the mean is little "
        "surer than one stride."
    )
    return [view.block(_PEAKS, fitted=True, explained=explained)]


def _signal(_stored: StoredRecording, query: Mapping[str, Any]) -> list[Component]:
    explained = (
        "Drag to zoom; double-click for the whole recording. The events are our reading of the paper's: IPA is the "
        "impact spike, HS the dip before it and MP the dip after it. Toe-off is estimated."
    )
    return [card("Acceleration and events", _RANGE.layout(query), SIGNAL.layout(fitted=True), explained=explained)]


def _legs(view: View) -> list[Component]:
    explained = "Estimated force is not compared: nothing shows that it follows a difference between the legs."
    found = view.block(_LEGS, note=view.result.legs_sentence, explained=explained)
    return [found or html.P("Comparing the legs needs a sensor on each shin.", className="banner")]


def _calibration(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    places = [html.Div(id=page.id(part), className="stack tight") for part in ("calibration", "agreement")]
    return [card("Measured force and calibration", *places)]


def _curve(_stored: StoredRecording, query: Mapping[str, Any]) -> list[Component]:
    controls = _controls(_CURVE, query, w=190, size="xs", placeholder="As in the estimate")
    return [
        card(
            "The model's curve",
            html.Div(controls, className="row bottom"),
            graph(page.id("curve"), height=340),
            note=html.Span(id=page.id("curve-note")),
            explained="These controls change the drawing, not the estimate. The band is the 95 % prediction interval.",
        )
    ]


def _models(view: View) -> list[Component]:
    return [view.block(_MODELS, explained=models_sentence(view.result))]


def _paper(_stored: StoredRecording, query: Mapping[str, Any]) -> list[Component]:
    control = html.Div(_controls(("paper_event",), query, w=190, size="xs"), className="row bottom")
    explained = (
        "The figures of Charry and colleagues 2013, from every shin recording of the team that has measured force."
    )
    return [
        card("The paper's fits, for your athletes", control, explained=explained),
        html.Div(id=page.id("paper"), className="blocks"),
    ]


def _strides(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    note = html.Span(id=page.id("strides-note"), className="of-result")
    downloads = html.Div(id=page.id("downloads"), className="row of-result")
    return [card("Strides", grid(page.id("strides")), note=note, actions=[downloads])]


page = AnalysisPage(
    ANALYSIS,
    [
        Tab("Estimate", drawn=_estimate, covers=[_PEAKS]),
        Tab("Load", drawn=lambda view: [view.block(key) for key in _LOAD], covers=_LOAD),
        Tab("Signal", body=_signal, covers=["signal"]),
        Tab("Legs", drawn=_legs, covers=[_LEGS]),
        Tab("Calibration", body=_calibration, covers=["agreement", "bland_altman", "events"]),
        Tab("Models", body=_curve, drawn=_models, covers=[_MODELS]),
        Tab("Paper", body=_paper),
        Tab("Strides", body=_strides),
    ],
    needs_recording="This page needs an accelerometer on the shin, with gravity left in, at 100 Hz or more.",
    display=PeakForceDisplay,
    top=_answer,
    panel=_panel,
    elsewhere=(*RANGE_SETTINGS, *_CURVE, "paper_event"),
    applies=settings_that_apply,
)
_RANGE = RangeControls(page, SIGNAL)
