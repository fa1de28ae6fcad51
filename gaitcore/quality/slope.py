"""A plate that slopes bears the weight along two of its axes."""

import math

import numpy as np

from gaitcore.recording import GRAVITY_M_S2, Quantity, Recording
from gaitcore.signals.forces import force_channels, summed

_STEEPEST = 0.6
_LEVEL_SHARE = 0.03


def mass_on_slope_kg(normal_n: float | None, recording: Recording) -> float | None:
    """From the mean force at right angles to the plate."""
    return normal_n * math.hypot(1, _slope(recording, normal_n)) / GRAVITY_M_S2 if normal_n else None


def _slope(recording: Recording, normal_n: float) -> float:
    """Mean fore-aft force shows it, and shows none where the axes are the room's. Without that, the given incline.

    An offset would look the same. So the shear's zero must be seen on an empty plate, or vouched for by a lateral
    force that averages nothing, or the user must have said that there is a slope.
    """
    given = (recording.conditions.incline_pct or 0) / 100
    up = summed(force_channels(recording))
    shears = [found for each in (Quantity.AP_FORCE, Quantity.ML_FORCE) if (found := force_channels(recording, each))]
    if not force_channels(recording, Quantity.AP_FORCE):
        return given
    channels = up, *(summed(each).aligned(up) for each in shears)
    forces = np.array([each.values[:: max(len(up) // 50_000, 1)] for each in channels])
    if not (forces := forces[:, np.isfinite(forces).all(axis=0)]).size:
        return given
    empty = forces[0] < min(forces[0].min() + 0.05 * normal_n, 0.3 * normal_n)
    is_seen = empty.mean() > 0.03
    up_n, along_n, *across_n = forces.mean(axis=1) - (np.median(forces[:, empty], axis=1) if is_seen else 0)
    is_zeroed = is_seen or given or any(abs(each) < _LEVEL_SHARE * up_n for each in across_n)
    return float(along_n / up_n) if is_zeroed and abs(along_n) < _STEEPEST * up_n else 0.0
