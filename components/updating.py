"""Show that trends are being brought up to date, or why that stopped."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, html

from components.callbacks import callback, clicked
from components.jobs import job_progress
from components.recording_list import CHANGED, changed
from gaitcore.workspace import Role, jobs
from gaitcore.workspace.jobs import Job
from server.context import current_workspace


def updating(job: Job) -> Any:
    """For a page with the store `CHANGED`, which asks for the job whenever it is drawn."""
    if not job.finished:
        return job_progress(job, CHANGED)
    again = dmc.Button("Update now", id={"type": "update-again", "job": job.id}, variant="default", size="xs")
    cause = job.error or "The update was cancelled."
    return html.Div([f"Some figures are out of date. {cause}", again], className="banner", role="status")


@callback(Input({"type": "update-again", "job": ALL}, "n_clicks"), needs=Role.VIEWER, prevent_initial_call=True)
def start_again(_clicks: list[int | None]) -> None:
    workspace, job_id = current_workspace(), clicked()["job"]
    stopped = jobs.get(workspace, job_id)
    for job in jobs.listing(workspace, stopped.kind):
        if job.finished and job.title == stopped.title:
            jobs.dismiss(workspace, job.id)
    changed()
