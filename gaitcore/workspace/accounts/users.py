"""A team's users, and what an admin does with them."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import delete, func, or_, select, update
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from gaitcore.errors import AccessError, InvalidValueError
from gaitcore.words import counted
from gaitcore.workspace import audit
from gaitcore.workspace.access import LOCAL_TEAM, Access, Role
from gaitcore.workspace.accounts import passwords
from gaitcore.workspace.names import checked_name, tidy
from gaitcore.workspace.scope import Workspace, found, safe_id
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import CredentialRow, InvitationRow, ShareRow, UserRow
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.core import AthleteRow, TeamRow
from gaitcore.workspace.tables.restoring import SuspensionRow


@dataclass(frozen=True)
class User:
    """One who was reset has no password until they open their link."""

    id: str
    name: str
    team_id: str
    role: Role
    athlete_ids: frozenset[str] | None
    has_password: bool
    signed_in_at: datetime | None

    @property
    def access(self) -> Access:
        return Access(self.team_id, self.role, self.athlete_ids, self.id)


def as_user(row: UserRow) -> User:
    limit = None if row.athlete_ids is None else frozenset(row.athlete_ids)
    return User(row.id, row.name, row.team_id, Role(row.role), limit, bool(row.password_hash), row.signed_in_at)


def name_key(name: str) -> str:
    return unicodedata.normalize("NFKC", tidy(name)).casefold()


def any_exist(store: Store) -> bool:
    with store.session() as session:
        return session.scalar(select(UserRow.id).limit(1)) is not None


def team_names(store: Store) -> dict[str, str]:
    with store.session() as session:
        return {row.id: row.name for row in session.scalars(select(TeamRow).order_by(TeamRow.created_at))}


def team_name(workspace: Workspace) -> str:
    with workspace.reading() as session:
        return session.get_one(TeamRow, workspace.team_id).name


def named(store: Store, name: str) -> User:
    query = select(UserRow).where(UserRow.name_key == name_key(name))
    with store.session() as session:
        return as_user(found(session, query, f'There is no user "{tidy(name)}". `gaitcore users list` shows them all.'))


def add(store: Store, name: str, password: str, role: Role | None = None, team: str | None = None) -> User:
    """Make an account, and its team if the name is new. A team's first user is its admin, and later ones coach.

    The very first user takes over the team that a laptop has, with everything in it.
    """
    name = checked_name(name, "user")
    password_hash = passwords.hashed(password, name)
    with store.session(writing=True) as session:
        team_id = _team_for(session, team)
        is_first = session.scalar(select(UserRow.id).where(UserRow.team_id == team_id).limit(1)) is None
        if is_first and role not in (None, Role.ADMIN):
            raise InvalidValueError("A team's first user must be its admin.")
        role = role or (Role.ADMIN if is_first else Role.COACH)
        row = insert(session, UserRow(team_id=team_id, role=int(role), password_hash=password_hash), name)
        audit.record(Workspace(store, Access(team_id)), f"Added {name} as {role.label}", session=session)
        return as_user(row)


def insert(session: Session, row: UserRow, name: str) -> UserRow:
    row.name, row.name_key = name, name_key(name)
    session.add(row)
    try:
        session.flush()
    except IntegrityError:
        raise InvalidValueError(f'The name "{name}" is taken. Choose another; an email address will do.') from None
    return row


def team_named(session: Session, name: str) -> TeamRow | None:
    return next((row for row in session.scalars(select(TeamRow)).all() if name_key(row.name) == name_key(name)), None)


def would_add_team(store: Store, name: str) -> bool:
    with store.session() as session:
        return team_named(session, name) is None and session.scalar(select(UserRow.id).limit(1)) is not None


def _team_for(session: Session, name: str | None) -> str:
    teams = session.scalars(select(TeamRow).order_by(TeamRow.created_at)).all()
    if name is None:
        if len(teams) > 1:
            raise InvalidValueError(f"Say which team, with --team: {', '.join(team.name for team in teams)}.")
        return LOCAL_TEAM
    name = checked_name(name, "team")
    if (row := team_named(session, name)) is None:
        is_unclaimed = len(teams) == 1 and session.scalar(select(UserRow.id).limit(1)) is None
        row = teams[0] if is_unclaimed else TeamRow()
        row.name = name
        session.add(row)
        session.flush()
    return row.id


def me(workspace: Workspace) -> User:
    with workspace.reading() as session:
        return as_user(own_row(workspace, session))


def listing(workspace: Workspace) -> list[User]:
    workspace.require(Role.ADMIN)
    query = select(UserRow).where(UserRow.team_id == workspace.team_id).order_by(UserRow.role.desc(), UserRow.name_key)
    with workspace.reading() as session:
        return [as_user(row) for row in session.scalars(query)]


def get(workspace: Workspace, user_id: str) -> User:
    workspace.require(Role.ADMIN)
    with workspace.reading() as session:
        return as_user(user_row(workspace, session, user_id))


def change(workspace: Workspace, user_id: str, role: Role, athlete_ids: Iterable[str] | None = None) -> None:
    """Set a user's role and, for a viewer, the athletes that they are limited to. It holds from their next request."""
    with workspace.writing(Role.ADMIN) as session:
        row = user_row(workspace, session, user_id)
        if role is not Role.ADMIN:
            _keep_an_admin(workspace, session, row)
            session.execute(delete(InvitationRow).where(InvitationRow.issuer_id == row.id))
        # Nobody can tick a deleted athlete, who may yet come back.
        deleted = select(AthleteRow.id).where(
            AthleteRow.id.in_(row.athlete_ids or ()), AthleteRow.deleted_at.is_not(None)
        )
        kept = set(session.scalars(deleted))
        limit = checked_limit(workspace, session, role, None if athlete_ids is None else set(athlete_ids) - kept)
        row.role, row.athlete_ids = int(role), None if limit is None else sorted({*limit, *kept})
        audit.record(workspace, f"Made {row.name} {rights_text(role, row.athlete_ids)}", session=session)


