"""Find double support from the centre of pressure.

It dwells under one foot, and crosses to the other only while both are down. That holds at any pace and in
any limp. A belt adds a steady backward drift, which is taken off.
"""

from dataclasses import replace

import numpy as np
from scipy import ndimage, signal

from gaitcore.recording import Floats, Ints
from gaitcore.signals.smoothing import local_median
from gaitcore.signals.windows import batches, window_rows
from gaitcore.walking.phases import Phases, knees
from gaitcore.walking.plate import Plate

ROLL_MM = 180.0
"""How far the centre of pressure would move along an adult's sole in a whole stance, at its mid-stance pace."""
_LATERAL_WEIGHT = 1.5
_SLOWEST_MM_S = 200.0
_SHORTEST_MM = 70.0
_SHORTEST_STEP_S = 0.28
_SHORTEST_DWELL_S = 0.1
_REACH_S = 0.7
_KNEE_SHARE = 0.25


def find_transfers(plate: Plate) -> Phases:
    located = [_locate(plate, number) for number in np.flatnonzero(_long_enough(plate)).tolist()]
    found = np.concatenate([np.empty((0, 9)), *located])
    start, end = np.empty((2, len(found)), dtype=np.intp)
    travel_mm = np.empty(len(found))
    for part in batches(len(found), 64):
        start[part], end[part], travel_mm[part] = _limits(plate, *found[part, :7].T)
    within, direction = found[:, 7].astype(np.intp), found[:, 8]
    margin = 0.02 * plate.rate_hz
    whole = (start > plate.pass_starts[within] + margin) & (end < plate.pass_stops[within] - 1 - margin)
    phases = replace(Phases.of(start, end, within), direction=direction)[whole & (travel_mm > _SHORTEST_MM)]
    phases = _merged(phases, plate.rate_hz)
    return replace(phases, belt_mm_s=_belt_speed(plate, phases))


def _long_enough(plate: Plate) -> np.ndarray:
    return plate.pass_stops - plate.pass_starts > 0.6 * plate.rate_hz


