"""Who is in which condition and group."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.readers.text.cells import MISSING
from gaitcore.settings import Settings, setting
from gaitcore.speeds import linear_unit
from gaitcore.studies.measures import BOTH, SIDES
from gaitcore.words import listed

MOST_LEVELS = 8
ALPHA = 0.05
COVARIATE = "covariate_"
"""Before a covariate's name, as a column of a table."""
STAGE = "stage_m_s"
"""A manifest's column that takes from a recording only its stages at that speed."""
_UNITS = {"mass": "kg", "height": "m", "age": "years"}
_ALSO_CALLED = {
    "participant": ("subject", "athlete"),
    "mass": ("mass_kg",),
    "speed": ("speed_m_s",),
    "height": ("height_m",),
}


@dataclass(frozen=True)
class StudySettings(Settings):
    """What a study compares, and how.

    Examples
    --------
    >>> StudySettings(condition="shoe", measures="peak_force,contact_time").condition
    'shoe'
    """

    condition: str | None = setting(
        None, "Within people", 'The manifest\'s column to compare within people, if not "condition".', high=200
    )
    group: str | None = setting(
        None, "Between people", 'The manifest\'s column to compare between people, if not "group".', high=200
    )
    covariate: str | None = setting(
        None, "Adjust for", 'The manifest\'s columns to adjust for and give slopes on, as in "speed,sex".', high=500
    )
    legs: str = setting(BOTH, "Legs", "Whose tests the headline, report and figures show.", choices=SIDES)
    measures: str | None = setting(
        None,
        "Measures",
        'Test only these, as in "peak_force,stride_time_cv". Fewer make Holm\'s correction milder.',
        high=2000,
    )
    permutations: int = setting(
        4999, "Permutations", "Relabellings behind the test of whole curves.", low=199, high=100_000, advanced=True
    )
    seed: int = setting(0, "Seed", "The same seed gives the same clusters.", low=0, high=2**31, advanced=True)


@dataclass(frozen=True)
class Design:
    """The levels of each factor, in order. A factor that the study lacks has one, which may be empty."""

    conditions: tuple[str, ...]
    groups: tuple[str, ...]
    covariates: tuple[str, ...] = ()
    """A number's name, or a category's with one of its levels, as in "sex: male"."""

    @property
    def adjusted_for(self) -> list[str]:
        return list(dict.fromkeys(each.partition(": ")[0] for each in self.covariates))

    @property
    def effects(self) -> list[str]:
        return ["condition"] * self.within + ["group"] * self.between + ["interaction"] * (self.within and self.between)

    @property
    def within(self) -> bool:
        return len(self.conditions) > 1

    @property
    def between(self) -> bool:
        return len(self.groups) > 1

    @property
    def cells(self) -> list[tuple[str, str]]:
        return [(group, condition) for group in self.groups for condition in self.conditions]

    @property
    def is_pair(self) -> bool:
        return len(self.cells) == 2

    def cell_name(self, group: str, condition: str) -> str:
        return ", ".join([group] * self.between + [condition] * self.within) or "All"

    @property
    def cell_names(self) -> list[str]:
        return [self.cell_name(*cell) for cell in self.cells]


def shown_unit(covariate: str) -> tuple[str, float]:
    """The unit that a covariate is worded in, and how many of that make one of the tables'."""
    return linear_unit() if covariate == "speed" else (_UNITS.get(covariate, ""), 1.0)


def roles(manifest: pd.DataFrame, settings: StudySettings) -> pd.DataFrame:
    """The `file`, `participant`, `condition`, `group`, covariates and `placed` of each row.

    One with no participant, condition or group is not placed. A factor that is really a measurement becomes a
    covariate, and `attrs["measurements"]` names it.
    """
    asked = {"participant": "participant", "condition": settings.condition, "group": settings.group}
    found = {role: _column(manifest, name or role, required=bool(name)) for role, name in asked.items()}
    covariates = {
        # The recordings may know a speed or a mass that the manifest does not.
        _usual_name(name): _column(manifest, name, required=_usual_name(name) not in ("speed", "mass"))
        for name in filter(None, map(str.strip, (settings.covariate or "").split(",")))
    }
    measurements = []
    for role in ("condition", "group"):
        if (column := found[role]) is not None and _is_measurement(column, found["participant"]):
            measurements.append(_usual_name(asked[role] or role))
            covariates[measurements[-1]], found[role] = column, None
    if found["condition"] is None and found["group"] is None and not covariates:
        raise InvalidValueError(
            'A study\'s manifest needs a column "condition" (compared within people) or "group" (between them), or '
            f"one named as a covariate. It has {listed(manifest.columns)}."
        )
    given = pd.DataFrame({role: column for role, column in found.items() if column is not None})
    table = given.reindex(columns=list(asked), fill_value="").assign(placed=(given != "").all(axis="columns"))
    table.insert(0, "file", manifest["file"])
    table[STAGE] = _numbers(manifest[STAGE].astype(str)) if STAGE in manifest else np.nan
    for name, column in covariates.items():
        table[COVARIATE + name] = np.nan if column is None else _covariate(name, column)
    _check(table[table["placed"]])
    table = table.reset_index(drop=True)
    table.attrs["measurements"] = measurements
    return table


