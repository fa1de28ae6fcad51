"""Add a team's athletes from a CSV file."""

import re
from dataclasses import dataclass

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.readers.lists import read_list
from gaitcore.readers.text.cells import MISSING
from gaitcore.recording import Conditions
from gaitcore.workspace import athletes
from gaitcore.workspace.names import checked_name, tidy
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.core import AthleteRow

LARGEST_ROSTER_BYTES = 1 << 20
MOST_ATHLETES = 5000
_HEADINGS = {
    "name": r"(full |athlete |player )?name|athlete|player|runner",
    "first": r"(first|given) ?name|forename",
    "last": r"(last|family) ?name|surname",
    "height": r"height( \w+)?",
    "group": r"group|squad|team",
    "born": r"birth ?year|year of birth|born|yob",
    "sex": r"sex|gender",
}
_SHORT_FOR = {"f": "female", "w": "female", "woman": "female", "m": "male", "man": "male", "x": "other"}


@dataclass(frozen=True)
class RosterRow:
    name: str
    height_m: float | None
    group_name: str | None
    birth_year: int | None = None
    sex: str | None = None


@dataclass(frozen=True)
class Imported:
    added: int
    updated: int
    unchanged: int

    @property
    def sentence(self) -> str:
        parts = [f"{self.added} {'athlete was' if self.added == 1 else 'athletes were'} added"]
        parts += [f"{self.updated} updated"] if self.updated else []
        parts += [f"{self.unchanged} already here"] if self.unchanged else []
        return ", ".join(parts) + "."


def import_roster(workspace: Workspace, content: bytes, encoding: str | None = None) -> Imported:
    """Add who is new, and give the others whatever else the file has. One bad row stores nothing."""
    entries = read_roster(content, encoding)
    added = updated = 0
    with workspace.writing() as session:
        known = athletes.by_name(workspace, session)
        for entry in entries:
            if (row := known.get(entry.name.casefold())) is None:
                session.add(AthleteRow(team_id=workspace.team_id, **vars(entry)))
                added += 1
                continue
            changed = {key: x for key, x in vars(entry).items() if key != "name" and x not in (None, getattr(row, key))}
            updated += bool(changed)
            for key, value in changed.items():
                setattr(row, key, value)
    return Imported(added, updated, len(entries) - added - updated)


def read_roster(content: bytes, encoding: str | None = None) -> list[RosterRow]:
    if len(content) > LARGEST_ROSTER_BYTES:
        raise LimitError(f"The roster has {len(content) / 2**20:.1f} MB, and 1 MB is the most. Is it a recording?")
    seen: set[str] = set()

    def new_entry(cells: dict[str, str]) -> RosterRow:
        entry = _entry({key: tidy(cell) for key, cell in cells.items()})
        if entry.name.casefold() in seen:
            raise InvalidValueError(f'"{entry.name}" is listed twice. Give each athlete a name of their own.')
        seen.add(entry.name.casefold())
        if len(seen) > MOST_ATHLETES:
            raise LimitError(f"The roster has over {MOST_ATHLETES:,} rows, which is the most.")
        return entry

    refusal = "Line {line} of the roster: {error} Nobody was added."
    entries = read_list(
        content, encoding, _HEADINGS, lambda has: "name" in has or {"first", "last"} <= {*has}, new_entry, refusal
    )
    if entries is None:
        raise InvalidValueError(
            'The roster has no column of names. Its first row must say "name", or "first name" and "last name"; '
            '"height", "group", "birth year" and "sex" may follow.'
        )
    return entries


def _entry(cells: dict[str, str]) -> RosterRow:
    parts = [cells.get("first"), cells.get("last") or cells.get("name")]
    name = checked_name(
        " ".join(filter(None, parts)) if cells.get("last") or not cells.get("name") else cells["name"], "athlete"
    )
    height, born, sex = ("" if (cell := cells.get(key, "")) in MISSING else cell for key in ("height", "born", "sex"))
    # "Born" may hold a whole date, and a column with gaps is often saved as 2001.0.
    year = re.search(r"\b\d{4}\b", born)
    return RosterRow(
        name,
        _height_m(height),
        athletes.checked_group(cells.get("group")),
        athletes.checked_birth_year(int(year[0]) if year else born),
        athletes.checked_sex(_SHORT_FOR.get(sex.casefold(), sex.casefold())),
    )


def _height_m(cell: str) -> float | None:
    """Metres or centimetres, which no height could be both of."""
    number = re.sub(r"\s*c?m$", "", cell).replace(",", ".")
    if re.fullmatch(r"\d{3}(\.\d+)?", number):
        number = str(round(float(number) / 100, 4))
    return Conditions.parse({"height_m": number}).height_m
