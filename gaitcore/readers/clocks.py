"""Which column is the clock, what unit it is in, and so each column's rate and start."""

from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise

import numpy as np

from gaitcore.errors import LimitError, ReadError
from gaitcore.notices import notice
from gaitcore.readers.limits import FREE_GAP_SAMPLES, MOST_SAMPLES_PER_ROW
from gaitcore.readers.questions import NeedsRateError
from gaitcore.readers.stamps import across_changes_of_clocks, by_counter, unwrapped
from gaitcore.readers.table import Column, RawTable
from gaitcore.readers.timebase import Timebase, timebase
from gaitcore.readers.units import SECONDS, Kind
from gaitcore.signals.arrays import known, known_span
from gaitcore.zones import local

_UNIX_S = (6e8, 4.2e9)
"""1989 to 2103."""
_SLOWEST_HZ, _FASTEST_HZ = 0.5, 1e6
_SUBUNITS = ("s", "ms", "us", "ns")


@dataclass(frozen=True, eq=False)
class Timing:
    base: Timebase
    rate_hz: float
    origin: str
    first_s: float | None = None


def attach_clocks(table: RawTable) -> None:
    """Give each column the time column before it, where there are several, or else the best one."""
    for column in table.of(Kind.COUNTER, Kind.TIME):
        column.values = unwrapped(column.values)
    lacks_time = not table.of(Kind.TIME) and not table.rate_hz
    for at, column in enumerate(table.columns[:-1][:2]):
        may_be_time = column.vague or (at == 0 and lacks_time and column.kind == Kind.OTHER and not column.unit)
        if may_be_time and not column.rate_hz and _rising_share(column) == 1 and _is_even(column):
            column.kind, column.vague = Kind.TIME, False
    times = table.of(Kind.TIME)
    rising = [column for column in times if _rising_share(column) > 0.95]
    # A clock of whole seconds beside a fine one, such as the time of the exercise, times nothing.
    rising = [column for column in rising if _rising_share(column, strictly=True) > 0.1] or rising
    for column in times:
        if rising and column not in rising:
            column.set_aside("It does not rise with each row, so it is not the clock.")
    counters = [column for column in table.of(Kind.COUNTER) if _rising_share(column, strictly=True) == 1]
    best = max(rising or times, key=_fineness, default=None) or next(iter(counters), None)
    if best in rising and counters and len(rising) == 1:
        best.values = by_counter(best.values, counters[0].values)
    positions = [table.columns.index(column) for column in rising]
    apart = any(later - earlier > 1 for earlier, later in pairwise(positions)) and table.columns[-1] not in rising
    interleaved = apart and not any(column in table.signals for column in table.columns[: positions[0]])
    clock = best
    for column in table.columns:
        if interleaved and column in rising:
            clock = column
        elif column.clock is None and clock is not None and len(clock.values) == len(column.values):
            column.clock = clock
    for column in rising:
        first, step = float(known(column.values)[0]), float(np.diff(known(column.values)[:10_000]).mean())
        if table.start is None and (unit := _unix_unit(first, step, column.unit)):
            table.start = local(datetime.fromtimestamp(first * SECONDS[unit], UTC))
        if table.start and column.unit == "s":
            column.values = across_changes_of_clocks(column.values, table.start)


def _rising_share(column: Column, strictly: bool = False) -> float:
    steps = np.diff(known(column.values))
    return float((steps > 0 if strictly else steps >= 0).mean()) if steps.any() else 0.0


def _is_even(column: Column) -> bool:
    low, high = np.percentile(np.diff(known(column.values)), [10, 90])
    return bool(0 < high <= 2.1 * low)


def _fineness(column: Column) -> tuple[bool, float, bool]:
    steps = np.diff(known(column.values))
    counts = len(steps) > 0 and bool((steps == 1).mean() > 0.9) and column.unit in ("", "s")
    return not counts, round(float((steps > 0).mean()), 1) if len(steps) else 0, bool(column.unit)


def _unix_unit(first: float, step: float, stated: str) -> str | None:
    """A device's uptime is as large as a date in a coarser unit, but would then have minutes between its samples."""
    units = [stated] if stated in SECONDS else [unit for unit in _SUBUNITS if step * SECONDS[unit] <= 1 / _SLOWEST_HZ]
    return next((unit for unit in units if _UNIX_S[0] < first * SECONDS[unit] < _UNIX_S[1]), None)


def timings(table: RawTable, columns: list[Column], given_hz: float | None) -> dict[Column, Timing]:
    """The timing of each column. `given_hz` replaces the rate of the first, and the others keep in step with it."""
    by_clock: dict[object, Timing] = {}
    found = {}
    for column in columns:
        key = column.clock or (column.rate_hz, column if column.rate_hz else len(column.values))
        if key not in by_clock:
            by_clock[key] = _timing(table, column, given_hz)
        found[column] = by_clock[key]
    rows, samples = sum(len(column.values) for column in found), sum(each.base.length for each in found.values())
    if samples > MOST_SAMPLES_PER_ROW * rows + FREE_GAP_SAMPLES:
        raise LimitError("time jumps so far that nearly all of the recording would be a gap. Save each part by itself.")
    if given_hz is None:
        return found
    ratio = given_hz / found[columns[0]].rate_hz
    if abs(ratio - 1) > 0.01:
        table.notices.append(
            notice(
                "sampling_rate.overruled",
                "The file says {stated_hz:.6g} Hz, but {given_hz:g} Hz was given and is used.",
                stated_hz=given_hz / ratio,
                given_hz=given_hz,
            )
        )
    return {
        column: Timing(
            each.base,
            given_hz if abs(each.rate_hz * ratio / given_hz - 1) < 1e-9 else each.rate_hz * ratio,
            "given",
            None if each.first_s is None else each.first_s / ratio,
        )
        for column, each in found.items()
    }


