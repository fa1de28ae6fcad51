"""Whether a store can do its work."""

import os
from datetime import timedelta

from sqlalchemy import func, select

from gaitcore.errors import StorageError
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.jobs import JobRow

_LONG_WAIT = timedelta(minutes=2)


def health(store: Store) -> dict[str, bool]:
    """`workers` is false when jobs have waited two minutes and none is running."""
    found = {"database": True, "data_folder": os.access(store.data_dir, os.W_OK), "workers": True}
    jobs = select(func.count()).select_from(JobRow)
    try:
        with store.session() as session:
            waiting = session.scalar(jobs.where(JobRow.state == "queued", JobRow.created_at < now() - _LONG_WAIT))
            running = session.scalar(jobs.where(JobRow.state == "running", JobRow.lease_until > now()))
            found["workers"] = bool(running or not waiting)
    except StorageError:
        found["database"] = False
    return found
