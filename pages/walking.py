"""Walking: the two feet on one plate, and how far to trust them."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

from dash import Output, html

from components.analysis_page import AnalysisPage, Tab, View
from components.cards import card
from components.graphs import ZoomableGraph, keeping_zoom
from components.legs import MEASURES, PROFILE, SHEAR, STANCE, opensim_link, settings_that_apply
from components.page import Component, link_button
from components.time_range import RANGE_SETTINGS, RangeControls
from gaitcore.analyses import symmetry
from gaitcore.analyses.walking import ANALYSIS
from gaitcore.analyses.walking.figures import feet_figure
from gaitcore.figures.base import Figure
from gaitcore.figures.signals import TimeRange
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.team import preset

FEET = ZoomableGraph("walking")
_FEET, _PATHS, _METHODS = "feet", "paths", "methods"
_NO_PATHS = "The paths need fore-aft and lateral centre of pressure on the floor, from a plate or a treadmill."
_NOTHING_SPLIT = (
    "Both feet were measured, so no method was needed. Turn on check mode in the settings to sum them, split "
    "them again with every method and see each one's error."
)


def _feet(_stored: StoredRecording, query: Mapping[str, Any]) -> list[Component]:
    return [
        card(
            "The two feet",
            FEET.layout(fitted=True),
            html.Div(id=page.id("links"), className="row of-result"),
            explained="Double support is shaded, red if doubtful. Drag to zoom; double-click for all. Explore "
            "lets you name the sides, and correct or exclude steps.",
            actions=[_RANGE.layout(query)],
        )
    ]


def _transfer(view: View) -> list[Component]:
    return [view.block("shares"), view.block(_PATHS) or html.P(_NO_PATHS, className="banner")]


def _methods(view: View) -> list[Component]:
    result = view.result
    if result.side_by_side is None:
        return [html.P(_NOTHING_SPLIT, className="banner")]
    count = result.side_by_side.count
    explained = (
        f"Over the same {'double support' if count == 1 else f'{count} double supports'}. The usual error is each "
        f"foot's, in double support, in public {result.place} recordings of people who were left out of the fit."
    )
    return [view.block(_METHODS, explained=explained)]


page = AnalysisPage(
    ANALYSIS,
    [
        Tab("Feet", body=_feet, covers=[_FEET]),
        PROFILE,
        Tab("Stance", [STANCE, SHEAR]),
        Tab("Transfer", drawn=_transfer, covers=["shares", _PATHS]),
        MEASURES,
        Tab("Methods", drawn=_methods, covers=[_METHODS]),
    ],
    needs_recording=(
        "This page needs the vertical force of walking: two steps or more on one plate or treadmill, best with "
        "its centre of pressure, or a channel for each foot."
    ),
    elsewhere=RANGE_SETTINGS,
    applies=settings_that_apply,
)
_RANGE = RangeControls(page, FEET)
PAGE = page.page(icon="walking", order=30)


@page.draws(FEET.figure, FEET.window)
def show_feet(view: View, window: TimeRange) -> Figure:
    units = view.display.units
    return keeping_zoom(feet_figure(view.result, units, window), f"{units} {view.settings.start_s}")


@page.draws(Output(page.id("links"), "children"))
def show_links(view: View) -> list[Component]:
    team = preset.defaults(view.workspace, symmetry.ANALYSIS).to_dict()
    same = symmetry.SymmetrySettings.like(view.settings).to_dict()
    changed = {name: x for name, x in same.items() if x != team[name] and name != "threshold_n"}
    if view.listed[0].profile.gait != "walking":
        changed["gait"] = "walking"
    address = "/symmetry?" + urlencode({"recording": view.recording_id, **changed})
    files = [view.download("Feet CSV", "samples.csv"), view.download("Steps CSV", "steps.csv")]
    return [*files, *opensim_link(view), link_button("Open in leg symmetry", address, "default"), view.download_note()]
