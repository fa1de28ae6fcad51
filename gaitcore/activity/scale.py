"""What one body weight reads on these sensors, from the mass and from the data."""

from dataclasses import dataclass

import numpy as np

from gaitcore.recording import GRAVITY_M_S2
from gaitcore.steps.classifier.labels import GAITS, RUNNING, Labelling
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.steps.classifier.strides import CycleClass, Cycles

_FEWEST_STRIDES = 3
_UNCALIBRATED = 0.10
_UNEVEN = 0.15
_MANY_STRIDES = 20


@dataclass(frozen=True)
class Scale:
    weight_n: float | None
    origin: str
    warnings: tuple[str, ...] = ()


def carried_n(cycles: Cycles, bouts: Labelling) -> dict[int, float]:
    """Each foot's mean force over its strides of gait, which is half of body weight."""
    strides = cycles[(cycles["finding"] <= RUNNING) & np.isin(bouts.at(cycles["contact_s"]), GAITS)]
    feet = {foot: strides[strides["foot"] == foot] for foot in (0, 1)}
    return {
        foot: float(np.average(own["mean_n"].astype(float), weights=own["stride_s"]))
        for foot, own in feet.items()
        if len(own) >= _FEWEST_STRIDES
    }


def find_scale(
    cycles: Cycles, bouts: Labelling, feet: tuple[str, ...], mass_kg: float | None, settings: ActivitySettings
) -> Scale:
    """Both feet always share one scale, since scaling each by itself would erase a real difference."""
    carried = carried_n(cycles, bouts)
    warnings = _oddities(cycles, carried, feet)
    measured_n = 2 * float(np.mean(list(carried.values()))) if carried else None
    from_gait = f"Body weight, {measured_n or 0:.0f} N, was the mean force in gait."
    if mass_kg is None:
        if measured_n is None:
            warnings.append("There is no gait to take body weight from, so loads cannot be given. Enter the mass.")
        return Scale(measured_n, from_gait if measured_n else "", tuple(warnings))
    given_n = mass_kg * GRAVITY_M_S2
    if measured_n and abs(measured_n / given_n - 1) > _UNCALIBRATED:
        found = f"Mean force in gait is {measured_n / given_n:.2f} times the weight of {mass_kg:g} kg"
        cause = f"{found}, so the sensors may be uncalibrated or the mass wrong."
        # The published rule divides by the mass as given, and its loads must use the same weight.
        if settings.scale == "auto" and not settings.as_published:
            advice = "Loads take that force as body weight; for a wearer with a pack, choose to trust the mass."
            return Scale(measured_n, from_gait, (*warnings, f"{cause} {advice}"))
        warnings.append(f"{cause} Loads use the mass as given.")
    return Scale(given_n, f"Body weight was that of {mass_kg:g} kg.", tuple(warnings))


def _oddities(cycles: Cycles, carried: dict[int, float], feet: tuple[str, ...]) -> list[str]:
    warnings = []
    strides = np.bincount(cycles["foot"][cycles["finding"] <= RUNNING], minlength=2)
    if feet == ("left", "right") and len(carried) == 2 and abs(np.log(carried[0] / carried[1])) > _UNEVEN:
        warnings.append(
            f"In gait the left foot carries {carried[0]:.0f} N on average and the right {carried[1]:.0f} N. "
            "That may be real, or a difference between the sensors; neither foot was rescaled."
        )
    if feet == ("left", "right") and len(carried) == 1 and strides.max() >= _MANY_STRIDES:
        warnings.append(f"Only the {feet[next(iter(carried))]} foot shows strides. Check the other sensor.")
    light = int((cycles["finding"] == CycleClass.TOO_LIGHT).sum())
    if light >= max(_MANY_STRIDES, strides.sum() / 4):
        warnings.append(
            f"{light:,} cycles look like strides but carry too little weight to be gait, as in cycling. "
            "If they are gait, the sensors read low or the mass is wrong: leave the mass out."
        )
    return warnings
