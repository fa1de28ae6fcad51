"""Trends as key figures and rows of text, for pages and reports alike."""

import math
from collections.abc import Sequence

from gaitcore.figures.parts import in_unit
from gaitcore.results import KeyFigure
from gaitcore.symmetry.compare import Interval
from gaitcore.trends.change import FEWEST_SESSIONS, READINGS, Change
from gaitcore.trends.progress import Progress
from gaitcore.trends.recovery import COURSES
from gaitcore.trends.status import AthleteStatus
from gaitcore.trends.summary import Part, Session
from gaitcore.trends.trend import ASYMMETRY_ALONE, Trend, conditions_text, same_conditions
from gaitcore.words import counted, day_text, number, span

Rows = tuple[list[str], list[list[str]]]
"""The headings, and the rows. All columns but the first and last hold numbers."""


def _parts(signed: bool) -> dict[Part, str]:
    """The columns of the legs' own values, with their headings."""
    return {"left": "Left", "right": "Right"} if signed else {"both": "Both legs"}


def size_text(index: Interval, signed: bool) -> str:
    """Such as "8.2 % right", which names the larger leg."""
    size = f"{abs(index[0]):.1f} %"
    return f"{size} {'right' if index[0] > 0 else 'left'}" if signed and size != "0.0 %" else size


def course_text(standing: AthleteStatus) -> str:
    """Which way a standing's measure is going: in a recovery, or else from the baseline."""
    if standing.course:
        return COURSES[standing.course][1]
    if standing.change is None or standing.reading in (None, "too few"):
        return ""
    if standing.reading == "no change":
        return "Steady"
    return f"{number(standing.change[0])} points{', possibly' * (standing.reading != 'changed')}"


def recovery_figures(followed: Progress) -> list[KeyFigure]:
    """From the second visit on. The slope needs a third, and is for a recovery."""
    found, visits = followed.recovery, followed.visits
    since = [("LSI since first", found.since_first, 0), ("LSI since previous", found.since_previous, -2)]
    figures = [
        KeyFigure(label, f"{number(change)} points", day_text(visits[at].day))
        for label, change, at in since[: len(visits) - 1]
    ]
    if followed.course and math.isfinite(found.slope_per_week[0]):
        slope = found.slope_per_week
        figures.append(KeyFigure("LSI each week", f"{number(slope[0])} points", f"95 % CI {span(slope)}"))
    return figures


def trend_figures(trend: Trend, key: str) -> list[KeyFigure]:
    """The latest session's asymmetry in one measure, and its change from the baseline."""
    label, latest, figures = trend.metrics[key].label, trend.latest, []
    if (measure := latest.summary.measures.get(key)) and (change := trend.change(key)):
        index = measure.part(trend.asymmetry)
        larger = f"{'Right' if measure.index[0] > 0 else 'Left'} larger" if trend.signed else "Size only"
        detail = f"95 % CI {span(index, signed=trend.signed)}\n{larger}, {day_text(latest.day)}"
        figures.append(
            KeyFigure(f"{label} asymmetry", f"{number(index[0], signed=trend.signed)} %", detail, measure.flagged)
        )
        figures += [_change_figure(change)] if trend.has_baseline else []
    since = f"{trend.label}\nSince {day_text(trend.sessions[0].day)}"
    return [*figures, KeyFigure("Sessions", str(len(trend.sessions)), since)]


def _change_figure(change: Change) -> KeyFigure:
    if change.reading == "too few":
        detail = f"The baseline has {counted(change.sessions, 'session')},\nand needs {FEWEST_SESSIONS}"
        return KeyFigure("Change from baseline", "Too few", detail)
    detail = f"95 % CI {span(change.difference)}\n{READINGS[change.reading]}"
    return KeyFigure("Change from baseline", f"{number(change.difference[0])} points", detail)


def _labelled(trend: Trend, key: str, units: str) -> tuple[str, int]:
    metric = trend.metrics[key]
    _, unit, decimals = metric.shown(1.0 if units == "bw" else None)
    return in_unit(metric.label, unit), decimals


