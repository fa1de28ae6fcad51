"""Live streams. All that is known of one is in the database, so any worker can take its next block."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

import numpy as np
from sqlalchemy import Select, delete, or_, select
from sqlalchemy.orm import Session

from gaitcore.analyses.symmetry import ANALYSIS, STEP_EDITS, step_edits
from gaitcore.errors import InvalidValueError, LimitError, NotFoundError, UnsuitableRecordingError
from gaitcore.live.posting import LONGEST_BLOCK_S
from gaitcore.live.tracking import HOP_S, WINDOW_S, RecentSteps, StreamLayout, as_rows, updates
from gaitcore.recording import Conditions, Floats, Recording
from gaitcore.results import plain
from gaitcore.steps.gait import Gait
from gaitcore.symmetry.labels import step_at
from gaitcore.workspace import athletes, edits, recordings
from gaitcore.workspace.access import Access, Role
from gaitcore.workspace.analysing import results
from gaitcore.workspace.names import tidy
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace, found, safe_id
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.core import AthleteRow
from gaitcore.workspace.tables.live import BlockRow, StreamRow

SILENT_S = 1.5
FORGOTTEN = timedelta(minutes=10)
LONGEST = timedelta(hours=3)
MOST_OPEN = 20
_LARGEST = 1e6
_TYPE = "<f4"


@dataclass(frozen=True)
class Stream:
    id: str
    athlete_id: str | None
    is_replay: bool
    state: str
    layout: StreamLayout
    recent: RecentSteps
    samples: int
    quiet_s: float
    conditions: Conditions

    @property
    def is_open(self) -> bool:
        return self.state == "open"

    @property
    def has_ended(self) -> bool:
        """Between open and this, it is being saved."""
        return self.state == "ended"

    @property
    def is_silent(self) -> bool:
        return self.is_open and not self.is_replay and self.quiet_s > SILENT_S

    @property
    def recording_id(self) -> str | None:
        """What it was saved as."""
        return self.id if self.samples > 1 and not self.is_open and not self.is_replay else None


def _as_stream(row: StreamRow) -> Stream:
    layout = StreamLayout(row.layout["rate_hz"], tuple(row.layout["columns"]))
    quiet_s = (now() - row.heard_at).total_seconds()
    return Stream(
        row.id,
        row.athlete_id,
        bool(row.replay_id),
        row.state,
        layout,
        RecentSteps.parse(row.tally),
        row.samples,
        quiet_s,
        Conditions.parse(row.conditions or {}),
    )


def _visible(workspace: Workspace) -> Select[StreamRow]:
    """One with no athlete is, like a draft, for those who can file it."""
    own = StreamRow.athlete_id.in_(workspace.athletes().with_only_columns(AthleteRow.id))
    files = workspace.allows(Role.COACH) and workspace.access.athlete_ids is None
    return select(StreamRow).where(
        StreamRow.team_id == workspace.team_id, or_(own, StreamRow.athlete_id.is_(None)) if files else own
    )


def _row(workspace: Workspace, session: Session, stream_id: str, lock: bool = False) -> StreamRow:
    query = _visible(workspace).where(StreamRow.id == safe_id(stream_id))
    return found(session, query, "That stream is not in this workspace. It may have ended long ago.", lock)


def get(workspace: Workspace, stream_id: str) -> Stream:
    with workspace.reading() as session:
        return _as_stream(_row(workspace, session, stream_id))


def open_streams(workspace: Workspace) -> list[Stream]:
    """The newest first."""
    query = _visible(workspace).where(StreamRow.state == "open").order_by(StreamRow.created_at.desc())
    with workspace.reading() as session:
        return [_as_stream(row) for row in session.scalars(query)]


def begin(
    workspace: Workspace,
    layout: StreamLayout,
    athlete: str | None = None,
    replaying: StoredRecording | None = None,
    conditions: Conditions = Conditions(),
) -> Stream:
    """`athlete` is a name, which may be a new one."""
    if sum(each.is_replay == bool(replaying) for each in open_streams(workspace)) >= MOST_OPEN:
        raise LimitError(f"The team has {MOST_OPEN} open streams, which is the most. Stop one first.")
    with workspace.writing() as session:
        row = StreamRow(
            team_id=workspace.team_id, state="open", layout=plain(layout), tally={}, samples=0, heard_at=now(), named=[]
        )
        row.conditions = _stored(conditions)
        if replaying and replaying.athlete:
            row.athlete_id, row.replay_id = replaying.athlete.id, replaying.id
        elif athlete:
            row.athlete_id = athletes.named(workspace, session, athlete).id
        session.add(row)
        session.flush()
        return _as_stream(_row(workspace, session, row.id))


def _stored(conditions: Conditions) -> dict[str, Any]:
    return {name: tidy(x) if isinstance(x, str) else x for name, x in conditions.to_dict().items()}


def describe(workspace: Workspace, stream_id: str, **given: Any) -> None:
    """Change the conditions that are given, before or after it is saved. A blank removes one."""
    with workspace.transaction(), workspace.writing() as session:
        row = _row(workspace, session, stream_id, lock=True)
        row.conditions = _stored(Conditions.parse((row.conditions or {}) | given))
        if (stream := _as_stream(row)).has_ended and stream.recording_id:
            saved = recordings.get(workspace, stream.id).conditions
            recordings.update(workspace, stream.id, conditions=Conditions.parse(saved.to_dict() | given))


def usual_speed_m_s(workspace: Workspace, stream: Stream) -> float | None:
    """That of the athlete's latest visit that has one. A run with no speed is not compared with those."""
    visits = recordings.listing(workspace, stream.athlete_id) if stream.athlete_id else []
    return next((each.conditions.speed_m_s for each in visits if each.conditions.speed_m_s), None)


