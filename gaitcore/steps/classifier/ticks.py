"""Bring a stream at any rate to 50 ticks a second, whatever the size of its blocks.

Every stage of the classifier counts ticks from the first sample and never looks at a block's bounds.
That is why a live stream and a whole file give the same bouts.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaitcore.compiling import compiled_when_busy
from gaitcore.recording import Floats
from gaitcore.signals.gaps import with_bridges

TICK_HZ = 50
BRIDGED_TICKS = 5
"""A gap up to this long, such as a lost radio packet, is bridged by a straight line."""
_LARGEST_N = 1e6


def to_ticks(seconds: float) -> int:
    return round(seconds * TICK_HZ)


class Tape:
    """The recent part of an endless series, with a row for each foot, addressed from the start of the stream."""

    def __init__(self, rows: int, dtype: type = np.float32) -> None:
        self.first = 0
        self.values: NDArray[Any] = np.empty((rows, 0), dtype)

    @property
    def end(self) -> int:
        return self.first + self.values.shape[1]

    def append(self, more: NDArray[Any]) -> None:
        self.values = np.concatenate([self.values, more], axis=1, dtype=self.values.dtype)

    def between(self, start: int, stop: int) -> NDArray[Any]:
        return self.values[:, start - self.first : stop - self.first]

    def forget_before(self, index: int) -> None:
        index = min(max(index, self.first), self.end)
        self.values, self.first = self.values[:, index - self.first :], index


@compiled_when_busy(1e-6)
def _averages(samples: Floats, first_sample: int, per_tick: float, first_tick: int, count: int) -> Floats:
    """The mean over each tick, in which a sample counts by its overlap. Missing and absurd ones do not count."""
    out = np.empty((samples.shape[0], count), np.float32)
    for row in range(samples.shape[0]):
        for tick in range(count):
            start, stop = (first_tick + tick) * per_tick, (first_tick + tick + 1) * per_tick
            total = weight = 0.0
            for at in range(int(start), min(math.ceil(stop), first_sample + samples.shape[1])):
                value = np.float64(samples[row, at - first_sample])
                if abs(value) < _LARGEST_N:
                    overlap = min(stop, at + 1.0) - max(start, float(at))
                    total += overlap * value
                    weight += overlap
            out[row, tick] = total / weight if weight > 1e-6 else np.nan
    return out


def averaging_gain(frequency_hz: Floats, rate_hz: float) -> Floats:
    """The share of each frequency's amplitude that is left in the ticks."""
    hold = np.sinc(frequency_hz / rate_hz)
    return np.sinc(frequency_hz / TICK_HZ) * (1 / hold if rate_hz % TICK_HZ == 0 else np.maximum(hold, 0.5))


class Ticker:
    def __init__(self, rows: int, rate_hz: float) -> None:
        self._per_tick = rate_hz / TICK_HZ
        self._samples, self._ticks = Tape(rows), Tape(rows)
        self._given = 0

    def push(self, samples: Floats, final: bool) -> Floats:
        """The ticks that are now certain. The newest wait, since a gap among them may turn out to be short."""
        tape, ticks = self._samples, self._ticks
        tape.append(samples)
        whole = math.ceil(tape.end / self._per_tick - 1e-6) if final else int((tape.end - 1) / self._per_tick)
        ticks.append(_averages(tape.values, tape.first, self._per_tick, ticks.end, max(whole - ticks.end, 0)))
        tape.forget_before(int(ticks.end * self._per_tick))
        for row in ticks.values:
            row[:] = with_bridges(row, BRIDGED_TICKS)
        start, self._given = self._given, ticks.end if final else max(ticks.end - BRIDGED_TICKS, self._given)
        certain = ticks.between(start, self._given)
        ticks.forget_before(self._given - 1)
        return certain
