"""ActiGraph's raw CSV, from ActiLife."""

import re

from gaitcore.errors import ReadError
from gaitcore.readers.names import columns_named
from gaitcore.readers.table import XYZ, RawTable
from gaitcore.readers.text.cells import kind_of
from gaitcore.readers.text.dates import moment
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    if (epoch := head.find(r"^Epoch Period \S+ ([\d:]+)")).strip("0:"):
        raise ReadError(
            f"this ActiGraph file holds activity counts for each {epoch}, not acceleration. Export the raw data as CSV."
        )
    table.rate_hz = head.number(r" at(?= [\d.]+ Hz)")
    if not table.of(Kind.ACCELERATION):
        stamped = kind_of(head.sample[0][0]) == "time"
        names = ["Timestamp"] * stamped + [f"Accelerometer {axis.upper()}" for axis in XYZ]
        table.columns = columns_named(names + [""] * (head.width - len(names)))
    table.assume_units(acceleration="g")
    order = [part[0].lower() for part in re.findall(r"d+|M+|y+", head.find(r"date format (\S+)"))]
    day = dict(zip(order, re.findall(r"\d+", head.find(r"^Start Date (\S+)")), strict=False))
    if len(day) == 3:
        day["y"] = day["y"] if len(day["y"]) > 2 else f"20{day['y']:0>2}"
        table.start = moment(f"{day['y']}-{day['m']}-{day['d']} {head.find(r'^Start Time (.*)')}")


DIALECT = Dialect("ActiGraph", lambda head: head.find(r"(Created By ActiGraph)"), _prepare)
