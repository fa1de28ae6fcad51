from dataclasses import replace

import numpy as np
import pytest

from gaitcore.analyses.walking.figures import propulsion_figure
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.recording import Channel, Quantity, Recording
from gaitcore.symmetry import StepEdits
from gaitcore.walking import WalkingSettings, analyse_walking
from gaitcore.walking.loads import couple_nm

RATE = 200
WALK = synthetic_walk(Walker(shear=True, force_asymmetry_pct=12), 14, RATE)
RESULT = analyse_walking(WALK.recording)
MEASURES = ["braking_peak_n", "propulsive_peak_n", "braking_impulse_ns", "propulsive_impulse_ns"]


def altered(quantity, change, recording=WALK.recording):
    channels = [c.with_values(change(c.values)) if c.quantity == quantity else c for c in recording.channels]
    return replace(recording, channels=tuple(channels))


def plate_values(quantity):
    return WALK.recording.select(quantity)[0].values


def test_the_feets_forces_and_moments_add_up_to_the_plates():
    table, moment = RESULT.sample_table(), 0
    for axis in ("ap", "ml"):
        np.testing.assert_allclose(table[f"left_{axis}_n"] + table[f"right_{axis}_n"], plate_values(f"{axis}_force"))
    for side in ("left", "right"):
        forces = (table[f"{side}_{axis}_n"] for axis in ("ap", "ml"))
        arms = (table[f"{side}_cop_{axis}_mm"] - plate_values(f"cop_{axis}") for axis in ("ap", "ml"))
        moment += table[f"{side}_free_moment_nm"] + couple_nm(*forces, *arms)
    # The feet's centres of pressure are smoothed, and the plate's is not.
    np.testing.assert_allclose(moment[RATE:-RATE], plate_values("free_moment")[RATE:-RATE], atol=0.5)


def test_a_forward_push_on_the_right_turns_the_body_anticlockwise():
    assert couple_nm(np.array(100.0), np.array(0.0), np.array(0.0), np.array(200.0)) == 20


def test_shear_is_split_far_better_than_in_proportion():
    true, both = WALK.two_plates.select("ap_force", "left")[0].values, (WALK.left_n > 20) & (WALK.right_n > 20)
    plain = plate_values("ap_force") * WALK.left_n / (WALK.left_n + WALK.right_n)
    found = RESULT.loads[Quantity.AP_FORCE].feet[0].values
    assert np.abs(found - true)[both].mean() < 0.3 * np.abs(plain - true)[both].mean()
    assert not found[(WALK.left_n == 0) & (RESULT.feet[0].values == 0)].any()


def test_plates_seen_as_one_give_the_same_free_moment():
    checked = analyse_walking(WALK.two_plates, WalkingSettings(check=True))
    found, direct = (each.loads[Quantity.FREE_MOMENT].feet[0].values for each in (checked, RESULT))
    assert np.abs(found - direct).mean() < 0.3


def test_braking_and_propulsion_of_a_step_made_of_straight_lines():
    time_s, channels = np.arange(8000) / 1000, []
    for side, delay_s in (("left", 0.2), ("right", 0.7)):
        at = (time_s - delay_s) % 1
        shear = 12 + np.interp(at, (0, 0.12, 0.3, 0.48, 0.6), (0, -100, 0, 150, 0))
        channels += [
            Channel("z", np.interp(at, (0, 0.1, 0.3, 0.5, 0.6), (0, 800, 500, 700, 0)), 1000, side=side),
            Channel("y", shear, 1000, Quantity.AP_FORCE, side=side),
        ]
    steps = analyse_walking(Recording(tuple(channels)), WalkingSettings(cutoff_hz=500)).steps
    assert list(steps.loc[5, MEASURES]) == pytest.approx([100, 150, 15, 22.5], rel=0.02)


def test_one_plate_gives_the_propulsion_that_two_do():
    split, measured = (each.comparison.metrics for each in (RESULT, analyse_walking(WALK.two_plates)))
    for key in ("propulsive_peak", "propulsive_impulse", "braking_impulse"):
        assert split[key].means == pytest.approx(measured[key].means, rel=0.12)
        assert split[key].index()[0] == pytest.approx(measured[key].index()[0], abs=4)
    assert [trace["name"] for trace in propulsion_figure(RESULT)["data"][1::2]] == ["Left foot", "Right foot"]


def test_a_reversed_axis_changes_no_measure():
    steps = analyse_walking(altered(Quantity.AP_FORCE, np.negative)).steps
    np.testing.assert_allclose(steps[MEASURES], RESULT.steps[MEASURES], atol=1e-6)


def test_an_offset_in_shear_is_removed_unless_the_belt_slopes():
    shifted = altered(Quantity.AP_FORCE, lambda values: values - values.mean() + 120)
    level, sloping = (analyse_walking(shifted.with_conditions(incline_pct=pct)) for pct in (None, 17))
    assert level.steps.braking_peak_n.mean() == pytest.approx(RESULT.steps.braking_peak_n.mean(), abs=15)
    assert "give its incline" in " ".join(level.warnings)
    assert sloping.steps.braking_peak_n.mean() < 40


def test_swapping_the_sides_swaps_the_shear():
    swapped = analyse_walking(WALK.recording, edits=StepEdits(swapped=True)).sample_table()
    np.testing.assert_allclose(swapped.left_ap_n, RESULT.sample_table().right_ap_n, atol=1e-9)
