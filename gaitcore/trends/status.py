"""Where an athlete stands now: their row of the team page, and the coach's line on their own."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Literal, Self

from gaitcore.results import VERDICT_TONES, Tone
from gaitcore.symmetry.compare import Interval
from gaitcore.trends.change import Reading
from gaitcore.trends.fatigue import FatigueResult
from gaitcore.trends.flags import Flag, flags_of, last_judged, steady_text
from gaitcore.trends.load import Week, daily_load, weekly_load
from gaitcore.trends.progress import progress
from gaitcore.trends.recovery import Course
from gaitcore.trends.straps import grown_past_straps
from gaitcore.trends.summary import DEVICES, Session, Summary, as_interval
from gaitcore.trends.trend import SAME_INCLINE_PCT, Trend, conditions_text
from gaitcore.words import counted, day_text

Level = Literal["attention", "seen", "cannot tell", "usual", "steady", "no baseline", "not compared", "no sessions"]
LEVELS: dict[Level, tuple[Tone, str]] = {
    "attention": VERDICT_TONES["unusual"],
    "seen": ("plain", "Flag seen"),
    "cannot tell": VERDICT_TONES["cannot tell"],
    "usual": VERDICT_TONES["usual"],
    "steady": ("good", "No rise from baseline"),
    "no baseline": ("plain", "Building a baseline"),
    "not compared": ("plain", "Legs not compared"),
    "no sessions": ("plain", "No sessions yet"),
}
"""The tone and the words of each level, in the order of a list."""
_SPARK_POINTS = 16
_MOST_SETS, _MOST_WEEKS = 6, 16


@dataclass(frozen=True)
class AthleteStatus:
    """`reasons` are the flags that stand and `labels` their short forms; `note` is what to say with none.

    `flagged` holds the keys of the sessions that raised them. The figures are of the session `session_key`:
    `index` is the asymmetry of `measure`, `change` its change from the baseline, and `course` that of a
    recovery. `spark` holds the last values of that asymmetry, or without one of what `measure` names.
    `by_measure` has those figures for every measure, as JSON, for `about`. `sets` has the latest session of each
    recent set, that of `session_key` first, so that a squad can be compared at one speed. `weeks` are the latest of
    load. `worn` says how the legs last compared in each worn device, and `grown` lists those in which they have parted.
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
    course: Course | None = None
    labels: tuple[str, ...] = ()
    flagged: tuple[str, ...] = ()
    session_key: str | None = None
    left_out: str | None = None
    injured: str | None = None
    by_measure: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    sets: Sequence[Mapping[str, Any]] = ()
    error: str = ""
    """Why the last recording could not be analysed, which `note` then quotes."""
    weeks: Sequence[Week] = ()
    worn: Mapping[str, str] = field(default_factory=dict)
    grown: tuple[str, ...] = ()

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        start = stored["last_start"] and datetime.fromisoformat(stored["last_start"])
        lists = {name: tuple(stored[name]) for name in ("reasons", "labels", "flagged", "grown")}
        lists["weeks"] = tuple(Week(**each) for each in stored["weeks"])
        return cls(**{**stored, **_parsed(stored), **lists, "last_start": start})

    def of_set(self, own: Mapping[str, Any]) -> Self:
        """With the figures of one of its `sets`."""
        return replace(self, **own["status"])

    def about(self, key: str) -> Self:
        """With the figures of one measure. They are empty when the session lacks it."""
        if not self.by_measure:
            return self
        empty = dict.fromkeys(("index", "threshold_pct", "change", "reading", "course")) | {"spark": (), "measure": ""}
        figures = self.by_measure.get(key, empty)
        return replace(self, **{**figures, **_parsed(figures), "measure_key": key})

    @property
    def sentences(self) -> tuple[str, ...]:
        return self.reasons or (self.note or "There is no recording yet.",)

    @property
    def severity(self) -> float:
        """The main asymmetry in multiples of its threshold, to order those who need attention."""
        return abs(self.index[0]) / self.threshold_pct if self.index and self.threshold_pct else 0.0


