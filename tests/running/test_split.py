from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.recording import Channel, Recording
from gaitcore.running import RunningSettings, analyse_running
from gaitcore.symmetry import StepEdits
from validation.running import matched

RATE = 500
RUN = synthetic_run(Runner(force_asymmetry_pct=8), rate_hz=RATE)
FORCE = RUN.recording.main_channel


def force_only(values):
    return Recording((Channel("force", values, RATE),))


def without(start_s, end_s, fill=np.nan):
    return np.where((FORCE.time_s > start_s) & (FORCE.time_s < end_s), fill, FORCE.values)


def side_pairs(result, truth=RUN.steps):
    both = matched(truth, result.steps)
    return set(zip(both.side, both.side_found, strict=True))


@given(
    seed=st.integers(0, 99),
    cadence=st.floats(150, 200),
    impact=st.sampled_from([0, 0.32]),
    drift=st.floats(-200, 200),
    noise=st.floats(0, 30),
    gap=st.tuples(st.floats(0, 9), st.floats(0, 3)),
    rate=st.sampled_from([100, 300, 1000]),
)
def test_the_legs_and_baseline_sum_to_the_raw_signal(seed, cadence, impact, drift, noise, gap, rate):
    runner = Runner(cadence_spm=cadence, contact_s=0.22, impact=impact, drift_n=drift, noise_n=noise)
    force = synthetic_run(runner, 10, rate, seed).recording.main_channel
    raw = np.where((force.time_s > gap[0]) & (force.time_s < sum(gap)), np.nan, force.values)
    signals = analyse_running(Recording((force.with_values(raw),))).signals
    first, second = (leg.values for leg in signals.legs)
    np.testing.assert_allclose(first + second + signals.baseline_n, raw, atol=1e-9)
    assert not np.nan_to_num(first * second).any()


def test_each_leg_signal_is_that_foots_force():
    left, right = analyse_running(RUN.recording).signals.legs
    assert np.abs(left.values - RUN.left_n).max() < 35
    assert np.abs(right.values - RUN.right_n).max() < 35


@pytest.mark.parametrize("fill", [np.nan, 0.0])
@pytest.mark.parametrize("lost", [1, 2, 3])
def test_lost_steps_do_not_swap_the_legs(lost, fill):
    result = analyse_running(
        force_only(without(RUN.steps.contact_s[40] - 0.02, RUN.steps.toe_off_s[39 + lost] + 0.02, fill))
    )
    assert len(result.steps) == len(RUN.steps) - lost
    assert side_pairs(result) == {("left", "A"), ("right", "B")}
    assert any("missing in 1 place" in warning for warning in result.warnings)


@pytest.mark.parametrize("fill", [np.nan, 0.0])
def test_a_dropout_within_a_stance_keeps_that_step_out_of_the_means(fill):
    middle = RUN.steps.contact_s[40] + 0.12
    result = analyse_running(force_only(without(middle - 0.02, middle + 0.02, fill)))
    assert result.steps.included.sum() == len(RUN.steps) - 1
    assert side_pairs(result) == {("left", "A"), ("right", "B")}


def test_a_dropout_of_a_few_samples_costs_no_step():
    assert analyse_running(force_only(without(10.15, 10.16))).steps.included.sum() == len(RUN.steps)


@pytest.mark.parametrize("pause_s", [1.0, 1.07, 1.43, 1.8, 2.14, 2.4, 9])
def test_a_pause_changes_nothing(pause_s):
    cut = int(RATE * (RUN.steps.toe_off_s[40] + 0.05))
    result = analyse_running(force_only(np.insert(FORCE.values, cut, np.zeros(int(RATE * pause_s)))))
    assert result.steps.included.all()
    assert set(zip(RUN.steps.side, result.steps.side, strict=True)) == {("left", "A"), ("right", "B")}


@pytest.mark.parametrize("cut_s", [0.1, 0.25, 0.3, 0.45, 0.6, 1.0, 1.15])
@pytest.mark.parametrize("start_s", [14, 14.1, 14.2])
def test_rows_cut_out_with_no_gap_in_the_clock_do_not_swap_the_legs(start_s, cut_s):
    result = analyse_running(force_only(FORCE.values[(FORCE.time_s < start_s) | (FORCE.time_s >= start_s + cut_s)]))
    assert result.comparison.primary[0].index()[0] == pytest.approx(8, abs=0.8)


