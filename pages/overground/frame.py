"""The layout of the overground page."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.analysis_page import AnalysisPage, Tab, View
from components.cards import card
from components.legs import MEASURES, PROFILE, STANCE, main_measures
from components.page import Component
from components.settings_panel import view_control_id
from gaitcore.analyses import walking
from gaitcore.analyses.overground import ANALYSIS
from gaitcore.overground.contacts import NO_SIDE
from gaitcore.workspace import Role
from gaitcore.workspace.analysing import trials
from gaitcore.workspace.recordings import StoredRecording
from server.context import current_workspace

_OVERLAY = "every_contact"


def feet_url(stored: StoredRecording) -> str | None:
    """Where a trial of walking is shown foot by foot."""
    return None if walking.ANALYSIS.unsuitable_reason(stored.profile) else f"/walking?recording={stored.id}"


def _top(view: View) -> list[Component]:
    lines = [
        html.P(f"“{view.listed[number - 1].name}” {reason}.", className="muted")
        for number, reason in view.result.skipped
    ]
    links = {"See each foot's force and centre of pressure": feet_url(view.listed[0])}
    if (view.result.steps["excluded"] == NO_SIDE).any() and view.workspace.allows(Role.COACH):
        links["Name the contacts"] = f"/{page.name}?{view.query(recording=view.recording_id, tab='contacts')}"
    return [
        *lines,
        html.Div([dmc.Anchor(label, href=to, size="sm") for label, to in links.items() if to], className="row"),
    ]


def _chooser(stored: StoredRecording, query: Mapping[str, Any]) -> list[Component]:
    """Beside the settings, so that it stays in sight when what was picked cannot be pooled."""
    workspace = current_workspace()
    session = trials.session_of(workspace, stored)
    offered = (
        [each for own in trials.sessions(workspace, stored.athlete.id) for each in own] if stored.athlete else session
    )
    days = len({each.start.date() for each in offered}) > 1
    picked = [each.id for each in offered if each.id in query.get("trials", "").split(",")]
    chooser = dmc.MultiSelect(
        id=view_control_id(page.name, "trials"),
        label="Recordings to pool",
        data=[{"value": each.id, "label": each.name + f" · {each.start:%d %b}" * days} for each in offered],
        value=picked or [each.id for each in session],
        searchable=True,
        size="xs",
    )
    return [chooser]


def _overview(view: View) -> list[Component]:
    """Until contacts have sides there is nothing to compare."""
    return [main_measures(view) if min(view.result.comparison.counts) else view.block(_OVERLAY, fitted=True)]


def _contacts(_stored: StoredRecording, _query: Mapping[str, Any]) -> list[Component]:
    explained = "Naming one contact names those that follow it step by step. Marked contacts do not count."
    return [card("Contacts", html.Div(id=page.id("contacts"), className="stack tight"), explained=explained)]


page = AnalysisPage(
    ANALYSIS,
    [
        Tab("Overview", drawn=_overview),
        PROFILE,
        Tab("Contacts", body=_contacts, covers=["contacts"]),
        Tab("Stance", [STANCE, _OVERLAY]),
        MEASURES,
    ],
    needs_recording=(
        "A trial is one crossing of force plates, running or walking, with one to three contacts. "
        "Upload at least five trials of an athlete, and they are pooled here into one verdict."
    ),
    top=_top,
    panel=_chooser,
)
