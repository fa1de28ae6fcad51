"""An athlete's sessions, sorted into sets that can be compared, each with a baseline."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from gaitcore.errors import InvalidValueError
from gaitcore.notices import Notice, notice
from gaitcore.profile.placing import GaitProfile
from gaitcore.quality.mass import TOLERANCE
from gaitcore.recording import Side, check_side
from gaitcore.symmetry.compare import Interval
from gaitcore.symmetry.metrics import Metric
from gaitcore.trends.change import FEWEST_SESSIONS, Change, judge_change
from gaitcore.trends.summary import DEVICES, Part, Session
from gaitcore.walking.metrics import WALKING_WITH_SENSORS
from gaitcore.words import counted, day_text, moment_text

SAME_SPEED = 0.05
SAME_INCLINE_PCT = 1.0
_AUTOMATIC_DAYS = 10
_ONE_SITTING = timedelta(minutes=15)
ASYMMETRY_ALONE = "The speeds are not known, so only asymmetry is compared between sessions, and not each leg's value."
NOT_RECOVERY = "Even force between the legs does not show that an injured joint has recovered."


@dataclass(frozen=True)
class Period:
    """From the first day to the last, both included."""

    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise InvalidValueError(f"The baseline ends on {day_text(self.last)}, before it starts. Swap the dates.")


@dataclass(frozen=True)
class Injury:
    side: Side
    day: date

    def __post_init__(self) -> None:
        check_side(self.side, "injured side")


def conditions_text(session: Session) -> str:
    speed, incline = session.speed_text, session.conditions.incline_pct
    parts = [f"{(session.summary.gait or '').capitalize()}{f' at {speed}' if speed else ', speed not known'}"]
    if session.summary.is_worn:
        parts = [parts[0].removesuffix(", speed not known"), DEVICES[session.summary.device]]
    parts += [f"stage {session.stage}"] if session.stage and not speed else []
    parts += ["with an aid"] if session.conditions.aid else []
    parts += ["overground"] if session.summary.trials else []
    parts += [f"{incline:g} % incline"] if incline else []
    return ", ".join(parts + (["own filter"] if session.summary.filtered else []))


def same_setup(one: Session, other: Session) -> bool:
    """The same kind of device, gait, surface and filter, and nearly the same incline."""
    inclines = one.conditions.incline_pct or 0, other.conditions.incline_pct or 0
    return (
        (one.summary.gait, one.summary.filtered) == (other.summary.gait, other.summary.filtered)
        and one.summary.device == other.summary.device
        and bool(one.summary.trials) == bool(other.summary.trials)
        and abs(inclines[0] - inclines[1]) <= SAME_INCLINE_PCT
    )


def same_conditions(one: Session, other: Session) -> bool:
    """The same setup at nearly the same speed. A session whose speed is not known is like no other.

    Training in worn sensors has no one speed, so those sessions are alike until a speed is given. Only their
    asymmetry is then followed.
    """
    if one.summary.is_worn and not (one.speed_m_s or other.speed_m_s or one.stage or other.stage):
        return same_setup(one, other)
    speeds = one.speed_m_s or math.nan, other.speed_m_s or math.nan
    if (one.is_estimated or other.is_estimated) and one.summary.estimated_m_s and other.summary.estimated_m_s:
        # An estimate's error is mostly the runner's own, so it drops out between two estimates.
        speeds = one.summary.estimated_m_s, other.summary.estimated_m_s
    return same_setup(one, other) and math.isclose(*speeds, rel_tol=SAME_SPEED)


def equipment_notices(sessions: Sequence[Session]) -> list[Notice]:
    """They do not quote what was typed, which may name the athlete in a report that must not."""
    used = {name: {getattr(each.conditions, name) for each in sessions} - {None, ""} for name in ("device", "shoe")}
    return [
        notice(
            "conditions.equipment_changed",
            "The {equipment} was not always the same, which can move every measure.",
            equipment=name,
        )
        for name in used
        if len(used[name]) > 1
    ]


def _mass_notices(sessions: Sequence[Session]) -> list[Notice]:
    """A handrail or a tare lightens a visit, which only the athlete's other visits show. Insoles weigh too loosely."""
    *earlier, latest = sessions
    known = [each.mass_kg for each in earlier[-3:] if each.mass_kg]
    is_worn = latest.summary.device != "plate" or latest.summary.reference == WALKING_WITH_SENSORS.key
    if is_worn or not known or not latest.mass_kg or abs(latest.mass_kg / np.median(known) - 1) <= TOLERANCE:
        return []
    said = "The latest visit has a mass of {shown_kg:.1f} kg, against {known_kg:.1f} kg before it."
    advice = "If the athlete's weight did not change, check for a handrail, or a plate that was zeroed under load."
    return [
        notice("mass.unlike_earlier", said, shown_kg=latest.mass_kg, known_kg=float(np.median(known)), advice=advice)
    ]


