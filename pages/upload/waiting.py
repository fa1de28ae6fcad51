"""Files that are not drafts yet: those being read, those that failed and those that need an answer."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html

from components.callbacks import callback, clicked
from components.cards import card
from components.controls import control
from components.feedback import notify
from components.jobs import job_progress
from components.page import Component
from gaitcore.readers import ReadOptions
from gaitcore.workspace import Role, intake
from gaitcore.workspace.intake import uploads
from gaitcore.workspace.intake.uploads import Upload
from gaitcore.workspace.jobs import Job
from pages.upload.frame import CHANGED, CORRECTING, action_button, redraw
from server.context import current_workspace

_ACTION = "upload-waiting-action"
_FIELDS = {"type": "upload-answer", "item": ALL, "name": ALL}
_MOST_JOBS_SHOWN = 4


def _job_row(job: Job) -> Component:
    if not job.finished:
        return job_progress(job, CHANGED)
    dismiss = action_button("Dismiss", _ACTION, "dismiss", job.id, size="xs")
    return html.Div([html.Span(job.error), dismiss], className="card upload-row failed", role="alert")


def _question_card(group: Sequence[Upload], typed: dict[tuple[str, str], Any]) -> Component:
    first, question = group[0], group[0].question
    assert question is not None
    place, value = {**_FIELDS, "item": first.id, "name": question.option}, typed.get((first.id, question.option))
    if question.option == "part":
        fields = [
            dmc.MultiSelect(
                id=place,
                label="Parts to read",
                placeholder="Each becomes a recording",
                data=list(question.parts),
                value=value or [],
                searchable=True,
                w="min(340px, 100%)",
            )
        ]
    else:
        declared = next(each for each in ReadOptions.declarations() if each.name == question.option)
        fields = [control(declared, place, value, with_help=False, w=200)]
    several = len(group) > 1
    buttons = [
        action_button(f"Read the file{'s' * several}", _ACTION, "read", first.id, variant="filled"),
        *([action_button("Only the first", _ACTION, "read-one", first.id)] if several else []),
        action_button("Discard", _ACTION, "drop", first.id),
    ]
    names = ", ".join(upload.name for upload in group[:8]) + (", …" if len(group) > 8 else "")
    return card(
        f"{len(group)} files of one layout" if several else first.name,
        *([html.P(names, className="muted")] if several else []),
        html.Div([*fields, *buttons], className="row bottom"),
        note=first.asked,
    )


@callback(
    Output("upload-waiting", "children"),
    Input(CHANGED, "data"),
    State(CORRECTING, "data"),
    State(_FIELDS, "id"),
    State(_FIELDS, "value"),
    needs=Role.COACH,
)
def show_waiting(_changed: Any, correcting: str | None, ids: list[Any], values: list[Any]) -> list[Component]:
    workspace = current_workspace()
    listed = [job for job in intake.open_jobs(workspace) if correcting in (None, job.arguments.get("reread"))]
    # Each row asks the server for its progress, so a long queue shows only its head.
    queued = [job for job in listed if not job.finished][_MOST_JOBS_SHOWN:]
    rows = [_job_row(job) for job in listed if job not in queued]
    if queued:
        rows.append(html.P(f"{len(queued)} more to read. You can leave this page meanwhile.", className="muted"))
    typed = {(place["item"], place["name"]): value for place, value in zip(ids, values, strict=True)}
    return [*rows, *(_question_card(group, typed) for group in ([] if correcting else intake.questions(workspace)))]


@callback(
    Input({"type": _ACTION, "action": ALL, "item": ALL}, "n_clicks"),
    State(_FIELDS, "id"),
    State(_FIELDS, "value"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def act(_clicks: Any, ids: list[dict[str, str]], values: list[Any]) -> None:
    button, workspace = clicked(), current_workspace()
    item, action = button["item"], button["action"]
    group = next(([each.id for each in group] for group in intake.questions(workspace) if group[0].id == item), [item])
    if action == "dismiss":
        intake.dismiss(workspace, item)
    elif action == "drop":
        for upload_id in group:
            uploads.discard(workspace, upload_id)
    else:
        value = values[[place["item"] for place in ids].index(item)]
        for_all = action == "read"
        if problems := intake.answer(workspace, group if for_all else [item], value, remember=for_all):
            notify(" ".join(problems[:3]), problem=True)
    redraw()
