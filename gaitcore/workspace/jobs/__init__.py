"""Ask for long work, follow it and cancel it. `worker.py` does it."""

import logging
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import timedelta
from typing import Any, Literal

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from gaitcore.results import plain
from gaitcore.workspace.access import Role
from gaitcore.workspace.jobs.queue import queue_of
from gaitcore.workspace.scope import Workspace, found, safe_id
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.jobs import JobRow

LEASE = timedelta(seconds=15)
UNFINISHED = ("queued", "running")


@dataclass(frozen=True)
class Job:
    """`progress` runs from 0 to 1. `error` is a failed job's message, and `result` what a done one returned."""

    id: str
    kind: str
    title: str
    arguments: Mapping[str, Any]
    state: Literal["queued", "running", "done", "failed", "cancelled"]
    progress: float
    error: str | None
    result: Any

    @property
    def finished(self) -> bool:
        return self.state not in UNFINISHED


def submit(workspace: Workspace, kind: str, arguments: Mapping[str, Any], title: str, key: str | None = None) -> Job:
    """Queue `tasks/<kind>.py`, to run with this user's rights. An unfinished job of the same `key` serves instead."""
    with workspace.writing(Role.VIEWER) as session:
        if key is not None:
            workspace.lock_team(session)
            if same := session.scalar(_visible(workspace).where(JobRow.key == key, JobRow.state.in_(UNFINISHED))):
                return _as_job(same)
        limit = workspace.access.athlete_ids
        row = JobRow(
            team_id=workspace.team_id,
            kind=kind,
            key=key,
            title=title,
            arguments=plain(arguments),
            access=asdict(workspace.access) | {"athlete_ids": None if limit is None else sorted(limit), "withheld": []},
            state="queued",
            lease_until=now() + LEASE,
        )
        session.add(row)
    announce(workspace.store, row.id)
    return _as_job(row)


def announce(store: Store, job_id: str) -> None:
    try:
        queue_of(store).put(job_id)
    except Exception:
        logging.getLogger("gaitcore").warning("Job %s is stored, and will be queued when the queue answers", job_id)


def get(workspace: Workspace, job_id: str) -> Job:
    with workspace.reading() as session:
        return _as_job(_row(workspace, session, job_id))


def latest(workspace: Workspace, key: str) -> Job | None:
    with workspace.reading() as session:
        row = session.scalar(_visible(workspace).where(JobRow.key == key).order_by(JobRow.created_at.desc()).limit(1))
        return _as_job(row) if row else None


def listing(workspace: Workspace, kind: str) -> list[Job]:
    """The oldest first. A finished job stays for a day, unless it is dismissed."""
    query = _visible(workspace).where(JobRow.kind == kind).order_by(JobRow.created_at)
    with workspace.reading() as session:
        return [_as_job(row) for row in session.scalars(query)]


def cancel(workspace: Workspace, job_id: str) -> None:
    """A running job stops when it next reports its progress."""
    with workspace.writing(Role.VIEWER) as session:
        row = _row(workspace, session, job_id, lock=True)
        if row.state in UNFINISHED:
            row.state = "cancelled"


def dismiss(workspace: Workspace, job_id: str) -> None:
    """Forget a job. One that is unfinished stops."""
    with workspace.writing(Role.VIEWER) as session:
        session.delete(_row(workspace, session, job_id, lock=True))


def _visible(workspace: Workspace) -> Select[JobRow]:
    """A viewer sees only their own jobs, since a title may name an athlete."""
    query = select(JobRow).where(JobRow.team_id == workspace.team_id)
    if workspace.allows(Role.COACH):
        return query
    return query.where(JobRow.access["user_id"].as_string() == (workspace.access.user_id or ""))


def _row(workspace: Workspace, session: Session, job_id: str, lock: bool = False) -> JobRow:
    return found(session, _visible(workspace).where(JobRow.id == safe_id(job_id)), "That job is no longer here.", lock)


def _as_job(row: JobRow) -> Job:
    return Job(row.id, row.kind, row.title, row.arguments, row.state, row.progress, row.error, row.result)  # type: ignore[arg-type]
