"""Judge each loading cycle as a stride, and follow the sensor's zero and scale."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaitcore.recording import Bools, Floats, Ints
from gaitcore.steps.classifier.chain import Chain
from gaitcore.steps.classifier.comb import Comb, in_band
from gaitcore.steps.classifier.labels import GAITS, RUNNING, WALKING
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.steps.classifier.ticks import TICK_HZ, to_ticks

# Running is mostly off the ground. A jog with no flight still bounces: it presses hardest in mid-stance,
# where a walker vaults over the leg and presses with less than body weight.
_RUNNING_DUTY, _JOGGING_DUTY, _JOGGING_MIDDLE_BW = 0.45, 0.58, 1.35
_DUTY_RANGE = (0.12, 0.85)
# Only faster running has strides as quick as hops, and its contacts are far briefer. Each is a rate and a duty.
_HOPPING = ((1.8, 0.35), (1.6, 0.48))
_HARDEST_WALKING_BW = 1.7
# A slow walker stands on the foot. Who gets up from a chair and sits down again half unloads it twice between.
_SLOW, _SLOW_TRAVEL = to_ticks(1.5), 3.0
_SWING = (to_ticks(0.2), to_ticks(1.5))
_MOST_STRIDE_RATIO = 1.5
_TOGETHER = 0.3
_UNLOADED_BW = 0.05
_FLAT = 0.75
_LIGHTEST_SHARE, _LIGHTEST_N = 0.55, 100.0
_LIGHTEST_PEAK = 1.2
"""Times the lightest weight. A foot that is only lifted and put back never takes the whole body."""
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


class CycleClass(IntEnum):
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
    LAST_STEP = 17
    GIVES_WAY = 18


@dataclass
class _Foot:
    zero_n: float = 0.0
    carried_n: float = 0.0
    flatness: float = 0.0
    stride: float = 0.0


class StrideJudge:
    """`chain` holds the gait found so far; `calibrations` each change of the zeros and the weight, as its tick,
    the weight and a zero for each foot. Their reader prunes them.

    Feet that were `split` from a sum always take turns and unload, so there only the comb can vouch for them.
    """

    def __init__(self, feet: int, weight_n: float | None, comb: Comb, settings: ActivitySettings, split: bool) -> None:
        self._feet = [_Foot() for _ in range(feet)]
        self._given_n, self._comb, self._settings, self._split = weight_n, comb, settings, split
        self._lightest_n = _LIGHTEST_SHARE * weight_n if weight_n else _LIGHTEST_N
        self._longest = to_ticks(settings.longest_stride_s)
        self.chain = Chain(settings, 2 * settings.fewest_strides - 1 if split else settings.fewest_strides)
        self.calibrations = [(0.0, weight_n or ASSUMED_WEIGHT_N, 0.0, 0.0)]

    def judge(self, cycles: Mapping[str, Floats]) -> Cycles:
        kept = np.empty(len(cycles["foot"]), CYCLE)
        if not len(kept):
            return kept
        findings, agreed = self._by_shape(cycles)
        names = ("foot", "contact", "stop", "stride", "peak_n", "floor_n", "flatness", "mean_n")
        columns = [each.tolist() for each in (findings, agreed, np.column_stack([cycles[name] for name in names]))]
        kept["finding"], zeros_n = np.array(list(map(self._in_turn, *columns))).T
        kept["foot"], kept["contact_s"] = cycles["foot"], cycles["contact"] / TICK_HZ
        kept["peak_n"] = np.maximum(cycles["peak_n"] - zeros_n, 0)
        measures = {"stride_s": cycles["stride"] / TICK_HZ, "duty": cycles["duty"], "mean_n": cycles["mean_n"]}
        for name, values in measures.items():
            kept[name] = np.where(cycles["stride"] <= self._longest, values, np.nan)
        return kept

    def _by_shape(self, cycles: Mapping[str, Floats]) -> tuple[Ints, Bools]:
        """The checks that need nothing but the stride, and so no calibration; and whether the comb agrees.

        One foot's mean force over a stride is half of body weight, in whatever the sensor calls newtons.
        """
        duty, rate_hz, weight_n = cycles["duty"], TICK_HZ / cycles["stride"], 2 * cycles["mean_n"]
        bounces = (duty < _JOGGING_DUTY) & (cycles["middle_n"] >= _JOGGING_MIDDLE_BW * weight_n)
        gait = np.where((duty < _RUNNING_DUTY) | bounces, RUNNING, WALKING)
        paced, agreed, alone = np.zeros((3, len(gait)), bool)
        middle = cycles["stop"] - cycles["stride"] / 2
        for code, name in zip(GAITS, ("walking", "running"), strict=True):
            band = self._settings.band_in_force(name)
            paced |= (gait == code) & (rate_hz >= band[0]) & (rate_hz <= band[1])
            alone |= (gait == code) & in_band(rate_hz, cycles["magnitude_n"] / np.maximum(weight_n, 1), band)
            for foot in range(len(self._feet)):
                own = paced & (gait == code) & (cycles["foot"] == foot)
                agreed[own] = self._comb.agrees(foot, middle[own], weight_n[own], band)
        hopping = (gait == RUNNING) & np.any([(rate_hz > hz) & (duty > most) for hz, most in _HOPPING], axis=0)
        jumping = (gait == WALKING) & (cycles["peak_n"] - cycles["floor_n"] > _HARDEST_WALKING_BW * weight_n)
        gives_way = (cycles["stride"] > _SLOW) & (cycles["travel"] > _SLOW_TRAVEL)
        swing = cycles["stride"] - (cycles["stop"] - cycles["contact"])
        stays = (cycles["stride"] > self._longest) | (duty > _DUTY_RANGE[1])
        failures = {
            CycleClass.LAST_STEP: stays & (swing >= _SWING[0]) & (swing <= _SWING[1]),
            CycleClass.NO_SWING: ~(cycles["stride"] <= self._longest),
            CycleClass.FEET_TOGETHER: cycles["together"] > _TOGETHER,
            CycleClass.PACE: ~paced,
            CycleClass.DUTY: (duty < _DUTY_RANGE[0]) | (duty > _DUTY_RANGE[1]) | hopping,
            CycleClass.GIVES_WAY: gives_way & ~(cycles["together"] < -_TOGETHER),
            CycleClass.COMB: ~agreed & (~alone | jumping | self._split),
        }
        return np.select(list(failures.values()), [int(finding) for finding in failures], gait), agreed

    def _in_turn(self, finding: int, agreed: bool, measures: Sequence[float]) -> tuple[int, float]:
        """The checks that depend on earlier strides. Returns the finding, and the foot's zero."""
        side, contact, stop, stride, peak_n, floor_n, flatness, mean_n = measures
        foot = self._feet[side := int(side)]
        # Rocking looks like walking on a drifted sensor, but only a foot in the air rests at one level,
        # and it must do so twice running.
        flat = flatness >= _FLAT and foot.flatness >= _FLAT
        unloads = flat or floor_n - foot.zero_n <= _UNLOADED_BW * 2 * mean_n
        # One wavering stance straight after a sound stride is a turn.
        if turns := (finding == CycleClass.GIVES_WAY and foot.stride > 0):
            finding = WALKING
        before, foot.stride, foot.flatness = foot.stride, 0, flatness if finding <= RUNNING else 0
        if finding <= RUNNING:
            if 2 * mean_n < self._lightest_n or not (agreed or peak_n - floor_n >= _LIGHTEST_PEAK * self._lightest_n):
                finding = CycleClass.TOO_LIGHT
            elif not unloads:
                finding = CycleClass.STAYS_LOADED
            # A few steps fill too little of a window for the comb, so they must show a rhythm by themselves.
            elif before and not (agreed or 1 / _MOST_STRIDE_RATIO < stride / before < _MOST_STRIDE_RATIO):
                finding = CycleClass.COMB
        if finding <= RUNNING:
            foot.stride = 0 if turns else stride
            foot.zero_n += (floor_n - foot.zero_n) * (1 if flat else _FOLLOWING)
            if self.chain.stride(side, finding, stop - stride, contact, stop):
                self._calibrate(foot, stop, mean_n)
        else:
            if finding == CycleClass.LAST_STEP and not (
                unloads and self.chain.halt(side, stop - stride, contact, stop)
            ):
                finding = CycleClass.NO_SWING
            self.chain.interrupt(side, contact, stop, halted=finding == CycleClass.LAST_STEP)
        return finding, foot.zero_n

    def _calibrate(self, foot: _Foot, tick: float, mean_n: float) -> None:
        foot.carried_n += (mean_n - foot.carried_n) * (_FOLLOWING if foot.carried_n else 1)
        first, last = self._feet[0], self._feet[-1]
        weight_n = (first.carried_n or last.carried_n) + (last.carried_n or first.carried_n)
        if self._given_n is None:
            self._lightest_n = max(_LIGHTEST_SHARE * weight_n, _LIGHTEST_N)
        self.calibrations.append((tick, weight_n, first.zero_n, last.zero_n))

    def forget_before(self, tick: int) -> None:
        self.chain.forget_before(tick)
        older = sum(each[0] <= tick for each in self.calibrations)
        del self.calibrations[: max(older - 1, 0)]
