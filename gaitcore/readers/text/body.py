"""The rows of a text table, block by block. Arrow parses a tidy block, and any other is gone through by hand."""

import math
import os
import re
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.notices import notice
from gaitcore.readers.table import RawTable
from gaitcore.readers.text.cells import (
    MISSING,
    decimal_mark,
    join_quoted_lines,
    kind_of,
    number,
    settled_mark,
    split,
    without_unit,
)
from gaitcore.readers.text.dates import TimeColumn, moment
from gaitcore.readers.text.head import Head
from gaitcore.readers.text.lines import Lines
from gaitcore.readers.units import Kind
from gaitcore.recording import Floats
from gaitcore.signals.arrays import Spool, finite

_Parsed = tuple[str | None, int, dict[int, Any] | None]
"""Of a block: the decimal mark that was assumed, the number of lines, and Arrow's columns if it is tidy."""
_THREADS = min(os.cpu_count() or 1, 4)
_LONGEST_FOOTER = 30
_EMPTY_ROW = re.compile(rb"(?m)^[ \t,;|]*\n")


def read_body(lines: Lines, head: Head, table: RawTable, ends_at_text: bool) -> None:
    """Fill in the table's values, and drop its columns of words."""
    body = _Body(head, table, ends_at_text)
    spool = Spool([column.kind in (Kind.TIME, Kind.COUNTER) or column.vague for column in body.columns])
    skip, recent, waiting = head.first, b"", deque[Callable[[], list[Floats]]]()
    # What follows a table that ends at text must not be read, so there no block is parsed ahead.
    ahead = 0 if ends_at_text else _THREADS
    with ThreadPoolExecutor(_THREADS) as pool:
        for block in lines.blocks():
            if skip:
                *skipped, block = block.split(b"\n", skip)
                skip, block = skip - len(skipped), block.lstrip(b"\0")
            if block:
                waiting.append(partial(body.parse, block, pool.submit(body.by_arrow, block)))
                recent = block[-20_000:]
            if len(waiting) > ahead:
                spool.add(waiting.popleft()())
            if body.ended:
                break
        while waiting:
            spool.add(waiting.popleft()())
    if lines.last.strip() and not body.ended and not skip:
        if _is_cut(lines.last, recent, head.delimiter):
            table.notices.append(notice("cut_short.last_line", "The last line is cut short, and was left out."))
        else:
            spool.add(body.parse(lines.last + b"\n"))
    if body.footer:
        table.notices.append(
            notice(
                "rows.footer",
                "From line {line:,} on there are no samples, so the end was left out.",
                line=body.footer[0][0],
            )
        )
    if body.empty_inside and not table.of(Kind.TIME) and not any(column.vague for column in body.columns[:-1]):
        table.notices.append(
            notice("rows.empty", "Empty rows were skipped. If they stand for lost samples, write NaN in them.")
        )
    if lines.stopped_early:
        table.stated_rows = None
    for column, values in zip(body.columns, spool.finish(), strict=True):
        column.values = values
    table.columns = body.columns