def _parsed(stored: Mapping[str, Any]) -> dict[str, Any]:
    intervals = {name: as_interval(stored[name]) for name in ("index", "change") if stored[name]}
    return {**intervals, "spark": tuple(stored["spark"])}


def athlete_status(
    sessions: Sequence[Session],
    sets: Sequence[Trend],
    seen: Collection[str] = (),
    series_of: Callable[[Session], FatigueResult | None] = lambda session: None,
) -> AthleteStatus:
    """`sets` are the trends, the latest first, and `seen` the keys of sessions whose flags a coach has seen.

    A flag stands until its own set is measured again or it is seen: an easy run says nothing of a fast one.
    """
    if not sessions:
        return AthleteStatus()
    last, count = max(sessions, key=lambda each: each.order), len({each.id or each.order for each in sessions})
    weeks = tuple(weekly_load(sessions)[:_MOST_WEEKS])
    error = last.summary.headline * last.summary.failed
    if not sets:
        return replace(_without_legs(sessions, last), error=error, sessions=count, weeks=weeks)
    judged = [
        (each, flags_of(each, series_of(each.latest)) or grown_past_straps(each)) for each in map(last_judged, sets)
    ]
    raised = [each for each in judged if each[1]]
    worn = {each[0].latest.summary.device: each for each in reversed(judged) if each[0].latest.summary.is_worn}
    level: Level = "attention"
    if not (shown := [each for each in raised if each[0].latest.key not in seen]):
        level, shown = "seen", [each for each in raised if each[0].latest.start == sets[0].latest.start]
    trend = shown[0][0] if shown else sets[0]
    summary = trend.latest.summary
    if not shown:
        unsure = any(s.latest.summary.verdict == "cannot tell" for s in sets if s.latest.start == trend.latest.start)
        level = "cannot tell" if unsure else _unflagged(trend)
    flags = [_placed(flag, own, last, len(sets)) for own, found in shown for flag in found]
    own_labels = dict.fromkeys(_label(flag, summary) for _, found in shown[:1] for flag in found)
    by_measure = {key: _figures(trend, key) for key in summary.measures}
    named = [*(flag.key for flag in flags), summary.about, *summary.primary, *summary.measures]
    latest = (each.latest.summary.left_out for each in (trend, *sets) if each.latest.start >= trend.latest.start)
    others = [
        _set(each, last) | {"before_flag": bool(shown) and each.latest.day < trend.latest.day}
        for each in sets[:_MOST_SETS]
        if each.latest is not trend.latest
    ]
    return AthleteStatus(
        level,
        tuple(flag.sentence for flag in flags),
        _note(trend, sessions, last),
        count,
        last.start,
        trend.latest.id,
        _conditions(trend, last),
        signed=trend.signed,
        labels=(*own_labels, *([f"Also flagged in {counted(len(shown) - 1, 'other condition')}"] if shown[1:] else [])),
        flagged=tuple(own.latest.key for own, _ in shown),
        session_key=trend.latest.key,
        left_out=next(filter(None, latest), None),
        by_measure=by_measure,
        error=error,
        sets=[_set(trend), *others],
        weeks=weeks,
        worn={device: _worn_text(*each) for device, each in worn.items()},
        grown=tuple(device for device, (_, found) in worn.items() if any(flag.grown for flag in found)),
    ).about(next(key for key in named if key and key in by_measure))


def _label(flag: Flag, summary: Summary) -> str:
    """A list opens on peak force, so a verdict or a rise that rests on another measure brings its own figure."""
    if not (flag.grown or flag.sentence == summary.headline) or flag.key == "peak_force":
        return flag.label
    index = summary.measures[flag.key].index[0]
    return f"{flag.label}: {abs(index):.1f} %" + f" {'right' if index > 0 else 'left'}" * summary.sides_known


def _unflagged(trend: Trend) -> Level:
    """Shins have no reference range, and so no verdict."""
    if trend.latest.summary.verdict:
        return "usual"
    change = trend.change(next(iter(trend.latest.summary.measures)))
    return "steady" if change and change.reading != "too few" else "no baseline"


