"""Lines of the simplest layout as force samples, each as soon as it arrives."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.live.lines import Batches
from gaitcore.recording import Floats
from gaitcore.text import separator_of

_MISSING = ("", "na", "null")


class OtherLayoutError(ReadError):
    """The first line names none of the wanted columns."""


class SampleLines:
    """Blocks with a row a line: one force, or left and right, in newtons. An empty cell is a missing sample.

    Cells are parted by commas, semicolons, tabs or spaces. A first line of names is optional; with one, a time
    column is skipped, and `left_force_n`, `right_force_n` or `force_vertical_n` are picked from among others.
    With `wanted`, the columns of those names are picked instead, and `names` lists them.
    """

    def __init__(self, batches: Batches, wanted: Collection[str] = ()) -> None:
        self._batches, self._wanted = batches, wanted
        self.names: tuple[str, ...] = ()
        self._separator: str | None = None
        self._width = self._line = 0
        self._columns: list[int] = []
        self.is_sum = False

    def __iter__(self) -> Iterator[Floats]:
        for lines in self._batches:
            rows: list[list[float]] = []
            try:
                for line in lines:
                    self._take(line, rows)
            finally:
                if rows:
                    yield np.array(rows)

    def _take(self, line: str, rows: list[list[float]]) -> None:
        self._line += 1
        if line.startswith("#") or (not line.strip(" ") and self._width != 1):
            return
        if not self._width and self._begin(line):
            return
        cells = line.split(self._separator) or [""]
        if len(cells) != self._width:
            raise ReadError(f"Line {self._line} has {len(cells)} values, but the first had {self._width}.")
        try:
            rows.append([_number(cells[column]) for column in self._columns])
        except ValueError as error:
            raise ReadError(f'Line {self._line} is "{line[:40]}", but must hold forces in newtons.') from error

    def _begin(self, line: str) -> bool:
        """Take the layout from the first line. Returns whether it holds names."""
        self._separator = separator_of(line)
        cells = [cell.strip().strip('"').lower() for cell in line.split(self._separator)]
        self._width, self._columns = len(cells), list(range(len(cells)))
        try:
            named = not [_number(cell) for cell in cells]
        except ValueError:
            named = True
        if named and self._wanted:
            self._columns = [at for at, name in enumerate(cells) if name in self._wanted]
            self.names = tuple(cells[at] for at in self._columns)
            if not set(self.names) - {"time_s"}:
                raise OtherLayoutError(
                    f'Line {self._line} is "{line[:60]}", and names no column such as force_vertical_n.'
                )
            return True
        self.names = ("force_vertical_n",) if len(cells) == 1 else ("left_force_n", "right_force_n")
        if named:
            feet = [at for at, name in enumerate(cells) if name in ("left_force_n", "right_force_n")]
            total = [at for at, name in enumerate(cells) if name == "force_vertical_n"]
            self.is_sum = bool(total) and len(feet) < 2
            others = [at for at, name in enumerate(cells) if not re.match(r"time|t$|sample|frame", name)]
            self._columns = total[:1] if self.is_sum else feet or others
        if len(self._columns) not in (1, 2):
            raise ReadError(
                f"Line {self._line} has {len(self._columns)} columns of force, but must have one, or left and right. "
                "To send more, name them in a first line, as in time_s,left_force_n,right_force_n."
            )
        return named


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan if cell.strip().lower() in _MISSING else float(cell.replace(",", "."))
