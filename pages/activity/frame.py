"""The layout of the activity page."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.analysis_page import AnalysisPage, View
from components.cards import card, side_by_side
from components.graphs import ZoomableGraph, graph
from components.page import Component
from components.tables import grid
from gaitcore.activity.labels import ACTIVITIES, SHOWN_ORDER
from gaitcore.analyses.activity import ANALYSIS
from gaitcore.workspace import Role
from gaitcore.workspace.recordings import StoredRecording
from server.context import current_workspace

TIMELINE = ZoomableGraph("activity")
_TYPING_PAUSE_MS = 300


def symmetry_url(view: View, start_s: float, end_s: float) -> str:
    return f"/symmetry?recording={view.recording_id}&start_s={start_s:.2f}&end_s={end_s:.2f}"


def _seconds(part: str, label: str, **more: Any) -> Component:
    return dmc.NumberInput(id=page.id(part), label=f"{label} (s)", min=0, decimalScale=2, size="xs", w=110, **more)


def _button(label: str, kind: str, name: str) -> Component:
    return dmc.Button(label, id={"type": page.id(kind), "name": name}, variant="default", size="xs")


def _zoom_tools() -> Component:
    zooms = {"all": "Whole recording", "bout": "Zoom to its bout", "window": "Zoom to its window"}
    buttons = [_button(label, "zoom", name) for name, label in zooms.items()]
    moment = _seconds("moment", "Moment", debounce=_TYPING_PAUSE_MS)
    return html.Div([moment, *buttons], className="row bottom")


def _correcting() -> Component:
    stretch = [
        _seconds("from", "From"),
        _seconds("to", "To"),
        dmc.Button("Use the zoomed part", id=page.id("use-zoom"), variant="default", size="xs"),
    ]
    labels = [_button(ACTIVITIES[code].capitalize(), "label", ACTIVITIES[code]) for code in SHOWN_ORDER]
    rows = [
        html.Strong("Correct the label"),
        html.Div(stretch, className="row bottom"),
        html.Div(["This stretch is", *labels], className="row", role="group", **{"aria-label": "The right label"}),
    ]
    return html.Div(
        rows, className="stack tight activity-correcting", hidden=not current_workspace().allows(Role.COACH)
    )


def _body(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    return [
        card(
            "The day",
            html.Div(TIMELINE.layout(420), className="activity-timeline"),
            _zoom_tools(),
            note="Drag to zoom, down to one step; double-click to zoom out. Click a moment to have it explained.",
        ),
        card(
            "Why this label",
            side_by_side(
                html.Div(
                    [html.Div(id=page.id("why"), className="stack tight", **{"aria-live": "polite"}), _correcting()],
                    className="stack",
                ),
                html.Div(
                    [graph(page.id("spectrum"), height=360), html.P(id=page.id("spectrum-note"), className="muted")]
                ),
            ),
            html.Div(id=page.id("corrections"), className="stack tight"),
        ),
        side_by_side(
            card(
                "Cumulative load", graph(page.id("load")), note="Daily Load Stimulus; dotted is the eDLS-style value."
            ),
            card("Peak loads", graph(page.id("peaks")), note="Every loading cycle counts, in gait or not."),
        ),
        card("Load by day and foot", html.Div(id=page.id("days"), className="stack tight")),
        card(
            "Bouts",
            grid(page.id("bouts"), selectable=True),
            note=html.Span(id=page.id("bouts-note")),
            actions=[html.Div(id=page.id("downloads"), className="row")],
        ),
        card(
            "Frequency against magnitude",
            graph(page.id("bands"), height=360),
            note="A sample of the windows, by their label. Boxes are the bands, and dotted ones add the margin. "
            "Click a window to see it.",
        ),
    ]


page = AnalysisPage(
    ANALYSIS,
    _body,
    needs_recording="Activity and load needs the vertical force under one foot or both, usually from insoles.",
)
