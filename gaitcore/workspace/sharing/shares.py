"""Share links: a report for someone with no account, as it was on one date or following new visits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, Literal

from sqlalchemy import ColumnElement, func, select, update
from sqlalchemy.orm import Session

from gaitcore.errors import GaitcoreError, InvalidValueError, LimitError, NotFoundError
from gaitcore.report import Report, ReportOptions
from gaitcore.results import plain
from gaitcore.settings import setting
from gaitcore.speeds import speeds_in
from gaitcore.version import __version__
from gaitcore.words import day_text
from gaitcore.workspace import audit
from gaitcore.workspace.access import Role
from gaitcore.workspace.accounts.keys import digest, new_secret
from gaitcore.workspace.names import tidy
from gaitcore.workspace.scope import Workspace, found, safe_id
from gaitcore.workspace.sharing.subjects import Subject
from gaitcore.workspace.storage.files import key_of
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import ShareRow, UserRow
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.core import AthleteRow, RecordingRow
from gaitcore.workspace.tables.restoring import SuspensionRow
from gaitcore.workspace.team import preset

LONGEST_DAYS = 365
LARGEST_PAGE_BYTES = 30 << 20
PLOTLY_URL = "/share/plotly.js"
_STUDY, _SQUAD = "Study", "Squad"
"""The titles of links that draw on several athletes. A study's row is filed under any one, and a squad's under none."""
_ENDED = "It has expired, was revoked or is mistyped. Ask whoever sent it for a new one."
State = Literal["open", "expired", "revoked", "stopped"]


class UpdatingError(GaitcoreError):
    """A link that follows new visits waits for them to be analysed."""


@dataclass(frozen=True)
class ShareOptions(ReportOptions):
    label: str | None = setting(None, "Label", "To tell your links apart. The reader does not see it.", high=80)
    with_data: bool = setting(False, "Allow CSV downloads", "The numbers behind the page, as tables.")
    follows: bool = setting(False, "Follows new visits", "For an athlete or a squad.")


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
    label: str
    with_data: bool
    follows: bool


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
    recording_ids: Sequence[str],
    several_athletes: bool = False,
) -> NewShare:
    """Share the report of some recordings, made with `options`, as it is now."""
    asked = _checked(workspace, options, days)
    if asked.follows:
        raise InvalidValueError("Only the link of an athlete or a squad can follow new visits.")
    with workspace.reading() as session:
        owners = {workspace.recording_row(session, each).athlete_id for each in recording_ids}
    if not owners or None in owners or (len(owners) > 1 and not several_athletes):
        raise InvalidValueError("File what you share under one athlete first.")
    row = ShareRow(
        title=_STUDY if several_athletes else report.title,
        athlete_id=owners.pop(),
        recording_id=recording_ids[0] if len(recording_ids) == 1 else None,
        **_drawn(report, recording_ids, asked),
    )
    return _add(workspace, row, asked, days)


def create_of(workspace: Workspace, subject: Subject, options: ReportOptions, days: int) -> NewShare:
    """Share an athlete or a squad."""
    asked = _checked(workspace, options, days)
    if not subject.athlete_ids:
        raise InvalidValueError("No athlete is listed, so there is nothing to share.")
    with workspace.reading() as session:
        for each in subject.athlete_ids:
            workspace.athlete_row(session, each)
    is_squad, reader = subject.layout == "squad", subject.workspace(workspace.store, workspace.team_id)
    revision = _revision(subject, reader)
    row = ShareRow(
        # An athlete's report may have their name for a title, which the log must not keep.
        title=_SQUAD if is_squad else f"Athlete {subject.layout}",
        athlete_id=None if is_squad else subject.athlete_ids[0],
        athlete_ids=list(subject.athlete_ids) if is_squad else None,
        following=plain({"subject": subject, "options": asked.to_dict()}) if asked.follows else None,
        revision=revision,
        **_drawn(*subject.report(reader, asked, asked.follows), asked),
    )
    return _add(workspace, row, asked, days)


def _checked(workspace: Workspace, options: ReportOptions, days: int) -> ShareOptions:
    workspace.require(Role.COACH)
    if not 1 <= days <= LONGEST_DAYS:
        raise InvalidValueError(f"A link lasts 1 to {LONGEST_DAYS} days, not {days}.")
    # PostgreSQL takes no NUL in text.
    return ShareOptions.parse(options.to_dict() | {"comment": (options.comment or "").replace("\0", "")})


def _drawn(report: Report, recording_ids: Sequence[str], options: ShareOptions) -> dict[str, Any]:
    """The columns that hold a page."""
    from gaitcore.report import web

    moment = now()
    dated = "Follows new visits. Last brought up to date on" if options.follows else "A snapshot, made on"
    report = replace(report, offers_data=options.with_data)
    page = web.render(report, PLOTLY_URL, f"{dated} {day_text(moment)} at {moment:%H:%M}\u00a0UTC.")
    if len(page) > LARGEST_PAGE_BYTES:
        raise LimitError(f"The page would take {len(page) >> 20} MB, and {LARGEST_PAGE_BYTES >> 20} MB is the most.")
    return {
        "page": page.decode().replace("\0", ""),
        "script_hash": web.SCRIPT_HASH,
        "recording_ids": list(recording_ids),
    }


def _add(workspace: Workspace, row: ShareRow, options: ShareOptions, days: int) -> NewShare:
    secret = new_secret()
    row.team_id, row.user_id, row.label = workspace.team_id, workspace.access.user_id, tidy(options.label or "")
    row.with_name, row.with_files, row.with_data = not options.hide_name, options.shows_files, options.with_data
    row.secret_hash, row.expires_at = digest(secret), now() + timedelta(days=days)
    with workspace.writing() as session:
        if not _is_whole(session, row):
            raise NotFoundError("An athlete or a recording in it was deleted a moment ago, so no link was made.")
        session.add(row)
        session.flush()
        audit.record(workspace, f"Shared {_described(row)} for {days} d", _subject(row), session=session)
    _empty_ended(workspace)
    return NewShare(row.id, secret, row.expires_at)


def listing(workspace: Workspace) -> list[Share]:
    """The team's links, the latest first."""
    workspace.require(Role.COACH)
    _empty_ended(workspace)
    query = (
        select(ShareRow, AthleteRow.name, RecordingRow.name, UserRow.name)
        .outerjoin(AthleteRow, AthleteRow.id == ShareRow.athlete_id)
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
                "Several athletes" if row.title in (_STUDY, _SQUAD) else athlete,
                recording,
                user,
                row.with_name,
                row.with_files,
                row.created_at,
                row.expires_at,
                _state(session, row),
                row.views,
                row.viewed_at,
                row.label,
                row.with_data,
                row.following is not None,
            )
            for row, athlete, recording, user in session.execute(query).all()
        ]


