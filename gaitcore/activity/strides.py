"""Judge each loading cycle as a stride, follow the sensor's zero and scale, and chain strides into gait."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaitcore.activity.comb import Comb
from gaitcore.activity.labels import GAITS, RUNNING, WALKING
from gaitcore.activity.settings import ActivitySettings
from gaitcore.activity.ticks import TICK_HZ, to_ticks
from gaitcore.recording import Floats, Ints

# Running is off the ground for over half of a stride. Near one half, the height of the peak decides.
_RUNNING_DUTY, _WALKING_DUTY, _RUNNING_PEAK_BW = 0.45, 0.52, 1.6
_DUTY_RANGE = (0.12, 0.85)
# Only a sprint has strides as quick as hops, and its contacts are far briefer.
_HOPPING_HZ, _SPRINT_DUTY = 1.8, 0.35
_TOGETHER = 0.3
_UNLOADED_BW = 0.05
_FLAT = 0.75
_LIGHTEST_SHARE, _LIGHTEST_N = 0.55, 200.0
ASSUMED_WEIGHT_N = 600.0
_FOLLOWING = 0.1

CYCLE = np.dtype(
    {
        "names": ["contact_s", "peak_n", "stride_s", "duty", "mean_n", "foot", "finding"],
        "formats": ["f8", "f4", "f4", "f4", "f4", "i1", "i1"],
    }
)
"""What is kept of a cycle. `peak_n` is above the zero, and `mean_n` is the mean force over its stride."""
Cycles = NDArray[Any]


class Finding(IntEnum):
    """What a cycle is, or the first check that it fails."""

    WALKING_STRIDE = WALKING
    RUNNING_STRIDE = RUNNING
    NO_SWING = 10
    FEET_TOGETHER = 11
    PACE = 12
    DUTY = 13
    COMB = 14
    TOO_LIGHT = 15
    STAYS_LOADED = 16


@dataclass
class _Foot:
    zero_n: float = 0.0
    carried_n: float = 0.0
    flatness: float = 0.0
    gait: int = 0
    streak: int = 0
    streak_start: float = 0.0
    contact: float = -np.inf
    stop: float = -np.inf


class StrideJudge:
    """`gait` holds the stretches found so far, as activity, first tick and end; `calibrations` each change
    of the zeros and the weight, as its tick, the weight and a zero for each foot. Their reader prunes them.
    """

    def __init__(self, feet: int, weight_n: float | None, comb: Comb, settings: ActivitySettings) -> None:
        self._feet = [_Foot() for _ in range(feet)]
        self._given_n, self._comb, self._settings = weight_n, comb, settings
        self._lightest_n = _LIGHTEST_SHARE * weight_n if weight_n else _LIGHTEST_N
        self._pause = to_ticks(settings.pause_s)
        self._open = {gait: [gait, -np.inf, -np.inf] for gait in GAITS}
        self.gait: list[list[float]] = []
        self.calibrations = [(0.0, weight_n or ASSUMED_WEIGHT_N, 0.0, 0.0)]

    @property
    def reach(self) -> int:
        """How many ticks back a new cycle can change the gait."""
        strides, longest = self._settings.fewest_strides, to_ticks(self._settings.longest_stride_s) + 3
        return max((strides + 1) * longest, self._pause + 3 * longest)

    def judge(self, cycles: Mapping[str, Floats]) -> Cycles:
        kept = np.empty(len(cycles["foot"]), CYCLE)
        if not len(kept):
            return kept
        names = ("foot", "contact", "stop", "stride", "floor_n", "flatness", "mean_n")
        rows = np.column_stack([cycles[name] for name in names]).tolist()
        kept["finding"], zeros_n = np.array(list(map(self._in_turn, self._by_shape(cycles).tolist(), rows))).T
        kept["contact_s"], kept["stride_s"] = cycles["contact"] / TICK_HZ, cycles["stride"] / TICK_HZ
        kept["peak_n"] = np.maximum(cycles["peak_n"] - zeros_n, 0)
        for name in ("foot", "duty", "mean_n"):
            kept[name] = cycles[name]
        return kept

    def _by_shape(self, cycles: Mapping[str, Floats]) -> Ints:
        """The checks that need nothing but the stride and its windows, and so no calibration.

        One foot's mean force over a stride is half of body weight, in whatever the sensor calls newtons.
        """
        duty, rate_hz, weight_n = cycles["duty"], TICK_HZ / cycles["stride"], 2 * cycles["mean_n"]
        high_peak = cycles["peak_n"] - cycles["floor_n"] >= _RUNNING_PEAK_BW * weight_n
        gait = np.where((duty < _RUNNING_DUTY) | ((duty < _WALKING_DUTY) & high_peak), RUNNING, WALKING)
        paced, agreed = np.zeros((2, len(gait)), bool)
        middle = cycles["stop"] - cycles["stride"] / 2
        for code, name in zip(GAITS, ("walking", "running"), strict=True):
            band = self._settings.band_in_force(name)
            paced |= (gait == code) & (rate_hz >= band[0]) & (rate_hz <= band[1])
            for foot in range(len(self._feet)):
                own = paced & (gait == code) & (cycles["foot"] == foot)
                agreed[own] = self._comb.agrees(foot, middle[own], weight_n[own], band)
        hopping = (gait == RUNNING) & (rate_hz > _HOPPING_HZ) & (duty > _SPRINT_DUTY)
        failures = {
            Finding.NO_SWING: np.isnan(duty),
            Finding.FEET_TOGETHER: cycles["together"] > _TOGETHER,
            Finding.PACE: ~paced,
            Finding.DUTY: (duty < _DUTY_RANGE[0]) | (duty > _DUTY_RANGE[1]) | hopping,
            Finding.COMB: ~agreed,
        }
        return np.select(list(failures.values()), [int(finding) for finding in failures], gait)

    def _in_turn(self, finding: int, measures: Sequence[float]) -> tuple[int, float]:
        """The checks that depend on earlier strides. Returns the finding, and the foot's zero."""
        side, contact, stop, stride, floor_n, flatness, mean_n = measures
        foot = self._feet[int(side)]
        flat = min(flatness, foot.flatness) >= _FLAT
        foot.flatness = flatness if finding <= RUNNING else 0
        if finding <= RUNNING:
            if 2 * mean_n < self._lightest_n:
                finding = Finding.TOO_LIGHT
            # Rocking looks like walking on a drifted sensor, but only a foot in the air rests at one level,
            # and it must do so twice running.
            elif floor_n - foot.zero_n > _UNLOADED_BW * 2 * mean_n and not flat:
                finding = Finding.STAYS_LOADED
        if finding <= RUNNING:
            foot.zero_n += (floor_n - foot.zero_n) * (1 if flat else _FOLLOWING)
            if self._chain(foot, finding, contact, stop, stop - stride):
                self._calibrate(foot, stop, mean_n)
        else:
            foot.streak = 0
        foot.contact, foot.stop = contact, stop
        return finding, foot.zero_n

    def _chain(self, foot: _Foot, gait: int, contact: float, stop: float, start: float) -> bool:
        """Begin or lengthen a stretch of gait. Returns whether the stride is part of one."""
        follows = abs(start - foot.stop) <= 2
        if foot.streak and follows and gait == foot.gait:
            foot.streak += 1
        else:
            # The very first step has no swing before it, but belongs to the bout if it is like the second.
            alike = follows and not foot.streak and 0.7 < (foot.stop - foot.contact) / (stop - contact) < 1.4
            foot.gait, foot.streak, foot.streak_start = gait, 1, foot.contact if alike else start
        stretch = self._open[gait]
        # One cycle like a stride is common in anything, so it takes two to bridge a long pause.
        resumes = foot.streak > 1 and foot.streak_start - stretch[2] <= self._pause
        if resumes or start - stretch[2] <= self._pause / 3:
            stretch[2] = stop
        elif foot.streak >= self._settings.fewest_strides:
            self._open[gait] = stretch = [gait, foot.streak_start, stop]
            self.gait.append(stretch)
        else:
            return False
        if foot.streak == self._settings.fewest_strides:
            stretch[1] = min(stretch[1], foot.streak_start)
        return True

    def _calibrate(self, foot: _Foot, tick: float, mean_n: float) -> None:
        foot.carried_n += (mean_n - foot.carried_n) * (_FOLLOWING if foot.carried_n else 1)
        first, last = self._feet[0], self._feet[-1]
        weight_n = (first.carried_n or last.carried_n) + (last.carried_n or first.carried_n)
        if self._given_n is None:
            self._lightest_n = max(_LIGHTEST_SHARE * weight_n, _LIGHTEST_N)
        self.calibrations.append((tick, weight_n, first.zero_n, last.zero_n))

    def paint(self, start: int, stop: int) -> Ints:
        """The gait of each tick. Where the two overlap, running wins."""
        labels = np.zeros(stop - start, np.int8)
        for gait, first, end in self.gait:
            part = labels[max(int(first) - start, 0) : max(int(end) - start, 0)]
            np.maximum(part, int(gait), out=part)
        return labels

    def forget_before(self, tick: int) -> None:
        self.gait = [each for each in self.gait if each[2] >= tick or each is self._open[int(each[0])]]
        older = sum(each[0] <= tick for each in self.calibrations)
        del self.calibrations[: max(older - 1, 0)]
