"""A straight line through a short series whose neighbours may be alike."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from gaitcore.errors import InvalidValueError
from gaitcore.symmetry.compare import Interval

FEWEST_POINTS = 5
_CORRELATIONS = np.linspace(-0.8, 0.8, 33)[:, None]


@dataclass(frozen=True)
class Slope:
    """`rate` is in the values' unit for each unit of time, with its 95 % CI; the line is at `start` at first."""

    rate: Interval
    start: float
    duration: float
    points: int
    p_value: float

    @property
    def total(self) -> Interval:
        """The change from the first point's time to the last's."""
        value, low, high = (rate * self.duration for rate in self.rate)
        return value, low, high


def fit_slope(times: ArrayLike, values: ArrayLike) -> Slope:
    """Fit a line by generalised least squares. Missing values are left out; under five points give NaN.

    A runner's gait wanders, so neighbouring points are alike and an ordinary interval is too narrow. A dozen
    points cannot say how alike. So the line is fitted for each lag-one correlation from −0.8 to 0.8, and the
    fits' t distributions are averaged, each weighted by its restricted likelihood.
    """
    x, y = np.asarray(times, dtype=float), np.asarray(values, dtype=float)
    if x.ndim != 1 or x.shape != y.shape:
        raise InvalidValueError(f"There are {x.size} times and {y.size} values, but each value needs one time.")
    known = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    order = known[np.argsort(x[known], kind="stable")]
    x, y, count = x[order], y[order], len(order)
    if count < FEWEST_POINTS or x[0] == x[-1]:
        return Slope((math.nan,) * 3, math.nan, float(x[-1] - x[0]) if count else 0.0, count, math.nan)

    duration, size = float(x[-1] - x[0]), float(np.abs(y).max()) or 1.0
    design = np.stack([_whitened(np.ones(count)), _whitened((x - x[0]) / duration)], axis=-1)
    observed = _whitened((y - y.mean()) / size)
    inverse = np.linalg.inv(design.mT @ design)
    fits = (inverse @ design.mT @ observed[..., None])[..., 0]
    # The floor keeps rounding error in a constant series from passing for a drift.
    squares = np.maximum(((observed - (design @ fits[..., None])[..., 0]) ** 2).sum(axis=1), 1e-20)
    freedom = count - 2
    evidence = np.log((1 - _CORRELATIONS[:, 0] ** 2) * np.linalg.det(inverse)) / 2 - freedom / 2 * np.log(squares)
    weights, errors = special.softmax(evidence), np.sqrt(squares / freedom * inverse[:, 1, 1])

    def below(total: float) -> float:
        return float(weights @ special.stdtr(freedom, (total - fits[:, 1]) / errors))

    def quantile(share: float) -> float:
        bounds = (fits[:, 1] - 5 * errors).min(), (fits[:, 1] + 5 * errors).max()
        return optimize.brentq(lambda total: below(total) - share, *bounds, xtol=1e-6 * errors.min())

    value, low, high = (quantile(share) * size / duration for share in (0.5, 0.025, 0.975))
    start = float(y.mean() - value * (x.mean() - x[0]))
    return Slope((value, low, high), start, duration, count, max(2 * min(below(0), 1 - below(0)), 0))


def _whitened(values: np.ndarray) -> np.ndarray:
    """A row for each correlation, transformed so that its errors are independent (Prais and Winsten)."""
    return np.hstack([np.sqrt(1 - _CORRELATIONS**2) * values[0], values[1:] - _CORRELATIONS * values[:-1]])
