"""On two belts, give each foot back the load that it put on the other's belt."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import ndimage

from gaitcore.notices import notice
from gaitcore.recording import COPS, Channel, Floats, Ints, Quantity, Recording
from gaitcore.signals.forces import LOADED_N
from gaitcore.signals.gaps import runs
from gaitcore.signals.smoothing import local_median, lowpass
from gaitcore.signals.windows import sample_at
from gaitcore.steps.contacts import LIGHTEST_PEAK_N, RUNNING_CONTACT_S
from gaitcore.steps.settings import CUTOFF_HZ

_FORCES = (Quantity.AP_FORCE, Quantity.ML_FORCE, Quantity.FREE_MOMENT)
_LEAST_SHARE = 0.035
"""Of a step's load. Less than this on the other belt may be noise or crosstalk."""
_FEWEST_STEPS = 6
_LOWEST_RATE_HZ = 25.0
_HABIT = 0.08
"""Insoles look like belts, and a foot in one may drag in a turn. With no shear to show that they are belts, load is
moved only if this share of walking steps cross. Fewer are left out later, since they spoil their stance times."""
_LEAVING, _LANDING = 0.3, 0.5
"""A belt's share of the load changes at least this much in a step's time while its own foot leaves, or lands."""


class _Crossing(NamedTuple):
    """The foot of belt `own` is `alone` on the ground for some samples, and may be down throughout `down`."""

    own: int
    down: slice
    alone: slice
    zeros_n: Floats


