"""Which of a team's recordings a study takes, and who is in which condition and group."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations
from typing import Any
from urllib.parse import unquote

import pandas as pd
from sqlalchemy import select

from gaitcore.analyses.symmetry import STEP_EDITS
from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.notices import Notice, notice
from gaitcore.speeds import speed_text
from gaitcore.studies.design import MOST_LEVELS, STAGE, StudySettings
from gaitcore.studies.result import about
from gaitcore.symmetry import StepEdits
from gaitcore.words import day_text
from gaitcore.workspace import recordings
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.core import EditRow

COMPARISONS = {
    "speed": "Speeds",
    "shoe": "Shoes",
    "group": "Groups",
    "date": "Before and after a date",
    "group-speed": "Groups and speeds",
    "group-shoe": "Groups and shoes",
    "group-date": "Groups, before and after",
    "none": "Nothing: slopes alone",
}
COVARIATES = {"speed": "Speed", "mass": "Mass", "age": "Age", "sex": "Sex"}
FACTORS = ("group", "speed", "shoe")
MOST_RECORDINGS = 2000


@dataclass(frozen=True, eq=False)
class Choice:
    """`manifest` has a row for each of `chosen`."""

    chosen: Sequence[StoredRecording]
    manifest: pd.DataFrame
    notices: Sequence[Notice]
    settings: StudySettings


@dataclass(frozen=True)
class Candidate(StoredRecording):
    """With the speeds that were entered for its stages. Where speed matters it stands for one, `stage_m_s`."""

    speeds_m_s: tuple[float, ...] = ()
    stage_m_s: float | None = None

    @property
    def key(self) -> tuple[str, float | None]:
        return self.id, self.stage_m_s


Labels = dict[tuple[str, float | None], str]


def candidates(workspace: Workspace) -> list[Candidate]:
    """Running and walking, the earliest first."""
    query = select(EditRow.owner_id, EditRow.data).where(
        EditRow.team_id == workspace.team_id, EditRow.kind == STEP_EDITS
    )
    with workspace.reading() as session:
        speeds = {owner: {x[2] for x in StepEdits.parse(data).speeds} for owner, data in session.execute(query)}
    listed = [each for each in recordings.listing(workspace) if each.profile.gait in ("running", "walking")]
    return [Candidate(**vars(each), speeds_m_s=tuple(sorted(speeds.get(each.id, ())))) for each in listed[::-1]]


def by_stage(listed: Sequence[Candidate]) -> list[Candidate]:
    return [replace(each, stage_m_s=speed) for each in listed for speed in each.speeds_m_s or [None]]


def gaits(listed: Sequence[Candidate]) -> list[str]:
    """The commonest first."""
    return [gait for gait, _ in Counter(each.profile.gait.value for each in listed).most_common()]


def _speed(stored: Candidate) -> float:
    return stored.stage_m_s or stored.conditions.speed_m_s or 0


def level(stored: Candidate, factor: str) -> str:
    """A speed is in m/s here, so that a link outlives a change of the team's unit."""
    if factor == "speed":
        return f"{_speed(stored):.3g} m/s" if _speed(stored) else ""
    return (stored.conditions.shoe if factor == "shoe" else stored.athlete and stored.athlete.group_name) or ""


def levels(listed: Sequence[Candidate], factor: str) -> dict[str, str]:
    """The name of each level, by its `level` without capitals. Speeds rise, and the rest are as they first came."""
    found: dict[str, str] = {}
    for each in sorted(listed, key=_speed) if factor == "speed" else listed:
        if name := level(each, factor):
            found.setdefault(name.casefold(), speed_text(_speed(each)) if factor == "speed" else name)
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


def usual_comparison(listed: Sequence[Candidate]) -> str:
    """The first that these recordings allow."""
    for each in ("speed", "shoe", "group"):
        try:
            choose(listed, {"compare": each})
        except (InvalidValueError, LimitError):
            continue
        return each
    return "date"


