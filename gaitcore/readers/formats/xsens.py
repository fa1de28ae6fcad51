"""Xsens (Movella) DOT CSV, and MT Manager's text."""

from gaitcore.notices import notice
from gaitcore.readers.stamps import unwrapped
from gaitcore.readers.table import RawTable
from gaitcore.readers.text.dates import moment
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind
from gaitcore.signals.arrays import mapped

_TICKS = "0.1 ms"


def _letters(name: str) -> str:
    return "".join(filter(str.isalpha, name.lower()))


def _recognises(head: Head) -> bool:
    return any(_letters(name) in ("sampletimefine", "packetcounter") for name in head.above(1) + head.above(2))


def _prepare(table: RawTable, head: Head) -> None:
    table.start = moment(head.find(r"^StartTime: (.*)"))
    table.assume_units(acceleration="m/s2")
    from_manager = bool(head.find(r"^(//)"))
    table.shared_clock = not from_manager and head.find(r"^SyncStatus: *(\S+)").lower() in ("", "synced")
    for column in table.columns:
        if _letters(column.name) == "sampletimefine":
            # MT Manager's tick is too coarse to give the rate exactly, so it serves only where the header does not.
            column.kind = Kind.OTHER if from_manager and table.rate_hz else Kind.TIME
            column.unit = "" if column.kind == Kind.OTHER else _TICKS if from_manager else "us"
        elif column.kind == Kind.TIME:
            column.kind = Kind.OTHER
    free = [column for column in table.of(Kind.ACCELERATION) if _letters(column.name).startswith("free")]
    if len(free) < len(table.of(Kind.ACCELERATION)):
        for column in free:
            column.set_aside("It is in the earth's axes, without gravity.")
    elif free:
        for column in free:
            column.source = None
        table.notices.append(
            notice(
                "axes.of_the_earth",
                "FreeAcc is in the earth's axes, so it is not acceleration along the shin. Export Acc.",
            )
        )


def _finish(table: RawTable) -> None:
    for clock in table.of(Kind.TIME):
        if clock.unit == _TICKS:
            clock.values, clock.unit = mapped(lambda ticks: ticks / 10, unwrapped(clock.values)), "ms"


DIALECT = Dialect("Xsens", _recognises, _prepare, _finish)
