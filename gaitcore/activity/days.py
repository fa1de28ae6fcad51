"""Where a recording's days begin, and its clock."""

from datetime import UTC, datetime, time, timedelta

import numpy as np

from gaitcore.recording import Floats

DAY_S = 86_400.0


def day_edges(start: datetime | None, duration_s: float, first_hour: int) -> tuple[Floats, list[str | None]]:
    """The seconds at which days begin and the last one ends, and each day's date.

    With no clock, days are counted from the first sample and have no date.
    """
    if start is None:
        firsts_s = np.arange(0, duration_s, DAY_S)
        return np.append(firsts_s, duration_s), [None] * len(firsts_s)
    day = (start - timedelta(hours=first_hour)).date()
    edges_s: list[float] = [0.0]
    dates: list[str | None] = []
    while edges_s[-1] < duration_s:
        dates.append(day.isoformat())
        day += timedelta(days=1)
        # By timestamps, since a day on which the clocks change is not 24 hours long.
        ends = datetime.combine(day, time(first_hour), start.tzinfo).timestamp()
        edges_s.append(min(ends - start.timestamp(), duration_s))
    return np.array(edges_s), dates


def moment(start: datetime, time_s: float) -> datetime:
    return (start.astimezone(UTC) + timedelta(seconds=time_s)).astimezone(start.tzinfo)


def clock(start: datetime | None, time_s: float) -> str:
    """The time of day, or with no clock the time since the first sample."""
    if start is not None:
        return f"{moment(start, time_s):%H:%M:%S}"
    minutes, seconds = divmod(int(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
