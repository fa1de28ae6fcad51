from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.demo.running import synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.recording import Channel, Recording
from gaitcore.symmetry import StepEdits
from gaitcore.walking import WalkingSettings, analyse_walking
from gaitcore.walking.kimura import cop_model
from gaitcore.walking.lever import lever_rule
from gaitcore.walking.model import fitted
from gaitcore.walking.phases import Phases, knees
from gaitcore.walking.plate import prepare
from gaitcore.walking.settings import METHODS
from gaitcore.walking.split import split_plate
from gaitcore.walking.steps import UNSPLIT

RATE = 250
WALK = synthetic_walk(duration_s=19.75, rate_hz=RATE)
FORCE, AP, ML = WALK.recording.channels


def changed(force=FORCE.values, ap=AP.values, ml=ML.values):
    return Recording((FORCE.with_values(force), AP.with_values(ap), ML.with_values(ml)))


def error_n(left, walk=WALK):
    both = (walk.left_n > 20) & (walk.right_n > 20)
    return np.nanmean(np.abs(left.values - walk.left_n)[both])


def test_the_lever_rule_is_exact_for_feet_that_stay_put():
    share = np.concatenate([np.ones(100), np.linspace(1, 0, 51) ** 2, np.zeros(100)])
    force = Channel("force", np.full(len(share), 700.0), RATE)
    plate = prepare(force, AP.with_values(600 * (1 - share)), cutoff_hz=500)
    model = replace(fitted(), paths=0 * fitted().paths, share_spread=np.array(1e9))
    shared = lever_rule(plate, Phases.of(np.array([100]), np.array([150]), np.array([0])), model, cutoff_hz=500)
    assert shared.trailing_n == pytest.approx(700 * share[100:151], abs=1e-6)
    assert shared.ap_mm == pytest.approx(np.repeat([[0], [600]], 51, axis=1), abs=1e-6)


def test_a_halt_in_mid_rise_does_not_move_the_knees():
    rise = np.interp(np.arange(100), (30, 40, 48, 60), (0, 50, 50, 100))
    assert knees(rise[None], np.array([55]), np.array([0.8])) == ([30], [60])


