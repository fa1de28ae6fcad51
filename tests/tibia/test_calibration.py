import io
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader

from gaitcore.analyses.peak_grf import ANALYSIS, CALIBRATION, MEASURED_FORCE
from gaitcore.analyses.peak_grf.tables import agreement_sentence
from gaitcore.demo.running import Runner
from gaitcore.demo.shin import synthetic_shins
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.recording import Channel, Recording
from gaitcore.report import render
from gaitcore.report.analysis import analysis_report
from gaitcore.results import plain
from gaitcore.tibia import PeakForceSettings, align_force, calibrate, estimate_peak_force
from gaitcore.tibia.calibration import Calibration, fit_gain
from gaitcore.workspace import edits, recordings
from gaitcore.workspace.analysing import results, shins
from gaitcore.workspace.storage import codec, trash
from tests.support import file_recording

RUN = synthetic_shins(Runner(contact_s=0.22))
ALONE, WITH_FORCE = estimate_peak_force(RUN.recording), estimate_peak_force(RUN.with_force)


def force_from(run, start_s, end_s=None, clock=1.0):
    """The force as a second device has it, whose clock starts at `start_s` and may run fast."""
    force = run.force.main_channel.between(start_s, end_s)
    return Recording((replace(force, start_s=0.0, rate_hz=force.rate_hz / clock),), "plate")


def read_again(workspace, plate, scale):
    force = force_from(RUN, 2)
    scaled = replace(force, channels=(force.main_channel.with_values(scale * force.main_channel.values),))
    recordings.replace_samples(workspace, plate.id, scaled, [{"sha256": "0" * 64, "name": "plate", "size": 0}])


def test_force_in_the_same_file_is_paired_with_its_own_leg_and_changes_no_estimate():
    assert WITH_FORCE.strides.measured_n.to_numpy() == pytest.approx(RUN.steps.peak_n.to_numpy(), rel=0.01)
    assert WITH_FORCE.strides.peak_n.equals(ALONE.strides.peak_n)
    error_n = WITH_FORCE.strides.peak_n - WITH_FORCE.strides.measured_n
    assert WITH_FORCE.agreement.rmse_n == pytest.approx(np.sqrt((error_n**2).mean()))
    assert WITH_FORCE.agreement.limits_n[1] == pytest.approx(error_n.mean() + 1.96 * error_n.std())
    mp = WITH_FORCE.event_fits.set_index("event").loc["mp"]
    assert mp.log_r == pytest.approx(np.log2(WITH_FORCE.strides.mp_g + 1).corr(WITH_FORCE.strides.measured_n))


def test_measured_force_gives_the_mass_and_questions_a_wrong_one():
    result = estimate_peak_force(RUN.with_force.with_conditions(mass_kg=None))
    assert (result.mass_kg, result.mass_from_force) == (pytest.approx(70, abs=1), True)
    assert any(
        "shows a mass of" in each for each in estimate_peak_force(RUN.with_force.with_conditions(mass_kg=60)).warnings
    )


@pytest.mark.parametrize(("start_s", "end_s"), [(0, None), (3.21, None), (11.4, 24)])
def test_a_second_file_is_aligned_to_the_very_stride(start_s, end_s):
    measured = align_force(ALONE, force_from(RUN, start_s, end_s))
    assert measured.offset_s == pytest.approx(start_s, abs=0.01)
    paired = estimate_peak_force(RUN.recording, measured=measured).paired
    assert paired.measured_n.to_numpy() == pytest.approx(RUN.steps.peak_n[paired.index].to_numpy(), rel=0.01)


def test_a_plate_that_started_first_is_aligned_too():
    late = tuple(replace(c.between(9, 22), start_s=0.0) for c in RUN.recording.channels)
    result = estimate_peak_force(replace(RUN.recording, channels=late))
    assert align_force(result, RUN.force).offset_s == pytest.approx(-9, abs=0.01)


def test_clocks_that_drift_apart_stay_aligned():
    run = synthetic_shins(duration_s=900, rate_hz=200)
    result = estimate_peak_force(run.recording)
    measured = align_force(result, force_from(run, 2, clock=1.0002))
    assert len(estimate_peak_force(run.recording, measured=measured).paired) >= len(result.strides) - 4


@pytest.mark.parametrize("seed", range(1, 6))
def test_the_force_of_another_run_at_the_same_pace_is_refused(seed):
    with pytest.raises(UnsuitableRecordingError, match="could not be aligned"):
        align_force(ALONE, synthetic_shins(Runner(contact_s=0.22), seed=seed).force)


