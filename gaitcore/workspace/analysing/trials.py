"""A team's overground trials: their sessions, and the edits of their contacts."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from gaitcore.analyses import overground
from gaitcore.analyses.symmetry import CONTACT_EDITS, STEP_EDITS
from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.overground import ContactEdits
from gaitcore.overground.analysis import MOST_RECORDINGS
from gaitcore.symmetry import StepEdits
from gaitcore.workspace import edits, recordings
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace

_KINDS = (STEP_EDITS, CONTACT_EDITS)


def sessions(workspace: Workspace, athlete_id: str | None = None) -> list[list[StoredRecording]]:
    """Each athlete's trials of one day, in the order of recording. The latest session comes first."""
    found: dict[tuple[str, date], list[StoredRecording]] = defaultdict(list)
    for stored in recordings.listing(workspace, athlete_id):
        if stored.is_trial and stored.athlete:
            found[stored.athlete.id, stored.start.date()].append(stored)
    return [sorted(own, key=_order) for own in found.values()]


def session_of(workspace: Workspace, stored: StoredRecording) -> list[StoredRecording]:
    own = sessions(workspace, stored.athlete.id) if stored.athlete else []
    return next((session for session in own if stored.id in (each.id for each in session)), [stored])


def _order(stored: StoredRecording) -> tuple[object, ...]:
    """With one date for all, "Trial 2" still comes before "Trial 10"."""
    return stored.start, len(stored.name), stored.name


def chosen(workspace: Workspace, recording_ids: Sequence[str]) -> list[StoredRecording]:
    if not recording_ids:
        raise InvalidValueError("There is no overground trial to pool: choose some first.")
    if len(recording_ids) > MOST_RECORDINGS:
        raise LimitError(f"There are {len(recording_ids)} recordings, and {MOST_RECORDINGS} is the most to pool.")
    listed = sorted(
        (recordings.get(workspace, each) for each in set(recording_ids)), key=lambda each: (_order(each), each.id)
    )
    if len({stored.athlete and stored.athlete.id for stored in listed}) > 1:
        raise InvalidValueError("These trials are of more than one athlete. Pool one athlete's at a time.")
    return listed


def contact_edits(workspace: Workspace, recording_id: str) -> ContactEdits:
    return overground.contact_edits(edits.applying_to(workspace, _KINDS, recording_id=recording_id))


def edit(workspace: Workspace, recording_id: str, alter: Callable[[ContactEdits], ContactEdits | None]) -> None:
    """Sides and corrections are kept with the recording's steps, so that every page shows the same ones."""
    earlier = edits.applying_to(workspace, [CONTACT_EDITS], recording_id=recording_id)

    def sides(old: Any) -> StepEdits | None:
        said = alter(overground.contact_edits(earlier | {STEP_EDITS: old})) or ContactEdits()
        changed = replace(StepEdits.parse(old), sides=said.sides, swapped=said.swapped, events=said.events)
        return None if changed == StepEdits() else changed

    def contacts(old: Any) -> ContactEdits | None:
        said = alter(ContactEdits.parse(old))
        return ContactEdits(counted=said.counted) if said and said.counted else None

    edits.change(workspace, STEP_EDITS, sides, recording_id=recording_id)
    edits.change(workspace, CONTACT_EDITS, contacts, recording_id=recording_id)