def test_kimuras_cop_model_is_their_equation():
    assert cop_model(np.array([0, 0.6, 1])) == pytest.approx([0.000208, 0.028788, 0.092], abs=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_feet_that_sum_to_the_force(method):
    first, second = analyse_walking(WALK.recording, WalkingSettings(method=method)).feet
    assert first.values + second.values == pytest.approx(FORCE.values)
    assert min(first.values.min(), second.values.min()) >= 0


@given(
    speed=st.floats(0.4, 1.8),
    mass=st.floats(35, 130),
    limp=st.floats(-12, 12),
    treadmill=st.booleans(),
    seed=st.integers(0, 99),
)
def test_any_walker_is_split_into_the_right_feet(speed, mass, limp, treadmill, seed):
    walker = Walker(mass, speed, 55 + 42 * speed, 0.74 - 0.08 * speed, 0.15 + 0.12 * speed, limp, limp, -limp)
    walk = synthetic_walk(replace(walker, treadmill=treadmill), 12, 200, seed)
    result = analyse_walking(walk.recording)
    assert result.comparison.legs == ("left", "right")
    assert result.place == ("treadmill" if treadmill else "overground")
    assert error_n(result.feet[0], walk) < 0.04 * 9.81 * mass
    assert result.feet[0].values + result.feet[1].values == pytest.approx(walk.recording.main_channel.values)


def test_the_lever_rule_beats_the_other_methods():
    errors = {}
    for method in METHODS:
        feet = analyse_walking(WALK.recording, WalkingSettings(method=method)).feet
        errors[method] = min(error_n(foot) for foot in feet)
    assert errors.pop("lever") < min(15, *errors.values())


def test_the_feets_centres_of_pressure_recombine_to_the_plates():
    result = analyse_walking(WALK.recording, WalkingSettings(cutoff_hz=500))
    moment = sum(foot.values * np.nan_to_num(cop.values) for foot, cop in zip(result.feet, result.cop_ap, strict=True))
    assert moment / FORCE.values == pytest.approx(AP.values, abs=1e-6)


@pytest.mark.parametrize("speed", [0.6, 1.25, 1.7])
def test_belt_speed_is_estimated(speed):
    walk = synthetic_walk(Walker(speed_m_s=speed), 15, RATE)
    assert analyse_walking(walk.recording).belt_m_s == pytest.approx(speed, abs=0.05)


def test_a_given_speed_that_the_belt_does_not_show_is_warned_of():
    (warning,) = analyse_walking(WALK.recording.with_conditions(speed_m_s=2)).warnings
    assert "2 m/s was given" in warning


def test_walking_the_other_way_or_elsewhere_on_the_plate_changes_nothing():
    there, back = analyse_walking(WALK.recording), analyse_walking(changed(ap=900 - AP.values, ml=400 - ML.values))
    assert back.feet[0].values == pytest.approx(there.feet[0].values, abs=1e-3)
    assert list(back.steps.side) == list(WALK.steps.side)
    assert back.steps.step_length_m.mean() == pytest.approx(there.steps.step_length_m.mean())


def test_passes_to_and_fro_over_a_plate_with_an_offset_are_each_named():
    walk = synthetic_walk(Walker(treadmill=False), 3, RATE)
    time_s, (first, second) = walk.recording.main_channel.time_s, walk.steps.iloc[:2].itertuples()
    left = np.where(time_s <= first.toe_off_s, walk.left_n, 0)
    right = np.where((time_s >= second.contact_s) & (time_s <= second.toe_off_s), walk.right_n, 0)
    force, feet = left + right, [np.nan_to_num(channel.values) for channel in walk.two_plates.channels]
    ap, ml = ((left * feet[at] + right * feet[at + 3]) / np.where(force > 25, force, np.nan) for at in (1, 2))
    result = analyse_walking(changed(np.tile(force, 2) + 30, np.append(ap, -ap), np.append(ml, -ml)))
    steps = result.steps
    assert list(steps.side[steps.included]) == ["left", "right"] * 2
    assert list(steps.peak_n) == pytest.approx([first.peak_n, second.peak_n] * 2, rel=0.02)
    assert result.feet[0].values + result.feet[1].values == pytest.approx(np.tile(force, 2) + 30)


def test_without_a_centre_of_pressure_the_larger_error_is_stated():
    result = analyse_walking(Recording((FORCE,)))
    errors = fitted().errors_n
    assert (result.method, result.cop_ap, result.comparison.legs) == ("force", None, ("A", "B"))
    assert f"{errors['force']['treadmill']:.0f} N against {errors['lever']['treadmill']:.0f} N" in result.warnings[0]
    assert result.steps.contact_s.to_numpy() == pytest.approx(WALK.steps.contact_s, abs=0.02)


def split_force(force):
    return split_plate(prepare(force, cutoff_hz=40), "force").force


def test_force_alone_splits_a_summed_force():
    feet = split_force(FORCE)
    assert feet[0].values + feet[1].values == pytest.approx(FORCE.values)
    assert min(np.abs(foot.values - WALK.left_n).mean() for foot in feet) < 20


@pytest.mark.parametrize("values", [np.zeros(500), np.full(500, 700.0), np.full(500, np.nan), np.array([700.0])])
def test_force_alone_loses_nothing_when_nobody_walks(values):
    first, second = split_force(Channel("force", values, RATE))
    np.testing.assert_array_equal(first.values + second.values, values)


def test_a_centre_of_pressure_in_the_wrong_unit_is_set_aside():
    result = analyse_walking(changed(ap=AP.values / 1000, ml=ML.values / 1000))
    assert result.method == "force"
    assert "Check its unit" in result.warnings[0]


@pytest.mark.parametrize("lateral", [(), (replace(ML, direction_known=False),), (ML.with_values(ML.values * 0.01),)])
def test_sides_are_not_guessed(lateral):
    result = analyse_walking(Recording((FORCE, AP, *lateral)))
    assert result.comparison.legs == ("A", "B")
    assert "a_cop_ap_mm" in result.sample_table()


def test_naming_one_step_names_the_feet_in_every_sample():
    for side, truth in (("left", WALK.left_n), ("right", WALK.right_n)):
        edits = StepEdits(sides=((WALK.steps.contact_s[4] + 0.3, side),))
        result = analyse_walking(Recording((FORCE, AP)), edits=edits)
        assert np.abs(result.sample_table().left_n - truth).mean() < 5
        assert result.tables()["double_stances"].leading[0] == side


def test_a_step_that_cannot_be_split_keeps_an_estimate_and_does_not_count():
    landing_s = WALK.steps.contact_s[10]
    lost = (FORCE.time_s > landing_s + 0.04) & (FORCE.time_s < landing_s + 0.1)
    result = analyse_walking(changed(ap=np.where(lost, np.nan, AP.values)))
    steps, samples = result.steps, result.sample_table()
    assert list(steps.index[steps.excluded == UNSPLIT]) == [9, 10]
    assert sum(result.comparison.counts) == len(WALK.steps) - 2
    assert np.abs(samples.left_n - WALK.left_n)[lost].mean() < 80
    assert samples.doubtful[lost].all()
    assert samples.doubtful.mean() < 0.12
    assert "Could not be split" in result.warnings[0]


@pytest.mark.parametrize("gap_s", [0.3, 0.55, 1.1, 4])
def test_a_dropout_does_not_swap_the_feet(gap_s):
    lost = (FORCE.time_s > 8) & (FORCE.time_s < 8 + gap_s)
    result = analyse_walking(changed(force=np.where(lost, np.nan, FORCE.values)))
    counted = result.steps[result.steps.included]
    nearest = np.abs(counted.contact_s.to_numpy()[:, None] - WALK.steps.contact_s.to_numpy()).argmin(axis=1)
    assert list(counted.side) == list(WALK.steps.side[nearest])
    assert len(counted) > len(WALK.steps) - 2 * gap_s - 6
    assert np.isnan(result.feet[0].values[lost]).all()


@pytest.mark.parametrize("end_s", [19.3, 19.4, 19.9, 20])
def test_a_double_stance_that_the_end_cuts_short_spoils_no_step_before_it(end_s):
    walk = synthetic_walk(duration_s=end_s, rate_hz=RATE)
    result = analyse_walking(Recording(walk.recording.channels[:2]))
    assert result.steps.included.all()
    assert len(result.steps) >= len(walk.steps) - 1


def test_standing_before_the_walk_is_shared_between_the_feet():
    def after_standing(channel, level):
        return np.concatenate([np.full(4 * RATE, level), channel.values])

    standing = changed(after_standing(FORCE, 686.0), after_standing(AP, 100.0), after_standing(ML, ML.values.mean()))
    samples = analyse_walking(standing).sample_table()
    assert samples.left_n[: 3 * RATE].between(0.25 * 686, 0.75 * 686).all()
    assert samples.doubtful[: 3 * RATE].all()


def rocking():
    lean = np.tanh(3 * np.sin(2 * np.pi * 0.7 * FORCE.time_s))
    return changed(686 + 3 * lean**2, 5 * lean, 110 * lean)


@pytest.mark.parametrize(
    ("recording", "message"),
    [
        (synthetic_run(duration_s=10, rate_hz=RATE).recording, "shows running, not walking"),
        (Recording((FORCE.with_values(np.random.default_rng(0).normal(700, 3, 3000)),)), "shows standing"),
        (Recording((FORCE.with_values(np.zeros(3000)),)), "shows an empty plate"),
        (Recording((FORCE.with_values(np.full(3000, np.nan)),)), "shows an empty plate"),
        (rocking(), "shows standing"),
        (Recording(WALK.two_plates.channels[:3]), "one foot at a time"),
        (Recording((AP,)), "no vertical force"),
        (Recording((replace(FORCE, rate_hz=10),)), "at least 25 Hz"),
    ],
)
def test_what_is_not_walking_is_named(recording, message):
    with pytest.raises(UnsuitableRecordingError, match=message):
        analyse_walking(recording)


@given(start_s=st.floats(0, 2), length_s=st.floats(0.01, 3), method=st.sampled_from(list(METHODS)))
def test_any_scrap_is_split_or_refused(start_s, length_s, method):
    scrap = Recording(tuple(channel.between(start_s, start_s + length_s) for channel in WALK.recording.channels))
    try:
        result = analyse_walking(scrap, WalkingSettings(method=method))
    except UnsuitableRecordingError:
        return
    assert result.to_json()["verdict"] == "cannot tell"
    assert result.sample_table().iloc[:, 1:3].sum(axis=1).to_numpy() == pytest.approx(scrap.main_channel.values)
