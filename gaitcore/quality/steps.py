"""Checks of measured steps against what any body does. A notice names the measures that they rule out."""

import numpy as np
from scipy import ndimage

from gaitcore.notices import Notice, notice
from gaitcore.quality.edges import TIMED
from gaitcore.recording import Bools, Floats, Recording
from gaitcore.signals.clipping import find_clipping
from gaitcore.signals.forces import force_channels
from gaitcore.signals.smoothing import local_median
from gaitcore.steps.contacts import LIGHTEST_PEAK_N
from gaitcore.steps.table import FORCE_MEASURES, PEAK_MEASURES, Columns, Steps, following

_MOST_CLIPPED_SHARE = 0.2
"""Of a leg's steps. Up to this, only the tips of its highest peaks are lost, and its mean barely moves."""
_FLAT_SHARE = 0.33
"""Of stance, within 5 % of the peak. A half sine spends a fifth there, and real runners up to a quarter."""
_LEAST_CREST = 1.42
"""A running step's peak over its mean. A half sine has 1.57, and real runners from 1.5 up."""
_STEADIEST_PEAKS, _STEADIEST_SHARE = 0.003, 0.06
"""A leg's peak changes from step to step by at least twice the first, and by about a third of what its flanks do."""
_MOST_NOISE = {"running": 0.015, "walking": 0.025}
"""Of the peak. Real recordings have up to 0.004 in running and 0.010 in walking."""
_MOST_RIPPLE = 0.014
"""Of the peak, RMS, about a smooth curve through a runner's stance after impact. 73 real runs have up to 0.008."""
_FIRM_SHARE, _MOST_UNEVEN_TAILS = 0.3, 0.08
"""Of mean force, and of stance. In 105 walks, healthy or not, the feet's time under that differed by up to 0.065."""
_MOST_WEIGHT_CHANGE = 0.09
_MOST_UNEVEN_SUPPORT = 1.1
"""On plates, the legs of 6 treadmill walkers, one after a stroke, were within 2 % of each other."""
_FEWEST_STEPS = 8


def clipped_steps(steps: Steps, recording: Recording) -> Bools:
    """Whether the force stands at its sensor's ceiling during each step. A filter would hide that."""
    contact_s, toe_off_s = np.asarray(steps["contact_s"]), np.asarray(steps["toe_off_s"])
    clipped = np.zeros(len(contact_s), dtype=bool)
    if not len(clipped):
        return clipped
    # The other foot bears the load at either end of a walking stance.
    first_s, last_s = contact_s + 0.1 * (toe_off_s - contact_s), toe_off_s - 0.15 * (toe_off_s - contact_s)
    for whole in force_channels(recording.unfiltered or recording):
        channel = whole.between(contact_s.min(), toe_off_s.max())
        if found := find_clipping(channel, LIGHTEST_PEAK_N, both_ways=False):
            at_s = channel.start_s + np.flatnonzero(channel.values >= found[0]) / channel.rate_hz
            clipped |= np.searchsorted(at_s, last_s) > np.searchsorted(at_s, first_s)
    return clipped


def at_a_ceiling(steps: Columns, curves_n: Floats) -> Bools:
    """Steps that were clipped before noise or a filter blurred it: their tops are flat, or hardly vary."""
    flat = (curves_n > 0.95 * curves_n.max(axis=1, keepdims=True)).mean(axis=1) > _FLAT_SHARE
    flat |= curves_n.max(axis=1) < _LEAST_CREST * curves_n.mean(axis=1)
    flat &= np.isfinite(steps.get("flight_time_s", np.nan))  # A slow walk has a flat top of its own.
    flat &= flat.sum() > 0.1 * len(flat)  # An odd one is a stumble.
    for own in (steps["leg"] == leg for leg in (0, 1)):
        if own.sum() >= 2 * _FEWEST_STEPS:
            levels = np.column_stack([steps["peak_n"][own], curves_n[own][:, [20, 80]]]).clip(1)
            peak, *flanks = np.median(np.abs(np.diff(np.log(levels), axis=0)), axis=0)
            flat[own] |= peak < min(_STEADIEST_PEAKS, _STEADIEST_SHARE * np.mean(flanks))
    return flat


