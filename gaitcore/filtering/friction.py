"""Horizontal over vertical force: the friction that a step needs, and the force's angle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitcore.filtering.effects import Steps
from gaitcore.recording import SHEARS, Channel, Floats, Quantity, Recording
from gaitcore.signals.windows import window_rows

LOADED_N = 100.0
"""Under less vertical force, the ratio is mostly noise."""
BEARING_SHARE = 0.3
"""Of a step's greatest force. The ratio soars as a foot lands and leaves, when a slip would not matter."""


@dataclass(frozen=True, eq=False)
class Friction:
    """Both are NaN while the foot is unloaded. `angle_deg` is from the vertical."""

    required: Floats
    angle_deg: Floats


def horizontal_channels(recording: Recording, vertical: Channel) -> list[Channel]:
    """The fore-aft and the lateral force of the same plate or foot, as far as they exist."""
    if vertical.quantity != Quantity.VERTICAL_FORCE:
        return []
    place = vertical.source, vertical.side
    found = [[c for c in recording.select(way) if (c.source, c.side) == place] for way in SHEARS]
    return [channels[0] for channels in found if channels]


def friction(vertical_n: Floats, horizontal_n: Sequence[Floats]) -> Friction:
    """The angle takes the sign of the first horizontal force, so with fore-aft force braking is negative."""
    loaded = np.where(vertical_n > LOADED_N, vertical_n, np.nan)
    required = np.sqrt(np.square(horizontal_n).sum(axis=0)) / loaded
    return Friction(required, np.degrees(np.copysign(np.arctan(required), horizontal_n[0])))


def peak_friction(found: Friction, steps: Steps) -> Floats:
    """The most that each step needs while it bears weight."""
    edges = steps.stances.edges
    force, required = (
        window_rows(each, edges.starts, edges.stops) for each in (steps.stances.smooth_n, found.required)
    )
    return np.fmax.reduce(np.where(force > BEARING_SHARE * force.max(axis=1, keepdims=True), required, np.nan), axis=1)