def test_a_limp_that_changes_legs_at_a_seam_does_not_overrule_where_the_feet_land():
    halves = [synthetic_run(Runner(force_asymmetry_pct=size), 15.1, RATE, seed) for seed, size in enumerate((15, -15))]
    channels = zip(*(each.recording.channels for each in halves), strict=True)
    joined = Recording(tuple(first.with_values(np.append(first.values, second.values)) for first, second in channels))
    later = halves[1].steps.assign(contact_s=halves[1].steps.contact_s + 15.1).iloc[2:]
    for truth in (halves[0].steps.iloc[:-2], later):
        assert side_pairs(analyse_running(joined), truth) == {("left", "left"), ("right", "right")}


def test_a_limp_that_slowly_changes_legs_is_no_swap():
    for seed in range(40):
        run = synthetic_run(Runner(force_asymmetry_pct=-6, asymmetry_change_pct=12, scatter=1.3), 120, 200, seed)
        assert np.diff(analyse_running(Recording(run.recording.channels[:1])).steps.leg).all()


def test_after_a_long_gap_legs_that_are_alike_are_not_assumed_to_be_the_earlier_ones():
    even = synthetic_run(Runner(), 30, RATE).recording.main_channel
    result = analyse_running(force_only(np.where((even.time_s > 8) & (even.time_s < 14), np.nan, even.values)))
    assert result.steps.segment.nunique() == 2
    assert result.steps.contact_s[result.steps.included].min() > 14
    assert any("cannot be matched" in warning for warning in result.warnings)


def test_centre_of_pressure_joins_the_segments_again():
    channels = (FORCE.with_values(without(8, 14.4)), *RUN.recording.channels[1:])
    result = analyse_running(Recording(channels))
    assert result.steps.included.all()
    assert side_pairs(result) == {("left", "left"), ("right", "right")}


def test_a_recording_that_starts_mid_step_leaves_that_step_out():
    result = analyse_running(force_only(FORCE.values[75:]))
    assert len(result.steps) == len(RUN.steps) - 1
    assert result.signals.legs[1].values[0] > 1000


def test_standing_before_and_after_is_not_analysed():
    standing = np.random.default_rng(0).normal(70 * 9.81, 4, 8 * RATE)
    result = analyse_running(force_only(np.concatenate([standing, FORCE.values, standing])))
    assert len(result.steps) == len(RUN.steps)
    assert result.mass.from_force_kg == pytest.approx(70, rel=0.015)
    assert np.abs(result.signals.baseline_n).max() < 5


def test_a_change_of_speed_keeps_the_legs():
    run = synthetic_run(Runner(cadence_spm=150, cadence_change_pct=35), 60, RATE)
    result = analyse_running(force_only(run.recording.main_channel.values))
    assert result.steps.included.sum() == len(run.steps)
    assert side_pairs(result, run.steps) == {("left", "A"), ("right", "B")}


@pytest.mark.parametrize("offset", [200, -690, 600])
def test_an_offset_and_drift_do_not_change_the_peaks(offset):
    result = analyse_running(force_only(FORCE.values + offset + 5 * FORCE.time_s))
    np.testing.assert_allclose(result.steps.peak_n, RUN.steps.peak_n, atol=15)


def test_one_bad_flight_does_not_bend_the_zero():
    values = without(RUN.steps.toe_off_s[20], RUN.steps.contact_s[21], fill=-400)
    assert np.abs(analyse_running(force_only(values)).signals.baseline_n).max() < 5


def walking():
    phase = 2 * np.pi * 1.8 * FORCE.time_s
    return 700 + 130 * np.sin(phase) + 50 * np.sin(2 * phase + 1)


