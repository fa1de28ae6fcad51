"""Which of a team's recordings a study takes, and who is in which condition and group."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import combinations
from typing import Any
from urllib.parse import unquote

import pandas as pd

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.notices import Notice
from gaitcore.studies.design import MOST_LEVELS
from gaitcore.studies.result import about
from gaitcore.words import day_text
from gaitcore.workspace import recordings
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace

COMPARISONS = {
    "speed": "Speeds",
    "shoe": "Shoes",
    "group": "Groups",
    "date": "Before and after a date",
    "group-speed": "Groups and speeds",
    "group-shoe": "Groups and shoes",
    "group-date": "Groups, before and after",
}
FACTORS = ("group", "speed", "shoe")
MOST_RECORDINGS = 2000


@dataclass(frozen=True, eq=False)
class Choice:
    """`manifest` has a row for each of `chosen`."""

    chosen: Sequence[StoredRecording]
    manifest: pd.DataFrame
    notices: Sequence[Notice]


def candidates(workspace: Workspace) -> list[StoredRecording]:
    """Running and walking, the earliest first."""
    return [each for each in recordings.listing(workspace) if each.profile.gait in ("running", "walking")][::-1]


def gaits(listed: Sequence[StoredRecording]) -> list[str]:
    """The commonest first."""
    return [gait for gait, _ in Counter(each.profile.gait.value for each in listed).most_common()]


def level(stored: StoredRecording, factor: str) -> str:
    if factor == "speed":
        return f"{stored.conditions.speed_m_s:.3g} m/s" if stored.conditions.speed_m_s else ""
    return (stored.conditions.shoe if factor == "shoe" else stored.athlete and stored.athlete.group_name) or ""


def levels(listed: Sequence[StoredRecording], factor: str) -> dict[str, str]:
    """The name of each level, by that name without capitals. Speeds rise, and the rest are as they first came."""
    names = [name for each in listed if (name := level(each, factor))]
    names = sorted(names, key=lambda name: float(name.split()[0])) if factor == "speed" else names
    found: dict[str, str] = {}
    for name in names:
        found.setdefault(name.casefold(), name)
    return found


def wanted(view: Mapping[str, Any], factor: str) -> list[str]:
    """A control gives a list, and a URL joins it with commas. So each name is percent-encoded."""
    given = view.get(factor) or []
    return [unquote(str(each)).casefold() for each in (given if isinstance(given, list) else str(given).split(","))]


def day(view: Mapping[str, Any], name: str) -> date | None:
    try:
        return date.fromisoformat(str(view[name])[:10]) if view.get(name) else None
    except ValueError as error:
        raise InvalidValueError(f'The date is "{view[name]}", but must be written as 2025-03-31.') from error


def usual_comparison(listed: Sequence[StoredRecording]) -> str:
    """The first that these recordings allow."""
    for each in ("speed", "shoe", "group"):
        try:
            choose(listed, {"compare": each})
        except (InvalidValueError, LimitError):
            continue
        return each
    return "date"


def choose(listed: Sequence[StoredRecording], view: Mapping[str, Any]) -> Choice:
    """`view` has `compare` and its `split` date, and narrows by `gait`, `since`, `until` and each of `FACTORS`."""
    if (compare := str(view.get("compare"))) not in COMPARISONS:
        raise InvalidValueError(f'"{compare}" cannot be compared. Choose from {", ".join(COMPARISONS)}.')
    since, until, gait = day(view, "since") or date.min, day(view, "until") or date.max, view.get("gait")
    own = [each for each in listed if since <= each.start.date() <= until]
    own = [each for each in own if each.profile.gait == (gait or gaits(listed)[0])]
    for factor in FACTORS:
        if names := wanted(view, factor):
            own = [each for each in own if level(each, factor).casefold() in names]
    if not own:
        raise InvalidValueError("No recording fits this choice. Widen it.")

    roles: dict[str, dict[str, str]] = {}
    chosen = own
    for factor in compare.split("-"):
        labels = _by_date(chosen, day(view, "split")) if factor == "date" else _by_level(chosen, factor, view)
        roles["group" if factor == "group" else "condition"] = labels
        place = {key: at for at, key in enumerate(labels)}
        chosen = sorted((each for each in chosen if each.id in labels), key=lambda each: place[each.id])
    if len(chosen) > MOST_RECORDINGS:
        raise LimitError(f"That is {len(chosen):,} recordings, and {MOST_RECORDINGS:,} is the most. Narrow the choice.")
    manifest = pd.DataFrame(
        {"file": f"{_whose(each)}: {each.label}", "participant": _whose(each)}
        | {role: labels[each.id] for role, labels in roles.items()}
        for each in chosen
    )
    said = "Left out: {recordings:#recording} whose {factors} is not given, or is shared by too few athletes"
    factors = compare.removesuffix("-date").replace("-", " or ")
    apart = about("study.no_level", said, recordings=len(own) - len(chosen), factors=factors)
    pooled = [
        about(
            "study.pooled",
            "Recordings of different {factor}s are pooled, which may explain a difference. Choose one to rule that out",
            factor=factor,
        )
        for factor in ("speed", "shoe")
        if factor not in compare and len(levels(chosen, factor)) > 1
    ]
    return Choice(chosen, manifest, [*[apart] * (len(own) > len(chosen)), *pooled])


def _whose(stored: StoredRecording) -> str:
    return stored.athlete.name if stored.athlete else ""


def _by_date(own: Sequence[StoredRecording], split: date | None) -> dict[str, str]:
    """Each recording's label. With no date given, the middle day of those with recordings."""
    days = sorted({each.start.date() for each in own})
    split = split or days[len(days) // 2]
    early = {each.id for each in own if each.start.date() < split}
    if len({_whose(x) for x in own if x.id in early} & {_whose(x) for x in own if x.id not in early}) < 2:
        raise InvalidValueError(f"Two athletes or more need recordings both before and from {day_text(split)}.")
    return {each.id: f"visits before {day_text(split)}" if each.id in early else "later visits" for each in own}


def _by_level(own: Sequence[StoredRecording], factor: str, view: Mapping[str, Any]) -> dict[str, str]:
    """The label of each recording whose level is compared, in the order of the levels."""
    names, people = levels(own, factor), defaultdict[str, set[str]](set)
    for each in own:
        people[level(each, factor).casefold()].add(_whose(each))
    kept = [key for key in names if len(people[key]) > 1]
    if factor != "group" and not wanted(view, factor) and len(kept) > 1:
        # A test takes only those who have every level, so a rare level would cost it most people.
        common = sorted(kept, key=lambda key: -len(people[key]))[: 4 * MOST_LEVELS]
        most = max((people[one] & people[other] for one, other in combinations(common, 2)), key=len)
        kept = [key for key in kept if most <= people[key]]
    if factor == "group" and len(kept) < 2:
        raise InvalidValueError("It takes two groups of two athletes or more. An athlete's page sets their group.")
    if factor != "group" and (len(kept) < 2 or len(set.intersection(*(people[key] for key in kept))) < 2):
        raise InvalidValueError(f"Two athletes or more need a recording of each {factor} that is compared.")
    return {each.id: names[key] for key in kept for each in own if level(each, factor).casefold() == key}