def unlike_their_leg(steps: Columns, curves_n: Floats) -> Bools:
    """Steps whose curve is far from that of both the same leg's steps beside them, as with a spike or a knock."""
    odd = np.zeros(len(curves_n), dtype=bool)
    for own in (np.flatnonzero((steps["leg"] == leg) & (steps["excluded"] == "")) for leg in (0, 1)):
        if len(own) >= _FEWEST_STEPS:
            apart = np.sqrt(np.mean(np.diff(curves_n[own, ::2], axis=0) ** 2, axis=1))
            nearest = np.minimum(np.append(np.inf, apart), np.append(apart, np.inf))
            odd[own] = nearest > np.maximum(4 * local_median(nearest, 31), 0.1 * np.median(steps["peak_n"][own]))
    return odd


def step_notices(
    steps: Columns, curves_n: Floats, gait: str, has_aid: bool, is_worn: bool = False, gains_followed: bool = False
) -> list[Notice]:
    """Of the steps that count in one stage. Sensors whose gains were followed may drift together and still compare."""
    misshapen = ripple(steps, curves_n) if gait == "running" else light_contact(steps, curves_n) if is_worn else []
    found = [*clipping(steps), *(noise(steps, curves_n, gait) or misshapen)]
    found += [] if has_aid else changing_weight(steps, () if gains_followed else FORCE_MEASURES)
    return found + (uneven_support(steps, curves_n, has_aid) if gait == "walking" else [])


def clipping(steps: Steps) -> list[Notice]:
    clipped, sides = np.asarray(steps["clipped"]), np.asarray(steps["side"])
    spoilt = any(clipped[sides == side].mean() > _MOST_CLIPPED_SHARE for side in set(sides))
    said = "The force is clipped at the sensor's limit in {steps:#step}, so peaks, impulses and mass are too low there."
    advice = "Record again with a wider range." * spoilt
    found = notice("clipping.steps", said, steps=int(clipped.sum()), measures=PEAK_MEASURES * spoilt, advice=advice)
    return [found] * bool(clipped.any())


def noise(steps: Columns, curves_n: Floats, gait: str) -> list[Notice]:
    """What is left of mid-stance when its leg's shape and every slow change are taken off."""
    if len(curves_n) < _FEWEST_STEPS:
        return []
    some = slice(None, 400)
    curves_n, leg = curves_n[some], steps["leg"][some]
    rest = np.vstack([curves_n[leg == own] - np.median(curves_n[leg == own], axis=0) for own in np.unique(leg)])
    noise_n = float(np.median((rest - ndimage.uniform_filter1d(rest, 15, axis=1))[:, 30:90].std(axis=1)))
    if noise_n <= _MOST_NOISE[gait] * np.median(steps["peak_n"]):
        return []
    said = "The force is too noisy to measure: after smoothing, it jitters by {noise_n:.0f} N within a step."
    advice = "Lower the cutoff, or check the device."
    return [notice("noise.too_much", said, noise_n=noise_n, advice=advice, measures=(*FORCE_MEASURES, "contact_time"))]


def ripple(steps: Columns, curves_n: Floats) -> list[Notice]:
    """After its impact a runner's force is one smooth hump, as a mass on a spring gives."""
    if not (usual := _usual_curves(steps, curves_n)):
        return []
    late = np.array(usual)[:, 35:].T
    left_over = np.polynomial.polynomial.polyfit(np.linspace(-1, 1, len(late)), late, 5, full=True)[1][0]
    if (ripple_n := float(np.sqrt(np.max(left_over) / len(late)))) <= _MOST_RIPPLE * np.max(usual):
        return []
    said = (
        "Every step strays from a runner's smooth force curve by {ripple_n:.0f} N, as when a plate rings or a sensor "
        "saturates."
    )
    advice = "Check how the device is mounted, and its range."
    return [notice("shape.distorted", said, ripple_n=ripple_n, advice=advice, measures=(*FORCE_MEASURES, *TIMED))]


