"""The table of steps, and the tools that name, swap and exclude them."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html

from components.analysis_page import View
from components.callbacks import browser_callback, clicked
from components.cards import download_link
from components.page import Component
from components.tables import MOST_GRID_ROWS, column, cut_note, grid_rows
from gaitcore.analyses.symmetry import STEP_EDITS
from gaitcore.symmetry import StepEdits
from gaitcore.symmetry.labels import BY_USER, step_at
from gaitcore.workspace import Role, edits
from pages.symmetry.frame import SIGNAL, page

_HOW_TO_NAME = (
    "The legs are A and B, because nothing shows which is left. To name them, have the athlete stamp once "
    "with the right foot as they go, click that step and mark it as right. Any step that you are sure of will do."
)


@page.draws(
    Output(page.id("steps"), "columnDefs"),
    Output(page.id("steps"), "rowData"),
    Output(page.id("steps-note"), "children"),
    Output(page.id("downloads"), "children"),
)
def show_steps(view: View) -> tuple[list[Any], list[Any], str, list[Component]]:
    result = view.result
    steps = result.steps.head(MOST_GRID_ROWS)
    shown = steps[["contact_s", "toe_off_s", "side", "excluded"]].copy()
    columns = [
        column("contact_s", "Contact (s)", 3, pinned="left", width=96, flex=0),
        column("side", "Side", minWidth=70),
    ]
    for found in result.comparison.metrics.values():
        factor, unit, decimals = found.metric.shown(result.weight_n(view.display.units))
        shown[found.metric.column] = steps[found.metric.column] * factor
        columns.append(column(found.metric.column, found.metric.label + (f" ({unit})" if unit else ""), decimals))
    columns.append(column("excluded", "Not counted", minWidth=190))
    note = f"{len(result.steps)} whole steps, of which {sum(result.comparison.counts)} count."
    note += cut_note(len(result.steps))
    links = [download_link("Steps CSV", view.csv_url("steps"))]
    if result.signals is not None:
        links.append(download_link("Leg signals CSV", view.csv_url("samples")))
    return columns, grid_rows(shown), note, links


browser_callback(
    "selectStep",
    Output(page.id("selected"), "data"),
    Input(SIGNAL.id, "clickData"),
    Input(page.id("steps"), "selectedRows"),
    prevent_initial_call=True,
)


def _tool(label: str, action: str, time_s: float = 0.0) -> Component:
    # Whole milliseconds, because Python and JavaScript write some fractions differently in an id.
    place = {"type": "step-edit", "action": action, "ms": round(time_s * 1000)}
    return dmc.Button(label, id=place, variant="default", size="xs")


@page.draws(Output(page.id("step-tools"), "children"), Input(page.id("selected"), "data"))
def show_tools(view: View, selected_s: float | None) -> list[Component]:
    result = view.result
    if not view.workspace.allows(Role.COACH):
        return []
    tools = []
    if selected_s is not None and (row := step_at(result.steps, [selected_s])[0]) >= 0:
        step = result.steps.iloc[row]
        middle_s = (step["contact_s"] + step["toe_off_s"]) / 2
        counting = ("Count it again", "include") if step["excluded"] == BY_USER else ("Exclude it", "exclude")
        tools += [
            html.Strong(f"Step at {step['contact_s']:.2f} s ({step['side']})"),
            _tool("It is left", "left", middle_s),
            _tool("It is right", "right", middle_s),
            _tool(*counting, middle_s),
        ]
    whole = [_tool("Swap left and right", "swap")] if result.comparison.sides_known else []
    if edits.applying_to(view.workspace, [STEP_EDITS], recording_id=view.recording_id):
        whole.append(_tool("Undo all edits", "clear"))
    advice = [] if result.comparison.sides_known else [html.P(_HOW_TO_NAME, className="banner")]
    return [
        *advice,
        html.Div([html.Div(tools, className="row"), html.Div(whole, className="row")], className="row spread"),
    ]


@page.acts(Input({"type": "step-edit", "action": ALL, "ms": ALL}, "n_clicks"))
def edit_steps(view: View, _clicks: list[int | None]) -> None:
    button = clicked()
    time_s = button["ms"] / 1000
    changes: dict[str, Callable[[StepEdits], StepEdits | None]] = {
        "left": lambda stored: stored.naming(time_s, "left"),
        "right": lambda stored: stored.naming(time_s, "right"),
        "exclude": lambda stored: stored.excluding(time_s),
        "include": lambda stored: stored.including(time_s - 0.15, time_s + 0.15),
        "swap": StepEdits.swapping,
        "clear": lambda _: None,
    }
    alter = changes[button["action"]]
    edits.change(view.workspace, STEP_EDITS, lambda old: alter(StepEdits.parse(old)), recording_id=view.recording_id)
    page.redraw()
