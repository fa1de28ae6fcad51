"""Who is in which condition and group."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.settings import Settings, setting
from gaitcore.words import listed

MOST_LEVELS = 8
ALPHA = 0.05
_ALSO_CALLED = {"participant": ("subject", "athlete"), "mass": ("mass_kg",), "speed": ("speed_m_s",)}


@dataclass(frozen=True)
class StudySettings(Settings):
    """What a study compares, and how."""

    condition: str | None = setting(
        None, "Within people", 'The manifest\'s column to compare within people, if not "condition".', high=200
    )
    group: str | None = setting(
        None, "Between people", 'The manifest\'s column to compare between people, if not "group".', high=200
    )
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


def roles(manifest: pd.DataFrame, settings: StudySettings) -> pd.DataFrame:
    """The `file`, `participant`, `condition`, `group` and `placed` of each row. One with a blank is not placed."""
    asked = {"participant": "participant", "condition": settings.condition, "group": settings.group}
    found = {role: _column(manifest, name or role, required=bool(name)) for role, name in asked.items()}
    if found["condition"] is None and found["group"] is None:
        raise InvalidValueError(
            'A study\'s manifest needs a column "condition" (compared within people) or "group" (between them). '
            f"It has {listed(manifest.columns)}."
        )
    given = pd.DataFrame({role: column for role, column in found.items() if column is not None})
    table = given.reindex(columns=list(asked), fill_value="").assign(placed=(given != "").all(axis="columns"))
    table.insert(0, "file", manifest["file"])
    _check(table[table["placed"]])
    return table.reset_index(drop=True)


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


def design_of(table: pd.DataFrame) -> Design:
    return Design(_levels(table["condition"]), _levels(table["group"]))


def _levels(names: Iterable[str]) -> tuple[str, ...]:
    """Numbers rise. Words keep the manifest's order, so that its first is the reference."""
    found = tuple(dict.fromkeys(names))
    try:
        return tuple(sorted(found, key=float))
    except ValueError:
        return found
