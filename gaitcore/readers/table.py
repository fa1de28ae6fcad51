"""What a format's reader gives: the file's columns as they are, with what the file says about them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np

from gaitcore.notices import Notice
from gaitcore.readers.source import Source
from gaitcore.readers.units import Kind
from gaitcore.recording import Event, Floats, Placement, Quantity, Side
from gaitcore.signals.arrays import known

XYZ = ("x", "y", "z")
SIDES: tuple[Side, Side] = ("left", "right")


@dataclass(eq=False)
class Column:
    """`axis` is one of `XYZ`, or "vertical", "ap", "ml" or "axial". An empty `unit` is one that is not stated.

    `clock` is the column of times or sample numbers, and `rate_hz` a rate stated for this column alone.
    `edges` is its plate's extent, for a centre of pressure. `vague` marks a name that does not say what is measured.
    `without_gravity` marks an acceleration that the file gives so. `unreadable` counts cells of text, which are
    missing samples in a column that no analysis uses.
    The fields from `quantity` on are filled in by `interpretation/`: a channel is `values * sign * scale * factor`.
    """

    name: str
    values: Floats = field(default_factory=lambda: np.empty(0))
    kind: Kind = Kind.OTHER
    unit: str = ""
    axis: str | None = None
    side: Side | None = None
    source: str | None = None
    clock: "Column | None" = None
    rate_hz: float | None = None
    edges: tuple[float, float] | None = None
    vague: bool = False
    without_gravity: bool = False
    unreadable: int = 0
    note: str = ""
    quantity: Quantity = Quantity.OTHER
    sign: int | None = None
    scale: float | None = None
    factor: float = 1.0
    direction_known: bool = True
    chosen: bool = False
    given_unit: bool = False
    ignored: bool = False
    placement: Placement | None = None

    @property
    def place(self) -> tuple[str | None, Side | None]:
        """Equal for the columns of one plate or sensor."""
        return self.source, self.side

    @property
    def size(self) -> float:
        """The largest magnitude, in the file's unit."""
        return float(np.abs(known(self.values)).max(initial=0))

    @property
    def gain(self) -> float:
        """To the library's unit, with the file's sign."""
        return self.factor * (self.scale or 1)

    def derived(self, what: str, values: Floats, kind: Kind, unit: str, axis: str | None, note: str = "") -> "Column":
        """Another column of this one's plate, on its clock."""
        name = " ".join(filter(None, [self.source, self.side, what]))
        return Column(name, values, kind, unit, axis, self.side, self.source, self.clock, self.rate_hz, note=note)

    def set_aside(self, note: str) -> None:
        """Keep the column in the recording, but out of every analysis."""
        self.kind, self.quantity, self.note = Kind.OTHER, Quantity.OTHER, note


@dataclass(eq=False)
class RawTable:
    """`frame` says whose right-handed axes forces are in: the lab's, with up positive, or each plate's own.

    `load_sign` is the sign that the format usually gives a load, and `without_clock` why there may be no time.
    `forward_axis` is the device's usual direction of travel. With `shared_clock`, other sensors count the same time.
    With `gives_free_moments`, the moment about the vertical is about the centre of pressure.
    `first_frame_s` is when a file with no time column begins, if it was cropped.
    """

    format: str
    columns: list[Column]
    rate_hz: float | None = None
    frame: Literal["lab", "plate", "unknown"] = "unknown"
    vertical_axis: str | None = None
    load_sign: int = 1
    forward_axis: str | None = None
    shared_clock: bool = False
    gives_free_moments: bool = False
    mass_kg: float | None = None
    without_clock: str = "there is no time column"
    stated_rows: float | None = None
    start: datetime | None = None
    first_frame_s: float = 0.0
    events: list[Event] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def of(self, *kinds: Kind) -> list[Column]:
        return [column for column in self.columns if column.kind in kinds and not column.ignored]

    def giving(self, quantity: Quantity) -> list[Column]:
        return [column for column in self.columns if column.quantity == quantity and not column.ignored]

    @property
    def signals(self) -> list[Column]:
        return [column for column in self.columns if column.kind not in (Kind.TIME, Kind.COUNTER)]

    def assume_units(self, **units: str) -> None:
        """The format's own convention for each kind, as in `force="N"`, for columns that state none."""
        for kind, unit in units.items():
            for column in self.of(Kind[kind.upper()]):
                column.unit = column.unit or unit


@dataclass(frozen=True)
class Format:
    """A binary format, recognised by its first bytes. A module of `formats/` binds one to `FORMAT`."""

    recognises: Callable[[Source], bool]
    load: Callable[[Source], RawTable]


def by_place(columns: list[Column]) -> list[list[Column]]:
    """The columns of each plate or sensor."""
    places: dict[object, list[Column]] = {}
    for column in columns:
        places.setdefault((*column.place, len(column.values)), []).append(column)
    return list(places.values())


def padded(row: Sequence[str], width: int) -> list[str]:
    """Exactly `width` cells."""
    return [*row, *[""] * width][:width]
