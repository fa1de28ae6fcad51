"""How often a study's tests find an effect that is not there, when a small group varies more than a large one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import ndimage, stats

from gaitcore.recording import Floats
from gaitcore.studies import StudySettings, curves, model, statistics
from gaitcore.studies.design import ALPHA, Design
from gaitcore.studies.model import Sample
from validation._document import Section, markdown_table

_CASES = ((8, 20, 2), (6, 18, 3))
"""The people in the small group and in the large one, and the ratio of their SDs."""


def sample_of(groups: Sequence[Floats], covariate: Floats | None = None) -> Sample:
    """Each group has a row a person and a column a condition, NaN where they lack it. `covariate` is a person's."""
    values, group = np.vstack(groups), np.repeat(range(len(groups)), [len(each) for each in groups])
    person, condition = np.nonzero(~np.isnan(values))
    covariates = np.empty((len(person), 0)) if covariate is None else covariate[person, None]
    return Sample(values[person, condition], person, group[person], condition, covariates)


def _groups(rng: Any, case: tuple[int, int, int], *shape: int) -> list[Floats]:
    """People differ from each other more than from themselves."""
    noise = [1.5 * rng.normal(size=(n, 1, *shape[1:])) + rng.normal(size=(n, *shape)) for n in case[:2]]
    return [case[2] * noise[0], noise[1]]


def false_effects(
    case: tuple[int, int, int], studies: int, conditions: int, lost: float = 0, age: bool = False
) -> dict[str, float]:
    """The share of studies with p under 5 %, by test. `age` is a covariate, a whole SD higher in the small group."""
    rng, found = np.random.default_rng(0), dict[str, list[bool]]()
    design = Design(tuple("abc"[:conditions]), ("x", "y"), ("age",) * age)
    contrasts = {effect: statistics.contrasts(design, effect) for effect in design.effects}
    for _ in range(studies):
        groups = [np.where(rng.random(x.shape) < lost, np.nan, x) for x in _groups(rng, case, conditions)]
        sample = sample_of(groups, rng.normal(np.repeat([1, 0], case[:2])) if age else None)
        if (fit := model.fit(sample, 2, conditions)) is None:
            continue
        tests = {effect: fit.test(tried)["p"] for effect, tried in contrasts.items()}
        tests |= {"slope": fit.difference(np.eye(len(fit.estimates))[-1])["p"]} if age else {}
        for name, p in tests.items():
            found.setdefault(name, []).append(p < ALPHA)
    return {name: float(np.mean(each)) for name, each in found.items()}


def false_clusters(case: tuple[int, int, int], studies: int, conditions: int) -> dict[str, float]:
    rng, design, found = np.random.default_rng(0), Design(tuple("abc"[:conditions]), ("x", "y")), 0
    for seed in range(studies):
        groups = [ndimage.gaussian_filter1d(each, 6, mode="wrap") for each in _groups(rng, case, conditions, 101)]
        fields = curves.fields(groups, design, StudySettings(permutations=239, seed=seed))
        found += any(field.f.max() > field.threshold for field in fields)
    return {"any cluster": found / studies}


def false_ranks(case: tuple[int, int, int], studies: int) -> dict[str, float]:
    small, large = (each[:, 0].T for each in _groups(np.random.default_rng(0), case, 1, studies))
    found = [statistics.ranked_between(each)["rank_p"] < ALPHA for each in zip(small, large, strict=True)]
    return {"group": float(np.mean(found))}


def _pooled(case: tuple[int, int, int], studies: int) -> dict[str, float]:
    small, large = (each[:, 0] for each in _groups(np.random.default_rng(0), case, 1, studies))
    tests = {"Student's t": stats.ttest_ind, "Mann-Whitney": stats.mannwhitneyu}
    return {name: float(np.mean(test(small, large).pvalue < ALPHA)) for name, test in tests.items()}


def write() -> str:
    designs: list[tuple[str, Any, int, tuple[Any, ...]]] = [
        ("Two groups", false_effects, 3000, (1,)),
        ("Two groups, by ranks", false_ranks, 3000, ()),
        ("Groups and two conditions", false_effects, 5000, (2,)),
        ("Groups and three conditions", false_effects, 3000, (3,)),
        ("The same, with 15 % of sessions missed", false_effects, 1000, (3, 0.15)),
        ("Two groups and a covariate", false_effects, 3000, (1, 0, True)),
        ("Curves of two groups", false_clusters, 1000, (1,)),
        ("For comparison, tests that assume equal spread", _pooled, 3000, ()),
    ]
    rows = []
    for name, shares, studies, more in designs:
        found = [shares(case, studies, *more) for case in _CASES]
        rows += [(name, test, f"{studies:,}", *(f"{100 * each[test]:.1f}" for each in found)) for test in found[0]]
    cases = [f"{small} against {large}, {ratio} times the SD (%)" for small, large, ratio in _CASES]
    return (
        "Simulated normal studies with no effect, in which the small group varies more. A test should find one in "
        "5 %, and the target is under 7 %. The simulation's own standard error is 0.4 with 3,000 studies, and 0.7 "
        f"with 1,000.\n\n{markdown_table(('Design', 'Test', 'Studies', *cases), rows)}"
    )


SECTION = Section("False effects in studies", 76, write)
