"""A synthetic day in insoles, with known bouts and steps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from gaitcore.demo import Story
from gaitcore.recording import GRAVITY_M_S2, Channel, Conditions, Floats, Recording

Plan = Sequence[tuple[str, float]]
"""What the wearer does, and for how many seconds."""

LABELS = {"sitting": "other", "rocking": "no gait", "hopping": "no gait", "jumps": "no gait", "squats": "no gait"}
"""What each is in the true bouts. Standing, walking, running and "no data" keep their names."""

_PHASE = np.linspace(0, 1, 201)
_SINE = np.sin(np.pi * _PHASE)
# Stride time, duty factor and the shape of a stance.
_GAITS = {
    "walking": (1.08, 0.63, _SINE + 0.33 * np.sin(3 * np.pi * _PHASE)),
    "running": (0.72, 0.34, np.sin(np.pi * _PHASE**0.88) ** 1.25 + 0.25 * np.exp(-(((_PHASE - 0.12) / 0.05) ** 2))),
}


@dataclass(frozen=True, eq=False)
class SyntheticDay:
    """The recording, its true `bouts` (`start_s`, `end_s`, `activity`, `doing`) and `steps` (`contact_s`,
    `side`, `activity`, `peak_bw`)."""

    recording: Recording
    bouts: pd.DataFrame
    steps: pd.DataFrame


def synthetic_day(
    plan: Plan,
    rate_hz: float = 100.0,
    mass_kg: float = 70.0,
    *,
    gain: float = 1.0,
    drift_n: float = 0.0,
    noise_n: float = 3.0,
    seed: int = 0,
) -> SyntheticDay:
    """Force under each foot. The sensors read `gain` times the truth, and their zero moves by `drift_n` in all."""
    rng = np.random.default_rng(seed)
    edges = np.rint(np.cumsum([0, *(seconds for _, seconds in plan)]) * rate_hz).astype(int)
    force = rng.standard_normal((2, edges[-1]), np.float32)
    force *= noise_n
    steps = []
    for (doing, _), first, stop in zip(plan, edges, edges[1:], strict=False):
        time_s = np.arange(stop - first) / rate_hz
        if doing in _GAITS:
            load_bw, taken = _gait(doing, time_s, rng)
            # A landing in the bout's last instant would be cut off, and look like a spike.
            last = slice(-round(0.08 * rate_hz) - 1, None)
            load_bw[:, last] *= load_bw[:, last][:, :1] > 0
            steps.append(taken.assign(contact_s=taken["contact_s"] + first / rate_hz))
        else:
            load_bw = _no_gait(doing, time_s, rng)
        force[:, first:stop] += gain * mass_kg * GRAVITY_M_S2 * load_bw
        if drift_n:
            force[:, first:stop] += drift_n * np.arange(first, stop) / edges[-1]
    channels = (
        Channel("left_force_n", force[0], rate_hz, side="left"),
        Channel("right_force_n", force[1], rate_hz, side="right"),
    )
    doings = [doing for doing, _ in plan]
    bouts = {"start_s": edges[:-1] / rate_hz, "end_s": edges[1:] / rate_hz, "doing": doings}
    conditions = Conditions(mass_kg=mass_kg, device="Synthetic insoles")
    return SyntheticDay(
        Recording(channels, "Synthetic day", "synthetic", conditions=conditions),
        pd.DataFrame(bouts).assign(activity=[LABELS.get(doing, doing) for doing in doings]),
        pd.concat(steps, ignore_index=True) if steps else pd.DataFrame(columns=["contact_s", "side", "peak_bw"]),
    )


def _gait(doing: str, time_s: Floats, rng: np.random.Generator) -> tuple[Floats, pd.DataFrame]:
    stride_s, duty, shape = _GAITS[doing]
    stride_s *= rng.uniform(0.94, 1.06)
    duty *= rng.uniform(0.97, 1.03)
    count = int(2.2 * len(time_s) * time_s[1] / stride_s) + 4
    contact_s = np.cumsum(stride_s / 2 * rng.normal(1, 0.012, count)) - stride_s
    # One foot's mean force over a stride is half of body weight, which sets the height of the peaks.
    height = 0.5 / (duty * np.trapezoid(shape, _PHASE)) * rng.normal(1, 0.02, count)
    load_bw = np.empty((2, len(time_s)))
    for foot in (0, 1):
        at = np.maximum(np.searchsorted(contact_s[foot::2], time_s, side="right") - 1, 0)
        phase = (time_s - contact_s[foot::2][at]) / (duty * stride_s)
        load_bw[foot] = height[foot::2][at] * np.interp(phase, _PHASE, shape, left=0, right=0)
    side = np.where(np.arange(count) % 2, "right", "left")
    steps = pd.DataFrame({"contact_s": contact_s, "side": side, "activity": doing, "peak_bw": height * shape.max()})
    return load_bw, steps[(contact_s >= 0) & (contact_s + duty * stride_s <= time_s[-1])]


def _no_gait(doing: str, time_s: Floats, rng: np.random.Generator) -> Floats:
    apart = np.array([[1], [-1]])
    match doing:
        case "standing":
            knots_s = np.arange(0, time_s[-1] + 8, 4)
            return 0.5 + apart * np.interp(time_s, knots_s, rng.normal(0, 0.04, len(knots_s)))
        case "sitting":
            return rng.uniform(0.06, 0.11, (2, 1))
        case "rocking":
            return 0.5 + apart * 0.4 * np.sin(2 * np.pi * 0.7 * time_s)
        case "hopping":
            return 0.5 * np.pi / (2 * 0.6) * np.sin(np.pi * np.minimum(time_s * 2.2 % 1 / 0.6, 1))
        case "jumps":
            times_s, loads = [0, 1, 1.25, 1.6, 1.75, 2.2, 2.28, 2.6, 4], [0.5, 0.5, 0.2, 1.2, 0, 0, 2, 0.5, 0.5]
            return np.interp(time_s % 4, times_s, loads)
        case "squats":
            return 0.5 + 0.15 * np.sin(2 * np.pi * 0.4 * time_s)
        case "no data":
            return np.array(np.nan)
    raise ValueError(f"A synthetic day cannot show {doing!r}.")


def typical_plan(duration_s: float, running_s: float | None = None, seed: int = 0) -> Plan:
    """Sitting, standing and walking by turns, with a warm-up and a run in the middle, and one dropout."""
    rng = np.random.default_rng(seed)
    running_s = min(duration_s / 5, 2700) if running_s is None else running_s
    pace = min(duration_s / 7200, 1)
    warm_up: Plan = [("standing", 20), ("squats", 15), ("hopping", 12), ("jumps", 12), ("rocking", 12), ("walking", 40)]
    middle = [*warm_up, ("running", running_s), ("walking", 45), ("standing", 20), ("no data", 10 + duration_s / 200)]
    half_s = (duration_s - sum(seconds for _, seconds in middle)) / 2

    def daily_life() -> Plan:
        plan: list[tuple[str, float]] = []
        while sum(seconds for _, seconds in plan) < half_s:
            turns = (("sitting", 900), ("standing", 60), ("walking", 330), ("standing", 200))
            plan += [(doing, 15 + pace * typical_s * rng.uniform(0.2, 1.8)) for doing, typical_s in turns]
        squeeze = half_s / sum(seconds for _, seconds in plan)
        return [(doing, seconds * squeeze) for doing, seconds in plan]

    return [*daily_life(), *middle, *daily_life()]


def _days(now: datetime) -> Iterator[Recording]:
    """A return to running: the run grows over five weeks, with an easy week among them."""
    for days_ago, running_min in ((36, 2), (31, 3), (26, 4), (21, 6), (16, 2), (11, 8), (6, 10), (1, 14)):
        plan = typical_plan(5400 if days_ago == 1 else 1800, 60 * running_min, seed=days_ago)
        day = synthetic_day(plan, rate_hz=50, mass_kg=68, drift_n=20, seed=days_ago)
        yield replace(day.recording, name="Morning in insoles", start=now - timedelta(days=days_ago, hours=2))


STORIES = (Story("Demo: day in insoles", _days, 1.74, group="Clinic"),)
