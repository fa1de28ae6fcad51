"""The activities, and the corrections that users make to them."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.recording import Bools, Floats, Ints

ACTIVITIES = ("other", "standing", "walking", "running", "no data")
OTHER, STANDING, WALKING, RUNNING, NO_DATA = range(5)
SHOWN_ORDER = (RUNNING, WALKING, STANDING, OTHER, NO_DATA)
GAITS = (WALKING, RUNNING)
MOST_CORRECTIONS = 500


class Bout(NamedTuple):
    start_s: float
    end_s: float
    activity: str


@dataclass(frozen=True, eq=False)
class Labelling:
    """Bouts that cover a recording: bout i has the activity `codes[i]` from `edges_s[i]` to `edges_s[i + 1]`."""

    edges_s: Floats
    codes: Ints

    def index_at(self, time_s: Any) -> Any:
        return np.clip(np.searchsorted(self.edges_s, time_s, side="right") - 1, 0, len(self.codes) - 1)

    def at(self, time_s: Any) -> Any:
        return self.codes[self.index_at(time_s)]

    def span_at(self, time_s: float) -> tuple[float, float]:
        """The start and end of the bout that holds a moment."""
        at = self.index_at(time_s)
        return float(self.edges_s[at]), float(self.edges_s[at + 1])

    def seconds_in(self, chosen: Bools, time_s: Any) -> Floats:
        """The time spent in the chosen bouts, from the start up to each moment."""
        return np.interp(time_s, self.edges_s, np.append(0, np.cumsum(np.diff(self.edges_s) * chosen)))


@dataclass(frozen=True)
class LabelEdits:
    """Stretches of time that a user has labelled. They never overlap.

    Parameters
    ----------
    corrections : tuple
        Each is a start and an end in seconds, and an activity.

    Examples
    --------
    >>> import gaitcore
    >>> day = gaitcore.sample_recording("day").crop(0, 200)
    >>> result = gaitcore.activity.analyse_activity(day, edits=LabelEdits(((0.0, 60.0, "other"),)))
    >>> list(result.tables()["bouts"]["activity"])
    ['other', 'standing', 'walking']
    """

    corrections: tuple[tuple[float, float, str], ...] = ()

    @classmethod
    def parse(cls, stored: Any) -> Self:
        rows = (stored or {}).get("corrections", ())
        return cls(tuple(sorted((float(start), float(end), str(name)) for start, end, name in rows)))

    def labelling(self, start_s: float, end_s: float, activity: str) -> Self:
        """With one more correction, which replaces earlier ones where they overlap."""
        if activity not in ACTIVITIES:
            raise InvalidValueError(f'There is no activity "{activity}". Choose from {", ".join(ACTIVITIES)}.')
        rows = (*self.without(start_s, end_s).corrections, (float(start_s), float(end_s), activity))
        if len(rows) > MOST_CORRECTIONS:
            raise LimitError(f"A recording can have {MOST_CORRECTIONS} corrections. Undo some first.")
        return type(self)(tuple(sorted(rows)))

    def without(self, start_s: float, end_s: float) -> Self:
        """With a stretch given back to the classifier."""
        if not (math.isfinite(start_s) and math.isfinite(end_s) and start_s < end_s):
            raise InvalidValueError(
                f"The correction runs from {start_s:g} to {end_s:g} s, but must end after it starts."
            )
        before = [(start, min(end, start_s), name) for start, end, name in self.corrections if start < start_s]
        after = [(max(start, end_s), end, name) for start, end, name in self.corrections if end > end_s]
        return type(self)(tuple(sorted(before + after)))

    def applied_to(self, found: Labelling) -> tuple[Labelling, Floats]:
        """The corrected bouts, and the seconds of each that were changed. Time with no data stays so."""
        if not self.corrections:
            return found, np.zeros(len(found.codes))
        starts, ends, names = (np.array(column) for column in zip(*self.corrections, strict=True))
        edges = np.unique(np.concatenate([found.edges_s, starts, ends]).clip(found.edges_s[0], found.edges_s[-1]))
        middles = (edges[:-1] + edges[1:]) / 2
        was = found.at(middles)
        which = np.maximum(np.searchsorted(starts, middles) - 1, 0)
        inside = (middles > starts[which]) & (middles < ends[which]) & (was != NO_DATA)
        codes = np.where(inside, np.array([ACTIVITIES.index(name) for name in names])[which], was)
        firsts = np.flatnonzero(np.diff(codes, prepend=-1))
        changed_s = np.add.reduceat(np.diff(edges) * (codes != was), firsts)
        return Labelling(np.append(edges[firsts], edges[-1]), codes[firsts]), changed_s
