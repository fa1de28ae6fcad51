"""A plate that slopes bears the weight along two of its axes."""

import math

import numpy as np

from gaitcore.recording import GRAVITY_M_S2, Quantity, Recording
from gaitcore.signals.forces import force_channels, summed

_STEEPEST = 0.6


def mass_on_slope_kg(normal_n: float | None, recording: Recording) -> float | None:
    """From the mean force at right angles to the plate.

    Mean fore-aft force shows the slope, and shows none where the axes are the room's. Without it the incline is used.
    """
    slope = (recording.conditions.incline_pct or 0) / 100
    if along := force_channels(recording, Quantity.AP_FORCE):
        up = summed(force_channels(recording))
        forces = np.array([each.values[:: max(len(up) // 50_000, 1)] for each in (up, summed(along).aligned(up))])
        forces = forces[:, np.isfinite(forces).all(axis=0)]
        if forces.size and normal_n:
            empty = forces[0] < min(forces[0].min() + 0.05 * normal_n, 0.3 * normal_n)
            up_n, along_n = forces.mean(axis=1) - (np.median(forces[:, empty], axis=1) if empty.mean() > 0.03 else 0)
            slope = along_n / up_n if abs(along_n) < _STEEPEST * up_n else 0
    return normal_n * math.hypot(1, slope) / GRAVITY_M_S2 if normal_n else None
