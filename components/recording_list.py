"""A table of recordings, and the dialog that renames, moves or deletes one."""

import time
from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html, set_props

from components.callbacks import callback, clicked
from components.forms import as_opened, opened
from components.page import link_button
from components.recording_form import field_id, form_values, forms_by_recording, recording_form, save_form
from components.share_dialog import stopping_links
from components.tables import ACTIONS, simple_table
from gaitcore.analyses import best_analysis
from gaitcore.figures.trend_tables import size_text
from gaitcore.recording import Quantity
from gaitcore.speeds import speed_text
from gaitcore.symmetry.metrics import Metric
from gaitcore.trends.summary import Session
from gaitcore.words import duration_text, moment_text
from gaitcore.workspace import Role, athletes, recordings
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.storage import trash
from gaitcore.workspace.team import preset
from gaitcore.workspace.team.preset import Preset
from server.context import current_workspace

CHANGED = "recordings-changed"
"""A store that changes whenever something that the page lists has changed."""
_DIALOG, _FORM = "recording-dialog", "recording-edit"


def changed() -> None:
    """Draw the page's lists again, from within a callback."""
    set_props(CHANGED, {"data": time.time()})


def analysis_url(stored: StoredRecording, team_preset: Preset | None = None) -> str | None:
    """Leg symmetry and trials open with the team's preset, so that they show the numbers of the trends."""
    if stored.is_trial:
        return (team_preset or preset.get(current_workspace())).trials_url(stored.id)
    analysis = best_analysis(stored.profile)
    if analysis and analysis.name == "symmetry":
        return (team_preset or preset.get(current_workspace())).symmetry_url(stored.id)
    # Filtering takes any file, so it is the best only for one that suits no analysis.
    name = analysis.name if analysis and analysis.name != "filtering" else "explore"
    return f"/{name}?{urlencode({'recording': stored.id})}"


def recording_table(listed: Sequence[StoredRecording], sessions: Sequence[Session], measure: Metric | None) -> Any:
    """Gives every recording's asymmetry in one `measure`. One with no session is a pooled trial, or still waits."""
    may_edit, team_preset = current_workspace().allows(Role.COACH), preset.get(current_workspace())

    def row(stored: StoredRecording) -> list[Any]:
        own = [each for each in sessions if each.id == stored.id]
        compared = any(each.summary.measures for each in own) and not stored.is_trial
        url = team_preset.symmetry_url(stored.id) if compared else analysis_url(stored, team_preset)
        shows = "Overground trial" if stored.is_trial else stored.profile.gait.shown.capitalize()
        if stored.profile.has(Quantity.ACCELERATION) and not stored.profile.has(Quantity.VERTICAL_FORCE):
            shows = f"Shin sensor, {own[0].summary.gait}" if own and own[0].summary.gait else "Accelerometer"
        typed = speed_text(stored.conditions.speed_m_s) if stored.conditions.speed_m_s else ""
        speed = "" if len(own) > 1 else own[0].speed_text if own else typed
        waits = "Pooled with the day's other trials" if stored.is_trial else "Waiting to be analysed"
        return [
            dmc.Anchor(stored.name, href=url, size="sm") if url else stored.name,
            moment_text(stored.start),
            f"{shows}{f' at {speed}' if speed else ''}, {duration_text(stored.profile.duration_s)}",
            [_result(each, measure) for each in own] or html.Span(waits, className="muted"),
            html.Div([_button(action, stored) for action in ("edit", "delete") if may_edit], className="row end"),
        ]

    headings = ["Recording", "Date", "Shows", f"{measure.label} asymmetry" if measure else "Result", ACTIONS]
    return simple_table(headings, map(row, listed), "Recordings", stacks=True)


def _result(session: Session, metric: Metric | None) -> Any:
    summary, speed = session.summary, session.speed_text
    found = summary.measures.get(metric.key) if metric else None
    words = size_text(found.index, summary.sides_known) if found else "–" if summary.measures else summary.headline
    part = (f"{speed}: " if speed else f"Stage {session.stage}: ") * bool(session.stage)
    part += f"The day's {summary.trials} trials: " if summary.trials > 1 else ""
    about = summary.measures.get(summary.about or "")
    unusual = "unusual" if about is None or (found and found.flagged) else f"unusual {about.metric.label.lower()}"
    tags = [
        (summary.verdict == "unusual", unusual, "alert"),
        (summary.verdict == "cannot tell", "not enough to tell", "unsure"),
        (summary.left_out, "steps left out", "unsure"),
        (summary.sides_inferred, "sides inferred", "plain"),
    ]
    marked = [html.Span(label, className=f"tag {tone}") for holds, label, tone in tags if holds]
    return html.Span([part + words, *marked], className="wrap")


def _button(action: str, stored: StoredRecording) -> Any:
    return dmc.Button(
        action.capitalize(),
        id={"type": "recording-open", "action": action, "recording": stored.id},
        variant="subtle",
        size="compact-sm",
        **{"aria-label": f"{action.capitalize()} {stored.name}"},
    )


def recording_dialog() -> Any:
    """Goes once on any page that has a `recording_table`."""
    dialog = dmc.Modal(id=_DIALOG, size="lg", closeButtonProps={"aria-label": "Close"})
    return html.Div([dialog, dcc.Store(CHANGED)])


@callback(
    Output(_DIALOG, "opened"),
    Output(_DIALOG, "title"),
    Output(_DIALOG, "children"),
    Input({"type": "recording-open", "action": ALL, "recording": ALL}, "n_clicks"),
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def open_dialog(_clicks: list[int | None]) -> tuple[bool, str, Any]:
    button, workspace = clicked(), current_workspace()
    stored = recordings.get(workspace, button["recording"])
    confirm = {**button, "type": "recording-confirm"}
    if button["action"] == "delete":
        question = html.P(f"“{stored.name}” will be deleted. You can undo that for {trash.KEPT_FOR.days} days.")
        return (
            True,
            "Delete this recording?",
            dmc.Stack(
                [
                    question,
                    *stopping_links("while it is deleted", recording_id=stored.id),
                    dmc.Button("Delete", id=confirm, color="red"),
                ]
            ),
        )
    form = recording_form(_FORM, stored, [athlete.name for athlete in athletes.listing(workspace)])
    correct = [link_button("Correct the reading", f"/upload?recording={stored.id}", "default")] if stored.files else []
    buttons = html.Div([dmc.Button("Save", id=confirm), *correct], className="row spread")
    return True, "Edit recording", dmc.Stack([form, buttons, as_opened("recording", form_values(stored))])


@callback(
    Output(_DIALOG, "opened", allow_duplicate=True),
    Output(CHANGED, "data"),
    Input({"type": "recording-confirm", "action": ALL, "recording": ALL}, "n_clicks"),
    State(field_id(_FORM, ALL, ALL), "id"),
    State(field_id(_FORM, ALL, ALL), "value"),
    opened("recording"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def confirm_dialog(
    _clicks: list[int | None], ids: list[dict[str, str]], values: list[Any], before: Any
) -> tuple[bool, float]:
    button = clicked()
    if button["action"] == "delete":
        trash.delete_recording(current_workspace(), button["recording"])
    else:
        typed = forms_by_recording(ids, values)[button["recording"]]
        save_form(current_workspace(), button["recording"], typed, before or {})
    return False, time.time()
