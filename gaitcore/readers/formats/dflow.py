"""Motek D-Flow's mocap file. Y is up and Z points back, in the axes of the whole treadmill."""

from gaitcore.readers.table import RawTable
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    table.frame, table.vertical_axis, table.forward_axis = "lab", "y", "-z"
    for column in table.of(Kind.FORCE, Kind.MOMENT, Kind.COP):
        if not column.name.startswith("FP"):
            column.set_aside("It is not one of a plate's channels.")
    table.assume_units(time="s", force="N", moment="N.m", cop="m")


DIALECT = Dialect("Motek D-Flow", lambda head: {"FP1.ForY", "FP2.ForY"} & set(head.above(1)), _prepare)
