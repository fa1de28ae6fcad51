"""What the force within each stance shows: peaks, impulses and loading rates."""

import numpy as np
import pandas as pd

from gaitcore.recording import Floats, Ints
from gaitcore.signals.windows import window_rows
from gaitcore.steps.stances import Stances
from gaitcore.steps.table import Columns, Steps, following

IMPACT_WITHIN_SHARE = 0.3
"""Of stance. The impact peak comes before this, and the active peak after."""
NO_IMPACT_SHARE = 0.13
IMPACT_IN_SHARE_OF_STEPS = 0.7
"""With fewer impact peaks than this, a recording counts as having none."""
_HEEL_STRIKE_SHARE = 0.1
_LEAST_DIP_SHARE = 0.005


def measure_forces(stances: Stances) -> Columns:
    """Each stance's active and impact peak with their times, impulse, and the impulse's centre in time."""
    found = np.full((6, len(stances)), np.nan)
    for part, force, starts in stances.rows(stances.smooth_n):
        rows, columns = np.arange(len(force)), np.arange(force.shape[1])
        early = columns < IMPACT_WITHIN_SHARE * (stances.toe_off - stances.contact)[part, None] + 1
        active = np.where(early, 0, force).argmax(axis=1)
        peak = force[rows, active]
        impact = _impact(force, early, active, peak)
        total = force[:, 1:].sum(axis=1)
        found[:, part] = (
            peak,
            starts + active,
            np.where(impact > 0, force[rows, impact], np.nan),
            np.where(impact > 0, starts + impact, np.nan),
            total / stances.raw.rate_hz,
            starts + force @ columns / total,
        )
    peak, peak_at, impact_peak, impact_at, impulse, centre = found
    return {
        "peak_n": peak,
        "peak_s": stances.seconds(peak_at),
        "impact_peak_n": impact_peak,
        "impact_s": stances.seconds(impact_at),
        "impulse_ns": impulse,
        "centre_s": stances.seconds(centre),
    }


def _impact(force: Floats, early: np.ndarray, active: Ints, peak: Floats) -> Ints:
    """The column of the early top with the deepest dip after it, or 0 where the force only rises."""
    width = int(active.max()) + 1
    force, rows = force[:, :width], np.arange(len(force))
    tops = np.maximum.accumulate(np.where(early[:, :width], force, 0), axis=1)
    dips = np.where((np.arange(width) < active[:, None]) & (tops > 0.3 * peak[:, None]), tops - force, 0)
    deepest = dips.argmax(axis=1)
    top = (force >= tops[rows, deepest, None]).argmax(axis=1)
    is_top = force[rows, np.minimum(top + 1, width - 1)] <= force[rows, top]
    return np.where((dips[rows, deepest] > _LEAST_DIP_SHARE * peak) & is_top, top, 0)


