"""Daily load over the weeks, from recordings of whole days."""

from collections.abc import Iterable

import pandas as pd

from gaitcore.trends.summary import Session

_EXPONENT = 4
_STIMULI = ["daily_load_stimulus", "edls_style"]
_TOTALS = ["steps", "walking_s", "running_s", "standing_s"]


def daily_load(sessions: Iterable[Session]) -> pd.DataFrame:
    """A row for each date and foot. A day's stimulus is a root of a sum, so recordings of one day add under it."""
    rows = [day for session in sessions for day in session.summary.days]
    table = pd.DataFrame(rows, columns=["date", "foot", *_STIMULI, *_TOTALS])
    table = table.astype(dict.fromkeys(_STIMULI + _TOTALS, float))
    table[_STIMULI] **= _EXPONENT
    table = table.groupby(["date", "foot"], as_index=False).sum(min_count=1)
    table[_STIMULI] **= 1 / _EXPONENT
    return table
