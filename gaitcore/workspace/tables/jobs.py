"""Long work."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, String
from sqlalchemy.orm import Mapped, mapped_column

from gaitcore.workspace.tables.base import Base, TeamOwned


class JobRow(TeamOwned, Base):
    """The record of a job; the queue only says that there may be one to do.

    A job whose `lease_until` has passed is queued again, whether its worker died or its message was lost.
    `attempt` counts claims, so a worker that lost its lease can tell and stop. `access` is the submitter's.
    """

    __tablename__ = "jobs"

    kind: Mapped[str] = mapped_column(String(40))
    key: Mapped[str | None] = mapped_column(index=True)
    title: Mapped[str]
    arguments: Mapped[dict[str, Any]]
    access: Mapped[dict[str, Any]]
    state: Mapped[str] = mapped_column(String(12), index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    attempt: Mapped[int] = mapped_column(default=0)
    lease_until: Mapped[datetime]
    error: Mapped[str | None]
    result: Mapped[Any] = mapped_column(JSON, nullable=True)
