"""A measure that the signal cannot support is withheld, and one that may hide a limp clears nobody."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from gaitcore.notices import Notice, notice
from gaitcore.steps.table import Steps
from gaitcore.symmetry.compare import FEWEST_STEPS, Asymmetry, Comparison
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.labels import AIRBORNE, BY_USER, OUT_OF_RANGE, UNMATCHED

_MOST_UNSOUND_SHARE = 0.5
_FORCE_ALONE_SHOWS_SHARE = 0.5
"""Of a true difference between the feet, a split from force alone may show as little as this."""
_NOTHING = (np.nan,) * 3


def withholding(comparison: Comparison, notices: Iterable[Notice]) -> Comparison:
    """Without the numbers of each measure that one of the notices names."""
    why = {key: each for each in reversed(list(notices)) for key in each.measures if key in comparison.metrics}
    blank = {"means": _NOTHING[:2], "deviations": _NOTHING[:2], "ratio": _NOTHING, "log_drift_per_min": _NOTHING}
    withheld = {key: replace(comparison.metrics[key], withheld=each, **blank) for key, each in why.items()}  # type: ignore[arg-type]
    strides = comparison.strides.assign(**dict.fromkeys(why, np.nan)) if why else comparison.strides
    return replace(comparison, metrics=comparison.metrics | withheld, strides=strides)


def reservations(comparison: Comparison, steps: Steps, force_alone: bool) -> tuple[Notice, ...]:
    """Why the legs cannot be called alike, even if no measure is flagged. `steps` are all of a stage."""
    if min(comparison.counts) < FEWEST_STEPS and not any(_mostly_unsound(steps)):
        return ()
    primary = [each for each in comparison.primary if each.metric.threshold_pct and not each.withheld]
    found = [*_mostly_unsound(steps), *(said for each in primary for said in _parts_disagree(comparison, each))]
    if force_alone and any(each.against_limit > _FORCE_ALONE_SHOWS_SHARE for each in primary):
        said = "The legs seem to differ, and one plate with no centre of pressure can understate a limp."
        found.append(notice("split.may_hide_a_limp", said, advice="Record the centre of pressure too, or each foot."))
    return tuple(found[:1])


def _mostly_unsound(steps: Steps) -> list[Notice]:
    """When most steps could not be measured, those that could may be the even ones."""
    asked = ~np.isin(steps["excluded"], [OUT_OF_RANGE, BY_USER, UNMATCHED, AIRBORNE])
    if (asked & ~np.asarray(steps["included"])).sum() <= max(_MOST_UNSOUND_SHARE * asked.sum(), 2 * FEWEST_STEPS):
        return []
    said = "Most steps could not be measured, so the rest may not be typical."
    return [notice("steps.most_unsound", said, advice="Check the signal and its sampling rate.")]


def _parts_disagree(comparison: Comparison, found: Asymmetry) -> list[Notice]:
    """The mean of a limp and its absence, or of a limp that changes legs, is no answer. A slow change is a trend."""
    time_s, ratio = (comparison.strides[name].to_numpy() for name in ("time_s", found.metric.key))
    time_s, index = time_s[~np.isnan(ratio)], INDICES["robinson"].of_ratio(ratio[~np.isnan(ratio)])
    if (count := len(index)) < 2 * (fewest := max(2 * FEWEST_STEPS, count // 6)) or not index.std():
        return []
    cuts = np.arange(fewest, count - fewest + 1)
    before, after = np.cumsum(index)[cuts - 1] / cuts, (index.sum() - np.cumsum(index)[cuts - 1]) / (count - cuts)
    explained = (before - after) ** 2 * cuts * (count - cuts) / count**2 / index.var()
    at, limit = explained.argmax(), found.metric.threshold_pct or np.inf
    is_sudden = explained[at] > max(0.5, np.corrcoef(time_s, index)[0, 1] ** 2)
    if not is_sudden or min(abs(before[at] - after[at]), max(abs(before[at]), abs(after[at]))) <= limit:
        return []
    said = "The asymmetry of {measure} jumps from {before_pct:+.1f} to {after_pct:+.1f} % at {start_s:.0f} s."
    values = {"measure": found.metric.label.lower(), "before_pct": before[at], "after_pct": after[at]}
    return [
        Notice(
            "parts.disagree",
            said,
            values,
            time_s[cuts[at]],
            time_s[-1],
            advice="Choose a time range on either side of that.",
        )
    ]
