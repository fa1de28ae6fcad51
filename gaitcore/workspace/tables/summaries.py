"""A disposable cache of what lists and trends show. Each `key` is a hash of every input of its `data`."""

from typing import Any

from sqlalchemy import ForeignKey, String
from sqlalchemy.orm import Mapped, mapped_column

from gaitcore.workspace.tables.base import Base, TeamOwned


class SummaryRow(TeamOwned, Base):
    """One recording, analysed with the team's preset."""

    __tablename__ = "summaries"

    recording_id: Mapped[str] = mapped_column(ForeignKey("recordings.id", ondelete="CASCADE"), unique=True)
    key: Mapped[str] = mapped_column(String(64))
    data: Mapped[dict[str, Any]]


class StatusRow(TeamOwned, Base):
    """One athlete's row of the team page."""

    __tablename__ = "standings"

    athlete_id: Mapped[str] = mapped_column(ForeignKey("athletes.id", ondelete="CASCADE"), unique=True)
    key: Mapped[str] = mapped_column(String(80))
    data: Mapped[dict[str, Any]]
