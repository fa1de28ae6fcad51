"""Signing in, and the sessions and personal tokens that then stand for a user."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Select, bindparam, delete, select, update
from sqlalchemy.orm import Session

from gaitcore.errors import AccessError, InvalidValueError, LimitError
from gaitcore.workspace import audit, scope
from gaitcore.workspace.access import Role
from gaitcore.workspace.accounts import passwords, throttle, users
from gaitcore.workspace.accounts.keys import digest, new_secret
from gaitcore.workspace.accounts.users import User, as_user
from gaitcore.workspace.names import checked_name
from gaitcore.workspace.scope import Workspace, safe_id
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import CredentialRow, UserRow
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.restoring import SuspensionRow

SESSION_LIFE = timedelta(days=14)
LONGEST_TOKEN_DAYS = 365
MOST_TOKENS = 20
TOKEN_PREFIX = "gait_"
_SESSION, _TOKEN = "session", "token"
_NOTE_USE_EVERY = timedelta(minutes=5)
# Built once, since every request asks.
_HOLDER = (
    select(CredentialRow, UserRow)
    .join(UserRow, UserRow.id == CredentialRow.user_id)
    .where(CredentialRow.kind == bindparam("kind"), CredentialRow.secret_hash == bindparam("hash"))
    .where(CredentialRow.expires_at > bindparam("now"), UserRow.id.not_in(select(SuspensionRow.id)))
)


class SignInError(AccessError):
    """It is not known who is asking."""


@dataclass(frozen=True)
class Token:
    id: str
    label: str
    expires_at: datetime
    used_at: datetime | None


def sign_in(store: Store, name: str, password: str, address: str) -> str:
    """The secret of a new session. A wrong name and a wrong password are not told apart."""
    key = users.name_key(name[:1000])
    throttle.count_attempt(store, key, address)
    with store.session() as session:
        found = session.scalar(select(UserRow).where(UserRow.name_key == key))
    checked = found.password_hash if found else None
    # Outside any transaction: hashing is slow, and SQLite has one writer at a time.
    renewed = passwords.renewed(password, checked) if passwords.matches(password, checked) and checked else None
    if found is not None:
        with store.session(writing=True) as session:
            row = session.get(UserRow, found.id, with_for_update=True)
            # The user may have been reset or removed meanwhile.
            if renewed and row and row.password_hash == checked:
                row.password_hash = renewed
                throttle.forgive(store, session, key, address)
                return open_session(session, row, address)
            audit.note(session, found.team_id, "Someone", f"Failed to sign in as {found.name} from {address}")
    raise SignInError("That name and password do not match.")


def open_session(session: Session, row: UserRow, address: str) -> str:
    if session.get(SuspensionRow, row.id):
        raise SignInError("This copy was restored from a backup. Your account waits for whoever runs it to resume it.")
    row.signed_in_at = now()
    session.execute(delete(CredentialRow).where(CredentialRow.user_id == row.id, CredentialRow.expires_at < now()))
    audit.note(session, row.team_id, row.name, f"Signed in from {address}")
    return _issue(session, row, _SESSION, new_secret(), SESSION_LIFE)


def sign_out(store: Store, secret: str) -> None:
    with store.session(writing=True) as session:
        session.execute(delete(CredentialRow).where(CredentialRow.secret_hash == digest(secret)))


def sign_out_elsewhere(workspace: Workspace, own_secret: str) -> None:
    with workspace.writing(Role.VIEWER) as session:
        _end_other_sessions(session, users.own_row(workspace, session), own_secret)


def user_of_session(store: Store, secret: str) -> User | None:
    with store.session() as session:
        found = _holder(session, _SESSION, secret)
        return as_user(found.UserRow) if found else None


def user_of_token(store: Store, secret: str) -> User | None:
    """A token lies about in scripts, so an admin's has only a coach's rights."""
    with store.session() as session:
        found = _holder(session, _TOKEN, secret)
    if found is None:
        return None
    token, user = found.CredentialRow, as_user(found.UserRow)
    if token.used_at is None or now() - token.used_at > _NOTE_USE_EVERY:
        with store.session(writing=True) as session:
            session.execute(update(CredentialRow).where(CredentialRow.id == token.id).values(used_at=now()))
    return replace(user, role=min(user.role, Role.COACH))


def change_password(workspace: Workspace, current: str, new: str, address: str, own_secret: str) -> None:
    """The user's other browsers are signed out."""
    with workspace.reading() as session:
        before = users.own_row(workspace, session)
    new_hash = passwords.hashed(new, before.name)
    throttle.count_attempt(workspace.store, before.name_key, address)
    is_right = passwords.matches(current, before.password_hash)
    with workspace.writing(Role.VIEWER) as session:
        row = session.get(UserRow, before.id, with_for_update=True)
        if not is_right or row is None or row.password_hash != before.password_hash:
            raise InvalidValueError("That is not your current password.")
        row.password_hash = new_hash
        throttle.forgive(workspace.store, session, row.name_key, address)
        _end_other_sessions(session, row, own_secret)
        audit.record(workspace, "Changed their password", session=session)