def correct_crossover(recording: Recording) -> Recording:
    """The recording with each foot's load in its own channels, and a warning if any had to be moved.

    While one foot is alone on the ground, all load is its own. In double support it is taken to keep the share on
    each belt that it has next to that. Left and right still add up to what was measured.
    """
    if (belts := _pair(recording, Quantity.VERTICAL_FORCE)) is None or belts[0].rate_hz < _LOWEST_RATE_HZ:
        return recording
    force, rate_hz = np.array([belt.values for belt in belts], dtype=float), belts[0].rate_hz
    # A motor's vibration would pass for load on the empty belt.
    steady = np.array([lowpass(belt, CUTOFF_HZ) for belt in belts]) if belts[0].hum_hz else force
    total = steady.sum(axis=0)
    some = total[:: max(len(total) // 50_000, 1)]
    if not (some > LIGHTEST_PEAK_N).any():
        return recording
    low, high = np.nanpercentile(some, [1, 99])
    crossings = _with_flight(steady, runs(total > low + 0.15 * (high - low)), rate_hz) if low < 0.2 * high else []
    has_shear = bool(recording.select(Quantity.AP_FORCE))
    crossings += _with_double_stance(steady, rate_hz, some[some >= 0.3 * high].mean(), 0 if has_shear else _HABIT)
    if not crossings:
        return recording
    mended = _mended(recording, belts, force, crossings)
    warning = notice(
        "crossover.corrected",
        "In {steps:#step} the other foot's channel bore part of the load, as when a foot lands across both "
        "belts or a toe drags. That load was put back on the foot that was down.",
        steps=len(crossings),
    )
    channels = tuple(mended.get(channel, channel) for channel in recording.channels)
    return replace(
        recording,
        channels=channels,
        notices=(*recording.notices, warning),
        unfiltered=recording.unfiltered or recording,
    )


def channels_by_foot(recording: Recording) -> tuple[list[Channel], list[Channel]]:
    """The left foot's own channels and the right's, or those of belts A and B."""
    first, second = (
        [each for each in recording.channels if (each.side or each.leg) in names]
        for names in (("left", "A"), ("right", "B"))
    )
    return first, second


def _pair(recording: Recording, quantity: Quantity) -> tuple[Channel, Channel] | None:
    """One left and one right channel, on the time base of the force."""
    left, right = ([each for each in foot if each.quantity == quantity] for foot in channels_by_foot(recording))
    bases = {(len(each), each.rate_hz, each.start_s) for each in (*left, *right, recording.main_channel)}
    return (left[0], right[0]) if len(left) == len(right) == len(bases) == 1 else None


def _across(force: Floats, starts: Floats | Ints, stops: Floats | Ints, first: float, last: float) -> Floats:
    """Each belt's force at points over a part of each stretch: by belt, stretch and point."""
    at = starts[:, None] + (stops - 1 - starts)[:, None] * np.linspace(first, last, 25)
    return np.array([sample_at(belt, at.astype(float)) for belt in force])


def _with_flight(force: Floats, contacts: tuple[Ints, Ints], rate_hz: float) -> list[_Crossing]:
    """Flight parts the steps, and legs alternate, so even a step that is wholly on the other belt has an owner."""
    starts, stops = contacts
    brief = (stops - starts > RUNNING_CONTACT_S[0] * rate_hz) & (stops - starts < RUNNING_CONTACT_S[1] * rate_hz)
    starts, stops = starts[brief], stops[brief]
    if len(starts) < _FEWEST_STEPS:
        return []
    between = np.diff(starts).astype(float)
    follows = np.abs(np.log(between / local_median(between, 9))) < np.log(1.4)
    flights = pd.DataFrame(_across(force, stops[:-1], starts[1:], 0.4, 0.6).mean(axis=2).T).mask(
        pd.Series(~follows), axis=0
    )
    zeros_n = flights.reindex(range(len(starts))).rolling(9, center=True, min_periods=1).median().to_numpy().T
    left, right = _across(force, starts, stops, 0, 1).mean(axis=2) - zeros_n
    lean, turn = (right - left) / (right + left), (-1.0) ** np.arange(len(starts))
    bouts = pd.Series(lean * turn).groupby(np.cumsum(np.append(False, ~follows)))
    # Someone who keeps to one belt, or hops on both, gives no majority.
    vote = bouts.rolling(11, center=True, min_periods=4).mean().to_numpy() * turn
    crossed = (np.abs(vote) > 0.4) & ((1 - lean * np.sign(vote)) / 2 > _LEAST_SHARE)
    middles, reach = (stops[:-1] + starts[1:]) // 2, round(0.06 * rate_hz)
    firsts = np.maximum(starts - reach, np.append(0, middles))
    lasts = np.minimum(stops + reach, np.append(middles, force.shape[1]))
    spans = {at: slice(firsts[at], lasts[at]) for at in np.flatnonzero(crossed)}
    return [_Crossing(int(vote[at] > 0), span, span, zeros_n[:, at]) for at, span in spans.items()]


def _with_double_stance(force: Floats, rate_hz: float, weight_n: float, least_share: float) -> list[_Crossing]:
    """A foot's turn is the time in which its belt bears more. In the middle of that, the other foot is in the air."""
    lead = force[1] - force[0]
    found = [runs(sign * lead > 0.05 * weight_n) for sign in (-1, 1)]
    starts, stops = np.concatenate(found, axis=1)
    own = np.repeat([0, 1], [len(each[0]) for each in found])
    order = np.argsort(starts)
    order = order[(stops - starts)[order] > 0.2 * rate_hz]
    starts, stops, own = starts[order], stops[order], own[order]
    if min((own == 0).sum(), (own == 1).sum()) < _FEWEST_STEPS / 2:
        return []
    lengths, middles = (stops - starts).astype(float), _across(force, starts, stops, 0.33, 0.67)
    middle_n, lowest_n = middles.mean(axis=2), np.percentile(_across(force, starts, stops, 0.2, 0.8), 30, axis=2)
    steady, zeros_n = np.isfinite(middle_n).all(axis=0), np.empty_like(middle_n)
    for belt in (0, 1):
        rests = own != belt
        steady[rests] &= np.abs(np.log(lengths[rests] / local_median(lengths[rests], 9))) < np.log(1.5)
        found_n = _zeros(middles[belt, rests], middles[1 - belt, rests], lowest_n[belt, rests])
        zeros_n[belt] = np.interp(starts, starts[rests], found_n)
    # Standing, stopping and turning load both feet too, but break the rhythm. Flight is the other rule's.
    handed = _across(force, stops[:-1], starts[1:] + 1, 0, 1).mean(axis=2).sum(axis=0) > 0.3 * weight_n
    handed &= (own[1:] != own[:-1]) & (starts[1:] - stops[:-1] < 0.3 * lengths[1:])
    beside = np.append(True, handed & steady[:-1]) & np.append(handed & steady[1:], True)
    beside[[0, -1]] = handed[[0, -1]]
    loads = middle_n - zeros_n
    crossed = steady & beside & (loads[1 - own, np.arange(len(own))] > _LEAST_SHARE * loads.sum(axis=0))
    if crossed.mean() < least_share:
        return []
    return [
        _single_stance(force, own[at], starts[at], stops[at], zeros_n[:, at])
        for at in np.flatnonzero(crossed)
        if np.isfinite(force[:, starts[at] : stops[at]]).all()
    ]


def _zeros(resting: Floats, bearing: Floats, levels: Floats) -> Floats:
    """A belt's zero in each swing of its foot, from the lowest swings around it. The first two have a row a swing.

    If every step crosses, no swing shows the zero. But an offset stays put, where a share follows the other belt.
    """
    loads = bearing.mean(axis=1)
    changes = bearing - loads[:, None]
    slopes = (changes * resting).sum(axis=1) / (changes**2).sum(axis=1).clip(1)
    zeros_n = ndimage.percentile_filter(np.nan_to_num(levels, nan=np.inf), 15, 21, mode="mirror")
    shared_n = local_median(np.nan_to_num(slopes * loads), 21)
    return np.where((zeros_n > LOADED_N) & (shared_n > 0.5 * zeros_n), 0, zeros_n)


def _single_stance(force: Floats, own: int, start: int, stop: int, zeros_n: Floats) -> _Crossing:
    """It lies between the bends at which the other belt's share stops falling, and starts to rise."""
    loads, half = force[:, start:stop] - zeros_n[:, None], (stop - start) // 2
    share, time = loads[1 - own] / loads.sum(axis=0).clip(LOADED_N), np.linspace(0, 1, stop - start)
    share = ndimage.uniform_filter1d(share, max(half // 25, 1))
    first, last = (share + _LEAVING * time)[:half].argmin(), half + (share - _LANDING * time)[half:].argmin()
    alone = slice(start + first, start + last + 1)
    reach = round(1.2 * half)
    return _Crossing(own, slice(max(start - reach, 0), min(stop + reach, force.shape[1])), alone, zeros_n)


def _mended(
    recording: Recording, belts: tuple[Channel, Channel], force: Floats, crossings: list[_Crossing]
) -> dict[Channel, Channel]:
    """Forces and their moments add up, so each is moved alike."""
    forces = [pair for quantity in _FORCES if (pair := _pair(recording, quantity))]
    places = [pair for quantity in COPS if (pair := _pair(recording, quantity))]
    pairs = [belts, *forces, *places]
    values = [force, *(np.array([each.values for each in pair], dtype=float) for pair in pairs[1:])]
    first_place = 1 + len(forces)
    for own, down, alone, zeros_n in crossings:
        sums = np.array([each[:, down] for each in values])
        sums[0] -= zeros_n[:, None]
        sums[first_place:] = np.nan_to_num(sums[first_place:] * sums[0])
        moved, first, stop = sums[:, 1 - own].copy(), alone.start - down.start, alone.stop - down.start
        near = max((stop - first) // 12, 1)
        for part, edge in (
            (slice(0, first), slice(first, first + near)),
            (slice(stop, None), slice(stop - near, stop)),
        ):
            ratio = max(sums[0, 1 - own, edge].mean(), 0) / max(sums[0, own, edge].mean(), LOADED_N)
            moved[:, part] = ratio * sums[:, own, part]
        sums[:, own] += np.nan_to_num(moved)
        sums[:, 1 - own] -= np.nan_to_num(moved)
        sums[first_place:] /= np.where(sums[0] > LOADED_N, sums[0], np.nan)
        sums[0] += zeros_n[:, None]
        for each, new in zip(values, sums, strict=True):
            each[:, down] = new
    return {
        channel: channel.with_values(row)
        for pair, rows in zip(pairs, values, strict=True)
        for channel, row in zip(pair, rows, strict=True)
    }
