"""Synthetic treadmill running: an impact part and an active part for each step, with scatter and noise."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from gaitcore.recording import GRAVITY_M_S2, Channel, Conditions, Floats, Quantity, Recording

_SHAPE_POINTS = np.linspace(0, 1, 401)
_ACTIVE = np.sin(np.pi * _SHAPE_POINTS**0.88) ** 1.25
_IMPACT = np.where(_SHAPE_POINTS < 0.24, np.sin(np.pi * _SHAPE_POINTS / 0.24) ** 2, 0)


@dataclass(frozen=True)
class Runner:
    """Asymmetries are Robinson indices, positive when the right is larger.

    `impact` is the impact part's height over the active part's; 0 is a forefoot strike. Each `*_change_pct`
    builds up evenly over the recording. `scatter` scales the step-to-step variation of healthy runners.
    """

    mass_kg: float = 70.0
    speed_m_s: float = 3.3
    cadence_spm: float = 168.0
    contact_s: float = 0.25
    impact: float = 0.32
    force_asymmetry_pct: float = 0.0
    contact_asymmetry_pct: float = 0.0
    asymmetry_change_pct: float = 0.0
    cadence_change_pct: float = 0.0
    step_width_mm: float = 60.0
    scatter: float = 1.0
    noise_n: float = 6.0
    drift_n: float = 0.0


@dataclass(frozen=True, eq=False)
class SyntheticRun:
    """The recording, each foot's noise-free force, and the true `contact_s`, `toe_off_s`, `side` and `peak_n`."""

    recording: Recording
    left_n: Floats
    right_n: Floats
    steps: pd.DataFrame


def synthetic_run(
    runner: Runner = Runner(), duration_s: float = 30.0, rate_hz: float = 1000.0, seed: int = 0
) -> SyntheticRun:
    """A run on one treadmill plate. It starts in flight, and its first step is a left one."""
    rng = np.random.default_rng(seed)
    steps = _steps(runner, duration_s, rng)
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    at = np.maximum(np.searchsorted(steps["contact_s"], time_s, side="right") - 1, 0)
    step = {name: steps[name].to_numpy()[at] for name in ("contact_s", "stance_s", "peak_n", "impact", "sign", "ml_mm")}
    phase = ((time_s - step["contact_s"]) / step["stance_s"]).clip(0, 1)
    shape = np.interp(phase, _SHAPE_POINTS, _ACTIVE) + step["impact"] * np.interp(phase, _SHAPE_POINTS, _IMPACT)
    force = np.where((phase > 0) & (phase < 1), step["peak_n"] * shape, 0)

    def noise(size: float) -> Floats:
        return rng.normal(0, size, len(time_s))

    loaded = np.where(force > 50, 1.0, np.nan)
    fore_aft = -0.11 * step["peak_n"] * np.sin(2 * np.pi * phase) * np.sin(np.pi * phase) ** 0.5
    # The centre of pressure rolls from where the foot lands to its ball, and then creeps on at about 0.3 m/s.
    roll_mm = (130 if runner.impact > 0.1 else -40) * np.minimum(phase / 0.3 - 1, 0) + 300 * step["stance_s"] * phase
    travel_mm = 1000 * runner.speed_m_s * step["stance_s"] * (0.5 - phase) + roll_mm
    channels = (
        Channel("force_vertical_n", force + noise(runner.noise_n) + runner.drift_n * time_s / duration_s, rate_hz),
        Channel("force_ap_n", fore_aft + noise(runner.noise_n / 2), rate_hz, Quantity.AP_FORCE),
        Channel("cop_ap_mm", loaded * (travel_mm + noise(1)), rate_hz, Quantity.COP_AP),
        Channel("cop_ml_mm", loaded * (step["ml_mm"] + noise(1)), rate_hz, Quantity.COP_ML),
    )
    conditions = Conditions(mass_kg=runner.mass_kg, speed_m_s=runner.speed_m_s, device="Synthetic treadmill")
    whole = steps[steps["toe_off_s"] < time_s[-1]]
    return SyntheticRun(
        Recording(channels, "Synthetic run", "synthetic", conditions=conditions),
        np.where(step["sign"] < 0, force, 0),
        np.where(step["sign"] > 0, force, 0),
        whole[["contact_s", "toe_off_s", "side", "peak_n"]],
    )


def step_scatter(rng: np.random.Generator, count: int, size: float, share: float) -> Floats:
    """A factor for each step. Part of it is shared with the steps around, as it is in real gait."""
    slow = np.convolve(rng.normal(size=count + 7), np.ones(8) / np.sqrt(8), mode="valid")
    return 1 + size * share * (0.8 * rng.normal(size=count) + 0.6 * slow)


def _steps(runner: Runner, duration_s: float, rng: np.random.Generator) -> pd.DataFrame:
    count = int(duration_s * runner.cadence_spm / 60 * (1.1 + abs(runner.cadence_change_pct) / 100)) + 4
    sign = np.where(np.arange(count) % 2, 1, -1)
    progress = np.arange(count) * 60 / runner.cadence_spm / duration_s
    scatter = partial(step_scatter, rng, count, runner.scatter)
    pace = 1 + runner.cadence_change_pct / 100 * progress
    step_s = 60 / runner.cadence_spm / pace * scatter(0.012)
    stance_s = runner.contact_s / pace * (1 + sign * runner.contact_asymmetry_pct / 200) * scatter(0.015)
    asymmetry_pct = runner.force_asymmetry_pct + runner.asymmetry_change_pct * progress
    # Mean force over a stride is body weight, which sets the height of the peaks.
    area = np.trapezoid(_ACTIVE + runner.impact * _IMPACT, _SHAPE_POINTS) * runner.contact_s
    peak_n = runner.mass_kg * GRAVITY_M_S2 * 60 / runner.cadence_spm / area
    contact_s = 0.06 + np.cumsum(step_s) - step_s
    wander_mm = 25 * np.sin(contact_s / 3 + rng.uniform(0, 2 * np.pi)) + rng.normal(0, 10, count)
    return pd.DataFrame(
        {
            "contact_s": contact_s,
            "toe_off_s": contact_s + stance_s,
            "stance_s": stance_s,
            "sign": sign,
            "side": np.where(sign > 0, "right", "left"),
            "peak_n": peak_n * (1 + sign * asymmetry_pct / 200) * scatter(0.018),
            "impact": runner.impact * scatter(0.08),
            "ml_mm": sign * runner.step_width_mm / 2 + wander_mm,
        }
    )
