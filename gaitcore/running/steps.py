"""The table of running steps, from one channel or from a channel for each foot."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitcore.recording import GRAVITY_M_S2, Bools, Conditions, Floats
from gaitcore.signals.smoothing import local_median
from gaitcore.signals.windows import sample_at
from gaitcore.steps import measures
from gaitcore.steps.stances import Stances
from gaitcore.steps.table import Columns, following, rows_of, stacked, step_times

IRREGULAR = "unlike its neighbours"
_NEED_A_LANDING = [
    "impact_peak_n",
    "impact_s",
    "loading_rate_n_s",
    "peak_loading_rate_n_s",
    "vertical_stiffness_n_m",
    "leg_stiffness_n_m",
    "flight_time_s",
]
LEG_SHARE_OF_HEIGHT = 0.53
_LONGEST_SPREAD_S = 0.2


@dataclass(frozen=True, eq=False)
class Track:
    """A channel's stances, with its smoothed fore-aft force and the rows that they take in the table."""

    stances: Stances
    rows: np.ndarray
    fore_aft_n: Floats | None
    rounded: bool = False
    grounded: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class StepMeasures:
    steps: Columns
    curves_n: Floats
    weight_n: float | None
    loading_rule: str


def measure_steps(
    steps: Columns, tracks: Sequence[Track], conditions: Conditions, loading_rule: str = "auto"
) -> StepMeasures:
    """Add every per-step measure to a table of `contact_s`, `toe_off_s`, `segment`, `step` and `leg`."""
    order = np.argsort(np.concatenate([track.rows for track in tracks]))

    def on_each(measure: Callable[[Track], Columns]) -> Columns:
        return rows_of(stacked([measure(track) for track in tracks]), order)

    def blank(names: Iterable[str], rows: Any = slice(None)) -> None:
        for name in steps.keys() & names:
            steps[name][rows] = np.nan

    steps = steps | {"contact_time_s": steps["toe_off_s"] - steps["contact_s"]} | on_each(_forces)
    regular, centre_s = _regular(steps), steps.pop("centre_s")
    steps |= {"excluded": np.where(regular, "", IRREGULAR), **_timing(steps, regular)}

    legs = [steps["leg"] == leg for leg in np.unique(steps["leg"])]
    has_impact_peak = all(
        np.isfinite(steps["impact_s"][own]).mean() >= measures.IMPACT_IN_SHARE_OF_STEPS for own in legs
    )
    if not has_impact_peak:
        blank(["impact_peak_n", "impact_s"])
    rule = loading_rule if loading_rule != "auto" else "impact" if has_impact_peak else "rise"
    steps |= on_each(lambda track: measures.measure_rise(track.stances))
    rise_end_s = steps.pop("rise_end_s")
    if rule == "stance":
        rise_end_s = steps["contact_s"] + measures.NO_IMPACT_SHARE * steps["contact_time_s"]
    elif rule == "impact" and has_impact_peak:
        rise_end_s = _impact_s(steps, legs)
    steps |= on_each(lambda track: {"loading_rate_n_s": measures.loading_rates(track.stances, rise_end_s[track.rows])})
    if rule == "impact" and not has_impact_peak:
        blank(["loading_rate_n_s"])

    force_weight_n = measures.weight_from_strides(steps)
    # Weight from the force itself where there is one: 2 % of error in it would move the drop by a tenth.
    if weight_n := force_weight_n or (conditions.mass_kg or 0) * GRAVITY_M_S2:
        landing = _landing_velocity(steps, centre_s, weight_n)
        drop_m = np.concatenate([_drop_m(track.stances, landing[track.rows], weight_n) for track in tracks])
        steps |= stiffness(steps, drop_m[order], conditions)
    if all(track.fore_aft_n is not None for track in tracks):
        steps |= on_each(lambda track: measures.measure_fore_aft(track.stances, np.asarray(track.fore_aft_n)))
    for track in tracks:
        if track.grounded is not None:
            blank(_NEED_A_LANDING, track.rows[track.grounded])

    curves = np.concatenate([track.stances.curves() for track in tracks])[order]
    return StepMeasures(steps, curves, force_weight_n, rule)


def _forces(track: Track) -> Columns:
    stances, found = track.stances, measures.measure_forces(track.stances)
    if not track.rounded or len(stances) < 2:
        return found
    # Smoothing moves force out of the stance and rings below zero, so only the sum from flight to flight is kept whole.
    gaps = np.minimum(stances.contact[1:] - stances.toe_off[:-1], 2 * _LONGEST_SPREAD_S * stances.raw.rate_hz) / 2
    before, after = np.append(np.median(gaps), gaps), np.append(gaps, np.median(gaps))
    total = np.append(0, np.nancumsum(stances.smooth_n)) / stances.raw.rate_hz
    first, last = (
        sample_at(total, at.clip(0, len(total) - 1)) for at in (stances.contact - before, stances.toe_off + after)
    )
    return found | {"impulse_ns": last - first}


