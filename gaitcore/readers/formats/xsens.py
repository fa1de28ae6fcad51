"""Xsens (Movella) DOT CSV, and MT Manager's text."""

import numpy as np

from gaitcore.readers.arrays import known, mapped
from gaitcore.readers.table import Table
from gaitcore.readers.text.dates import moment
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind

_CLOCK_TURN = 2.0**32


def _letters(name: str) -> str:
    return "".join(filter(str.isalpha, name.lower()))


def _recognises(head: Head) -> bool:
    return any(_letters(name) in ("sampletimefine", "packetcounter") for name in head.above(1) + head.above(2))


def _prepare(table: Table, head: Head) -> None:
    table.start = moment(head.find(r"^StartTime: (.*)"))
    table.assume_unit(Kind.ACCELERATION, "m/s2")
    from_manager = bool(head.find(r"^(//)"))
    for column in table.columns:
        if _letters(column.name) == "sampletimefine":
            # MT Manager's clock has another tick, and its header gives the rate.
            column.kind, column.unit = (Kind.OTHER, "") if from_manager else (Kind.TIME, "us")
        elif column.kind == Kind.TIME:
            column.kind = Kind.OTHER
    free = [column for column in table.of(Kind.ACCELERATION) if _letters(column.name).startswith("free")]
    if len(free) < len(table.of(Kind.ACCELERATION)):
        for column in free:
            column.set_aside("It is in the earth's axes, without gravity.")
    elif free:
        for column in free:
            column.source = None
        table.warnings.append("FreeAcc is in the earth's axes, so it is not acceleration along the shin. Export Acc.")


def _finish(table: Table) -> None:
    """The clock starts over every 72 minutes. Blocks come in order, so the turns can be carried along."""
    for clock in table.of(Kind.TIME):
        last, carried = next(iter(known(clock.values)), 0.0), 0.0

        def unwrapped(ticks: np.ndarray) -> np.ndarray:
            nonlocal last, carried
            turns = carried + _CLOCK_TURN * np.cumsum(np.diff(ticks, prepend=last) < -_CLOCK_TURN / 2)
            last, carried = (ticks[-1], turns[-1]) if len(ticks) else (last, carried)
            return ticks + turns

        clock.values = mapped(unwrapped, clock.values)


DIALECT = Dialect("Xsens", _recognises, _prepare, _finish)
