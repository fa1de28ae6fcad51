"""VALD ForceDecks' raw data: a plate for each foot."""

from gaitcore.readers.table import RawTable
from gaitcore.readers.text.dates import moment
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    table.start, table.mass_kg = moment(head.find(r"^Recording Date (.*)")), head.number(r"^Weight(?: \(kg\))?")
    for column in table.signals:
        if column.vague and column.side:
            column.kind, column.vague = Kind.FORCE, False
    table.assume_units(force="N")


DIALECT = Dialect("ForceDecks", lambda head: head.find(r"^(ForceDecks)"), _prepare)
