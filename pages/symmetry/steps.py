"""The signal, and the table of steps with the tools that name, swap and exclude a step."""

from typing import Any

from dash import Input, Output

from components.analysis_page import View
from components.callbacks import clicked
from components.graphs import keeping_zoom
from components.legs import opensim_link
from components.page import Component
from components.settings_panel import view_control_id
from components.step_tools import edit_steps, step_tools, tool_inputs
from components.tables import MOST_GRID_ROWS, column, cut_note, grid_rows
from gaitcore.figures.asymmetry import drift_figure
from gaitcore.figures.base import Figure
from gaitcore.figures.signals import TimeRange
from gaitcore.figures.symmetry import signal_figure
from pages.symmetry.frame import SIGNAL, page


@page.draws(SIGNAL.figure, SIGNAL.window)
def show_signal(view: View, window: TimeRange) -> Figure:
    return keeping_zoom(signal_figure(view.result, view.display.units, window), view.display.units)


@page.draws(
    Output(page.id("drift"), "figure"),
    Output(view_control_id(page.name, "measure"), "data"),
    Output(page.id("steps"), "columnDefs"),
    Output(page.id("steps"), "rowData"),
    Output(page.id("steps-note"), "children"),
    Output(page.id("downloads"), "children"),
)
def show_steps(view: View) -> tuple[Any, ...]:
    result, metrics = view.result, view.result.comparison.metrics
    followed = view.display.measure if view.display.measure in metrics else next(iter(metrics))
    steps = result.steps.head(MOST_GRID_ROWS)
    shown = steps[["contact_s", "toe_off_s", "side", "excluded"]].assign(id=steps["toe_off_s"].astype(str))
    columns = [
        column("contact_s", "Contact (s)", 3, pinned="left", width=96, flex=0),
        column("side", "Side", minWidth=70),
    ]
    for metric in (found.metric for key, found in metrics.items() if found.metric.primary or key == followed):
        factor, unit, decimals = metric.shown(result.weight_n(view.display.units))
        shown[metric.column] = steps[metric.column] * factor
        columns.append(column(metric.column, metric.label + (f" ({unit})" if unit else ""), decimals))
    columns.append(column("excluded", "Not counted", minWidth=190))
    note = f"{len(result.steps)} whole steps, of which {result.steps['included'].sum()} count."
    links = [view.download("Steps CSV", "steps.csv")]
    if result.signals is not None:
        links += [view.download("Leg signals CSV", "samples.csv"), *opensim_link(view)]
    return (
        drift_figure(result.comparison, followed, view.settings.index),
        [{"value": key, "label": found.metric.label} for key, found in metrics.items()],
        columns,
        grid_rows(shown),
        note + cut_note(len(result.steps)),
        links,
    )


@page.draws(Output(page.id("table-tools"), "children"), Input(page.id("steps"), "selectedRows"))
def show_table_tools(view: View, rows: Any) -> list[Component]:
    selected_s = (rows[0]["contact_s"] + rows[0]["toe_off_s"]) / 2 if rows else None
    return step_tools(view.workspace, view.listed[0], view.result, page.name, selected_s)


@page.acts(tool_inputs(page.name))
def name_or_exclude(view: View, _clicks: list[int | None]) -> None:
    edit_steps(view.workspace, view.recording_id, clicked())
    page.redraw()
