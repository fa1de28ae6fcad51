"""Which files a cohort holds, and what a manifest says about each."""

import csv
import io
import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from charset_normalizer import from_bytes

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.readers.text.cells import MISSING
from gaitcore.recording import Conditions

_LARGEST_BYTES = 50 << 20
_COLUMNS = {
    **dict.fromkeys(("file", "filename", "file_name", "path"), "file"),
    **dict.fromkeys(("mass", "mass_kg"), "mass_kg"),
    **dict.fromkeys(("speed", "speed_m_s"), "speed_m_s"),
    **dict.fromkeys(("height", "height_m"), "height_m"),
    **{name: name for name in ("participant", "condition", "side")},
}
_SIDES = {"": "", "l": "left", "left": "left", "r": "right", "right": "right"}


@dataclass(frozen=True)
class Entry:
    """`file` is the path within the folder. `columns` is its row of the manifest, which goes into the table."""

    file: str
    columns: Mapping[str, str] = field(default_factory=dict)

    @property
    def conditions(self) -> dict[str, object]:
        return {name: value for name, value in Conditions.parse(self.columns).to_dict().items() if value is not None}


def folder_entries(folder: Path, pattern: str, leave_out: Collection[Path]) -> list[Entry]:
    """Every file below the folder, but for hidden ones and a spreadsheet's lock files."""
    if not folder.is_dir():
        raise InvalidValueError(f"{folder} is not a folder.")
    entries = []
    for path in sorted(folder.resolve().rglob(pattern)):
        within = path.relative_to(folder.resolve())
        hidden = any(part.startswith((".", "~$")) for part in within.parts)
        if path.is_file() and not hidden and path not in leave_out:
            entries.append(Entry(within.as_posix()))
    return entries


def manifest_entries(path: Path) -> list[Entry]:
    """A CSV with a row a file. Mass, speed, height and side are used; every column is copied to the table."""
    rows = _rows(path)
    headings = [[_COLUMNS.get(re.sub(r"\W+", "_", cell.lower()).strip("_"), cell) for cell in row] for row in rows[:20]]
    first = next((at for at, names in enumerate(headings) if "file" in names), None)
    if first is None:
        raise InvalidValueError(
            f'{path.name}: a manifest needs a column "file", with each recording\'s path in the folder.'
        )
    entries: dict[str, Entry] = {}
    for line, row in enumerate(rows[first + 1 :], first + 2):
        if not any(row):
            continue
        try:
            entry = _entry(headings[first], row)
            if entry.file in entries:
                raise InvalidValueError(f'"{entry.file}" is listed twice.')
        except InvalidValueError as error:
            raise InvalidValueError(f"{path.name}, line {line}: {error}") from error
        entries[entry.file] = entry
    return list(entries.values())


def _entry(names: list[str], row: list[str]) -> Entry:
    if any(row[len(names) :]):
        raise InvalidValueError("There are more cells than headings. Put a value that holds a comma in quotes.")
    columns = {name: cell for name, cell in zip(names, row + [""] * len(names), strict=False) if name}
    file = columns.pop("file").replace("\\", "/")
    if not file:
        raise InvalidValueError("The file is not named.")
    for name in {"mass_kg", "speed_m_s", "height_m", "side"} & set(columns):
        columns[name] = "" if columns[name] in MISSING else columns[name].replace(",", ".")
    if "side" in columns:
        if columns["side"].lower() not in _SIDES:
            raise InvalidValueError(f"The side is {columns['side']!r}, but must be left, right or empty.")
        columns["side"] = _SIDES[columns["side"].lower()]
    Conditions.parse(columns)
    return Entry(file, columns)


def _rows(path: Path) -> list[list[str]]:
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise LimitError(f"{path.name}: a manifest can have {_LARGEST_BYTES >> 20} MB at most.")
        content = path.read_bytes()
    except OSError as error:
        raise InvalidValueError(f"{path.name}: the manifest cannot be opened ({error.strerror}).") from error
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = str(from_bytes(content, cp_isolation=["utf_16", "cp1252"]).best() or "")
    text = unicodedata.normalize("NFC", text).lstrip("\ufeff")
    heading = next(
        (line for line in text.splitlines() if re.search(r"(?i)\b(file|filename|path)\b.*[,;\t]|[,;\t].*\bfile", line)),
        "",
    )
    try:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=heading.count))
        return [[cell.strip() for cell in row] for row in rows]
    except csv.Error as error:
        raise InvalidValueError(f"{path.name}: a manifest must be a CSV file ({error}).") from error