def _worn_text(trend: Trend, flags: Sequence[Flag]) -> str:
    summary = trend.latest.summary
    if summary.verdict == "cannot tell" and not flags:
        return LEVELS["cannot tell"][1]
    measure = next(
        summary.measures[key] for key in (*(x.key for x in flags), *summary.measures) if key in summary.measures
    )
    side = f" {'right' if measure.index[0] > 0 else 'left'}" * summary.sides_known
    reading = flags[0].label if flags else LEVELS[_unflagged(trend)][1]
    reading = "Asymmetry has risen" if flags and flags[0].grown else reading
    return f"{measure.metric.label} {abs(measure.index[0]):.1f} %{side}. {reading}"


def _conditions(trend: Trend, last: Session) -> str:
    return conditions_text(trend.latest) + f", {day_text(trend.latest.day)}" * (last.day != trend.latest.day)


def _set(trend: Trend, last: Session | None = None) -> dict[str, Any]:
    """With `last`, it has a status's own fields too. A session on a slope is at nobody else's speed."""
    latest, status = trend.latest, dict[str, Any]()
    if last:
        by_measure = {key: _figures(trend, key) for key in latest.summary.measures}
        status = {"conditions": _conditions(trend, last), "signed": trend.signed, "by_measure": by_measure}
        status["session_key"] = latest.key
    return {
        "gait": latest.summary.gait,
        "speed_m_s": None if abs(latest.conditions.incline_pct or 0) > SAME_INCLINE_PCT else latest.speed_m_s,
        "estimated": latest.is_estimated,
        "values": {key: (x.value, x.low, x.high) for key, x in latest.summary.profile.measures.items()},
        "status": status,
    }


def _placed(flag: Flag, trend: Trend, last: Session, sets: int) -> Flag:
    """Says which set and day a flag is from, where the athlete has others."""
    where = [trend.label] * (sets > 1) + [day_text(trend.latest.day)] * (trend.latest.start < last.start)
    return replace(flag, sentence=f"{', '.join(where)}: {flag.sentence}") if where else flag


def _figures(trend: Trend, key: str) -> dict[str, Any]:
    measure, change, line = trend.latest.summary.measures[key], trend.change(key), progress(trend, key)
    points = filter(None, (trend.point(each, key, trend.asymmetry) for each in trend.sessions[-_SPARK_POINTS:]))
    return {
        "measure": measure.metric.label,
        "index": measure.part(trend.asymmetry),
        "threshold_pct": measure.metric.threshold_pct,
        "change": change.difference if change and change.sessions else None,
        "reading": change.reading if change else None,
        "baseline_sessions": change.sessions if change else 0,
        "course": line.course if line else None,
        "spark": [round(point[0], 2) for point in points],
    }


def _note(trend: Trend, sessions: Sequence[Session], last: Session) -> str:
    note = f"{trend.latest.summary.headline} {steady_text(trend)}"
    that_day = [each for each in sessions if each.day == trend.latest.day and each.id != trend.latest.id]
    if unusual := sum(each.summary.verdict == "unusual" for each in that_day):
        verb = "was" if unusual == 1 else "were"
        note += f" Of {counted(len(that_day), 'other session')} that day, {unusual} {verb} unusual."
    if last.start > trend.latest.start:
        note += f" Since then, on {day_text(last.day)}: {last.summary.headline}"
    return note


def _without_legs(sessions: Sequence[Session], last: Session) -> AthleteStatus:
    level: Level = "cannot tell" if last.summary.failed or last.summary.verdict else "not compared"
    found = AthleteStatus(level, (), last.summary.headline, 0, last.start, last.id, left_out=last.summary.left_out)
    if not last.summary.days:
        return found
    days = daily_load(each for each in sessions if each.summary.device == last.summary.device)
    spark = tuple(days.groupby("date")["daily_load_stimulus"].mean().dropna())[-_SPARK_POINTS:]
    return replace(
        found, conditions=DEVICES[last.summary.device].capitalize(), measure="Daily load stimulus", spark=spark
    )
