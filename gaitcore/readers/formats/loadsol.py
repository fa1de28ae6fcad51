"""novel loadsol: a clock for each insole, with its total and perhaps its zones and motion sensor."""

import re
from dataclasses import replace

import numpy as np

from gaitcore.readers.names import column_named
from gaitcore.readers.table import RawTable
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind
from gaitcore.signals.arrays import added, mapped

_INSOLE = re.compile(r"(.+)[-_ ]([LR])(?:(?:::|[-_ ])(.+))?")
_DROPOUT = -1


def _recognises(head: Head) -> bool:
    return "Force[N]" in head.above(1) and any(_INSOLE.fullmatch(cell) for cell in head.above(2))


def _prepare(table: RawTable, head: Head) -> None:
    labels = [*head.above(2), *[""] * len(head.above(1))]
    table.columns = [column_named(heading or f"column {at + 1}") for at, heading in enumerate(head.above(1))]
    for column, label in zip(table.columns, labels, strict=False):
        if column.kind == Kind.TIME or not (insole := _INSOLE.fullmatch(label)):
            continue
        column.side = "left" if insole[2] == "L" else "right"
        # The label of an insole can be edited, and may be its wearer's name.
        column.name = f"{column.side} {insole[3] or 'total'}"
        if column.kind != Kind.FORCE:
            column.set_aside("It is measured in the insole, not on the shin.")


def _finish(table: RawTable) -> None:
    """A zone of -1 marks a dropout, and the total is then a false 0."""
    for side in ("left", "right"):
        forces = [column for column in table.columns if column.side == side and column.unit == "N"]
        originals = [column.values for column in forces]
        for column in forces:
            column.values = mapped(_without_dropouts, column.values, *originals)
        zones = [column for column in forces if column.name != f"{side} total"]
        if zones and zones == forces:
            values = added(*(zone.values for zone in zones))
            table.columns.insert(table.columns.index(zones[0]), replace(zones[0], name=f"{side} total", values=values))
        for zone in zones:
            zone.set_aside("It is part of the insole's total.")


def _without_dropouts(own: np.ndarray, *forces: np.ndarray) -> np.ndarray:
    return np.where(np.any([values == _DROPOUT for values in forces], axis=0), np.nan, own)


DIALECT = Dialect("novel loadsol", _recognises, _prepare, _finish)
