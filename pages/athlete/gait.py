"""The tab of how an athlete runs or walks: the profile, both legs' curves, and the day's test against speed."""

from urllib.parse import urlencode

from dash import Output, html
from dash.exceptions import PreventUpdate

from components.callbacks import callback
from components.cards import two_abreast
from components.legs import profile_card
from components.page import Component, link_button
from gaitcore.figures.profile import profile_plot, stance_plot
from gaitcore.workspace import Role, team
from gaitcore.workspace.sharing.team_reports import profile_plots
from gaitcore.workspace.team import history
from gaitcore.workspace.team.squad import VALUE, speed_key, team_mates
from pages.athlete.ids import ATHLETE, SHOWN, VIEW
from server.context import current_workspace

PANEL = "athlete-gait"


@callback(Output(PANEL, "children"), VIEW.input("tab"), *SHOWN, ATHLETE, needs=Role.VIEWER)
def show_gait(tab: str, like: str, measure: str, units: str, athlete_id: str) -> Component:
    workspace = current_workspace()
    if tab != "gait" or not (
        shown := (known := history.stored(workspace, athlete_id)).shown({"like": like, "measure": measure})
    ):
        raise PreventUpdate
    trend, key = shown
    latest, mates, links = trend.latest, [], []
    if not latest.summary.stance_n:
        return html.P(
            "Shin sensors give no force curves and no profile. Choose visits on plates or insoles.", className="banner"
        )
    if latest.speed_m_s and not latest.conditions.incline_pct:
        at = speed_key(latest.summary.gait, latest.speed_m_s)
        mates = team_mates(team.members(workspace), athlete_id, at)
        query = {"measure": f"{VALUE}cadence", "at": at, "athlete": athlete_id, "sort": "-size"}
        links = [link_button("In the squad", f"/?{urlencode(query)}", "default")] * bool(mates)
    before = trend.last_profile
    cards = [profile_card(profile_plot(latest.summary.gait, latest.summary.profile, mates, before), actions=links)]
    # Until there is a history, the card above has the asymmetry against speed.
    more = [each for each in profile_plots(known, trend, key) if before or each.key != "by_speed"]
    cards += map(profile_card, [stance_plot(latest.summary, units), *more])
    return html.Div(two_abreast(cards), className="stack")
