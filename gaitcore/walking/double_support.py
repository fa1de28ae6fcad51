"""Find double support from the summed force, which rises in a hump as the second foot lands."""

from dataclasses import replace

import numpy as np
from scipy import ndimage, signal

from gaitcore.recording import Floats, Ints
from gaitcore.signals.smoothing import local_median, lowpass
from gaitcore.signals.windows import batches, sample_at, window_rows
from gaitcore.steps.limp import limp_wave
from gaitcore.walking.phases import LONGEST_SINGLE_STANCE_S, Phases, knees
from gaitcore.walking.plate import Plate

_SHORTEST_STEP_S = 0.33
_OWN_PEAK_S = 0.36
"""A foot that is alone on the plate has its own peaks this near its contact and its toe-off."""
_LEAST_PROMINENCE = 0.025
_KIMURA_CUTOFF_HZ = 300.0
_KIMURA_END_S = (0.075, 0.15)


def find_double_support(plate: Plate) -> Phases:
    """Each double support from its start to the top of its hump. `with_usual_length` gives it an end."""
    plate = _levelled(plate)
    tops = [_tops(plate, number) for number in range(len(plate.pass_starts))]
    within = np.repeat(np.arange(len(tops)), [len(each) for each in tops])
    top = np.concatenate([np.empty(0, dtype=np.intp), *tops])
    near, before, lag = (max(round(seconds * plate.rate_hz), 1) for seconds in (0.09, 0.14, 0.012))
    start = np.empty_like(top)
    for part in batches(len(top)):
        first = top[part] - near
        top[part] = first + np.nan_to_num(window_rows(plate.smooth_n, first, first + 2 * near + 1)).argmax(axis=1)
        # Push-off rises as steeply as a landing can, but only a landing bends the force sharply upward.
        first = top[part] - before
        rows = window_rows(plate.smooth_n, first - lag, top[part] + lag)
        bends = np.nan_to_num(rows[:, 2 * lag :] - 2 * rows[:, lag:-lag] + rows[:, : -2 * lag], nan=-np.inf)
        start[part] = first + bends.argmax(axis=1)
    return Phases.of(start, top, within)[start > plate.pass_starts[within]]


def _levelled(plate: Plate) -> Plate:
    force = plate.smooth_n
    for first, stop in zip(plate.pass_starts, plate.pass_stops, strict=True):
        wave = limp_wave(plate.coarse(force, first, stop), plate.rate_hz / plate.stride, plate.weight_n)
        if wave.any():
            force = force.copy() if force is plate.smooth_n else force
            force[first:stop] -= sample_at(wave, ((np.arange(stop - first) + 0.5) / plate.stride - 0.5).clip(0))
    return replace(plate, smooth_n=force)


def _tops(plate: Plate, number: int) -> Ints:
    first, stop = plate.pass_starts[number], plate.pass_stops[number]
    if stop - first < 2 * _OWN_PEAK_S * plate.rate_hz:
        return np.empty(0, dtype=np.intp)
    rate_hz = plate.rate_hz / plate.stride
    force = ndimage.gaussian_filter1d(plate.coarse(plate.smooth_n, first, stop), 0.06 * rate_hz, mode="nearest")
    tops, found = signal.find_peaks(
        force,
        distance=max(_SHORTEST_STEP_S * rate_hz, 1),
        prominence=_LEAST_PROMINENCE * plate.weight_n,
        wlen=2 * rate_hz,
    )
    heights = found["prominences"]
    if len(tops) > 4:
        # In slow walking single stance has small humps of its own.
        tops = tops[heights > 0.4 * ndimage.percentile_filter(heights, 70, min(9, len(tops)), mode="mirror")]
    tops = first + plate.stride * tops + plate.stride // 2
    lands, leaves = plate.is_empty_at(np.array([first - 1, stop]))
    near = _OWN_PEAK_S * plate.rate_hz
    return tops[(tops > first + near * lands) & (tops < stop - near * leaves)]


