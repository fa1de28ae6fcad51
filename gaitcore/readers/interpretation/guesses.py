"""What columns without a telling name hold, judged by their number and their values."""

from functools import partial

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.notices import Notice, notice
from gaitcore.readers.names import words
from gaitcore.readers.table import XYZ, Column, RawTable
from gaitcore.readers.units import Kind
from gaitcore.recording import GRAVITY_M_S2, Floats, in_blocks
from gaitcore.signals.arrays import known, mapped, sampled
from gaitcore.signals.gaps import runs, spans
from gaitcore.words import quoted

_FORCE_N = (100, 20_000)
_WILDEST = 9000.0
"""Under the 9999 that loggers write for a missing sample, and over nearly any landing in newtons."""
_OTHER_SENSORS = {
    "a pulse sensor": {"ppg", "pulse", "bvp", "heart", "ecg"},
    "a muscle sensor": {"emg"},
    "a gyroscope": {"gyro", "gyr", "gyroscope"},
    "a magnetometer": {"mag", "magnetometer", "magnetic"},
    "a skin conductance sensor": {"gsr", "eda"},
}


def drop_wild_samples(table: RawTable) -> None:
    """One absurd value would set every threshold, and the unit too. No signal leaps to it and back."""
    for column in table.signals:
        if column.kind not in (Kind.FORCE, Kind.ACCELERATION) and not column.vague:
            continue
        top = np.fmax.reduce([np.fmax.reduce(np.abs(block)) for block in in_blocks(column.values)])
        sizes = np.abs(known(column.values)) if top > _WILDEST else np.empty(0)
        if len(sizes) < 20 or top <= (limit := max(_WILDEST, 8 * np.percentile(sizes, 99, method="lower"))):
            continue
        found: list[float] = []
        column.values = mapped(partial(_tamed, limit, found), column.values)
        if found:
            table.notices.append(
                notice(
                    "wild_values.out_of_range",
                    '{samples:#sample} of "{column}" reached {largest:.3g}, which nothing measures. That counts as '
                    "missing data.",
                    samples=len(found),
                    column=column.name,
                    largest=max(found, key=abs),
                )
            )


def _tamed(limit: float, found: list[float], values: Floats) -> Floats:
    starts, stops = runs(np.abs(values) > limit)
    around = np.nan_to_num(np.abs(np.pad(values, 1)))
    sudden = np.maximum(around[starts], around[stops + 1]) < np.abs(values[starts]) / 3
    wild, values = spans(starts[sudden], stops[sudden]), np.array(values)
    found += values[wild].tolist()
    values[wild] = np.nan
    return values


def what_else(columns: list[Column]) -> str:
    """A sentence on what a file with no force or acceleration is of, if its names tell."""
    said = {word for column in columns for word in words(column.name)}
    return next((f" This is the signal of {what}." for what, names in _OTHER_SENSORS.items() if said & names), "")


def _is_picture(table: RawTable, columns: list[Column]) -> bool:
    """A small grid without a clock, with a blank margin around a patch that is as smooth across as along."""
    if len(columns) < 8 or not 8 <= len(columns[0].values) <= 400 or table.of(Kind.TIME, Kind.COUNTER):
        return False
    grid = np.nan_to_num([column.values for column in columns])
    along, across = (np.abs(np.diff(grid, axis=axis)).mean() for axis in (1, 0))
    return bool(grid.min() in (0, -1) and (grid == grid.min()).mean() > 0.2 and across < 3 * along)


