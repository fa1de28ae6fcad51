"""Kistler BioWare text. Its "Normalized force" is often no body weight, and is not used."""

import re

from gaitcore.readers.table import RawTable
from gaitcore.readers.text.dates import moment
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    table.frame, table.stated_rows = "plate", head.number(r"^Samples \(#\)")
    table.start = moment(head.find(r"^Date (.*)"))
    table.assume_units(time="s")
    sensors = [column for column in table.of(Kind.FORCE) if re.match(r"(?i)f[xyz]\d", column.name)]
    if any(column.axis == "z" for column in table.of(Kind.FORCE) if column not in sensors):
        for column in sensors:
            column.set_aside("It is one sensor of the plate.")
    for column in table.of(Kind.FORCE):
        if column.axis is None:
            column.set_aside("It is not along one axis.")


DIALECT = Dialect("Kistler BioWare", lambda head: head.find(r"^(BioWare).*Export"), _prepare)