def _bend(rows: Floats, rate_hz: float) -> tuple[Ints, Ints]:
    """In each row of force, the column at which its steepest rise sets in, and the column of that rise."""
    lag = max(round(0.005 * rate_hz), 1)
    slopes = np.nan_to_num((rows[:, lag:] - rows[:, :-lag]) / lag, nan=-np.inf)
    steepest = slopes.argmax(axis=1) + lag // 2
    return knees(rows, steepest, 0.3 * slopes.max(axis=1).clip(0))[0], steepest


def pace(plate: Plate, phases: Phases) -> tuple[Floats, Floats]:
    """The step time around each phase in seconds, and the force in mid-stance before it in body weights."""
    since = np.where(
        np.diff(phases.within, prepend=-1) == 0, np.roll(phases.start, 1), plate.pass_starts[phases.within]
    )
    step_s = ((phases.start - since) / plate.rate_hz).clip(_SHORTEST_STEP_S, LONGEST_SINGLE_STANCE_S)
    middles = phases.start[:, None] - step_s[:, None] * plate.rate_hz * np.linspace(0.3, 0.45, 7)
    valley = np.nan_to_num(sample_at(plate.smooth_n, middles.clip(0)).mean(axis=1) / plate.weight_n, nan=0.8)
    valley = valley.clip(0.4, 1)
    if len(phases) <= 2:
        return step_s, valley
    step_s, valley = (local_median(ndimage.uniform_filter1d(each, 2, mode="mirror"), 5) for each in (step_s, valley))
    return step_s, valley


def with_usual_length(plate: Plate, phases: Phases, curve: Floats) -> Phases:
    """Force does not show toe-off, so a phase lasts the share of a step that is usual at this pace.

    That is a `curve` of the valley, which deepens with speed as double support shortens.
    """
    step_s, valley = pace(plate, phases)
    length_s = step_s * np.polynomial.polynomial.polyval(valley, curve).clip(0.15, 0.45)
    return _fitting_in(plate, replace(phases, end=phases.start + np.round(length_s * plate.rate_hz).astype(np.intp)))


def kimura_timing(plate: Plate, phases: Phases) -> Phases:
    """Time each phase as Kimura et al. do, by the derivative of force after a 300 Hz low-pass.

    It starts at the bend before the derivative's peak, and ends where the derivative is back near zero,
    "approximately 100-150 ms" after that peak: we take the lowest force from 75 to 150 ms.
    They do not say how that peak is told from others: we look for it from 50 ms before each of `phases`
    to its middle.
    """
    force, rate_hz = lowpass(plate.raw, _KIMURA_CUTOFF_HZ), plate.rate_hz
    first = np.maximum(phases.start - round(0.05 * rate_hz) - 1, 0)
    soonest, latest = (round(seconds * rate_hz) for seconds in _KIMURA_END_S)
    start, end = np.empty((2, len(phases)), dtype=np.intp)
    for part in batches(len(phases)):
        middle = (phases.start[part] + phases.end[part]) // 2
        bend, steepest = _bend(window_rows(force, first[part], middle + 2, np.nan), rate_hz)
        peak = first[part] + steepest
        late = np.nan_to_num(window_rows(force, peak + soonest, peak + latest + 1), nan=np.inf)
        start[part], end[part] = first[part] + bend, peak + soonest + late.argmin(axis=1)
    return _fitting_in(plate, replace(phases, start=start, end=end))


def _fitting_in(plate: Plate, phases: Phases) -> Phases:
    """Keep each phase inside its pass, and clear of the next."""
    start = np.maximum(phases.start, plate.pass_starts[phases.within])
    room = np.minimum(np.append(start[1:], len(plate.smooth_n))[: len(phases)] - 1, plate.pass_stops[phases.within] - 1)
    end = np.minimum(phases.end, room)
    return replace(phases, start=start, end=end, doubtful=phases.doubtful | (end < phases.end))[end > start]
