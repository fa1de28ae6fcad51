from dataclasses import replace

import numpy as np
import pytest

from gaitcore.analyses import Context, Profile, best_analysis
from gaitcore.analyses.symmetry import ANALYSIS, SymmetrySettings
from gaitcore.analyses.walking import ANALYSIS as WALKING
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.recording import Channel, Recording
from gaitcore.results import plain
from gaitcore.running import RunningSettings
from gaitcore.steps.gait import Gait, detect_gait
from tests.support import codes
from validation._walking_data import trials

RATE = 100
RUN = synthetic_run(Runner(force_asymmetry_pct=-10), 40, RATE)
WALK = synthetic_walk(Walker(force_asymmetry_pct=10), 30, RATE)
TIME_S = np.arange(20 * RATE) / RATE


def feet(left, right):
    return Recording((Channel("l", left, RATE, side="left"), Channel("r", right, RATE, side="right")))


def plate(values):
    return Recording((Channel("force", values, RATE),))


def day(hours):
    """Standing, with a run from 100 s and a walk from 200 s."""
    left, right = np.full((2, hours * 3600 * RATE), 343.0)
    for at, bout in ((100 * RATE, RUN), (200 * RATE, WALK)):
        left[at : at + len(bout.left_n)], right[at : at + len(bout.left_n)] = bout.left_n, bout.right_n
    return feet(left, right)


def test_the_gaits_are_told_apart_and_each_has_its_own_thresholds():
    lenient = Context({"thresholds": {"walking": {"peak_force": 30, "impulse": 30}}})
    run, walk = (ANALYSIS.run(each.recording, RunningSettings(), lenient) for each in (RUN, WALK))
    assert (run.gait, run.verdict.level, walk.gait, walk.verdict.level) == ("running", "unusual", "walking", "usual")


def walk_then_run(walks, run_s=40):
    return plate(np.append(np.tile(WALK.left_n + WALK.right_n, walks), (RUN.left_n + RUN.right_n)[: run_s * RATE]))


def test_a_run_is_judged_ahead_of_a_longer_warm_up_and_the_other_gait_is_named():
    recording = walk_then_run(4)
    run, walk = ANALYSIS.run(recording), WALKING.run(recording)
    alone = ANALYSIS.run(walk_then_run(0))
    assert (run.gait, run.verdict.level) == ("running", "unusual")
    assert abs(run.comparison.primary[0].index()[0]) == pytest.approx(10, abs=1.5)
    assert [any("also holds" in said for said in each.warnings) for each in (run, walk, alone)] == [True, True, False]
    assert [each.values for each in walk.notices if each.code == "gait.other_left_out"] == [{"gait": "running"}]
    profile = Profile.parse(plain(Profile.of(recording)))
    assert (best_analysis(profile).name, WALKING.unsuitable_reason(profile)) == ("symmetry", None)
    assert ANALYSIS.run(recording, SymmetrySettings(gait="walking")).gait == "walking"


@pytest.mark.parametrize(("walks", "run_s", "is_named"), [(2, 5, False), (18, 20, True)])
def test_a_dash_leaves_a_walk_a_walk(walks, run_s, is_named):
    result = ANALYSIS.run(walk_then_run(walks, run_s))
    assert (result.gait, "gait.other_left_out" in codes(result)) == ("walking", is_named)


@pytest.mark.parametrize("offset_n", [800, 2500])
def test_a_treadmill_that_was_not_zeroed_changes_nothing_in_a_run(offset_n):
    force = synthetic_run(Runner(force_asymmetry_pct=10), 200, 200).recording.main_channel
    clean, lifted = (ANALYSIS.run(Recording((force.with_values(force.values + n),))) for n in (0, offset_n))
    assert (lifted.headline, lifted.warnings) == (clean.headline, clean.warnings)


def test_a_walk_on_one_plate_is_still_one_with_a_gap_every_two_seconds():
    force = WALK.left_n + WALK.right_n
    assert detect_gait(plate(np.where(np.arange(len(force)) % 200 > 184, np.nan, force))) == Gait.WALKING


def test_only_a_plate_with_a_centre_of_pressure_opens_on_the_walking_page():
    found = [best_analysis(Profile.of(each)).name for each in (WALK.recording, WALK.two_plates, RUN.recording)]
    assert found == ["walking", "symmetry", "symmetry"]


