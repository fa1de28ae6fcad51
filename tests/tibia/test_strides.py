from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.analyses import Context
from gaitcore.analyses.peak_grf import ANALYSIS
from gaitcore.analyses.peak_grf.figures import strides_figure
from gaitcore.analyses.peak_grf.tables import model_table
from gaitcore.demo.running import Runner
from gaitcore.demo.shin import IMPACT_DELAY_S, Sensor, synthetic_shins, synthetic_walking_shin
from gaitcore.errors import GaitcoreError, InvalidValueError, UnsuitableRecordingError
from gaitcore.filtering import Filter
from gaitcore.recording import GRAVITY_M_S2, Channel, Quantity, Recording
from gaitcore.tibia import PeakForceSettings, estimate_peak_force
from gaitcore.tibia.estimates import model_curve
from gaitcore.tibia.models import MODELS, charry_peak_n

RUN = synthetic_shins(duration_s=15)
PLAIN = estimate_peak_force(RUN.recording)


def altered(recording, change):
    return replace(recording, channels=tuple(c.with_values(change(c)) for c in recording.channels))


def axial(values, rate_hz=500):
    return Recording((Channel("acc_g", values, rate_hz, Quantity.ACCELERATION),)).with_conditions(mass_kg=80)


@pytest.mark.parametrize("rate_hz", [100, 142.857, 200, 500, 2000])
def test_every_stride_and_event_is_found_at_any_rate(rate_hz):
    run = synthetic_shins(duration_s=15, rate_hz=rate_hz)
    result = estimate_peak_force(run.recording)
    strides = result.strides
    assert strides.contact_s.to_numpy() == pytest.approx(run.steps.contact_s.to_numpy(), abs=0.012)
    assert strides.ipa_s.to_numpy() == pytest.approx(run.steps.contact_s.to_numpy() + IMPACT_DELAY_S, abs=0.006)
    assert strides.toe_off_s.to_numpy() == pytest.approx(run.steps.toe_off_s.to_numpy(), abs=0.03)
    assert strides.ipa_g.mean() == pytest.approx(run.steps.ipa_g.mean(), rel=0.05)
    assert strides.mp_g.mean() == pytest.approx(2.5, abs=0.35)
    assert (strides.p2p_g == strides.ipa_g + strides.mp_g).all()
    assert ((strides.hs_s < strides.ipa_s) & (strides.ipa_s < strides.mp_s)).all()
    assert result.mean("n")[0] == pytest.approx(PLAIN.mean("n")[0], rel=0.005)


@given(st.permutations(range(3)), st.lists(st.sampled_from([1, -1]), min_size=3, max_size=3), st.booleans())
def test_the_order_signs_and_unit_of_the_axes_change_nothing(order, signs, in_m_s2):
    scale = GRAVITY_M_S2 if in_m_s2 else 1
    channels = [RUN.recording.channels[at] for at in order]
    channels = [c.with_values(c.values * sign * scale) for c, sign in zip(channels, signs, strict=True)]
    result = estimate_peak_force(replace(RUN.recording, channels=tuple(channels)))
    assert result.signals[0].name == "right_acc_x_g"
    assert result.strides.peak_n.to_numpy() == pytest.approx(PLAIN.strides.peak_n.to_numpy())
    assert any("m/s²" in each for each in result.warnings) == in_m_s2


def test_the_user_can_name_the_channel_and_which_way_is_up():
    upside_down = synthetic_shins(sensor=Sensor(upside_down=True), duration_s=15).recording
    result = estimate_peak_force(upside_down, PeakForceSettings(channel="right_acc_x_g", up="negative"))
    assert '"right_acc_x_g" (negated)' in result.methods_text
    assert result.mean("n")[0] == pytest.approx(PLAIN.mean("n")[0], rel=0.005)
    with pytest.raises(InvalidValueError, match=r'no acceleration called "x".*"right_acc_y_g"'):
        estimate_peak_force(upside_down, PeakForceSettings(channel="x"))


def test_clipped_impacts_are_marked_and_barely_move_the_estimate():
    run = synthetic_shins(sensor=Sensor(range_g=7.5), duration_s=15)
    result = estimate_peak_force(run.recording)
    assert result.strides.clipped[run.steps.ipa_g > 7.6].all()
    assert not result.strides.clipped[run.steps.ipa_g < 7.35].any()
    assert any("sensor's limit" in each for each in result.warnings)
    assert result.mean("n")[0] == pytest.approx(PLAIN.mean("n")[0], rel=0.005)
    assert not PLAIN.strides.clipped.any()