def can_replay(stored: StoredRecording) -> bool:
    profile = stored.profile
    has_steps = profile.gait == Gait.RUNNING or (profile.gait == Gait.WALKING and len(profile.sides) == 2)
    return has_steps and stored.athlete is not None and not stored.is_trial


def replay(workspace: Workspace, recording_id: str) -> Stream:
    if not can_replay(stored := recordings.get(workspace, recording_id)):
        raise UnsuitableRecordingError(
            "Live takes running on one plate, or running or walking with a signal for each foot."
        )
    return begin(workspace, as_rows(_part(workspace, stored.id, 0, 1))[0], replaying=stored)


def _part(workspace: Workspace, recording_id: str, start_s: float, end_s: float) -> Recording:
    whole = recordings.load(workspace, recording_id)
    return replace(whole, channels=tuple(each.between(start_s, end_s) for each in whole.channels))


def append(workspace: Workspace, stream_id: str, position: int, rows: Floats) -> Stream:
    """`position` counts the rows before these. Rows that the stream has already are passed over."""
    with workspace.writing() as session:
        stream = _as_stream(row := _row(workspace, session, stream_id, lock=True))
        layout = stream.layout
        if rows.ndim != 2 or rows.shape[1] != len(layout.columns) or (np.abs(rows) > _LARGEST).any():
            raise InvalidValueError(f"Each row must have a number or null for each of: {', '.join(layout.columns)}.")
        if len(rows) > layout.samples(LONGEST_BLOCK_S):
            raise LimitError(
                f"A block can hold {LONGEST_BLOCK_S:g} s at most, which is {layout.samples(LONGEST_BLOCK_S)} rows."
            )
        if position > row.samples:
            raise InvalidValueError(
                f"This block starts at row {position}, but the stream has {row.samples}. Send those between first."
            )
        if not len(fresh := rows[row.samples - position :].astype(_TYPE)):
            return stream
        if not stream.is_open or stream.is_replay:
            raise InvalidValueError("The stream has been stopped, and takes no more samples.")
        if row.samples + len(fresh) > layout.samples(LONGEST.total_seconds()):
            raise LimitError(f"A stream can last {LONGEST.seconds // 3600} hours at most. Stop it, and start another.")
        before = _rows(session, stream, stream.samples - layout.samples(WINDOW_S))
        *_, (recent, _) = updates(layout, stream.recent, before, fresh, row.samples)
        row.samples, row.tally, row.heard_at = row.samples + len(fresh), plain(recent), now()
        session.add(BlockRow(stream_id=row.id, stop=row.samples, data=fresh.tobytes()))
        return _as_stream(row)


def _rows(session: Session, stream: Stream, start: int) -> Floats:
    """From `start`, or a little before, to the last that the stream has."""
    within = BlockRow.stream_id == stream.id, BlockRow.stop > start, BlockRow.stop <= stream.samples
    data = b"".join(session.scalars(select(BlockRow.data).where(*within).order_by(BlockRow.stop)))
    return np.frombuffer(data, _TYPE).reshape(-1, len(stream.layout.columns))


