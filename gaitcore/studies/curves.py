"""Where in stance the curves differ, with the error held over the whole curve.

The threshold is the 95th percentile of the greatest statistic along the curve, over relabellings (Nichols and
Holmes 2002). Conditions get the paired t or its F, and groups Welch's, where spm1d pools their variances. Relabelling
groups of unequal size finds too much when the smaller varies more, so there the threshold is raised to that of a
parametric bootstrap, in which each group has its own covariance.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, ndimage, stats

from gaitcore.recording import Floats
from gaitcore.studies.design import ALPHA, Design, StudySettings

CLUSTER_COLUMNS = ["effect", "start_pct", "end_pct", "peak_pct", "statistic", "threshold", "p", "difference_bw"]
TESTED_PCT = np.arange(1, 100)
"""At its two ends a stance is at the contact threshold, which in body weights would tell only who is heavier."""
_VALUES_AT_ONCE = 1_000_000
_LEAST_VARIANCE = 1e-20


@dataclass(frozen=True, eq=False)
class Field:
    """One effect's F at each tested point, and the greatest F of each relabelling, the true labelling among them."""

    effect: str
    f: Floats
    greatest: Floats
    alpha: float
    bootstrapped: bool

    @property
    def threshold(self) -> float:
        return float(np.sort(self.greatest)[-1 - int(self.alpha * len(self.greatest))]) * (1 + 1e-9)

    @property
    def can_differ(self) -> bool:
        """With few people, even the most extreme labelling is not rare enough."""
        return self.threshold < self.greatest.max()

    def p(self, f: float) -> float:
        return min(float(np.mean(self.greatest >= f * (1 - 1e-9))) * ALPHA / self.alpha, 1.0)


def fields(groups: Sequence[Floats], design: Design, settings: StudySettings) -> list[Field]:
    """Each group is people by conditions by 101 points. With both factors, the three effects share the error."""
    if min(map(len, groups)) < 2:
        return []
    curves = np.concatenate(groups)[..., TESTED_PCT]
    people, conditions = curves.shape[:2]
    members = np.split(np.arange(people), np.cumsum([len(each) for each in groups])[:-1])
    alpha, found = ALPHA / (3 if design.within and design.between else 1), []

    def add(effect: str, f_of: Callable[[list[Floats]], Floats], values: Floats, rows: Any, kind: str) -> None:
        test = stats.permutation_test(
            rows,
            lambda *taken, axis: f_of([values[each] for each in taken]).max(axis=-1),
            permutation_type=kind,
            vectorized=True,
            n_resamples=settings.permutations,
            batch=max(_VALUES_AT_ONCE // values.size, 1),
            alternative="greater",
            rng=settings.seed,
        )
        drawn_at_random = len(test.null_distribution) == settings.permutations
        greatest = np.append(test.null_distribution, [test.statistic] * drawn_at_random)
        if unequal := len(set(map(len, rows))) > 1:
            drawn = _bootstrapped([values[each] for each in rows], len(greatest), settings.seed)
            greatest = np.maximum(np.sort(greatest), np.sort(drawn))
        found.append(Field(effect, f_of([values[each] for each in rows]), greatest, alpha, unequal))

    if design.within:
        rows = np.arange(people * conditions).reshape(people, conditions).T
        add("condition", _repeated_f, curves.reshape(people * conditions, -1), list(rows), "samples")
    if design.between:
        add("group", _welch_f, curves.mean(axis=1, keepdims=True), members, "independent")
    if design.within and design.between:
        add("interaction", _welch_f, linalg.helmert(conditions) @ curves, members, "independent")
    return found


def _bootstrapped(groups: list[Floats], count: int, seed: int) -> Floats:
    """The greatest F of normal groups with equal means, and each the covariance that was found in it.

    False clusters come where the smallest group happens to vary little, so its variance is raised by the ratio
    of the groups' sizes, or to its upper 95 % limit if that is less.
    """
    rng, greatest = np.random.default_rng(seed), []
    roots = [np.linalg.qr((x - x.mean(axis=0)).reshape(len(x), -1) / np.sqrt(len(x) - 1), mode="r") for x in groups]
    freedom, smallest = min((len(each) - 1, at) for at, each in enumerate(groups))
    roots[smallest] *= np.sqrt(min(max(map(len, groups)) / (freedom + 1), freedom / stats.chi2.ppf(0.025, freedom)))
    at_once = max(_VALUES_AT_ONCE // sum(each.size for each in groups), 1)
    for _ in range(0, count, at_once):
        drawn = [
            (rng.standard_normal((at_once * len(each), len(root))) @ root).reshape(at_once, *each.shape)
            for each, root in zip(groups, roots, strict=True)
        ]
        greatest.append(_welch_f(drawn).max(axis=-1))
    return np.concatenate(greatest)[:count]


def _repeated_f(conditions: list[Floats]) -> Floats:
    """Each is people by points. For two, this is the square of the paired t."""
    mean = np.asarray(sum(conditions)) / len(conditions)
    centred = [each - mean for each in conditions]
    effect = mean.shape[-2] * sum(each.mean(axis=-2) ** 2 for each in centred)
    return effect / np.maximum(sum(each.var(axis=-2, ddof=1) for each in centred), _LEAST_VARIANCE)


def _welch_f(groups: list[Floats]) -> Floats:
    """Each is people by contrasts by points. For two groups and one contrast, this is the square of Welch's t."""
    means = np.array([each.mean(axis=-3) for each in groups])
    weights = np.array([each.shape[-3] / np.maximum(each.var(axis=-3, ddof=1), _LEAST_VARIANCE) for each in groups])
    apart = means - np.average(means, axis=0, weights=weights)
    return (weights * apart**2).sum(axis=0).mean(axis=-2) / (len(groups) - 1)


def clusters(field: Field, difference_bw: Floats | None) -> Iterator[dict[str, Any]]:
    """The stretches above the threshold. With the `difference_bw` of two levels the statistic is t, and else F."""
    curve, threshold, signs = field.f, field.threshold, (1,)
    if difference_bw is not None:
        curve, threshold, signs = np.sign(difference_bw[TESTED_PCT]) * np.sqrt(curve), np.sqrt(threshold), (1, -1)  # type: ignore[assignment]
    stretches = [
        (own, sign) for sign in signs for (own,) in ndimage.find_objects(ndimage.label(sign * curve > threshold)[0])
    ]
    for own, sign in sorted(stretches):
        peak = own.start + int(field.f[own].argmax())
        yield {
            "effect": field.effect,
            "start_pct": _crossing(sign * curve, threshold, own.start, own.start - 1),
            "end_pct": _crossing(sign * curve, threshold, own.stop - 1, own.stop),
            "peak_pct": int(TESTED_PCT[peak]),
            "statistic": curve[peak],
            "threshold": threshold,
            "p": field.p(field.f[peak]),
            "difference_bw": np.nan if difference_bw is None else difference_bw[TESTED_PCT[peak]],
        }


def _crossing(curve: Floats, threshold: float, inside: int, outside: int) -> float:
    if not 0 <= outside < len(curve):
        return float(TESTED_PCT[inside])
    return float(np.interp(threshold, curve[[outside, inside]], TESTED_PCT[[outside, inside]]))
