"""How a file is understood, for the user to check and correct."""

from dataclasses import dataclass

from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.recording import Placement, Quantity, Side


@dataclass(frozen=True)
class ColumnReading:
    """How one of the file's columns is read, with any corrections applied.

    `unit` and `peak` are the file's own. `note` gives the reason where something was inferred or left out.
    `is_time` marks a column that a correction made the clock.
    """

    name: str
    quantity: Quantity
    unit: str
    scale: float = 1.0
    sign: int = 1
    side: Side | None = None
    ignored: bool = False
    source: str | None = None
    peak: float | None = None
    note: str = ""
    is_time: bool = False
    placement: Placement | None = None


@dataclass(frozen=True)
class Description:
    """`layout` is equal for files with the same format and columns, so corrections can be remembered by it.

    `question` is what `read` would ask. While that is the part, `columns` and `layout` are empty.
    """

    format: str
    layout: str = ""
    columns: tuple[ColumnReading, ...] = ()
    parts: tuple[str, ...] = ()
    rate_hz: float | None = None
    rate_origin: str = ""
    vertical_axis: str | None = None
    forward_axis: str | None = None
    question: NeedsAnswerError | None = None
    warnings: tuple[str, ...] = ()
