"""Make one recording of a session's left and right files."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gaitcore.errors import InvalidValueError, NotFoundError
from gaitcore.progress import Progress, no_progress
from gaitcore.quality.case import excerpt
from gaitcore.quality.missing import one_foot_walks
from gaitcore.recording import Quantity, Recording
from gaitcore.workspace import athletes, recordings
from gaitcore.workspace.intake import rereading
from gaitcore.workspace.intake.suggestions import suggest_athlete, undated, without_side
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import WITH_ATHLETE, Workspace
from gaitcore.workspace.tables.core import RecordingRow

_HALVES = (("left",), ("right",))


def path_of(file: Mapping[str, Any]) -> str:
    return f"{file.get('folder', '')}/{file['name']}".lstrip("/")


def is_one_limb(recording: Recording) -> bool:
    """Whether it holds one sensor's acceleration, or a force that rests at nought through every swing of one foot."""
    if forces := recording.select(Quantity.VERTICAL_FORCE):
        return len(forces) == 1 and bool(one_foot_walks(excerpt(forces)[0]))
    return len({(channel.source, channel.side) for channel in recording.select(Quantity.ACCELERATION)}) == 1


def partner(workspace: Workspace, stored: StoredRecording) -> list[StoredRecording]:
    """The recording and its other half, the earlier upload first. Empty unless each is the only one to fit the other.

    A draft's is among the drafts, and a filed one's among its athlete's recordings.
    """
    if not _is_half(stored):
        return []
    whose = RecordingRow.athlete_id == (stored.athlete.id if stored.athlete else None)
    query = workspace.recordings().where(whose).options(WITH_ATHLETE).order_by(RecordingRow.created_at, RecordingRow.id)
    with workspace.reading() as session:
        halves = list(filter(_is_half, map(recordings.as_stored, session.scalars(query))))
    names = [each.name for each in athletes.listing(workspace)]

    def best(own: StoredRecording) -> list[str]:
        fits = {other.id: _fit(own, other, names) for other in halves}
        return [other_id for other_id, fit in fits.items() if fit and fit == max(fits.values())]

    found = best(stored)
    both = [each for each in halves if each.id in (stored.id, *found)]
    return both if len(found) == 1 and all(best(each) == [stored.id] for each in both if each.id in found) else []


def _is_half(stored: StoredRecording) -> bool:
    """Overground trials that are named left and right are two passes, on one foot each."""
    alone = len(stored.files) == 1 and not stored.files[0].get("apart")
    return alone and stored.profile.sides in _HALVES and not stored.is_trial


def _fit(one: StoredRecording, other: StoredRecording, athlete_names: Sequence[str]) -> int:
    """How surely two halves are of one session: 3 by their names, 2 by their clocks, 1 by a manifest, or else 0."""
    files = one.files[0], other.files[0]
    if one.profile.sides == other.profile.sides or one.profile.quantities != other.profile.quantities:
        return 0
    rows = [{key: cell for key, cell in file.get("listed", {}).items() if key != "side" and cell} for file in files]
    if files[0]["sha256"] == files[1]["sha256"] or any(rows[1].get(key, cell) != cell for key, cell in rows[0].items()):
        return 0
    timed, apart_s = all(file.get("timed") for file in files), abs((one.start - other.start).total_seconds())
    durations_s = one.profile.duration_s, other.profile.duration_s
    if apart_s > min(durations_s) / 2 if timed else one.start.date() != other.start.date():
        return 0
    first, second = (without_side(path_of(file)).casefold() for file in files)
    if first == second:
        return 3
    if timed:
        whose = [suggest_athlete(path_of(file), athlete_names) for file in files]
        if undated(first) == undated(second) or (whose[0] and whose[0] == whose[1]):
            return 2
    return int("athlete" in rows[0] and rows[0] == rows[1] and min(durations_s) > 0.9 * max(durations_s))


def pair(workspace: Workspace, recording_id: str, progress: Progress = no_progress) -> StoredRecording:
    """Join a recording to its other half, if that is here. Gives the recording that holds its file now."""
    stored = recordings.get(workspace, recording_id)
    # Another worker may be joining the same two, and files that do not overlap stay apart.
    with suppress(NotFoundError, InvalidValueError):
        if both := partner(workspace, stored):
            stored = rereading.join_drafts(workspace, [each.id for each in both], progress, saved=bool(stored.athlete))
            file = stored.files[0]
            name = without_side(file["name"]) if file["name"].startswith(stored.name) else None
            stored = recordings.update(workspace, stored.id, name=name or None, start=min(each.start for each in both))
    return stored


def set_sides(workspace: Workspace, recording_id: str, sides: Sequence[str], progress: Progress = no_progress) -> None:
    """Give each file its side. With none, a pair of drafts is taken apart, and stays so."""
    stored = recordings.get(workspace, recording_id)
    options = rereading.options_of(stored)
    if sides:
        wanted = [replace(each, side=side or None) for each, side in zip(options, sides, strict=False)]
        if wanted != options:
            rereading.reread(workspace, stored.id, wanted, progress)
        return
    if stored.athlete:
        raise InvalidValueError(f"“{stored.name}” has been saved meanwhile.")
    first, *others = ({**file, "apart": True} for file in stored.files)
    for file, own in zip(others, options[1:], strict=True):
        alone = rereading.read_kept(workspace, [file], [own], progress)
        alone = replace(alone, name=rereading.name_of(file["name"], own), start=alone.start or stored.start)
        recordings.add(workspace, replace(alone, conditions=stored.conditions), files=[file], corrections=own.to_dict())
    rereading.read_into(workspace, stored.id, [first], options[:1], progress)
    recordings.update(workspace, stored.id, name=rereading.name_of(first["name"], options[0]))
