"""Horizontal over vertical force: the friction that a step needs, and the force's angle."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitcore.filtering.effects import Steps
from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.signals.windows import window_rows

LOADED_N = 100.0
"""Under less vertical force, the ratio is mostly noise."""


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
    found = [
        [c for c in recording.select(way) if (c.source, c.side) == place]
        for way in (Quantity.AP_FORCE, Quantity.ML_FORCE)
    ]
    return [channels[0] for channels in found if channels]


def friction(vertical_n: Floats, horizontal_n: Sequence[Floats]) -> Friction:
    """The angle takes the sign of the first horizontal force, so with fore-aft force braking is negative."""
    loaded = np.where(vertical_n > LOADED_N, vertical_n, np.nan)
    required = np.sqrt(np.square(horizontal_n).sum(axis=0)) / loaded
    return Friction(required, np.degrees(np.copysign(np.arctan(required), horizontal_n[0])))


def peak_friction(found: Friction, steps: Steps) -> Floats:
    """The most that each step needs."""
    edges = steps.stances.edges
    return np.fmax.reduce(window_rows(found.required, edges.starts, edges.stops, np.nan), axis=1)