def revoke(workspace: Workspace, share_id: str) -> None:
    with workspace.writing() as session:
        row = _own(workspace, session, share_id)
        if row.revoked_at is None:
            row.revoked_at, row.page, row.following = now(), "", None
            audit.record(workspace, f"Revoked {_described(row)}", _subject(row), session=session)


def relabel(workspace: Workspace, share_id: str, label: str | None) -> None:
    with workspace.writing() as session:
        _own(workspace, session, share_id).label = tidy(ShareOptions(label=label).label or "")


def stopped_without(workspace: Workspace, *, recording_id: str | None = None, athlete_id: str | None = None) -> int:
    """How many working links would stop if this recording or athlete were deleted. Those that follow go on."""
    workspace.require(Role.COACH)
    with workspace.reading() as session:
        theirs = workspace.recordings().with_only_columns(RecordingRow.id).where(RecordingRow.athlete_id == athlete_id)
        going = set(session.scalars(theirs)) if athlete_id else {recording_id}

        def stops(row: ShareRow) -> bool:
            athletes = set(row.athlete_ids or [row.athlete_id])
            return (
                athletes == {athlete_id}
                if row.following
                else athlete_id in athletes or bool(going & {*row.recording_ids})
            )

        rows = session.scalars(select(ShareRow).where(ShareRow.team_id == workspace.team_id)).all()
        return sum(stops(row) and _state(session, row) == "open" for row in rows)


def preview(workspace: Workspace, share_id: str) -> Snapshot:
    """Exactly what the recipient gets, without counting as a view."""
    workspace.require(Role.COACH)
    with workspace.reading() as session:
        row = _own(workspace, session, share_id)
    return _shown(workspace.store, ShareRow.id == row.id)[1]


