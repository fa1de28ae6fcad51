"""People, their ways in, share links and the log. Of a secret, only its hash is ever stored."""

from datetime import datetime
from typing import Any

from sqlalchemy import JSON, ForeignKey, Index, String, Text, false
from sqlalchemy.orm import Mapped, mapped_column

from gaitcore.workspace.tables.base import Base, TeamOwned, new_id, now


class UserRow(TeamOwned, Base):
    """`name_key` is the name with its case folded. `athlete_ids`, unless it is None, limits a viewer."""

    __tablename__ = "users"

    name: Mapped[str]
    name_key: Mapped[str] = mapped_column(unique=True)
    role: Mapped[int]
    athlete_ids: Mapped[list[Any] | None] = mapped_column(JSON(none_as_null=True))
    password_hash: Mapped[str | None]
    signed_in_at: Mapped[datetime | None]


class CredentialRow(TeamOwned, Base):
    """A browser's "session", or a script's "token"."""

    __tablename__ = "credentials"

    user_id: Mapped[str] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    kind: Mapped[str] = mapped_column(String(16))
    label: Mapped[str] = mapped_column(default="")
    secret_hash: Mapped[str] = mapped_column(String(64), unique=True)
    expires_at: Mapped[datetime]
    used_at: Mapped[datetime | None]


class InvitationRow(TeamOwned, Base):
    """A link that works once: it makes an account, or with `user_id` gives that account a new password."""

    __tablename__ = "invitations"

    name: Mapped[str]
    role: Mapped[int]
    athlete_ids: Mapped[list[Any] | None] = mapped_column(JSON(none_as_null=True))
    user_id: Mapped[str | None] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    issuer_id: Mapped[str | None] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"), index=True)
    secret_hash: Mapped[str] = mapped_column(String(64), unique=True)
    expires_at: Mapped[datetime]


class AttemptRow(Base):
    """A try at a password that has not succeeded. The name tried may be nobody's, so it has no team."""

    __tablename__ = "attempts"

    id: Mapped[str] = mapped_column(String(32), primary_key=True, default=new_id)
    name_hash: Mapped[str] = mapped_column(String(64), index=True)
    address_hash: Mapped[str] = mapped_column(String(64), index=True)
    created_at: Mapped[datetime] = mapped_column(default=now, index=True)


class ShareRow(TeamOwned, Base):
    """A shared page: one recording's analysis or, without `recording_id`, a report on several.

    `recording_ids` lists the recordings that the page shows, and `athlete_ids` a squad's members. `script_hash` allows
    the script that it was written with. `following` says how to draw it again, once its athletes are no longer at
    `revision`. Revoking or expiry empties that and `page`.
    """

    __tablename__ = "shares"

    athlete_id: Mapped[str | None] = mapped_column(ForeignKey("athletes.id", ondelete="CASCADE"), index=True)
    recording_id: Mapped[str | None] = mapped_column(ForeignKey("recordings.id", ondelete="CASCADE"), index=True)
    recording_ids: Mapped[list[Any]]
    user_id: Mapped[str | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"), index=True)
    title: Mapped[str]
    with_name: Mapped[bool]
    with_files: Mapped[bool]
    secret_hash: Mapped[str] = mapped_column(String(64), unique=True)
    expires_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]
    views: Mapped[int] = mapped_column(default=0)
    viewed_at: Mapped[datetime | None]
    script_hash: Mapped[str] = mapped_column(server_default="")
    label: Mapped[str] = mapped_column(server_default="")
    with_data: Mapped[bool] = mapped_column(server_default=false())
    athlete_ids: Mapped[list[Any] | None] = mapped_column(JSON(none_as_null=True))
    following: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    revision: Mapped[str] = mapped_column(server_default="")
    page: Mapped[str] = mapped_column(Text, deferred=True)


class EventRow(TeamOwned, Base):
    """A line of the log. `subject_id` is an athlete's or a recording's, and outlives it; their names are not kept."""

    __tablename__ = "events"
    __table_args__ = (Index(None, "team_id", "created_at"),)

    actor: Mapped[str]
    action: Mapped[str]
    subject_id: Mapped[str | None] = mapped_column(String(32))
