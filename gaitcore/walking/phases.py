"""Double supports, and the samples within them."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from gaitcore.recording import Bools, Floats, Ints
from gaitcore.signals.gaps import spans

LONGEST_SINGLE_STANCE_S = 1.3
"""A longer wait between double supports is a pause."""


@dataclass(frozen=True, eq=False)
class Phases:
    """Double supports in order of time, from the sample `start` to the sample `end`.

    `within` is the pass that each lies in. `direction` is 1 where the walker faces along the fore-aft
    axis, and -1 against it. A `doubtful` one is split as well as can be, but its two steps do not count.
    """

    start: Ints
    end: Ints
    within: Ints
    direction: Floats
    belt_mm_s: Floats
    doubtful: Bools

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, keep: Bools | slice) -> Self:
        return type(self)(*(getattr(self, each.name)[keep] for each in fields(self)))

    @classmethod
    def of(cls, start: Ints, end: Ints, within: Ints) -> Self:
        """With nothing known but the times."""
        count = len(start)
        return cls(start, end, within, np.ones(count), np.zeros(count), np.zeros(count, dtype=bool))

    def samples(self) -> tuple[Ints, Ints, Floats]:
        """Every sample in double support: its position, the phase that it lies in, and its time from 0 to 1."""
        at = spans(self.start, self.end + 1)
        phase = np.repeat(np.arange(len(self)), self.end + 1 - self.start)
        return at, phase, (at - self.start[phase]) / (self.end - self.start)[phase]

    def follows(self, rate_hz: float) -> Bools:
        """For each but the first, whether only a single stance parts it from the one before."""
        return (np.diff(self.within) == 0) & (self.start[1:] - self.end[:-1] < LONGEST_SINGLE_STANCE_S * rate_hz)


def knees(rows: Floats, middle: Ints, slope: Floats) -> tuple[Ints, Ints]:
    """The columns, either side of `middle`, between which each row gains most on a line of this slope.

    That is where a rise starts and stops being steeper than the line. It takes no derivative, so neither
    noise nor a halt in mid-rise misleads it. NaN is passed over.
    """
    columns = np.arange(rows.shape[1])
    gain = rows - slope[:, None] * columns
    known, early = ~np.isnan(gain), columns <= middle[:, None]
    return np.where(known & early, gain, np.inf).argmin(axis=1), np.where(known & ~early, gain, -np.inf).argmax(axis=1)
