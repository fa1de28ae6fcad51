"""Is one session different from an athlete's baseline? Judged against their scatter between sessions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from gaitcore.errors import InvalidValueError
from gaitcore.symmetry.compare import Interval

FEWEST_SESSIONS = 4
"""With three, the interval would be five deviations wide on each side."""

Reading = Literal["changed", "possibly changed", "no change", "too few"]
READINGS: dict[Reading, str] = {
    "changed": "Changed",
    "possibly changed": "Possibly changed",
    "no change": "No clear change",
    "too few": "Too few sessions",
}


def reading_of(p_value: float, among: int) -> Reading:
    """One of `among` measures passes 5 % by luck too often, so a firm answer needs 5 % over their number."""
    if math.isnan(p_value):
        return "too few"
    return "changed" if p_value < 0.05 / among else "possibly changed" if p_value < 0.05 else "no change"


def crosses(before: float, after: float, share: float = 0.25) -> bool:
    """Whether an asymmetry went from one leg to the other: each end is a point from even, and `share` of the other."""
    nearer, further = sorted((abs(before), abs(after)))
    return before * after < 0 and nearer >= max(1, share * further)


@dataclass(frozen=True)
class Change:
    """`difference` is the value less `baseline`, with its 95 % confidence interval. What cannot be known is NaN."""

    baseline: float
    sessions: int
    difference: Interval
    p_value: float
    reading: Reading

    @property
    def expected(self) -> tuple[float, float]:
        """Where 95 % of further sessions fall if nothing has changed."""
        margin = self.difference[2] - self.difference[0]
        return self.baseline - margin, self.baseline + margin


def judge_change(
    value: float,
    baseline: Sequence[float],
    *,
    error: float = 0.0,
    baseline_errors: Sequence[float] = (),
    against: float | None = None,
    among: int = 1,
) -> Change:
    """Compare one session's value with the mean of earlier sessions, by Student's prediction interval.

    Parameters
    ----------
    value : float
        The session's value.
    baseline : sequence of float
        A value for each earlier session, from different days.
    error : float
        The session's standard error. One that was measured less well than the baseline gets a wider interval.
    baseline_errors : sequence of float
        The standard errors within the baseline's sessions. The scatter is never taken as less.
    against : float, optional
        One other session to compare the value with. The baseline then gives only the scatter.
    among : int
        How many measures are judged together.

    Returns
    -------
    Change
        Its `reading` says whether the value has changed.

    Examples
    --------
    >>> judge_change(4.1, baseline=[0.9, 0.2, 1.3, 0.6, 0.8]).reading
    'changed'
    """
    values = np.asarray(baseline, dtype=float)
    if not (math.isfinite(value) and np.isfinite(values).all()):
        raise InvalidValueError("A session's value is missing. Leave that session out.")
    count = len(values)
    centre = against if against is not None else float(values.mean()) if count else math.nan
    difference = value - centre
    if count < FEWEST_SESSIONS:
        return Change(centre, count, (difference, math.nan, math.nan), math.nan, "too few")
    within = float(np.mean(np.square(baseline_errors))) if len(baseline_errors) else 0.0
    scatter = max(float(values.var(ddof=1)), within)
    variance = scatter * (1 + (1 / count if against is None else 1)) + max(error**2 - within, 0)
    # Identical sessions have no scatter, and rounding error is no change.
    spread = max(math.sqrt(variance), 1e-9 * max(abs(centre), 1))
    margin = float(special.stdtrit(count - 1, 0.975)) * spread
    p_value = 2 * float(special.stdtr(count - 1, -abs(difference) / spread))
    interval = (difference, difference - margin, difference + margin)
    return Change(centre, count, interval, p_value, reading_of(p_value, among))