@dataclass(frozen=True)
class Trend:
    """Sessions that are alike, the oldest first. `picked` is the coach's baseline, if they chose one."""

    sessions: tuple[Session, ...]
    picked: Period | None = None
    injury: Injury | None = None

    @property
    def latest(self) -> Session:
        return self.sessions[-1]

    @property
    def label(self) -> str:
        """A session with no speed is a set by itself, which only its time tells from the others."""
        alone = not same_conditions(self.latest, self.latest)
        return conditions_text(self.latest) + f" ({moment_text(self.latest.start)})" * alone

    @property
    def has_course(self) -> bool:
        """Whether the sessions lie far enough apart to be plotted against time."""
        return self.latest.start - self.sessions[0].start > _ONE_SITTING

    @property
    def has_speed(self) -> bool:
        """Without one, a leg's own values cannot be compared between sessions, since they all change with speed."""
        return self.latest.speed_m_s is not None

    @property
    def last_profile(self) -> GaitProfile | None:
        """That of the last earlier day, if it can be set beside the latest."""
        earlier = (each.summary.profile for each in reversed(self.sessions) if each.day < self.latest.day)
        return next(earlier, None) if self.has_speed else None

    @property
    def has_baseline(self) -> bool:
        return any(each.day != self.latest.day for each in self.baseline)

    @cached_property
    def signed(self) -> bool:
        """Leg A today need not be leg A tomorrow, so one session without sides leaves only sizes to compare."""
        return all(session.summary.sides_known for session in self.sessions)

    @property
    def asymmetry(self) -> Part:
        return "difference" if self.signed else "size"

    @cached_property
    def metrics(self) -> dict[str, Metric]:
        """The latest session's declarations win, since they have the team's thresholds as they are now."""
        found = {key: each.metric for session in self.sessions for key, each in session.summary.measures.items()}
        return dict(sorted(found.items(), key=lambda item: not item[1].primary))

    @cached_property
    def baseline(self) -> tuple[Session, ...]:
        """The first session of each day, since a day's sessions are more alike than those of different days.

        Unless the coach picked them: the last ten days before an injury, or else the first ten. Visits since an
        injury are never a baseline by themselves, so a new patient has none.
        """
        days = tuple({session.day: session for session in reversed(self.sessions)}.values())[::-1]
        if self.picked:
            return tuple(each for each in days if self.picked.first <= each.day <= self.picked.last)
        if self.injury and self.injury.day <= self.latest.day:
            return tuple(each for each in days if each.day < self.injury.day)[-_AUTOMATIC_DAYS:]
        return days[:-1][:_AUTOMATIC_DAYS]

    def point(self, session: Session, key: str, part: Part, units: str = "n") -> Interval | None:
        """A session's value in the unit that is shown, or None when it has none."""
        measure, weight_n = session.summary.measures.get(key), session.summary.weight_n(units)
        if measure is None or (part in ("left", "right") and not session.summary.sides_known):
            return None
        if part in ("difference", "size"):
            return measure.part(part)
        if units == "bw" and measure.metric.bw_unit and not weight_n:
            return None
        value, low, high = (measure.metric.shown(weight_n)[0] * each for each in measure.part(part))
        return value, low, high

    def change(
        self,
        key: str,
        part: Part | None = None,
        units: str = "n",
        session: Session | None = None,
        since: Session | None = None,
    ) -> Change | None:
        """How a session, the latest unless given, differs from the baseline, or from the session `since`."""
        part, session = part or self.asymmetry, session or self.latest
        if part not in ("difference", "size") and not self.has_speed:
            return None

        def measured(each: Session) -> tuple[float, float] | None:
            point = self.point(each, key, part, units)
            if point is None:
                return None
            own = each.summary.measures[key]
            return point[0], own.error(part) * (abs(point[0] / own.part(part)[0]) if own.part(part)[0] else 1)

        now, then = measured(session), measured(since) if since else None
        if now is None or (since and then is None):
            return None
        earlier = list(filter(None, (measured(each) for each in self.baseline if each.day != session.day)))
        return judge_change(
            now[0],
            [value for value, _ in earlier],
            error=max(now[1], then[1] if then else 0),
            baseline_errors=[error for _, error in earlier],
            against=then[0] if then else None,
            among=max(len(session.summary.primary), 1) if self.metrics[key].primary else len(self.metrics),
        )

    @property
    def baseline_text(self) -> str:
        used = [each for each in self.baseline if each.day != self.latest.day]
        if not used and self.picked:
            return "The chosen baseline has no earlier session of this set."
        if not used and self.injury and self.injury.day <= self.latest.day:
            return "No baseline: there is no session from before the injury."
        if not used:
            return f"No baseline yet: judging change needs sessions on {FEWEST_SESSIONS} other days."
        before_injury = self.injury is not None and used[-1].day < self.injury.day
        how = "chosen by the coach" if self.picked else "before the injury" if before_injury else "the earliest"
        days = " to ".join(dict.fromkeys(day_text(each.day) for each in (used[0], used[-1])))
        text = f"Baseline: {counted(len(used), 'session')}, {days} ({how})."
        return text + (f" Too few to judge change, which needs {FEWEST_SESSIONS}." * (len(used) < FEWEST_SESSIONS))

    @property
    def notices(self) -> list[Notice]:
        found = equipment_notices(self.sessions) + _mass_notices(self.sessions)
        if unknown := sum(not session.summary.sides_known for session in self.sessions):
            where = " in {unknown} of {sessions} sessions" if len(self.sessions) > 1 else ""
            found.append(
                notice(
                    "sides.unknown",
                    f"Left and right are not known{where}, so only the size of the difference is followed.",
                    unknown=unknown,
                    sessions=len(self.sessions),
                    advice="Give each shin its side when you upload it."
                    if self.latest.summary.device == "shin"
                    else "Name a side on Leg symmetry; visits whose legs match it will follow.",
                )
            )
        if self.latest.speed_m_s is None and (self.latest.stage or not self.latest.summary.is_worn):
            where = "on Leg symmetry" if self.latest.stage else "into the recording"
            found.append(
                notice(
                    "speed.stage_unknown" if self.latest.stage else "speed.unknown",
                    "The speed is not known, so this session is compared with no other.",
                    advice=f"Type it {where}, and it joins the trend for that speed.",
                )
            )
        elif not self.has_speed and len(self.sessions) > 1:
            found.append(notice("speed.unknown_in_field", ASYMMETRY_ALONE))
        return found


def trends(sessions: Iterable[Session], picked: Period | None = None, injury: Injury | None = None) -> list[Trend]:
    return [Trend(each, picked, injury) for each in like_sets(each for each in sessions if each.summary.measures)]


def like_sets(sessions: Iterable[Session]) -> list[tuple[Session, ...]]:
    """The set with the latest session comes first. Every session of a set is like that set's latest."""
    sets: list[list[Session]] = []
    for session in sorted(sessions, key=lambda each: each.order, reverse=True):
        home = next((each for each in sets if same_conditions(each[0], session)), None)
        if home is None:
            sets.append(home := [])
        home.append(session)
    return [tuple(reversed(each)) for each in sets]
