"""Recordings that an earlier reader read. Their files are compared with today's reading, and nothing is replaced."""

from contextlib import suppress

import numpy as np

from gaitcore.errors import InvalidValueError, LimitError, NotFoundError, ReadError, StorageError
from gaitcore.progress import Progress, in_turn, no_progress
from gaitcore.quality.checking import checked
from gaitcore.readers import EDITION
from gaitcore.recording import Channel, Quantity, Recording
from gaitcore.signals.arrays import sampled
from gaitcore.words import quoted
from gaitcore.workspace import recordings
from gaitcore.workspace.intake import rereading
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace


def unchecked(workspace: Workspace) -> list[StoredRecording]:
    return [each for each in recordings.listing(workspace) if each.files and each.files[0].get("reader") != EDITION]


def differing(workspace: Workspace) -> list[StoredRecording]:
    return [each for each in recordings.listing(workspace) if each.differs]


def check(workspace: Workspace, progress: Progress = no_progress) -> None:
    for stored, stage in in_turn(unchecked(workspace), progress):
        try:
            before, options = recordings.load(workspace, stored.id), rereading.options_of(stored)
            found = _difference(before, rereading.read_kept(workspace, stored.files, options, stage))
        except (ReadError, InvalidValueError, LimitError) as error:
            found = f"It would be turned down: {error}"
        except (NotFoundError, StorageError):
            found = ""
        note(workspace, stored, found)


def note(workspace: Workspace, stored: StoredRecording, differs: str = "") -> None:
    """With nothing that `differs`, the stored reading is kept and no longer questioned."""
    with suppress(NotFoundError), workspace.writing() as session:
        row = workspace.recording_row(session, stored.id, lock=True)
        if row.reading == stored.reading:
            row.files = [{**row.files[0], "reader": EDITION, "differs": differs}, *row.files[1:]]


def _difference(before: Recording, today: Recording) -> str:
    """The weightiest, in a sentence. A channel that no earlier result needed is none."""
    old, new = (
        {c.name: c for c in each.channels if c.quantity not in (Quantity.OTHER, Quantity.FREE_MOMENT)}
        for each in (checked(before), checked(today))
    )
    if (was := before.main_channel.rate_hz) != (now := today.main_channel.rate_hz) and abs(was / now - 1) > 1e-4:
        return f"The sampling rate would be {now:.6g} Hz, not {was:.6g} Hz."
    if gone := [channel for name, channel in old.items() if name not in new]:
        return f"{quoted(gone)} would be left out."
    if added := [channel for name, channel in new.items() if name not in old]:
        return f"{quoted(added)} would be used too."
    if elsewhere := [c for name, c in new.items() if c.placement not in (None, "shin", old[name].placement)]:
        return f"{quoted(elsewhere)} would no longer be taken for a shin."
    if "clocks.not_shared" in {each.code for each in today.notices} - {each.code for each in before.notices}:
        return "Step time would be left out, because the files share no clock."
    for what, same in (("quantity", _same_quantity), ("side or direction", _same_side), ("values", _same_values)):
        if changed := [channel for name, channel in new.items() if not same(old[name], channel)]:
            return f"The {what} of {quoted(changed)} would change."
    return ""


def _same_quantity(old: Channel, new: Channel) -> bool:
    return old.quantity == new.quantity


def _same_side(old: Channel, new: Channel) -> bool:
    return (old.side, old.leg, old.direction_known) == (new.side, new.leg, new.direction_known)


def _same_values(old: Channel, new: Channel) -> bool:
    in_step = len(old) == len(new) and abs(old.start_s - new.start_s) < 1e-4
    return in_step and np.allclose(sampled(old.values), sampled(new.values), 1e-4, 1e-3, equal_nan=True)
