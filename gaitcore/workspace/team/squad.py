"""The team narrowed, ranked by one measure, and put in order."""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from gaitcore.settings import Settings, setting
from gaitcore.trends.status import AthleteStatus
from gaitcore.workspace.athletes import SEXES, Athlete
from gaitcore.workspace.team import Member

SORTS = {
    "attention": "Needs attention first",
    "-size": "Least even first",
    "size": "Most even first",
    "name": "Name, A to Z",
    "-name": "Name, Z to A",
    "-visit": "Latest visit first",
    "visit": "Longest unseen first",
}


@dataclass(frozen=True)
class SquadView(Settings):
    search: str | None = setting(None, "Search", "Words of a name or a group.")
    group: str | None = setting(None, "Group", "")
    sex: str | None = setting(None, "Sex", "", choices=SEXES)
    born_from: int | None = setting(None, "Born from", "")
    born_to: int | None = setting(None, "Born to", "")
    measure: str = setting("peak_force", "Measure", "The key of the measure that everyone is ranked by.")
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
    """Each member's status is about `measure`. `measures` are the labels of all that anyone has, by key.

    `places` are by athlete id, from 1 for the most even. A search finds athletes and does not move them.
    """

    members: Sequence[Member]
    measure: str
    measures: dict[str, str]
    places: dict[str, int]

    @property
    def label(self) -> str:
        return self.measures.get(self.measure, "Peak force")


def squad(everyone: Sequence[Member], view: SquadView = SquadView()) -> Squad:
    """`everyone` has those who need attention first."""
    statuses = [each.status for each in everyone if each.status]
    measures = {key: own["measure"] for each in statuses for key, own in each.by_measure.items()}
    key = view.measure if view.measure in measures else next(iter(measures), view.measure)
    peers = replace(view, search=None)
    ranked = [replace(m, status=m.status and m.status.about(key)) for m in everyone if peers.admits(m.athlete)]
    sizes = {each.athlete.id: size for each in ranked if (size := _size(each.status)) is not None}
    in_order = sorted(sizes.values())
    places = {athlete_id: bisect.bisect_left(in_order, size) + 1 for athlete_id, size in sizes.items()}
    listed = [each for each in ranked if view.admits(each.athlete)]
    if by := _KEYS.get(view.sort.lstrip("-")):
        known = sorted((each for each in listed if by(each) is not None), key=by, reverse=view.sort.startswith("-"))
        listed = known + [each for each in listed if by(each) is None]
    return Squad(listed, key, measures, places)


def _size(status: AthleteStatus | None) -> float | None:
    """As it is shown, so that two who read the same share a place."""
    return round(abs(status.index[0]), 1) if status and status.index else None


_KEYS: dict[str, Callable[[Member], Any]] = {
    "size": lambda member: _size(member.status),
    "name": lambda member: member.athlete.name.casefold(),
    "visit": lambda member: member.status and member.status.last_start,
}