def choose(listed: Sequence[Candidate], view: Mapping[str, Any]) -> Choice:
    """`view` has `compare` and its `split` date, and narrows by `gait`, `since`, `until` and each of `FACTORS`.

    Its `adjust` names `COVARIATES`.
    """
    if (compare := str(view.get("compare"))) not in COMPARISONS:
        raise InvalidValueError(f'"{compare}" cannot be compared. Choose from {", ".join(COMPARISONS)}.')
    since, until, gait = day(view, "since") or date.min, day(view, "until") or date.max, view.get("gait")
    own = [each for each in listed if since <= each.start.date() <= until]
    own = [each for each in own if each.profile.gait == (gait or gaits(listed)[0])]
    adjust = [name for name in COVARIATES if name in wanted(view, "adjust")]
    if compare == "none" and not adjust:
        raise InvalidValueError("Choose what to take slopes on, under “Adjust for”.")
    own = by_stage(own) if "speed" in compare or wanted(view, "speed") else own
    for factor in FACTORS:
        if names := wanted(view, factor):
            own = [each for each in own if level(each, factor).casefold() in names]
    if not own:
        raise InvalidValueError("No recording fits this choice. Widen it.")

    roles: dict[str, Labels] = {}
    chosen = own
    for factor in compare.split("-") if compare != "none" else ():
        labels = _by_date(chosen, day(view, "split")) if factor == "date" else _by_level(chosen, factor, view)
        roles["group" if factor == "group" else "condition"] = labels
        place = {key: at for at, key in enumerate(labels)}
        chosen = sorted((each for each in chosen if each.key in labels), key=lambda each: place[each.key])
    if len(chosen) > MOST_RECORDINGS:
        raise LimitError(f"That is {len(chosen):,} recordings, and {MOST_RECORDINGS:,} is the most. Narrow the choice.")
    # A study takes rows with one label for the stages of one recording, so namesakes are numbered.
    names = pd.Series({each.id: f"{_whose(each)}: {each.label}" for each in chosen}, dtype=object)
    names += names.groupby(names).cumcount().map(lambda before: f" ({before + 1})" * bool(before)).astype(object)
    manifest = pd.DataFrame(
        {"file": names[each.id], "participant": _whose(each)}
        | {role: labels[each.key] for role, labels in roles.items()}
        | {STAGE: each.stage_m_s}
        | {name: value for name, value in _covariates(each).items() if name in adjust}
        for each in chosen
    )
    for name, what in (("age", "year of birth"), ("sex", "sex")):
        if name in adjust and manifest[name].isna().all():
            raise InvalidValueError(f"None of these athletes has a {what} entered. An athlete's page sets it.")
    said = "Left out: {recordings:#recording} whose {factors} is not given, or is shared by too few athletes"
    factors = compare.removesuffix("-date").replace("-", " or ")
    apart = about("study.no_level", said, recordings=len(own) - len(chosen), factors=factors)
    pooled = [
        notice(
            "study.pooled",
            "Recordings of different {factor}s are pooled, which may explain a difference.",
            advice="Choose one to rule that out.",
            factor=factor,
        )
        for factor in ("speed", "shoe")
        if factor not in (*compare.split("-"), *adjust) and len(levels(chosen, factor)) > 1
    ]
    settings = StudySettings(covariate=",".join(adjust))
    return Choice(chosen, manifest, [*[apart] * (len(own) > len(chosen)), *pooled], settings)


def _covariates(stored: Candidate) -> dict[str, Any]:
    """A speed or a mass that is not given here may come from the analysis."""
    born, sex = (stored.athlete.birth_year, stored.athlete.sex) if stored.athlete else (None, None)
    speed = None if stored.speeds_m_s else stored.conditions.speed_m_s
    return {"speed": speed, "mass": stored.conditions.mass_kg, "age": born and stored.start.year - born, "sex": sex}


def _whose(stored: Candidate) -> str:
    return stored.athlete.name if stored.athlete else ""


def _by_date(own: Sequence[Candidate], split: date | None) -> Labels:
    """Each recording's label. With no date given, the middle day of those with recordings."""
    days = sorted({each.start.date() for each in own})
    split = split or days[len(days) // 2]
    early = {each.id for each in own if each.start.date() < split}
    if len({_whose(x) for x in own if x.id in early} & {_whose(x) for x in own if x.id not in early}) < 2:
        raise InvalidValueError(f"Two athletes or more need recordings both before and from {day_text(split)}.")
    return {each.key: f"visits before {day_text(split)}" if each.id in early else "later visits" for each in own}


def _by_level(own: Sequence[Candidate], factor: str, view: Mapping[str, Any]) -> Labels:
    """The label of each recording whose level is compared, in the order of the levels."""
    names, people = levels(own, factor), defaultdict[str, set[str]](set)
    for each in own:
        people[level(each, factor).casefold()].add(_whose(each))
    kept = [key for key in names if len(people[key]) > 1]
    if factor != "group" and not wanted(view, factor) and len(kept) > 1:
        # The curves take only those who have every level, and the model cannot tell much of a rare one.
        common = sorted(kept, key=lambda key: -len(people[key]))[: 4 * MOST_LEVELS]
        most = max((people[one] & people[other] for one, other in combinations(common, 2)), key=len)
        kept = [key for key in kept if 2 * len(most & people[key]) > len(most)]
    if factor == "group" and len(kept) < 2:
        raise InvalidValueError("It takes two groups of two athletes or more. An athlete's page sets their group.")
    if factor != "group" and not any(len(people[one] & people[other]) > 1 for one, other in combinations(kept, 2)):
        raise InvalidValueError(f"Two athletes or more need a recording of each {factor} that is compared.")
    return {each.key: names[key] for key in kept for each in own if level(each, factor).casefold() == key}
