"""Motion Analysis Cortex .forces."""

import re

from gaitcore.readers.table import RawTable
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    table.frame, table.stated_rows = "lab", head.number("^NumberOfSamples")
    for column in table.columns:
        if point := re.fullmatch(r"(?i)[xyz](\d+)", column.name):
            column.kind, column.source, column.vague = Kind.COP, f"plate {point[1]}", False
    table.assume_units(force="N")


DIALECT = Dialect("Cortex forces", lambda head: head.find(r"^(\[Force Data\]|NumberOfForcePlates)"), _prepare)
