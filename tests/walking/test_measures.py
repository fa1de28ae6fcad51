from dataclasses import replace

import numpy as np
import pytest

from gaitcore.analyses.walking.figures import feet_figure, method_table, plots
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.recording import Channel, Recording
from gaitcore.running.metrics import RUNNING
from gaitcore.symmetry import StepEdits
from gaitcore.walking import WalkingSettings, analyse_walking
from gaitcore.walking.metrics import WALKING
from gaitcore.walking.steps import UNSTEADY
from gaitcore.workspace.storage import codec
from tests.support import codes

RATE = 250
LIMP = synthetic_walk(Walker(force_asymmetry_pct=10, contact_asymmetry_pct=6, length_asymmetry_pct=-8), 40, RATE)
EVEN = synthetic_walk(duration_s=30, rate_hz=RATE)


def insoles(left, right, rate=RATE):
    return Recording((Channel("l", left, rate, side="left"), Channel("r", right, rate, side="right")))


def test_every_measure_of_a_step_made_of_straight_lines():
    time_s = np.arange(12_000) / 1000
    corners = (0, 0.1, 0.3, 0.5, 0.6), (0, 800, 500, 700, 0)
    left, right = (np.interp((time_s - delay_s) % 1, *corners) for delay_s in (0.2, 0.7))
    steps = analyse_walking(insoles(left, right, 1000), WalkingSettings(cutoff_hz=500)).steps
    late_s, early_s = 20 / 8000, 20 / 7000
    expected = {
        "contact_time_s": 0.6 - late_s - early_s,
        "swing_time_s": 0.4 + late_s + early_s,
        "double_support_s": 0.1 - late_s - early_s,
        "step_time_s": 0.5,
        "stride_time_s": 1,
        "cadence_spm": 120,
        "peak_n": 800,
        "first_peak_n": 800,
        "valley_n": 500,
        "second_peak_n": 700,
        "impulse_ns": 40 + 130 + 120 + 35,
        "loading_rate_n_s": 8000,
    }
    assert steps.iloc[5][list(expected)].to_dict() == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("recording", [LIMP.recording, LIMP.two_plates], ids=["one plate", "two plates"])
def test_a_planted_limp_is_measured_and_flagged(recording):
    result = analyse_walking(recording)
    found, steps = result.comparison.metrics, result.steps
    assert list(steps.side) == list(LIMP.steps.side)
    assert found["peak_force"].index()[0] == pytest.approx(10, abs=1)
    assert found["contact_time"].index()[0] == pytest.approx(6, abs=1)
    assert found["step_length"].index()[0] == pytest.approx(-8, abs=2)
    assert steps.step_length_m.mean() == pytest.approx(LIMP.steps.step_length_m.mean(), rel=0.04)
    assert steps.step_width_m.mean() == pytest.approx(0.146, abs=0.006)
    assert result.mass.from_force_kg == pytest.approx(70, rel=0.02)
    assert result.headline.startswith("Right leg takes")
    assert "healthy walkers" in result.headline


def test_a_limp_in_step_length_alone_decides():
    result = analyse_walking(synthetic_walk(Walker(length_asymmetry_pct=20), 30, RATE).recording)
    assert result.verdict.level == "unusual"
    assert result.headline.startswith("Right leg takes the longer step: 20.")
    assert result.key_figures()[0].label == "Step length"


def test_a_teams_thresholds_replace_the_defaults():
    lenient = dict.fromkeys(("peak_force", "contact_time", "impulse"), 30)
    assert analyse_walking(LIMP.recording, thresholds=lenient).verdict.level == "usual"


def test_a_measure_that_running_has_too_is_the_same_column():
    running = {metric.key: (metric.column, metric.primary) for metric in RUNNING.metrics}
    shared = {metric.key: (metric.column, metric.primary) for metric in WALKING.metrics if metric.key in running}
    assert shared.items() <= running.items()
    assert {"peak_force", "contact_time", "impulse", "loading_rate"} <= set(shared)


def test_drifting_insoles_are_zeroed_in_swing_and_written_as_they_were():
    drift = np.linspace(10, 90, len(EVEN.left_n))
    result = analyse_walking(insoles(EVEN.left_n + drift, EVEN.right_n), WalkingSettings(sensors="calibrated"))
    assert result.steps.peak_n.to_numpy() == pytest.approx(EVEN.steps.peak_n, abs=10)
    assert result.sample_table().left_n.to_numpy() == pytest.approx(EVEN.left_n + drift)


