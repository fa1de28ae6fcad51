"""Time stamps and counters put right, before a rate is taken from them."""

from datetime import datetime, timedelta

import numpy as np

from gaitcore.readers.timebase import of_whole_rate
from gaitcore.recording import Floats, in_blocks
from gaitcore.signals.arrays import known, mapped, sampled
from gaitcore.zones import with_zone

_TURNS = (2.0**8, 2.0**12, 2.0**16, 2.0**24, 2.0**31, 2.0**32)
_HOUR_S = 3600.0
_PIECES = 12


def unwrapped(ticks: Floats) -> Floats:
    """A counter of so many bits starts over at the top of its range."""
    drops = [(before, after) for before, after in _leaps(ticks, 0) if after < before]
    if not drops or not all(before.is_integer() and after >= 0 for before, after in drops):
        return ticks
    turn = next((each for each in _TURNS if each > max(before for before, _ in drops)), np.inf)
    if np.median([before - after for before, after in drops]) < 0.99 * turn:
        return ticks
    return _shifted(ticks, {before: turn for before, after in drops if before - after > turn / 2})


def across_changes_of_clocks(seconds: Floats, start: datetime) -> Floats:
    """Local time leaps by an hour when the clocks change, and no samples are lost or repeated."""
    start, shifts = with_zone(start), {}
    for before, after in _leaps(seconds, _HOUR_S - 2):
        at_s = start.timestamp() + before - known(seconds[:1000])[:1].sum()
        around = [datetime.fromtimestamp(at_s + by, start.tzinfo) for by in (-7200, 7200) if 0 < at_s < 5e9]
        offsets = [each.utcoffset() or timedelta() for each in around]
        change_s = (offsets[1] - offsets[0]).total_seconds() if offsets else 0
        if change_s and abs(after - before - change_s) < 2:
            shifts[before] = -change_s
    return _shifted(seconds, shifts) if shifts else seconds


def _leaps(values: Floats, forward: float) -> list[tuple[float, float]]:
    """The values on both sides of each step back, and of each step of over `forward`, if that is given."""
    found, last = list[tuple[float, float]](), np.empty(0)
    for block in in_blocks(values):
        own = np.append(last, block[~np.isnan(block)]) if len(last) or np.isnan(block).any() else block
        steps, last = np.diff(own), own[-1:]
        at = np.flatnonzero((steps < 0) | (steps > (forward or np.inf)))[:1000]
        found += zip(own[at].tolist(), own[at + 1].tolist(), strict=True)
    return found


def _shifted(values: Floats, shifts: dict[float, float]) -> Floats:
    """After each leap from one of the values in `shifts`, all that follows is moved by that much."""
    last, carried, size = np.nan, 0.0, np.abs(list(shifts.values())).min(initial=np.inf)

    def moved(block: Floats) -> Floats:
        nonlocal last, carried
        present, block = ~np.isnan(block), np.array(block)
        own = np.append(last, block[present])
        by = np.zeros(len(own) - 1)
        for at in np.flatnonzero(np.abs(np.diff(own)) > size / 2):
            by[at] = shifts.get(own[at], 0)
        block[present] += carried + np.cumsum(by)
        last, carried = own[-1], carried + by.sum()
        return block

    return mapped(moved, values)


def by_counter(stamps: Floats, counter: Floats) -> Floats:
    """Stamps of arrival come late and then in a bunch. If they always catch up with the counter, that is the clock."""
    if len(stamps) != len(counter):
        return stamps
    times, counts = sampled(stamps), sampled(counter)
    present = ~np.isnan(times + counts)
    times, counts = times[present], counts[present]
    if len(times) < 10 * _PIECES or not (period := (times[-1] - times[0]) / (counts[-1] - counts[0])) > 0:
        return stamps
    step = period * float(np.median(np.diff(counts)))
    if (np.diff(times) < 0.5 * step).mean() < 0.002:
        return stamps
    pieces = np.array_split(np.arange(len(times)), _PIECES)
    for _ in range(2):
        # No stamp is early, so the earliest of each piece is on time.
        late = times - times[0] - period * (counts - counts[0])
        prompt = [piece[late[piece].argmin()] for piece in pieces]
        period, first = np.polyfit(counts[prompt] - counts[0], times[prompt] - times[0], 1)
    astray = np.ptp(times[prompt] - times[0] - period * (counts[prompt] - counts[0]))
    if not astray < step:
        return stamps
    period = of_whole_rate(period, min(2 * astray / (times[-1] - times[0]), 0.001) + 1e-9)
    return mapped(lambda own: times[0] + first + period * (own - counts[0]), counter)