def _regular(steps: Columns) -> np.ndarray:
    """False for a stumble, a stamp or a piece of a step: one far from the same leg's steps around it."""
    twice = (np.diff(steps["segment"]) == 0) & (np.diff(steps["step"]) == 0)
    regular = ~(np.append(twice, False) | np.append(False, twice))
    for leg in (0, 1):
        own = steps["leg"] == leg
        for column in ("contact_time_s", "peak_n", "impulse_ns"):
            values = steps[column][own]
            if len(values) >= 3:
                regular[own] &= np.abs(np.log(values / local_median(values, 7))) < np.log(1.35)
    return regular


def _timing(steps: Columns, regular: np.ndarray) -> Columns:
    """Times that reach to a later step, which must be the very next one and a regular one."""
    follows = (following(steps["step"]) - steps["step"] == 1) & (following(steps["segment"]) == steps["segment"])
    next_contact_s = np.where(follows, following(np.where(regular, steps["contact_s"], np.nan)), np.nan)
    return {"flight_time_s": next_contact_s - steps["toe_off_s"], **step_times(steps, next_contact_s)}


def _impact_s(steps: Columns, legs: Sequence[Bools]) -> Floats:
    """A step with no impact peak takes its leg's usual time. One rule serves all, or it would be the asymmetry."""
    delay_s = steps["impact_s"] - steps["contact_s"]
    usual_s = np.select(legs, [np.nanmedian(delay_s[own]) for own in legs])
    return steps["contact_s"] + np.where(np.isnan(delay_s), np.minimum(usual_s, steps["contact_time_s"] / 2), delay_s)


def _landing_velocity(steps: Columns, centre_s: Floats, weight_n: float) -> Floats:
    """The vertical velocity at contact that brings the body back to the same height one stride later.

    With no whole stride, as in a single footfall, the runner is taken to leave as fast as they landed.
    """
    stride_s, impulse = steps["stride_time_s"], steps["impulse_ns"] / weight_n
    if np.isnan(stride_s).all():
        return -GRAVITY_M_S2 * (impulse - steps["contact_time_s"]) / 2
    end_s = steps["contact_s"] + stride_s
    lift = impulse * (end_s - centre_s) + following(impulse) * (end_s - following(centre_s))
    return GRAVITY_M_S2 * (stride_s / 2 - lift / stride_s)


def _drop_m(stances: Stances, landing_m_s: Floats, weight_n: float) -> Floats:
    """How far the centre of mass sinks below its height at contact, by integrating force twice."""
    tick_s = 1 / stances.raw.rate_hz
    drop_m = np.empty(len(stances))
    for part, force, starts in stances.rows(stances.smooth_n):
        since_s, landing = (starts + 1 - stances.contact[part]) * tick_s, landing_m_s[part]
        # Each sum starts from the state at the first sample after contact, in metres and ticks.
        motion = (force / weight_n - 1) * (GRAVITY_M_S2 * tick_s**2)
        motion[:, 0] = tick_s * (landing - GRAVITY_M_S2 * (since_s - tick_s / 2))
        np.cumsum(motion, axis=1, out=motion)
        motion[:, 0] = since_s * (landing - GRAVITY_M_S2 / 2 * since_s)
        np.cumsum(motion, axis=1, out=motion)
        drop_m[part] = -motion[:, :-1].min(axis=1, where=force[:, 1:] != 0, initial=0)
    return np.where(drop_m > 0.002, drop_m, np.nan)


def stiffness(steps: Columns, drop_m: Floats, conditions: Conditions) -> Columns:
    """Peak force over the drop, and over the compression of a spring leg that sweeps under the body."""
    found = {"vertical_stiffness_n_m": steps["peak_n"] / drop_m}
    speed_m_s = conditions.speed_m_s or steps.get("belt_m_s")
    if speed_m_s is not None and conditions.height_m:
        leg_m = LEG_SHARE_OF_HEIGHT * conditions.height_m
        upright = leg_m**2 - (speed_m_s * steps["contact_time_s"] / 2) ** 2
        found["leg_stiffness_n_m"] = steps["peak_n"] / (
            drop_m + leg_m - np.sqrt(np.where(upright > 0, upright, np.nan))
        )
    return found
