"""Links that work once: to join a team, or to choose a new password. Gaitcore sends no mail; the admin passes it on."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Select, delete, select
from sqlalchemy.orm import Session

from gaitcore.errors import InvalidValueError
from gaitcore.workspace import audit
from gaitcore.workspace.access import Role
from gaitcore.workspace.accounts import credentials, passwords, throttle, users
from gaitcore.workspace.accounts.keys import digest, new_secret
from gaitcore.workspace.names import checked_name
from gaitcore.workspace.scope import Workspace, found, safe_id
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import InvitationRow, UserRow
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.core import TeamRow
from gaitcore.workspace.tables.restoring import SuspensionRow

INVITATION_LIFE, RESET_LIFE = timedelta(days=7), timedelta(days=2)
_SAME_CLICK = timedelta(seconds=5)


@dataclass(frozen=True)
class Invitation:
    id: str
    name: str
    team_name: str
    role: Role
    athlete_ids: frozenset[str] | None
    is_reset: bool
    expires_at: datetime


def invite(workspace: Workspace, name: str, role: Role, athlete_ids: Iterable[str] | None = None) -> str:
    """The link's secret. Whoever opens it may change the name, so the admin learns nothing of other teams' names."""
    name = checked_name(name, "user")
    with workspace.writing(Role.ADMIN) as session:
        limit = users.checked_limit(workspace, session, role, athlete_ids)
        _refuse_twice(workspace, session, name)
        audit.record(workspace, f"Invited {name} as {users.rights_text(role, limit)}", session=session)
        return _issue(workspace, session, InvitationRow(name=name, role=int(role), athlete_ids=limit), INVITATION_LIFE)


def _refuse_twice(workspace: Workspace, session: Session, name: str) -> None:
    workspace.lock_team(session)
    key = users.name_key(name)
    member = session.scalar(select(UserRow.name).where(UserRow.team_id == workspace.team_id, UserRow.name_key == key))
    if member:
        raise InvalidValueError(f"{member} is in this team already. If they cannot sign in, choose Reset.")
    invited = session.scalars(_open().where(InvitationRow.team_id == workspace.team_id))
    if any(users.name_key(row.name) == key for row in invited):
        raise InvalidValueError(f"{name} has been invited already. For a new link, withdraw that one first.")


def reset(workspace: Workspace, user_id: str) -> str:
    """End a user's password, sessions and tokens now. The link with this secret lets them choose a new password."""
    with workspace.writing(Role.ADMIN) as session:
        user = users.user_row(workspace, session, user_id)
        if user.id == workspace.access.user_id:
            raise InvalidValueError("Change your own password on your account page.")
        session.refresh(user, with_for_update=True)
        just_made = InvitationRow.user_id == user.id, InvitationRow.created_at > now() - _SAME_CLICK
        if session.scalar(select(InvitationRow.id).where(*just_made)):
            raise InvalidValueError(f"{user.name} was reset a moment ago, and that link still works.")
        users.shut_out(session, user)
        audit.record(workspace, f"Reset {user.name}", session=session)
        return _issue(workspace, session, InvitationRow(name=user.name, role=user.role, user_id=user.id), RESET_LIFE)


def set_password(store: Store, name: str, password: str) -> None:
    """A reset by whoever runs the server, who needs no link."""
    user = users.named(store, name)
    password_hash = passwords.hashed(password, user.name)
    with store.session(writing=True) as session:
        row = session.get_one(UserRow, user.id, with_for_update=True)
        users.shut_out(session, row)
        row.password_hash = password_hash
        throttle.forgive(store, session, row.name_key)
        audit.note(session, row.team_id, audit.OPERATOR, f"Reset {row.name}")


def listing(workspace: Workspace) -> list[Invitation]:
    """Links that are still open."""
    workspace.require(Role.ADMIN)
    query = _open().where(InvitationRow.team_id == workspace.team_id).order_by(InvitationRow.created_at.desc())
    with workspace.reading() as session:
        return [_as_invitation(session, row) for row in session.scalars(query).all()]


def withdraw(workspace: Workspace, invitation_id: str) -> None:
    which = InvitationRow.team_id == workspace.team_id, InvitationRow.id == safe_id(invitation_id)
    with workspace.writing(Role.ADMIN) as session:
        row = found(session, select(InvitationRow).where(*which), "That link has been used or withdrawn already.")
        session.delete(row)
        audit.record(workspace, f"Withdrew the link for {row.name}", session=session)


def look_up(store: Store, secret: str) -> Invitation:
    with store.session() as session:
        return _as_invitation(session, _row(session, secret))


def accept(store: Store, secret: str, name: str, password: str, address: str) -> str:
    """Use up the link and sign in: the secret of a new session. A reset keeps the user's name."""
    invitation = look_up(store, secret)
    name = invitation.name if invitation.is_reset else checked_name(name, "user")
    password_hash = passwords.hashed(password, name)
    with store.session(writing=True) as session:
        link = _row(session, secret, lock=True)
        session.delete(link)
        if link.user_id is None:
            rights = {"team_id": link.team_id, "role": link.role, "athlete_ids": link.athlete_ids}
            user = users.insert(session, UserRow(**rights), name)
        else:
            user = session.get_one(UserRow, link.user_id)
        user.password_hash = password_hash
        throttle.forgive(store, session, user.name_key)
        done = "Chose a new password" if link.user_id else f"Joined by the invitation for {link.name}"
        audit.note(session, user.team_id, user.name, done)
        return credentials.open_session(session, user, address)


def _issue(workspace: Workspace, session: Session, row: InvitationRow, life: timedelta) -> str:
    secret = new_secret()
    session.execute(
        delete(InvitationRow).where(InvitationRow.team_id == workspace.team_id, InvitationRow.expires_at < now())
    )
    row.team_id, row.issuer_id = workspace.team_id, workspace.access.user_id
    row.secret_hash, row.expires_at = digest(secret), now() + life
    session.add(row)
    return secret


def _open() -> Select[InvitationRow]:
    return select(InvitationRow).where(InvitationRow.expires_at > now())


def _row(session: Session, secret: str, lock: bool = False) -> InvitationRow:
    query = _open().where(
        InvitationRow.secret_hash == digest(secret), InvitationRow.id.not_in(select(SuspensionRow.id))
    )
    gone = "It has been used, has expired or was withdrawn. Ask your team's admin for a new one."
    return found(session, query, gone, lock)


def _as_invitation(session: Session, row: InvitationRow) -> Invitation:
    team = session.get_one(TeamRow, row.team_id).name
    limit = None if row.athlete_ids is None else frozenset(row.athlete_ids)
    return Invitation(row.id, row.name, team, Role(row.role), limit, row.user_id is not None, row.expires_at)
