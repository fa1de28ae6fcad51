"""The profile of a result: its speed, and which of its measures can be set beside the reference's."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from gaitcore.notices import Notice, notice, statement
from gaitcore.profile.measures import MEASURES, foot_strike, measure_profile
from gaitcore.profile.placing import OWN_PACE, GaitProfile, place
from gaitcore.signals.gaps import known_mean
from gaitcore.signals.windows import sample_at
from gaitcore.symmetry.stages import Stage, belt_speed_of

if TYPE_CHECKING:
    from gaitcore.symmetry.result import GaitResult

ESTIMATED_SPEED = statement("Belt speed was estimated from the backward travel of the centre of pressure in stance.")
_CONTRADICTS = {"running": (0.75, 1.15), "walking": (0.85, 1.15)}
"""Outside these ratios, an estimate and a typed speed are not the same speed. A foot that rolls on reads slow."""
_TIMED_BY = {"running": ("cutoff_hz", "threshold_n"), "walking": ("cutoff_hz", "walking_threshold_n", "threshold_n")}
_LEAST_RATE_HZ = {"running": 200.0, "walking": 90.0}
_LEAST_ROUGHNESS = 3e-4
"""Of the peak, in the fourth difference at 300 Hz. Force that was not filtered before it was saved has more."""


def gait_profile(result: "GaitResult") -> GaitProfile:
    steps, reference = result.counted, result.comparison.reference.key
    given_m_s = result.stage.speed_m_s if result.stages else result.conditions.speed_m_s
    speed_m_s = given_m_s or estimated_speed(steps)
    values = measure_profile(steps, result.curves_n[steps.index], result.gait, speed_m_s, result.mass.kg)
    doubted = {key for key, found in result.comparison.metrics.items() if found.withheld}
    doubted |= {key for each in result.notices for key in each.measures}
    if "peak_force" in doubted or reference == OWN_PACE:
        # An insole gives the force across its own sole, which is not the vertical force that moves the body.
        doubted |= {"vertical_oscillation", "vertical_stiffness"}
    if result.conditions.aid:
        # The mean force is then less than body weight, and not all that moves the body.
        doubted |= {"vertical_oscillation", *(key for key, each in MEASURES.items() if each.by_weight)}
    blurred = _is_blurred(result)
    # An athlete whose mass was not typed is still known for a child, unless the sensors are uncalibrated.
    conditions = result.conditions
    if reference != OWN_PACE and 10 <= (result.mass.kg or 0) <= 300:
        conditions = replace(conditions, mass_kg=result.mass.kg)
    found = place(
        {key: value for key, value in values.items() if key not in doubted},
        (speed_m_s, "given" if given_m_s else "estimated" if speed_m_s else None),
        reference,
        conditions,
        [key for key, each in MEASURES.items() if each.sharp and (blurred or _is_retimed(result))],
        getattr(result.settings, "loading_rule", ""),
    )
    if blurred or "foot_roll_m" not in steps:
        return found
    strikes = {x: foot_strike(steps["foot_roll_m"][steps["side"] == x].to_numpy()) for x in result.comparison.legs}
    return replace(found, foot_strike={leg: kind for leg, kind in strikes.items() if kind})


def estimated_speed(steps: pd.DataFrame) -> float | None:
    """The belt's, or on the floor step length over step time."""
    if (belt_m_s := belt_speed_of(steps)) or not {"step_length_m", "step_time_s"} <= set(steps):
        return belt_m_s
    speed_m_s = known_mean(steps["step_length_m"].to_numpy()) / known_mean(steps["step_time_s"].to_numpy())
    return speed_m_s if speed_m_s > 0.1 else None


def contradicted_speeds(stages: tuple[Stage, ...], gait: str) -> list[Notice]:
    low, high = _CONTRADICTS[gait]
    said = "The centre of pressure shows a belt speed of {belt_m_s:estimate}, but {given_m_s:speed} was given."
    return [
        notice(
            "speed.contradicted",
            said,
            belt_m_s=each.belt_m_s,
            given_m_s=each.speed_m_s,
            advice="Check the speed and its unit.",
        )
        for each in stages
        if each.belt_m_s and each.speed_m_s and not low <= each.belt_m_s / each.speed_m_s <= high
    ]


def _is_retimed(result: "GaitResult") -> bool:
    own, usual = result.settings.to_dict(), type(result.settings)().to_dict()
    cutoff, *thresholds = (name for name in _TIMED_BY[result.gait] if name in own)
    return any(own[name] != usual[name] for name in (cutoff, *thresholds[:1]))


def _is_blurred(result: "GaitResult") -> bool:
    """Whether the force was sampled or filtered too coarsely to show a landing as the reference's did."""
    if result.signals is None:
        return False
    force = result.signals.legs[0]
    if force.filtered or force.rate_hz < _LEAST_RATE_HZ[result.gait]:
        return True
    return result.gait == "running" and (
        roughness(result) < _LEAST_ROUGHNESS or any(each.code == "flight.rounded" for each in result.notices)
    )


def roughness(result: "GaitResult") -> float:
    assert result.signals is not None
    force, steps = result.signals.legs[0], result.counted[result.counted["leg"] == 0].iloc[:50]
    middles = (steps["contact_s"] + steps["toe_off_s"]).to_numpy()[:, None] / 2 - force.start_s
    at = np.round(middles * force.rate_hz) + np.arange(-12, 13) * round(force.rate_hz / 300)
    rough = np.abs(np.diff(sample_at(force.values, at), 4, axis=1)) / steps["peak_n"].to_numpy()[:, None]
    return float(np.nanmedian(rough)) if np.isfinite(rough).any() else np.nan
