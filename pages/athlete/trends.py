"""The tabs of a measure's trend against the baseline, and of all measures."""

from typing import Any

from dash import Output, html
from dash.exceptions import PreventUpdate

from components.callbacks import callback
from components.cards import card, side_by_side
from components.graphs import graph
from components.page import Component
from components.tables import simple_table
from gaitcore.figures.trend_tables import CHANGE_NOTE, change_rows, latest_rows
from gaitcore.trends import wording
from gaitcore.trends.trend import ASYMMETRY_ALONE
from gaitcore.workspace import Role
from gaitcore.workspace.sharing import team_reports
from gaitcore.workspace.team import history, notes
from pages.athlete.ids import ATHLETE, SHOWN, VIEW, opener
from server.context import current_workspace

PANELS = {
    "trend": ("Trend", html.Div(id="athlete-trend", className="stack")),
    "measures": ("Measures", html.Div(id="athlete-measures")),
}


@callback(
    Output("athlete-trend", "children"),
    Output("athlete-measures", "children"),
    VIEW.input("tab"),
    *SHOWN,
    ATHLETE,
    needs=Role.VIEWER,
)
def show_trend(tab: str, like: str, measure: str, units: str, athlete_id: str) -> tuple[Any, Component]:
    workspace = current_workspace()
    shown = tab in PANELS and history.stored(workspace, athlete_id).shown({"like": like, "measure": measure})
    if not shown:
        raise PreventUpdate
    trend, key = shown
    if tab == "measures":
        headings, rows = change_rows(trend, units) if trend.has_baseline else latest_rows(trend, units)
        title = "Latest visit" + " against the baseline" * trend.has_baseline
        table = simple_table(headings, rows, title, range(1, len(headings) - 1))
        note = CHANGE_NOTE if trend.has_speed else ASYMMETRY_ALONE
        return None, card(title, table, explained=f"{note} {wording.CHANGE_METHOD}" * trend.has_baseline)
    if own := team_reports.first_visit_plots(workspace, athlete_id, trend, units):
        return side_by_side(*(card(each.title, graph(shown=each.figure), explained=each.caption) for each in own)), None
    marks = [(note.day, note.text) for note in notes.listing(workspace, athlete_id)]
    plots = team_reports.trend_plots(trend, key, marks, units)
    explained = wording.CHANGE_METHOD, wording.LEGS
    cards = (
        card(plot.title, graph(shown=plot.figure), explained=words)
        for plot, words in zip(plots, explained, strict=False)
    )
    baseline = [html.P(trend.baseline_text, className="muted"), *opener("Choose the baseline", "baseline")]
    return [html.Div(baseline, className="row"), side_by_side(*cards)], None
