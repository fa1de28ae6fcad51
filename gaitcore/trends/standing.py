"""Where an athlete stands now: their row of the team page, and the first sentence of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, Literal, Self

from gaitcore.results import VERDICT_TONES, Tone
from gaitcore.symmetry.compare import Interval
from gaitcore.trends.change import FEWEST_SESSIONS, Change, Reading
from gaitcore.trends.fatigue import FatigueResult
from gaitcore.trends.load import daily_load
from gaitcore.trends.summary import Session, as_interval
from gaitcore.trends.trend import Trend
from gaitcore.words import counted, day_text, number

Level = Literal["attention", "cannot tell", "usual", "not compared", "no sessions"]
LEVELS: dict[Level, tuple[Tone, str]] = {
    "attention": VERDICT_TONES["unusual"],
    "cannot tell": VERDICT_TONES["cannot tell"],
    "usual": VERDICT_TONES["usual"],
    "not compared": ("plain", "Legs not compared"),
    "no sessions": ("plain", "No sessions yet"),
}
"""The tone and the words of each level, in the order of a list."""
_SPARK_POINTS = 16


@dataclass(frozen=True)
class Standing:
    """`reasons` are why the athlete needs attention, and `note` is what to say when they do not.

    `index` is the asymmetry of `measure` in the session `recording_id`, and `change` its change from the
    baseline. `spark` holds the last values of that asymmetry, or without one of what `measure` names.
    """

    level: Level = "no sessions"
    reasons: tuple[str, ...] = ()
    note: str = ""
    sessions: int = 0
    last_start: datetime | None = None
    recording_id: str | None = None
    conditions: str = ""
    measure: str = ""
    measure_key: str | None = None
    signed: bool = True
    index: Interval | None = None
    threshold_pct: float | None = None
    change: Interval | None = None
    reading: Reading | None = None
    baseline_sessions: int = 0
    spark: tuple[float, ...] = ()

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        intervals = {name: as_interval(stored[name]) for name in ("index", "change") if stored[name]}
        start = stored["last_start"] and datetime.fromisoformat(stored["last_start"])
        lists = {name: tuple(stored[name]) for name in ("reasons", "spark")}
        return cls(**{**stored, **intervals, **lists, "last_start": start})

    @property
    def sentences(self) -> tuple[str, ...]:
        return self.reasons or (self.note or "Upload a recording to start.",)

    @property
    def severity(self) -> float:
        """The main asymmetry in multiples of its threshold, to order those who need attention."""
        return abs(self.index[0]) / self.threshold_pct if self.index and self.threshold_pct else 0.0


def standing(sessions: Sequence[Session], trend: Trend | None, series: FatigueResult | None = None) -> Standing:
    """`trend` holds the latest comparison of legs, and `series` is the one that this session is part of.

    An athlete needs attention when that session is unusual, when a measure of the verdict has moved firmly
    away from even since the baseline, or when its asymmetry grew over the series.
    """
    if not sessions:
        return Standing()
    last = max(sessions, key=lambda each: each.order)
    if trend is None:
        return _without_legs(sessions, last)
    summary = trend.latest.summary
    changes = {key: found for key in summary.primary if (found := trend.change(key))}
    changed = [key for key, found in changes.items() if found.reading == "changed"]
    worse = [key for key in changed if abs(summary.measures[key].index[0]) > abs(changes[key].baseline)]
    flagged = [key for key in summary.primary if summary.measures[key].flagged]
    named = [key for key in summary.primary if key == summary.about]
    key = next(iter([*flagged, *worse, *changed, *named, *summary.primary, *summary.measures]))

    reasons = [summary.headline] if summary.verdict == "unusual" else []
    reasons += [_change_text(trend, each, changes[each]) for each in worse[:1]]
    if series and (growing := [track for track in series.tracks if track.is_asymmetry and track.grows]):
        track = growing[0]
        reasons.append(f"Over {series.duration_text} of one effort, {track.label.lower()} {series.movement(track)}.")
    change, measure = changes.get(key), summary.measures[key]
    note = f"{summary.headline} {_steady_text(trend, changes)}"
    that_day = [each for each in sessions if each.day == trend.latest.day and each.id != trend.latest.id]
    if unusual := sum(each.summary.verdict == "unusual" for each in that_day):
        verb = "was" if unusual == 1 else "were"
        note += f" Of {counted(len(that_day), 'other session')} that day, {unusual} {verb} unusual."
    later = last.start > trend.latest.start
    if later:
        note += f" Since then, on {day_text(last.day)}: {last.summary.headline}"
    points = filter(None, (trend.point(each, key, trend.asymmetry) for each in trend.sessions[-_SPARK_POINTS:]))
    return Standing(
        "attention" if reasons else "cannot tell" if summary.verdict == "cannot tell" else "usual",
        tuple(reasons),
        note,
        len(sessions),
        last.start,
        trend.latest.id,
        f"Legs compared {day_text(trend.latest.day)}" if later else trend.label,
        measure.metric.label,
        key,
        trend.signed,
        measure.part(trend.asymmetry),
        measure.metric.threshold_pct,
        change.difference if change and change.sessions else None,
        change.reading if change else None,
        change.sessions if change else 0,
        tuple(point[0] for point in points),
    )


def _change_text(trend: Trend, key: str, change: Change) -> str:
    now, then = (number(change.baseline + each, signed=trend.signed) for each in (change.difference[0], 0))
    larger = f" ({'right' if change.baseline + change.difference[0] > 0 else 'left'} larger)" * trend.signed
    return (
        f"{trend.metrics[key].label} asymmetry is {now} %{larger}, against {then} % at baseline: "
        "more change than their scatter between sessions explains."
    )


def _steady_text(trend: Trend, changes: Mapping[str, Change]) -> str:
    by_reading = {change.reading: key for key, change in reversed(list(changes.items()))}
    if key := by_reading.get("changed"):
        return f"{trend.metrics[key].label} is more even than at baseline."
    if key := by_reading.get("possibly changed"):
        return f"{trend.metrics[key].label} asymmetry has possibly changed from baseline."
    if "no change" in by_reading:
        return "No change from baseline."
    return f"Judging change needs a baseline of {FEWEST_SESSIONS} sessions."


def _without_legs(sessions: Sequence[Session], last: Session) -> Standing:
    level: Level = "cannot tell" if last.summary.failed or last.summary.verdict else "not compared"
    found = Standing(level, (), last.summary.headline, len(sessions), last.start, last.id)
    if last.summary.days:
        by_day = daily_load(sessions).groupby("date")["daily_load_stimulus"].mean().dropna()
        return replace(
            found, conditions="Daily load", measure="Daily load stimulus", spark=tuple(by_day)[-_SPARK_POINTS:]
        )
    if last.summary.estimated_peak_n:
        in_order = sorted(sessions, key=lambda each: each.order)
        peaks = tuple(peak[0] for each in in_order if (peak := each.summary.estimated_peak_n))
        return replace(found, conditions="Shin sensor", measure="Estimated peak force", spark=peaks[-_SPARK_POINTS:])
    return found
