"""What the coach is told of an athlete, and the button that marks a flag as seen."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, html

from components.callbacks import callback, clicked
from components.cards import headline
from components.page import Component
from components.recording_list import changed
from gaitcore.trends.status import LEVELS, AthleteStatus
from gaitcore.words import unbroken
from gaitcore.workspace import Role, team
from gaitcore.workspace.athletes import Athlete
from gaitcore.workspace.team import history, notes
from server.context import current_workspace


def status_banner(athlete: Athlete, status: AthleteStatus) -> Component:
    more = [html.P(unbroken(each)) for each in status.sentences[1:]]
    if len(more) > 1:
        more = [html.Details([html.Summary(f"{len(more)} more"), *more])]
    buttons = html.Div(seen_button(athlete, status, variant="default", size="xs", mt=8), className="row")
    return headline(status.sentences[0], *LEVELS[status.level], *more, buttons)


def seen_button(athlete: Athlete, status: AthleteStatus, **style: Any) -> list[Component]:
    """It names the sessions that it was drawn for, so a flag that came since is not marked with them."""
    if not status.flagged or not current_workspace().allows(Role.COACH):
        return []
    seen = status.level == "attention"
    label = "Mark as seen" if seen else "Flag again"
    place = {"type": "flag-seen", "athlete": athlete.id, "sessions": " ".join(status.flagged), "seen": int(seen)}
    return [dmc.Button(label, id=place, **style, **{"aria-label": f"{label}: {athlete.name}"})]


@callback(
    Input({"type": "flag-seen", "athlete": ALL, "sessions": ALL, "seen": ALL}, "n_clicks"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def mark_seen(_clicks: list[int | None]) -> None:
    button, workspace = clicked(), current_workspace()
    own = {each.key for each in history.complete(workspace, button["athlete"]).sessions}
    notes.mark_seen(workspace, button["athlete"], own & set(button["sessions"].split()), bool(button["seen"]))
    team.refresh_athlete(workspace, button["athlete"])
    changed()
