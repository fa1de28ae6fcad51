"""Share links: a report as it was on one date, for someone with no account."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from gaitcore.errors import InvalidValueError, LimitError, NotFoundError
from gaitcore.report import Report, ReportOptions
from gaitcore.workspace import audit
from gaitcore.workspace.access import Role
from gaitcore.workspace.accounts.keys import digest, new_secret
from gaitcore.workspace.scope import Workspace, found, safe_id
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import ShareRow, UserRow
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.core import AthleteRow, RecordingRow
from gaitcore.workspace.tables.restoring import SuspensionRow

LONGEST_DAYS = 365
LARGEST_PAGE_BYTES = 30 << 20
PLOTLY_URL = "/share/plotly.js"
_STUDY = "Study"
"""The title of a link that draws on several athletes. Its row is filed under any one of them."""
State = Literal["open", "expired", "revoked", "stopped"]


@dataclass(frozen=True)
class Share:
    """A link is "stopped" while its athlete or a recording in it is deleted, or that recording is someone else's.

    It is stopped too from a restore until it is resumed.
    """

    id: str
    title: str
    athlete_name: str
    recording_name: str | None
    shared_by: str | None
    with_name: bool
    with_files: bool
    created_at: datetime
    expires_at: datetime
    state: State
    views: int
    viewed_at: datetime | None


@dataclass(frozen=True)
class NewShare:
    """`secret` cannot be read again."""

    id: str
    secret: str
    expires_at: datetime


@dataclass(frozen=True)
class Snapshot:
    html: str
    script_hash: str


def create(
    workspace: Workspace,
    report: Report,
    options: ReportOptions,
    days: int,
    *,
    recording_ids: Sequence[str] = (),
    athlete_id: str | None = None,
    several_athletes: bool = False,
) -> NewShare:
    """Share the report of an athlete or of some of their recordings, made with `options`. Its tidy data is left out."""
    from gaitcore.report import web

    workspace.require(Role.COACH)
    if not 1 <= days <= LONGEST_DAYS:
        raise InvalidValueError(f"A link lasts 1 to {LONGEST_DAYS} days, not {days}.")
    page = web.render(report, PLOTLY_URL)
    if len(page) > LARGEST_PAGE_BYTES:
        raise LimitError(f"The page would take {len(page) >> 20} MB, and {LARGEST_PAGE_BYTES >> 20} MB is the most.")
    secret = new_secret()
    row = ShareRow(
        team_id=workspace.team_id,
        user_id=workspace.access.user_id,
        recording_id=recording_ids[0] if len(recording_ids) == 1 else None,
        with_name=not options.hide_name,
        with_files=options.shows_files,
        secret_hash=digest(secret),
        expires_at=now() + timedelta(days=days),
        script_hash=web.SCRIPT_HASH,
        # PostgreSQL takes no NUL in text, and a comment may hold one.
        page=page.decode().replace("\0", ""),
    )
    with workspace.writing() as session:
        if recording_ids:
            athlete_id, *others = {workspace.recording_row(session, each).athlete_id for each in recording_ids}
            if None in (athlete_id, *others) or (others and not several_athletes):
                raise InvalidValueError("File what you share under one athlete first.")
        row.athlete_id = workspace.athlete_row(session, athlete_id or "").id
        theirs = workspace.recordings().where(RecordingRow.athlete_id == row.athlete_id)
        row.recording_ids = list(recording_ids) or [each.id for each in session.scalars(theirs)]
        # An athlete's report may have their name for a title, which the log must not keep.
        row.title = _STUDY if several_athletes else report.title if recording_ids else f"Athlete {report.layout}"
        session.add(row)
        session.flush()
        audit.record(workspace, f"Shared {_described(row)} for {days} d", _subject(row), session=session)
    _empty_expired_pages(workspace)
    return NewShare(row.id, secret, row.expires_at)


def listing(workspace: Workspace) -> list[Share]:
    """The team's links, the latest first."""
    workspace.require(Role.COACH)
    _empty_expired_pages(workspace)
    query = (
        select(ShareRow, AthleteRow.name, RecordingRow.name, UserRow.name)
        .join(AthleteRow, AthleteRow.id == ShareRow.athlete_id)
        .outerjoin(RecordingRow, RecordingRow.id == ShareRow.recording_id)
        .outerjoin(UserRow, UserRow.id == ShareRow.user_id)
        .where(ShareRow.team_id == workspace.team_id)
        .order_by(ShareRow.created_at.desc())
    )
    with workspace.reading() as session:
        return [
            Share(
                row.id,
                row.title,
                "Several athletes" if row.title == _STUDY else athlete,
                recording,
                user,
                row.with_name,
                row.with_files,
                row.created_at,
                row.expires_at,
                _state(session, row),
                row.views,
                row.viewed_at,
            )
            for row, athlete, recording, user in session.execute(query).all()
        ]


