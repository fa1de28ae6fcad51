"""The user's word on columns, which goes before anything that is worked out."""

import glob
import re
from fnmatch import fnmatchcase
from typing import cast

import numpy as np

from gaitcore.errors import InvalidValueError
from gaitcore.notices import notice
from gaitcore.readers.options import QUANTITY_LABELS, TIME, Correction, ReadOptions
from gaitcore.readers.stamps import unwrapped
from gaitcore.readers.table import XYZ, Column, RawTable
from gaitcore.readers.units import KIND_OF, SECONDS, UNIT_CHOICES, Kind
from gaitcore.recording import Placement, Quantity, Side
from gaitcore.words import quoted

_AXIS_OF = {
    Quantity.VERTICAL_FORCE: "vertical",
    Quantity.AP_FORCE: "ap",
    Quantity.ML_FORCE: "ml",
    Quantity.COP_AP: "ap",
    Quantity.COP_ML: "ml",
    Quantity.FREE_MOMENT: "vertical",
}
_SHIN_IN_FILE_NAME = re.compile(r"(?i)(?<![a-z])(l|r|left|right)[ _-]?(?:tibia|shank|shin)")


def matching(table: RawTable, pattern: str) -> list[Column]:
    """The columns with this name, or else those that match it, in any case and with `*` for any text."""
    wildcard = "*".join(map(glob.escape, pattern.lower().split("*")))
    found = [column for column in table.signals if column.name == pattern]
    found = found or [column for column in table.signals if fnmatchcase(column.name.lower(), wildcard)]
    if not found:
        raise InvalidValueError(f'there is no column "{pattern}". The columns are {quoted(table.signals, 12)}.')
    return found


def apply_corrections(table: RawTable, options: ReadOptions, file_name: str) -> None:
    for names in options.sums:
        for column in [c for name in names for c in matching(table, name)] if names != ("all",) else []:
            _correct(table, column, Correction(column.name, quantity=Quantity.VERTICAL_FORCE.value))
    for correction in options.corrections:
        clocks = [column for column in table.of(Kind.TIME, Kind.COUNTER) if column.name == correction.column]
        if correction.quantity == TIME or (clocks and correction.unit):
            _use_as_clock(table, (clocks or matching(table, correction.column))[0], correction.unit)
            continue
        for column in matching(table, correction.column):
            _correct(table, column, correction)
    sensors = table.of(Kind.ACCELERATION)
    if options.side:
        for column in table.signals:
            column.side = column.side or cast(Side, options.side)
    elif sensors and not any(c.side or c.chosen for c in sensors) and (named := _SHIN_IN_FILE_NAME.search(file_name)):
        for column in sensors if len({column.source for column in sensors}) == 1 else []:
            column.side = "left" if named[1][0] in "lL" else "right"
            column.note = "The side is from the file's name."


def _use_as_clock(table: RawTable, clock: Column, unit: str | None) -> None:
    if unit and unit not in SECONDS:
        raise InvalidValueError(f'"{clock.name}" is time, so its unit cannot be {unit}. Choose {", ".join(SECONDS)}.')
    if clock.values.dtype == np.float32:
        raise InvalidValueError(f'in a file this long, "{clock.name}" must be named "time" in the header itself.')
    clock.chosen, clock.unit = clock in table.signals, unit or clock.unit
    clock.kind, clock.values, clock.note = Kind.TIME, unwrapped(clock.values), ""
    for column in table.columns:
        column.clock = clock if len(column.values) == len(clock.values) else column.clock


def _correct(table: RawTable, column: Column, correction: Correction) -> None:
    column.ignored = correction.ignore
    column.scale, column.sign = correction.scale or column.scale, correction.sign or column.sign
    if correction.quantity:
        quantity = Quantity(correction.quantity)
        column.kind, column.chosen, column.note = KIND_OF[quantity], True, ""
        if column.unreadable and quantity != Quantity.OTHER:
            table.notices.append(
                notice(
                    "gaps.text_cells",
                    '{cells:,} cells of "{column}" hold text, and count as gaps.',
                    cells=column.unreadable,
                    column=column.name,
                )
            )
        column.axis = _AXIS_OF.get(quantity, column.axis if column.axis in (*XYZ, "axial") else None)
    if correction.unit:
        quantities = [quantity for quantity, kind in KIND_OF.items() if kind == column.kind and kind != Kind.OTHER]
        if quantities and correction.unit not in UNIT_CHOICES[quantities[0]]:
            raise InvalidValueError(
                f'"{column.name}" is {column.kind}, so its unit cannot be {correction.unit}. '
                f"Choose one of {', '.join(UNIT_CHOICES[quantities[0]])}, or correct its quantity "
                f"({', '.join(QUANTITY_LABELS)})."
            )
        column.unit, column.given_unit = correction.unit, True
    if correction.placement:
        if column.kind != Kind.ACCELERATION:
            raise InvalidValueError(f'"{column.name}" is not an acceleration, so it has no placement.')
        for axis in (other for other in table.of(Kind.ACCELERATION) if other.place == column.place):
            axis.placement, axis.chosen = cast(Placement, correction.placement), True
    if correction.side:
        side = None if correction.side == "none" else cast(Side, correction.side)
        # The other axes of a plate or sensor go with it. Lone forces that share no source are each their own.
        siblings = [other for other in table.signals if other.place == column.place and other.kind != Kind.OTHER]
        axes = [(other.kind, "z" if other.axis in (None, "vertical") else other.axis) for other in siblings]
        is_one_device = len(set(axes)) == len(axes)
        sensed = column.kind == Kind.ACCELERATION
        for other in siblings if is_one_device and column in siblings else []:
            other.side = side if (other.kind == Kind.ACCELERATION) == sensed else other.side
        column.side = side
        column.chosen = column.chosen or (sensed and side is None)