def test_the_steps_around_a_pause_are_left_out():
    at = round((EVEN.steps.contact_s[20] + 0.06) * RATE)
    left, right = (np.insert(foot, at, np.full(5 * RATE, foot[at])) for foot in (EVEN.left_n, EVEN.right_n))
    steps = analyse_walking(insoles(left, right)).steps
    assert len(steps) == len(EVEN.steps) - 2
    assert list(steps.index[steps.excluded == UNSTEADY]) == [18, 19]


def test_the_slow_steps_of_a_turn_are_left_out():
    time_s = EVEN.recording.main_channel.time_s
    warped = np.interp(time_s, (0, 12, 15, 30), (0, 12, 14.3, 29.3))
    left, right = (np.interp(warped, time_s, foot) for foot in (EVEN.left_n, EVEN.right_n))
    steps = analyse_walking(insoles(left, right)).steps
    assert not steps.included[steps.contact_s.between(12, 14.2)].any()
    assert steps.included[~steps.contact_s.between(10, 16)].all()


def test_an_insoles_centre_of_pressure_is_not_taken_for_the_floors():
    def within_sole(channel):
        return channel.with_values(channel.values % 200) if "cop" in channel.name else channel

    recording = Recording(tuple(map(within_sole, EVEN.two_plates.channels)))
    assert "step_length" not in analyse_walking(recording).comparison.metrics
    assert analyse_walking(recording, WalkingSettings(check=True)).method == "force"


def test_a_walker_who_keeps_to_one_belt_is_split():
    force, ap, ml = (replace(channel, side="left") for channel in EVEN.recording.channels)
    idle = [replace(channel, values=channel.values * 0, side="right") for channel in (force, ap, ml)]
    result = analyse_walking(Recording((force, ap, ml, *idle)))
    assert list(result.steps.side) == list(EVEN.steps.side)
    assert "do not take turns" in result.warnings[0]


def test_swapping_measured_feet_swaps_their_signals():
    result = analyse_walking(LIMP.two_plates, edits=StepEdits(swapped=True))
    assert result.headline.startswith("Left leg takes")
    assert np.abs(result.sample_table().left_n - LIMP.right_n).max() < 20


def test_check_mode_gives_each_methods_error_against_the_measured_feet():
    result = analyse_walking(LIMP.two_plates, WalkingSettings(check=True))
    missed = np.abs(result.feet[0].values - result.measured[0].values)[(LIMP.left_n > 20) & (LIMP.right_n > 20)]
    assert result.checked() == pytest.approx(missed.mean(), rel=0.2)
    assert result.side_by_side.methods.set_index("method").force_error_n.idxmin() == result.method == "lever"
    assert result.checked("cop_error_mm") < 15
    assert method_table(result).rows[0][0] == "Lever rule (in use)"
    assert f"{result.checked():.0f} N from its measurement" in result.split_text


def test_check_mode_says_when_the_sides_disagree_or_there_is_nothing_to_check():
    other = {"left": "right", "right": "left"}
    crossed = Recording(tuple(replace(each, side=other[each.side]) for each in EVEN.two_plates.channels))
    assert "sides.split_contradicts" in codes(analyse_walking(crossed, WalkingSettings(check=True)))
    assert "nothing to check" in analyse_walking(EVEN.recording, WalkingSettings(check=True)).warnings[0]


@pytest.mark.parametrize(
    ("recording", "settings"),
    [
        (EVEN.recording, {}),
        (EVEN.recording, {"start_s": 5, "end_s": 5.1}),
        (Recording(EVEN.recording.channels[:1]), {}),
        (EVEN.two_plates, {}),
        (EVEN.two_plates, {"check": True}),
    ],
)
def test_a_result_is_stored_and_drawn(recording, settings, tmp_path):
    result = analyse_walking(recording, WalkingSettings(**settings))
    codec.write(tmp_path, result)
    stored = codec.read(tmp_path)
    assert stored.to_json() == result.to_json()
    assert stored.sample_table().equals(result.sample_table())
    assert all(
        plot.figure["data"] for plot in plots(stored, recording, "bw") if len(stored.counted) or plot.key != "asymmetry"
    )


def test_the_figure_shades_each_double_stance_in_view():
    shapes = feet_figure(analyse_walking(EVEN.recording), window=(10, 13))["layout"]["shapes"]
    landings = EVEN.steps.contact_s[(EVEN.steps.toe_off_s.shift() > 10) & (EVEN.steps.contact_s < 13)]
    assert [shape["x0"] for shape in shapes] == pytest.approx(list(landings), abs=0.02)
