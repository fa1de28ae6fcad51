"""The tab that overlays two visits."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import Output, State, html
from dash.exceptions import PreventUpdate

from components.callbacks import callback
from components.cards import side_by_side
from components.feedback import warning_list
from components.graphs import graph
from components.tables import simple_table
from gaitcore.figures.trend_tables import pair_rows
from gaitcore.figures.trends import pair_figure
from gaitcore.words import day_text
from gaitcore.workspace import Role
from gaitcore.workspace.team import history, summaries
from gaitcore.workspace.team.history import History
from pages.athlete.ids import ATHLETE, VIEW
from server.context import current_workspace

PANEL = {"compare": ("Compare", html.Div(id="athlete-compare", className="card stack"))}


def _offered(known: History, taken: str) -> list[dict[str, Any]]:
    compared = (each for each in reversed(known.sessions) if each.summary.measures)
    return [{"value": each.key, "label": each.label, "disabled": each.key == taken} for each in compared]


@callback(Output("athlete-compare", "children"), VIEW.input("tab"), ATHLETE, State(VIEW.id, "data"), needs=Role.VIEWER)
def show_pickers(tab: str, athlete_id: str, view: Mapping[str, Any]) -> Any:
    known = history.stored(current_workspace(), athlete_id) if tab == "compare" else None
    if known is None or (pair := known.pair(view)) is None:
        raise PreventUpdate
    pickers = [
        dmc.Select(
            id=VIEW.control(name),
            label=f"{name.capitalize()} visit",
            value=own.key,
            data=_offered(known, other.key),
            allowDeselect=False,
            searchable=True,
        )
        for name, own, other in zip(("first", "second"), pair, pair[::-1], strict=True)
    ]
    return [side_by_side(*pickers), html.Div(id="athlete-pair", className="stack")]


@callback(
    Output("athlete-pair", "children"),
    Output(VIEW.control("first"), "data"),
    Output(VIEW.control("second"), "data"),
    VIEW.input("first"),
    VIEW.input("second"),
    VIEW.input("units"),
    ATHLETE,
    needs=Role.VIEWER,
)
def show_pair(first_key: str, second_key: str, units: str, athlete_id: str) -> tuple[Any, ...]:
    workspace = current_workspace()
    known = history.stored(workspace, athlete_id)
    pair = known.pair({"first": first_key, "second": second_key})
    if pair is None or (trend := known.trend(pair[1].key)) is None:
        raise PreventUpdate
    names = ("first", "second") if pair[0].day == pair[1].day else [day_text(each.day) for each in pair]
    found = summaries.whole_results(workspace, athlete_id, *pair)
    (headings, rows), warnings = pair_rows(trend, *pair, units)
    if not all(found) and not any(each.summary.days for each in pair):
        warnings.append("A recording is long. Open it once, and its curves will be shown here.")
    curves = [graph(shown=pair_figure(list(zip(names, found, strict=True)), units))] if all(found) else []
    table = simple_table(
        headings, rows, "Change between the two visits", range(1, len(headings) - (headings[-1] == "Reading"))
    )
    return [warning_list(warnings), *curves, table], _offered(known, pair[1].key), _offered(known, pair[0].key)
