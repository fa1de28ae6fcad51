"""Share a two-foot sum between two feet as it streams, well enough to classify it and count its load.

The paper's bands describe one foot. A sum dips once a step: to zero in a runner's flight, and a little in the
middle of a walker's single stance. Between two flights the force is one foot's; between two dips it passes
from one foot to the other. Whatever else happens is shared evenly.
"""

import numpy as np

from gaitcore.compiling import compiled_when_busy
from gaitcore.recording import Floats
from gaitcore.steps.classifier.ticks import TICK_HZ, Tape, to_ticks

_SMOOTHING = to_ticks(0.18)
_FLIGHT_REACH, _DIP_REACH = to_ticks(0.14), to_ticks(0.28)
_LONGEST_RUNNING_STEP, _LONGEST_STEP = to_ticks(0.5), to_ticks(1.0)
# In a sum, hops differ from running steps only in being slower, and in rising no faster than they fall.
_HOPPING_PACE, _RUNNING_SKEW, _FOLLOWING = 0.41 * TICK_HZ, 0.06, 0.3
_FLIGHT_SHARE = 0.25
# A jog with no flight dips less, but comes quicker than anyone walks.
_JOGGING_SHARE, _JOGGING_STEP = 0.55, to_ticks(0.36)
_SWAY = (0.025, 0.9)
_DOUBLE_STANCE_SHARE = 0.3
_LOOKAHEAD = _DIP_REACH + _SMOOTHING
SPLIT_DELAY = _LOOKAHEAD + _LONGEST_STEP + 1


def _smoothed(total: Floats) -> Floats:
    smooth = np.full(len(total), np.nan)
    for at in range(_SMOOTHING, len(total) - _SMOOTHING):
        weighted = 0.0
        for offset in range(1 - _SMOOTHING, _SMOOTHING):
            weighted += (_SMOOTHING - abs(offset)) * total[at + offset]
        smooth[at] = weighted / _SMOOTHING**2
    return smooth


def _is_lowest(smooth: Floats, at: int, reach: int) -> bool:
    offset = 1
    while offset <= reach and smooth[at] < smooth[at - offset] and smooth[at] <= smooth[at + offset]:
        offset += 1
    return offset > reach


def _extent(values: Floats, start: int, stop: int) -> tuple[float, float]:
    low, high = np.inf, -np.inf
    for at in range(start, stop):
        low, high = min(low, values[at]), max(high, values[at])
    return low, high


def _skew(force: Floats, floor: float) -> float:
    """Of a step's force over time. It is positive when the landing is harder than the take-off."""
    area = first = second = third = 0.0
    for at in range(len(force)):
        load = force[at] - floor
        area, first, second, third = area + load, first + load * at, second + load * at**2, third + load * at**3
    if area <= 0:
        return 0.0
    middle = first / area
    spread = second / area - middle**2
    return (third / area - 3 * middle * spread - middle**3) / spread**1.5 if spread > 0 else 0.0


@compiled_when_busy(6e-6, _smoothed, _is_lowest, _extent, _skew)
def _share(total: Floats, feet: Floats, first: int, start: int, state: Floats) -> None:
    """`state` holds the last dip's tick, whether it was a flight, whose turn it is, the pace and the skew."""
    smooth = _smoothed(total)
    last, flew, foot, pace, skew = int(state[0]) - first, state[1] > 0, int(state[2]), state[3], state[4]
    for at in range(max(start, _LOOKAHEAD), len(total) - _LOOKAHEAD):
        if not _is_lowest(smooth, at, _FLIGHT_REACH):
            continue
        low, high = _extent(total, at - _FLIGHT_REACH, at + _FLIGHT_REACH)
        flies = low < (_JOGGING_SHARE if at - last <= _JOGGING_STEP else _FLIGHT_SHARE) * high
        if not (flies or _is_lowest(smooth, at, _DIP_REACH)):
            continue
        bounces = flies and flew and at - last <= _LONGEST_RUNNING_STEP
        if bounces:
            share = _FOLLOWING if pace else 1.0
            pace, skew = pace + share * (at - last - pace), skew + share * (_skew(total[last:at], low) - skew)
        else:
            pace = 0.0
        if bounces and (pace < _HOPPING_PACE or skew > _RUNNING_SKEW):
            for tick in range(last, at):
                feet[foot, tick], feet[1 - foot, tick] = total[tick] - low, 0
            foot = 1 - foot
        elif not (flies or flew) and at - last <= _LONGEST_STEP:
            low, high = _extent(total, last, at)
            prominence = _extent(smooth, last, at)[1] - max(smooth[last], smooth[at])
            if prominence > _SWAY[0] * smooth[at] and high - low < _SWAY[1] * high:
                for tick in range(last, at):
                    passed = min(max(((tick - last) / (at - last) - 0.5) / _DOUBLE_STANCE_SHARE + 0.5, 0.0), 1.0)
                    feet[foot, tick], feet[1 - foot, tick] = (1 - passed) * total[tick], passed * total[tick]
                foot = 1 - foot
        last, flew = at, flies
    state[0], state[1], state[2], state[3], state[4] = first + last, flew, foot, pace, skew


class Splitter:
    def __init__(self) -> None:
        self._total, self._feet = Tape(1), Tape(2)
        self._state = np.array([-10.0 * _LONGEST_STEP, 0, 0, 0, 0])
        self._given = 0

    def push(self, total: Floats, final: bool) -> Floats:
        start = self._total.end - _LOOKAHEAD - self._total.first
        self._total.append(total)
        self._feet.append(np.repeat(total / 2, 2, axis=0))
        _share(self._total.values[0].astype(float), self._feet.values, self._total.first, start, self._state)
        start, self._given = self._given, max(self._total.end - (0 if final else SPLIT_DELAY), self._given)
        certain = self._feet.between(start, self._given)
        for tape in (self._total, self._feet):
            tape.forget_before(self._given - _LOOKAHEAD)
        return certain
