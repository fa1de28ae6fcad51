"""What a column's name says about it."""

import re
from dataclasses import dataclass

from gaitcore.recording import Quantity, Side

_TIME_SCALE_S = {"ms": 1e-3, "us": 1e-6}
_FORCE_SCALE_N = {"kn": 1000.0, "lbf": 4.4482216, "kgf": 9.80665}
_LENGTH_SCALE_MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0}


@dataclass(frozen=True)
class Meaning:
    """`scale` takes the column's values to the quantity's unit."""

    quantity: Quantity
    side: Side | None = None
    axis: str | None = None
    scale: float = 1.0


def words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.lower())


def time_scale_s(name: str) -> float | None:
    """Seconds for each unit of a time column, or None when the name is not a time's."""
    found = words(name)
    if not found or found[0] not in ("time", "t", "timestamp", "seconds"):
        return None
    return _TIME_SCALE_S.get(found[-1], 1.0)


def meaning(name: str) -> Meaning:
    found = words(name)
    has, last = set(found).intersection, "".join(found[-1:])
    side: Side | None = "left" if has({"left", "l"}) else "right" if has({"right", "r"}) else None
    if has({"cop"}) and has({"ap", "ml"}) and last in _LENGTH_SCALE_MM:
        return Meaning(Quantity.COP_AP if has({"ap"}) else Quantity.COP_ML, side, scale=_LENGTH_SCALE_MM[last])
    if has({"acc"}) and last == "g":
        return Meaning(Quantity.ACCELERATION, side, axis=found[-2] if found[-2] != "acc" else None)
    if has({"force", "grf", "vgrf", "fz"}) and not has({"x", "y", "v", "mv", "counts", "bw"}):
        quantity = Quantity.AP_FORCE if has({"ap"}) else Quantity.ML_FORCE if has({"ml"}) else Quantity.VERTICAL_FORCE
        return Meaning(quantity, side, scale=_FORCE_SCALE_N.get(last, 1.0))
    return Meaning(Quantity.OTHER)
