from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gaitcore
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.errors import InvalidValueError
from gaitcore.figures.profile import profile_plot, profile_table
from gaitcore.profile.measures import oscillation_m
from gaitcore.profile.norms import fit_norm
from gaitcore.recording import GRAVITY_M_S2, Conditions, Quantity
from gaitcore.running import RunningSettings, analyse_running
from gaitcore.signals.smoothing import lowpass
from gaitcore.speeds import UNITS, parse_speed, speed_text, speeds_in
from gaitcore.walking import analyse_walking
from tests.support import codes


def run(typed_m_s=None, **runner):
    return synthetic_run(Runner(**runner), 15, 300).recording.with_conditions(speed_m_s=typed_m_s)


def changed(recording, quantity, change):
    channels = [each.with_values(change(each)) if each.quantity == quantity else each for each in recording.channels]
    return replace(recording, channels=tuple(channels))


def placed(profile):
    return {key for key, each in profile.measures.items() if each.percentile is not None}


@pytest.mark.parametrize(
    ("typed", "m_s"),
    [
        ("3.5", 3.5),
        ("12 km/h", 10 / 3),
        ("12,6KPH", 3.5),
        ("10mph", 4.4704),
        ("5:00/km", 10 / 3),
        ("8:00 min/mile", 3.3528),
    ],
)
def test_a_speed_is_typed_in_any_unit(typed, m_s):
    assert Conditions(speed_m_s=typed).speed_m_s == pytest.approx(m_s)


@pytest.mark.parametrize("typed", ["fast", "5:00", "5:75/km", "0/km", "12 knots", "90 km/h", "-3", "nan"])
def test_what_is_no_speed_is_refused(typed):
    with pytest.raises(InvalidValueError, match="Speed is"):
        Conditions(speed_m_s=typed)


@pytest.mark.parametrize("unit", UNITS)
def test_a_speed_reads_back_in_every_unit(unit):
    with speeds_in(unit):
        assert parse_speed(speed_text(3.7)) == pytest.approx(3.7, rel=0.003)
    assert speed_text(3.7) == "3.7 m/s"


@pytest.mark.parametrize(("speed_m_s", "impact", "strike"), [(2.6, 0.32, "rearfoot"), (4.2, 0, "forefoot")])
@pytest.mark.parametrize("forward", [1, -1])
def test_the_belt_shows_speed_strike_and_width_whichever_way_the_plate_faces(speed_m_s, impact, strike, forward):
    recording = changed(run(speed_m_s=speed_m_s, impact=impact), Quantity.COP_AP, lambda cop: forward * cop.values)
    found = analyse_running(recording).to_json()
    assert (found["speed_m_s"], found["speed_source"]) == (pytest.approx(speed_m_s, abs=0.1), "estimated")
    assert found["stages"][0]["speed_m_s"] == found["speed_m_s"]
    assert found["foot_strike"] == {"left": strike, "right": strike}
    assert found["profile"]["step_width"]["value"] == pytest.approx(6, abs=0.5)
    assert found["profile"]["step_length"]["value"] == pytest.approx(speed_m_s * 60 / 168, rel=0.04)


@pytest.mark.parametrize("scale", [0.1, 10])
def test_a_centre_of_pressure_in_the_wrong_unit_gives_no_speed(scale):
    profile = analyse_running(changed(run(), Quantity.COP_AP, lambda cop: scale * cop.values)).profile
    assert (profile.speed_m_s, profile.foot_strike, placed(profile)) == (None, {}, set())


def test_a_typed_speed_wins_and_one_that_the_belt_contradicts_is_pointed_out():
    near, far = analyse_running(run(3.5)), analyse_running(run(12))
    assert (near.profile.speed_m_s, near.profile.speed_source) == (3.5, "given")
    assert ["speed.contradicted" in codes(each) for each in (near, far)] == [False, True]


def test_a_foot_that_rolls_further_gives_the_estimate_no_asymmetry_in_leg_stiffness():
    made = synthetic_run(Runner(), 15, 300)
    rolled = changed(made.recording, Quantity.COP_AP, lambda cop: cop.values * np.where(made.left_n > 0, 0.85, 1))
    typed, estimated = (analyse_running(rolled.with_conditions(speed_m_s=x, height_m=1.8)) for x in (3.3, None))
    index_pct = [each.comparison.metrics["leg_stiffness"].index()[0] for each in (typed, estimated)]
    assert index_pct[1] == pytest.approx(index_pct[0], abs=0.5)


