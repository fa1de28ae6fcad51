"""The team narrowed, ranked by one measure at one speed, and put in order."""

import bisect
import math
import statistics
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gaitcore.profile.measures import MEASURES, ProfileMeasure, measures_in
from gaitcore.settings import Settings, setting
from gaitcore.speeds import parse_speed, speed_text
from gaitcore.trends.status import AthleteStatus
from gaitcore.trends.trend import SAME_SPEED
from gaitcore.workspace.athletes import SEXES, Athlete
from gaitcore.workspace.team import Member

SORTS = {
    "attention": "Needs attention first",
    "-size": "Largest first",
    "size": "Smallest first",
    "name": "Name, A to Z",
    "-name": "Name, Z to A",
    "-visit": "Latest visit first",
    "visit": "Longest unseen first",
}
VALUE = "value."
"""Before a measure's key, it stands for the mean of both legs in place of their asymmetry."""
_SAME_ESTIMATE = 0.1
_MOST_SPEEDS = 6
_Set = Mapping[str, Any]


@dataclass(frozen=True)
class SquadView(Settings):
    search: str | None = setting(None, "Search", "Words of a name or a group.")
    group: str | None = setting(None, "Group", "")
    sex: str | None = setting(None, "Sex", "", choices=SEXES)
    born_from: int | None = setting(None, "Born from", "")
    born_to: int | None = setting(None, "Born to", "")
    measure: str = setting("peak_force", "Measure", "The key of the measure that everyone is ranked by.")
    at: str | None = setting(None, "Speed", 'A gait, or a gait at a speed in m/s, as in "running-3.5".', high=30)
    athlete: str | None = setting(None, "Marked", "The id of an athlete to mark.", high=60)
    sort: str = setting("attention", "Order", "", choices=SORTS)

    def admits(self, athlete: Athlete) -> bool:
        text, born = f"{athlete.name} {athlete.group_name or ''}".casefold(), athlete.birth_year or math.nan
        return (
            all(word in text for word in (self.search or "").casefold().split())
            and self.group in (None, athlete.group_name)
            and self.sex in (None, athlete.sex)
            and (self.born_from is None or born >= self.born_from)
            and (self.born_to is None or born <= self.born_to)
        )


@dataclass(frozen=True)
class Squad:
    """Each member's status is about `measure`. `measures` and `speeds` are the labels of all on offer, by key.

    Only those of one `gait` are ranked. `places` are by athlete id, from 1 for the most even or the highest value.
    `values` are each one's value with its healthy range. A search finds athletes and does not move them.
    """

    members: Sequence[Member]
    measure: str
    measures: dict[str, str]
    places: dict[str, int]
    at: str | None = None
    speeds: dict[str, str] = field(default_factory=dict)
    gait: str | None = None
    values: dict[str, Sequence[Any]] = field(default_factory=dict)
    marked: str | None = None

    @property
    def label(self) -> str:
        return self.valued.label if self.valued else self.measures.get(self.measure, "Peak force")

    @property
    def valued(self) -> ProfileMeasure | None:
        """The measure, when it is ranked by its value."""
        return measures_in(self.gait).get(self.measure.removeprefix(VALUE)) if self.measure.startswith(VALUE) else None


def squad(everyone: Sequence[Member], view: SquadView = SquadView()) -> Squad:
    """`everyone` has those who need attention first. Values are only ever compared at one speed."""
    peers = [each for each in everyone if replace(view, search=None).admits(each.athlete)]
    statuses = [each.status for each in everyone if each.status]
    figures = (own["status"].get("by_measure", each.by_measure) for each in statuses for own in each.sets)
    measures = {key: own["measure"] for by_measure in figures for key, own in by_measure.items()}
    known = {key for each in statuses for own in each.sets if own["speed_m_s"] for key in own["values"]}
    measures |= {VALUE + key: "" for key in MEASURES if key in known}
    key = view.measure if view.measure in measures else next(iter(measures), view.measure)
    speeds = _speeds([each.status.sets for each in peers if each.status])
    at = _chosen(view.at, speeds, key.startswith(VALUE))
    gaits = Counter(each.status.sets[0]["gait"] for each in peers if each.status and each.status.sets)
    gait = at.partition("-")[0] if at else next(iter(gaits.most_common(1)), (None,))[0]

    measures |= {
        VALUE + x: f"{each.label} ({each.unit or 'value'})" for x, each in measures_in(gait).items() if x in known
    }
    ranked, sizes, values = [], dict[str, float](), dict[str, Sequence[Any]]()
    for member in peers:
        status, own = member.status, _set_at(member.status, at, key)
        if at and not own:
            continue
        status = status and (status.of_set(own) if own else status).about(key)
        ranked.append(replace(member, status=status))
        if own and key.startswith(VALUE) and (found := own["values"].get(name := key.removeprefix(VALUE))):
            # As it is shown, so that two who read the same share a place.
            values[member.athlete.id], sizes[member.athlete.id] = found, round(found[0], MEASURES[name].decimals)
        elif own and own["gait"] == gait and status and status.index:
            sizes[member.athlete.id] = round(abs(status.index[0]), 1)
    sign = -1 if values else 1
    in_order = sorted(sign * size for size in sizes.values())
    places = {athlete_id: bisect.bisect_left(in_order, sign * size) + 1 for athlete_id, size in sizes.items()}
    listed = _sorted([each for each in ranked if view.admits(each.athlete)], view.sort, sizes)
    return Squad(listed, key, measures, places, at, speeds, gait, values, view.athlete)


