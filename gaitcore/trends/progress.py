"""One leg as a percentage of the other, visit by visit: the line of an athlete's card."""

from dataclasses import dataclass
from functools import cached_property

from gaitcore.recording import Side
from gaitcore.symmetry.compare import Interval
from gaitcore.symmetry.indices import ratio_of
from gaitcore.symmetry.metrics import Metric
from gaitcore.trends.recovery import EVEN, Course, Recovery, judge_recovery
from gaitcore.trends.summary import Session
from gaitcore.trends.trend import Injury, Trend
from gaitcore.words import counted, day_text

_UNINJURED_VISITS = 12
_UNINJURED_P = 0.01


@dataclass(frozen=True)
class Progress:
    """`visits` are the last session of each day, since the `injury` if there is one; `before` came before it.

    `side` is the leg that is followed: the injured one, or else the lower one of the last visit. It is None when
    a visit lacks sides, and then each visit's lower leg is.
    """

    key: str
    injury: Injury | None
    side: Side | None
    visits: tuple[Session, ...]
    before: tuple[Session, ...] = ()

    @property
    def latest(self) -> Session:
        return self.visits[-1]

    @property
    def metric(self) -> Metric:
        return self.latest.summary.measures[self.key].metric

    def share(self, session: Session) -> Interval:
        index = session.summary.measures[self.key].index
        power = 1 if self.side == "right" or (self.side is None and index[0] < 0) else -1
        value, *ends = (EVEN * ratio_of(each) ** power for each in index)
        return value, min(ends), max(ends)

    @cached_property
    def recovery(self) -> Recovery:
        shares = [self.share(each) for each in self.visits]
        days = [each.day.toordinal() for each in self.visits]
        return judge_recovery(days, [each[0] for each in shares], [(high - low) / 4 for _, low, high in shares])

    @property
    def course(self) -> Course | None:
        """Nobody asked whether a healthy athlete is recovering, so for them only a firm slope is told."""
        found = self.recovery
        return found.reading if self.injury or (found.p_value < _UNINJURED_P and len(self.visits) > 3) else None

    @property
    def usual_range(self) -> tuple[float, float] | None:
        """Of the percentage, among healthy people."""
        limit = self.metric.threshold_pct
        return (EVEN / ratio_of(limit), EVEN * ratio_of(limit)) if limit else None

    def reaches(self, target_pct: float) -> bool:
        """As near to even as the target, on either side."""
        return abs(round(self.recovery.latest) - EVEN) <= EVEN - target_pct

    @property
    def caption(self) -> str:
        """What the percentage is."""
        measure = self.metric.label.lower()
        if self.side is None:
            return f"Limb symmetry index (LSI) of {measure}, lower leg over the other"
        other = "right" if self.side == "left" else "left"
        leg = f"injured {self.side}" if self.injury else self.side
        return f"Limb symmetry index (LSI) of {measure}, {leg} over {other}"

    @property
    def sentence(self) -> str:
        now = f"{self.caption}: {self.recovery.latest:.0f} %"
        if len(self.visits) == 1:
            return f"{now}."
        first = self.visits[0]
        return (
            f"{now}, from {self.share(first)[0]:.0f} % on {day_text(first.day)} ({counted(len(self.visits), 'visit')})."
        )


def progress(trend: Trend, key: str) -> Progress | None:
    """None when no session of the set has the measure."""
    days = tuple({each.day: each for each in trend.sessions if key in each.summary.measures}.values())
    if not days:
        return None
    injury = trend.injury if trend.injury and trend.injury.day <= days[-1].day else None
    visits = tuple(each for each in days if each.day >= injury.day) if injury else days[-_UNINJURED_VISITS:]
    side: Side | None = None
    if all(each.summary.sides_known for each in visits):
        side = injury.side if injury else "left" if visits[-1].summary.measures[key].index[0] > 0 else "right"
    earlier = (each for each in days if injury and each.day < injury.day)
    return Progress(key, injury, side, visits, tuple(s for s in earlier if s.summary.sides_known or side is None))