def test_oscillation_is_that_of_a_force_whose_answer_is_known():
    # A force of 1 - cos is a sine in height, of amplitude g over the squared angular frequency.
    force = 1 - np.cos(np.linspace(0, 2 * np.pi, 101))
    assert oscillation_m(force, 0.4, 0.4) == pytest.approx(2 * GRAVITY_M_S2 / (2 * np.pi / 0.4) ** 2, rel=0.005)


def test_a_sensors_gain_moves_no_measure():
    plain, low = (
        analyse_running(changed(run(), Quantity.VERTICAL_FORCE, lambda x, k=k: k * x.values)) for k in (1, 0.9)
    )
    for key in ("peak_force", "vertical_oscillation", "cadence"):
        assert low.profile.measures[key].value == pytest.approx(plain.profile.measures[key].value, rel=0.01)


def test_no_range_is_given_where_the_reference_does_not_hold():
    assert {"cadence", "loading_rate", "vertical_oscillation"} <= placed(analyse_running(run(3.3)).profile)
    for recording in (run(7), run(3.3).with_conditions(incline_pct=8), run(3.3, mass_kg=30)):
        profile = analyse_running(recording).profile
        assert (placed(profile), bool(profile.unplaced), "cadence" in profile.measures) == (set(), True, True)
    smoothed = changed(run(3.3), Quantity.VERTICAL_FORCE, lambda force: lowpass(force, 25))
    for result in (analyse_running(smoothed), analyse_running(run(3.3), RunningSettings(threshold_n=100))):
        assert placed(result.profile) & {"cadence", "loading_rate", "contact_time"} == {"cadence"}


def test_a_norm_holds_nine_new_people_in_ten():
    rng, speeds = np.random.default_rng(0), np.tile([2.5, 3.5, 4.5], 12)

    def holds():
        values = 150 * speeds**0.3 * np.exp(rng.normal(0, 0.1, 12).repeat(3))
        norm = fit_norm("cadence", pd.DataFrame({"person": np.arange(36) // 3, "speed_m_s": speeds, "value": values}))
        return np.mean([5 < norm.percentile(150 * 3**0.3 * np.exp(x), 3) < 95 for x in rng.normal(0, 0.1, 50)])

    assert np.mean([holds() for _ in range(60)]) == pytest.approx(0.9, abs=0.03)


def test_a_walker_has_double_support_and_stride_time_variability():
    result = analyse_walking(synthetic_walk(Walker(), 40, 100).recording.with_conditions(speed_m_s=None))
    measures = result.profile.measures
    assert result.profile.speed_m_s == pytest.approx(1.25, abs=0.1)
    assert measures["double_support"].value == pytest.approx(200 * (measures["duty_factor"].value - 0.5), abs=0.5)
    assert 0.3 < measures["stride_time_cv"].value < 4
    assert {"cadence", "double_support", "step_length"} <= placed(result.profile)


def test_the_reason_names_where_the_legs_differ():
    heavy = analyse_running(run(force_asymmetry_pct=12)).reason
    assert (heavy.part, heavy.stance_pct, "right leg" in heavy.sentence) == ("mid-stance", (25, 60), True)
    slow = analyse_running(run(contact_asymmetry_pct=-14, force_asymmetry_pct=3)).reason
    assert (slow.part, "left leg" in slow.sentence) == ("timing", True)
    assert analyse_running(run(scatter=0, noise_n=0.5)).reason is None


def test_a_real_runner_with_quick_steps_and_soft_landings_is_placed_so(data):
    profile = gaitcore.analyse(gaitcore.read(data / "running" / "runner28_45.csv")).profile
    assert profile.speed_m_s == pytest.approx(4.5, abs=0.45)
    assert profile.measures["cadence"].percentile > 95 > 20 > profile.measures["loading_rate"].percentile
    assert "rearfoot" not in profile.foot_strike.values()


def test_a_walkers_profile_calls_contact_time_as_the_rest_of_walking_does():
    walk = gaitcore.analyse(gaitcore.sample_recording("walking"))
    label = walk.comparison.metrics["contact_time"].metric.label
    assert f"{label} (ms)" in [row[0] for row in profile_table("walking", walk.profile).rows]
    assert any(label in name for name in profile_plot("walking", walk.profile).figure["layout"]["yaxis"]["ticktext"])