def watch(workspace: Workspace, stream_id: str) -> tuple[Stream, Recording | None]:
    """The stream now, and its last seconds. A replay moves on as a coach watches it."""
    with workspace.reading() as session:
        stream = _as_stream(row := _row(workspace, session, stream_id))
        if not stream.is_open:
            return stream, None
        if row.replay_id is None:
            rows = _rows(session, stream, stream.samples - stream.layout.samples(WINDOW_S))
            return stream, stream.layout.recording(rows, stream.samples - len(rows)) if len(rows) else None
        replay_id, layout, is_swapped = row.replay_id, stream.layout, bool(row.named)
    moves = workspace.allows(Role.COACH)
    end_s = stream.samples / layout.rate_hz + min(stream.quiet_s, HOP_S) * moves
    part = _part(workspace, replay_id, end_s - WINDOW_S, end_s)
    window = layout.recording(as_rows(part)[1], layout.samples(part.main_channel.start_s))
    if moves:
        recent = stream.recent.advanced(window)[0]
        recent = recent if is_swapped else _with_stored_sides(workspace, replay_id, recent)
        with workspace.writing() as session:
            row = _row(workspace, session, stream_id, lock=True)
            if row.samples == stream.samples and row.state == "open" and RecentSteps.parse(row.tally) == stream.recent:
                row.tally, row.heard_at = plain(recent), now()
                row.samples, row.state = layout.samples(end_s), "open" if part.duration_s > end_s - 0.1 else "ended"
            stream = _as_stream(row)
    return stream, window


def _with_stored_sides(workspace: Workspace, recording_id: str, recent: RecentSteps) -> RecentSteps:
    """Where someone has set a recording's sides, its replay names the legs as its analysis does."""
    stored = step_edits(edits.applying_to(workspace, ANALYSIS.edits, recording_id=recording_id))
    if not recent.steps or not (stored.sides or stored.swapped or stored.inferred):
        return recent
    with suppress(UnsuitableRecordingError):
        steps = results.result(workspace, ANALYSIS, recording_id, ANALYSIS.settings(), keep=True).steps
        (row,) = step_at(steps, [(recent.steps[-1].contact_s + recent.steps[-1].toe_off_s) / 2])
        if row >= 0 and (side := steps["side"].iloc[row]) in ("left", "right"):
            return recent.naming_last(side)
    return recent


def swap(workspace: Workspace, stream_id: str) -> None:
    with workspace.writing() as session:
        row = _row(workspace, session, stream_id, lock=True)
        recent = RecentSteps.parse(row.tally).swapped()
        if recent.steps:
            last = recent.steps[-1]
            row.tally = plain(recent)
            row.named = [*row.named[-50:], [(last.contact_s + last.toe_off_s) / 2, recent.side(last)]]


def assign(workspace: Workspace, stream_id: str, athlete_id: str) -> None:
    with workspace.writing() as session:
        row = _row(workspace, session, stream_id, lock=True)
        if row.state == "open" and row.replay_id is None:
            row.athlete_id = workspace.athlete_row(session, athlete_id).id
        elif row.athlete_id != athlete_id:
            raise InvalidValueError("A replay or a saved run keeps its athlete. Move the recording from their page.")


def stop(workspace: Workspace, stream_id: str) -> Stream:
    """Save it as a recording with the stream's id; with no athlete, as a draft. Doing it twice saves one."""
    with workspace.writing() as session:
        row = _row(workspace, session, stream_id, lock=True)
        if row.state == "ended":
            return _as_stream(row)
        row.state, row.heard_at = "ending", now()
        stream, start, named = _as_stream(row), row.created_at.astimezone(), row.named
        rows = _rows(session, stream, 0)
    if stream.recording_id:
        recording = replace(
            stream.layout.recording(rows), name=f"Live {start:%H:%M}", start=start, conditions=stream.conditions
        )
        recordings.add(workspace, recording, stream.athlete_id, recording_id=stream.id)
        if named:
            edits.change(workspace, STEP_EDITS, lambda old: old or {"sides": named}, recording_id=stream.id)
    with workspace.transaction(), workspace.writing() as session:
        session.execute(delete(BlockRow).where(BlockRow.stream_id == stream.id))
        row = _row(workspace, session, stream_id, lock=True)
        row.state = "ended"
        # A speed that is typed just before Stop is pressed may arrive while the samples are saved.
        if (ended := _as_stream(row)).recording_id and ended.conditions != stream.conditions:
            recordings.update(workspace, stream.id, conditions=ended.conditions)
    return ended


def end_forgotten(store: Store) -> None:
    """Save each stream that has long been silent, or whose saving a crash cut short, and drop old rows."""
    with store.session() as session:
        overdue = select(StreamRow.id, StreamRow.team_id, StreamRow.state).where(StreamRow.heard_at < now() - FORGOTTEN)
        streams = session.execute(overdue).all()
    for stream_id, team_id, state in streams:
        if state == "ended":
            with store.session(writing=True) as session:
                session.execute(delete(StreamRow).where(StreamRow.id == stream_id))
            continue
        # One whose athlete is deleted waits, to come back or be erased with them.
        with suppress(NotFoundError):
            stop(Workspace(store, Access(team_id)), stream_id)
