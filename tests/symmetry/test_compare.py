import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.errors import InvalidValueError
from gaitcore.symmetry.compare import compare_legs
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.metrics import Metric, Reference
from gaitcore.symmetry.settings import ComparisonSettings
from gaitcore.symmetry.verdict import judge

REFERENCE = Reference((Metric("load", "load_n", "Load", "N", "", 6.0, "takes more load", primary=True),), "testers", "")


def table(ratio=1.0, strides=40, scatter=0.02, seed=0, memory=0.0, growth=0.0):
    """`memory` correlates one stride's asymmetry with the next; `growth` is the ratio's change a minute."""
    noise = np.random.default_rng(seed).normal(0, scatter, (strides, 2))
    for at in range(1, strides):
        noise[at] += memory * noise[at - 1]
    time_s = np.arange(2 * strides) * 0.35
    load = (1 + noise.ravel()) * np.tile([1, ratio], strides) * (1 + growth * time_s / 60 * np.tile([0, 1], strides))
    return pd.DataFrame({"contact_s": time_s, "side": ["left", "right"] * strides, "load_n": load})


def load(steps, **options):
    return compare_legs(steps, REFERENCE, ComparisonSettings(resamples=400), **options).metrics["load"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("robinson", 9.5238), ("ratio", 1.1), ("log_ratio", 9.5310), ("share", 9.0909), ("angle", 3.0292)],
)
def test_each_index_has_its_worked_value(name, expected):
    assert load(table(1.1, scatter=0)).index(name) == pytest.approx([expected] * 3, abs=1e-4)


@given(ratio=st.floats(0.5, 2), scale=st.floats(0.01, 1e4), seed=st.integers(0, 50))
def test_swapping_the_legs_turns_the_sign_and_scale_changes_nothing(ratio, scale, seed):
    steps = table(ratio, seed=seed)
    swapped = steps.assign(side=steps.side.map({"left": "right", "right": "left"}), load_n=scale * steps.load_n)
    for name in set(INDICES) - {"ratio"}:
        value, low, high = load(steps).index(name)
        assert load(swapped).index(name) == pytest.approx((-value, -high, -low), abs=1e-6)


@pytest.mark.parametrize(("strides", "memory", "least"), [(6, 0, 0.92), (40, 0, 0.92), (40, 0.4, 0.88)])
def test_intervals_hold_the_truth_about_as_often_as_they_claim(strides, memory, least):
    held = [not load(table(strides=strides, memory=memory, seed=seed)).clear for seed in range(300)]
    assert least <= np.mean(held) <= 0.99


def test_a_planted_drift_is_found_and_steady_legs_seldom_drift():
    found = load(table(strides=170, growth=0.03))
    assert found.drifting
    assert found.drift_per_min()[1] < 2.9 < found.drift_per_min()[2]
    assert np.mean([load(table(seed=seed)).drifting for seed in range(200)]) <= 0.09


@pytest.mark.parametrize(
    ("steps", "level", "opening"),
    [
        (table(1.1, scatter=0), "unusual", "Right leg takes more load: 9.5 % asymmetry"),
        (table(1 / 1.03, scatter=0), "usual", "Left leg takes more load: 3.0 % asymmetry"),
        (table(1, scatter=0), "usual", "No clear difference"),
        (table(1.02, scatter=0.3), "cannot tell", "Cannot tell: the difference in load could be"),
        (table(1.5, strides=4), "cannot tell", "Cannot tell: 8 usable steps are too few"),
        (table(strides=0), "cannot tell", "Cannot tell: 0 usable steps"),
    ],
)
def test_the_verdict_needs_a_difference_that_is_both_clear_and_large(steps, level, opening):
    verdict = judge(compare_legs(steps, REFERENCE))
    assert verdict.level == level
    assert verdict.sentence.startswith(opening)


def test_a_team_can_set_its_own_threshold():
    assert not load(table(1.04)).flagged
    assert load(table(1.04), thresholds={"load": 2}).flagged


def test_resampling_trials_sees_the_scatter_between_them():
    steps = table(scatter=0.001).assign(trial=np.arange(80) // 10)
    steps["load_n"] *= np.where(steps.side == "right", np.repeat([0.9, 1.1] * 4, 10), 1)
    _, low, high = load(steps, trial="trial").index()
    assert high - low == pytest.approx(2 * 2.365 * 10.69 / np.sqrt(8), rel=0.1)


def test_mixed_names_of_sides_are_refused():
    with pytest.raises(InvalidValueError, match="left and right, or A and B"):
        load(table().assign(side=["left", "B"] * 40))


def test_a_wide_interval_across_the_limit_asks_for_enough_more_strides():
    settled = []
    for seed in range(60):
        steps = table(1.05, strides=400, scatter=0.05, seed=seed)
        if asked := re.search(r"About (\d+) more strides", judge(compare_legs(steps[:24], REFERENCE)).sentence):
            settled.append(judge(compare_legs(steps[: 24 + 2 * int(asked[1])], REFERENCE)).level != "cannot tell")
    assert len(settled) > 40
    assert np.mean(settled) > 0.7
