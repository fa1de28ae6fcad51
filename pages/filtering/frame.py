"""The layout of the filtering page, and its headline."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import dcc, html

from components.analysis_page import AnalysisPage, Tab, View
from components.cards import card
from components.graphs import ZoomableGraph, graph
from components.page import Component
from components.settings_panel import view_control_id
from gaitcore.analyses.filtering import ANALYSIS
from gaitcore.filtering import FilteringSettings
from gaitcore.filtering.settings import SLOTS
from gaitcore.workspace import recordings
from gaitcore.workspace.analysing import filters
from gaitcore.workspace.recordings import StoredRecording
from pages.filtering.editors import TICKS, adder, editors
from server.context import current_workspace

SIGNAL = ZoomableGraph("filtering")
MODES = ZoomableGraph("filtering-modes")
OPENING = "opening"
"""The signal's window until the user zooms."""
_SIGNAL = "signal"
_FRICTION, _HILBERT = "friction", "hilbert"


def _panel(stored: StoredRecording, query: Mapping[str, Any]) -> list[Component]:
    recording = recordings.load(current_workspace(), stored.id)
    names = list(dict.fromkeys(channel.name for channel in recording.channels))
    select = dmc.Select(
        id=view_control_id(page.name, "channel"),
        label="Channel",
        data=names,
        # A link may name a channel of another recording.
        value=query["channel"] if query.get("channel") in names else None,
        placeholder=recording.main_channel.name,
        searchable=len(names) > 8,
        size="sm",
    )
    return [select, editors(query), adder(stored.profile.rate_hz)]


def _signal(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    return [
        card(
            "The signal, and what each filter removed",
            SIGNAL.layout(fitted=True, window=OPENING),
            explained="Drag to zoom; double-click for all of it. What was removed should look like noise, not steps.",
        ),
        card(
            "Required friction and force angle",
            graph(page.id("friction"), height=380),
            explained="Horizontal over vertical force, and the angle from the vertical. It follows the signal's zoom.",
            id=page.id("friction-card"),
            hidden=True,
        ),
    ]


def _effects(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    return [
        card(
            "What each filter does to the measures",
            html.Div(id=page.id("effects"), className="filter-effects"),
            note=html.Span(id=page.id("effects-note"), className="of-result"),
        )
    ]


def _modes(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    ticks = dmc.CheckboxGroup(html.Div(id=page.id("mode-table"), **{"data-control": TICKS}), id=TICKS, value=[])
    return [
        card(
            "Intrinsic mode functions (IMFs)",
            html.Div([ticks, MODES.layout()], className="filter-modes"),
            dcc.Store(page.id("mode-rows"), data=None),
            note="Tick IMFs to drop them.",
            explained="The ticked IMFs become one of the filters. Each IMF is scaled to its own height.",
            actions=[html.Div(id=page.id("downloads"), className="row of-result")],
        ),
        card(
            "Hilbert-Huang spectrum",
            graph(page.id("hilbert")),
            explained="The IMFs' power at each moment and frequency, in the part that the signal is zoomed to.",
        ),
    ]


def _use(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    explained = "A stored filter replaces the usual smoothing in the other analyses of this recording."
    return [card("Use a filter", html.Div(id=page.id("uses"), className="stack of-result"), explained=explained)]


def _stored_filter(view: View) -> list[Component]:
    stored = filters.stored(view.workspace, view.recording_id)
    if stored is None:
        return []
    defaults, alone = FilteringSettings().to_dict(), FilteringSettings.comparing(stored).to_dict()
    changed = {name: x for name, x in alone.items() if x != defaults[name]}
    address = f"/{page.name}?{urlencode({'recording': view.recording_id, **changed, 'tab': 'use'})}"
    said = ["The other analyses of this recording use ", html.Strong(stored.name), ". "]
    return [html.P([*said, dmc.Anchor("Show it", href=address, inherit=True, underline="always")], className="muted")]


page = AnalysisPage(
    ANALYSIS,
    [
        Tab("Signal", body=_signal, covers=[_SIGNAL, _FRICTION]),
        Tab("Effects", body=_effects, covers=["effects"]),
        Tab("Spectrum", ["spectrum", "residuals"]),
        Tab("IMFs", body=_modes, covers=["modes", _HILBERT]),
        Tab("Use", body=_use),
    ],
    top=_stored_filter,
    needs_recording="Filtering works on any recording of force or acceleration.",
    panel=_panel,
    elsewhere=("channel", *SLOTS),
)
