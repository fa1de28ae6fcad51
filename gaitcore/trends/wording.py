"""Explanations that pages and reports share."""

from collections.abc import Sequence

from gaitcore.results import Tone
from gaitcore.trends.change import FEWEST_SESSIONS
from gaitcore.trends.status import AthleteStatus
from gaitcore.trends.straps import STRAP_POINTS
from gaitcore.trends.trend import SAME_SPEED
from gaitcore.words import counted

ATTENTION = (
    "An athlete needs attention when any measure of their latest session is unusual, when asymmetry has clearly risen "
    "since baseline or has changed legs, or when it rises from visit to visit or within one effort. A flag stands "
    "until they are measured again at that speed and on that kind of device, or a coach marks it as seen."
)
RECOVERY_METHOD = (
    "After an injury, the limb symmetry index (LSI) is the injured leg as a percentage of the other, from the last "
    "session of each day. A line through the visits gives the slope, and their scatter about it gives its 95 % "
    "confidence interval."
)
CHANGE_METHOD = (
    "Every recording is analysed with the team's preset. Asymmetry is the Robinson index, 200 (R − L)/(R + L). "
    f"Sessions are compared only within one gait, filter and incline, and within {100 * SAME_SPEED:g} % in speed. "
    "A session is set against the mean of the baseline, which takes the first session of each of its days, by "
    "Student's 95 % prediction interval: so change is judged against the athlete's scatter between sessions, "
    f"not between steps. That needs {FEWEST_SESSIONS} baseline sessions. A measure has possibly changed when its "
    "interval excludes zero, and has changed when that still holds after a Bonferroni correction."
)
DEFAULTS = "Each recording was analysed with the default settings. Its own report gives the method in full."
LEGS = "Bars are 95 % confidence intervals. With a baseline, each leg has its own band."
STRAPS = (
    "Straps and sensors differ, so tibial shock has no reference range, and is judged against the athlete's own "
    f"baseline. Until that has ten days, a change of {STRAP_POINTS:g} points from their first sessions is flagged too."
)
ESTIMATED = (
    "Each session's mean, estimated from a shin sensor and not measured. Bars are 95 % prediction intervals. "
    "Sessions with no speed are left out, since force changes with speed."
)


def team_headline(statuses: Sequence[AthleteStatus]) -> tuple[str, Tone]:
    levels = [each.level for each in statuses]
    attention, unsure, usual = (levels.count(level) for level in ("attention", "cannot tell", "usual"))
    more = f" For {unsure}, there is not enough to tell." if unsure else ""
    if seen := levels.count("seen"):
        more += f" {seen} {'has' if seen == 1 else 'have'} a flag that was marked as seen."
    if attention:
        verb = "needs" if attention == 1 else "need"
        return f"{attention} of {counted(len(levels), 'athlete')} {verb} attention.{more}", "alert"
    if usual:
        verb = "is" if usual == 1 else "are"
        return f"Nobody needs attention: {usual} of {len(levels)} {verb} within the reference range.{more}", "good"
    if "steady" in levels or "no baseline" in levels:
        return f"Nobody needs attention.{more}", "plain"
    if seen:
        return f"No new flags.{more}", "plain"
    return f"Nobody's legs have been compared yet.{more}", "unsure" if unsure else "plain"
