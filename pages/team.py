"""Home: the team's athletes and their recordings."""

import time
from collections import defaultdict
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html

from components.callbacks import callback, clicked
from components.cards import card
from components.feedback import empty_state
from components.page import Component, Page, link_button, page_header
from components.recording_list import CHANGED, recording_dialog, recording_table
from gaitcore.workspace import Role, athletes, demo, erasing, recordings
from gaitcore.workspace.athletes import Athlete
from gaitcore.workspace.recordings import StoredRecording
from server.context import current_workspace


def layout(**_query: Any) -> Component:
    dialog = dmc.Modal(id="athlete-dialog", closeButtonProps={"aria-label": "Close"})
    header = page_header("Team", link_button("Upload recordings", "/upload"))
    listed = html.Div(id="team-list", className="stack")
    return html.Div([header, listed, recording_dialog(), dialog, dcc.Store("team-changed")], className="stack")


def _action(label: str, action: str, athlete_id: str = "", step: str = "open", **style: Any) -> Component:
    return dmc.Button(label, id={"type": f"team-{step}", "action": action, "athlete": athlete_id}, **style)


def _athlete_card(athlete: Athlete, own: list[StoredRecording]) -> Component:
    title = [athlete.name, *([html.Span("synthetic", className="tag")] if athlete.synthetic else [])]
    style = {"variant": "default", "size": "xs"}
    actions = [
        _action("Rename", "rename", athlete.id, **style),
        _action("Delete", "delete", athlete.id, **style),
    ]
    return card(
        title,
        recording_table(own) if own else html.P("No recordings yet.", className="muted"),
        actions=actions,
    )


@callback(Output("team-list", "children"), Input(CHANGED, "data"), Input("team-changed", "data"), needs=Role.VIEWER)
def show_team(*_changes: Any) -> Any:
    workspace = current_workspace()
    team = athletes.listing(workspace)
    if not team:
        try_demo = _action("Load the demo team", "load-demo", step="confirm", variant="default")
        return empty_state("No athletes yet", "Upload a recording to add the first.", try_demo)
    own = defaultdict(list)
    for stored in recordings.listing(workspace):
        own[stored.athlete].append(stored)
    cards = [_athlete_card(athlete, own[athlete]) for athlete in team]
    if demo.is_loaded(workspace):
        remove = _action("Remove the demo", "remove-demo", step="confirm", variant="default", size="xs")
        cards.insert(
            0,
            html.Div(["The demo athletes are synthetic: generated, not measured.", remove], className="banner"),
        )
    return cards


@callback(
    Output("athlete-dialog", "opened"),
    Output("athlete-dialog", "title"),
    Output("athlete-dialog", "children"),
    Input({"type": "team-open", "action": ALL, "athlete": ALL}, "n_clicks"),
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def open_dialog(_clicks: list[int | None]) -> tuple[bool, str, Component]:
    button = clicked()
    athlete = athletes.get(current_workspace(), button["athlete"])
    if button["action"] == "delete":
        question = html.P(f"{athlete.name} and all their recordings will be deleted for good.")
        confirm = _action("Delete", "delete", athlete.id, "confirm", color="red")
        return True, "Delete this athlete?", dmc.Stack([question, confirm])
    field = dmc.TextInput(id={"type": "athlete-name", "athlete": athlete.id}, label="Name", value=athlete.name)
    return True, "Rename athlete", dmc.Stack([field, _action("Save", "rename", athlete.id, "confirm")])


@callback(
    Output("athlete-dialog", "opened", allow_duplicate=True),
    Output("team-changed", "data"),
    Input({"type": "team-confirm", "action": ALL, "athlete": ALL}, "n_clicks"),
    State({"type": "athlete-name", "athlete": ALL}, "value"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def change_team(_clicks: list[int | None], names: list[str]) -> tuple[bool, float]:
    button, workspace = clicked(), current_workspace()
    match button["action"]:
        case "rename":
            athletes.rename(workspace, button["athlete"], names[0])
        case "delete":
            erasing.erase_athlete(workspace, button["athlete"])
        case "load-demo":
            demo.load(workspace)
        case "remove-demo":
            demo.remove(workspace)
    return False, time.time()


PAGE = Page("/", "Team", layout, icon="team", order=0)
