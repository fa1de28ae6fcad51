"""The opening lines of a text file: its delimiter, and where its header ends."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

from gaitcore.errors import ReadError
from gaitcore.readers.limits import check_columns
from gaitcore.readers.source import Source
from gaitcore.readers.table import RawTable
from gaitcore.readers.text.cells import decimal_mark, join_quoted_lines, kind_of, number, split
from gaitcore.readers.text.lines import OPENING_LINES

_DELIMITERS = "\t;|, "
_OPENS_WITH_A_NUMBER = re.compile(r"[\s\"]*[-+−.,]?\d")
_SAMPLE_ROWS = 40
_LONGEST_PREAMBLE = 12
"""Rows from a small table of numbers in a header, such as the plates' corners, to the names of the data."""


class Head:
    """`header` is the rows before the data, without empty ones, and `sample` the first rows of data.

    `first` is the number of lines before the data, and `texts` the columns of the data that hold words.
    """

    def __init__(self, lines: list[str], source: Source) -> None:
        if not any(line.strip() for line in lines):
            raise ReadError("the file is empty. Export the recording again.")
        self.file_name, self.choose = source.name, source.choose
        self.delimiter = _delimiter(lines)
        whole = join_quoted_lines(lines)
        rows = [_trimmed(split(line or "", self.delimiter)) for line in whole]
        check_columns(max(map(len, rows)))
        self.texts = _text_columns(rows)
        self.first = self._first_data_row(rows)
        self.header = [row for row in rows[: self.first] if row]
        self.sample = list(islice(filter(self._filled, rows[self.first :]), _SAMPLE_ROWS))
        self.width = max(map(len, self.sample))
        self.cells_per_line = len(split(whole[self.first] or "", self.delimiter))
        self.mark = decimal_mark([cell for row in self.sample for cell in row])
        self.text = "\n".join(" ".join(filter(None, row)) for row in self.header)

    def above(self, count: int) -> list[str]:
        """The header row `count` rows above the data, padded to the data's width."""
        row = self.header[-count] if count <= len(self.header) else []
        return row + [""] * (self.width - len(row))

    def find(self, pattern: str) -> str:
        """The first group of a pattern in the header, whose cells are joined by spaces, or else nothing."""
        found = re.search(pattern, self.text, re.IGNORECASE | re.MULTILINE)
        return found[1] if found else ""

    def number(self, key: str) -> float | None:
        """The number that follows a pattern in the header."""
        cell = self.find(rf"(?:{key})[ :=,;]*([-+]?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?)")
        return number(cell, self.mark) if cell else None

    def _filled(self, row: list[str]) -> int:
        """How many values a row of data has; 0 for any other row."""
        kinds = [kind_of(cell) for at, cell in enumerate(row) if at not in self.texts]
        return 0 if "text" in kinds else len(kinds) - kinds.count("missing")

    def _first_data_row(self, rows: list[list[str]]) -> int:
        used = [at for at, row in enumerate(rows) if row]
        filled = [self._filled(rows[at]) for at in used]
        enough = min(2, sorted(each for each in filled if each)[sum(map(bool, filled)) // 2]) if any(filled) else 1

        def names_follow(place: int) -> bool:
            ahead = range(place + 1, min(place + _LONGEST_PREAMBLE, len(used) - 1))
            return any(_is_names(rows[used[at]], enough) and filled[at + 1] > filled[place] for at in ahead)

        place = next((at for at, count in enumerate(filled) if count >= enough and not names_follow(at)), None)
        if place is None and len(rows) >= OPENING_LINES:
            raise ReadError(
                f"there are no rows of numbers in the first {OPENING_LINES} lines, which is the limit for a header. "
                "Delete the title lines, or export the recording with a row for each sample."
            )
        if place is None:
            raise ReadError("there are no rows of numbers. Export the recording with a row for each sample.")
        if len(rows[used[place]]) > 2 and rows[used[place]] == [str(at) for at in range(len(rows[used[place]]))]:
            return used[min(place + 1, len(used) - 1)]
        while place and _is_partial_data(rows[used[place - 1]], bool(filled[place - 1]), named=place > 1):
            place -= 1
        return used[place]


@dataclass(frozen=True)
class Dialect:
    """A device's way of writing text. A module of `formats/` binds one to `DIALECT`.

    `prepare` amends the table's columns before their values are read, and `finish` after.
    With `ends_at_text`, the table ends at the first row that starts with a word.
    """

    name: str
    recognises: Callable[[Head], object]
    prepare: Callable[[RawTable, Head], None] = lambda table, head: None
    finish: Callable[[RawTable], None] | None = None
    ends_at_text: bool = False


def _delimiter(lines: list[str]) -> str:
    """The one that leaves the largest share of cells as numbers."""
    body = list(filter(_OPENS_WITH_A_NUMBER.match, lines)) or [line for line in lines if re.search(r"\d", line)]
    body = [line[:4000] for line in body[-_SAMPLE_ROWS:]]

    def share(delimiter: str) -> float:
        rows = [split(line, delimiter) for line in body]
        kinds = Counter(kind_of(cell) for row in rows for cell in row if cell)
        divides = sum(len(row) > 1 for row in rows) > len(rows) / 2
        return (kinds["number"] + kinds["time"] + kinds["missing"]) / max(kinds.total(), 1) if divides else 0

    best = max(_DELIMITERS, key=share)
    if best in ", " and _is_one_column(lines, body, best):
        return ";"
    return best if share(best) else "\t" if not any("," in line for line in body) else ";"


def _is_one_column(lines: list[str], body: list[str], delimiter: str) -> bool:
    """`329,14` on every line is one number with a decimal comma, unless two names or a clock say otherwise."""
    if not all(kind_of(line.strip()) in ("number", "time") for line in body):
        return False
    names = [line for line in lines if line.strip() and kind_of(line.strip()) == "text"]
    if delimiter == " ":
        return any(delimiter not in line.strip() for line in body) or ":" in body[0]
    if names:
        return len(split(names[-1], ",")) == 1
    if any(not re.fullmatch(r"[-+−]?\d+(,\d+)?", line.strip()) for line in body):
        return any("," not in line for line in body)
    whole = [number(line.split(",")[0].strip()) or 0 for line in body]
    return whole != sorted(set(whole))


def _trimmed(row: list[str]) -> list[str]:
    while row and not row[-1]:
        row.pop()
    return row


def _text_columns(rows: list[list[str]]) -> frozenset[int]:
    """Where words stand in the commonest kind of row. Rows of numbers alone count for more than a header's."""
    weights = Counter[frozenset[int]]()
    for row in rows[:_SAMPLE_ROWS] + rows[_SAMPLE_ROWS:][-2 * _SAMPLE_ROWS :]:
        kinds = [kind_of(cell) for cell in row]
        texts = frozenset(at for at, kind in enumerate(kinds) if kind == "text")
        weights[texts] += (kinds.count("number") + kinds.count("time")) * (1 if texts else 5)
    best, weight = weights.most_common(1)[0]
    return best if weight else frozenset()


def _is_names(row: list[str], fewest: int) -> bool:
    kinds = [kind_of(cell) for cell in row]
    return "number" not in kinds and kinds.count("text") >= fewest


def _is_partial_data(row: list[str], all_numbers: bool, named: bool) -> bool:
    """A row that has only its time, or only missing samples, or a stray word among its numbers."""
    kinds = [kind_of(cell) for cell in row]
    if "text" not in kinds:
        return (named or not all_numbers) and not set(row) <= {"", "-"}
    if "number" in kinds and all(re.search(r"\d", cell) for cell in row if kind_of(cell) == "text"):
        return True
    return all_numbers or (named and kinds[0] in ("number", "time") and kinds.count("text") <= len(kinds) / 2)
