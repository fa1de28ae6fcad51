"""Every team's users, tokens, share links and invitations at once, for whoever runs the server."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, Connection, delete, insert, select, true, update
from sqlalchemy.orm import Session

from gaitcore.errors import NotFoundError
from gaitcore.words import counted, day_text, listed
from gaitcore.workspace import audit
from gaitcore.workspace.access import Role
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import CredentialRow, InvitationRow, ShareRow, UserRow
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.core import AthleteRow, TeamRow
from gaitcore.workspace.tables.restoring import SuspensionRow


@dataclass(frozen=True)
class Grant:
    """A way to a team's data. A token is suspended while its user is."""

    id: str
    team: str
    kind: str
    about: str
    suspended: bool


def listing(store: Store) -> list[Grant]:
    """Those that have not ended."""
    with store.session() as session:
        teams = {row.id: row.name for row in session.scalars(select(TeamRow))}
        held = set(session.scalars(select(SuspensionRow.id)))
        users = {row.id: row for row in session.scalars(select(UserRow).order_by(UserRow.name_key))}
        found = [
            Grant(x.id, teams[x.team_id], "user", f"{x.name}, {Role(x.role).label}", x.id in held)
            for x in users.values()
        ]
        for token in session.scalars(
            select(CredentialRow).where(CredentialRow.kind == "token", CredentialRow.expires_at > now())
        ):
            about = f"{token.label}, of {users[token.user_id].name}"
            found.append(Grant(token.id, teams[token.team_id], "token", about, token.user_id in held))
        links = select(ShareRow, AthleteRow.name).outerjoin(AthleteRow, AthleteRow.id == ShareRow.athlete_id)
        for link, athlete in session.execute(links.where(ShareRow.expires_at > now(), ShareRow.revoked_at.is_(None))):
            about = f"{link.title}, with {athlete or 'several athletes'}, shared {day_text(link.created_at)}"
            found.append(Grant(link.id, teams[link.team_id], "share link", about, link.id in held))
        for row in session.scalars(select(InvitationRow).where(InvitationRow.expires_at > now())):
            found.append(Grant(row.id, teams[row.team_id], "invitation", f"For {row.name}", row.id in held))
    return found


def suspended(store: Store) -> list[Grant]:
    return [each for each in listing(store) if each.suspended]


def in_words(grants: Sequence[Grant]) -> str:
    counts = Counter(each.kind for each in grants)
    kinds = ("user", "share link", "token", "invitation")
    return listed([counted(counts[kind], kind) for kind in kinds if counts[kind]]) if grants else "nothing"


def suspend_all(connection: Connection) -> None:
    """A laptop has no users, and its links answer nobody else."""
    if connection.scalar(select(UserRow.id).limit(1)):
        for table in (UserRow, ShareRow, InvitationRow):
            connection.execute(insert(SuspensionRow).from_select(["id"], select(table.id)))


def resume(store: Store, ending: Collection[str] = ()) -> list[Grant]:
    """Returns what works again. The tokens, links and invitations with the ids of `ending` are ended instead."""
    with store.transaction() as session:
        waiting = suspended(store)
        if unknown := set(ending) - {each.id for each in waiting if each.kind != "user"}:
            raise NotFoundError(
                f"No suspended token, link or invitation has the id {min(unknown)}, so nothing was resumed. "
                "To end a user, run `gaitcore users remove NAME`."
            )
        _end(session, ending)
        session.execute(delete(SuspensionRow))
        if waiting:
            _log(session, "Resumed the users, tokens and links of a backup")
    return [each for each in waiting if each.id not in ending]


def end_all(store: Store) -> str:
    """Every share link, token, invitation and session. Returns what was ended, in words."""
    ended = [each for each in listing(store) if each.kind != "user"]
    with store.session(writing=True) as session:
        _end(session, None)
        _log(session, "Ended every share link, token and invitation")
    return in_words(ended) if ended else "nothing, since no link or token was working"


def _end(session: Session, ids: Collection[str] | None) -> None:
    def chosen(table: type[ShareRow | CredentialRow | InvitationRow]) -> ColumnElement[bool]:
        return true() if ids is None else table.id.in_(ids)

    links = update(ShareRow).where(chosen(ShareRow), ShareRow.revoked_at.is_(None))
    session.execute(links.values(revoked_at=now(), page=""))
    for table in (CredentialRow, InvitationRow):
        session.execute(delete(table).where(chosen(table)))


def _log(session: Session, action: str) -> None:
    for team_id in session.scalars(select(TeamRow.id)).all():
        audit.note(session, team_id, audit.OPERATOR, action)
