"""Is an injured leg catching up with the other? Judged by a line through the visits, with no healthy baseline."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from gaitcore.errors import InvalidValueError
from gaitcore.recording import Floats
from gaitcore.results import Tone
from gaitcore.symmetry.compare import Interval
from gaitcore.trends.change import crosses

EVEN = 100.0
Course = Literal["improving", "worsening", "setback", "changed legs", "no change", "too few"]
COURSES: dict[Course, tuple[Tone, str]] = {
    "improving": ("good", "Improving"),
    "worsening": ("alert", "Worsening"),
    "setback": ("alert", "Setback"),
    "changed legs": ("unsure", "Load changed legs"),
    "no change": ("plain", "No clear change"),
    "too few": ("plain", "Too early to tell"),
}
_RECENT = 5
_SETBACK_P = 0.005


@dataclass(frozen=True)
class Recovery:
    """Changes are in points, and `slope_per_week` has its 95 % confidence interval. What cannot be known yet is NaN."""

    reading: Course
    visits: int
    latest: float
    since_first: float
    since_previous: float
    slope_per_week: Interval
    p_value: float


@dataclass(frozen=True)
class _Line:
    """`scatter` is a visit's deviation about the line, and `least_error` what the visits' own errors leave."""

    start: float
    end: float
    rate: float
    error: float
    least_error: float
    scatter: float
    freedom: int

    @property
    def margin(self) -> float:
        return max(float(special.stdtrit(self.freedom, 0.975)) * self.error, 1.959964 * self.least_error)

    @property
    def p_value(self) -> float:
        by_scatter = special.stdtr(self.freedom, -abs(self.rate) / self.error)
        return 2 * float(max(by_scatter, special.ndtr(-abs(self.rate) / self.least_error)))


def judge_recovery(days: ArrayLike, values: ArrayLike, errors: ArrayLike | None = None) -> Recovery:
    """Read the course of a recovery: "improving" when the visits move towards even, "worsening" when away.

    A line is fitted, with less weight on a visit that was measured less well. Its interval rests on the scatter
    of the visits about it, and is never narrower than their errors allow. The other readings are "no change",
    "too few" (under three visits, or three with no clear slope), "changed legs" (the line ends well past even)
    and "setback" (the last visits turn firmly away from even, which a line through all of them would hide).

    Parameters
    ----------
    days : array
        The visits' times, in days from any origin.
    values : array
        The injured leg as a percentage of the other, so that 100 is even.
    errors : array, optional
        Their standard errors within a visit.

    Returns
    -------
    Recovery
        With its `reading`.

    Examples
    --------
    >>> judge_recovery([0, 7, 14, 21], [81, 85, 88, 92], errors=[0.4] * 4).reading
    'improving'
    """
    x, y, e = _checked(days, values, errors)
    changes = (float(y[-1] - y[0]), float(y[-1] - y[-2])) if len(y) > 1 else (math.nan, math.nan)
    line = _fit(x, y, e)
    if line is None:
        return Recovery("too few", len(y), float(y[-1]), *changes, (math.nan,) * 3, math.nan)
    reading: Course = "no change" if len(y) > 3 else "too few"
    if line.p_value < 0.05:
        before, after = line.start - EVEN, line.end - EVEN
        nearer: Course = "improving" if abs(after) < abs(before) else "worsening"
        reading = "changed legs" if crosses(before, after, share=0.5) else nearer
    if reading in ("improving", "no change") and _turns_away(x, y, e):
        reading = "setback"
    slope = 7 * line.rate, 7 * (line.rate - line.margin), 7 * (line.rate + line.margin)
    return Recovery(reading, len(y), float(y[-1]), *changes, slope, line.p_value)


def _checked(days: ArrayLike, values: ArrayLike, errors: ArrayLike | None) -> tuple[Floats, Floats, Floats]:
    try:
        x, y = np.asarray(days, dtype=float), np.asarray(values, dtype=float)
        e = np.zeros(y.shape) if errors is None else np.asarray(errors, dtype=float)
    except (TypeError, ValueError) as error:
        raise InvalidValueError("Days, values and errors must be numbers. Count the days from any date.") from error
    if x.ndim != 1 or not x.size or not x.shape == y.shape == e.shape:
        raise InvalidValueError(
            f"There are {x.size} days, {y.size} values and {e.size} errors, but each visit needs one of each."
        )
    if not np.isfinite([x, y, e]).all() or (e < 0).any():
        raise InvalidValueError("A visit's day, value or error is missing, or its error is negative. Leave it out.")
    order = np.argsort(x, kind="stable")
    return x[order], y[order], e[order]


def _fit(x: Floats, y: Floats, e: Floats) -> _Line | None:
    """Random-effects regression: Hedges's variance between visits, and Knapp and Hartung's interval."""
    freedom = len(x) - 2
    if freedom < 1 or x[0] == x[-1]:
        return None

    def through(weights: Floats) -> tuple[float, Floats, float]:
        centred = x - np.average(x, weights=weights)
        spread = float(weights @ centred**2)
        rate = float(weights @ (centred * y)) / spread
        return rate, np.average(y, weights=weights) + rate * centred, spread

    # The floors keep rounding error in a constant series from passing for a change.
    scatter = max(float(((y - through(np.ones(len(x)))[1]) ** 2).sum()) / freedom, 1e-12)
    weights = 1 / np.maximum(e**2 + max(scatter - float(np.mean(e**2)), 0), 1e-12)
    rate, fitted, spread = through(weights)
    error = math.sqrt(max(float(weights @ (y - fitted) ** 2) / freedom, 1e-12) / spread)
    least = math.sqrt(1 / spread)
    return _Line(fitted[0], fitted[-1], rate, error, least, math.sqrt(max(scatter, float(np.mean(e**2)))), freedom)


def _turns_away(x: Floats, y: Floats, e: Floats) -> bool:
    """The last visit is firmly less even than the one before, or the last five slope firmly away from even."""
    if earlier := _fit(x[:-1], y[:-1], e[:-1]):
        spread = math.hypot(earlier.scatter, max(earlier.scatter, e[-1]))
        if special.stdtr(earlier.freedom, (abs(y[-2] - EVEN) - abs(y[-1] - EVEN)) / spread) < _SETBACK_P:
            return True
    recent = _fit(x[-_RECENT:], y[-_RECENT:], e[-_RECENT:]) if len(x) > _RECENT + 1 else None
    return bool(recent and recent.p_value < 2 * _SETBACK_P and abs(recent.end - EVEN) > abs(recent.start - EVEN))
