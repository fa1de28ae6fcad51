"""Shins as they are really worn: slowly, turned round, wrongly scaled, clipped, and on two clocks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gaitcore
from gaitcore.demo.shin import Sensor, synthetic_shins, synthetic_walking_shin
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.readers import Correction, join
from gaitcore.recording import Quantity
from gaitcore.tibia import align_force, calibrate, estimate_peak_force
from tests.support import codes
from validation._tibia_fit import SENSOR, WALKING, trials, trials_of

RUN = synthetic_shins(duration_s=20, rate_hz=200)
PLAIN = estimate_peak_force(RUN.recording)


def with_axes(recording, axes):
    return replace(recording, channels=tuple(c.with_values(v) for c, v in zip(recording.channels, axes, strict=True)))


def axes_of(recording):
    return np.array([channel.values for channel in recording.channels])


def standing(recording, seconds=6):
    return np.outer([1.0, 0, 0], np.ones(round(seconds * recording.main_channel.rate_hz)))


def after_standing(recording, gain=1):
    """`gain` is the movement's alone."""
    return with_axes(recording, np.hstack([standing(recording), gain * axes_of(recording)]))


def test_every_stride_of_both_shins_is_found_after_a_stroke(data):
    for walk in pd.read_csv(data / "tibia-stroke" / "truth" / "walks.csv").itertuples():
        result = estimate_peak_force(gaitcore.read(data / "tibia-stroke" / walk.file))
        assert result.load.impacts.tolist() == pytest.approx([walk.left_strides, walk.right_strides], abs=2), walk.file
        assert set(result.strides.gait) == {"walking"}
        assert "shin.unlikely" not in codes(result)


@pytest.mark.parametrize("stride_s", [1.6, 2.0, 2.8])
def test_a_slow_walk_has_one_impact_a_stride(stride_s):
    strides = estimate_peak_force(synthetic_walking_shin(20 * stride_s, 100, stride_s)).strides
    assert strides.contact_s.to_numpy() == pytest.approx(stride_s * (0.5 + np.arange(20)), abs=0.03)


@pytest.mark.parametrize(
    "turn", [np.diag([-1, -1, 1]), np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])], ids=["180", "90"]
)
def test_a_sensor_that_is_put_back_another_way_loses_no_stride(turn):
    once = axes_of(after_standing(RUN.recording))
    result = estimate_peak_force(with_axes(RUN.recording, np.hstack([once, turn @ once, once])))
    assert len(result.strides) == pytest.approx(3 * len(RUN.steps), abs=1)
    assert result.mean("n")[0] == pytest.approx(PLAIN.mean("n")[0], rel=0.005)
    assert "shin.turned" in codes(result)


@pytest.mark.parametrize(("size_g", "turns_hz"), [(0.8, 1.4), (0.2, 0.55)], ids=["pedalling", "swinging a leg"])
def test_a_rhythm_with_no_impact_adds_no_load(size_g, turns_hz):
    run, angle = RUN.recording.channels[0], 2 * np.pi * turns_hz * np.arange(12_000) / 200
    smooth = 1 + size_g * (np.sin(angle) + np.sin(2 * angle + 1) / 4) + np.random.default_rng(0).normal(0, 0.04, 12_000)
    result = estimate_peak_force(replace(RUN.recording, channels=(run.with_values(np.r_[run.values, smooth]),)))
    assert len(result.strides) == pytest.approx(len(RUN.steps), abs=1)


@pytest.mark.parametrize("scale", [0.25, 0.5, 1.2, 2, 4, 1000])
def test_standing_still_gives_the_scale(scale):
    worn = after_standing(RUN.recording)
    result = estimate_peak_force(with_axes(worn, scale * axes_of(worn)))
    assert result.mean("n")[0] == pytest.approx(PLAIN.mean("n")[0], rel=0.002)
    assert result.load.tibial_shock_g[0] == pytest.approx(PLAIN.load.tibial_shock_g[0], rel=0.002)
    assert "gravity.rescaled" in codes(result)