def view(store: Store, secret: str, address: str, counts: bool = True) -> Snapshot:
    """What a link shows. One that never was and one that has ended are not told apart."""
    row, snapshot = _shown(store, ShareRow.secret_hash == digest(secret))
    if counts:
        with store.session(writing=True) as session:
            session.execute(
                update(ShareRow).where(ShareRow.id == row.id).values(views=ShareRow.views + 1, viewed_at=now())
            )
            audit.note(session, row.team_id, "A recipient", f"Viewed {_described(row)} from {address}", _subject(row))
    return snapshot


def _shown(store: Store, which: ColumnElement[bool]) -> tuple[ShareRow, Snapshot]:
    with store.session() as session:
        row = session.scalar(select(ShareRow).where(which))
        if row is None or _state(session, row) != "open":
            raise NotFoundError(_ENDED)
    if row.following:
        _bring_up_to_date(store, row, row.following)
    # Read by a query of its own, which finds nothing if the link was revoked or erased a moment ago.
    with store.session() as session:
        kept = session.execute(select(ShareRow.page, ShareRow.script_hash).where(which, ShareRow.page != "")).first()
    if kept is None:
        raise NotFoundError(_ENDED)
    return row, Snapshot(*kept)


def _bring_up_to_date(store: Store, row: ShareRow, following: Mapping[str, Any]) -> None:
    """An older page is never shown instead, since it may hold what has since been deleted or made private."""
    subject, options = Subject(**following["subject"]), ShareOptions.parse(following["options"])
    reader = subject.workspace(store, row.team_id)
    if row.revision == _revision(subject, reader):
        return
    # Inferring sides changes the revision, so drawing may take a second turn.
    for _ in range(2):
        revision = _revision(subject, reader)
        if not subject.is_ready(reader):
            break
        with speeds_in(preset.speed_unit(reader)):
            drawn = _drawn(*subject.report(reader, options, follows=True), options)
        with store.transaction() as session:
            working = select(ShareRow.id).where(ShareRow.id == row.id, ShareRow.revoked_at.is_(None))
            if session.scalar(working.with_for_update()) is None:
                raise NotFoundError(_ENDED)
            if revision == _revision(subject, reader):
                session.execute(update(ShareRow).where(ShareRow.id == row.id).values(revision=revision, **drawn))
                return
    raise UpdatingError("New visits are being analysed. This page will open by itself when that is done.")


def _revision(subject: Subject, reader: Workspace) -> str:
    return key_of(subject.revision(reader), __version__)


def _state(session: Session, row: ShareRow) -> State:
    if row.revoked_at is not None:
        return "revoked"
    if row.expires_at <= now():
        return "expired"
    if session.get(SuspensionRow, row.id):
        return "stopped"
    return "open" if _is_whole(session, row) else "stopped"


def _is_whole(session: Session, row: ShareRow) -> bool:
    """A snapshot needs all that it shows. A link that follows is drawn again from whoever is left."""

    def kept(table: type[AthleteRow | RecordingRow], ids: Sequence[Any], *whose: ColumnElement[bool]) -> int:
        return session.scalar(select(func.count()).where(table.id.in_(ids), table.deleted_at.is_(None), *whose)) or 0

    athletes = row.athlete_ids or [row.athlete_id]
    if row.following:
        return kept(AthleteRow, athletes) > 0
    whose = [] if row.title in (_STUDY, _SQUAD) else [RecordingRow.athlete_id == row.athlete_id]
    shown = row.recording_ids
    return kept(AthleteRow, athletes) == len(athletes) and kept(RecordingRow, shown, *whose) == len(set(shown))


def _own(workspace: Workspace, session: Session, share_id: str) -> ShareRow:
    query = select(ShareRow).where(ShareRow.team_id == workspace.team_id, ShareRow.id == safe_id(share_id))
    return found(session, query, "That link is not this team's, or its athlete was erased.")


def _empty_ended(workspace: Workspace) -> None:
    ended = (
        ShareRow.team_id == workspace.team_id,
        (ShareRow.expires_at <= now()) | ShareRow.revoked_at.is_not(None),
        (ShareRow.page != "") | ShareRow.following.is_not(None),
    )
    with workspace.reading() as session:
        if session.scalar(select(ShareRow.id).where(*ended).limit(1)) is None:
            return
    with workspace.writing() as session:
        session.execute(update(ShareRow).where(*ended).values(page="", following=None))


def _described(row: ShareRow) -> str:
    return f"link {row.id[:6]} ({row.title})"


def _subject(row: ShareRow) -> str | None:
    return None if row.title in (_STUDY, _SQUAD) else row.recording_id or row.athlete_id