def test_a_gap_costs_its_own_strides_and_no_others():
    gapped = altered(RUN.recording, lambda c: np.where((c.time_s > 5.1) & (c.time_s < 7), np.nan, c.values))
    strides = estimate_peak_force(gapped).strides
    whole = PLAIN.strides[(PLAIN.strides.toe_off_s < 5.1) | (PLAIN.strides.contact_s > 7.05)]
    assert strides.contact_s.to_numpy() == pytest.approx(whole.contact_s.to_numpy())
    assert strides.peak_n.to_numpy() == pytest.approx(whole.peak_n.to_numpy(), rel=0.02)
    assert strides.stride_s.max() < 0.8


def test_standing_lying_and_walking_between_runs_stay_out_of_the_summary():
    run, walk = RUN.recording.channels[0].values, synthetic_walking_shin().channels[0].values
    still = np.random.default_rng(0).normal(0, 0.01, 10_000)
    result = estimate_peak_force(axial(np.concatenate([still + 1, run, walk, np.tile(still, 20), run])))
    walking, running = (result.strides[result.strides.gait == gait] for gait in ("walking", "running"))
    assert len(running) == pytest.approx(2 * len(RUN.steps), abs=1)
    assert len(walking) == pytest.approx(19, abs=1)
    assert walking.contact_s.between(35, 55).all()
    assert not walking.included.any()
    assert walking.peak_bw.to_numpy() == pytest.approx(1.16, abs=0.03)
    assert result.mean("bw")[0] == pytest.approx(PLAIN.mean("bw")[0], rel=0.005)


def test_walking_has_its_own_model_which_rises_with_the_pace_and_needs_no_mass():
    walks = (synthetic_walking_shin(stride_s=each).with_conditions(mass_kg=None) for each in (1.5, 1.05, 0.78))
    results = [estimate_peak_force(walk) for walk in walks]
    assert all((result.strides.gait == "walking").all() for result in results)
    assert [result.mean("bw")[0] for result in results] == pytest.approx([1.06, 1.16, 1.36], abs=0.03)
    assert [figure.label for figure in results[0].key_figures()[:2]] == ["Estimate", "From mass alone"]


def test_a_walk_is_drawn_and_tabled_with_the_models_of_walking():
    result = estimate_peak_force(synthetic_walking_shin())
    assert [row[0] for row in model_table(result).rows] == [
        "Stride timing (in use)",
        "Body mass alone",
        MODELS["charry"].label,
    ]
    assert "Mass alone" in [trace.get("name") for trace in strides_figure(result)["data"]]
    curve = model_curve(result, MODELS["kiernan"], "mp", 80)
    assert curve.column == "steady_stride_s"
    assert curve.estimates.peak_n.is_monotonic_decreasing


def test_a_walk_takes_the_published_equation_when_that_is_asked_for():
    result = estimate_peak_force(synthetic_walking_shin(), PeakForceSettings(method="charry"))
    assert (result.gait, result.model.key) == ("walking", "charry")
    assert result.strides.peak_n.to_numpy() == pytest.approx(charry_peak_n(result.strides.mp_g, 80))
    assert result.headline.startswith("Peak force in walking")
    assert result.strides.contact_s.to_numpy() == pytest.approx(1.05 * (0.5 + np.arange(19)), abs=0.02)


def test_the_time_range_chooses_the_strides_that_count():
    result = estimate_peak_force(RUN.recording, PeakForceSettings(start_s=3, end_s=8))
    assert len(result.counted) == RUN.steps.contact_s.between(3, 8).sum()
    assert len(result.strides) == len(RUN.steps)
    with pytest.raises(InvalidValueError, match="no stride in the time range"):
        estimate_peak_force(RUN.recording, PeakForceSettings(start_s=100))


def test_removed_gravity_is_named():
    result = estimate_peak_force(altered(RUN.recording, lambda c: c.values.mean() - c.values))
    assert "Gravity seems to have been removed" in result.warnings[0]
    assert result.strides.contact_s.to_numpy() == pytest.approx(PLAIN.strides.contact_s.to_numpy(), abs=0.001)


