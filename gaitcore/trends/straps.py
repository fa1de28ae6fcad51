"""A growth in tibial shock asymmetry that is too large for straps to explain, told before a baseline could."""

from statistics import median

from gaitcore.trends.flags import Flag
from gaitcore.trends.trend import Trend
from gaitcore.words import counted

STRAP_POINTS = 20.0
"""A rule of thumb, unchecked: no public recording has shins that were strapped on again on another day."""
_KEY = "tibial_shock"
_FIRST_DAYS, _SETTLED_DAYS = 3, 10


def grown_past_straps(trend: Trend) -> list[Flag]:
    """The latest session against the athlete's first days in the same conditions.

    Until it is full, a baseline takes in the very days over which a difference grows, and so hides it.
    """
    latest = trend.latest
    if _KEY not in latest.summary.measures or trend.picked or trend.injury or len(trend.baseline) >= _SETTLED_DAYS:
        return []
    if not (first := [each for each in trend.baseline if _KEY in each.summary.measures][:_FIRST_DAYS]):
        return []
    signed = all(each.summary.sides_known for each in (*first, latest))
    then = median(each.summary.measures[_KEY].part("difference" if signed else "size")[0] for each in first)
    now, low, high = latest.summary.measures[_KEY].part("difference" if signed else "size")
    if abs(now - then) < STRAP_POINTS or abs(now) <= abs(then) or low < then < high:
        return []

    def worded(index: float) -> str:
        return f"{abs(index):.1f} %" + f" ({'right' if index > 0 else 'left'} larger)" * signed

    sentence = (
        f"Tibial shock asymmetry has grown to {worded(now)}, from {worded(then)} in the first "
        f"{counted(len(first), 'session')}. Sensors that are strapped on unalike can do that too."
    )
    return [Flag(_KEY, "Tibial shock asymmetry rose", sentence, grown=True)]
