"""novel pedar .asc: pressures, without the sensors' areas that would make them force."""

from gaitcore.readers.names import column_named
from gaitcore.readers.table import Column, RawTable
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import unit_named
from gaitcore.recording import Side


def _prepare(table: RawTable, head: Head) -> None:
    stated = head.find(r"pressure values in +(\S+)")
    numbers = head.above(1)[1:]
    first_right = numbers.index(numbers[0], 1) if numbers.count(numbers[0]) > 1 else len(numbers)
    only_right = first_right == len(numbers) and not head.find(r"^(left insole)")
    table.columns = [column_named("time_s")]
    for at, sensor in enumerate(numbers):
        side: Side = "right" if at >= first_right or only_right else "left"
        table.columns.append(Column(f"{side} sensor {sensor}", unit=unit_named(stated) or stated, side=side))


DIALECT = Dialect("novel pedar", lambda head: head.width > 2 and head.find(r"^(pressure values in)"), _prepare)
