"""Add a team's athletes from a CSV file."""

import csv
import io
import re
from dataclasses import dataclass

from charset_normalizer import from_bytes

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.readers.text.cells import MISSING
from gaitcore.recording import Conditions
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
}


@dataclass(frozen=True)
class Entry:
    name: str
    height_m: float | None
    group_name: str | None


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


def import_roster(workspace: Workspace, content: bytes) -> Imported:
    """Add who is new, and give the others any height or group that the file has. One bad row stores nothing."""
    entries = read_roster(content)
    added = updated = 0
    with workspace.writing() as session:
        known = {row.name.casefold(): row for row in session.scalars(workspace.athletes())}
        for entry in entries:
            if (row := known.get(entry.name.casefold())) is None:
                session.add(AthleteRow(team_id=workspace.team_id, **vars(entry)))
                added += 1
                continue
            changed = entry.height_m or row.height_m, entry.group_name or row.group_name
            updated += changed != (row.height_m, row.group_name)
            row.height_m, row.group_name = changed
    return Imported(added, updated, len(entries) - added - updated)


def read_roster(content: bytes) -> list[Entry]:
    if len(content) > LARGEST_ROSTER_BYTES:
        raise LimitError(f"The roster has {len(content) / 2**20:.1f} MB, and 1 MB is the most. Is it a recording?")
    rows = _rows(_text(content))
    headings = [" ".join(re.findall(r"[^\W_]+", cell.casefold())) for cell in rows[0][1]] if rows else []
    columns = {
        key: at for key, form in _HEADINGS.items() for at, cell in enumerate(headings) if re.fullmatch(form, cell)
    }
    if "name" not in columns and not {"first", "last"} <= columns.keys():
        raise InvalidValueError(
            'The roster has no column of names. Its first row must say "name", or "first name" and "last name"; '
            '"height" and "group" may follow.'
        )
    if len(rows) - 1 > MOST_ATHLETES:
        raise LimitError(f"The roster has {len(rows) - 1:,} rows, and {MOST_ATHLETES:,} is the most.")
    entries: dict[str, Entry] = {}
    for line, cells in rows[1:]:
        try:
            if any(cell.strip() for cell in cells[len(headings) :]):
                raise InvalidValueError("It has more cells than there are headings. Put a cell with a comma in quotes.")
            entry = _entry({key: tidy(cells[at]) for key, at in columns.items() if at < len(cells)})
            if entries.setdefault(entry.name.casefold(), entry) is not entry:
                raise InvalidValueError(f'"{entry.name}" is listed twice. Give each athlete a name of their own.')
        except InvalidValueError as error:
            raise InvalidValueError(f"Line {line} of the roster: {error} Nobody was added.") from error
    return list(entries.values())


def _text(content: bytes) -> str:
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        # A few accents are too little to tell code pages apart, and this is the one that Excel writes most.
        if sum(byte > 127 for byte in content) < 0.2 * len(content):
            return content.decode("cp1252", "replace")
        return str(from_bytes(content).best() or "")


def _rows(text: str) -> list[tuple[int, list[str]]]:
    first = text.strip().split("\n", 1)[0]
    # With one column there is no delimiter, and "Berg, Anna" is one name.
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=max("\t;,", key=first.count))
    try:
        return [(reader.line_num, cells) for cells in reader if any(cell.strip() for cell in cells)]
    except csv.Error as error:
        raise InvalidValueError("The roster is not a CSV file. Save it as CSV, and try again.") from error


def _entry(cells: dict[str, str]) -> Entry:
    parts = [cells.get("first"), cells.get("last") or cells.get("name")]
    name = checked_name(
        " ".join(filter(None, parts)) if cells.get("last") or not cells.get("name") else cells["name"], "athlete"
    )
    group = cells.get("group")
    return Entry(name, _height_m(cells.get("height", "")), checked_name(group, "group") if group else None)


def _height_m(cell: str) -> float | None:
    """Metres or centimetres, which no height could be both of."""
    if cell in MISSING:
        return None
    number = re.sub(r"\s*c?m$", "", cell).replace(",", ".")
    if re.fullmatch(r"\d{3}(\.\d+)?", number):
        number = str(round(float(number) / 100, 4))
    return Conditions.parse({"height_m": number}).height_m