def light_contact(steps: Columns, curves_n: Floats) -> list[Notice]:
    """A limp changes how long a leg bears weight. A sensor that is slow to let go adds only time with little on it."""
    if not (usual := _usual_curves(steps, curves_n)):
        return []
    stances_s = np.array([np.median(steps["contact_time_s"][steps["leg"] == leg]) for leg in (0, 1)])
    light_s = stances_s * [(curve < _FIRM_SHARE * curve.mean()).mean() for curve in usual]
    if np.ptp(light_s) <= max(_MOST_UNEVEN_TAILS * stances_s.mean(), np.ptp(stances_s - light_s)):
        return []
    said = (
        "One foot stays down {extra_s:.2f} s longer with almost no weight on it. Either its sensor is slow to unload, "
        "or its toe drags."
    )
    return [notice("contacts.light", said, extra_s=float(np.ptp(light_s)), measures=(*FORCE_MEASURES, *TIMED))]


def _usual_curves(steps: Columns, curves_n: Floats) -> list[Floats]:
    """Each leg's median, if both have enough steps."""
    own = [curves_n[steps["leg"] == leg][:200] for leg in (0, 1)]
    return [np.median(each, axis=0) for each in own] if min(map(len, own)) >= _FEWEST_STEPS else []


def changing_weight(steps: Columns, measures: tuple[str, ...]) -> list[Notice]:
    """Mean force over a stride is body weight, from the first stride to the last."""
    weight_n = (steps["impulse_ns"] + following(steps["impulse_ns"])) / steps.get("stride_time_s", np.nan)
    sound = np.isfinite(weight_n) & steps["included"] & (following(steps["included"]) == 1)
    if sound.sum() < 3 * _FEWEST_STEPS:
        return []
    low_n, usual_n, high_n = np.percentile(local_median(weight_n[sound], 11), [5, 50, 95])
    if high_n - low_n <= _MOST_WEIGHT_CHANGE * usual_n:
        return []
    said = (
        "Mean force over a stride should be body weight throughout, but moves between {low_n:.0f} and {high_n:.0f} N."
    )
    advice = "Check for a handrail, an added load or a drifting sensor, or choose a steady time range."
    return [notice("mass.changes", said, low_n=low_n, high_n=high_n, advice=advice, measures=measures)]


def uneven_support(steps: Columns, curves_n: Floats, has_aid: bool) -> list[Notice]:
    """A walker cannot make one leg lighter throughout its single support, where that leg carries the body."""
    own = [(steps["leg"] == leg) & np.isfinite(steps.get("swing_time_s", np.nan)) for leg in (0, 1)]
    if min(each.sum() for each in own) < 3:
        return []
    swings_s, stances_s = ([np.median(steps[x][each]) for each in own] for x in ("swing_time_s", "contact_time_s"))
    from_middle = np.abs(np.linspace(-1, 1, curves_n.shape[1]))
    levels = [curves_n[own[leg]][:, from_middle <= swings_s[1 - leg] / stances_s[leg]].mean() for leg in (0, 1)]
    if max(levels) <= _MOST_UNEVEN_SUPPORT * min(levels):
        return []
    said = "In single support, leg {leg} bears {share_pct:.0f} % of what the other does. "
    lighter = str(steps["side"][own[int(np.argmin(levels))]][0])
    said = said.replace("leg {leg}", "the {leg} leg") if lighter in ("left", "right") else said
    said += (
        "The rest goes through the aid."
        if has_aid
        else "The rest goes through an aid or a handrail, or a sensor reads low."
    )
    code = "support.partial_weight_bearing" if has_aid else "support.uneven"
    return [notice(code, said, leg=lighter, share_pct=100 * min(levels) / max(levels))]
