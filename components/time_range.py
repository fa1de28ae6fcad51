"""The fields and buttons that narrow an analysis to a part of its recording."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, html

from components.analysis_page import AnalysisPage, View
from components.graphs import ZoomableGraph
from components.page import Component
from components.settings_panel import view_control
from gaitcore.errors import InvalidValueError
from gaitcore.figures.signals import TimeRange
from gaitcore.workspace import Role

RANGE_SETTINGS = ("start_s", "end_s")


class RangeControls:
    """Make one at import, for a page that names `RANGE_SETTINGS` as placed `elsewhere`."""

    def __init__(self, page: AnalysisPage, signal: ZoomableGraph) -> None:
        self._page = page
        zoomed = Input(page.id("use-zoom"), "n_clicks"), State(signal.window_id, "data")
        page.acts(*zoomed, needs=Role.VIEWER)(self._use_zoom)
        page.acts(Input(page.id("use-all"), "n_clicks"), needs=Role.VIEWER)(self._use_all)

    def layout(self, query: Mapping[str, Any]) -> Component:
        page = self._page
        declared = [each for each in page.analysis.settings.declarations() if each.name in RANGE_SETTINGS]
        controls = [
            *(view_control(page.name, each, query, with_help=False, w=110) for each in declared),
            dmc.Button("Use the zoomed part", id=page.id("use-zoom"), variant="default"),
            dmc.Button("Whole recording", id=page.id("use-all"), variant="default"),
        ]
        return html.Div(controls, className="row bottom")

    def _use_zoom(self, _view: View, _clicks: int, window: TimeRange) -> None:
        if window is None:
            raise InvalidValueError("Zoom in first, by dragging across the signal.")
        self._page.set_setting("start_s", round(max(window[0], 0), 2))
        self._page.set_setting("end_s", round(window[1], 2))

    def _use_all(self, _view: View, _clicks: int) -> None:
        for name in RANGE_SETTINGS:
            self._page.set_setting(name, None)
