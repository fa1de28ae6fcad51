"""Streams that are being recorded."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, String
from sqlalchemy.orm import Mapped, mapped_column

from gaitcore.workspace.tables.base import Base, TeamOwned


class StreamRow(TeamOwned, Base):
    """`state` is open, ending or ended. One that replays a recording has no blocks, and is not saved."""

    __tablename__ = "streams"

    athlete_id: Mapped[str | None] = mapped_column(ForeignKey("athletes.id", ondelete="CASCADE"))
    replay_id: Mapped[str | None] = mapped_column(ForeignKey("recordings.id", ondelete="CASCADE"))
    state: Mapped[str] = mapped_column(String(12), index=True)
    layout: Mapped[dict[str, Any]]
    tally: Mapped[dict[str, Any]]
    conditions: Mapped[dict[str, Any] | None]
    samples: Mapped[int]
    heard_at: Mapped[datetime]
    named: Mapped[list[Any]]
    """Each time and side that a swap named, for the recording's edits."""


class BlockRow(Base):
    """Rows of little-endian float32, which end before sample `stop`. A block is acknowledged once it is committed."""

    __tablename__ = "stream_blocks"

    stream_id: Mapped[str] = mapped_column(ForeignKey("streams.id", ondelete="CASCADE"), primary_key=True)
    stop: Mapped[int] = mapped_column(primary_key=True)
    data: Mapped[bytes]
