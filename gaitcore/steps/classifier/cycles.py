"""Find each foot's loading cycles, and measure each with the swing before it. No zero or scale is assumed."""

import numpy as np
from numpy.typing import NDArray

from gaitcore.compiling import compiled_when_busy
from gaitcore.recording import Floats
from gaitcore.steps.classifier.ticks import Tape, to_ticks

# Levels between a cycle's valley and its peak.
_OFF_SHARE = 0.25
_CONTACT_SHARE = 0.1
_FLAT_SHARE = 0.025
_LONGEST_DIP = to_ticks(0.2)

_PIECES = 20

MEASURES = (
    *("foot", "contact", "stop", "peak_n"),
    *("stride", "duty", "floor_n", "flatness", "mean_n", "middle_n", "travel", "magnitude_n", "together"),
)
"""Times are in ticks. A cycle with no swing before it has NaN from `stride` on.

`flatness` is the share of the unloaded time that is spent at one level, `floor_n`. Above that level, `mean_n` is
the mean force over the stride and `middle_n` the force in mid-stance. `travel` is how far the force rises and
falls in stance, in peaks: 2 for one hump. `magnitude_n` is the comb of a window that holds this stride alone, and
`together` the correlation with the other foot.
"""
_WIDTH = len(MEASURES)


def _correlation(own: Floats, other: Floats) -> float:
    a = b = aa = bb = ab = 0.0
    for at in range(len(own)):
        x, y = float(own[at]), float(other[at])
        a, b, aa, bb, ab = a + x, b + y, aa + x * x, bb + y * y, ab + x * y
    spreads = (len(own) * aa - a * a) * (len(own) * bb - b * b)
    return (len(own) * ab - a * b) / np.sqrt(spreads) if spreads > 1 else 0.0


def _travel(stance: Floats, floor: float) -> float:
    """From the means of a few pieces, so that noise adds next to nothing."""
    pieces = min(_PIECES, len(stance))
    last = highest = travelled = 0.0
    for piece in range(pieces):
        start, stop, total = piece * len(stance) // pieces, (piece + 1) * len(stance) // pieces, 0.0
        for at in range(start, stop):
            total += stance[at]
        level = total / (stop - start) - floor
        last, highest, travelled = level, max(highest, level), travelled + abs(level - last)
    return (travelled + abs(last)) / highest if highest > 0 else 0.0


def _magnitude(stride: Floats, harmonics: int) -> float:
    magnitude = 0.0
    for harmonic in range(1, min(harmonics, len(stride) // 2) + 1):
        turn, total = np.exp(2j * np.pi * harmonic / len(stride)), 0j
        for value in stride:
            total = total * turn + value
        magnitude += 2 * abs(total) / len(stride)
    return magnitude


def _measure(
    force: Floats,
    foot: int,
    risen: int,
    stop: int,
    valley: float,
    peak: float,
    longest: int,
    harmonics: int,
    out: Floats,
) -> int:
    """Fills in the measures of the stride that ends at `stop`, if there is one. Returns the tick of contact."""
    row, earliest = force[foot], max(risen - longest - 1, 0)
    off, touching = valley + _OFF_SHARE * (peak - valley), valley + _CONTACT_SHARE * (peak - valley)
    contact = risen
    while contact > earliest and row[contact - 1] > touching:
        contact -= 1
    start = contact
    while start > earliest and row[start - 1] < off:
        start -= 1
    if not earliest < start < contact or np.isnan(row[start - 1]):
        return contact if contact > earliest else risen
    swing, floor, flat, total = 0, 0.0, 0, 0.0
    for at in range(start, contact):
        swing += row[at] <= touching
    trimmed = (contact - start) // 3
    for at in range(start + trimmed, contact - trimmed):
        floor += row[at]
    floor /= contact - start - 2 * trimmed
    for at in range(start, contact):
        flat += abs(row[at] - floor) < _FLAT_SHARE * (peak - valley)
    for at in range(start, stop):
        total += row[at]
    out[4], out[5], out[6] = stop - start, 1 - swing / (stop - start), floor
    out[7], out[8] = flat / (contact - start), total / (stop - start) - floor
    out[9] = row[(contact + stop) // 2] - floor
    out[10], out[11] = _travel(row[contact:stop], floor), _magnitude(row[start:stop], harmonics)
    out[12] = _correlation(row[start:stop], force[1 - foot, start:stop]) if len(force) == 2 else 0.0
    return contact


@compiled_when_busy(4e-6, _correlation, _travel, _magnitude, _measure)
def _find(force: Floats, first: int, start: int, states: Floats, rise_n: float, longest: int, harmonics: int) -> Floats:
    """A cycle begins with a rise from a valley, and ends when most of that rise is gone, or after `longest`.

    In brisk walking most of it goes in mid-stance too, so a fall must reach the ground or last a while.
    """
    found = np.empty((len(force) * ((force.shape[1] - start) // 2 + 1), _WIDTH))
    count = 0
    for foot in range(len(force)):
        valley, peak, risen, fallen = states[foot, 0], states[foot, 1], int(states[foot, 2]), int(states[foot, 3])
        for at in range(first + start, first + force.shape[1]):
            value = force[foot, at - first]
            if np.isnan(value):
                valley, risen = np.inf, -1
            elif risen < 0:
                valley = min(valley, value)
                if value > valley + rise_n:
                    peak, risen, fallen = value, at, at + 1
            else:
                peak = max(peak, value)
                if value >= valley + _OFF_SHARE * (peak - valley):
                    fallen = at + 1
                ended = value < valley + _CONTACT_SHARE * (peak - valley) or at - fallen >= _LONGEST_DIP
                if ended or at - risen >= longest:
                    out, stop = found[count], min(fallen, at)
                    out[4:] = np.nan
                    contact = _measure(force, foot, risen - first, stop - first, valley, peak, longest, harmonics, out)
                    out[0], out[1], out[2], out[3] = foot, first + contact, stop, peak
                    count += 1
                    valley, risen = value, -1
        states[foot, 0], states[foot, 1], states[foot, 2], states[foot, 3] = valley, peak, risen, fallen
    return found[:count]


class CycleFinder:
    def __init__(self, feet: int, rise_n: float, longest: int, harmonics: int) -> None:
        self._states = np.tile([np.inf, 0, -1, 0], (feet, 1))
        self._rules = (rise_n, longest, harmonics)
        self._seen = 0
        self._waiting = np.empty((0, _WIDTH))

    def advance(self, force: Tape, up_to: int) -> dict[str, NDArray[np.float64]]:
        """The measures of the cycles that have ended by a tick, in the order of their ends. Later ones wait."""
        values = np.ascontiguousarray(force.values, float)
        found = _find(values, force.first, self._seen - force.first, self._states, *self._rules)
        self._seen = force.end
        found = np.concatenate([self._waiting, found])
        found = found[np.lexsort((found[:, 0], found[:, 2]))]
        ready = np.searchsorted(found[:, 2], up_to, side="right")
        self._waiting = found[ready:]
        return dict(zip(MEASURES, np.ascontiguousarray(found[:ready].T), strict=True))
