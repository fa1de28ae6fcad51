"""Why a set of like sessions needs a coach's attention."""

from contextlib import suppress
from dataclasses import dataclass, replace

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.symmetry.result import GaitResult
from gaitcore.trends.change import FEWEST_SESSIONS, Change, crosses
from gaitcore.trends.fatigue import FatigueResult, fatigue_in_blocks
from gaitcore.trends.progress import progress
from gaitcore.trends.recovery import COURSES
from gaitcore.trends.summary import Summary, summarise
from gaitcore.trends.trend import Trend
from gaitcore.words import number

_SHORTEST_EFFORT_S = 240.0


@dataclass(frozen=True)
class Flag:
    """`label` says in a few words, and with no number, what `sentence` says of the measure `key`.

    `grown` marks a difference that has become larger from session to session.
    """

    key: str
    label: str
    sentence: str
    grown: bool = False


def last_judged(trend: Trend) -> Trend:
    """Without its last sessions that could not tell, since those clear nobody."""
    judged = [at for at, each in enumerate(trend.sessions) if each.summary.verdict != "cannot tell"]
    return replace(trend, sessions=trend.sessions[: judged[-1] + 1]) if judged else trend


def flags_of(trend: Trend, series: FatigueResult | None = None) -> list[Flag]:
    """Of the latest session. `series` is the effort that it is part of."""
    summary, found = trend.latest.summary, []
    if summary.verdict == "unusual":
        key = next(each for each in (summary.about, *summary.measures) if each and each in summary.measures)
        found.append(Flag(key, f"Unusual {trend.metrics[key].label.lower()}", summary.headline))
    moved = (_from_baseline(trend, key, change) for key, change in _changes(trend).items())
    found += [each for each in moved if each][:1]
    line = progress(trend, summary.primary[0]) if summary.primary else None
    if line and line.course in ("worsening", "setback", "changed legs") and (line.injury or not found):
        label = COURSES[line.course][1]
        found.append(Flag(line.key, label, f"{label}. {line.sentence}", line.course != "changed legs"))
    if growth := (series and _growth(series)) or summary.growth:
        found.append(Flag(growth[0], growth[1], growth[2]))
    return found


def _growth(effort: FatigueResult) -> list[str]:
    if not (track := next((each for each in effort.tracks if each.is_asymmetry and each.grows), None)):
        return []
    sentence = f"Over {effort.duration_text} of one effort, {track.label.lower()} {effort.movement(track)}."
    label = "Load changed legs in one effort" if track.changes_legs else "Asymmetry rose in one effort"
    return [track.key.removesuffix("_asymmetry"), label, sentence]


def summarise_effort(result: GaitResult) -> Summary:
    """The summary of a run or a walk, with whether the legs grew less even in it. A change of pace would mimic that."""
    summary, stage = summarise(result), result.stage
    is_long = len(result.stages) == 1 and stage.end_s - stage.start_s >= _SHORTEST_EFFORT_S
    if is_long and any(each.drifting for each in result.comparison.primary):
        with suppress(UnsuitableRecordingError):
            return replace(summary, growth=_growth(fatigue_in_blocks(result)))
    return summary


def steady_text(trend: Trend) -> str:
    """How the latest session compares with earlier ones, when that raises no flag."""
    primary = trend.latest.summary.primary
    line = progress(trend, primary[0]) if primary else None
    if line and line.course:
        over = "since the injury" if line.injury else f"over {len(line.visits)} visits"
        return f"{line.metric.label} {over}: {COURSES[line.course][1].lower()}."
    by_reading = {change.reading: key for key, change in reversed(_changes(trend).items())}
    if key := by_reading.get("changed"):
        return f"{trend.metrics[key].label} asymmetry has fallen since baseline."
    if key := by_reading.get("possibly changed"):
        return f"{trend.metrics[key].label} asymmetry has possibly changed from baseline."
    if "no change" in by_reading:
        return "No change from baseline."
    return f"Judging change needs a baseline of {FEWEST_SESSIONS} sessions."


def _changes(trend: Trend) -> dict[str, Change]:
    return {key: found for key in trend.latest.summary.primary if (found := trend.change(key))}


def _from_baseline(trend: Trend, key: str, change: Change) -> Flag | None:
    if change.reading != "changed":
        return None
    then, now, label = change.baseline, change.baseline + change.difference[0], trend.metrics[key].label
    larger = f" ({'right' if now > 0 else 'left'} larger)" * trend.signed
    values = f"{number(now, signed=trend.signed)} %{larger}, against {number(then, signed=trend.signed)} % at baseline"
    if crosses(then, now):
        return Flag(key, "Load changed legs", f"The load has changed legs: {label.lower()} asymmetry is {values}.")
    if abs(now) > abs(then):
        return Flag(key, "Asymmetry rose since baseline", f"{label} asymmetry has grown to {values}.", grown=True)
    return None
