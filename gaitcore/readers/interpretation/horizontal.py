"""Horizontal forces and the centre of pressure, turned so that forward and right are positive."""

import re

import numpy as np

from gaitcore.errors import InvalidValueError
from gaitcore.notices import notice
from gaitcore.readers.interpretation.moments import FROM_MOMENTS
from gaitcore.readers.interpretation.travel import PlateSignals, Travel, find_travel
from gaitcore.readers.interpretation.vertical import LOADED_PEAK_N, newtons
from gaitcore.readers.table import XYZ, Column, RawTable, by_place
from gaitcore.readers.units import Kind
from gaitcore.recording import Floats, Quantity
from gaitcore.signals.arrays import mapped, sampled
from gaitcore.signals.forces import LOADED_N

_QUANTITIES = {
    (Kind.FORCE, "ap"): Quantity.AP_FORCE,
    (Kind.FORCE, "ml"): Quantity.ML_FORCE,
    (Kind.COP, "ap"): Quantity.COP_AP,
    (Kind.COP, "ml"): Quantity.COP_ML,
}
_OWN_NAME = re.compile(r"(?i)((left|right|a|b)_)?(cop|force)_(ap|ml)_(mm|n)")


def orient(table: RawTable, given: str | None, rate_hz: float) -> str | None:
    """Give each horizontal column its quantity and sign. Returns the direction of travel, when it is known."""
    columns = table.of(Kind.FORCE, Kind.COP)
    for column in columns:
        if (column.kind, column.axis) in _QUANTITIES:
            column.quantity = _QUANTITIES[column.kind, str(column.axis)]
            if column.quantity == Quantity.COP_ML and not column.chosen and not _OWN_NAME.fullmatch(column.name):
                table.notices.append(
                    notice(
                        "axes.right_assumed",
                        '"{column}" was taken as positive to the right. If not, reverse its sign.',
                        column=column.name,
                    )
                )
    plates = [plate for plate in by_place(columns) if _load_of(plate) and any(c.axis in XYZ for c in plate)]
    if not plates:
        return None
    up = table.vertical_axis or _flat_axis(plates)
    if given and given[1] == up:
        raise InvalidValueError(f"the direction of travel is {given.upper()}, but {up.upper()} is the vertical axis.")
    for plate in plates:
        _blank_while_unloaded(plate)
    several = len({plate[0].source for plate in plates}) > 1
    own_axes = (table.frame == "plate" and several) or any(column.note == FROM_MOMENTS for column in columns)
    groups = [[plate] for plate in plates] if own_axes else [plates]
    directions = {_turn(table, group, up, given, rate_hz) for group in groups} - {None}
    if own_axes and sum(np.nanmax(newtons(_load_of(p)[0]), initial=0) > LOADED_PEAK_N for p in plates) > 1:
        for column in table.of(Kind.COP):
            if not column.chosen:
                column.set_aside("It is in its own plate's axes, and the file does not say where the plates lie.")
    return directions.pop() if len(directions) == 1 else None


def _load_of(plate: list[Column]) -> list[Column]:
    return [column for column in plate if column.quantity == Quantity.VERTICAL_FORCE]


def _flat_axis(plates: list[list[Column]]) -> str:
    """Where the vertical force has no axis letter: the one that the centre of pressure does not move along."""
    spread = dict.fromkeys(("z", "y", "x"), 0.0)
    for column in (column for plate in plates for column in plate if column.axis in XYZ):
        values = sampled(column.values)
        spread[str(column.axis)] += float(np.nanstd(values)) if np.isfinite(values).any() else 0
    return min(spread, key=lambda axis: spread[axis])


def _blank_while_unloaded(plate: list[Column]) -> None:
    """Devices write the plate's centre, zero or noise while nobody stands on it."""
    load = _load_of(plate)[0]
    to_newtons = load.gain * (load.sign or 1)
    for cop in plate:
        if cop.kind == Kind.COP:
            cop.values = mapped(lambda mm, n: np.where(n * to_newtons > LOADED_N, mm, np.nan), cop.values, load.values)


def _turn(table: RawTable, plates: list[list[Column]], up: str, given: str | None, rate_hz: float) -> str | None:
    """Orient plates that share their axes."""
    axes = [axis for axis in XYZ if axis != up]
    travel = find_travel([_plate(plate, axes) for plate in plates], axes, rate_hz)
    if given:
        travel = Travel(given[1], travel.force if travel.axis == given[1] else 0, 1 if given[0] == "+" else -1)
    elif (usual := table.forward_axis) and not travel.cop and (usual[1] == travel.axis or not travel.force):
        travel = Travel(usual[1], travel.force, 1 if usual[0] == "+" else -1)
    load_sign = max((_load_of(plate)[0] for plate in plates), key=lambda column: column.size).sign or 1

    # A file holds the force on the body or the force on the plate, and its vertical axis points up or down.
    # Load's sign is the product of the two, and how force and movement agree tells them apart.
    agreement = travel.force * travel.cop
    if table.frame == "lab":
        up_sign, trusted = 1, bool(given) or agreement in (0, load_sign)
    elif agreement:
        up_sign = load_sign * agreement
        trusted = up_sign == 1 or table.frame == "plate" or bool(given)
    else:
        up_sign, trusted = -load_sign if table.frame == "plate" else 1, bool(given) or table.frame == "plate"
    on_body = load_sign * up_sign
    forward = travel.cop or travel.force * on_body
    across = next(axis for axis in axes if axis != travel.axis)
    right = (forward or 1) * up_sign * (1 if XYZ[XYZ.index(travel.axis) - 2] == up else -1)
    trusted = trusted and bool(forward)
    ways = {
        (Kind.COP, travel.axis): ("ap", forward or 1, trusted or (bool(travel.cop) and table.frame != "lab")),
        (Kind.COP, across): ("ml", right, trusted),
        (Kind.FORCE, travel.axis): ("ap", travel.force or (forward or 1) * on_body, trusted or bool(travel.force)),
        (Kind.FORCE, across): ("ml", right * on_body, trusted),
    }
    for plate in plates:
        taken = {column.quantity for column in plate}
        for column in plate:
            way, sign, is_known = ways.get((column.kind, str(column.axis)), ("", 1, False))
            if way and _QUANTITIES[column.kind, way] not in taken:
                column.quantity, column.direction_known = _QUANTITIES[column.kind, way], is_known or bool(column.sign)
                column.sign = column.sign or sign
                column.note = column.note or ("" if column.direction_known else "Which way is positive is not known.")
    direction = f"{'+' if forward > 0 else '-'}{travel.axis}" if trusted else None
    if direction and not given and table.frame == "unknown" and table.giving(Quantity.COP_ML):
        table.notices.append(
            notice(
                "axes.travel_inferred",
                "Travel is along {direction}. Left and right assume right-handed axes, with {up} up.",
                direction=direction.upper(),
                up=up.upper(),
            )
        )
    return direction


def _plate(columns: list[Column], axes: list[str]) -> PlateSignals:
    def along(kind: Kind) -> dict[str, Floats]:
        found = [column for column in columns if column.kind == kind and column.axis in axes]
        return {str(c.axis): sampled(c.values) * c.gain for c in found}

    return PlateSignals(newtons(_load_of(columns)[0]), along(Kind.FORCE), along(Kind.COP))
