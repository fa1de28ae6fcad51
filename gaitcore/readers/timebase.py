"""From a column of times to a sampling rate, and each row's place on a uniform time base."""

import math
from dataclasses import dataclass, field

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.recording import BLOCK_SAMPLES, Floats, Ints, in_blocks, release
from gaitcore.signals.arrays import Spool, known_span, mapped

_JUDGED_ROWS = 200_000
_LONGEST_JITTER = 10
"""In usual steps. A late time stamp is never later than this; a longer wait is a gap."""
_MARKS_PER_BLOCK = 256


@dataclass(eq=False)
class Timebase:
    """Rows `rows` of a column, as `length` samples. Times are in the clock's own unit.

    Each unbroken run begins at a row of `run_rows` and a sample of `run_samples`. When the clock wanders too far for
    that, `times` is kept and the column is interpolated.
    """

    rows: slice
    length: int
    period: float = 1.0
    first: float = 0.0
    slack: float = 0.0
    """How far rounding and jitter may have moved `period`, as a share."""
    run_rows: Ints = field(default_factory=lambda: np.zeros(1, int))
    run_samples: Ints = field(default_factory=lambda: np.zeros(1, int))
    repeats: int = 0
    longest_step: float = math.inf
    times: Floats | None = None

    def placed(self, values: Floats) -> Floats:
        """A column on this time base, with NaN in the gaps."""
        values = values[self.rows]
        if len(self.run_rows) == 1 and self.times is None:
            return values
        spool = Spool([False], on_disk=isinstance(values, np.memmap))
        for first in range(0, self.length, BLOCK_SAMPLES):
            samples = np.arange(first, min(first + BLOCK_SAMPLES, self.length))
            block = self._copied(values, samples) if self.times is None else self._between(values, samples, self.times)
            spool.add([block])
            release(values)
        return spool.finish()[0]

    def _copied(self, values: Floats, samples: Ints) -> Floats:
        run = np.searchsorted(self.run_samples, samples, "right") - 1
        rows = self.run_rows[run] + samples - self.run_samples[run]
        inside = rows < np.append(self.run_rows[1:], len(values))[run]
        return np.where(inside, values[np.minimum(rows, len(values) - 1)], np.nan)

    def _between(self, values: Floats, samples: Ints, times: Floats) -> Floats:
        wanted = self.first + samples * self.period
        low, high = np.searchsorted(times, wanted[[0, -1]])
        near = slice(max(low - 2, 0), high + 2)
        own = np.maximum.accumulate(times[near])
        release(times)
        before = np.clip(np.searchsorted(own, wanted, "right") - 1, 0, len(own) - 2)
        in_gap = (np.diff(own)[before] > self.longest_step) & (wanted - own[before] > self.period / 2)
        return np.where(in_gap, np.nan, np.interp(wanted, own, values[near]))


