"""A measure that cannot be taken cannot clear anyone."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitcore.notices import Notice, notice
from gaitcore.recording import Bools, Floats, Recording
from gaitcore.signals.clipping import find_clipping
from gaitcore.signals.forces import force_channels
from gaitcore.steps.contacts import LIGHTEST_PEAK_N
from gaitcore.steps.table import Steps
from gaitcore.symmetry.compare import FEWEST_STEPS, Asymmetry, Comparison
from gaitcore.symmetry.labels import AIRBORNE, BY_USER, OUT_OF_RANGE, UNMATCHED
from gaitcore.symmetry.metrics import FORE_AFT, Metric

_MOST_CLIPPED_SHARE = 0.2
"""Of a leg's steps. Up to this, only the tips of its highest peaks are lost, and its mean barely moves."""
_FLAT_SHARE = 0.33
"""Of stance, within 5 % of the peak. A half sine spends a fifth there, and real runners up to a quarter."""
_CLIPPED = (
    "The force is clipped at the sensor's limit in {steps:#step}, so peaks, impulses and mass are too low there. "
    "Record again with a wider range."
)
_FORCE_ALONE = (
    "Force alone on one plate can hide a limp of the size that the legs hint at. "
    "Record the centre of pressure too, or each foot."
)
_MOST_UNSOUND_SHARE = 0.5
_UNSOUND = "Most steps could not be measured, so the rest may not be typical. Check the signal and its sampling rate."
_FORCE_ALONE_SHOWS_SHARE = 0.5
"""Of a true difference between the feet, a split from force alone may show as little as this."""


def clipped_steps(steps: Steps, recording: Recording) -> Bools:
    """Whether the force stands at its sensor's ceiling during each step. A filter would hide that.

    Steps that are marked `clipped` already stay so.
    """
    contact_s, toe_off_s = np.asarray(steps["contact_s"]), np.asarray(steps["toe_off_s"])
    clipped = np.array(steps.get("clipped", np.zeros(len(contact_s))), dtype=bool)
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


def flat_topped(curves_n: Floats) -> Bools:
    """Running stances that were clipped before noise or a device's filter blurred the ceiling."""
    return (curves_n > 0.95 * curves_n.max(axis=1, keepdims=True)).mean(axis=1) > _FLAT_SHARE


def clipping_notices(steps: Steps, measures: Sequence[str] = ()) -> list[Notice]:
    count = int((steps["clipped"] & steps["included"]).sum())
    return [notice("clipping.steps", _CLIPPED, steps=count, measures=measures)] if count else []


def with_clipping(comparison: Comparison, steps: Steps) -> Comparison:
    """`steps` are those that were compared. Clipping lowers a leg's force, so only the larger leg may have it."""
    clipped = [np.asarray(steps["clipped"][steps["side"] == leg]) for leg in comparison.legs]
    spoilt = [own.sum() > _MOST_CLIPPED_SHARE * len(own) for own in clipped]
    if not any(spoilt):
        return comparison
    own = {key: found for key, found in comparison.metrics.items() if _needs_the_peak(found.metric)}
    (why,) = clipping_notices(steps, list(own))
    return _replacing(comparison, [replace(x, withheld=why, may_flag=not spoilt[x.ratio[0] < 1]) for x in own.values()])


def with_force_alone(comparison: Comparison) -> Comparison:
    """Such a split evens the feet out, so only a difference well inside its limit is known to be usual."""
    if min(comparison.counts) < FEWEST_STEPS:
        return comparison
    hints = [
        replace(
            found, withheld=found.withheld or notice("split.may_hide_a_limp", _FORCE_ALONE, measures=[found.metric.key])
        )
        for found in comparison.primary
        if abs(found.index()[0]) > _FORCE_ALONE_SHOWS_SHARE * (found.metric.threshold_pct or np.inf)
    ]
    return _replacing(comparison, hints)


def with_unsound(comparison: Comparison, steps: Steps) -> Comparison:
    """`steps` are all of a stage. When most could not be measured, those that could may be the even ones."""
    asked = ~np.isin(steps["excluded"], [OUT_OF_RANGE, BY_USER, UNMATCHED, AIRBORNE])
    if (asked & ~np.asarray(steps["included"])).sum() <= max(_MOST_UNSOUND_SHARE * asked.sum(), 2 * FEWEST_STEPS):
        return comparison
    why = notice("steps.most_unsound", _UNSOUND, measures=[found.metric.key for found in comparison.primary])
    return _replacing(comparison, [replace(found, withheld=found.withheld or why) for found in comparison.primary])


def _needs_the_peak(metric: Metric) -> bool:
    is_fore_aft = any(metric.key == each.key for each in FORE_AFT)
    return (metric.bw_unit is not None and not is_fore_aft) or metric.key.endswith("stiffness")


def _replacing(comparison: Comparison, changed: Sequence[Asymmetry]) -> Comparison:
    return replace(comparison, metrics=comparison.metrics | {found.metric.key: found for found in changed})
