"""Say which foot leads each double support, and which of them cannot be trusted."""

from dataclasses import replace

import numpy as np

from gaitcore.recording import Channel, Floats, Ints
from gaitcore.signals.smoothing import local_median
from gaitcore.signals.windows import sample_at
from gaitcore.steps.leg_clues import Lateral, StepCount, step_shape
from gaitcore.steps.legs import Anchors, Legs, label_legs
from gaitcore.symmetry.edits import StepEdits
from gaitcore.walking.phases import LONGEST_SINGLE_STANCE_S, Phases
from gaitcore.walking.plate import Plate

CLEAR_JUMP_MM = 35.0
_LONGEST_PHASE_S = 0.8
_CLOSEST_FEET_MM = 100.0


def lateral_jumps(plate: Plate, phases: Phases) -> Floats:
    """How far the centre of pressure moves to the walker's right in each phase, or 0 where it is not known."""
    if plate.ml_mm is None:
        return np.zeros(len(phases))
    return np.nan_to_num(plate.ml_mm[phases.end] - plate.ml_mm[phases.start]) * phases.direction


def with_irregular_marked(plate: Plate, phases: Phases) -> Phases:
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


def leading_legs(plate: Plate, phases: Phases, edits: StepEdits = StepEdits(), push: Channel | None = None) -> Legs:
    """The leg that lands in each phase, whose stance then lasts to the end of the next. `push` is the lateral force."""
    follows = phases.follows(plate.rate_hz)
    whole, last = np.append(follows, False)[: len(phases)], np.roll(phases.end, -1).astype(float)
    first = phases.start.astype(float)
    last = np.where(whole, last, first + (np.median((last - first)[whole]) if whole.any() else 1))
    count = StepCount.in_rhythm(first, last)
    between, in_time = np.diff(first), follows.copy()
    for leg in (slice(0, None, 2), slice(1, None, 2)) if len(between) >= 6 else ():
        in_time[leg] &= np.abs(np.log(between[leg] / local_median(between[leg], 7))) < np.log(1.55)
    count = replace(count, elapsed=np.where(follows, 1, 3), odds=count.odds * in_time)

    lateral = None
    if plate.ml_mm is not None:
        push_bw = None
        if push is not None and push.direction_known:
            alone = sample_at(push.values, np.linspace(first, last, 21, axis=1)[:, 6:15]).mean(axis=1)
            push_bw = count.against_neighbours(np.where(whole, alone, np.nan)) * phases.direction / plate.weight_n
        lateral = Lateral(lateral_jumps(plate, phases), plate.knows_right, push_bw, CLEAR_JUMP_MM)
    sound = whole & ~phases.doubtful & ~np.roll(phases.doubtful, -1)
    shape = np.where(sound[:, None], step_shape(plate.smooth_n, first, last), np.nan)
    return label_legs(count, lateral, shape, _anchors(plate, phases, edits), first_leg=1)


def _anchors(plate: Plate, phases: Phases, edits: StepEdits) -> Anchors:
    """A foot that is down after the middle of a phase leads it, and one that is down before it trails."""
    middles = (phases.start + phases.end) / 2

    def locate(times_s: Floats) -> tuple[Ints, Ints]:
        at = (times_s - plate.raw.start_s) * plate.rate_hz
        rows = np.abs(at[:, None] - middles).argmin(axis=1)
        near = np.abs(at - middles[rows]) < LONGEST_SINGLE_STANCE_S * plate.rate_hz
        return np.where(near & ~plate.is_empty_at(at.astype(np.intp)), rows, -1), at < middles[rows]

    return edits.anchors(locate) if len(phases) else Anchors()
