"""Load by day and by week, from insoles and shin sensors. The two are never added: one measures, and one estimates."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from gaitcore.trends.summary import Session

_EXPONENT = 4
_STIMULI = ["daily_load_stimulus", "edls_style"]
_TIMES = ["walking_s", "running_s", "standing_s"]


@dataclass(frozen=True)
class Week:
    """The totals of one kind of device from a Monday on, which is in ISO form.

    `steps` are those of the legs that wore a sensor, which in some session was only `one_leg`. A shin sensor cannot
    tell standing from sitting, so it has no `standing_s`. `failed` counts sessions that could not be analysed, and
    `doubtful` those whose force cannot be trusted, which add nothing to the stimulus.
    """

    monday: str
    device: str
    days: int
    load_stimulus: float | None
    steps: int
    one_leg: bool
    walking_s: float
    running_s: float
    standing_s: float | None
    failed: int = 0
    doubtful: int = 0


def _rows(sessions: Iterable[Session]) -> pd.DataFrame:
    rows = [
        {**day, "device": s.summary.device, "session": at} for at, s in enumerate(sessions) for day in s.summary.days
    ]
    table = pd.DataFrame(rows, columns=["session", "date", "device", "foot", *_STIMULI, "steps", *_TIMES])
    return table.astype(dict.fromkeys([*_STIMULI, "steps", *_TIMES], float))


def daily_load(sessions: Iterable[Session]) -> pd.DataFrame:
    """A row for each date, foot and device. A stimulus is a root of a sum, so recordings of one day add under it."""
    table = _rows(sessions).drop(columns="session")
    table[_STIMULI] **= _EXPONENT
    table = table.groupby(["date", "foot", "device"], as_index=False).sum(min_count=1)
    table[_STIMULI] **= 1 / _EXPONENT
    return table[[*table.columns.drop("device"), "device"]]


def _monday(day: date) -> str:
    return str(day - timedelta(days=day.weekday()))


def weekly_load(sessions: Sequence[Session]) -> list[Week]:
    """The latest first. A week's stimulus is that of all its steps together, for the mean of the legs."""
    if not (worn := [each for each in sessions if each.summary.days]):
        return []
    of_the_wearer = {"daily_load_stimulus": "mean", "steps": "sum", "foot": "size"} | dict.fromkeys(_TIMES, "max")
    table = _rows(worn).groupby(["session", "date", "device"], as_index=False).agg(of_the_wearer)
    table["monday"] = [_monday(date.fromisoformat(day)) for day in table["date"]]
    weeks = [
        Week(
            monday,
            device,
            own["date"].nunique(),
            float((own["daily_load_stimulus"] ** _EXPONENT).sum() ** (1 / _EXPONENT)) or None,
            int(own["steps"].sum()),
            bool((own["foot"] == 1).any()),
            float(own["walking_s"].sum()),
            float(own["running_s"].sum()),
            float(own["standing_s"].sum()) if own["standing_s"].notna().any() else None,
            sum(each.summary.failed and _monday(each.day) == monday for each in sessions),
            sum("doubtful" in worn[at].summary.days[0] for at in own["session"].unique()),
        )
        for (monday, device), own in table.groupby(["monday", "device"])
    ]
    return weeks[::-1]