def guess_unnamed(table: RawTable) -> None:
    # Over a file's only column there may as well be a title as a name.
    only = table.columns[0]
    if len(table.columns) == 1 and only.kind == Kind.OTHER and not only.unit and only.size > 400 and _is_load(only):
        only.name, only.side, only.vague = "column 1", None, True
    columns = [column for column in table.signals if column.vague]
    if not columns or table.of(Kind.FORCE, Kind.ACCELERATION) or len({len(each.values) for each in columns}) > 1:
        return
    if _is_picture(table, columns):
        raise ReadError(
            f"this is one pressure image of {len(columns)} by {len(columns[0].values)} cells, not a recording over "
            "time. Export force against time."
        )

    def taken_as(what: str) -> Notice:
        said = "{columns} say nothing of what they hold, and were taken as {taken_as}."
        return notice("columns.guessed", said, columns=quoted(columns[:3]), taken_as=what)

    if len(columns) % 6 == 0 and len(columns) <= 48 and _is_plates(columns):
        _as_plates(table, columns)
    elif len(columns) >= 3 and _holds_gravity(columns[:3]):
        for column, axis in zip(columns, XYZ, strict=False):
            column.kind, column.axis = Kind.ACCELERATION, column.axis or axis
        table.notices.append(taken_as("acceleration"))
    elif len(columns) == 3 and _dominates(max(columns, key=lambda each: each.size), columns):
        for column, axis in zip(columns, XYZ, strict=True):
            column.kind, column.axis = Kind.FORCE, column.axis or axis
        table.notices.append(taken_as("one plate's forces"))
    elif (len(columns) == 1 and len(table.signals) == 1) or (len(columns) <= 2 and all(map(_is_load, columns))):
        for column in columns:
            column.kind, column.source = Kind.FORCE, column.name if len(columns) > 1 and not column.side else None
        if len(columns) == 1:
            table.notices.append(
                notice(
                    "columns.only_signal", "The only signal has no recognised name, and was taken as vertical force."
                )
            )
        else:
            table.notices.append(taken_as("vertical force"))


def usual_magnitude(columns: list[Column]) -> float:
    """The median length of a sensor's vector, leaving out the zeros that it writes while asleep."""
    length = np.sqrt(sum(sampled(column.values) ** 2 for column in columns))
    return float(np.median(length[length > 0])) if (length > 0).any() else 0.0


def _holds_gravity(columns: list[Column]) -> bool:
    length = usual_magnitude(columns)
    near_gravity = any(0.7 < length / gravity < 3 for gravity in (1, GRAVITY_M_S2))
    return near_gravity and max(column.size for column in columns) < 25 * length


def one_sidedness(column: Column) -> float:
    """From -1 to 1: how much of a column's power lies above zero rather than below."""
    values = known(column.values)
    return float(values @ np.abs(values) / (values @ values)) if values.any() else 0.0


def unloaded_level(column: Column) -> tuple[float, int] | None:
    """Where a sensor rests in flight or swing, and the way that load takes it. Steps are flat at that end alone."""
    values = known(column.values)
    low, high = np.percentile(values, [0.5, 99.5]) if len(values) else (0, 0)
    from_end = {1: values - low, -1: high - values}
    band = 0.04 * (high - low)
    sign = max(from_end, key=lambda each: (from_end[each] < band).sum())
    rests, peaks = np.flatnonzero(from_end[sign] < band), np.flatnonzero(from_end[-sign] < band)
    # A rounded peak or trough is no level: three times the band holds far more of it.
    if len(rests) <= max(0.12 * len(values), 0.75 * (from_end[sign] < 3 * band).sum()):
        return None
    # Someone who stands still and then steps off gives two levels, and either may be the empty one.
    if len(peaks) > 0.35 * (len(values) - len(rests)) or not ((peaks > rests[0]) & (peaks < rests[-1])).any():
        return None
    return float(np.median(values[rests])), sign


def _is_load(column: Column) -> bool:
    return _FORCE_N[0] < column.size < _FORCE_N[1] and abs(one_sidedness(column)) > 0.9


def _dominates(column: Column, among: list[Column]) -> bool:
    return _is_load(column) and all(other.size < 0.6 * column.size for other in among if other is not column)


def _is_plates(columns: list[Column]) -> bool:
    return any(_dominates(columns[at + 2], columns[at : at + 3]) for at in range(0, len(columns), 6))


def _as_plates(table: RawTable, columns: list[Column]) -> None:
    table.format, table.frame = "AMTI text", "plate"
    for at, column in enumerate(columns):
        column.kind, column.axis = Kind.FORCE if at % 6 < 3 else Kind.MOMENT, XYZ[at % 3]
        column.source = f"plate {at // 6 + 1}"
        column.name = "FM"[at % 6 // 3] + column.axis + (str(at // 6 + 1) if len(columns) > 6 else "")
    table.notices.append(
        notice("columns.unnamed_plate", "The columns have no names, and were taken as Fx, Fy, Fz, Mx, My and Mz.")
    )