def _usual_name(name: str) -> str:
    name = name.casefold()
    return next((usual for usual, others in _ALSO_CALLED.items() if name in others), name)


def _numbers(column: pd.Series) -> pd.Series:
    return pd.to_numeric(column.str.replace(",", "."), errors="coerce").replace([np.inf, -np.inf], np.nan)


def _known(column: pd.Series) -> pd.Series:
    return column.mask(column.isin(MISSING))


def _is_measurement(column: pd.Series, participants: pd.Series | None) -> bool:
    """Numbers that are too many for levels, or of which most belong to one person."""
    known = _known(column).dropna()
    people = participants.groupby(known).nunique() if participants is not None else known
    return len(people) > 2 and _numbers(known).notna().all() and (len(people) > MOST_LEVELS or people.median() == 1)


def _covariate(name: str, column: pd.Series) -> pd.Series:
    known, numbers = _known(column), _numbers(column)
    if not len(words := known[numbers.isna()].dropna()):
        return numbers
    if numbers.notna().any():
        raise InvalidValueError(f'The {name} "{words.iloc[0]}" is not a number, as others are. Correct or empty it.')
    if words.str.casefold().nunique() > MOST_LEVELS:
        raise LimitError(f"The {name} must be numbers with no unit, or {MOST_LEVELS} categories at most.")
    return known.str.casefold()


def _column(manifest: pd.DataFrame, name: str, required: bool) -> pd.Series | None:
    headings = {str(heading).casefold(): heading for heading in manifest}
    for each in (name.casefold(), *_ALSO_CALLED.get(name.casefold(), ())):
        if each in headings:
            return manifest[headings[each]].astype("string").fillna("").str.strip().astype(str)
    if required:
        raise InvalidValueError(f'The manifest has no column "{name}". It has {listed(manifest.columns)}.')
    return None


def _check(table: pd.DataFrame) -> None:
    if table.empty:
        raise InvalidValueError("No row of the manifest has a participant and a condition or group.")
    for role in ("participant", "condition", "group"):
        names = table[role].drop_duplicates()
        if len(
            comparable := names[names.str.casefold().duplicated(keep=False)].sort_values(key=lambda x: x.str.casefold())
        ):
            first, second = comparable.iloc[:2]
            raise InvalidValueError(f'The {role}s "{first}" and "{second}" differ only in capitals. Spell them alike.')
        if role != "participant" and len(names) > MOST_LEVELS:
            raise LimitError(f"There are {len(names)} {role}s, and a study can compare {MOST_LEVELS} at most.")
    each = table.groupby("participant")[["condition", "group"]].nunique()
    if (each["group"] > 1).any():
        raise InvalidValueError(
            f'"{each["group"].idxmax()}" is in more than one group. Give each person their own name, or call the '
            'column "condition" if the same people did both.'
        )
    if table["condition"].nunique() > 1 and (each["condition"] == 1).all():
        raise InvalidValueError(
            'Nobody is in more than one condition. To compare different people, call the column "group".'
        )


def design_of(table: pd.DataFrame) -> tuple[Design, pd.DataFrame]:
    """With each row's covariates as numbers. A category has a 0 or 1 for each level after its first."""
    coded = table.filter(regex=f"^{COVARIATE}").rename(columns=lambda name: name.removeprefix(COVARIATE))
    if same := [name for name in coded if coded[name].nunique() < 2]:
        raise InvalidValueError(f"The {same[0]} is the same in every recording, so there is nothing to adjust for.")
    if len(coded.columns):
        coded = pd.get_dummies(coded, prefix_sep=": ", drop_first=True).astype(float)
    design = Design(_levels(table["condition"]), _levels(table["group"]), tuple(coded))
    known = pd.get_dummies(table.groupby(["group", "condition"]).ngroup()).to_numpy(dtype=float)
    for name in coded:
        known = np.column_stack([known, (coded[name] - coded[name].mean()) / coded[name].std()])
        if np.linalg.matrix_rank(known) < known.shape[1]:
            raise InvalidValueError(
                f"The {name.partition(': ')[0]} follows from the conditions, groups or other covariates, so its effect "
                "cannot be told from theirs. Compare it or adjust for it, but not both."
            )
    return design, coded.add_prefix(COVARIATE)


def _levels(names: Iterable[str]) -> tuple[str, ...]:
    """Numbers rise. Words keep the manifest's order, so that its first is the reference."""
    found = tuple(dict.fromkeys(names))
    try:
        return tuple(sorted(found, key=float))
    except ValueError:
        return found
