"""What columns without a telling name hold, judged by their number and their values."""

import numpy as np

from gaitcore.readers.arrays import known, sampled
from gaitcore.readers.table import XYZ, Column, Table, listed
from gaitcore.readers.units import Kind
from gaitcore.recording import GRAVITY_M_S2

_FORCE_N = (100, 20_000)


def guess_unnamed(table: Table) -> None:
    # Over a file's only column there may as well be a title as a name.
    only = table.columns[0]
    if len(table.columns) == 1 and only.kind == Kind.OTHER and not only.unit and only.size > 400 and _is_load(only):
        only.name, only.side, only.vague = "column 1", None, True
    columns = [column for column in table.signals if column.vague]
    if not columns or table.of(Kind.FORCE, Kind.ACCELERATION) or len({len(each.values) for each in columns}) > 1:
        return
    if len(columns) == 18 and _is_total(columns[16], columns[:8]) and _is_total(columns[17], columns[8:16]):
        _as_gaitpdb(table, columns)
    elif len(columns) % 6 == 0 and len(columns) <= 48 and _is_plates(columns):
        _as_plates(table, columns)
    elif len(columns) >= 3 and holds_gravity(columns[:3]):
        for column, axis in zip(columns, XYZ, strict=False):
            column.kind, column.axis = Kind.ACCELERATION, column.axis or axis
        table.warnings.append(f"{listed(columns[:3])} say nothing of what they hold, and were taken as acceleration.")
    elif len(columns) == 3 and _dominates(max(columns, key=lambda each: each.size), columns):
        for column, axis in zip(columns, XYZ, strict=True):
            column.kind, column.axis = Kind.FORCE, column.axis or axis
        table.warnings.append(f"{listed(columns)} say nothing of what they hold, and were taken as one plate's forces.")
    elif (len(columns) == 1 and len(table.signals) == 1) or (len(columns) <= 2 and all(map(_is_load, columns))):
        for column in columns:
            column.kind, column.source = Kind.FORCE, column.name if len(columns) > 1 and not column.side else None
        if len(columns) == 1:
            table.warnings.append("The only signal has no telling name, and was taken as vertical force.")
        else:
            table.warnings.append(f"{listed(columns)} say nothing of what they hold, and were taken as vertical force.")


def usual_magnitude(columns: list[Column]) -> float:
    """The median length of a sensor's vector, leaving out the zeros that it writes while asleep."""
    length = np.sqrt(sum(sampled(column.values) ** 2 for column in columns))
    return float(np.median(length[length > 0])) if (length > 0).any() else 0.0


def holds_gravity(columns: list[Column]) -> bool:
    length = usual_magnitude(columns)
    return (
        any(0.7 < length / gravity < 3 for gravity in (1, GRAVITY_M_S2)) and max(c.size for c in columns) < 25 * length
    )


def one_sidedness(column: Column) -> float:
    """From -1 to 1: how much of a column's power lies above zero rather than below."""
    values = known(column.values)
    return float(values @ np.abs(values) / (values @ values)) if values.any() else 0.0


def _is_load(column: Column) -> bool:
    return _FORCE_N[0] < column.size < _FORCE_N[1] and abs(one_sidedness(column)) > 0.9


def _dominates(column: Column, among: list[Column]) -> bool:
    return _is_load(column) and all(other.size < 0.6 * column.size for other in among if other is not column)


def _is_total(total: Column, parts: list[Column]) -> bool:
    error = np.abs(sampled(total.values) - sum(sampled(part.values) for part in parts))
    return bool((error <= 0.01 * total.size).mean() > 0.95)


def _is_plates(columns: list[Column]) -> bool:
    return any(_dominates(columns[at + 2], columns[at : at + 3]) for at in range(0, len(columns), 6))


def _as_gaitpdb(table: Table, columns: list[Column]) -> None:
    table.format = "PhysioNet gaitpdb"
    for at, column in enumerate(columns):
        column.side, column.unit = "left" if at < 8 or at == 16 else "right", "N"
        if at < 16:
            column.name = f"{column.side} sensor {at % 8 + 1}"
            column.set_aside("It is part of the insole's total.")
        else:
            column.name, column.kind = f"{column.side} total", Kind.FORCE
    table.warnings.append("The insoles of this data set are not calibrated, so force may be off by a constant factor.")


def _as_plates(table: Table, columns: list[Column]) -> None:
    table.format, table.frame = "AMTI text", "plate"
    for at, column in enumerate(columns):
        column.kind, column.axis = Kind.FORCE if at % 6 < 3 else Kind.MOMENT, XYZ[at % 3]
        column.source = f"plate {at // 6 + 1}"
        column.name = "FM"[at % 6 // 3] + column.axis + (str(at // 6 + 1) if len(columns) > 6 else "")
    table.warnings.append("The columns have no names, and were taken as Fx, Fy, Fz, Mx, My and Mz.")
