"""Cells of text, and numbers as people and spreadsheets write them."""

import csv
import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from gaitcore.errors import ReadError
from gaitcore.readers.text.dates import is_time

MISSING = (
    *("", "-", "--", "–", "—", ".", "?", "nan", "NaN", "NAN", "-nan", "NA", "N/A", "n/a", "#N/A", "<NA>"),
    *("null", "NULL", "None", "1.#QNAN", "-1.#IND", "#DIV/0!", "#NUM!", "#NV", "inf", "-inf", "Inf", "-Inf"),
)
_MISSING = {marker.lower() for marker in MISSING}
_GROUPED = r"[1-9]\d{0,2}(?:%s\d{3})+"
_SPACERS = "[ '’\xa0\u202f\u2009]"
_MANTISSAS = (
    r"\d+[.,]?\d*|[.,]\d+",
    _GROUPED % "," + r"(?:\.\d*)?",
    _GROUPED % r"\." + r"(?:,\d*)?",
    _GROUPED % _SPACERS + r"(?:[.,]\d*)?",
)
_NUMBER = re.compile(rf"[-+−–]?(?:{'|'.join(_MANTISSAS)})(?:[eEdD][-+−]?\d+)?", re.ASCII)
_ACCOUNTING = re.compile(r"\((\d[\d.,]*[.,]\d+)\)|(\d[\d.,]*)-")
"""A negative as a spreadsheet can show it. A whole number in brackets is more often a header's footnote."""
_EITHER = re.compile(r"[-+−–]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = str.maketrans("−–dD", "--ee", _SPACERS[1:-1])
_NARROW = str.maketrans("０１２３４５６７８９．，－＋", "0123456789.,-+")
_MOST_BREAKS = 40

Cell = Literal["number", "time", "missing", "text"]


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells, without padding. A space as the delimiter stands for any run of blanks."""
    if delimiter == " ":
        line = " ".join(line.split())
    if '"' in line:
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
        except csv.Error:
            pass
    return list(map(str.strip, line.split(delimiter)))


def join_quoted_lines(lines: list[str]) -> list[str | None]:
    """Quoted cells with line breaks in them are put back on their first line, and None keeps the others' places."""
    whole: list[str | None] = list(lines)
    for at, line in enumerate(lines):
        if whole[at] and line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):
            odd = (end for end in range(at + 1, min(at + _MOST_BREAKS, len(lines))) if lines[end].count('"') % 2)
            if end := next(odd, None):
                whole[at : end + 1] = [" ".join(lines[at : end + 1]), *[None] * (end - at)]
    return whole


def _usual(cell: str) -> str:
    """With ASCII digits, and any minus in front."""
    cell = cell if cell.isascii() else cell.translate(_NARROW)
    negative = cell.endswith((")", "-")) and len(cell) < 60 and _ACCOUNTING.fullmatch(cell)
    return f"-{negative[1] or negative[2]}" if negative else cell


@lru_cache(4096)
def kind_of(cell: str) -> Cell:
    cell = _usual(cell)
    if len(cell) < 60 and _NUMBER.fullmatch(cell):
        return "number"
    return "missing" if cell.lower() in _MISSING else "time" if is_time(cell) else "text"


def without_unit(cell: str, unit: str) -> str:
    bare = cell.removesuffix(unit).rstrip()
    return bare if kind_of(bare) == "number" else cell


def decimal_mark(cells: Sequence[str]) -> str | None:
    """The mark that these cells prove to be the decimal one. `1,234` proves nothing, and `0,234` does."""
    for cell in map(_usual, cells):
        if ("," in cell or "." in cell) and not _EITHER.fullmatch(cell) and kind_of(cell) == "number":
            last = max(",.", key=cell.rfind)
            return last if cell.count(last) == 1 else ".,".replace(last, "")
    return None


def number(cell: str, mark: str | None = None) -> float | None:
    """NaN for a missing sample and None for text. `mark` settles a cell such as `1,234`."""
    cell, kind = _usual(cell), kind_of(cell)
    if kind != "number":
        return math.nan if kind == "missing" else None
    own = decimal_mark([cell]) or mark or "."
    return float(cell.translate(_PLAIN).replace("," if own == "." else ".", "").replace(",", "."))


def settled_mark(name: str, cells: Sequence[str], of_others: str | None, delimiter: str) -> str | None:
    """A column's decimal mark: its own, or else that of the other columns, or else what the delimiter implies."""
    if mark := decimal_mark(cells) or of_others:
        return mark
    doubtful = next((cell for cell in cells if "," in cell and _EITHER.fullmatch(_usual(cell))), None)
    if doubtful and delimiter != ";":
        raise ReadError(
            f'"{name}" holds {doubtful!r}, in which the comma may mark decimals or thousands. '
            "Save the numbers without thousands separators, and with a decimal point."
        )
    return "," if doubtful else None