class _Body:
    def __init__(self, head: Head, table: RawTable, ends_at_text: bool) -> None:
        self._head, self._ends_at_text, self._width = head, ends_at_text, len(table.columns)
        self._times: dict[int, TimeColumn] = {}
        self._units: dict[int, str] = {}
        for at, column in enumerate(table.columns):
            cells = [row[at] for row in head.sample if at < len(row) and row[at]]
            if at in head.texts and column.unit and cells:
                # Each cell may repeat the unit that the column's name gives.
                bare = [without_unit(cell, column.unit) for cell in cells]
                if all(kind_of(cell) in ("number", "missing") for cell in bare):
                    self._units[at], cells = column.unit, bare
            word = next((cell[:30] for cell in cells if kind_of(cell) == "text"), None)
            if word and column.kind in (Kind.FORCE, Kind.ACCELERATION, Kind.COP):
                raise ReadError(f'"{column.name}" holds {word!r}, where a number alone was expected.')
            if word and column.kind == Kind.TIME:
                table.without_clock = f'"{column.name}" holds {word!r}, which is neither a number nor a time of day'
            if at not in head.texts and cells and kind_of(cells[0]) == "time":
                self._times[at], column.kind, column.unit, column.vague = TimeColumn(), Kind.TIME, "s", False
                table.start = table.start or moment(cells[0])
        self._places = [at for at in range(self._width) if at not in head.texts or at in self._units]
        self.columns = [table.columns[at] for at in self._places]
        self._mark, self._marks = head.mark, dict[int, str | None]()
        self._line, self._after_empty = head.first, False
        self.footer: list[tuple[int, str]] = []
        self.ended = self.empty_inside = False

    def parse(self, block: bytes, begun: Future[_Parsed] | None = None) -> list[Floats]:
        """Blocks come in order. What Arrow has `begun` stands, unless an earlier block changed the decimal mark."""
        parsed = begun and begun.result()
        _, count, arrays = parsed if parsed and parsed[0] == self._mark else self.by_arrow(block)
        if arrays is None or self.footer or self._after_empty:
            columns = self._untidy(block)
        else:
            columns = [self._times[at].seconds(x) if at in self._times else _floats(x) for at, x in arrays.items()]
        self._line += count
        return [finite(values) for values in columns]

    def by_arrow(self, block: bytes) -> _Parsed:
        """It changes nothing, so several threads may run it."""
        mark, count = self._mark, int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))
        return mark, count, self._tidy(block, count, mark or ".")

    def _tidy(self, block: bytes, count: int, mark: str) -> dict[int, Any] | None:
        import pyarrow as pa
        from pyarrow import csv

        delimiter = self._head.delimiter
        if delimiter == " ":
            block = re.sub(rb"(?m)^ | $", b"", re.sub(rb"[ \t]+", b" ", block))
        cells = max(self._head.cells_per_line, self._width)
        types = {at: pa.string() if at in self._times else pa.float64() for at in self._places}
        types |= {at: pa.null() for at in range(self._width, cells)}
        try:
            parsed = csv.read_csv(
                pa.BufferReader(block),
                csv.ReadOptions(
                    column_names=list(map(str, range(cells))), use_threads=False, block_size=len(block) + 1
                ),
                csv.ParseOptions(delimiter=delimiter),
                csv.ConvertOptions(
                    column_types={str(at): kind for at, kind in types.items()},
                    include_columns=list(map(str, types)),
                    null_values=MISSING,
                    decimal_point=mark,
                ),
                memory_pool=pa.system_memory_pool(),
            )
        except pa.ArrowException:
            return None
        arrays = {at: _whole(parsed[str(at)]) for at in self._places}
        has_empty_rows = all(each.null_count for each in arrays.values()) and _EMPTY_ROW.search(block)
        return None if has_empty_rows or parsed.num_rows != count else arrays

    def _untidy(self, block: bytes) -> list[Floats]:
        import pyarrow as pa

        numbers, rows = self._rows(block)
        faults = {
            at: f"line {numbers[at]:,} has {len(row)} cells, but the table has {self._width} columns. "
            "Check that line for a stray delimiter or a decimal comma."
            for at, row in enumerate(rows)
            if any(kind_of(cell) == "number" for cell in row[self._width :])
        }
        cells = list(zip(*(row[: self._width] for row in rows), strict=True)) or [()] * self._width
        self._mark = self._mark or next(filter(None, (decimal_mark(cells[at]) for at in self._places)), None)
        columns = []
        for at, column in zip(self._places, self.columns, strict=True):
            if at in self._times:
                values = self._times[at].seconds(pa.array(cells[at], pa.string()))
                wrong = [row for row in np.flatnonzero(np.isnan(values)) if kind_of(cells[at][row]) != "missing"]
            else:
                values, wrong = self._numbers(at, column.name, cells[at])
            column.unreadable += len(wrong)
            if column.kind != Kind.OTHER or column.vague or len(self.columns) == 1:
                for row in wrong:
                    faults.setdefault(
                        int(row),
                        f'"{column.name}" holds {cells[at][row][:30]!r} in line {numbers[row]:,}, where a '
                        f"{'time' if at in self._times else 'number'} was expected. "
                        "Leave the cell empty if the sample is missing.",
                    )
            columns.append(values)
        # Rows that are no data may end a file, as a footer, but may not stand among its samples.
        end = min(faults, default=len(rows))
        had_footer = bool(self.footer)
        self.footer += [(numbers[row], faults[row]) for row in sorted(faults)]
        if len(faults) < len(rows) - (0 if had_footer else end) or len(self.footer) > _LONGEST_FOOTER:
            raise ReadError(self.footer[0][1])
        return [values[:end] for values in columns]

    def _rows(self, block: bytes) -> tuple[list[int], list[list[str]]]:
        """Line numbers and cells, without empty rows, comments and repeats of the header."""
        numbers, rows, names = [], [], self._head.header[-2:]
        for line_number, line in enumerate(join_quoted_lines(block.decode().split("\n")[:-1]), self._line + 1):
            if line is None:
                continue
            row = split(line, self._head.delimiter)
            if not any(row) and '"' not in line:
                self._after_empty = True
                continue
            if self._units:
                row = [without_unit(cell, self._units.get(at, "")) for at, cell in enumerate(row)]
            if kind_of(row[0]) == "text":
                if self._ends_at_text:
                    self.ended = True
                    break
                if row[0].startswith(("#", "//", "%")) or any(row[: len(each)] == each for each in names):
                    continue
            self.empty_inside, self._after_empty = self.empty_inside or self._after_empty, False
            numbers.append(line_number)
            rows.append(row + [""] * (self._width - len(row)))
        return numbers, rows

    def _numbers(self, at: int, name: str, cells: tuple[str, ...]) -> tuple[Floats, list[Any]]:
        """A column's values, and the rows that hold text."""
        distinct = list(dict.fromkeys(cells))
        commas = any("," in cell for cell in distinct)
        # Points in a column without commas are decimal, unless most of it is whole numbers.
        points = not commas and sum("." in cell for cell in distinct) > 0.9 * len(distinct)
        mark = self._marks.get(at) or (
            "." if points else settled_mark(name, distinct, self._mark, self._head.delimiter)
        )
        self._marks[at] = mark
        if not commas and mark != ",":
            try:
                return np.array([cell or "nan" for cell in cells], float), []
            except ValueError:
                pass
        values = {cell: number(cell, mark) for cell in distinct}
        wrong = [row for row, cell in enumerate(cells) if values[cell] is None]
        return np.array([math.nan if values[cell] is None else values[cell] for cell in cells], float), wrong


