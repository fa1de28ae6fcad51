"""A Bertec split-belt treadmill: each belt's force in its own axes, with X to the left, Y forward and Z down."""

from gaitcore.readers.table import RawTable
from gaitcore.readers.text.head import Dialect, Head


def _recognises(head: Head) -> bool:
    return {"Fz1", "Mz2", "Copx1", "Copxy1"} <= set(head.above(1))


def _prepare(table: RawTable, head: Head) -> None:
    table.frame, table.vertical_axis, table.forward_axis = "plate", "z", "+y"
    table.assume_units(force="N", moment="N.m", cop="m")


DIALECT = Dialect("Bertec treadmill", _recognises, _prepare)