def measure_rise(stances: Stances) -> Columns:
    """The steepest slope of a landing, and where that rise ends: where the slope has fallen to half."""
    steepest, end = np.empty((2, len(stances)))
    for part, force, starts in stances.rows(stances.smooth_n):
        slopes = np.diff(force[:, : force.shape[1] // 2 + 2], axis=1)
        rows, at = np.arange(len(force)), slopes.argmax(axis=1)
        steepest[part] = slopes[rows, at]
        later = np.arange(slopes.shape[1]) > at[:, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            eased = _first_reaching(np.where(later, -slopes, -steepest[part, None]), -steepest[part] / 2)
        end[part] = starts + np.where(np.isnan(eased), slopes.shape[1] - 1, eased) + 0.5
    return {"peak_loading_rate_n_s": steepest * stances.raw.rate_hz, "rise_end_s": stances.seconds(end)}


def loading_rates(stances: Stances, rise_end_s: Floats) -> Floats:
    """The average slope between 20 and 80 % of the force at `rise_end_s`."""
    rate_hz = stances.raw.rate_hz
    end = np.maximum((rise_end_s - stances.raw.start_s) * rate_hz, stances.contact)
    average = np.empty(len(stances))
    for part in stances.batches():
        # From a little before contact, since 20 % of a gentle rise can lie under the contact threshold.
        starts = np.maximum(stances.contact[part].astype(int) - int(0.01 * rate_hz) - 1, 0)
        last = end[part] - starts
        force = window_rows(stances.smooth_n, starts, starts + last.astype(int) + 2, -np.inf)
        rows, below = np.arange(len(force)), last.astype(int)
        top = force[rows, below] + (last - below) * (force[rows, below + 1] - force[rows, below])
        with np.errstate(divide="ignore", invalid="ignore"):
            low, high = _first_reaching(force, 0.2 * top), _first_reaching(force, 0.8 * top)
            average[part] = np.where(high > low, 0.6 * top / (high - low), np.nan)
    return average * rate_hz


def _first_reaching(force: Floats, level: Floats) -> Floats:
    rows, above = np.arange(len(force)), (force >= level[:, None]).argmax(axis=1)
    before = force[rows, above - 1]
    return np.where(above > 0, above - 1 + (level - before) / (force[rows, above] - before), np.nan)


def measure_fore_aft(stances: Stances, smooth_n: Floats) -> Columns:
    """Braking and propulsive impulse and peak, all as positive sizes.

    A runner brakes first and pushes after, which shows which way is forward whatever the plate's axes.
    The force just before contact, in flight, is the zero.
    """
    rate_hz = stances.raw.rate_hz
    in_flight = window_rows(smooth_n, stances.edges.starts - max(int(0.04 * rate_hz), 2), stances.edges.starts, np.nan)
    zero = pd.Series(in_flight[:, : max(in_flight.shape[1] // 2, 1)].mean(axis=1))
    zero = zero.rolling(9, center=True, min_periods=1).median().to_numpy()
    backward, forward, late, back_peak, forward_peak = np.empty((5, len(stances)))
    for part, force, _ in stances.rows(smooth_n):
        inside = np.arange(force.shape[1]) - (stances.toe_off - stances.contact)[part, None] / 2
        np.subtract(force, zero[part, None], out=force, where=force != 0)
        forward[part] = np.maximum(force, 0).sum(axis=1)
        backward[part] = forward[part] - force.sum(axis=1)
        back_peak[part], forward_peak[part] = -force.min(axis=1, initial=0), force.max(axis=1, initial=0)
        late[part] = np.vecdot(force, np.copysign(1, inside))
    if np.nansum(late) < 0:
        backward, forward, back_peak, forward_peak = forward, backward, forward_peak, back_peak
    return {
        "braking_impulse_ns": backward / rate_hz,
        "propulsive_impulse_ns": forward / rate_hz,
        "braking_peak_n": back_peak,
        "propulsive_peak_n": forward_peak,
    }


def measure_walking(stances: Stances) -> Columns:
    """Each walking stance's times, two peaks, valley, impulse and loading rate. A heel strike's spike is no peak."""
    found = np.empty((6, len(stances)))
    for part, force, starts in stances.rows(stances.smooth_n):
        rows, columns = np.arange(len(force)), np.arange(force.shape[1])
        length = (stances.toe_off - stances.contact)[part, None]
        early = columns <= length / 2
        first = np.where(early & (columns > _HEEL_STRIKE_SHARE * length), force, 0).argmax(axis=1)
        second = np.where(early, 0, force).argmax(axis=1)
        valley = np.where((columns >= first[:, None]) & (columns <= second[:, None]), force, np.inf).min(axis=1)
        impulse = force[:, 1:].sum(axis=1) / stances.raw.rate_hz
        found[:, part] = force[rows, first], starts + first, force[rows, second], starts + second, valley, impulse
    first_n, first_at, second_n, second_at, valley_n, impulse_ns = found
    return {
        "contact_s": stances.seconds(stances.contact),
        "toe_off_s": stances.seconds(stances.toe_off),
        "contact_time_s": (stances.toe_off - stances.contact) / stances.raw.rate_hz,
        "peak_n": np.maximum(first_n, second_n),
        "peak_s": stances.seconds(np.where(first_n >= second_n, first_at, second_at)),
        "first_peak_n": first_n,
        "valley_n": valley_n,
        "second_peak_n": second_n,
        "impulse_ns": impulse_ns,
        "loading_rate_n_s": loading_rates(stances, stances.seconds(first_at)),
    }


def weight_from_strides(steps: Steps) -> float | None:
    """Mean force over whole strides, which is body weight."""
    stride_s, impulse, excluded = (np.asarray(steps[name]) for name in ("stride_time_s", "impulse_ns", "excluded"))
    whole = ~np.isnan(stride_s) & (excluded == "")
    return float((impulse + following(impulse))[whole].sum() / stride_s[whole].sum()) if whole.any() else None