def test_a_given_offset_is_used_unless_nothing_meets_at_it():
    assert align_force(ALONE, force_from(RUN, 4), 4.0).offset_s == 4.0
    with pytest.raises(UnsuitableRecordingError, match="At an offset of 400 s"):
        align_force(ALONE, RUN.force, 400)
    with pytest.raises(UnsuitableRecordingError, match="0 stances"):
        align_force(ALONE, Recording((Channel("force", np.zeros(5000), 500),)))


def test_a_calibrations_error_is_on_strides_that_it_was_not_fitted_to():
    # The last quarter differs, so the other three miss it by a tenth, and it drags each of them by a third of that.
    gain = fit_gain(np.full(8, 1000.0), np.array([1000.0] * 6 + [1100.0] * 2))
    assert gain.factor == pytest.approx(1.1**0.25)
    assert gain.error_n == pytest.approx(np.sqrt((3 * (1000 * 1.1 ** (1 / 3) - 1000) ** 2 + 100**2) / 4))


def test_a_calibration_removes_the_bias_on_another_day_and_narrows_the_interval_at_its_pace_alone():
    made, later = calibrate(WITH_FORCE), synthetic_shins(Runner(contact_s=0.22), seed=5)
    before, after = (estimate_peak_force(later.with_force, calibration=each) for each in (None, made))
    assert abs(after.agreement.bias_n) < 15 < abs(before.agreement.bias_n)

    def width(result):
        return result.mean("n")[2] / result.mean("n")[1]

    slow = estimate_peak_force(synthetic_shins(Runner(contact_s=0.29)).recording, calibration=made)
    assert width(after) < width(before) <= width(slow)
    assert any("another pace" in each for each in slow.warnings)
    assert estimate_peak_force(later.recording, PeakForceSettings(calibrated=False), made).mean("n") == before.mean("n")


def test_calibrating_again_does_not_build_on_the_calibration():
    made = calibrate(WITH_FORCE)
    assert calibrate(estimate_peak_force(RUN.with_force, calibration=made)) == made
    assert Calibration.parse(plain(made)) == made


def test_agreement_on_the_calibrations_own_strides_is_marked():
    made = calibrate(WITH_FORCE)
    assert estimate_peak_force(RUN.with_force, calibration=made).fitted_here
    assert not estimate_peak_force(replace(RUN.with_force, name="Another day"), calibration=made).fitted_here


def test_too_few_strides_or_a_wrong_scale_is_not_calibrated_on():
    with pytest.raises(UnsuitableRecordingError, match="there are 0"):
        calibrate(ALONE)
    with pytest.raises(UnsuitableRecordingError, match="Check the mass and the force's units"):
        calibrate(estimate_peak_force(RUN.with_force.with_conditions(mass_kg=154)))


@pytest.mark.parametrize("change", [{"gains": 3}, {"stride_s": 0}, {"strides": None}, {"mass_kg": float("nan")}])
def test_a_damaged_calibration_is_refused(change):
    with pytest.raises(InvalidValueError, match="Calibrate again"):
        Calibration.parse(plain(calibrate(WITH_FORCE)) | change)


def test_a_stored_calibration_reaches_its_athletes_recordings_and_nobody_elses(workspace):
    own, other = (file_recording(workspace, RUN.recording, name) for name in ("One", "Other"))
    made = calibrate(WITH_FORCE)
    edits.change(workspace, CALIBRATION, lambda _: made, athlete_id=own.athlete.id)
    edits.change(workspace, MEASURED_FORCE, lambda _: align_force(ALONE, force_from(RUN, 2)), recording_id=own.id)
    first, second = (results.result(workspace, ANALYSIS, each.id, PeakForceSettings()) for each in (own, other))
    assert first.mean("n")[0] == pytest.approx(second.mean("n")[0] * made.gains["timing"].factor)
    assert (first.agreement.strides > 35, second.agreement) == (True, None)


def test_a_mass_that_is_corrected_later_corrects_the_gain_and_one_that_has_changed_is_doubted():
    right, wrong = (calibrate(estimate_peak_force(RUN.with_force.with_conditions(mass_kg=kg))) for kg in (70, 60))
    for method in ("timing", "charry"):
        first, second = (
            estimate_peak_force(RUN.recording, PeakForceSettings(method=method), c) for c in (right, wrong)
        )
        assert second.calibrated
        assert second.mean("n") == pytest.approx(first.mean("n"), rel=0.01)
    heavier = estimate_peak_force(RUN.recording.with_conditions(mass_kg=80), calibration=right)
    assert not heavier.calibrated
    assert any("made at 70 kg" in each for each in heavier.warnings)