@pytest.mark.parametrize("scale", [0.5, 2])
def test_a_real_sensor_at_the_wrong_scale_with_no_rest_gives_no_figure(data, scale):
    for trial in (*trials_of(SENSOR), *trials_of(WALKING)):
        with pytest.raises(UnsuitableRecordingError, match="scale is probably wrong"):
            estimate_peak_force(with_axes(trial.recording, scale * axes_of(trial.recording)))


@pytest.mark.parametrize("scale", [0.5, 2])
def test_a_single_axis_at_the_wrong_scale_with_no_rest_gives_no_figure(data, scale):
    missed = 0
    for trial in (*trials(), *trials_of(WALKING)):
        assert estimate_peak_force(replace(trial.recording, channels=(trial.axial,))).strides.peak_n.any()
        scaled = trial.axial.with_values(scale * trial.axial.values)
        try:
            missed += bool(estimate_peak_force(replace(trial.recording, channels=(scaled,))))
        except UnsuitableRecordingError as error:
            assert "scale is probably wrong" in str(error)  # noqa: PT017
    # The hardest push-off, halved, is too near the gentlest sound one to be refused with a safe margin.
    assert missed <= (scale < 1)


@pytest.mark.parametrize("limit_g", [2, 3, 4, 6])
def test_a_clipped_real_run_gives_the_right_figure_or_none(data, limit_g):
    errors = []
    for trial in trials_of(SENSOR):
        clipped = with_axes(trial.recording, axes_of(trial.recording).clip(-limit_g, limit_g))
        try:
            errors.append(estimate_peak_force(clipped).mean("n")[0] / estimate_peak_force(trial.recording).mean("n")[0])
        except UnsuitableRecordingError:
            errors.append(np.nan)
    assert not (np.abs(np.array(errors) - 1) > 0.04).any()
    assert {2: np.isnan(errors).all(), 6: not np.isnan(errors).any()}.get(limit_g, True)


def test_a_sound_shin_is_kept_beside_one_that_clips():
    both = synthetic_shins(sides=("left", "right"), duration_s=15, rate_hz=200).recording
    result = estimate_peak_force(
        with_axes(both, [c.values.clip(-2, 2) if c.side == "left" else c.values for c in both.channels])
    )
    assert result.legs == ("right",)
    assert "clipping.too_much" in codes(result)


def test_step_time_needs_a_clock_that_the_files_share():
    both = synthetic_shins(sides=("left", "right"), duration_s=30, rate_hz=200).recording
    left, right = (replace(both, channels=tuple(both.select(Quantity.ACCELERATION, s))) for s in ("left", "right"))
    late = with_axes(right, axes_of(right)[:, 8:])
    apart = estimate_peak_force(join([left, late]))
    assert list(apart.comparison.metrics) == ["tibial_shock", "push_off_time"]
    assert apart.strides.step_time_s.isna().all()
    synchronised = estimate_peak_force(join([replace(left, clock_s=100.0), replace(late, clock_s=100.04)]))
    assert synchronised.comparison.metrics["step_time"].index()[0] == pytest.approx(0, abs=1)


def test_a_calibration_serves_a_run_with_no_mass_as_well_as_one_with_it(data):
    for trial in trials_of(SENSOR):
        measured = align_force(estimate_peak_force(trial.recording), trial.force, 0.0)
        calibration = calibrate(estimate_peak_force(trial.recording, measured=measured))
        result = estimate_peak_force(trial.recording.with_conditions(mass_kg=None), calibration=calibration)
        true_bw = trial.truth.peak_n.mean() / trial.truth.mass_kg[0] / 9.80665
        assert result.mean("bw")[0] == pytest.approx(true_bw, rel=0.015)


