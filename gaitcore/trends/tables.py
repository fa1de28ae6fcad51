"""Trends as tidy tables, at full precision."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from gaitcore.trends.status import AthleteStatus
from gaitcore.trends.summary import Session
from gaitcore.trends.trend import Trend

_NONE = (math.nan,) * 3
_SESSION_COLUMNS = (
    "start recording gait speed_m_s mass_kg sides_known measure column left_or_a_mean right_or_b_mean "
    "index_pct ci_low_pct ci_high_pct threshold_pct flagged stage speed_source"
)
_CHANGE_COLUMNS = (
    "conditions measure signed latest_pct baseline_pct baseline_sessions "
    "change_pct ci_low_pct ci_high_pct p_value reading"
)


def session_table(sessions: Iterable[Session]) -> pd.DataFrame:
    """A row for each session and measure. The means are in the unit that ends the name in `column`."""
    rows = [
        (
            session.start.isoformat(),
            session.name,
            session.summary.gait,
            session.speed_m_s,
            session.summary.mass_kg,
            session.summary.sides_known,
            key,
            measure.metric.column,
            *(leg[0] for leg in measure.legs),
            *measure.index,
            measure.metric.threshold_pct,
            measure.flagged,
            session.stage or None,
            session.speed_m_s and ("estimated" if session.is_estimated else "given"),
        )
        for session in sessions
        for key, measure in session.summary.measures.items()
    ]
    return pd.DataFrame(rows, columns=_SESSION_COLUMNS.split())


def profile_rows(sessions: Iterable[Session]) -> pd.DataFrame:
    """A row for each session and measure of its profile."""
    return pd.DataFrame(
        {"start": each.start.isoformat(), "stage": each.stage or None, "speed_m_s": each.speed_m_s, "measure": key}
        | vars(placed)
        for each in sessions
        for key, placed in each.summary.profile.measures.items()
    )


def change_table(trends: Iterable[Trend]) -> pd.DataFrame:
    """A row for each set of like sessions and measure: the latest asymmetry against the baseline's."""
    rows = [
        (
            trend.label,
            key,
            trend.signed,
            trend.latest.summary.measures[key].part(trend.asymmetry)[0],
            change.baseline,
            change.sessions,
            *change.difference,
            change.p_value,
            change.reading,
        )
        for trend in trends
        for key in trend.metrics
        if (change := trend.change(key))
    ]
    return pd.DataFrame(rows, columns=_CHANGE_COLUMNS.split())


def standing_row(status: AthleteStatus) -> dict[str, Any]:
    return {
        "status": status.level,
        "sessions": status.sessions,
        "last_session": status.last_start and status.last_start.isoformat(),
        "conditions": status.conditions,
        "measure": status.measure_key,
        "signed": status.signed if status.index else None,
        **dict(zip(("index_pct", "ci_low_pct", "ci_high_pct"), status.index or _NONE, strict=True)),
        **dict(zip(("change_pct", "change_ci_low_pct", "change_ci_high_pct"), status.change or _NONE, strict=True)),
        "change_reading": status.reading,
        "baseline_sessions": status.baseline_sessions,
        "reason": " ".join(status.sentences),
        "recovery": status.course,
    }