def remove(workspace: Workspace, user_id: str) -> None:
    """Their sessions, tokens, invitations and share links end. What they uploaded stays with the team."""
    with workspace.writing(Role.ADMIN) as session:
        row = user_row(workspace, session, user_id)
        _keep_an_admin(workspace, session, row)
        audit.record(workspace, f"Removed {row.name}", session=session)
        theirs = update(ShareRow).where(ShareRow.user_id == row.id, ShareRow.revoked_at.is_(None))
        session.execute(theirs.values(revoked_at=now(), page=""))
        session.delete(row)


def shut_out(session: Session, row: UserRow) -> None:
    """End every way in that a user has, or has handed out. Nothing of a backup's is then left to suspend."""
    session.execute(delete(SuspensionRow).where(SuspensionRow.id == row.id))
    row.password_hash = None
    session.execute(delete(CredentialRow).where(CredentialRow.user_id == row.id))
    theirs = or_(InvitationRow.user_id == row.id, InvitationRow.issuer_id == row.id)
    session.execute(delete(InvitationRow).where(theirs))


def user_row(workspace: Workspace, session: Session, user_id: str) -> UserRow:
    query = select(UserRow).where(UserRow.team_id == workspace.team_id, UserRow.id == safe_id(user_id))
    return found(session, query, "That user is not in this team. They may have been removed.")


def own_row(workspace: Workspace, session: Session) -> UserRow:
    if workspace.access.user_id is None:
        raise AccessError("Nobody signs in to this copy of Gaitcore, so there are no accounts.")
    return user_row(workspace, session, workspace.access.user_id)


def checked_limit(
    workspace: Workspace, session: Session, role: Role, athlete_ids: Iterable[str] | None
) -> list[str] | None:
    if athlete_ids is None:
        return None
    if role is not Role.VIEWER:
        raise InvalidValueError("Only a viewer can be limited to some athletes.")
    return sorted({workspace.athlete_row(session, each).id for each in athlete_ids})


def rights_text(role: Role, athlete_ids: list[str] | None) -> str:
    if athlete_ids is None:
        return role.label
    return f"{role.label} of {counted(len(athlete_ids), 'athlete')}"


def _keep_an_admin(workspace: Workspace, session: Session, leaving: UserRow) -> None:
    # With the team locked, two admins cannot remove each other at the same moment.
    workspace.lock_team(session)
    others = UserRow.team_id == leaving.team_id, UserRow.role == int(Role.ADMIN), UserRow.id != leaving.id
    if not session.scalar(select(func.count()).where(*others)):
        raise InvalidValueError(
            f"{leaving.name} is the team's only admin. Make someone else an admin first, or remove the team."
        )
