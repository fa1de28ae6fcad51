"""One user's view of the store. Every query for athletes and recordings starts here."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from sqlalchemy import Select, select
from sqlalchemy.orm import Session, joinedload

from gaitcore.errors import AccessError, NotFoundError
from gaitcore.workspace.access import Access, Role
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.core import AthleteRow, RecordingRow, TeamRow

WITH_ATHLETE = joinedload(RecordingRow.athlete)
_Row = TypeVar("_Row")


@dataclass(frozen=True)
class Workspace:
    store: Store
    access: Access = Access()

    @property
    def team_id(self) -> str:
        return self.access.team_id

    @property
    def folder(self) -> Path:
        return self.store.team_dir(self.team_id)

    def allows(self, role: Role) -> bool:
        return self.access.role >= role

    def require(self, role: Role) -> None:
        if not self.allows(role):
            raise AccessError(f"This needs the {role.label} role, and yours is {self.access.role.label}.")

    def reading(self) -> AbstractContextManager[Session]:
        return self.store.session()

    def writing(self, role: Role = Role.COACH) -> AbstractContextManager[Session]:
        self.require(role)
        return self.store.session(writing=True)

    @contextmanager
    def transaction(self, role: Role = Role.COACH) -> Iterator[None]:
        """For reading and then changing several things as one. The team's other transactions wait meanwhile."""
        self.require(role)
        with self.store.transaction() as session:
            self.lock_team(session)
            yield

    def athletes(self) -> Select[AthleteRow]:
        query = select(AthleteRow).where(AthleteRow.team_id == self.team_id, AthleteRow.deleted_at.is_(None))
        limit = self.access.athlete_ids
        return query if limit is None else query.where(AthleteRow.id.in_(limit))

    def recordings(self) -> Select[RecordingRow]:
        """Drafts are for those who can file them."""
        query = select(RecordingRow).where(RecordingRow.team_id == self.team_id, RecordingRow.deleted_at.is_(None))
        if not self.allows(Role.COACH):
            query = query.where(RecordingRow.athlete_id.is_not(None))
        limit = self.access.athlete_ids
        return query if limit is None else query.where(RecordingRow.athlete_id.in_(limit))

    def athlete_row(self, session: Session, athlete_id: str, lock: bool = False) -> AthleteRow:
        query = self.athletes().where(AthleteRow.id == safe_id(athlete_id))
        return found(session, query, "That athlete is not in this workspace. They may have been deleted.", lock)

    def recording_row(self, session: Session, recording_id: str, lock: bool = False) -> RecordingRow:
        query = self.recordings().where(RecordingRow.id == safe_id(recording_id))
        # A row that is locked may change while it is waited for, so its athlete is read afterwards.
        query = query if lock else query.options(WITH_ATHLETE)
        return found(session, query, "That recording is not in this workspace. It may have been deleted.", lock)

    def lock_team(self, session: Session) -> None:
        """Until this transaction ends, others who ask for it wait. Rows can still be added to the team."""
        session.get_one(TeamRow, self.team_id, with_for_update={"key_share": True})


def found(session: Session, query: Select[_Row], otherwise: str, lock: bool = False) -> _Row:
    """The query's one row, or a `NotFoundError` that says `otherwise`."""
    if (row := session.scalar(query.with_for_update() if lock else query)) is None:
        raise NotFoundError(otherwise)
    return row


def safe_id(row_id: object) -> str:
    """Ids come from URLs, and PostgreSQL raises on a NUL where it should find nothing."""
    return row_id if isinstance(row_id, str) and row_id.isascii() and row_id.isalnum() else ""
