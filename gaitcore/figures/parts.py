"""Pieces that several figures and tables are made of."""

from typing import Any

import numpy as np

from gaitcore.figures.base import LEG_COLOURS, LEG_DASHES, SERIES_COLOURS, Trace, band, line, shade
from gaitcore.recording import Floats
from gaitcore.symmetry.reason import Reason


def in_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def leg_colour(leg: str) -> str:
    return LEG_COLOURS[leg in ("right", "B")]


def error_bars(points: Any, colour: str) -> dict[str, Any]:
    """From rows of a value and the two ends of its interval."""
    value, low, high = np.asarray(points, dtype=float).reshape(-1, 3).T
    sizes = {"array": np.nan_to_num(high - value), "arrayminus": np.nan_to_num(value - low)}
    return {**sizes, "color": colour, "width": 3, "thickness": 1.2}


def mean_and_band(mean: Floats, spread: Floats, name: str, leg: int) -> list[Trace]:
    """One leg's curve from 0 to 100 %, with its spread either side."""
    percent, colour = np.linspace(0, 100, len(mean)), LEG_COLOURS[leg]
    return [band(percent, mean - spread, mean + spread, colour), line(percent, mean, name, colour, 2, LEG_DASHES[leg])]


def reason_marks(reason: Reason | None) -> dict[str, Any]:
    """For a layout over per cent of stance: a shade on the part in which the legs differ."""
    return {"shapes": [shade(*reason.stance_pct, SERIES_COLOURS[3], 0.14)] if reason and reason.stance_pct else []}
