"""Say which foot leads each double stance, and which of them cannot be trusted."""

from dataclasses import dataclass, replace

import numpy as np

from gaitcore.recording import Bools, Floats, Ints
from gaitcore.signals.smoothing import local_median
from gaitcore.symmetry.labels import Sides
from gaitcore.walking.phases import Phases
from gaitcore.walking.plate import Plate

CLEAR_JUMP_MM = 35.0
_LEAST_AGREEMENT = 0.75
_LONGEST_PHASE_S = 0.8
_CLOSEST_FEET_MM = 100.0


@dataclass(frozen=True, eq=False)
class Legs:
    """The `leading` leg of each phase, 0 or 1, and its `segment`, within which legs alternate without doubt.

    In the segments that are `named`, leg 0 is the left.
    """

    leading: Ints
    segment: Ints
    named: tuple[int, ...]
    sides: Sides


def lateral_jumps(plate: Plate, phases: Phases) -> Floats:
    """How far the centre of pressure moves to the walker's right in each phase, or 0 where it is not known."""
    if plate.ml_mm is None:
        return np.zeros(len(phases))
    return np.nan_to_num(plate.ml_mm[phases.end] - plate.ml_mm[phases.start]) * phases.direction


def flag_irregular(plate: Plate, phases: Phases) -> Phases:
    """Doubt a phase that is unlike the same leg's around it, lacks samples, or has its feet in one place."""
    length = (phases.end - phases.start).astype(float)
    doubtful = phases.doubtful | (length > _LONGEST_PHASE_S * plate.rate_hz)
    for leg in (slice(0, None, 2), slice(1, None, 2)):
        if len(length[leg]) >= 3:
            doubtful[leg] |= np.abs(np.log(length[leg] / local_median(length[leg], 7))) > np.log(1.7)
    if plate.ap_mm is not None and len(phases):
        at, phase, _ = phases.samples()
        doubtful[phase[np.isnan(plate.ap_mm[at])]] = True
        carried_mm = phases.belt_mm_s * length / plate.rate_hz
        ahead_mm = phases.direction * (plate.ap_mm[phases.end] - plate.ap_mm[phases.start]) + carried_mm
        doubtful |= np.hypot(ahead_mm, lateral_jumps(plate, phases)) < _CLOSEST_FEET_MM
    return replace(phases, doubtful=doubtful)


def assign_legs(plate: Plate, phases: Phases) -> Legs:
    """Legs alternate within a segment. The lateral jumps of its phases vote on which is the right one."""
    if not len(phases):
        return Legs(phases.start, phases.start, (), Sides())
    jumps = lateral_jumps(plate, phases)
    segment = np.concatenate([[0], np.cumsum(~_alternates(plate, phases, jumps))])
    leading = (np.arange(len(phases)) - np.searchsorted(segment, segment) + 1) % 2
    if plate.ml_mm is None:
        return Legs(leading, segment, (), Sides())

    votes = jumps * (2 * leading - 1)
    counts, mean_mm = np.bincount(segment), np.bincount(segment, votes) / np.bincount(segment)
    agreeing = np.bincount(segment, votes * mean_mm[segment] > 0)
    # One crossing needs a clear jump. Over many, narrow steps will do, if they agree.
    clear = np.abs(mean_mm) > np.maximum(CLEAR_JUMP_MM / np.sqrt(counts), 10)
    clear &= agreeing >= _LEAST_AGREEMENT * counts
    leading = np.where((clear & (mean_mm < 0))[segment], 1 - leading, leading)
    if not plate.knows_right:
        explanation = "There is a centre of pressure, but the file does not say which way is right."
        return Legs(leading, segment, (), Sides(explanation=explanation))
    if not clear.any():
        explanation = "The feet land too nearly in one line to tell left from right."
        return Legs(leading, segment, (), Sides(explanation=explanation))
    share = float(agreeing[clear].sum() / counts[clear].sum())
    explanation = f"Sides were named from where the feet land; {100 * share:.0f} % of steps agree."
    return Legs(
        leading, segment, tuple(np.flatnonzero(clear).tolist()), Sides("centre of pressure", share, explanation)
    )


def _alternates(plate: Plate, phases: Phases, jumps: Floats) -> Bools:
    """For each phase but the first, whether it is the very next step. One missed would swap the legs."""
    follows = phases.follows(plate.rate_hz)
    size_mm = np.maximum(0.5 * local_median(np.abs(jumps), 9), CLEAR_JUMP_MM)
    way = np.sign(jumps) * (np.abs(jumps) > size_mm)
    between = np.diff(phases.start).astype(float)
    in_time = np.ones(len(between), dtype=bool)
    if len(between) >= 6:
        for leg in (slice(0, None, 2), slice(1, None, 2)):
            in_time[leg] = np.abs(np.log(between[leg] / local_median(between[leg], 7))) < np.log(1.55)
    turns = way[1:] * way[:-1]
    return follows & np.where(turns == 0, in_time, turns < 0)
