"""What the centre of pressure shows of a runner on a belt: its speed, how each foot lands, and the step's width."""

import numpy as np
import pandas as pd

from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.signals.forces import total_cop, total_force
from gaitcore.signals.windows import sample_at
from gaitcore.steps.table import Columns

SPEED_FIT = (0.46, 0.952)
"""Belt speed is the first plus the second times the ride. `python -m validation profile` fits them again."""
_RIDE = np.linspace(0.6, 0.85, 11)
"""Of stance. The foot is then on its ball, so the centre of pressure rolls least and rides back with the belt."""
_EARLY = np.linspace(0, 0.3, 31)
_LANDED_SHARE = 0.12
"""Of the peak. Below it the centre of pressure is mostly noise."""
_CONTACT_LENGTH_M = (0.35, 1.6)
"""How far a belt carries a foot. Less is the roll along a foot that stays put, and more a fault of the unit."""
_MOST_SCATTER = 0.6


def belt_measures(steps: Columns, recording: Recording) -> Columns:
    """Each step's `belt_m_s`, `foot_roll_m` and `step_width_m`. There are none unless a belt carries the feet."""
    if (cop := total_cop(recording, Quantity.COP_AP)) is None or len(steps["contact_s"]) < 3:
        return {}
    contact_time_s, centred = steps["toe_off_s"] - steps["contact_s"], _RIDE - _RIDE.mean()
    carried_m = _during(cop, steps, _RIDE) @ centred / (centred @ centred) / 1000
    if 2 * (known := np.isfinite(carried_m)).sum() < len(known):
        return {}
    forward = -np.sign(np.median(carried_m[known]))
    low, usual, high = np.percentile(-forward * carried_m[known], [25, 50, 75])
    # Contact length changes little with speed, so a staged test passes too, and noise does not.
    if not _CONTACT_LENGTH_M[0] < usual < _CONTACT_LENGTH_M[1] or high - low > _MOST_SCATTER * usual:
        return {}
    # Over a stride, since both legs are on one belt: a difference here would pass for one in leg stiffness.
    ride_m_s = pd.Series(-forward * carried_m / contact_time_s).rolling(2).mean().to_numpy()
    belt_m_s = SPEED_FIT[0] + SPEED_FIT[1] * ride_m_s
    along_m = forward * _during(cop, steps, _EARLY) / 1000 + (belt_m_s * contact_time_s)[:, None] * _EARLY
    force = _during(total_force(recording), steps, np.append(_EARLY, 0.45))
    landed = (force[:, :-1] > _LANDED_SHARE * force[:, -1:]).argmax(axis=1).clip(max=len(_EARLY) - 3)
    first_m = np.take_along_axis(along_m, landed[:, None] + np.arange(3), axis=1).mean(axis=1)
    found = {"belt_m_s": belt_m_s, "foot_roll_m": along_m[:, -1] - first_m}
    if (lateral := total_cop(recording, Quantity.COP_ML)) is not None:
        found["step_width_m"] = _widths_m(_during(lateral, steps, np.linspace(0.3, 0.6, 7)).mean(axis=1), steps)
    return found


def _during(channel: Channel, steps: Columns, shares: Floats) -> Floats:
    at_s = steps["contact_s"][:, None] + (steps["toe_off_s"] - steps["contact_s"])[:, None] * shares
    return sample_at(channel.values, (at_s - channel.start_s) * channel.rate_hz)


def _widths_m(lateral_mm: Floats, steps: Columns) -> Floats:
    """From the step before. A step that crosses over is negative, and on the whole the feet are taken not to."""
    follows = np.append(False, (np.diff(steps["step"]) == 1) & (np.diff(steps["segment"]) == 0))
    apart_m = np.where(follows, np.diff(lateral_mm, prepend=np.nan), np.nan) * (2 * steps["leg"] - 1) / 1000
    segment = np.unique(steps["segment"], return_inverse=True)[1]
    return apart_m * np.sign(np.bincount(segment, np.nan_to_num(apart_m)))[segment]
