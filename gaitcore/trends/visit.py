"""A visit is a day's test: its recordings and stages, set side by side by speed."""

from collections.abc import Sequence

import numpy as np

from gaitcore.trends.summary import Session
from gaitcore.trends.trend import Trend, same_setup


def days_test(sets: Sequence[Trend], of: Session) -> list[Session]:
    """That day's last session at each known speed, the slowest first. They differ from `of` in speed alone."""
    if not of.speed_m_s:
        return [of]
    days = ([each for each in trend.sessions if each.day == of.day] for trend in sets)
    found = [own[-1] for own in days if own and own[-1].speed_m_s and same_setup(own[-1], of)]
    return sorted(found, key=lambda each: each.speed_m_s or 0)


def course_with_speed(test: Sequence[Session], key: str) -> str | None:
    """ "rises" or "falls" when the asymmetry does so at each speed, and its first and last intervals lie apart."""
    sizes = np.array([each.summary.measures[key].part("size") for each in test if key in each.summary.measures])
    if len(sizes) < 2:
        return None
    if (np.diff(sizes[:, 0]) > 0).all() and sizes[-1, 1] > sizes[0, 2]:
        return "rises"
    return "falls" if (np.diff(sizes[:, 0]) < 0).all() and sizes[-1, 2] < sizes[0, 1] else None
