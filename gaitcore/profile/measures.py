"""The measures of a profile, from a table of steps and their stance curves."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitcore.recording import GRAVITY_M_S2, Floats
from gaitcore.signals.gaps import known_mean

REARFOOT_ROLL_M = 0.05
"""From landing to 30 % of stance. A heel rolls further forward than this, and a forefoot rolls back."""
_FOREFOOT_ROLL_M = -0.015
_FEWEST_STRIDES = 20
"""For their variability."""
_POINTS = 200


@dataclass(frozen=True)
class ProfileMeasure:
    """With a `column`, it is that column's mean times `scale`, over body weight if it is `by_weight`.

    One that is `sharp` depends on how the force was smoothed and where contact was timed.
    """

    label: str
    unit: str
    decimals: int = 0
    column: str = ""
    scale: float = 1.0
    by_weight: bool = False
    sharp: bool = False

    def text(self, value: float) -> str:
        return f"{value:.{self.decimals}f} {self.unit}".strip()


MEASURES = {
    "cadence": ProfileMeasure("Cadence", "steps/min"),
    "contact_time": ProfileMeasure("Contact time", "ms", 0, "contact_time_s", 1000, sharp=True),
    "duty_factor": ProfileMeasure("Duty factor", "", 2, sharp=True),
    "peak_force": ProfileMeasure("Peak force", "BW", 2, "peak_n", by_weight=True),
    "loading_rate": ProfileMeasure("Loading rate", "BW/s", 1, "loading_rate_n_s", by_weight=True, sharp=True),
    "vertical_stiffness": ProfileMeasure("Vertical stiffness", "BW/m", 1, "vertical_stiffness_n_m", 1, True, True),
    "vertical_oscillation": ProfileMeasure("Vertical oscillation", "cm", 1),
    "step_length": ProfileMeasure("Step length", "m", 2),
    "step_width": ProfileMeasure("Step width", "cm", 1, "step_width_m", 100),
    "braking_impulse": ProfileMeasure("Braking impulse", "BW·s", 3, "braking_impulse_ns", by_weight=True),
    "propulsive_peak": ProfileMeasure("Propulsive peak", "BW", 2, "propulsive_peak_n", by_weight=True),
    "double_support": ProfileMeasure("Double support", "%", 1, sharp=True),
    "stride_time_cv": ProfileMeasure("Stride-time variability", "%", 1),
}


def measures_in(gait: str | None) -> dict[str, ProfileMeasure]:
    """With the labels of that gait."""
    return (
        MEASURES | {"contact_time": replace(MEASURES["contact_time"], label="Stance time")}
        if gait == "walking"
        else MEASURES
    )


def measure_profile(
    steps: pd.DataFrame, curves_n: Floats, gait: str, speed_m_s: float | None, mass_kg: float | None
) -> dict[str, float]:
    """Those measures that the steps allow. Body weight is the mean force, so that a sensor's gain drops out."""
    legs = [own for leg in (0, 1) if (own := steps["leg"].to_numpy() == leg).any()]

    def mean(column: str) -> float:
        """Each leg counts alike, however many of its steps were left out."""
        values = steps[column].to_numpy(float) if column in steps else np.full(len(steps), np.nan)
        return known_mean(np.array([known_mean(values[own]) for own in legs]))

    if not legs:
        return {}
    step_s, contact_s = mean("step_time_s"), mean("contact_time_s")
    weight_n = mean("impulse_ns") / step_s if step_s > 0 else (mass_kg or np.nan) * GRAVITY_M_S2
    found = {
        key: mean(x.column) * x.scale / (weight_n if x.by_weight else 1) for key, x in MEASURES.items() if x.column
    }
    if step_s > 0:
        stance_n = np.mean([curves_n[own].mean(axis=0) for own in legs], axis=0)
        found |= {
            "cadence": 60 / step_s,
            "duty_factor": contact_s / (2 * step_s),
            "vertical_oscillation": 100 * oscillation_m(stance_n, contact_s, step_s),
            "step_length": (speed_m_s or np.nan) * step_s,
            "double_support": 100 * mean("double_support_s") / step_s,
        }
    if gait == "walking" and "stride_time_s" in steps:
        strides = [steps["stride_time_s"][own].dropna() for own in legs]
        if min(map(len, strides)) >= _FEWEST_STRIDES:
            found["stride_time_cv"] = 100 * float(np.mean([each.std() / each.mean() for each in strides]))
    return {key: float(found[key]) for key in MEASURES if found.get(key, np.nan) > 0}


def oscillation_m(stance_n: Floats, contact_s: float, step_s: float) -> float:
    """The centre of mass's rise and fall when this stance repeats every `step_s`, by integrating force twice."""
    time_s = np.arange(_POINTS) * step_s / _POINTS + step_s * np.arange(np.ceil(contact_s / step_s))[:, None]
    force = np.interp(time_s, np.linspace(0, contact_s, len(stance_n)), stance_n, right=0).sum(axis=0)
    acceleration = GRAVITY_M_S2 * (force / force.mean() - 1)
    velocity = np.cumsum(acceleration) * step_s / _POINTS
    return float(np.ptp(np.cumsum(velocity - velocity.mean())) * step_s / _POINTS)


def foot_strike(roll_m: Floats) -> str | None:
    """Of one leg, from how far its centre of pressure rolls forward after each landing."""
    if not len(known := roll_m[np.isfinite(roll_m)]):
        return None
    usual_m = np.median(known)
    return "rearfoot" if usual_m > REARFOOT_ROLL_M else "midfoot" if usual_m > _FOREFOOT_ROLL_M else "forefoot"