def test_a_sensor_on_the_trunk_is_not_taken_for_a_shin():
    force = RUN.force.main_channel.values
    try:
        said = estimate_peak_force(axial(force / force.mean())).warnings
    except UnsuitableRecordingError as error:
        said = [str(error)]
    assert any("does not look like" in each for each in said)


@pytest.mark.parametrize(
    "values",
    [[], [1.0], np.ones(5000), np.full(5000, np.nan), np.zeros(50), 1 + np.random.default_rng(0).normal(size=30_000)],
    ids=["empty", "one sample", "standing", "all missing", "zeros", "noise"],
)
def test_a_signal_without_strides_is_refused(values):
    with pytest.raises(UnsuitableRecordingError, match="No strides were found"):
        estimate_peak_force(axial(np.array(values, dtype=float)))


def test_a_slow_sensor_and_a_recording_without_one_are_refused():
    with pytest.raises(UnsuitableRecordingError, match="sampled at 25 Hz"):
        estimate_peak_force(axial(RUN.recording.channels[0].values[::20], 25))
    with pytest.raises(UnsuitableRecordingError, match=r'no acceleration.*"force_vertical_n"'):
        estimate_peak_force(RUN.force)


@given(st.floats(0, 10), st.floats(0.1, 5), st.lists(st.tuples(st.floats(0, 15), st.floats(0.001, 1)), max_size=25))
def test_any_cut_with_any_gaps_gives_true_strides_or_a_reason(start_s, length_s, gaps):
    channel = RUN.recording.channels[0]
    values = np.array(channel.values)
    for at_s, gap_s in gaps:
        values[round(500 * at_s) : round(500 * (at_s + gap_s))] = np.nan
    cut = channel.with_values(values).between(start_s, start_s + length_s)
    try:
        strides = estimate_peak_force(replace(RUN.recording, channels=(cut,))).strides
    except GaitcoreError:
        return
    assert np.abs(np.subtract.outer(strides.contact_s.to_numpy(), RUN.steps.contact_s.to_numpy())).min(1).max() < 0.03
    assert np.isfinite(strides[["peak_n", "hs_g", "ipa_g", "mp_g"]]).all(axis=None)


def two_shins(runner=Runner(), sensor=Sensor()):
    return synthetic_shins(runner, sensor, ("left", "right"), duration_s=40).recording


def test_two_shins_show_planted_differences_in_shock_and_timing_and_none_in_force():
    result = estimate_peak_force(two_shins(Runner(contact_asymmetry_pct=-6), Sensor(shock_asymmetry_pct=15)))
    found = result.comparison.metrics
    assert list(found) == ["tibial_shock", "step_time", "push_off_time"]
    assert found["tibial_shock"].index()[1] < 15 < found["tibial_shock"].index()[2]
    assert found["push_off_time"].index()[0] == pytest.approx(-6, abs=1)
    assert not found["step_time"].clear
    assert result.legs_sentence.startswith("Right leg takes more tibial shock: 1")


def test_clipped_shock_and_clocks_that_differ_are_not_compared():
    clipped = estimate_peak_force(two_shins(sensor=Sensor(range_g=6)))
    assert "tibial_shock" not in clipped.comparison.metrics
    both = two_shins()
    late = tuple(replace(c, start_s=0.3) if c.side == "left" else c for c in both.channels)
    assert "step_time" not in estimate_peak_force(replace(both, channels=late)).comparison.metrics


def test_two_sensors_without_sides_are_legs_a_and_b_and_a_still_one_is_left_out():
    both = two_shins()
    channels = [replace(c, side=None, source=c.side) for c in both.channels]
    still = Channel("table", np.ones(len(channels[0])), 500, Quantity.ACCELERATION, source="table")
    assert estimate_peak_force(replace(both, channels=(still, *channels))).comparison.legs == ("A", "B")


def test_a_stored_filter_replaces_the_smoothing_of_the_events_and_is_warned_of():
    chosen = Filter.parse({"method": "butterworth", "cutoff_hz": 20})
    result = ANALYSIS.run(RUN.recording, context=Context({"filter": chosen.to_dict()}))
    assert result.strides.ipa_g.mean() < 0.9 * PLAIN.strides.ipa_g.mean()
    assert len(result.strides) == len(PLAIN.strides)
    assert any("fitted to unfiltered acceleration" in each for each in result.warnings)
