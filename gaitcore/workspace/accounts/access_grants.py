"""Every team's share links, tokens and invitations at once, for whoever runs the server."""

from sqlalchemy import delete, func, select, update

from gaitcore.words import counted, listed
from gaitcore.workspace import audit
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import CredentialRow, InvitationRow, ShareRow
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.core import TeamRow


def working(store: Store) -> str:
    """How many there are, in words. Empty when there are none."""
    kinds = {
        "share link": (ShareRow.expires_at > now(), ShareRow.revoked_at.is_(None)),
        "token": (CredentialRow.expires_at > now(), CredentialRow.kind == "token"),
        "invitation": (InvitationRow.expires_at > now(),),
    }
    with store.session() as session:
        counts = {noun: session.scalar(select(func.count()).where(*which)) for noun, which in kinds.items()}
    found = [counted(count, noun) for noun, count in counts.items() if count]
    return listed(found) if found else ""


def end_all(store: Store) -> str:
    """Sessions end too. Returns what was ended, in words."""
    ended = working(store)
    with store.session(writing=True) as session:
        session.execute(update(ShareRow).where(ShareRow.revoked_at.is_(None)).values(revoked_at=now(), page=""))
        session.execute(delete(CredentialRow))
        session.execute(delete(InvitationRow))
        for team_id in session.scalars(select(TeamRow.id)).all():
            audit.note(session, team_id, audit.OPERATOR, "Ended every share link, token and invitation")
    return ended or "nothing, since no link or token was working"
