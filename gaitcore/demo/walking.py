"""Synthetic walking with both feet known: an M-shaped force and a heel-to-toe roll for each step."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np
import pandas as pd

from gaitcore.demo import Story
from gaitcore.demo.running import step_scatter
from gaitcore.recording import GRAVITY_M_S2, Channel, Conditions, Floats, Quantity, Recording, Side

_PHASE = np.linspace(0, 1, 401)
_ROLL_MM = np.interp(_PHASE, (0, 0.17, 0.5, 0.83, 1), (0, 50, 145, 185, 225))
_LEAN_S_M = (0, 0.1, 0.2, 0.5, 0.7, 0.88, 1), (0, -0.14, -0.13, -0.01, 0.05, 0.2, 0.26)
"""Fore-aft over vertical force through a stance, for each m/s."""
_HORIZONTAL = {Quantity.AP_FORCE: "force_ap_n", Quantity.ML_FORCE: "force_ml_n", Quantity.FREE_MOMENT: "free_moment_nm"}
_SIDES: tuple[Side, Side] = ("left", "right")


@dataclass(frozen=True)
class Walker:
    """Asymmetries are Robinson indices, positive when the right is larger.

    `duty_factor` is stance over stride. `valley` deepens the dip between the two peaks, as speed does.
    Off the `treadmill`, the walker crosses one long plate. `scatter` scales the step-to-step variation.
    With `shear`, plates give horizontal forces and the free moment too.
    """

    mass_kg: float = 70.0
    speed_m_s: float = 1.25
    cadence_spm: float = 110.0
    duty_factor: float = 0.63
    valley: float = 0.3
    force_asymmetry_pct: float = 0.0
    contact_asymmetry_pct: float = 0.0
    length_asymmetry_pct: float = 0.0
    step_width_mm: float = 130.0
    treadmill: bool = True
    scatter: float = 1.0
    noise_n: float = 3.0
    shear: bool = False


@dataclass(frozen=True, eq=False)
class SyntheticWalk:
    """The walk on one plate, the same walk with a plate for each foot, and each foot's noise-free force.

    `steps` has the true `contact_s`, `toe_off_s`, `side`, `peak_n` and `step_length_m` of each whole step.
    """

    recording: Recording
    two_plates: Recording
    left_n: Floats
    right_n: Floats
    steps: pd.DataFrame


def synthetic_walk(
    walker: Walker = Walker(), duration_s: float = 30.0, rate_hz: float = 1000.0, seed: int = 0
) -> SyntheticWalk:
    """It starts in single stance on the right foot, so its first whole step is a left one."""
    rng = np.random.default_rng(seed)
    steps = _steps(walker, duration_s, rng)
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    left, right = (_foot(walker, steps[steps["side"] == side], time_s) for side in _SIDES)
    total = left[0] + right[0]
    cop = [(left[0] * left[at] + right[0] * right[at]) / np.maximum(total, 1e-9) for at in (1, 2)]

    def plate(force: Floats, ap: Floats, ml: Floats, side: Side | None = None) -> tuple[Channel, ...]:
        loaded = np.where(force > 20, 1.0, np.nan)
        names = ("force_vertical_n", "cop_ap_mm", "cop_ml_mm")
        if side:
            names = (f"{side}_force_n", f"{side}_cop_ap_mm", f"{side}_cop_ml_mm")
        noise = rng.normal(0, walker.noise_n, (3, len(force)))
        return (
            Channel(names[0], force + noise[0], rate_hz, side=side),
            Channel(names[1], loaded * (ap + noise[1] / 4), rate_hz, Quantity.COP_AP, side=side),
            Channel(names[2], loaded * (ml + noise[2] / 4), rate_hz, Quantity.COP_ML, side=side),
        )

    device = "Synthetic treadmill" if walker.treadmill else "Synthetic walkway"
    conditions = Conditions(mass_kg=walker.mass_kg, speed_m_s=walker.speed_m_s, device=device)
    recording = Recording(plate(total, cop[0], cop[1]), "Synthetic walk", "synthetic", conditions=conditions)
    whole = steps[(steps["contact_s"] > 0) & (steps["toe_off_s"] < time_s[-1])].reset_index(drop=True)
    belts = (*plate(left[0], left[1], left[2], "left"), *plate(right[0], right[1], right[2], "right"))
    if walker.shear:
        arms_m = [[(foot[at] - cop[at - 1]) / 1000 for at in (1, 2)] for foot in (left, right)]
        couple = sum(ml * foot[3] - ap * foot[4] for (ap, ml), foot in zip(arms_m, (left, right), strict=True))
        for at, (quantity, name) in enumerate(_HORIZONTAL.items(), 3):
            both = left[at] + right[at] + (couple if quantity == Quantity.FREE_MOMENT else 0)
            recording = replace(recording, channels=(*recording.channels, Channel(name, both, rate_hz, quantity)))
            for side, foot in zip(_SIDES, (left, right), strict=True):
                belts += (Channel(f"{side}_{name}", foot[at], rate_hz, quantity, side=side),)
    truth = whole[["contact_s", "toe_off_s", "side", "peak_n", "step_length_m"]]
    return SyntheticWalk(recording, replace(recording, channels=belts), left[0], right[0], truth)


def _shape(walker: Walker) -> Floats:
    """Two peaks and a valley, with a brisk heel strike and a gentler toe-off. Its greatest value is 1."""
    double_peak = np.sin(np.pi * _PHASE) + walker.valley * np.sin(3 * np.pi * _PHASE)
    strike = 0.12 * np.sin(np.pi * (_PHASE / 0.08).clip(0, 1)) ** 2
    shape = double_peak.clip(0) * (1 - 0.7 * np.exp((_PHASE - 1) / 0.05)) + strike
    return shape / shape.max()


def _foot(walker: Walker, steps: pd.DataFrame, time_s: Floats) -> tuple[Floats, ...]:
    """One foot's force, its fore-aft and lateral centre of pressure, its shear that way, and its free moment."""
    at = np.maximum(np.searchsorted(steps["contact_s"], time_s, side="right") - 1, 0)
    step = {name: steps[name].to_numpy()[at] for name in ("contact_s", "stance_s", "peak_n", "heel_mm", "ml_mm")}
    phase = ((time_s - step["contact_s"]) / step["stance_s"]).clip(0, 1)
    force = np.where((phase > 0) & (phase < 1), step["peak_n"] * np.interp(phase, _PHASE, _shape(walker)), 0)
    carried_mm = 1000 * walker.speed_m_s * time_s * walker.treadmill
    outward_mm = 8 * steps["sign"].iloc[0] * np.sin(np.pi * phase)
    places = step["heel_mm"] + np.interp(phase, _PHASE, _ROLL_MM) - carried_mm, step["ml_mm"] + outward_mm
    side, lean = steps["sign"].iloc[0], walker.speed_m_s * np.interp(phase, *_LEAN_S_M)
    inward = -side * np.interp(phase, (0, 0.08, 0.2, 0.9, 1), (-0.08, -0.03, 0.055, 0.055, 0))
    return force, *places, force * lean, force * inward, side * force * 0.005 * np.sin(2 * np.pi * phase)


