"""Which files a folder holds, and what a manifest says about each."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.readers.lists import read_list
from gaitcore.readers.text.cells import MISSING
from gaitcore.recording import Conditions
from gaitcore.settings import given
from gaitcore.speeds import parse_speed

_LARGEST_BYTES = 50 << 20
_HEADINGS = {
    "file": "file( ?name)?|path",
    "mass_kg": "mass( kg)?",
    "speed_m_s": "speed( m s)?",
    "height_m": "height( m)?",
    **{name: name for name in ("participant", "condition", "side")},
}
_SIDES = {"": "", "l": "left", "left": "left", "r": "right", "right": "right"}


@dataclass(frozen=True)
class Entry:
    """`file` is the path within the folder. `columns` is its row of the manifest, which goes into the table."""

    file: str
    columns: Mapping[str, str] = field(default_factory=dict)

    @property
    def conditions(self) -> dict[str, Any]:
        return given(Conditions.parse(self.columns))


def folder_entries(folder: Path, pattern: str, leave_out: Collection[Path]) -> list[Entry]:
    """Every file below the folder, but for hidden ones and a spreadsheet's lock files."""
    if not folder.is_dir():
        raise InvalidValueError(f"{folder} is not a folder.")
    if Path(pattern).anchor or ".." in Path(pattern).parts or re.search(r"[^/]\*\*|\*\*[^/]", pattern):
        raise InvalidValueError(f'--pattern is "{pattern}", but must match names within the folder, as *.c3d does.')
    entries = []
    for path in sorted(folder.resolve().rglob(pattern)):
        within = path.relative_to(folder.resolve())
        hidden = any(part.startswith((".", "~$")) for part in within.parts)
        if path.is_file() and not hidden and path not in leave_out:
            entries.append(Entry(within.as_posix()))
    return entries


def manifest_entries(path: Path, encoding: str | None = None, stage: str | None = None) -> list[Entry]:
    """A CSV with a row a file. Mass, speed, height and side are used; every column is copied to the table."""
    try:
        if path.stat().st_size > _LARGEST_BYTES:
            raise LimitError(f"{path.name}: a manifest can have {_LARGEST_BYTES >> 20} MB at most.")
        content = path.read_bytes()
    except OSError as error:
        raise InvalidValueError(f"{path.name}: the manifest cannot be opened ({error.strerror}).") from error
    return entries_in(content, path.name, encoding, stage)


def entries_in(content: bytes, name: str, encoding: str | None, stage: str | None = None) -> list[Entry]:
    """A file may have several rows if each gives another speed in the column `stage`."""
    seen: dict[str, list[float]] = {}

    def new_entry(cells: dict[str, str]) -> Entry:
        entry = _entry(cells)
        speeds = seen.setdefault(entry.file, [])
        speeds.append(parse_speed(entry.columns.get(stage or "", "")))
        if len(speeds) > max(len({each for each in speeds if each > 0}), 1):
            raise InvalidValueError(f'"{entry.file}" is listed twice.')
        return entry

    refusal = name.replace("{", "{{").replace("}", "}}") + ", line {line}: {error}"
    entries = read_list(content, encoding, _HEADINGS, lambda names: "file" in names, new_entry, refusal)
    if entries is None:
        raise InvalidValueError(f'{name}: a manifest needs a column "file", with each recording\'s path in the folder.')
    return entries


def _entry(columns: dict[str, str]) -> Entry:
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
