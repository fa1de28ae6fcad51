"""Chain the strides of one foot or two into stretches of gait. Times are in ticks.

A stride is a swing and the stance after it: it has a `start`, a `contact` and a `stop`.
"""

from dataclasses import dataclass

import numpy as np

from gaitcore.recording import Ints
from gaitcore.steps.classifier.labels import GAITS
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.steps.classifier.ticks import to_ticks

_SETTLING = to_ticks(0.1)


@dataclass
class _Streak:
    """One foot's strides in a row, from `start` to `end`; and the `contact` and `stop` of its latest cycle."""

    gait: int = 0
    strides: int = 0
    start: float = 0.0
    end: float = -np.inf
    contact: float = -np.inf
    stop: float = -np.inf


class Chain:
    """A stretch begins with the `fewest` steps in a row. `reach` is how far back a new cycle can change the gait."""

    def __init__(self, settings: ActivitySettings, fewest: int) -> None:
        self._fewest, self._pause = fewest, to_ticks(settings.pause_s)
        longest = to_ticks(settings.longest_stride_s) + 3
        self.reach = max((settings.fewest_strides + 1) * longest, self._pause + 3 * longest)
        self._feet = (_Streak(), _Streak())
        # Each stretch is its gait, its first tick and its end.
        self._open = {gait: [gait, -np.inf, -np.inf] for gait in GAITS}
        self._stretches: list[list[float]] = []

    def stride(self, side: int, gait: int, start: float, contact: float, stop: float) -> bool:
        """Returns whether the stride is part of a stretch."""
        foot = self._feet[side]
        if foot.strides and gait == foot.gait and abs(start - foot.end) <= 2:
            foot.strides += 1
        else:
            # The very first step has no swing before it, but belongs to the bout if it is like the second.
            follows = not foot.strides and abs(start - foot.stop) <= 2
            similar = follows and 0.7 < (foot.stop - foot.contact) / (stop - contact) < 1.4
            foot.gait, foot.strides, foot.start = gait, 1, foot.contact if similar else start
        foot.contact, foot.stop, foot.end = contact, stop, stop
        return self._extend(side, start, stop)

    def halt(self, side: int, start: float, contact: float, stop: float) -> bool:
        """A step after which the foot stays down. It ends gait, but cannot begin it. Returns whether it did."""
        foot, other = self._feet[side], self._feet[1 - side]
        if foot.strides and abs(start - foot.end) <= 2:
            foot.strides += 1
        elif other.strides and other.start < start < other.end:
            foot.gait, foot.strides, foot.start = other.gait, 1, start
        else:
            return False
        # The other foot may yet be brought up beside this one.
        foot.end = contact + (contact - start)
        return self._extend(side, start, stop, contact + _SETTLING)

    def interrupt(self, side: int, contact: float, stop: float, halted: bool) -> None:
        """A cycle that is no stride."""
        foot = self._feet[side]
        foot.contact, foot.stop, foot.strides = contact, stop, foot.strides * halted

    def _extend(self, side: int, start: float, now: float, end: float | None = None) -> bool:
        foot, other = self._feet[side], self._feet[1 - side]
        # Between two steps of one foot lies one of the other, measured or not.
        steps, first, end = 2 * foot.strides - 1, foot.start, end or now
        if other.strides and other.gait == foot.gait and other.end > start:
            steps, first = max(steps, foot.strides + other.strides), min(first, other.start)
        stretch, earliest = self._open[foot.gait], now - self.reach
        # One cycle like a stride is common in anything, so it takes several to bridge a long pause.
        resumes = (steps > 2 and first - stretch[2] <= self._pause) or start - stretch[2] <= self._pause / 3
        if resumes and stretch[2] >= earliest:
            stretch[2] = max(stretch[2], end)
        elif steps >= self._fewest:
            self._open[foot.gait] = stretch = [foot.gait, max(first, earliest), end]
            self._stretches.append(stretch)
        else:
            return False
        if first < stretch[1]:
            stretch[1] = min(stretch[1], max(first, earliest))
        return True

    def paint(self, start: int, stop: int) -> Ints:
        """The gait of each tick. Where the two overlap, running wins."""
        labels = np.zeros(stop - start, np.int8)
        for gait, first, end in self._stretches:
            part = labels[max(int(first) - start, 0) : max(int(end) - start, 0)]
            np.maximum(part, int(gait), out=part)
        return labels

    def forget_before(self, tick: int) -> None:
        self._stretches = [each for each in self._stretches if each[2] >= tick or each is self._open[int(each[0])]]
