"""Show a job's progress, with a button that cancels it."""

import time
from typing import Any

import dash_mantine_components as dmc
from dash import MATCH, Input, Output, ctx, dcc, html, no_update, set_props

from components.callbacks import callback, clicked
from gaitcore.errors import NotFoundError
from gaitcore.workspace import Role, jobs
from gaitcore.workspace.jobs import Job
from server.context import current_workspace


def _id(part: str, job_id: Any = MATCH, store: Any = MATCH) -> dict[str, Any]:
    return {"type": f"job-{part}", "job": job_id, "store": store}


def job_progress(job: Job, when_over: str) -> Any:
    """A card that follows an unfinished job. When it ends, however, the `dcc.Store` with the id `when_over` changes."""
    bar = html.Progress(id=_id("bar", job.id, when_over), max="1", value=str(job.progress), **{"aria-label": job.title})
    return html.Div(
        [
            html.Span(job.title),
            bar,
            html.Span(_status(job), id=_id("status", job.id, when_over), className="muted"),
            dmc.Button("Cancel", id=_id("cancel", job.id, when_over), variant="default", size="xs"),
            dcc.Interval(id=_id("tick", job.id, when_over), interval=600),
        ],
        className="card upload-row job",
    )


def _status(job: Job) -> str:
    return "Waiting for a worker" if job.state == "queued" else f"{100 * job.progress:.0f} %"


@callback(
    Output(_id("bar"), "value"),
    Output(_id("status"), "children"),
    Output(_id("tick"), "disabled"),
    Input(_id("tick"), "n_intervals"),
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def follow(_ticks: int) -> tuple[Any, Any, Any]:
    place = ctx.triggered_id
    try:
        job = jobs.get(current_workspace(), place["job"])
    except NotFoundError:
        job = None
    if job is not None and not job.finished:
        return str(job.progress), _status(job), no_update
    set_props(place["store"], {"data": time.time()})
    return no_update, no_update, True


@callback(
    Output(_id("cancel"), "disabled"), Input(_id("cancel"), "n_clicks"), needs=Role.VIEWER, prevent_initial_call=True
)
def cancel(_clicks: int) -> bool:
    jobs.cancel(current_workspace(), clicked()["job"])
    return True
