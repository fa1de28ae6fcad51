"""What one body weight reads on these sensors, from the mass and from the data."""

from dataclasses import dataclass, replace

import numpy as np

from gaitcore.notices import Notice, Statement, notice, statement
from gaitcore.quality.mass import Mass
from gaitcore.recording import GRAVITY_M_S2, Conditions
from gaitcore.steps.classifier.labels import GAITS, RUNNING, Labelling
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.steps.classifier.strides import CycleClass, Cycles

_FEWEST_STRIDES = 3
_UNCALIBRATED = 0.10
_MANY_STRIDES = 20


@dataclass(frozen=True)
class BodyWeight:
    weight_n: float | None
    origin: tuple[Statement, ...]
    notices: tuple[Notice, ...] = ()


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
    cycles: Cycles, bouts: Labelling, feet: tuple[str, ...], conditions: Conditions, settings: ActivitySettings
) -> BodyWeight:
    """Both feet share one scale, since scaling each by its own mean would erase a real difference.

    An aid bears part of the weight, so with one the force does not show it.
    """
    mass_kg, carried = conditions.mass_kg, carried_n(cycles, bouts)
    notices = _oddities(cycles, carried, feet)
    measured_n = 2 * float(np.mean(list(carried.values()))) if carried and not conditions.aid else None
    from_gait = (statement("Body weight, {weight_n:.0f} N, was the mean force in gait.", weight_n=measured_n),)
    if mass_kg is None:
        if measured_n is None:
            notices.append(
                notice(
                    "mass.unknown",
                    "There is no unaided gait to take body weight from, so loads cannot be given.",
                    advice="Enter the mass.",
                )
            )
        return BodyWeight(measured_n, from_gait if measured_n else (), tuple(notices))
    given_n = mass_kg * GRAVITY_M_S2
    for found in Mass(mass_kg, measured_n and measured_n / GRAVITY_M_S2).notices(_UNCALIBRATED):
        # The published rule divides by the mass as given, and its loads must use the same weight.
        if settings.scale == "auto" and not settings.as_published:
            said = f"{found.template} Loads take that force as body weight."
            advice = f"{found.advice} For a wearer with a pack, choose to trust the mass."
            return BodyWeight(measured_n, from_gait, (*notices, replace(found, template=said, advice=advice)))
        notices.append(replace(found, template=found.template + " Loads use the mass as given."))
    return BodyWeight(given_n, (statement("Body weight was that of {mass_kg:g} kg.", mass_kg=mass_kg),), tuple(notices))


def _oddities(cycles: Cycles, carried: dict[int, float], feet: tuple[str, ...]) -> list[Notice]:
    notices = []
    strides = np.bincount(cycles["foot"][cycles["finding"] <= RUNNING], minlength=2)
    if feet == ("left", "right") and len(carried) == 1 and strides.max() >= _MANY_STRIDES:
        notices.append(
            notice(
                "lost_data.one_foot_strides",
                "Only the {side} foot shows strides.",
                side=feet[next(iter(carried))],
                advice="Check the other sensor.",
            )
        )
    light = int((cycles["finding"] == CycleClass.TOO_LIGHT).sum())
    if light >= max(_MANY_STRIDES, strides.sum() / 4):
        notices.append(
            notice(
                "activity.too_light",
                "{cycles:,} cycles look like strides but carry too little weight to be gait, as in cycling. If "
                "they are gait, the sensors read low or the mass is wrong.",
                cycles=light,
                advice="Leave the mass out.",
            )
        )
    return notices
