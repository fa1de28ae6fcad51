"""Delsys Trigno CSV, from EMGworks or Trigno Discover. Each channel has a rate of its own."""

import re

import numpy as np

from gaitcore.readers.names import column_named, side_in
from gaitcore.readers.table import RawTable, padded
from gaitcore.readers.text.cells import number
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.text.header import carried
from gaitcore.readers.units import Kind, unit_named
from gaitcore.signals.arrays import known_span, mapped

_LABEL = re.compile(r"^Label: (.*?) Sampling frequency: (\S+) .*? Unit: (\S+)", re.MULTILINE)
_RATE = re.compile(r"(\S+) Hz")


def _recognises(head: Head) -> bool:
    return "X[s]" in head.above(1) or bool(head.find(r"^(Label: .* Sampling frequency|Application: Trigno)"))


def _prepare(table: RawTable, head: Head) -> None:
    table.rate_hz = None
    rates = [at for at, row in enumerate(head.header) if at and any(_RATE.fullmatch(cell) for cell in row)]
    if rates:
        _from_discover(table, head, rates[-1])
        return
    labels = {label: (rate, unit) for label, rate, unit in _LABEL.findall(head.text)}
    for column in table.signals:
        rate, unit = labels.get(column.name, ("", ""))
        column.rate_hz, column.unit = number(rate, head.mark) if rate else None, unit_named(unit) or unit or column.unit
        column.source = column.name.rpartition(":")[0] or None
    table.assume_units(acceleration="g")


def _from_discover(table: RawTable, head: Head, at: int) -> None:
    """Rows of sensors, their modes, channel names and rates, in that order."""
    width = max(head.width, len(head.header[at - 1]))
    names, rates = (padded(head.header[row], width) for row in (at - 1, at))
    above = [row for row in head.header[: at - 1] if not re.search(r"^sensor mode|:$", row[0] or row[-1])]
    table.columns = []
    for place, sensor in enumerate(carried(above[-1] if above else [], width)):
        column = column_named(names[place] or f"column {place + 1}")
        column.name, column.source, column.side = f"{sensor} {column.name}".strip(), sensor or None, side_in(sensor)
        column.rate_hz = number(rate[1], head.mark) if (rate := _RATE.fullmatch(rates[place])) else None
        table.columns.append(column)


def _finish(table: RawTable) -> None:
    """Some versions fill the rows after a slower channel's end with zeros, in its time too."""
    for clock in table.of(Kind.TIME):
        end = known_span(mapped(lambda times: np.where(times == 0, np.nan, times), clock.values)).stop
        if end and len(clock.values) > end and clock.values[end] == 0:
            clock.values = np.concatenate([clock.values[:end], np.full(len(clock.values) - end, np.nan)])


DIALECT = Dialect("Delsys Trigno", _recognises, _prepare, _finish)
