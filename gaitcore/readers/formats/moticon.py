"""Moticon OpenGo text."""

from gaitcore.readers.table import RawTable
from gaitcore.readers.text.dates import moment
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    table.start = moment(head.find(r"^# ?Start time: (.*)"))
    table.assume_units(time="s")
    for column in table.of(Kind.ACCELERATION):
        column.set_aside("It is measured in the insole, not on the shin.")
    for column in table.of(Kind.COP):
        column.set_aside("It is a share of the insole's size, not a place on the ground.")


DIALECT = Dialect("Moticon OpenGo", lambda head: head.find(r"^# ?(Sensor insoles)"), _prepare)
