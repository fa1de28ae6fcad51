"""The names, units and rate that a header gives, whichever device wrote it."""

import re

from gaitcore.errors import ReadError
from gaitcore.readers.names import columns_named
from gaitcore.readers.table import RawTable, padded
from gaitcore.readers.text.cells import kind_of
from gaitcore.readers.text.head import Head
from gaitcore.readers.units import unit_named

_RATE = (
    r"(?:(?:sampl(?:e|ing)|data|output|update|scanning|frame|acquisition|measurement|precise)[ _]?(?:rate|freq\w*)"
    r"|^[#/% ]*(?:rate|freq|frequency|fs|abtastrate))(?:[ _]*[(\[]?hz[)\]]?)?"
)


def header_table(head: Head) -> RawTable:
    """A table with a column for each cell of a row, and no values yet."""
    names, units, groups = _name_rows(head)
    if head.delimiter == "," and names and head.width > len(names) and _only_whole_numbers(head):
        raise ReadError(
            f"there are {len(names)} names but {head.width} cells in a row, so commas seem to mark decimals as well as "
            "columns. Save the file with semicolons between columns, or with decimal points."
        )
    if names and len(names) == head.width - 1 and _starts_with_row_numbers(head):
        names = ["row", *names]
    names += [""] * (head.width - len(names))
    filled = [name for name in names if name]
    if len(set(filled)) < len(filled) and sum(map(bool, groups)) > 1 and len(groups) > len(names) / 2:
        grouped = [f"{group} {name}".strip() for group, name in zip(carried(groups, len(names)), names, strict=True)]
        repeated = {name for name in filled if filled.count(name) > 1}
        grouped = [longer if name in repeated else name for name, longer in zip(names, grouped, strict=True)]
        names = grouped if len(set(grouped)) > len(set(names)) and not groups[0].endswith(":") else names
    rate_hz = head.number(_RATE)
    if rate_hz and head.find(rf"{_RATE}[ :=]*[\d.,]+ ?(khz)"):
        rate_hz *= 1000
    return RawTable("delimited text", columns_named(names, units), rate_hz or None)


def carried(row: list[str], width: int) -> list[str]:
    """A row whose cells each stand for the empty ones after them, as merged cells do."""
    cells = padded(row, width)
    for at in range(1, width):
        cells[at] = cells[at] or cells[at - 1]
    return cells


def _name_rows(head: Head) -> tuple[list[str], list[str], list[str]]:
    """The rows of names, of units under them and of groups over them. Any may be empty."""
    rows = [_words_joined(row, head) for row in head.header if re.search(r"[^\W_]", "".join(row))]
    rows = [[row[0].lstrip("#%/ "), *row[1:]] for row in rows]
    units: list[str] = []
    if len(rows) > 1 and _is_units(rows[-1]) and _is_wide(rows[-2], head.width):
        units = rows.pop()
    for _ in range(3):
        if rows and _is_wide(rows[-1], head.width):
            return rows[-1], units, rows[-2] if len(rows) > 1 else []
        rows = rows[:-1]
    return [], [], []


def _words_joined(row: list[str], head: Head) -> list[str]:
    """Where blanks divide the columns, a unit in brackets still belongs to the name before it."""
    if head.delimiter != " ":
        return row
    return re.split(r" (?![(\[])", " ".join(row).lstrip("#% "))


def _is_wide(row: list[str], width: int) -> bool:
    cells = [cell for cell in row if cell]
    if width <= 2 and any(kind_of(cell) == "number" or re.search(r"[:=] ?\d", cell) for cell in cells):
        return False
    return len(cells) >= width or (len(row) > 1 and len(cells) >= width / 2) or (len(cells) == 1 and width == 2)


def _is_units(row: list[str]) -> bool:
    cells = [cell for cell in row if cell and cell != "-"]
    units = [cell for cell in cells if unit_named(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)]
    return len(units) > len(cells) / 2


def _only_whole_numbers(head: Head) -> bool:
    cells = [cell for row in head.sample for cell in row if cell]
    return all(re.fullmatch(r"[-+]?\d+", cell) for cell in cells) and not _starts_with_row_numbers(head)


def _starts_with_row_numbers(head: Head) -> bool:
    """R writes a number before each row, and no name for it."""
    return len(head.sample) > 1 and [row[0] for row in head.sample] == [str(at + 1) for at in range(len(head.sample))]
