"""Give each stance, and each sample, to a leg."""

from dataclasses import replace

import numpy as np

from gaitcore.recording import Floats, Ints
from gaitcore.signals.gaps import spans
from gaitcore.signals.smoothing import local_median
from gaitcore.steps.leg_clues import TIED, StepCount
from gaitcore.steps.stances import Stances
from gaitcore.steps.table import Columns
from gaitcore.symmetry.result import LegSignals

MOST_STEPS_ACROSS_A_GAP = 7
LONGEST_STEP_S = 0.6
_NEIGHBOURS = 11
_JOIN_SHARE = 0.08


def count_steps(contact_s: Floats, toe_off_s: Floats) -> StepCount:
    """By the time passed, so that a lost step does not swap the legs.

    Time cannot tell several lost steps from a pause, so it counts for little after those, and for nothing when the
    next step does not come when one is due. No belt changes speed within a stride: that is two trials, joined.
    """
    count = StepCount.in_rhythm(contact_s, toe_off_s)
    between_s = np.diff((contact_s + toe_off_s) / 2)
    stance_s = local_median(toe_off_s - contact_s, _NEIGHBOURS)[1:]
    ratio = between_s / _step_time_s(between_s)
    elapsed = np.maximum(np.round(ratio), 1).astype(int)
    doubtful = (elapsed > 2) | (np.abs(ratio - elapsed) > 0.35)
    on_time = (elapsed <= MOST_STEPS_ACROSS_A_GAP) & (np.abs(ratio - elapsed) < 0.2)

    # However uneven the timing, a flight too short to hold a stance has lost no step ...
    adjacent = contact_s[1:] - toe_off_s[:-1] < stance_s
    elapsed[adjacent], doubtful[adjacent] = 1, False
    # ... and two pieces that together last no longer than one stance are one step, broken by a dropout.
    elapsed[toe_off_s[1:] - contact_s[:-1] < 1.4 * stance_s] = 0

    joined = count.new_pace & (np.abs(ratio - elapsed) > _JOIN_SHARE) & (elapsed > 0)
    joined &= np.abs(between_s / _own_step_s(between_s) - 1) > _JOIN_SHARE
    odds = np.select([joined, doubtful], [0, TIED * on_time], count.odds)
    return replace(count, elapsed=elapsed + 2 * ((joined | doubtful) & (elapsed < 3)), odds=odds)


def _own_step_s(between_s: Floats) -> Floats:
    """The same leg's step time around each interval, which in a limp is not half a stride."""
    own = between_s.copy()
    for leg in (slice(0, None, 2), slice(1, None, 2)):
        own[leg] = local_median(between_s[leg], 5)
    return own


def _step_time_s(between_s: Floats) -> Floats:
    """The runner's step time around each interval. It is half a stride, so a limp does not bias it."""
    if len(between_s) < 2:
        return np.minimum(between_s, LONGEST_STEP_S)
    usual = between_s < min(1.6 * float(np.percentile(between_s, 25)), 1.5 * LONGEST_STEP_S)
    pairs = np.flatnonzero(usual[1:] & usual[:-1])
    if not len(pairs):
        return np.full(len(between_s), min(between_s.min(), LONGEST_STEP_S))
    halves = local_median((between_s[pairs] + between_s[pairs + 1]) / 2, _NEIGHBOURS)
    return np.interp(np.arange(len(between_s)), pairs + 0.5, halves)


def split_legs(stances: Stances, steps: Columns) -> LegSignals:
    """Cut the raw force in the middle of each flight, and give each piece to its leg and zero to the other.

    Nothing is lost. What lies between whole steps (a part of a step, or standing) goes to the leg whose
    turn it is, and a missing sample is missing in both.
    """
    force = stances.zeroed.values
    cuts, owners = _pieces(stances, steps, len(force))
    second = np.repeat(owners.astype(bool), np.diff(cuts))
    legs = stances.raw.with_values(force * ~second), stances.raw.with_values(force * second)
    return LegSignals(legs, stances.baseline_n)


def _pieces(stances: Stances, steps: Columns, length: int) -> tuple[Ints, Ints]:
    starts, stops, leg = stances.edges.starts, stances.edges.stops, steps["leg"]
    elapsed = np.where(np.diff(steps["segment"]) == 0, np.diff(steps["step"]), 2)
    flights = (starts[1:] - stops[:-1])[elapsed == 1]
    half_flight = np.median(flights) / 2 if len(flights) else 0.05 * stances.raw.rate_hz

    # A step is followed by one piece, and by one more for each step that was lost after it.
    counts = np.maximum(elapsed, 1)
    before, nth = np.repeat(np.arange(len(counts)), counts), spans(np.zeros_like(counts), counts)
    first, last, many = stops[before] + half_flight, starts[before + 1] - half_flight, counts[before]
    inner = np.where(
        many == 1, (stops[before] + starts[before + 1]) / 2, first + (last - first) * nth / (many - 1).clip(1)
    )
    cuts = np.concatenate([[0, starts[0] - half_flight], inner, [stops[-1] + half_flight, length]])
    turns = np.where(nth == many - 1, leg[before + 1], (leg[before] + nth + 1) % 2)
    owners = np.concatenate([[1 - leg[0], leg[0]], turns, [1 - leg[-1]]])
    return np.maximum.accumulate(np.clip(cuts, 0, length)).astype(int), owners