def tokens(workspace: Workspace) -> list[Token]:
    with workspace.reading() as session:
        rows = session.scalars(_own_tokens(workspace, session).order_by(CredentialRow.created_at.desc()))
        return [Token(row.id, row.label, row.expires_at, row.used_at) for row in rows]


def add_token(workspace: Workspace, label: str, days: int = 90) -> str:
    """The token itself, which cannot be read again."""
    label = checked_name(label, "token")
    if not 1 <= days <= LONGEST_TOKEN_DAYS:
        raise InvalidValueError(f"A token lasts 1 to {LONGEST_TOKEN_DAYS} days, not {days}.")
    with workspace.writing(Role.VIEWER) as session:
        row = users.own_row(workspace, session)
        session.refresh(row, with_for_update=True)
        if row.password_hash is None:
            raise AccessError("This account has been reset. Open its link and choose a password first.")
        if len(session.scalars(_own_tokens(workspace, session)).all()) >= MOST_TOKENS:
            raise LimitError(f"You have {MOST_TOKENS} tokens, which is the most. Revoke one first.")
        audit.record(workspace, "Made a token", session=session)
        return _issue(session, row, _TOKEN, TOKEN_PREFIX + new_secret(), timedelta(days=days), label)


def revoke_token(workspace: Workspace, token_id: str) -> None:
    with workspace.writing(Role.VIEWER) as session:
        query = _own_tokens(workspace, session).where(CredentialRow.id == safe_id(token_id))
        session.delete(scope.found(session, query, "That token is not yours, or has been revoked already."))
        audit.record(workspace, "Revoked a token", session=session)


def _issue(session: Session, user: UserRow, kind: str, secret: str, life: timedelta, label: str = "") -> str:
    owner = {"team_id": user.team_id, "user_id": user.id}
    session.add(CredentialRow(kind=kind, label=label, secret_hash=digest(secret), expires_at=now() + life, **owner))
    return secret


def _holder(session: Session, kind: str, secret: str) -> Any:
    return session.execute(_HOLDER, {"kind": kind, "hash": digest(secret), "now": now()}).first()


def _own_tokens(workspace: Workspace, session: Session) -> Select[CredentialRow]:
    own = CredentialRow.user_id == users.own_row(workspace, session).id
    return select(CredentialRow).where(own, CredentialRow.kind == _TOKEN, CredentialRow.expires_at > now())


def _end_other_sessions(session: Session, user: UserRow, own_secret: str) -> None:
    others = CredentialRow.kind == _SESSION, CredentialRow.secret_hash != digest(own_secret)
    session.execute(delete(CredentialRow).where(CredentialRow.user_id == user.id, *others))