@pytest.mark.parametrize("model", [None, "another fit"])
def test_a_gain_for_another_model_narrows_nothing_and_is_not_called_calibrated(model):
    result = estimate_peak_force(RUN.recording, calibration=replace(calibrate(WITH_FORCE), model=model))
    assert result.mean("n")[2] / result.mean("n")[0] >= ALONE.mean("n")[2] / ALONE.mean("n")[0]
    assert any("earlier model" in each for each in result.warnings)
    assert "not calibrated" in result.notes[0]
    assert "calibrated" not in result.key_figures()[0].detail + result.methods_text


@pytest.fixture
def calibrated(workspace):
    """The run on the plate, its force, and a function that gives the result of the athlete's other run."""
    shin, plate, other = (
        file_recording(workspace, r, "One") for r in (RUN.recording, force_from(RUN, 2), RUN.recording)
    )
    shins.use_force(workspace, shin.id, plate.id, PeakForceSettings(), None)
    shins.calibrate_on(workspace, shin.id, PeakForceSettings())
    return shin, plate, lambda: results.result(workspace, ANALYSIS, other.id, PeakForceSettings(), keep=True)


def test_a_stored_calibration_follows_the_mass_of_its_run(workspace, calibrated):
    shin, _, other = calibrated
    before = other()
    assert before.mean("n")[0] == pytest.approx(RUN.steps.peak_n.mean(), rel=0.01)
    recordings.update(workspace, shin.id, conditions=replace(shin.conditions, mass_kg=72))
    assert other().calibration.mass_kg == pytest.approx(70, abs=0.5)
    assert other().calibration.origin != before.calibration.origin
    assert other().mean("n")[0] == pytest.approx(before.mean("n")[0], rel=0.01)


def test_a_stored_calibration_follows_the_reading_of_its_force(workspace, calibrated):
    shin, plate, other = calibrated
    before = other().mean("n")[0]
    read_again(workspace, plate, 1.05)
    assert other().mean("n")[0] == pytest.approx(1.05 * before, rel=0.002)
    shins.calibrate_on(workspace, shin.id, PeakForceSettings())
    assert other().mean("n")[0] == pytest.approx(1.05 * before, rel=0.002)
    read_again(workspace, plate, 3)
    assert other().mean("n") == ALONE.mean("n")
    assert any("no longer gives one" in each for each in other().warnings)


def test_a_stored_calibration_lapses_with_its_run(workspace, calibrated):
    shin, _, other = calibrated
    trash.delete_recording(workspace, shin.id)
    assert (other().calibrated, other().mean("n")) == (False, ALONE.mean("n"))


def test_a_calibration_of_the_first_release_is_fitted_again_from_its_recordings(workspace, calibrated):
    shin, _, other = calibrated
    before, first = other(), ("gains", "strides", "stride_s", "push_off_s", "mass_kg", "cutoff_hz", "source")
    old = {name: plain(before.calibration)[name] for name in first}
    old["gains"]["timing"]["factor"] *= 1.1
    edits.change(workspace, CALIBRATION, lambda _: old, athlete_id=shin.athlete.id)
    edits.change(workspace, MEASURED_FORCE, lambda force: force | {"origin": None}, recording_id=shin.id)
    assert (other().calibrated, other().mean("n")) == (True, pytest.approx(before.mean("n")))


def test_a_full_result_survives_the_cache_and_makes_a_report(tmp_path):
    recording = synthetic_shins(sides=("left", "right"), duration_s=12).with_force
    result = estimate_peak_force(recording, calibration=calibrate(WITH_FORCE))
    codec.write(tmp_path, result)
    back = codec.read(tmp_path)
    assert back.to_json() == result.to_json()
    assert list(back.sample_table()) == ["time_s", "left_axial_g", "right_axial_g"]
    pages = PdfReader(io.BytesIO(render(analysis_report(ANALYSIS, back, recording), "pdf"))).pages
    words = " ".join(page.extract_text() for page in pages)
    assert all(each in words for each in ("From mass alone", "Left against right", "Bland-Altman plot"))


@pytest.mark.parametrize("units", ["n", "bw"])
def test_a_bias_that_rounds_to_nothing_has_no_direction(units):
    def told(bias_n):
        return agreement_sentence(replace(WITH_FORCE, agreement=replace(WITH_FORCE.agreement, bias_n=bias_n)), units)

    assert [" too " in told(bias_n) for bias_n in (-30, -0.4, 0.4, 30)] == [True, False, False, True]
