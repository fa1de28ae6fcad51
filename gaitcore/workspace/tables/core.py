"""Teams, athletes, recordings and edits."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, ForeignKey, Index, String, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from gaitcore.workspace.tables.base import Base, TeamOwned, new_id, now


class TeamRow(Base):
    __tablename__ = "teams"

    id: Mapped[str] = mapped_column(String(32), primary_key=True, default=new_id)
    name: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)


class AthleteRow(TeamOwned, Base):
    __tablename__ = "athletes"

    name: Mapped[str]
    height_m: Mapped[float | None]
    group_name: Mapped[str | None]
    synthetic: Mapped[bool] = mapped_column(default=False)
    deleted_at: Mapped[datetime | None]


class RecordingRow(TeamOwned, Base):
    """With no athlete, a recording is a draft: uploaded and read, but not yet filed.

    `files` lists the uploads that it was read from, each with `sha256`, `name` and `size`. `reading` names
    the folder of its channels, and `corrections` holds the `ReadOptions` that gave them.
    """

    __tablename__ = "recordings"
    __table_args__ = (Index(None, "team_id", "started_at"),)

    athlete_id: Mapped[str | None] = mapped_column(ForeignKey("athletes.id", ondelete="CASCADE"), index=True)
    name: Mapped[str]
    started_at: Mapped[datetime]
    utc_offset_min: Mapped[int]
    conditions: Mapped[dict[str, Any]]
    files: Mapped[list[Any]]
    corrections: Mapped[dict[str, Any]]
    reading: Mapped[str] = mapped_column(String(64), index=True)
    profile: Mapped[dict[str, Any]]
    deleted_at: Mapped[datetime | None]

    athlete: Mapped[AthleteRow | None] = relationship(lazy="selectin")


class EditRow(TeamOwned, Base):
    """One kind of edit, for the recording, athlete or team whose id is `owner_id`."""

    __tablename__ = "edits"
    __table_args__ = (UniqueConstraint("owner_id", "kind"),)

    owner_id: Mapped[str] = mapped_column(String(32))
    athlete_id: Mapped[str | None] = mapped_column(ForeignKey("athletes.id", ondelete="CASCADE"), index=True)
    recording_id: Mapped[str | None] = mapped_column(ForeignKey("recordings.id", ondelete="CASCADE"), index=True)
    kind: Mapped[str] = mapped_column(String(40))
    data: Mapped[Any] = mapped_column(JSON)
