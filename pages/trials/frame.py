"""The layout of the trials page, and the view that its controls and its URL describe."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html

from components.callbacks import browser_callback, callback
from components.cards import card, side_by_side
from components.feedback import empty_state, waiting
from components.graphs import graph
from components.page import Component, link_button, page_header
from components.report_dialog import ReportDialog
from components.settings_panel import Display, settings_panel, view_control_id
from components.share_dialog import ShareDialog
from components.shell import go_to
from gaitcore.overground import TrialSettings
from gaitcore.overground.result import TrialsResult
from gaitcore.report import Report, ReportOptions
from gaitcore.report.trials import trials_report
from gaitcore.words import counted
from gaitcore.workspace import Role, shares, trials
from gaitcore.workspace.recordings import StoredRecording
from server.context import current_workspace

VIEW, REVISION = "trials-view", "trials-revision"
_PAGE, _DESCRIBED, _TITLE = "trials", "trials-page", "Overground trials"
_DECLARATIONS = (*Display.declarations(), *TrialSettings.declarations())
_MOST_OFFERED = 300

Session = Sequence[StoredRecording]


@dataclass(frozen=True)
class View:
    """What one browser is looking at."""

    listed: Session
    settings: TrialSettings
    units: str

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        listed = trials.chosen(current_workspace(), values.get("trials") or [])
        return cls(listed, TrialSettings.parse(values), Display.parse(values).units)

    @functools.cached_property
    def result(self) -> TrialsResult:
        return trials.pooled(current_workspace(), self.listed, self.settings)

    def report(self, options: ReportOptions) -> Report:
        result, first, names = self.result, self.listed[0], [stored.name for stored in self.listed]
        whose = first.athlete.name if first.athlete else None
        return trials_report(result, replace(options, units=self.units), whose, names, first.start)


def _report(options: ReportOptions, values: Mapping[str, Any]) -> tuple[Report, str | None]:
    view = View.parse(values)
    return view.report(options), _athlete_id(view.listed)


def _share(options: ReportOptions, days: int, values: Mapping[str, Any]) -> shares.NewShare:
    view = View.parse(values)
    pooled = [stored.id for stored in view.listed]
    return shares.create(current_workspace(), view.report(options), options, days, recording_ids=pooled)


_REPORT = ReportDialog(_PAGE, _report, State(VIEW, "data"))
_SHARE = ShareDialog(_PAGE, _share, State(VIEW, "data"))


def _athlete_id(session: Session) -> str | None:
    return session[0].athlete.id if session[0].athlete else None


def layout(**query: Any) -> Component:
    workspace = current_workspace()
    sessions = trials.sessions(workspace)
    if not sessions:
        needs = (
            "A trial is one crossing of force plates, running or walking, with one to three contacts. "
            "Upload at least five trials of an athlete, and they are pooled here into one verdict."
        )
        upload = [link_button("Upload trials", "/upload")] if workspace.allows(Role.COACH) else []
        return html.Div([page_header(_TITLE), empty_state("No trials to pool yet", needs, *upload)], className="stack")
    wanted = [each for each in sessions if any(stored.id == query.get("recording") for stored in each)]
    session = next(iter(wanted or [each for each in sessions if _athlete_id(each) == query.get("athlete")] or sessions))
    offered = [stored for each in sessions if _athlete_id(each) == _athlete_id(session) for stored in each]
    usual = [stored.id for stored in session]
    picked = [stored.id for stored in offered if stored.id in query.get("trials", "").split(",")] or usual
    described = {
        "recording": session[0].id,
        "defaults": {each.name: each.default for each in _DECLARATIONS} | {"trials": usual},
        "ranges": {each.name: [each.low, each.high, each.range_text] for each in _DECLARATIONS},
    }
    columns = [
        html.Div(waiting(), id="trials-top", className="analysis-top stack", **{"aria-live": "polite"}),
        settings_panel(_PAGE, _DECLARATIONS, query, "trials-reset"),
        html.Div(_body(offered, picked), className="analysis-body stack"),
    ]
    header = page_header(_TITLE, _session_picker(sessions, session), _REPORT.layout(), _SHARE.layout())
    stores = [dcc.Store(_DESCRIBED, data=described), dcc.Store(VIEW), dcc.Store(REVISION)]
    return html.Div([header, html.Div(columns, className="analysis"), *stores], className="stack")


def _session_picker(sessions: Sequence[Session], session: Session) -> Component:
    def label(each: Session) -> str:
        whose = each[0].athlete.name if each[0].athlete else ""
        return f"{whose} · {each[0].start:%d %b %Y} · {counted(len(each), 'recording')}"

    return dmc.Select(
        id="trials-session",
        data=[{"value": each[0].id, "label": label(each)} for each in sessions],
        value=session[0].id,
        searchable=True,
        allowDeselect=False,
        limit=_MOST_OFFERED,
        className="recording-picker",
        **{"aria-label": "Session"},
    )


def _body(offered: Session, picked: list[str]) -> list[Component]:
    several_days = len({stored.start.date() for stored in offered}) > 1
    chooser = dmc.MultiSelect(
        id=view_control_id(_PAGE, "trials"),
        label="Recordings to pool",
        data=[{"value": each.id, "label": each.name + f" · {each.start:%d %b}" * several_days} for each in offered],
        value=picked,
        searchable=True,
    )
    asymmetry = card(
        "Asymmetry of each measure",
        graph("trials-asymmetry"),
        note="Bars are 95 % intervals, from resampling whole trials. The measures in bold decide the verdict.",
        id="trials-compared",
        hidden=True,
    )
    curves = side_by_side(
        card("Every contact", graph("trials-overlay", height=340), note="A partial strike is short or low."),
        card("Mean stance", graph("trials-curves", height=340), note="Bands are one standard deviation."),
    )
    rest = [
        curves,
        card("All measures", html.Div(id="trials-measures")),
        card("Method", html.P(id="trials-methods", className="muted")),
    ]
    contacts = card(
        "Contacts",
        chooser,
        html.Div(id="trials-contacts", className="stack tight"),
        note="Naming one contact names those that follow it step by step. Marked contacts do not count.",
    )
    return [asymmetry, contacts, html.Div(rest, id="trials-rest", className="stack")]


@callback(Input("trials-session", "value"), State(_DESCRIBED, "data"), needs=Role.VIEWER, prevent_initial_call=True)
def open_session(recording_id: str | None, described: Mapping[str, Any]) -> None:
    if recording_id and recording_id != described["recording"]:
        go_to(f"/trials?recording={recording_id}")


_VALUES, _TICKS = ({**view_control_id(_PAGE, "", holder), "name": ALL} for holder in ("value", "checked"))
browser_callback(
    "composeView",
    Output(VIEW, "data"),
    Input(_VALUES, "value"),
    Input(_TICKS, "checked"),
    Input(_DESCRIBED, "data"),
    State(VIEW, "data"),
)
browser_callback(
    "resetView",
    Input("trials-reset", "n_clicks"),
    State(_VALUES, "id"),
    State(_TICKS, "id"),
    State(_DESCRIBED, "data"),
    prevent_initial_call=True,
)
