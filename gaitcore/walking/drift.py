"""The zero of a plate that is never unloaded. Over whole strides, force averages body weight and shear nothing."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gaitcore.notices import Notice, notice
from gaitcore.recording import Channel, Ints, Quantity
from gaitcore.signals.smoothing import local_median
from gaitcore.walking.loads import COLUMNS, level
from gaitcore.walking.phases import Phases
from gaitcore.walking.plate import Plate

_FEWEST_STRIDES = 16
_LEAST_SHARE = 0.015
_MOST_MISFIT = 0.12
"""Of the whole change. A sudden one misses a smooth curve by twice this."""
_FASTEST_BW_S = 0.0035
"""A plate's zero moves more slowly. Faster is a handrail or a load, which the check of the steps then reports."""


def _strides(plate: Plate, phases: Phases) -> tuple[Ints, Ints]:
    follows = phases.follows(plate.rate_hz)
    first = np.flatnonzero(follows[1:] & follows[:-1])
    return phases.start[first], phases.start[first + 2]


def shear_zeros(
    plate: Plate, phases: Phases, whole: Mapping[Quantity, Channel], is_inclined: bool
) -> tuple[dict[Quantity, float], list[Notice]]:
    """What the empty plate reads; or else the mean over strides, where that is more than a walker's wandering."""
    empty, (starts, stops) = plate.is_empty_at(np.arange(len(plate.raw))), _strides(plate, phases)
    zeros, notes = {quantity: level(whole[quantity], empty) for quantity in COLUMNS if quantity in whole}, []
    for quantity, name in ((Quantity.AP_FORCE, "Fore-aft"), (Quantity.ML_FORCE, "Lateral")):
        is_slope = is_inclined and quantity == Quantity.AP_FORCE
        if zeros.get(quantity) != 0 or is_slope or len(starts) < 4:
            continue
        impulse = np.nancumsum(whole[quantity].values)
        mean_n = float(np.median((impulse[stops] - impulse[starts]) / (stops - starts)))
        if abs(mean_n) > 2 * _LEAST_SHARE * plate.weight_n:
            zeros[quantity] = mean_n
            advice = "If the belt slopes, give its incline." if quantity == Quantity.AP_FORCE else ""
            notes.append(
                notice(
                    "drift.shear_offset",
                    "{axis} force averages {offset_n:.0f} N, as with an offset or a slope. That was taken off it.",
                    advice=advice,
                    axis=name,
                    offset_n=abs(mean_n),
                )
            )
    return zeros, notes


def without_drift(plate: Plate, phases: Phases) -> tuple[Plate, list[Notice]]:
    """The zero is taken to be right when the plate is empty, or else at the start. A quick change is left in."""
    starts, stops = _strides(plate, phases)
    if len(starts) < _FEWEST_STRIDES:
        return plate, []
    impulse = np.nancumsum(plate.smooth_n)
    each_n, middles = (impulse[stops] - impulse[starts]) / (stops - starts), (starts + stops) / 2
    means_n, scatter_n = local_median(each_n, 7), np.median(np.abs(each_n[2:] - each_n[:-2]))
    curve = np.polynomial.Polynomial.fit(middles, means_n, 2)
    change_n = np.ptp(curve(middles))
    if change_n < max(_LEAST_SHARE * plate.weight_n, 7 * scatter_n):
        return plate, []
    rate = change_n / plate.weight_n / (np.ptp(middles) / plate.rate_hz)
    if np.std(means_n - curve(middles)) > _MOST_MISFIT * change_n or rate > _FASTEST_BW_S:
        return plate, []
    at, empty = np.arange(len(impulse)), np.flatnonzero(plate.is_empty_at(np.arange(len(impulse))))
    reach = 2 * plate.rate_hz
    limits = middles[0] - reach, middles[-1] + reach
    zeroed_at = np.median(empty) if plate.zero_n.any() else 0
    drift_n = curve(at.clip(*limits)) - curve(np.clip(zeroed_at, *limits))
    steady = replace(plate, smooth_n=plate.smooth_n - drift_n, zero_n=plate.zero_n + drift_n)
    said = (
        "Mean force over a stride should be constant, but changes by {change_n:.0f} N during the walk. That was taken "
        "for the plate's drift, and removed."
    )
    return steady, [notice("drift.removed", said, change_n=change_n)]