def _timing(table: RawTable, column: Column, given_hz: float | None) -> Timing:
    clock, stated_hz = column.clock, column.rate_hz or table.rate_hz
    if stated_hz is not None and not _SLOWEST_HZ <= stated_hz <= _FASTEST_HZ:
        stated_hz = None
    try:
        base = timebase(clock.values, clock.name) if clock else None
    except ReadError:
        if given_hz is None:
            raise
        table.notices.append(
            notice(
                "time.backward", "Time runs backward in this file, so it was left out and the rows taken as they come."
            )
        )
        base = None
    if base and base.repeats:
        table.notices.append(
            notice(
                "time.repeated",
                "{rows:,} of the rows repeat the time of the row before, and replace it.",
                rows=base.repeats,
            )
        )
    if clock is None or base is None or _counts(clock, base):
        if not (rate_hz := stated_hz or given_hz):
            cause = "counts samples (1, 2, 3)" if base else "does not advance, or only once in whole seconds"
            cause = f'"{clock.name}" {cause}' if clock else table.without_clock
            rising = [each.name for each in table.of(Kind.OTHER) if _rising_share(each) == 1 and _is_even(each)]
            remedy = "".join(f' If "{x}" is time, pass --correct "{x}:quantity=time".' for x in rising[:1])
            raise NeedsRateError(f"{cause}, so the sampling rate is unknown. Enter it, or pass --rate.{remedy}")
        # A column with a rate of its own ends early, beside faster ones.
        length = known_span(column.values).stop if column.rate_hz else len(column.values)
        return Timing(base or Timebase(slice(0, length), length), rate_hz, "stated in the file")

    seconds = _seconds_per_unit(table, clock, base, stated_hz or given_hz)
    rate_hz, origin = 1 / (base.period * seconds), f'from "{clock.name}"'
    if stated_hz and abs(rate_hz / stated_hz - 1) < max(base.slack, 1e-4 if base.length > 1e5 else 0.005):
        rate_hz, origin = stated_hz, "stated in the file"
    elif stated_hz and not _SLOWEST_HZ <= rate_hz <= _FASTEST_HZ:
        return Timing(base, stated_hz, "stated in the file")
    elif stated_hz and abs(rate_hz / stated_hz - 1) > 0.005:
        table.notices.append(
            notice(
                "sampling_rate.from_times",
                "The header says {stated_hz:g} Hz, but the times give {rate_hz:.6g} Hz, which is used.",
                stated_hz=stated_hz,
                rate_hz=rate_hz,
            )
        )
    if not _SLOWEST_HZ <= rate_hz <= _FASTEST_HZ:
        if given_hz is None:
            raise NeedsRateError(
                f'"{clock.name}" gives a sampling rate of {rate_hz:.3g} Hz, which is not one for gait. '
                "Enter the true rate, or pass --rate."
            )
        return Timing(base, given_hz, "given")
    if base.times is not None:
        table.notices.append(
            notice(
                "sampling_rate.interpolated",
                "The samples are unevenly spaced, and were interpolated to {rate_hz:.5g} Hz.",
                rate_hz=rate_hz,
            )
        )
    elif abs(round(rate_hz) / rate_hz - 1) <= base.slack:
        rate_hz = round(rate_hz)
    return Timing(base, float(f"{rate_hz:.10g}"), origin, base.first * seconds)


def _counts(clock: Column, base: Timebase) -> bool:
    by_ones = base.period == 1 and base.first.is_integer() and _unix_unit(base.first, 1, "") in (None, "s")
    return clock.kind == Kind.COUNTER or (by_ones and clock.unit in ("", "s"))


def _seconds_per_unit(table: RawTable, clock: Column, base: Timebase, expected_hz: float | None) -> float:
    if unit := (clock.unit if clock.unit in SECONDS else _unix_unit(base.first, base.period, "")):
        return SECONDS[unit]
    if 2e4 < base.first < 8e5 and base.period < 3e-6:
        return 86400.0  # days, as spreadsheets and MATLAB count them
    for unit in _SUBUNITS:
        if expected_hz and abs(base.period * SECONDS[unit] * expected_hz - 1) < 0.05:
            return SECONDS[unit]
    unit = next((unit for unit in _SUBUNITS if base.period * SECONDS[unit] <= 0.2), "ns")
    if unit != "s":
        table.notices.append(
            notice(
                "time.unit_assumed",
                '"{clock}" has no unit and steps by {period:.4g}, so it was taken to be in {unit}.',
                clock=clock.name,
                period=base.period,
                unit=unit,
            )
        )
    return SECONDS[unit]