def speed_key(gait: str | None, speed_m_s: float) -> str:
    return f"{gait}-{round(speed_m_s, 2):g}"


def team_mates(everyone: Sequence[Member], athlete_id: str, at: str) -> list[dict[str, float]]:
    """The values of each other athlete who was measured at this speed, or at the squad's that is the same."""
    common = _chosen(at, _speeds([each.status.sets for each in everyone if each.status]), True) or at
    if math.isclose(*(float(each.partition("-")[2]) for each in (at, common)), rel_tol=_SAME_ESTIMATE):
        at = at.partition("-")[0] + "-" + common.partition("-")[2]
    found = (_set_at(each.status, at) for each in everyone if each.athlete.id != athlete_id)
    return [{key: each[0] for key, each in own["values"].items()} for own in found if own]


def _sorted(listed: list[Member], sort: str, sizes: Mapping[str, float]) -> list[Member]:
    def by(member: Member) -> Any:
        visit = member.status and member.status.last_start
        keys = {"size": sizes.get(member.athlete.id), "name": member.athlete.name.casefold(), "visit": visit}
        return keys.get(sort.lstrip("-"))

    known = sorted((each for each in listed if by(each) is not None), key=by, reverse=sort.startswith("-"))
    return known + [each for each in listed if by(each) is None]


def _is_at(own: _Set, speed_m_s: float) -> bool:
    tolerance = _SAME_ESTIMATE if own["estimated"] else SAME_SPEED
    return math.isclose(own["speed_m_s"] or 0, speed_m_s, rel_tol=tolerance)


def _set_at(status: AthleteStatus | None, at: str | None, key: str = "") -> _Set | None:
    """With no gait or speed asked for, the set that the status is about, unless only another has the measure.

    A visit from before a standing flag is shown only at its own speed, since its figure would seem to answer the flag.
    """
    gait, _, speed = (at or "").partition("-")
    own = [each for each in (status.sets if status else ()) if gait in ("", each["gait"])]
    own = [each for each in own if speed or not each.get("before_flag")] or own
    if status:
        own = [each for each in own if key in each["status"].get("by_measure", status.by_measure)] or own
    if not speed:
        return next(iter(own), None)
    near = (each for each in own if _is_at(each, float(speed)))
    return min(near, key=lambda each: abs(each["speed_m_s"] - float(speed)), default=None)


def _speeds(athletes: Sequence[Sequence[_Set]]) -> dict[str, str]:
    """Each gait, and then the speeds at which it was measured most, the commonest first."""
    left, found = [own for sets in athletes for own in sets if own["speed_m_s"]], dict[str, str]()
    gaits = Counter(own["gait"] for sets in athletes for own in sets)
    while left and len(found) < _MOST_SPEEDS:
        tried = dict.fromkeys((each["gait"], round(each["speed_m_s"], 1)) for each in left)
        group = max(([x for x in left if x["gait"] == gait and _is_at(x, speed)] for gait, speed in tried), key=len)
        group = group or left[:1]
        gait, typed = group[0]["gait"], [each["speed_m_s"] for each in group if not each["estimated"]]
        speed = statistics.median_low(typed or [each["speed_m_s"] for each in group])
        found[speed_key(gait, speed)] = f"{gait.capitalize()} at {speed_text(speed, not typed)}"
        left = [x for x in left if x is not group[0] and not (x["gait"] == gait and _is_at(x, speed))]
    return {gait: f"{gait.capitalize()}, any speed" for gait in gaits} | found


def _chosen(asked: str | None, speeds: Mapping[str, str], needs_speed: bool) -> str | None:
    """A speed that is not on offer, as from an older link, gives way to the nearest that is."""
    gait, _, speed = (asked or "").partition("-")
    offered = [key for key in speeds if "-" in key and key.startswith(gait)]
    if (wanted_m_s := parse_speed(speed)) > 0 and offered:
        return min(offered, key=lambda key: abs(float(key.partition("-")[2]) - wanted_m_s))
    if needs_speed:
        return next(iter(offered or [key for key in speeds if "-" in key]), None)
    return gait if gait in speeds else None
