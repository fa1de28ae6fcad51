"""Everything that is known of one athlete over time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.notices import Notice, notice
from gaitcore.progress import Progress, in_turn, no_progress
from gaitcore.trends.fatigue import FatigueResult, fatigue_in_series
from gaitcore.trends.status import AthleteStatus, athlete_status
from gaitcore.trends.summary import Session
from gaitcore.trends.trend import Injury, Period, Trend, trends
from gaitcore.words import day_text
from gaitcore.workspace import athletes
from gaitcore.workspace.athletes import Athlete
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.team import notes, series, sides, summaries
from gaitcore.workspace.team.series import Series
from gaitcore.workspace.team.summaries import SummaryTask

_QUICK_SAMPLES = 1e6
_QUICK_RECORDINGS = 3


@dataclass(frozen=True)
class History:
    """`sessions` run from the oldest. `waiting` counts recordings that are left out until they are summarised."""

    athlete: Athlete
    sessions: tuple[Session, ...]
    waiting: int
    injury: Injury | None
    picked: Period | None
    series: tuple[Series, ...]
    seen: frozenset[str]

    @cached_property
    def trends(self) -> list[Trend]:
        return trends(self.sessions, self.picked, self.injury)

    def trend(self, key: str | None = None) -> Trend | None:
        """The set of like sessions that holds this one, or else the set that the status is about."""
        session = self.session(key) or self.session(self.status.session_key)
        holding = (trend for trend in self.trends if any(each is session for each in trend.sessions))
        return next(holding, self.trends[0] if self.trends else None)

    def session(self, key: str | None) -> Session | None:
        """By its key, or by its recording's id."""
        return next((each for each in reversed(self.sessions) if key in (each.key, each.id)), None)

    def shown(self, view: Mapping[str, Any]) -> tuple[Trend, str] | None:
        """The set that a view's `like` is in, and its `measure`. That defaults to the first, so that visits compare.

        Outside a recovery, a first measure that looks even gives way to the one that the latest visit is flagged for.
        """
        if (trend := self.trend(view.get("like"))) is None:
            return None
        flagged = [key for key, each in trend.latest.summary.measures.items() if each.flagged and not self.injury]
        about = trend.latest.summary.about if flagged and next(iter(trend.metrics)) not in flagged else None
        return trend, next(
            each for each in (view.get("measure", ""), about or "", *trend.metrics) if each in trend.metrics
        )

    def notices(self, trend: Trend) -> list[Notice]:
        """A recovery that is measured at a new speed each week would otherwise seem to have lost its visits."""
        since = {s.day for each in self.trends for s in each.sessions if self.injury and s.day >= self.injury.day}
        if not (apart := since - {each.day for each in trend.sessions}):
            return trend.notices
        return [
            *trend.notices,
            notice(
                "conditions.visits_apart",
                "The card leaves out {visits:#visit} at another speed or in other conditions.",
                visits=len(apart),
                advice="To follow a recovery, repeat one speed at every visit.",
            ),
        ]

    def pair(self, view: Mapping[str, Any]) -> tuple[Session, Session] | None:
        """A view's `first` and `second`, never the same. The default sets the baseline against the latest."""
        compared = [each for each in reversed(self.sessions) if each.summary.measures]
        trend = self.trend(view.get("like"))
        if len(compared) < 2 or trend is None:
            return None
        asked = (self.session(view.get(name)) for name in ("first", "second"))
        first, second = (each if each and each.summary.measures else None for each in asked)
        second = second or trend.latest
        earlier = (first, *trend.baseline[::-1], *trend.sessions, *compared)
        return next(each for each in earlier if each and each is not second), second

    def members(self, of: Series) -> list[Session]:
        return [each for each in self.sessions if each.id in of.recording_ids]

    def fatigue(self, of: Series, units: str = "n") -> FatigueResult:
        return fatigue_in_series(self.members(of), units)

    @cached_property
    def status(self) -> AthleteStatus:
        found = athlete_status(self.sessions, self.trends, self.seen, self._effort_of)
        return replace(found, injured=self.injury.side if self.injury else None)

    def _effort_of(self, session: Session) -> FatigueResult | None:
        holding = next((each for each in self.series if session.id in each.recording_ids), None)
        try:
            return self.fatigue(holding) if holding else None
        except UnsuitableRecordingError:
            return None


def stored(workspace: Workspace, athlete_id: str) -> History:
    """From stored summaries. A recording or two that are quick to summarise are done on the way."""
    return _history(workspace, athlete_id, _are_quick)


def complete(workspace: Workspace, athlete_id: str, progress: Progress = no_progress) -> History:
    """With every recording summarised, however long that takes."""
    return _history(workspace, athlete_id, lambda stale: True, progress)


def _are_quick(stale: Sequence[SummaryTask]) -> bool:
    samples = sum(each.samples for each in stale)
    return 0 < len(stale) <= _QUICK_RECORDINGS and samples <= _QUICK_SAMPLES and not any(each.is_long for each in stale)


def pick_baseline(workspace: Workspace, athlete_id: str, picked: Period, like: str | None = None) -> None:
    """Refuses a range that holds no session of the set that `like` is in."""
    trend = complete(workspace, athlete_id).trend(like)
    if trend is None or not any(picked.first <= each.day <= picked.last for each in trend.sessions):
        first, last = (day_text(each) for each in (picked.first, picked.last))
        known = f" Visits run from {day_text(trend.sessions[0].day)} to {day_text(trend.latest.day)}." if trend else ""
        raise InvalidValueError(f"There is no visit from {first} to {last}, so that cannot be the baseline.{known}")
    notes.set_baseline(workspace, athlete_id, picked)


def _history(
    workspace: Workspace,
    athlete_id: str,
    goes_on: Callable[[Sequence[SummaryTask]], bool],
    progress: Progress = no_progress,
) -> History:
    """Recordings whose sides follow another's are stale once more after that, so it takes two rounds."""
    sessions, stale = summaries.of_athlete(workspace, athlete_id)
    for is_first in (True, False):
        if not goes_on(stale):
            break
        for wanted, within in in_turn(stale, progress):
            summaries.make(workspace, wanted, within)
        if stale:
            sessions, stale = summaries.of_athlete(workspace, athlete_id)
        if stale or not is_first or not sides.follow(workspace, sessions):
            break
        sessions, stale = summaries.of_athlete(workspace, athlete_id)
    if "uncompared" in workspace.access.withheld:
        sessions = [replace(each, summary=replace(each.summary, days=())) for each in sessions if each.summary.measures]
    athlete, (injury, picked, seen) = athletes.get(workspace, athlete_id), notes.marks(workspace, athlete_id)
    grouped = tuple(series.listing(workspace, athlete_id))
    return History(athlete, tuple(sessions), len(stale), injury, picked, grouped, seen)