def test_a_child_of_16_kg_gets_an_adults_answer():
    adult, share = estimate_peak_force(RUN.with_force), 16 / 70
    small = [c.values * (share if c.quantity == Quantity.VERTICAL_FORCE else 1) for c in RUN.with_force.channels]
    for mass_kg in (16, None):
        child = estimate_peak_force(with_axes(RUN.with_force, small).with_conditions(mass_kg=mass_kg))
        assert child.mass_kg == pytest.approx(16, rel=0.02)
        assert (child.mean("bw"), child.load_stimulus) == (adult.mean("bw"), adult.load_stimulus)
        assert child.paired.measured_n.to_numpy() == pytest.approx(share * adult.paired.measured_n.to_numpy(), rel=0.01)


def test_a_session_is_cut_into_walking_running_rest_and_no_data():
    run, walk = RUN.recording.channels[0], synthetic_walking_shin(21, 200).channels[0].values
    parts = [np.ones(3000), walk, run.values, np.ones(4000), run.values, np.full(6000, np.nan), walk]
    result = estimate_peak_force(replace(RUN.recording, channels=(run.with_values(np.concatenate(parts)),)))
    assert result.bouts.activity.tolist() == ["rest", "walking", "running", "rest", "running", "no data", "walking"]
    assert result.bouts.end_s.to_numpy() == pytest.approx(np.cumsum([len(each) / 200 for each in parts]), abs=1.5)
    assert result.bouts.impacts.sum() == result.to_json()["impacts"] == len(result.strides)


def test_the_load_counts_each_legs_impacts_by_band_and_adds_their_peaks_as_insoles_do():
    shins = synthetic_shins(sensor=Sensor(shock_g=6.5, shock_asymmetry_pct=50), sides=("left", "right"), rate_hz=500)
    result = estimate_peak_force(shins.recording)
    left, right = result.load.to_dict("records")
    assert (left["medium_impacts"], right["high_impacts"]) == tuple(shins.steps.groupby("side").size())
    assert right["tibial_shock_g"] == pytest.approx(6.5 * 1.25, rel=0.05)
    assert result.load_stimulus == pytest.approx(result.mean("bw")[0] * (len(shins.steps) / 2) ** 0.25, rel=0.005)


def written(folder, file_name, *prefixes):
    columns = {f"{p}acc_{c.axis}_g": c.values for p in prefixes for c in RUN.recording.channels}
    pd.DataFrame({"time_s": RUN.recording.main_channel.time_s, **columns}).to_csv(folder / file_name, index=False)
    return folder / file_name


@pytest.mark.parametrize(
    ("file_name", "prefix", "placement"),
    [
        ("run.csv", "LT_", "foot"),
        ("RT_20240501.csv", "", "foot"),
        ("run.csv", "left_thigh_", "thigh"),
        ("P01_LFoot.csv", "", "foot"),
        ("run.csv", "RT shank ", "shin"),
        ("RTibia.csv", "", "shin"),
        ("hip rehab.csv", "right_", None),
    ],
)
def test_names_say_where_a_sensor_sat_and_the_user_can_overrule_them(tmp_path, file_name, prefix, placement):
    path = written(tmp_path, file_name, prefix)
    recording = gaitcore.read(path)
    assert {channel.placement for channel in recording.channels} == {placement}
    if placement not in ("shin", None):
        with pytest.raises(UnsuitableRecordingError, match=f"on the {placement}"):
            estimate_peak_force(recording)
        said = gaitcore.ReadOptions(corrections=(Correction(f"{prefix}acc_x_g", placement="shin"),))
        recording = gaitcore.read(path, said)
    assert len(estimate_peak_force(recording).strides) == len(PLAIN.strides)


def test_a_shin_is_chosen_over_the_toes_beside_it(tmp_path):
    result = estimate_peak_force(gaitcore.read(written(tmp_path, "run.csv", "LT_", "RT_", "right_shank_")))
    assert [signal.name for signal in result.signals] == ["right_shank_acc_x_g"]