def revoke(workspace: Workspace, share_id: str) -> None:
    with workspace.writing() as session:
        row = _own(workspace, session, share_id)
        if row.revoked_at is None:
            row.revoked_at, row.page = now(), ""
            audit.record(workspace, f"Revoked {_described(row)}", _subject(row), session=session)


def preview(workspace: Workspace, share_id: str) -> Snapshot:
    """Exactly what the recipient gets, without counting as a view."""
    workspace.require(Role.COACH)
    with workspace.reading() as session:
        return _snapshot(session, _own(workspace, session, share_id))


def view(store: Store, secret: str, address: str, counts: bool = True) -> Snapshot:
    """What a link shows. One that never was and one that has ended are not told apart."""
    with store.session() as session:
        row = session.scalar(select(ShareRow).where(ShareRow.secret_hash == digest(secret)))
        snapshot = _snapshot(session, row)
    if counts and row is not None:
        with store.session(writing=True) as session:
            session.execute(
                update(ShareRow).where(ShareRow.id == row.id).values(views=ShareRow.views + 1, viewed_at=now())
            )
            audit.note(session, row.team_id, "A recipient", f"Viewed {_described(row)} from {address}", _subject(row))
    return snapshot


def _snapshot(session: Session, row: ShareRow | None) -> Snapshot:
    # Read by a query of its own, which finds nothing if the link was erased a moment ago.
    if row is not None and _state(session, row) == "open":
        page = session.scalar(select(ShareRow.page).where(ShareRow.id == row.id))
        if page:
            return Snapshot(page, row.script_hash)
    raise NotFoundError("It has expired, was revoked or is mistyped. Ask whoever sent it for a new one.")


def _state(session: Session, row: ShareRow) -> State:
    if row.revoked_at is not None:
        return "revoked"
    if row.expires_at <= now():
        return "expired"
    if session.get(SuspensionRow, row.id):
        return "stopped"
    athlete = select(AthleteRow.id).where(AthleteRow.id == row.athlete_id, AthleteRow.deleted_at.is_(None))
    whose = RecordingRow.team_id == row.team_id if row.title == _STUDY else RecordingRow.athlete_id == row.athlete_id
    kept = select(RecordingRow.id).where(whose, RecordingRow.deleted_at.is_(None))
    return "open" if session.scalar(athlete) and set(row.recording_ids) <= set(session.scalars(kept)) else "stopped"


def _own(workspace: Workspace, session: Session, share_id: str) -> ShareRow:
    query = select(ShareRow).where(ShareRow.team_id == workspace.team_id, ShareRow.id == safe_id(share_id))
    return found(session, query, "That link is not this team's, or its athlete was erased.")


def _empty_expired_pages(workspace: Workspace) -> None:
    expired = ShareRow.team_id == workspace.team_id, ShareRow.expires_at <= now(), ShareRow.page != ""
    with workspace.reading() as session:
        if session.scalar(select(ShareRow.id).where(*expired).limit(1)) is None:
            return
    with workspace.writing() as session:
        session.execute(update(ShareRow).where(*expired).values(page=""))


def _described(row: ShareRow) -> str:
    return f"link {row.id[:6]} ({row.title})"


def _subject(row: ShareRow) -> str | None:
    return None if row.title == _STUDY else row.recording_id or row.athlete_id
