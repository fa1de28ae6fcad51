"""Which forces are vertical, which way their sign runs, and which would be counted twice."""

from itertools import combinations

import numpy as np

from gaitcore.errors import InvalidValueError
from gaitcore.readers.interpretation.guesses import one_sidedness, unloaded_level
from gaitcore.readers.names import words
from gaitcore.readers.table import XYZ, Column, RawTable, by_place
from gaitcore.readers.units import PRESSURES, Kind
from gaitcore.recording import Floats, Quantity
from gaitcore.signals.arrays import known, mapped, sampled
from gaitcore.words import quoted

LOADED_PEAK_N = 100.0
_TOTALS = {"total", "sum", "combined", "net", "gesamt"}
_VERSIONS = {"raw", "filt", "filtered", "smooth", "smoothed", "normalized", "normalised", "norm", "corrected"}


def find_vertical(table: RawTable, given: str | None) -> None:
    """The vertical axis is the one that carries the load. Its name says nothing: many labs have Y up."""
    forces = table.of(Kind.FORCE)
    on_axes = [column for column in forces if column.axis in XYZ]
    if given and on_axes and all(column.axis != given for column in on_axes):
        raise InvalidValueError(f"there is no force along {given.upper()}; the forces are {quoted(on_axes, 6)}.")
    table.vertical_axis = (given or table.vertical_axis or _loaded_axis(on_axes)) if on_axes else None
    for plate in by_place(forces):
        chosen = any(column.chosen and column.axis == "vertical" for column in plate)
        upright = [column for column in plate if column.axis in ("vertical", table.vertical_axis or "vertical")]
        for column in plate:
            if column.axis in (None, "axial") and any(other.axis in XYZ for other in upright):
                column.set_aside("It has no axis, beside forces that do.")
            elif column.axis in (None, "axial", "vertical") or (column in upright and not chosen):
                column.quantity = Quantity.VERTICAL_FORCE
    for column in on_axes:
        if not given and column.axis and column.axis == table.vertical_axis != "z":
            column.note = f"{column.axis.upper()} carries the load, so it is vertical."


def _loaded_axis(columns: list[Column]) -> str:
    def load(axis: str) -> float:
        return sum(np.square(known(c.values)).sum() for c in columns if c.axis == axis and abs(one_sidedness(c)) > 0.8)

    best = max(("z", "y", "x"), key=load)
    upright = max((column.size for column in columns if column.axis == "z"), default=0)
    largest = max(column.size for column in columns if column.axis == best) if load(best) else 0
    # An empty plate's offsets show nothing, and Z is the convention.
    is_noise = largest < LOADED_PEAK_N and any(column.unit == "N" for column in columns)
    return "z" if largest <= 1.5 * upright or is_noise else best


def find_signs(table: RawTable) -> None:
    """Load is positive. A plate that nobody stood on follows the others."""
    columns = table.giving(Quantity.VERTICAL_FORCE)
    for column in columns:
        if column.scale and column.unit not in PRESSURES:
            _zero_counts(column)
    sizes = {column: column.size * column.gain for column in columns}
    loaded = [column for column in columns if sizes[column] >= LOADED_PEAK_N or column.unit != "N"]
    signs = {column: -1 if one_sidedness(column) < -0.3 else 1 for column in loaded}
    usual = signs[max(loaded, key=lambda column: sizes[column])] if loaded else table.load_sign
    for column in columns:
        if column.sign is None:
            column.sign = signs.get(column, usual)
            if column.sign < 0:
                column.note = f"{column.note} Load is negative in the file.".strip()


def _zero_counts(column: Column) -> None:
    """A converter's zero is anywhere in its range, and its counts may rise or fall under load."""
    level, sign = unloaded_level(column) or (0, 0)
    if abs(level) > 0.1 * column.size and column.sign in (None, sign):
        column.values = mapped(lambda counts: counts - level, column.values)
        column.note = f"{column.note} It reads {level:.6g} when unloaded, which is taken as zero.".strip()


def newtons(column: Column) -> Floats:
    """`sampled`, in the library's unit and sign."""
    return sampled(column.values) * (column.gain * (column.sign or 1))


def count_once(table: RawTable) -> None:
    """Analyses add up vertical forces, so a total may not stand beside its parts, nor a copy beside its original."""
    for side in ("left", "right", None):
        columns = [column for column in table.giving(Quantity.VERTICAL_FORCE) if column.side == side]
        if not 1 < len(columns) <= 200 or len({len(column.values) for column in columns}) > 1:
            continue
        stride = max(len(sampled(columns[0].values)) // 20_000, 1)
        values = {column: np.nan_to_num(newtons(column)[::stride]) for column in columns}
        for first, second in combinations(columns, 2) if len(columns) <= 16 else ():
            if first in values and second in values and not second.chosen and _is_copy(first, second, values):
                second.set_aside(f'It is another version of "{first.name}".')
                del values[second]
        total = _total(values)
        if total is None:
            _set_neighbours_aside(values)
            continue
        parts = [column for column in values if column is not total]
        # Plates are worth more apart, with their own centres of pressure. An insole's zones are not.
        are_plates = side is None and all(column.axis in XYZ and column.source != total.source for column in parts)
        if are_plates and not total.chosen:
            for column in [c for c in table.of(Kind.FORCE, Kind.COP, Kind.MOMENT) if c.place == total.place]:
                column.set_aside("It is the sum of the plates, which are read themselves.")
        elif not are_plates:
            for column in parts:
                if not column.chosen:
                    column.set_aside(f'It is part of "{total.name}".')


def _set_neighbours_aside(values: dict[Column, Floats]) -> None:
    """Several plates may each give their load cells, just before or after their own total."""
    columns = list(values)
    running = np.cumsum([np.zeros_like(values[columns[0]]), *values.values()], axis=0)[:, ::10]
    for at, total in enumerate(columns):
        own = values[total][::10]
        ranges = [pair for count in range(2, 9) for pair in ((at - count, at), (at + 1, at + 1 + count))]
        for first, stop in ranges if total.quantity == Quantity.VERTICAL_FORCE and own.std() > 1 else ():
            parts = columns[first:stop] if first >= 0 and stop <= len(columns) else []
            if parts and np.abs(running[stop] - running[first] - own).mean() < 0.005 * np.abs(own).mean():
                for part in (part for part in parts if not part.chosen):
                    part.set_aside(f'It is part of "{total.name}".')
                break


def _is_copy(first: Column, second: Column, values: dict[Column, Floats]) -> bool:
    differing = set(words(first.name)) ^ set(words(second.name))
    if (first.unit == second.unit and not differing & _VERSIONS) or not (values[first].std() and values[second].std()):
        return False
    return bool(np.corrcoef(values[first], values[second])[0, 1] > 0.95)


def _total(values: dict[Column, Floats]) -> Column | None:
    named = [column for column in values if _TOTALS & set(words(column.name))]
    if len(named) == 1 and len(values) > 1:
        return named[0]
    loaded = [each for each in values.values() if np.abs(each).max() > 0.05 * LOADED_PEAK_N]
    if len(loaded) < 3:
        return None
    half = sum(values.values()) / 2
    return next((c for c, own in values.items() if np.abs(own - half).mean() < 0.005 * np.abs(own).mean()), None)
