"""The figures of the filtering page, and its two tables."""

from typing import Any

import dash_mantine_components as dmc
from dash import Output, State, html, no_update

from components.analysis_page import View
from components.graphs import keeping_zoom
from components.page import Component
from components.tables import simple_table
from gaitcore.analyses.filtering.figures import (
    friction_figure,
    opening,
    signal_figure,
)
from gaitcore.analyses.filtering.modes import hilbert_huang_figure, modes_figure
from gaitcore.figures.base import Figure
from gaitcore.figures.signals import TimeRange
from gaitcore.filtering.result import FilteringResult
from gaitcore.filtering.settings import SLOTS
from gaitcore.filtering.wording import amount
from gaitcore.results import Table
from pages.filtering.editors import part_id, swatch
from pages.filtering.frame import MODES, OPENING, SIGNAL, page


def _within(result: FilteringResult, window: Any, otherwise: TimeRange) -> TimeRange:
    """A zoom is forgotten when another range or channel leaves it nothing to show."""
    if window == OPENING or (window is not None and len(result.raw.channel.between(*window)) < 2):
        return otherwise
    return window


def _revision(view: View) -> str:
    return repr((view.display.units, view.settings.channel, view.settings.start_s, view.settings.end_s))


@page.draws(
    SIGNAL.figure,
    Output(page.id("friction"), "figure"),
    Output(page.id("friction-card"), "hidden"),
    SIGNAL.window,
)
def show_signal(view: View, zoom: Any) -> tuple[Figure, Figure, bool]:
    result = view.result
    window = _within(result, zoom, opening(result))
    return (
        keeping_zoom(signal_figure(result, view.display.units, window), _revision(view)),
        friction_figure(result, window),
        result.raw.friction is None,
    )


@page.draws(
    Output(page.id("hilbert"), "figure"), Output(page.id("downloads"), "children"), State(SIGNAL.window_id, "data")
)
def show_hilbert_huang(view: View, zoom: Any) -> tuple[Figure, list[Component]]:
    links = [view.download("Table CSV", "modes.csv"), view.download("IMFs CSV", "samples.csv")]
    return hilbert_huang_figure(view.result, _within(view.result, zoom, opening(view.result))), links


@page.draws(
    MODES.figure,
    Output(page.id("mode-table"), "children"),
    Output(page.id("mode-rows"), "data"),
    MODES.window,
    State(page.id("mode-rows"), "data"),
)
def show_modes(view: View, zoom: TimeRange, shown_rows: Any) -> tuple[Figure, Component, Any]:
    stack = modes_figure(view.result, view.display.units, _within(view.result, zoom, None))
    headings, rows = view.tables["modes"].headings, view.tables["modes"].rows
    ticked = [
        [dmc.Checkbox(value=mode, label=mode, **{"aria-label": f"Drop IMF {mode}"}), *rest] for mode, *rest in rows
    ]
    # Drawing the same table again would take the keyboard's focus from the box that was just ticked.
    table = no_update if rows == shown_rows else simple_table(headings, ticked, "IMFs", numbers=range(1, 5))
    return keeping_zoom(stack, _revision(view)), table, rows


@page.draws(Output(page.id("effects"), "children"), Output(page.id("effects-note"), "children"))
def show_effects(view: View) -> tuple[Component, str]:
    return _effects(view.result, view.tables["effects"]), _about_steps(view.result.steps)


@page.draws(*(Output(part_id("note", number), "children") for number in range(1, len(SLOTS) + 1)))
def show_notes(view: View) -> list[Any]:
    result = view.result
    scale, unit = result.scale(view.display.units)
    notes = {each.number: f"Removes {amount(each.removed_rms * scale, unit)} RMS." for each in result.filters}
    notes |= {number: html.Span(why, className="filter-refusal") for number, why in result.refused.items()}
    return [notes.get(number) for number in range(1, len(SLOTS) + 1)]


def _about_steps(count: int) -> str:
    if not count:
        return "Step measures need a vertical force that falls to zero between contacts, and this channel is not one."
    steps = f"Means of the same {count} steps" if count > 1 else "The one whole step"
    return f"{steps}, with the change from the unfiltered signal, whose own noise lifts its peaks."


def _effects(result: FilteringResult, table: Table) -> Component:
    """The reading goes under the filter's name, where a narrow screen still shows it."""
    headings, (unfiltered, *rows) = table.headings, table.rows
    shown: list[list[Any]] = [[*unfiltered[:-1]]]
    for each, (name, *cells, reading) in zip(result.filters, rows, strict=True):
        tag = html.Span(reading, className=f"tag {'alert' if each.harm else 'good'}")
        shown.append([html.Div([html.Div([swatch(each.number), name]), tag]), *cells])
    return simple_table(headings[:-1], shown, "What each filter does", numbers=range(1, len(headings)))
