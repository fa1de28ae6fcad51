"""The layout of the athlete page: their card, what the coach is told, and the rest in tabs."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from components.callbacks import callback
from components.cards import card
from components.deleted_list import deleted_items, deleted_list, undo_banner
from components.feedback import empty_state, waiting, warning_list
from components.page import Component, link_button
from components.recording_list import CHANGED, recording_dialog, recording_table
from components.report_dialog import ReportDialog
from components.share_dialog import choices
from components.tabs import tabs
from components.updating import updating
from components.url_view import whole_number
from gaitcore.errors import GaitcoreError
from gaitcore.report import Report, ReportOptions
from gaitcore.workspace import Role, athletes, recordings, team
from gaitcore.workspace.sharing import team_reports
from gaitcore.workspace.storage.trash import Deleted
from gaitcore.workspace.team import history
from gaitcore.workspace.team.history import History
from pages.athlete import forms, gait, pair, profile, trends
from pages.athlete.card import share_button
from pages.athlete.ids import ATHLETE, ATHLETE_ID, VIEW, opener
from pages.athlete.status import status_banner
from server.context import current_workspace

_RECORDINGS_ON_A_PAGE = 10


def _report(options: ReportOptions, athlete_id: str, view: Mapping[str, Any]) -> tuple[Report, str]:
    options = ReportOptions.parse(options.to_dict() | {"units": view.get("units")})
    return team_reports.athlete_report(current_workspace(), athlete_id, options, view), athlete_id


_REPORT = ReportDialog("athlete", _report, ATHLETE, State(VIEW.id, "data"))


def layout(athlete_id: str = "", **query: Any) -> Component:
    athlete = athletes.get(current_workspace(), athlete_id)
    body = html.Div([dmc.Title(athlete.name, order=1), waiting("Loading…")], id="athlete-body", className="athlete")
    stores = dcc.Store(ATHLETE_ID, data=athlete.id), VIEW.store(query)
    return html.Div([body, forms.dialog(), recording_dialog(), *stores])


@callback(
    Output("athlete-body", "children"), Input(CHANGED, "data"), ATHLETE, State(VIEW.id, "data"), needs=Role.VIEWER
)
def show_athlete(_changed: Any, athlete_id: str, view: Mapping[str, Any]) -> Any:
    workspace = current_workspace()
    try:
        known = history.stored(workspace, athlete_id)
    except GaitcoreError as error:
        return empty_state("This page cannot be shown", str(error), link_button("Go to the team", "/"))
    deleted = deleted_items(athlete_id)
    badge = [html.Span(f"{known.injury.side} side injured", className="tag alert")] if known.injury else []
    handing = [html.Div(id="athlete-card-files", className="row"), _REPORT.layout(), share_button(bool(known.trends))]
    parts = [
        html.Div([dmc.Title(known.athlete.name, order=1), *badge], className="row name"),
        html.Div(handing, className="row handing"),
        *undo_banner(deleted),
        *([updating(team.update_job(workspace, athlete_id))] if known.waiting else []),
    ]
    if known.trends:
        parts += [
            html.Section(id="athlete-card", className="card progress", **{"aria-label": "Card"}),
            _controls(known, view),
        ]
    if known.sessions:
        cautions = warning_list([known.status.left_out] if known.status.left_out else [])
        told = [
            status_banner(known.athlete, known.status),
            cautions,
            html.Div(id="athlete-warnings", className="stack"),
        ]
        parts.append(html.Div(told, className="stack tight told"))
    elif not known.waiting:
        upload = [link_button("Upload a recording", "/upload")] if workspace.allows(Role.COACH) else []
        injury = opener("Injury and target", "injury", size="sm")
        parts.append(empty_state("No sessions yet", "The card starts with their first recording.", *upload, *injury))
    return [*parts, html.Div(_tabs(known, view, deleted), className="rest")]


def _controls(known: History, view: Mapping[str, Any]) -> Component:
    """Any set's measure can be chosen, so the lists need not change with the set."""
    trend, key = known.shown(view) or (known.trends[0], "")
    labels = {key: metric.label for each in (trend, *known.trends) for key, metric in each.metrics.items()}
    sets = {each.latest.key: f"{each.label} ({len(each.sessions)})" for each in known.trends}

    def select(name: str, label: str, offered: dict[str, str], value: str, **more: Any) -> Component:
        more |= {"aria-label": label, "allowDeselect": False, "size": "xs", "maxDropdownHeight": 360}
        return dmc.Select(id=VIEW.control(name), data=choices(offered), value=value, **more)

    shown = [
        select("measure", "Measure", labels, key, w=150),
        html.Div(select("like", "Set of visits", sets, trend.latest.key, w=230), hidden=len(sets) < 2),
        VIEW.units_switch(view, size="xs"),
    ]
    edits = [*opener("Pain and comment", "visit"), *opener("Injury and target", "injury")]
    return html.Div(
        [html.Div(shown, className="row"), html.Div(edits, className="row")], className="row spread controls"
    )


def _tabs(known: History, view: Mapping[str, Any], deleted: list[Deleted]) -> Component:
    panels: dict[str, tuple[str, Any]] = {}
    loads, shown = profile.load_cards(known), known.trend(view.get("like"))
    if loads and not (shown and shown.latest.summary.stance_n):
        panels["load"] = "Load", loads
    if any(each.latest.summary.stance_n for each in known.trends):
        panels["gait"] = f"{(known.trends[0].latest.summary.gait or 'gait').capitalize()}", html.Div(id=gait.PANEL)
    if visits := [*_recordings_card(known), *deleted_list(deleted)]:
        panels["visits"] = "Visits", visits
    if known.trends:
        panels |= trends.PANELS | (pair.PANEL if sum(len(each.sessions) for each in known.trends) > 1 else {})
        panels |= {"load": ("Load", loads)} if loads else {}
    panels |= profile.panels(known)
    # A link to two sessions, from before there were tabs, still opens their comparison.
    return tabs(VIEW.control("tab"), panels, view.get("tab") or ("compare" if view.get("first") else None))


def _recordings_card(known: History) -> list[Component]:
    if not (count := len(recordings.listing(current_workspace(), known.athlete.id))):
        return []
    total = -(-count // _RECORDINGS_ON_A_PAGE)
    pages = dmc.Pagination(id="athlete-pages", total=total, value=1, withControls=False, hideWithOnePage=True)
    links = [link_button(f"Fatigue: {each.name}", f"/fatigue?series={each.id}", "default") for each in known.series[:3]]
    return [card("Recordings", html.Div(id="athlete-recordings"), pages, actions=links)]


@callback(
    Output("athlete-recordings", "children"),
    Input("athlete-pages", "value"),
    Input(VIEW.id, "data"),
    ATHLETE,
    needs=Role.VIEWER,
)
def show_recordings(page: int, view: Mapping[str, Any], athlete_id: str) -> Component:
    workspace = current_workspace()
    known, last = history.stored(workspace, athlete_id), max(whole_number(page, 1), 1) * _RECORDINGS_ON_A_PAGE
    listed, shown = recordings.listing(workspace, athlete_id, last)[last - _RECORDINGS_ON_A_PAGE :], known.shown(view)
    return recording_table(listed, known.sessions, shown[0].metrics[shown[1]] if shown else None)
