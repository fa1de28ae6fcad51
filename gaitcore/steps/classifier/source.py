"""A recording's feet as blocks of samples on one time base, without ever holding the whole."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from gaitcore.recording import Channel, Floats, Recording, release
from gaitcore.signals.forces import force_channels, total_force

_BLOCK_SAMPLES = 1 << 17


@dataclass(frozen=True, eq=False)
class FootSignals:
    """A column for each side, or one for force with no side. Each is the sum of its channels."""

    sides: tuple[str | None, ...]
    channels: tuple[tuple[Channel, ...], ...]
    rate_hz: float
    samples: int

    @classmethod
    def of(cls, recording: Recording) -> Self:
        found = force_channels(recording) or [total_force(recording)]
        sides = tuple(side for side in ("left", "right", None) if any(channel.side == side for channel in found))
        rate_hz = found[0].rate_hz
        samples = math.ceil(max(channel.end_s for channel in found) * rate_hz - 1e-3)
        return cls(sides, tuple(tuple(c for c in found if c.side == side) for side in sides), rate_hz, samples)

    def column(self, index: int, first: int, stop: int) -> Floats:
        one, *others = (self._placed(channel, first, stop) for channel in self.channels[index])
        return sum(others, one)

    def block(self, first: int, stop: int) -> Floats:
        """A row a sample."""
        return np.stack([self.column(index, first, stop) for index in range(len(self.sides))]).T

    def blocks(self) -> Iterator[tuple[int, Floats]]:
        for first in range(0, self.samples, _BLOCK_SAMPLES):
            yield first, self.block(first, min(first + _BLOCK_SAMPLES, self.samples))
            for channel in (channel for column in self.channels for channel in column):
                release(channel.values)

    def _placed(self, channel: Channel, first: int, stop: int) -> Floats:
        """The channel from one sample of the common time base to another, with NaN where it has none."""
        offset = channel.start_s * self.rate_hz
        if channel.rate_hz == self.rate_hz and abs(offset - round(offset)) < 1e-3:
            start = first - round(offset)
            held = channel.values[max(start, 0) : max(start + stop - first, 0)]
            before = min(max(-start, 0), stop - first)
            missing = (before, stop - first - before - len(held))
            return np.pad(held, missing, constant_values=np.nan) if any(missing) else held
        time_s, step_s = np.arange(first, stop) / self.rate_hz, 1 / channel.rate_hz
        part = channel.between(first / self.rate_hz - step_s, stop / self.rate_hz + step_s)
        if not len(part):
            return np.full(stop - first, np.nan)
        return np.interp(time_s, part.time_s, part.values, left=np.nan, right=np.nan)
