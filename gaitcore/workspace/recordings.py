"""A team's recordings."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, timezone
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.exc import IntegrityError

from gaitcore.analyses import Profile
from gaitcore.errors import InvalidValueError
from gaitcore.notices import notice
from gaitcore.progress import Progress, no_progress
from gaitcore.recording import Conditions, Recording
from gaitcore.results import plain
from gaitcore.words import moment_text
from gaitcore.workspace import athletes, audit
from gaitcore.workspace.access import Role
from gaitcore.workspace.athletes import Athlete, as_athlete
from gaitcore.workspace.names import LONGEST_NAME, checked_name, tidy
from gaitcore.workspace.scope import WITH_ATHLETE, Workspace
from gaitcore.workspace.storage import erasing
from gaitcore.workspace.storage.readings import open_reading, save_reading
from gaitcore.workspace.store import UnknownCommitError
from gaitcore.workspace.tables.base import new_id, now
from gaitcore.workspace.tables.core import RecordingRow
from gaitcore.zones import with_zone, zone_name, zone_named


@dataclass(frozen=True)
class StoredRecording:
    """What is known of a recording without opening its samples. A draft has no athlete.

    Each of `files` has `sha256`, `name` and `size`, with the `layout` and the `options` that it was read by, and
    the edition of the `reader`. The first may say how today's reading `differs`.
    """

    id: str
    name: str
    athlete: Athlete | None
    start: datetime
    conditions: Conditions
    profile: Profile
    files: tuple[Mapping[str, Any], ...]
    corrections: Mapping[str, Any]
    reading: str

    @property
    def is_trial(self) -> bool:
        return self.profile.trial

    @property
    def differs(self) -> str:
        return str(self.files[0].get("differs", "")) if self.files else ""

    @property
    def order(self) -> tuple[datetime, str, str]:
        """As `Session.order`, so that every page agrees on which is the latest."""
        return self.start, self.name, self.id

    @property
    def label(self) -> str:
        return f"{self.name} · {moment_text(self.start)}"


def as_stored(row: RecordingRow) -> StoredRecording:
    athlete = as_athlete(row.athlete) if row.athlete else None
    conditions = Conditions.parse(row.conditions)
    if athlete and conditions.height_m is None:
        conditions = replace(conditions, height_m=athlete.height_m)
    start = row.started_at.astimezone(zone_named(row.time_zone) or timezone(timedelta(minutes=row.utc_offset_min)))
    profile = Profile.parse(row.profile)
    source = tuple(row.files), row.corrections, row.reading
    return StoredRecording(row.id, row.name, athlete, start, conditions, profile, *source)


def listing(workspace: Workspace, athlete_id: str | None = None, limit: int | None = None) -> list[StoredRecording]:
    """Filed recordings, the latest first."""
    whose = RecordingRow.athlete_id == athlete_id if athlete_id else RecordingRow.athlete_id.is_not(None)
    latest_first = RecordingRow.started_at.desc(), RecordingRow.name.desc(), RecordingRow.id.desc()
    query = workspace.recordings().where(whose).options(WITH_ATHLETE).order_by(*latest_first).limit(limit)
    with workspace.reading() as session:
        # Sorted again, since a database may order names by its locale.
        return sorted(map(as_stored, session.scalars(query)), key=lambda each: each.order, reverse=True)


def drafts(workspace: Workspace) -> list[StoredRecording]:
    query = workspace.recordings().where(RecordingRow.athlete_id.is_(None)).order_by(RecordingRow.created_at)
    with workspace.reading() as session:
        return [as_stored(row) for row in session.scalars(query)]


def get(workspace: Workspace, recording_id: str) -> StoredRecording:
    with workspace.reading() as session:
        return as_stored(workspace.recording_row(session, recording_id))


def load(workspace: Workspace, recording_id: str) -> Recording:
    """The recording with its samples, which are mapped from disk and not read."""
    return opened(workspace, get(workspace, recording_id))


def opened(workspace: Workspace, stored: StoredRecording) -> Recording:
    """As `load`, for a recording that this user has just been given."""
    reading = open_reading(workspace.folder / "readings" / stored.reading)
    if stored.differs:
        offer = notice(
            "reading.outdated",
            "This file would be read differently today. {difference}",
            difference=stored.differs,
            advice="The Upload page offers to read it again.",
        )
        reading = replace(reading, notices=(offer, *reading.notices))
    return replace(reading, name=stored.name, start=stored.start, conditions=stored.conditions)


def add(
    workspace: Workspace,
    recording: Recording,
    athlete_id: str | None = None,
    *,
    files: Sequence[Mapping[str, Any]] = (),
    corrections: Mapping[str, Any] | None = None,
    recording_id: str | None = None,
    progress: Progress = no_progress,
) -> StoredRecording:
    """Store the samples, and then the row that points to them. With a `recording_id`, doing it twice stores one."""
    workspace.require(Role.COACH)
    row = RecordingRow(
        id=recording_id or new_id(),
        team_id=workspace.team_id,
        name=tidy(recording.name)[:LONGEST_NAME] or "recording",
        conditions=recording.conditions.to_dict(),
        files=[dict(file) for file in files],
        corrections=dict(corrections or {}),
        reading=recording_id or new_id(),
        profile=plain(Profile.of(recording)),
    )
    _set_start(row, recording.start or now())
    folder = workspace.folder / "readings" / row.reading
    save_reading(folder, recording, progress)
    try:
        with workspace.writing() as session:
            row.athlete = workspace.athlete_row(session, athlete_id) if athlete_id else None
            session.add(row)
            if files:
                audit.record(workspace, "Uploaded", row.id, session=session)
    except UnknownCommitError:
        raise
    except BaseException as error:
        if recording_id and isinstance(error, IntegrityError):
            return get(workspace, recording_id)
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return as_stored(row)


def replace_samples(
    workspace: Workspace,
    recording_id: str,
    recording: Recording,
    files: Sequence[Mapping[str, Any]],
    progress: Progress = no_progress,
) -> StoredRecording:
    """Give a recording a new reading. Its name, date, conditions and edits stay, and so does all else on failure."""
    workspace.require(Role.COACH)
    profile, readings, fresh = plain(Profile.of(recording)), workspace.folder / "readings", new_id()
    save_reading(readings / fresh, recording, progress)
    try:
        with workspace.writing() as session:
            row = workspace.recording_row(session, recording_id, lock=True)
            before, row.reading, row.profile = row.reading, fresh, profile
            row.files, row.corrections = [dict(file) for file in files], files[0].get("options", {})
            audit.record(workspace, "Read again", row.id, session=session)
    except UnknownCommitError:
        raise
    except BaseException:
        shutil.rmtree(readings / fresh, ignore_errors=True)
        raise
    erasing.remove(workspace, "readings", before)
    return as_stored(row)


def update(
    workspace: Workspace,
    recording_id: str,
    *,
    name: str | None = None,
    athlete_name: str | None = None,
    start: datetime | None = None,
    conditions: Conditions | None = None,
) -> StoredRecording:
    """Change what is given. An athlete's name files a draft or moves a recording, and may be a new one."""
    with workspace.writing() as session:
        row = workspace.recording_row(session, recording_id, lock=True)
        if name is not None:
            row.name = checked_name(name, "recording")
        if athlete_name is not None:
            row.athlete = athletes.named(workspace, session, athlete_name)
        if start is not None:
            _set_start(row, start)
        if conditions is not None:
            row.conditions = {key: tidy(x) if isinstance(x, str) else x for key, x in conditions.to_dict().items()}
            if row.athlete and row.athlete.height_m is None:
                row.athlete.height_m = conditions.height_m
        return as_stored(row)


def _set_start(row: RecordingRow, start: datetime) -> None:
    offset = start.utcoffset()
    if offset is None or not 1900 <= start.year <= 2200:
        raise InvalidValueError(f"The date is {start:%Y-%m-%d}; it needs a time zone, and a year from 1900 to 2200.")
    row.started_at, row.utc_offset_min = start, round(offset.total_seconds() / 60)
    row.time_zone = zone_name(with_zone(start, zone_named(row.time_zone)))


def page(workspace: Workspace, number: int, size: int, athlete_id: str | None) -> tuple[list[StoredRecording], int]:
    """Filed recordings, and their total. In the order of their upload, so that a new one shifts no earlier page."""
    query = workspace.recordings().where(RecordingRow.athlete_id.is_not(None))
    with workspace.reading() as session:
        if athlete_id is not None:
            query = query.where(RecordingRow.athlete_id == workspace.athlete_row(session, athlete_id).id)
        total = session.scalar(select(func.count()).select_from(query.subquery())) or 0
        wanted = query.order_by(RecordingRow.created_at, RecordingRow.id).offset((number - 1) * size).limit(size)
        return [as_stored(row) for row in session.scalars(wanted)], total
