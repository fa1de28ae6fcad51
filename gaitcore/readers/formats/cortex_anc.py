"""Motion Analysis Cortex .anc: counts of the converter, without the calibration that would make them newtons."""

from gaitcore.readers.names import columns_named
from gaitcore.readers.table import XYZ, RawTable
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    names = next((row for row in head.header if row[0] == "Name"), [""])
    table.columns = columns_named(["time_s", *names[1:], *[""] * (head.width - len(names))])
    for column in table.columns[1:]:
        column.unit, column.vague = "counts", False
        if column.kind == Kind.FORCE and column.axis not in XYZ:
            column.set_aside("It is not one of a plate's channels.")


DIALECT = Dialect("Cortex analog", lambda head: head.find(r"^(File_Type: Analog)"), _prepare)
