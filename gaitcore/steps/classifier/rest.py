"""Label what is not gait, and gather labelled ticks into bouts. The paper gives no rule for standing."""

import numpy as np

from gaitcore.recording import Floats, Ints
from gaitcore.steps.classifier.labels import ACTIVITIES, GAITS, NO_DATA, OTHER, STANDING, Bout
from gaitcore.steps.classifier.ticks import TICK_HZ

VOTING_S = 2
"""Each second takes the label that most seconds within this many have."""
STANDING_BW = {1: 0.18, 2: 0.5}
"""The least load of standing, by the number of feet with data. A seated person's feet carry about 0.1 BW each."""
STILL_BW = {1: 0.12, 2: 0.08}
"""The most that this load may vary within a second, as a standard deviation."""
_NOTHING = -1


def labelled(force: Floats, gait: Ints, start: int, calibrations: Floats) -> Ints:
    """The activity of each tick, from a whole second at tick `start` on."""
    count = len(gait)
    padding = ((0, 0), (0, -count % TICK_HZ))
    seconds = np.pad(force, padding, constant_values=np.nan).reshape(len(force), -1, TICK_HZ)
    ticks = start + TICK_HZ * np.arange(seconds.shape[1])
    _, weight_n, *zeros_n = calibrations[np.searchsorted(calibrations[:, 0], ticks, side="right") - 1].T
    whole = ~np.isnan(seconds.sum(axis=2))
    load_n = np.where(whole[:, :, None], seconds - np.array(zeros_n[: len(force)])[:, :, None], 0).sum(axis=0)
    both = whole.sum(axis=0) == 2
    stands = load_n.mean(axis=1) >= weight_n * np.where(both, STANDING_BW[2], STANDING_BW[1])
    stands &= load_n.std(axis=1) <= weight_n * np.where(both, STILL_BW[2], STILL_BW[1])
    votes = whole.any(axis=0) & ~np.pad(gait, padding[1]).reshape(-1, TICK_HZ).any(axis=1)
    ballots = np.pad(np.where(stands, 1, -1) * votes, VOTING_S)
    majority = np.convolve(ballots, np.ones(2 * VOTING_S + 1, int), mode="valid")
    rest = np.where((majority > 0) | ((majority == 0) & stands), STANDING, OTHER).astype(np.int8)
    labels = np.where(gait > 0, gait, np.repeat(rest, TICK_HZ)[:count])
    labels[np.isnan(force).all(axis=0)] = NO_DATA
    return labels


class BoutMaker:
    """Rest that lasts under `shortest` ticks beside gait is part of a step, and goes to a bout beside it."""

    def __init__(self, shortest: int) -> None:
        self._shortest = shortest
        # Each is a label and its first tick: of the open bout, and of the latest run of like ticks.
        self._bout = self._run = (_NOTHING, 0)
        self._end = 0
        self._closed: list[Bout] = []

    def push(self, labels: Ints, final: bool) -> list[Bout]:
        changes = np.flatnonzero(np.diff(labels, prepend=self._run[0]))
        for code, at in zip(labels[changes].tolist(), (self._end + changes).tolist(), strict=True):
            self._follow_with(code, at)
        self._end += len(labels)
        if final:
            self._follow_with(_NOTHING, self._end)
        if self._stands_alone(self._end):
            self._begin()
        closed, self._closed = self._closed, []
        return closed

    def _stands_alone(self, end: int) -> bool:
        return self._run[0] not in (OTHER, STANDING) or end - self._run[1] >= self._shortest

    def _follow_with(self, code: int, start: int) -> None:
        if self._stands_alone(start) or (code not in GAITS and self._bout[0] not in GAITS):
            self._begin()
        elif self._bout[0] in (_NOTHING, NO_DATA):
            start = self._run[1]
        self._run = (code, start)

    def _begin(self) -> None:
        if self._bout[0] != self._run[0]:
            if self._bout[0] != _NOTHING:
                code, start = self._bout
                self._closed.append(Bout(start / TICK_HZ, self._run[1] / TICK_HZ, ACTIVITIES[code]))
            self._bout = self._run
