"""A fault of the signal leaves the answer as it was, or withholds it. It never makes or hides a limp."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

import gaitcore
from gaitcore.analyses.symmetry import ANALYSIS, SymmetrySettings
from gaitcore.demo.overground import synthetic_trial
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.overground import pool_trials
from gaitcore.recording import GRAVITY_M_S2, Channel, Conditions, Quantity, Recording
from tests.support import codes

RATE = 200
RUN = synthetic_run(Runner(force_asymmetry_pct=14), 20, RATE)
WALK = synthetic_walk(Walker(), 50, RATE)
TIME_S = np.arange(len(WALK.left_n)) / RATE


def insoles(left=WALK.left_n, right=WALK.right_n, aid=None, **settings):
    feet = Channel("left sole", left, RATE, side="left"), Channel("right sole", right, RATE, side="right")
    return ANALYSIS.run(Recording(feet, conditions=Conditions(aid=aid)), SymmetrySettings(**settings))


def plate(values, *more, **conditions):
    return ANALYSIS.run(Recording((Channel("force", values, RATE), *more), conditions=Conditions(**conditions)))


def sizes(result):
    return [abs(found.index()[0]) for found in result.comparison.primary]


def withheld(result):
    return {key: found.withheld.code for key, found in result.comparison.metrics.items() if found.withheld}


@pytest.mark.parametrize("gain", [0.85, 1.15, np.linspace(1, 1.2, len(TIME_S))])
def test_an_insoles_gain_is_corrected_as_it_drifts(gain):
    result = insoles(right=gain * WALK.right_n)
    assert result.verdict.level == "usual"
    assert sizes(result) == pytest.approx(sizes(insoles()), abs=1)
    assert "gain.corrected" in codes(result)
    assert "single support" in result.methods_text


def test_a_limp_in_timing_survives_the_correction():
    limp = synthetic_walk(Walker(contact_asymmetry_pct=9), 50, RATE)
    result = insoles(limp.left_n, 0.88 * limp.right_n)
    assert result.headline.startswith("Right leg stays longer on the ground: 9.")
    assert result.comparison.metrics["impulse"].index()[0] > 0


@pytest.mark.parametrize("gain", [0.6, 1 / GRAVITY_M_S2])
def test_a_ratio_beyond_any_gain_is_withheld_with_both_causes(gain):
    result = insoles(right=gain * WALK.right_n)
    assert result.verdict.level == "cannot tell"
    assert "sensor is faulty" in result.headline
    assert "aid" in result.headline
    assert result.to_json()["metrics"]["peak_force"]["index_pct"] is None
    assert result.mass.from_force_kg is None


@pytest.mark.parametrize("said", [{"aid": "crutch"}, {"sensors": "calibrated"}, {"sensors": "plates"}])
def test_force_is_judged_as_measured_when_the_user_vouches_for_it(said):
    result = insoles(right=0.6 * WALK.right_n, **said)
    assert result.verdict.level == "unusual"
    assert result.comparison.metrics["impulse"].lsi_pct == pytest.approx(60, abs=1.5)
    assert ("support.partial_weight_bearing" if "aid" in said else "support.uneven") in codes(result)


@pytest.mark.parametrize("late_s", [0.02, 0.08, -0.15])
def test_a_late_clock_is_no_limp(late_s):
    result = insoles(right=np.roll(WALK.right_n, round(late_s * RATE)))
    assert result.verdict.level == "usual"
    assert sizes(result) == pytest.approx(sizes(insoles()), abs=1)
    assert ("step_time" in withheld(result)) == (abs(late_s) > 0.035)


def test_step_time_decides_only_on_one_clock():
    assert insoles(right=np.roll(WALK.right_n, 10), one_clock=True).verdict.level == "unusual"


def test_running_in_insoles_takes_its_gains_from_a_walk_or_allows_for_them():
    even = synthetic_run(Runner(), 20, RATE)
    alone = insoles(even.left_n, 0.9 * even.right_n)
    assert (alone.verdict.level, "gain.unknown" in codes(alone)) == ("usual", True)
    assert insoles(even.left_n, 0.9 * even.right_n, sensors="calibrated").verdict.level == "unusual"
    after = insoles(np.append(WALK.left_n, RUN.left_n), 0.87 * np.append(WALK.right_n, RUN.right_n), start_s=51)
    assert (after.gait, after.verdict.level) == ("running", "unusual")
    assert sizes(after)[0] == pytest.approx(14, abs=2)


@pytest.mark.parametrize("walks", [True, False])
def test_a_child_gets_an_adults_answer(walks):
    force = WALK.recording if walks else RUN.recording
    small = force.main_channel.with_values(force.main_channel.values * 16 / 70)
    adult, child = (ANALYSIS.run(Recording((each, *force.channels[1:]))) for each in (force.main_channel, small))
    assert child.verdict.level == adult.verdict.level
    assert child.counted.contact_time_s.mean() == pytest.approx(adult.counted.contact_time_s.mean(), rel=0.01)
    assert child.mass.kg == pytest.approx(adult.mass.kg * 16 / 70, rel=0.01)


@pytest.mark.parametrize("hz", [13, 25])
def test_a_motors_tone_is_filtered_out(hz):
    force = RUN.recording.main_channel
    result = plate(force.values + 70 * np.sin(2 * np.pi * hz * force.time_s))
    assert "vibration.removed" in codes(result)
    assert sizes(result) == pytest.approx(sizes(plate(force.values)), abs=1)


def test_clipping_that_a_filter_has_blurred_is_still_found():
    clipped = RUN.recording.main_channel.values.clip(max=0.85 * RUN.left_n.max())
    result = plate(signal.sosfiltfilt(signal.butter(2, 30, fs=RATE, output="sos"), clipped))
    assert (result.verdict.level, withheld(result)["peak_force"]) == ("cannot tell", "clipping.steps")


def test_a_sensor_that_saturates_softly_is_found():
    assert withheld(plate(1300 * np.tanh(RUN.recording.main_channel.values / 1300)))["impulse"] == "clipping.steps"


def test_contacts_that_a_device_has_blanked_or_smoothed_are_not_timed():
    noisy = [foot + np.random.default_rng(0).normal(0, 3, len(foot)) for foot in (WALK.left_n, WALK.right_n)]
    smooth = signal.sosfiltfilt(signal.butter(2, 5, fs=RATE, output="sos"), noisy[1])
    assert withheld(insoles(noisy[0], smooth))["contact_time"] == "contacts.unlike_sensors"
    assert withheld(insoles(right=np.where(WALK.right_n < 100, 0, WALK.right_n)))["swing_time"] == "contacts.blanked"
    rounded = signal.sosfiltfilt(signal.butter(2, 8, fs=RATE, output="sos"), RUN.recording.main_channel.values)
    assert withheld(plate(rounded))["contact_time"] == "flight.rounded"
    assert plate(rounded).verdict.level == "unusual"


def test_heavy_noise_withholds_the_measures():
    result = plate(RUN.recording.main_channel.values + np.random.default_rng(0).normal(0, 90, len(RUN.left_n)))
    assert result.verdict.level == "cannot tell"


def test_a_handrail_is_not_removed_as_drift():
    force, *cop = WALK.recording.crop(0, 25).channels
    result = plate(force.values - np.interp(force.time_s, [5, 20], [0, 114]), *cop)
    assert "drift.removed" not in codes(result)
    assert (result.verdict.level, withheld(result)["impulse"]) == ("cannot tell", "mass.changes")


@pytest.mark.parametrize("late_s", [0.05, -0.04])
def test_a_late_centre_of_pressure_is_moved_to_meet_the_force(late_s):
    force, *cop = WALK.recording.channels
    result = plate(force.values, *(each.with_values(np.roll(each.values, round(late_s * RATE))) for each in cop))
    assert "cop.out_of_step" in codes(result)
    assert result.counted.peak_n.mean() == pytest.approx(WALK.steps.peak_n.mean(), rel=0.015)


def test_a_dragging_toe_is_no_limp_in_the_other_leg():
    drag = np.zeros(len(TIME_S))
    for middle_s in WALK.steps.query("side == 'left'").toe_off_s + 0.2:
        drag += 120 * np.cos(np.pi * (TIME_S - middle_s).clip(-0.07, 0.07) / 0.14)
    result = insoles(WALK.left_n + drag, WALK.right_n - drag)
    assert result.verdict.level == "usual"
    assert sizes(result) == pytest.approx(sizes(insoles()), abs=1)


def test_a_limp_that_changes_legs_is_not_averaged_away():
    other = synthetic_run(Runner(force_asymmetry_pct=-14), 20, RATE)
    cut = [round(RATE * (run.steps.contact_s[at] - 0.03)) for run, at in ((RUN, 50), (other, 2))]
    result = insoles(
        *(np.append(a[: cut[0]], b[cut[1] :]) for a, b in ((RUN.left_n, other.left_n), (RUN.right_n, other.right_n))),
        sensors="plates",
    )
    assert result.headline.startswith("Cannot tell: the asymmetry of peak force jumps")


@pytest.mark.parametrize("with_shear", [True, False])
def test_a_plate_on_a_slope_gives_the_whole_mass(with_shear):
    force, angle = RUN.recording.main_channel, np.arctan(0.25)
    shear = replace(force, name="fy", values=np.sin(angle) * force.values, quantity=Quantity.AP_FORCE)
    result = plate(np.cos(angle) * force.values, *[shear] * with_shear, incline_pct=None if with_shear else 25)
    assert result.mass.from_force_kg == pytest.approx(plate(force.values).mass.from_force_kg, rel=0.003)


@pytest.mark.parametrize(("name", "mass_kg"), [("made-sloped-plate.csv", 85.7), ("idle-belt.mot", 70.4)])
def test_mean_fore_aft_force_is_a_slope_only_where_the_shear_is_zeroed(data, name, mass_kg):
    assert ANALYSIS.run(gaitcore.read(data / "labs" / name)).mass.from_force_kg == pytest.approx(mass_kg, rel=0.005)


def test_hopping_on_two_feet_gets_no_verdict():
    hops = np.maximum(0, np.sin(4 * np.pi * TIME_S) + 0.3)
    with pytest.raises(gaitcore.GaitcoreError):
        plate(700 * hops / hops.mean())


def test_a_stroke_survivor_is_found_by_propulsion_and_the_words_are_true(data):
    result = ANALYSIS.run(gaitcore.read(data / "walking-3d/treadmill_stroke.csv"))
    found = result.comparison.metrics[result.verdict.metric]
    assert (result.verdict.level, found.metric.key) == ("unusual", "propulsive_peak")
    assert f"{200 * np.ptp(found.means) / sum(found.means):.1f} % asymmetry" in result.headline
    assert f"(LSI) of propulsive peak: {100 * min(found.means) / max(found.means):.0f} %, right over left." in " ".join(
        result.notes
    )


def test_the_peak_loading_rate_is_the_steepest_slope_of_each_leg(data):
    result = ANALYSIS.run(gaitcore.read(data / "running/runner09_25.csv"))
    assert sorted(result.comparison.metrics["peak_loading_rate"].means) == pytest.approx([43_800, 47_400], rel=0.02)
    for leg, rate_n_s in enumerate(result.comparison.metrics["loading_rate"].means):
        assert 0.65 < rate_n_s / result.comparison.metrics["peak_loading_rate"].means[leg] < 0.95


def test_with_an_aid_the_force_gives_no_body_mass():
    result = insoles(left=0.6 * WALK.left_n, aid="crutch")
    assert (result.verdict.level, result.mass.kg) == ("unusual", None)
    assert {"cadence", "peak_force"} & set(result.profile.measures) == {"cadence"}


@pytest.mark.parametrize(("hz", "damping"), [(18, 0.15), (30, 0.05)])
def test_a_plate_that_rings_gives_no_peak(data, hz, damping):
    force, turns = gaitcore.read(data / "running" / "runner02_35.csv").main_channel, 2 * np.pi * hz
    spring = signal.bilinear([turns**2], [1, 2 * damping * turns, turns**2], force.rate_hz)
    result = gaitcore.analyse(Recording((force.with_values(signal.lfilter(*spring, force.values)),)))
    assert (result.verdict.level, withheld(result)["peak_force"]) == ("cannot tell", "shape.distorted")


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (lambda force: (force - 80).clip(0), "contacts.zero_too_high"),
        (lambda force: force + 0.15 * signal.lfilter([0.02], [1, -0.98], force), "contacts.light"),
    ],
)
def test_an_insole_that_misreads_light_loads_is_no_limp_in_timing(data, fault, code):
    left, right = gaitcore.read(data / "insoles" / "GaCo04_01.csv.gz").channels
    assert gaitcore.analyse(Recording((left, right))).verdict.level == "usual"
    result = gaitcore.analyse(Recording((left, right.with_values(fault(right.values)))))
    assert (result.verdict.level, withheld(result)["swing_time"]) == ("cannot tell", code)


def test_shears_under_each_others_names_give_the_same_propulsion(data):
    walk = gaitcore.read(data / "walking-3d" / "treadmill_stroke.csv")
    other = {Quantity.AP_FORCE: Quantity.ML_FORCE, Quantity.ML_FORCE: Quantity.AP_FORCE}
    mixed = Recording(tuple(replace(x, quantity=other.get(x.quantity, x.quantity)) for x in walk.channels))
    clean, mended = gaitcore.analyse(walk), gaitcore.analyse(mixed)
    assert set(codes(mended)) - set(codes(clean)) == {"axes.shears_exchanged"}
    assert mended.headline == clean.headline


def test_a_motors_tone_is_no_load_on_the_empty_belt():
    result = insoles(right=WALK.right_n + 60 * np.sin(2 * np.pi * 22 * TIME_S), sensors="plates")
    assert "vibration.removed" in codes(result)
    assert "crossover.corrected" not in codes(result)
    assert result.steps["peak_n"].mean() == pytest.approx(insoles().steps["peak_n"].mean(), rel=0.01)


def test_pooled_trials_pass_the_checks_of_steps():
    trials = [synthetic_trial(Runner(), ("left", "right")[at % 2], 2, at) for at in range(10)]
    assert withheld(pool_trials(trials)) == {}
    noise = np.random.default_rng(0).normal
    noisy = [
        replace(trial, channels=tuple(x.with_values(x.values * noise(1, 0.15, len(x))) for x in trial.channels))
        for trial in trials
    ]
    assert withheld(pool_trials(noisy))["peak_force"] == "noise.too_much"


@pytest.mark.parametrize("gain", [0.7, 1 / GRAVITY_M_S2])
def test_a_runners_insole_that_is_far_off_is_no_limp(gain):
    even = synthetic_run(Runner(), 20, RATE)
    result = insoles(even.left_n, gain * even.right_n)
    assert (result.verdict.level, withheld(result)["impulse"]) == ("cannot tell", "gain.too_uneven")
    assert result.comparison.metrics["contact_time"].index()[0] == pytest.approx(0, abs=1)


@pytest.mark.parametrize("name", ["running/runner02_35.csv", "walking-3d/treadmill_stroke.csv"])
def test_a_centre_of_pressure_with_its_axes_mixed_up_names_no_side(data, name):
    recording, other = gaitcore.read(data / name), {Quantity.COP_AP: Quantity.COP_ML, Quantity.COP_ML: Quantity.COP_AP}
    mixed = Recording(tuple(replace(x, quantity=other.get(x.quantity, x.quantity)) for x in recording.channels))
    mended = gaitcore.analyse(mixed)
    assert (mended.comparison.legs, "axes.pressure_exchanged" in codes(mended)) == (("A", "B"), True)
    assert sizes(mended) == pytest.approx(sizes(gaitcore.analyse(recording)), abs=0.5)


def test_a_limp_outlasts_cuts_that_lie_close_together():
    force, steps = RUN.recording.main_channel.values, RUN.steps
    flights = (RATE * (steps["toe_off_s"] + steps["contact_s"].shift(-1)) / 2).iloc[:-1].astype(int).to_numpy()
    cut = np.concatenate([np.arange(flights[at], flights[at + 1]) for at in (12, 26, 40)])
    assert sizes(plate(np.delete(force, cut))) == pytest.approx(sizes(plate(force)), abs=1)