def _locate(plate: Plate, number: int) -> Floats:
    """A row for each burst of speed in a pass: the arguments of `_limits`, the pass and its direction."""
    assert plate.ap_mm is not None
    rate_hz, first, stop = plate.rate_hz / plate.stride, plate.pass_starts[number], plate.pass_stops[number]
    force = plate.coarse(plate.smooth_n, first, stop)
    # The centre of pressure strays while a foot lands on an empty plate, or leaves one.
    firm = force > 0.4 * plate.weight_n

    def velocity(place_mm: Floats | None) -> Floats:
        place = np.zeros(len(force)) if place_mm is None else plate.coarse(place_mm, first, stop)
        known = np.flatnonzero(firm & np.isfinite(place))
        if not len(known):
            return np.zeros(len(force))
        place = np.interp(np.arange(len(place)), known, place[known])
        return rate_hz * np.gradient(ndimage.gaussian_filter1d(place, 0.03 * rate_hz, mode="nearest"))

    along, across = velocity(plate.ap_mm), _LATERAL_WEIGHT * velocity(plate.ml_mm)
    if firm.sum() < 0.4 * rate_hz:
        return np.empty((0, 9))
    direction = _direction(along[firm], across[firm], force[firm])
    drift = ndimage.percentile_filter(direction * along, 30, min(int(2 * rate_hz), len(along)), mode="reflect")
    along, across = (ndimage.gaussian_filter1d(each, 0.05 * rate_hz) for each in (direction * along - drift, across))
    speed = np.hypot(along.clip(0), across)
    # A transfer that an end cuts short must have its own peak, or it would be taken for part of the next.
    padded = np.pad(speed, 1)
    least = np.maximum(0.25 * ndimage.maximum_filter1d(padded, int(2.5 * rate_hz)), _SLOWEST_MM_S)
    peaks, found = signal.find_peaks(
        padded, height=least, distance=max(_SHORTEST_STEP_S * rate_hz, 1), prominence=0, wlen=3 * rate_hz
    )
    peaks = peaks[found["prominences"] > 0.35 * padded[peaks]] - 1
    peaks = peaks[(peaks >= firm.argmax()) & (peaks < len(firm) - firm[::-1].argmax())]

    ends = np.flatnonzero(firm)[[0, -1]]
    between = np.concatenate([ends[:1], (peaks[1:] + peaks[:-1]) / 2, ends[1:]])[: len(peaks) + 1]
    reach = _REACH_S * rate_hz
    places = np.array([np.maximum(between[:-1], peaks - reach), peaks, np.minimum(between[1:], peaks + reach)])
    heading = direction * along[peaks].clip(0) / speed[peaks], _LATERAL_WEIGHT * across[peaks] / speed[peaks]
    same = np.ones(len(peaks))
    columns = (*heading, direction * drift[peaks], speed[peaks], number * same, direction * same)
    return np.column_stack([*(first + plate.stride * places + plate.stride // 2), *columns])


def _direction(along: Floats, across: Floats, force: Floats) -> float:
    """Forward is the way that the centre of pressure moves when it is quick, crosses over and bears most."""
    signs = (np.abs(along - np.median(along)), np.abs(across), force)
    votes = sum(np.mean((along - along.mean()) * each) / each.std() for each in signs if each.std() > 0)
    return -1.0 if votes < 0 else 1.0


def _limits(
    plate: Plate,
    first: Floats,
    middle: Floats,
    last: Floats,
    ap_weight: Floats,
    ml_weight: Floats,
    drift_mm_s: Floats,
    speed_mm_s: Floats,
) -> tuple[Ints, Ints, Floats]:
    """Where each crossing starts and ends, and how far it goes. The weights give its heading."""
    assert plate.ap_mm is not None
    starts, stops, peak = first.astype(np.intp), last.astype(np.intp) + 1, (middle - first).astype(np.intp)
    progress = window_rows(plate.ap_mm, starts, stops, np.nan)
    progress -= drift_mm_s[:, None] / plate.rate_hz * np.arange(progress.shape[1])
    progress *= ap_weight[:, None]
    if plate.ml_mm is not None:
        progress += ml_weight[:, None] * window_rows(plate.ml_mm, starts, stops, np.nan)
    rows, slope = np.arange(len(starts)), 0.4 * speed_mm_s / plate.rate_hz
    for _ in range(2):
        start, end = knees(progress, peak, slope)
        travel_mm = np.nan_to_num(progress[rows, end] - progress[rows, start])
        slope = _KNEE_SHARE * travel_mm / np.maximum(end - start, 1)
    return starts + start, starts + end, np.where(end > start, travel_mm, 0)


def _merged(phases: Phases, rate_hz: float) -> Phases:
    """A slow walker may halt in mid-transfer, for less time than any swing takes."""
    halts = (phases.start[1:] - phases.end[:-1] < _SHORTEST_DWELL_S * rate_hz) & (np.diff(phases.within) == 0)
    if not halts.any():
        return phases
    return replace(phases[np.append(True, ~halts)], end=phases.end[np.append(~halts, True)])


def _belt_speed(plate: Plate, phases: Phases) -> Floats:
    """In single stance the centre of pressure rolls forward along a foot that the belt carries back."""
    assert plate.ap_mm is not None
    belt = np.zeros(len(phases))
    follows = np.append(phases.follows(plate.rate_hz), False)[: len(phases)]
    for number in np.unique(phases.within):
        own = np.flatnonzero(phases.within == number)
        direction, before = phases.direction[own[0]], own[follows[own]]
        if len(before):
            first, last = phases.end[before], phases.start[before + 1]
            stance_s = (phases.end[before + 1] - phases.start[before]) / plate.rate_hz
        else:
            before, last = own, phases.start[own]
            first = np.maximum(last - round(0.25 * plate.rate_hz), plate.pass_starts[number])
            stance_s = np.full(len(own), 0.7)
        speed = direction * (plate.ap_mm[last] - plate.ap_mm[first]) * plate.rate_hz / (last - first)
        known = np.isfinite(speed)
        if known.any() and np.median(speed[known]) < 0:
            carried = (ROLL_MM / stance_s - speed)[known]
            # Over a stride, so that a limp does not make the belt seem to surge.
            steady = local_median(ndimage.uniform_filter1d(carried, 2, mode="mirror"), 5)
            belt[own] = np.interp(own, before[known] + 0.5, steady).clip(0)
    return belt