def timebase(times: Floats, name: str) -> Timebase | None:
    """None when time stands still. Rounded, repeated or jittery times, and gaps, do not change the period."""
    rows = known_span(times)
    times = times[rows]
    if any(np.isnan(block).any() for block in in_blocks(times)):
        times = mapped(_filled, times)
    steps = np.diff(times[:_JUDGED_ROWS])
    if len(steps) and (steps < 0).mean() > 0.5:
        raise ReadError(f'"{name}" runs backward. Sort the rows by time, earliest first.')
    # One tick of a coarse clock has only parts of two others around it, which measure nothing.
    if (steps > 0).sum() < (2 if len(steps) > 3 else 1):
        return None
    usual = float(np.percentile(steps[steps > 0], 50, method="lower"))
    strict = _is_strict(steps, usual)
    late = (
        min(_LONGEST_JITTER * usual, 3 * float(np.percentile(steps, 99))) if (steps > 1.5 * usual).mean() > 0.01 else 0
    )
    longest = 1.5 * usual if strict else max(2.5 * usual, late)
    shortest = 0.1 * usual if strict else -longest

    breaks, jumps, marks, even, even_count = [], [], [], 0.0, 0
    for at, block in zip(range(0, len(times), BLOCK_SAMPLES), in_blocks(times), strict=True):
        own = np.diff(block, prepend=times[at - 1]) if at else np.diff(block)
        first_row = at or 1
        if not (own >= min(shortest, 0)).all():
            row = first_row + int((~(own >= min(shortest, 0))).argmax())
            raise ReadError(
                f'"{name}" runs backward, from {times[row - 1]:.10g} to {times[row]:.10g}, in row {row + 1} of the '
                "data. Save each recording as its own file, or give the rate to take the rows as they come."
            )
        odd = (own > longest) | (own < shortest)
        breaks.append(first_row + np.flatnonzero(odd))
        jumps.append(own[odd])
        even, even_count = even + own.sum(where=~odd), even_count + int((~odd).sum())
        stride = max(len(block) // _MARKS_PER_BLOCK, 1)
        marks.append(np.stack([np.arange(at, at + len(block), stride), block[::stride]]))

    coarse = (steps == 0).mean() > 0.5
    if coarse and (steps > 0).sum() > 1:
        # The first and the last tick of a coarse clock may each be only partly in the file.
        lead, tail = int((steps > 0).argmax()), int((np.diff(times[-_JUDGED_ROWS:])[::-1] > 0).argmax())
        if steps[lead] <= longest and even > 1.5 * steps[lead]:
            even, even_count = even - steps[lead], even_count - lead - 1 - tail
    if even <= 0 or even_count <= 0:
        return None
    period = float(even / even_count)
    run_rows, jump = np.concatenate([[0], *breaks]), np.concatenate(jumps)
    spread = np.ptp(steps[(steps <= longest) & (steps >= shortest)])
    slack = min(float(spread * math.sqrt(len(run_rows)) / even), 0.02 if coarse else 0.001) + 1e-9
    likely = of_whole_rate(period, slack)
    skipped = np.round((jump - usual) / likely) if coarse else np.round(jump / likely) - 1
    run_samples = run_rows + np.concatenate([[0], np.cumsum(np.minimum(skipped, 1e12))]).astype(int)
    base = Timebase(rows, int(run_samples[-1] + len(times) - run_rows[-1]), period, float(times[0]), slack)
    base.run_rows, base.run_samples, base.repeats = run_rows, run_samples, int((skipped < 0).sum())

    mark_rows, mark_times = np.concatenate(marks, axis=1)
    run = np.searchsorted(run_rows, mark_rows, "right") - 1
    astray = mark_times - base.first - (run_samples[run] + mark_rows - run_rows[run]) * likely
    if not coarse and np.ptp(astray) > 2 * _LONGEST_JITTER * usual:
        base.times, base.longest_step = times, max(longest, 2.5 * period)
        base.length = int(min((times[-1] - base.first) / period, 1e15)) + 1
    return base


def of_whole_rate(period: float, slack: float) -> float:
    """The period of a whole number of hertz, if one is that near. It measures a long gap better."""
    rate = next((each / period for each in (1, 1e3, 1e6, 1e9) if 1 <= each / period < 1e6), None)
    return period * rate / round(rate) if rate and abs(round(rate) / rate - 1) <= slack else period


def _is_strict(steps: Floats, usual: float) -> bool:
    """Whether times are exact, so that one long step is a lost sample and a repeated time a repeated row."""
    short = np.flatnonzero(steps < 0.6 * usual)
    long = np.flatnonzero((steps > 1.5 * usual) & (steps < _LONGEST_JITTER * usual))
    at_resolution = abs(math.log10(usual) - round(math.log10(usual))) < 1e-3
    if len(short) > 0.2 * len(steps) or _is_periodic(short) or (at_resolution and _is_periodic(long)):
        return False
    return not len(short) or len(long) < len(short) / 2


def _is_periodic(rows: Ints) -> bool:
    """Rounding puts its odd steps at even distances, and lost samples do not."""
    return len(rows) >= 4 and bool(np.ptp(np.percentile(np.diff(rows), [10, 90])) <= 2)


def _filled(times: Floats) -> Floats:
    present = np.flatnonzero(~np.isnan(times))
    return np.interp(np.arange(len(times)), present, times[present]) if len(present) else times