def _whole(column: Any) -> Any:
    """Arrow's own joining copies even a single chunk."""
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _floats(array: Any) -> Floats:
    """Straight from Arrow's buffers, since its own conversion imports pandas."""
    validity, data = array.buffers()
    values = np.frombuffer(data, float, len(array), 8 * array.offset)
    if not array.null_count:
        return values
    bits = np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little")
    return np.where(bits[array.offset : array.offset + len(array)], values, np.nan)


def _is_cut(last: bytes, recent: bytes, delimiter: str) -> bool:
    """Whether a final line has fewer cells, or its last number fewer decimals, than every line just before it."""
    lines = recent.decode(errors="ignore").split("\n")[-51:-1][recent.count(b"\n") > 50 :]
    before = [cells for line in lines if any(cells := split(line, delimiter))]
    row = split(last.decode(), delimiter)
    if not before or (kind_of(row[0]) == "text" and kind_of(before[-1][0]) != "text"):
        return False
    fewest = min(map(len, before))
    if len(row) != fewest:
        return len(row) < fewest

    def decimals(cell: str) -> int:
        return len(found[0]) if (found := re.search(r"[.,].*", cell)) else -(not cell.strip("-+"))

    return decimals(row[-1]) < min(decimals(each[fewest - 1]) for each in before) and len(before) > 1
