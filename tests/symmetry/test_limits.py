import numpy as np
import pytest

from gaitcore.analyses.symmetry import REFERENCES
from gaitcore.errors import InvalidValueError
from gaitcore.running.metrics import RUNNING
from gaitcore.symmetry.limits import build_limits
from gaitcore.symmetry.verdict import percentile_text
from gaitcore.walking.metrics import WALKING, WALKING_WITH_SENSORS
from validation import verdict
from validation._healthy import limits

KEYS = ("peak_force", "contact_time", "impulse")


def people(count, rng, repeats=3):
    """Indices by person, recording and measure. A person keeps most of an asymmetry from one recording to the next."""
    return (rng.normal(0, 0.85, (count, 1, 3)) + rng.normal(0, 0.5, (count, repeats, 3))) * (4, 2, 3)


def built(indices):
    pairs = [(person, dict(zip(KEYS, row, strict=True))) for person, own in enumerate(indices) for row in own]
    return build_limits(pairs, RUNNING)


@pytest.mark.parametrize("count", [8, 40])
def test_about_one_new_person_in_twenty_is_flagged_however_few_built_the_limits_and_however_many_stages(count):
    rng, shares = np.random.default_rng(0), []
    for _ in range(40):
        found = built(people(count, rng)).calibration
        scores = (np.abs(people(500, rng, 6)) / list(found.scales.values())).max(axis=2)
        shares.append([(scores[:, :stages].max(axis=1) > found.limit(stages)).mean() for stages in (1, 3, 6)])
    assert np.mean(shares, axis=0) == pytest.approx([0.045] * 3, abs=0.025)


def test_limits_follow_the_unit_and_ignore_signs_and_repeated_files():
    indices = people(12, np.random.default_rng(1), repeats=1)
    plain = built(indices)
    assert built(-2 * indices).thresholds == pytest.approx({k: 2 * x for k, x in plain.thresholds.items()}, abs=0.11)
    again = built([np.repeat(indices[0], 50, axis=0), *indices[1:]])
    assert again.thresholds == plain.thresholds
    assert again.sentence == "Built from 61 recordings of 12 people."


@pytest.mark.parametrize("count", [0, 7])
def test_too_few_people_are_refused_with_their_number(count):
    with pytest.raises(InvalidValueError, match=f"at least 8 people, and these are of {count}"):
        built(people(count, np.random.default_rng(0), 10))


@pytest.mark.parametrize("stages", [1, 4])
def test_the_limit_is_where_a_person_passes_19_in_20(stages):
    found = RUNNING.calibration
    at_the_limit = dict.fromkeys(KEYS, 0) | {"impulse": -found.scales["impulse"] * found.limit(stages)}
    assert found.percentile(at_the_limit, stages) == pytest.approx(95)


@pytest.mark.parametrize(
    ("percent", "words"),
    [
        (0, "symmetric than about 9"),
        (35, "symmetric than about 6"),
        (84, "asymmetric than about 8"),
        (99.9, "asymmetric than at least 9"),
    ],
)
def test_a_standing_never_claims_more_than_is_so(percent, words):
    assert percentile_text(percent, RUNNING) == f"More {words} in 10 healthy runners (reference group of 14)."


def test_limits_that_a_team_set_for_walking_hold_for_both_references_until_it_sets_one():
    stored = {"walking": {"impulse": 4, "peak_force": 5}, "walking_sensors": {"impulse": 12}}
    assert WALKING.own_limits(stored) == stored["walking"]
    assert WALKING_WITH_SENSORS.own_limits(stored) == {"impulse": 12, "peak_force": 5}
    assert RUNNING.own_limits(stored) == {}


@pytest.mark.slow
@pytest.mark.usefixtures("data")
@pytest.mark.parametrize("key", REFERENCES)
def test_the_default_limits_are_those_of_the_public_recordings_and_hold_on_people_left_out(key):
    assert REFERENCES[key].calibration.thresholds() == pytest.approx(limits(REFERENCES[key]).thresholds, rel=0.03)
    assert verdict.flagged_pct(REFERENCES[key]) <= 12


def test_a_dozen_measures_together_still_flag_about_one_in_twenty():
    keys = [each.key for each in RUNNING.metrics if each.can_flag]
    rng, spreads, shares = np.random.default_rng(0), np.linspace(3, 20, len(keys)), []
    for _ in range(20):
        sizes = rng.normal(0, spreads, (20, len(keys)))
        found = build_limits(enumerate(dict(zip(keys, row, strict=True)) for row in sizes), RUNNING).thresholds
        shares.append((np.abs(rng.normal(0, spreads, (500, len(keys)))) > [found[k] for k in keys]).any(axis=1).mean())
    assert np.mean(shares) == pytest.approx(0.05, abs=0.025)
