"""The layout of the activity page."""

import math
from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import Input, html

from components.analysis_page import AnalysisPage, Tab, View
from components.cards import card, side_by_side
from components.graphs import ZoomableGraph, graph
from components.page import Component
from components.tables import grid
from gaitcore.activity.wording import load_text
from gaitcore.analyses.activity import ANALYSIS
from gaitcore.steps.classifier.labels import ACTIVITIES, SHOWN_ORDER
from gaitcore.workspace import Role
from gaitcore.workspace.recordings import StoredRecording
from server.context import current_workspace

TIMELINE = ZoomableGraph("activity")
_TYPING_PAUSE_MS = 300
_DAYS, _LOADS, _BANDS = "days", ("cumulative_load", "peak_loads"), "bands"


def symmetry_url(view: View, start_s: float, end_s: float) -> str:
    return f"/symmetry?recording={view.recording_id}&start_s={start_s:.2f}&end_s={end_s:.2f}"


def _seconds(part: str, label: str, **more: Any) -> Component:
    return dmc.NumberInput(id=page.id(part), label=f"{label} (s)", min=0, decimalScale=2, size="xs", **more)


def _button(label: str, kind: str, name: str) -> Component:
    return dmc.Button(label, id={"type": page.id(kind), "name": name}, variant="default", size="xs")


def number(typed: Any) -> float | None:
    """A number field gives text while it is empty or half typed, as "12." is, and a URL may give anything."""
    try:
        return float(typed) if math.isfinite(float(typed)) else None
    except (TypeError, ValueError):
        return None


def _correcting() -> Component:
    stretch = [
        _seconds("from", "From"),
        _seconds("to", "To"),
        dmc.Button("Use the zoomed part", id=page.id("use-zoom"), variant="default", size="xs"),
    ]
    labels = [_button(ACTIVITIES[code].capitalize(), "label", ACTIVITIES[code]) for code in SHOWN_ORDER]
    rows = [
        html.Strong("Correct the label"),
        html.Div(stretch, className="row inline-fields"),
        html.Div(["This stretch is", *labels], className="row", role="group", **{"aria-label": "The right label"}),
    ]
    return html.Div(
        rows, className="stack tight activity-correcting", hidden=not current_workspace().allows(Role.COACH)
    )


def _day(_stored: StoredRecording, query: Mapping[str, Any]) -> list[Component]:
    zooms = {"all": "Whole recording", "bout": "Zoom to its bout", "window": "Zoom to its window"}
    moment_s, window = number(query.get("moment_s")), [number(each) for each in query.get("zoom", "").split(",")]
    tools = [
        _seconds("moment", "Moment", debounce=_TYPING_PAUSE_MS, value="" if moment_s is None else moment_s),
        *(_button(label, "zoom", name) for name, label in zooms.items()),
    ]
    timeline = TIMELINE.layout(fitted=True, window=window if len(window) == 2 and None not in window else None)
    why = html.Div(id=page.id("why"), className="stack tight of-result", **{"aria-live": "polite"})
    return [
        card(
            "The day",
            html.Div(timeline, className="activity-timeline"),
            explained="Drag to zoom, down to one step; double-click to zoom out. Click a moment to have it explained.",
            actions=[html.Div(tools, className="row inline-fields")],
        ),
        card(
            "Why this label",
            side_by_side(html.Div([why, _correcting()], className="stack"), graph(page.id("spectrum"), height=360)),
            html.Div(id=page.id("corrections"), className="stack tight"),
            explained="The spectrum is of the window around the moment. The harmonics' bands are shaded.",
        ),
    ]


def _load(view: View) -> list[Component]:
    return [view.block(_DAYS, explained=load_text(view.settings)), side_by_side(*map(view.block, _LOADS))]


def _bouts(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    note = html.Span(id=page.id("bouts-note"), className="of-result")
    downloads = html.Div(id=page.id("downloads"), className="row of-result")
    return [card("Bouts", grid(page.id("bouts"), selectable=True), note=note, actions=[downloads])]


def _windows(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    explained = (
        "A sample of the windows, by their label. Boxes are the bands, and dotted ones add the margin. "
        "Click a window to see it."
    )
    return [card("Frequency against magnitude", graph(page.id("bands"), fitted=True), explained=explained)]


page = AnalysisPage(
    ANALYSIS,
    [
        Tab("Day", body=_day),
        Tab("Load", drawn=_load, covers=[_DAYS, *_LOADS]),
        Tab("Bouts", body=_bouts, covers=["bouts"]),
        Tab("Windows", body=_windows, covers=[_BANDS]),
    ],
    needs_recording="Activity and load needs the vertical force under one foot or both, usually from insoles.",
)
page.remembers("moment_s", Input(page.id("moment"), "value"))
page.remembers("zoom", TIMELINE.window)
