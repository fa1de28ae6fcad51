"""Make the split of one plate follow a user's corrections of contact and toe-off."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.recording import Bools
from gaitcore.steps.corrections import Corrected, EventEdit, correct
from gaitcore.steps.stances import Stances
from gaitcore.walking.phases import Phases
from gaitcore.walking.plate import Plate
from gaitcore.walking.settings import WalkingSettings
from gaitcore.walking.split import Split, split_plate
from gaitcore.walking.steps import walking_stances


def corrected_split(
    plate: Plate, split: Split, settings: WalkingSettings, edits: Sequence[EventEdit]
) -> tuple[Split, Corrected, Bools]:
    """The split, each foot's stances, and the double supports that still have two steps.

    The stances are found once, so that only the events that the user moved have other times.
    """
    before = [walking_stances(split.force[at], settings, split.smooth_n[at]) for at in (0, 1)]
    found = correct(before, edits)
    if not edits:
        return split, found, np.ones(len(split.phases), dtype=bool)
    had_two = _both_down(split.phases, before)
    split = split_plate(plate, split.method, phases=_moved(split, before, found.stances), legs=split.legs)
    found = correct([replace(before[at], raw=split.force[at], smooth_n=split.smooth_n[at]) for at in (0, 1)], edits)
    if not (kept := _both_down(split.phases, found.stances) | ~had_two).any():
        raise UnsuitableRecordingError(
            "With the corrected steps, both feet are never on the plate together. Undo a correction in Explore."
        )
    return split, found, kept


def _moved(split: Split, before: Sequence[Stances], after: Sequence[Stances]) -> Phases:
    """A contact starts the double support that its foot leads, and a toe-off ends the one that it trails."""
    phases = split.phases
    edges, middles = np.column_stack([phases.start, phases.end]), (phases.start + phases.end) / 2
    for leg, (old, new) in enumerate(zip(before, after, strict=True)):
        for end, (found, given) in enumerate(((old.contact, new.contact), (old.toe_off, new.toe_off))):
            for row in np.flatnonzero(~np.isin(given.round(3), found.round(3))):
                away = np.where(split.legs.leg == leg ^ end, np.abs(middles - given[row]), np.inf)
                tried = edges.copy()
                tried[away.argmin(), end] = round(given[row])
                near = tried.ravel()[max(2 * away.argmin() - 1, 0) : 2 * away.argmin() + 3]
                # An event beyond the other foot's leaves no double support to split.
                if away.min() < (new.toe_off[row] - new.contact[row]) / 2 and (np.diff(near) > 1).all():
                    edges = tried
    return replace(phases, start=edges[:, 0], end=edges[:, 1])


def _both_down(phases: Phases, feet: Sequence[Stances]) -> Bools:
    middles = (phases.start + phases.end) / 2
    first, second = (np.searchsorted(x.contact, middles) > np.searchsorted(x.toe_off, middles) for x in feet)
    return first & second