@pytest.mark.parametrize("whole_s", [300, 6 * 3600])
def test_a_bout_is_judged_by_its_own_gait(whole_s):
    recording = Recording(tuple(channel.between(0, whole_s) for channel in day(6).channels))
    assert ANALYSIS.unsuitable_reason(Profile.of(recording)) is None
    run = ANALYSIS.run(recording, SymmetrySettings(start_s=100, end_s=140))
    walk = ANALYSIS.run(recording, SymmetrySettings(start_s=200, end_s=230, sensors="calibrated"))
    assert (run.gait, run.headline[:14]) == ("running", "Left leg takes")
    assert (walk.gait, walk.headline[:9]) == ("walking", "Right leg")
    assert walk.steps.contact_s[walk.steps.included].between(200, 230).all()


def test_only_the_bout_of_a_long_recording_is_analysed():
    recording, bout = day(12), SymmetrySettings(start_s=200, end_s=230)
    signal = ANALYSIS.run(recording, bout).signals.legs[0]
    assert (signal.start_s, signal.end_s) == pytest.approx((190, 240), abs=0.02)
    assert not ANALYSIS.is_long(Profile.of(recording), bout)
    assert ANALYSIS.is_long(Profile.of(recording), SymmetrySettings())
    with pytest.raises(InvalidValueError, match="recording ends at 43200 s"):
        ANALYSIS.run(recording, SymmetrySettings(start_s=50_000))
    with pytest.raises(UnsuitableRecordingError, match="shows standing, not running or walking"):
        ANALYSIS.run(recording, SymmetrySettings(start_s=1000, end_s=1100))


def test_a_step_named_outside_the_range_of_a_long_run_still_names_the_sides():
    run = synthetic_run(Runner(force_asymmetry_pct=10), 700, RATE)
    named = Context({"steps": {"sides": [(run.steps.contact_s[1] + 0.1, "right")]}})
    result = ANALYSIS.run(plate(run.recording.main_channel.values), SymmetrySettings(start_s=600, end_s=630), named)
    assert result.headline.startswith("Right leg takes")


def test_a_gait_that_the_user_chose_is_not_overruled():
    with pytest.raises(UnsuitableRecordingError, match="shows walking, not running"):
        ANALYSIS.run(WALK.recording, SymmetrySettings(gait="running"))


def jumps():
    corners = (
        (0, 1, 1.2, 1.45, 1.6, 1.61, 2.05, 2.1, 2.25, 2.4, 2.7),
        (700, 700, 10, 1700, 1500, 0, 0, 3000, 900, 500, 700),
    )
    return np.interp(TIME_S % 4, *corners)


def rebounds():
    return np.interp(TIME_S % 0.75, (0, 0.15, 0.3), (0, 1700, 0))


@pytest.mark.parametrize(
    "recording",
    [
        plate(700 + 200 * np.sin(2 * np.pi * TIME_S / 1.6)),
        feet(*[350 + 80 * np.sin(2 * np.pi * TIME_S / 0.8)] * 2),
        plate(jumps()),
        feet(rebounds(), rebounds()),
    ],
    ids=["squats", "bobbing", "jumps", "rebounds"],
)
def test_exercise_on_the_spot_is_no_gait(recording):
    assert detect_gait(recording) == Gait.OTHER


def test_any_five_seconds_of_real_walking_are_walking(data):
    for trial in [each for each in trials() if each.recording.duration_s > 10]:
        force = replace(trial.recording, channels=trial.recording.channels[:1])
        found = {detect_gait(force, start_s, start_s + 5) for start_s in np.arange(2, force.duration_s - 6, 6)}
        assert found == {Gait.WALKING}


@pytest.mark.parametrize("limits", [{"start_s": 5, "end_s": 5.2}, {"start_s": 500}])
def test_a_range_with_no_steps_cannot_tell(limits):
    for each in (RUN, WALK):
        result = ANALYSIS.run(plate(each.recording.main_channel.values), SymmetrySettings(**limits))
        assert (result.verdict.level, sum(result.comparison.counts)) == ("cannot tell", 0)