def _steps(walker: Walker, duration_s: float, rng: np.random.Generator) -> pd.DataFrame:
    count = int(duration_s * walker.cadence_spm / 60 * 1.1) + 6
    sign = np.where(np.arange(count) % 2, -1, 1)
    usual_s = 60 / walker.cadence_spm
    scatter = partial(step_scatter, rng, count, walker.scatter)
    # A longer stance goes with a later landing of the other foot, which keeps both double supports alike.
    longer = sign * walker.contact_asymmetry_pct / 200
    step_s = usual_s * (1 + 2 * walker.duty_factor * longer) * scatter(0.012)
    contact_s = np.cumsum(step_s) - step_s - 0.6 * usual_s
    stance_s = step_s + usual_s * (2 * walker.duty_factor - 1) * scatter(0.04)
    # Mean force over a stride is body weight, which sets the height of the peaks.
    peak_n = walker.mass_kg * GRAVITY_M_S2 / (2 * walker.duty_factor * np.trapezoid(_shape(walker), _PHASE))
    length_mm = 1000 * walker.speed_m_s * usual_s
    # The feet keep pace with the belt, whichever of them lands early.
    heel_mm = length_mm * (contact_s / usual_s + walker.duty_factor * longer)
    heel_mm += sign * length_mm * walker.length_asymmetry_pct / 400 + walker.scatter * rng.normal(0, 8, count)
    wander_mm = walker.scatter * (20 * np.sin(contact_s / 4 + rng.uniform(0, 2 * np.pi)) + rng.normal(0, 9, count))
    return pd.DataFrame(
        {
            "contact_s": contact_s,
            "toe_off_s": contact_s + stance_s,
            "stance_s": stance_s,
            "sign": sign,
            "side": np.where(sign > 0, "right", "left"),
            "peak_n": peak_n * (1 + sign * walker.force_asymmetry_pct / 200) * scatter(0.015),
            "heel_mm": heel_mm,
            "step_length_m": np.diff(heel_mm, prepend=np.nan) / 1000,
            "ml_mm": sign * walker.step_width_mm / 2 + wander_mm,
        }
    )


def _walker(now: datetime) -> Iterator[Recording]:
    """A limp that eases over six weekly visits. The first was on a split belt, which check mode can use."""
    for visit in range(6):
        days, limp, speed_m_s = 38 - 7 * visit, 1.5 - 0.14 * visit, 1.1
        walker = Walker(
            mass_kg=68,
            speed_m_s=speed_m_s,
            cadence_spm=66 + 35 * speed_m_s,
            duty_factor=0.72 - 0.07 * speed_m_s,
            valley=0.18 + 0.1 * speed_m_s,
            force_asymmetry_pct=8 * limp,
            contact_asymmetry_pct=8 * limp,
            length_asymmetry_pct=-8 * limp,
            shear=True,
        )
        walk = synthetic_walk(walker, duration_s=30, rate_hz=250, seed=20 + visit)
        recording, name = (walk.recording, "Treadmill walk") if visit else (walk.two_plates, "Split-belt walk")
        yield replace(recording, name=name, start=now - timedelta(days=days))


STORIES = (Story("Demo: walker", _walker, 1.71, group="Clinic"),)