@pytest.mark.parametrize(
    ("values", "named"),
    [
        (walking(), "shows walking"),
        (np.random.default_rng(0).normal(700, 3, 5000), "shows standing"),
        (np.random.default_rng(0).normal(0, 3, 5000), "shows an empty plate"),
        (np.full(5000, np.nan), "shows an empty plate"),
        (np.zeros(2), "shows an empty plate"),
        (RUN.left_n, "one foot's force"),
    ],
)
def test_what_is_not_running_is_named(values, named):
    with pytest.raises(UnsuitableRecordingError, match=named):
        analyse_running(force_only(values))


@pytest.mark.parametrize(("seconds", "steps"), [(0.4, 1), (0.75, 2), (2.2, 6)])
def test_too_few_steps_are_shown_and_cannot_tell(seconds, steps):
    result = analyse_running(force_only(FORCE.values[: int(seconds * RATE)]))
    assert len(result.steps) == steps
    assert result.verdict.level == "cannot tell"
    assert result.to_json()["metrics"]["peak_force"]["ci_low_pct"] is None


def test_feet_that_land_in_one_line_are_a_and_b():
    named = [
        analyse_running(synthetic_run(Runner(step_width_mm=0), 15, 200, seed).recording).comparison.sides_known
        for seed in range(20)
    ]
    assert not any(named)


def test_sides_are_not_named_when_the_direction_is_unknown():
    channels = tuple(replace(channel, direction_known=False) for channel in RUN.recording.channels)
    assert analyse_running(Recording(channels)).comparison.legs == ("A", "B")


def test_a_stamp_names_the_sides_and_stays_out_of_the_means():
    stamp = RUN.steps.iloc[11]
    during = (FORCE.time_s > stamp.contact_s) & (FORCE.time_s < stamp.toe_off_s)
    edits = StepEdits().naming(stamp.contact_s + 0.1, "right")
    result = analyse_running(force_only(FORCE.values * np.where(during, 1.6, 1)), edits=edits)
    assert side_pairs(result) == {("left", "left"), ("right", "right")}
    assert list(result.steps.index[~result.steps.included]) == [11]


def test_edits_are_kept_by_time_so_they_outlive_a_change_of_settings():
    edits = StepEdits().excluding(RUN.steps.contact_s[9] + 0.1).swapping()
    result = analyse_running(RUN.recording, RunningSettings(cutoff_hz=15, threshold_n=120), edits)
    assert list(result.steps.index[~result.steps.included]) == [9]
    assert side_pairs(result) == {("left", "right"), ("right", "left")}
    assert result.comparison.metrics["peak_force"].index()[0] == pytest.approx(-8, abs=1)


def feet(left, right):
    return Recording((Channel("l", left, RATE, side="left"), Channel("r", right, RATE, side="right")))


def test_a_channel_for_each_foot_is_used_as_it_is():
    result = analyse_running(feet(RUN.left_n + 30, RUN.right_n))
    assert side_pairs(result) == {("left", "left"), ("right", "right")}
    assert result.comparison.metrics["peak_force"].index()[0] == pytest.approx(8, abs=1)
    assert any("gain" in warning for warning in result.warnings)
    total = sum(leg.values for leg in result.signals.legs) + result.signals.baseline_n
    np.testing.assert_allclose(total, RUN.left_n + RUN.right_n + 30, atol=1e-9)


def test_a_runner_on_one_belt_of_two_is_split_as_on_one_plate():
    result = analyse_running(feet(np.zeros(len(FORCE)), FORCE.values))
    assert side_pairs(result) == {("left", "A"), ("right", "B")}


def without_three_steps(channel):
    start, stop = (round(RATE * (RUN.steps.contact_s[at] - 0.03)) for at in (40, 43))
    return channel.with_values(np.delete(channel.values, slice(start, stop)))


@pytest.mark.parametrize("channels", [1, None])
def test_three_whole_steps_cut_out_swap_the_legs_only_by_strict_alternation(channels):
    cut = Recording(tuple(map(without_three_steps, RUN.recording.channels[:channels])))
    assert analyse_running(cut).comparison.metrics["peak_force"].size()[0] == pytest.approx(8, abs=1)
    if channels:
        strict = analyse_running(cut, RunningSettings(labelling="halabi"))
        assert strict.comparison.metrics["peak_force"].size()[0] < 2