def change_rows(trend: Trend, units: str = "n") -> Rows:
    """A row a measure: the latest session against the baseline. A star marks a leg's own firm change."""
    parts = _parts(trend.signed)
    headings = ["Measure", *parts.values(), "Asymmetry (%)", "Baseline (%)", "Change", "95 % CI", "Reading"]
    rows = []
    for key in trend.metrics:
        if (change := trend.change(key)) is None:
            continue
        label, decimals = _labelled(trend, key, units)
        legs = []
        for part in parts:
            point, own = trend.point(trend.latest, key, part, units), trend.change(key, part, units)
            moved = (
                f" ({number(own.difference[0], decimals)}{'*' * (own.reading == 'changed')})"
                if own and own.sessions
                else ""
            )
            legs.append(f"{number(point[0], decimals, False)}{moved}" if point else "–")
        now = trend.latest.summary.measures[key].part(trend.asymmetry)[0]
        values = [number(each, signed=trend.signed) for each in (now, change.baseline)]
        rows.append(
            [label, *legs, *values, number(change.difference[0]), span(change.difference), READINGS[change.reading]]
        )
    return headings, rows


def latest_rows(trend: Trend, units: str = "n") -> Rows:
    """A row a measure of the latest session, for when there is no baseline to set it against."""
    session, rows = trend.latest, []
    signed = session.summary.sides_known
    parts = _parts(signed)
    for key in trend.metrics:
        if measure := session.summary.measures.get(key):
            label, decimals = _labelled(trend, key, units)
            legs = [_from_to([trend.point(session, key, part, units)], decimals, False) for part in parts]
            index, limit = measure.part("difference" if signed else "size"), measure.metric.threshold_pct
            threshold = number(limit, signed=False) if limit else "–"
            asymmetry = [number(index[0], signed=signed), span(index, signed=signed), threshold]
            rows.append([label, *legs, *asymmetry, "Unusual" if measure.flagged else "Not flagged"])
    return ["Measure", *parts.values(), "Asymmetry (%)", "95 % CI", "Limit (%)", "Reading"], rows


CHANGE_NOTE = (
    "In brackets is each leg's change from its baseline, starred when it is firm. "
    "The other columns are about the asymmetry, and change is in percentage points."
)


def pair_rows(trend: Trend, first: Session, second: Session, units: str = "n") -> tuple[Rows, list[str]]:
    """Two sessions side by side, and what to beware of. `trend` holds the second, and gives the scatter."""
    signed = first.summary.sides_known and second.summary.sides_known
    part: Part = "difference" if signed else "size"
    parts = _parts(signed)
    warnings = []
    if not (comparable := same_conditions(first, second)):
        warnings.append(
            f"These sessions are not alike ({conditions_text(first).lower()}; {conditions_text(second).lower()}), "
            "so their differences are shown but not judged."
        )
    elif not trend.has_speed:
        warnings.append(ASYMMETRY_ALONE)
    if not signed:
        warnings.append(
            "Left and right are unknown in at least one session, so only the size of asymmetry is compared."
        )
    judged = Trend(tuple(s for s in trend.sessions if s.summary.sides_known or not signed), trend.picked, trend.injury)
    rows = []
    for key in trend.metrics:
        if key not in first.summary.measures or key not in second.summary.measures:
            continue
        label, decimals = _labelled(trend, key, units)
        legs = [_from_to([trend.point(s, key, leg, units) for s in (first, second)], decimals, False) for leg in parts]
        before, after = (session.summary.measures[key].part(part) for session in (first, second))
        change = judged.change(key, part, session=second, since=first) if comparable else None
        reading = [span(change.difference), READINGS[change.reading]] if change else ["–", "Not judged"]
        rows.append([label, *legs, _from_to([before, after], 1, signed), number(after[0] - before[0]), *reading])
    headings = ["Measure", *parts.values(), "Asymmetry (%)", "Change"]
    if all(row[-2] == "–" for row in rows):
        return (headings, [row[:-2] for row in rows]), warnings
    return ([*headings, "95 % CI", "Reading"], rows), warnings


def _from_to(points: Sequence[Interval | None], decimals: int, signed: bool) -> str:
    return " → ".join(number(point[0], decimals, signed) if point else "–" for point in points)
