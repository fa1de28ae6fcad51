"""What a plate's moments give: its centre of pressure, and the free moment about it."""

from functools import partial

import numpy as np

from gaitcore.readers.names import words
from gaitcore.readers.table import XYZ, RawTable, by_place
from gaitcore.readers.units import Kind
from gaitcore.recording import Floats, Quantity
from gaitcore.signals.arrays import mapped
from gaitcore.signals.forces import LOADED_N

FROM_MOMENTS = "It is worked out from the moments, in the plate's own axes."
FREE = "free moment"


def add_cops(table: RawTable) -> None:
    """About the plate's origin, whose depth below the surface the file does not give."""
    for plate in by_place(table.of(Kind.FORCE, Kind.MOMENT, Kind.COP)):
        forces = {column.axis: column for column in plate if column.kind == Kind.FORCE}
        moments = {column.axis: column for column in plate if column.kind == Kind.MOMENT}
        up = table.vertical_axis
        if up is None or up not in forces or any(column.kind == Kind.COP for column in plate):
            continue
        first, second = XYZ[XYZ.index(up) - 2], XYZ[XYZ.index(up) - 1]
        if first not in moments or second not in moments or not (moments[first].size or moments[second].size):
            continue
        force = forces[up]
        for axis, moment, sign in ((first, moments[second], -1), (second, moments[first], 1)):
            ratio = sign * moment.gain / force.gain
            values = mapped(partial(_lever, ratio), moment.values, force.values)
            table.columns.append(force.derived(f"CoP {axis}", values, Kind.COP, "mm", axis, FROM_MOMENTS))


def _lever(ratio: float, moment: Floats, force: Floats) -> Floats:
    return ratio * np.divide(moment, force, out=np.full(len(force), np.nan), where=np.abs(force) > 1e-6)


def add_free_moments(table: RawTable) -> None:
    """On the body and about up. Either reversal turns the load too, so in right-handed axes it has the load's sign."""
    for plate in by_place(table.of(Kind.FORCE, Kind.MOMENT)):
        load = next((column for column in plate if column.quantity == Quantity.VERTICAL_FORCE), None)
        forces = {column.axis: column for column in plate if column.kind == Kind.FORCE}
        moments = [column for column in plate if column.kind == Kind.MOMENT]
        about = {column.axis: column for column in moments}
        upright = [column for column in moments if column.axis in (None, "vertical", table.vertical_axis)]
        free = next((column for column in upright if column.chosen or "free" in words(column.name)), None)
        if free is None and (table.gives_free_moments or not set(XYZ) <= set(about)):
            named = (c for c in upright if table.gives_free_moments or {"t", "torque"} & set(words(c.name)))
            free = next(named, None)
        has_wrench = set(XYZ) <= set(forces) & set(about)
        if load and free is None and load.axis in XYZ and has_wrench and about[load.axis].size:
            wrench = [each[axis] for each in (forces, about) for axis in XYZ]
            gains = np.array([column.gain for column in wrench])
            values = mapped(partial(about_cop, gains, XYZ.index(load.axis)), *(column.values for column in wrench))
            free = load.derived(FREE, values, Kind.MOMENT, "N.mm", load.axis)
            table.columns.append(free)
        if free and (free.size or free.chosen) and (load or free.chosen):
            free.quantity, free.factor = Quantity.FREE_MOMENT, free.factor / 1000
            free.direction_known = bool(free.sign) or free.axis not in XYZ or table.frame != "unknown"
            free.sign = free.sign or (load.sign if load and free.axis in XYZ else 1)


def about_cop(gains: Floats, up: int, *wrench: Floats) -> Floats:
    """The product of force and moment is the same about every point, so the plate's origin need not be known."""
    force, moment = np.split(np.array(wrench) * gains[:, None], 2)
    loaded = ~(np.abs(force[up]) <= LOADED_N)
    return np.divide((force * moment).sum(axis=0), force[up], out=np.zeros(len(loaded)), where=loaded)
