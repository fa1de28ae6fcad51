"""Every gait analysis follows a user's corrections of contact and toe-off."""

import json

import numpy as np
import pytest

from gaitcore.analyses import Context, analysis_named
from gaitcore.demo.overground import synthetic_trial
from gaitcore.demo.running import synthetic_run
from gaitcore.demo.walking import synthetic_walk
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.readers import read
from gaitcore.recording import Channel, Recording
from gaitcore.results import plain
from gaitcore.running import analyse_running
from gaitcore.symmetry import StepEdits
from gaitcore.walking import WalkingSettings, analyse_walking
from tests.running.test_troughs import RATE, jog
from tests.support import codes

RUN, WALK = synthetic_run(duration_s=12), synthetic_walk(duration_s=14)
INSOLES = Recording(
    tuple(Channel(side, own, 1000, side=side) for side, own in (("left", RUN.left_n), ("right", RUN.right_n)))
)
CASES = {
    "running": ("symmetry", RUN.recording, 9),
    "running on insoles": ("symmetry", INSOLES, 9),
    "walking": ("walking", WALK.recording, 9),
    "walking on two belts": ("symmetry", WALK.two_plates, 9),
    "overground": ("trials", synthetic_trial(), 1),
}


def analysed(case, edits=StepEdits()):
    name, recording, _ = CASES[case]
    return analysis_named(name).run(recording, context=Context({"steps": json.loads(json.dumps(plain(edits)))}))


@pytest.fixture(scope="module", params=CASES)
def found(request):
    """The case, its steps, and the row and mid-stance of the one to correct."""
    steps, row = analysed(request.param).steps, CASES[request.param][2]
    return request.param, steps, row, (steps.contact_s[row] + steps.toe_off_s[row]) / 2


def test_a_moved_event_changes_its_own_step_and_no_other(found):
    case, before, row, middle_s = found
    contact_s, toe_off_s = before.contact_s[row] + 0.012, before.toe_off_s[row] - 0.008
    result = analysed(case, StepEdits().correcting(middle_s, contact_s).correcting(middle_s, None, toe_off_s))
    change_s = (result.steps.contact_time_s - before.contact_time_s).to_numpy()
    assert change_s == pytest.approx(-0.02 * (before.index == row), abs=1e-9)
    assert result.steps.impulse_ns[row] < before.impulse_ns[row]
    assert list(result.steps.side) == list(before.side)
    assert [each.values["corrections"] for each in result.notices if each.topic == "events"] == [2]


def test_a_removed_step_is_gone_and_the_others_keep_their_legs(found):
    case, before, row, middle_s = found
    after = analysed(case, StepEdits().correcting(middle_s)).steps
    assert list(after.contact_s) == list(before.contact_s.drop(row))
    assert list(after.side) == list(before.side.drop(row))


def test_a_step_that_is_added_again_is_measured_as_it_was(found):
    case, before, row, middle_s = found
    edits = StepEdits().correcting(middle_s).correcting(None, before.contact_s[row], before.toe_off_s[row])
    after = analysed(case, edits).steps
    assert (list(after.side), list(after.included)) == (list(before.side), list(before.included))
    for column in ("contact_s", "peak_n", "impulse_ns", "loading_rate_n_s"):
        np.testing.assert_allclose(after[column], before[column], rtol=1e-6)


def test_a_step_cannot_be_added_on_top_of_another(found):
    case, before, row, _ = found
    result = analysed(case, StepEdits().correcting(None, before.contact_s[row] + 0.01, before.toe_off_s[row]))
    assert list(result.steps.contact_s) == list(before.contact_s)
    assert {code for code in codes(result) if code.startswith("events")} == {"events.not_applied"}


@pytest.mark.parametrize(("contact_s", "toe_off_s"), [(0.5, None), (None, -0.23), (-0.3, None), (None, 9)])
def test_an_event_that_no_foot_could_have_made_is_not_used(contact_s, toe_off_s):
    step = RUN.steps.iloc[9]
    moved = (None if by is None else at + by for at, by in ((step.contact_s, contact_s), (step.toe_off_s, toe_off_s)))
    result = analysed("running", StepEdits().correcting(step.contact_s + 0.1, *moved))
    assert "events.not_applied" in codes(result)
    assert result.steps.equals(analysed("running").steps)


@pytest.mark.parametrize("edit", [(None, 1.0, None), (np.nan, None, None), (1.0, np.inf, None)])
def test_a_correction_needs_its_times(edit):
    with pytest.raises(InvalidValueError):
        StepEdits(events=(edit,))


def test_a_step_with_no_flight_is_timed_anew_and_stays_cut_at_the_trough():
    recording = Recording((Channel("Fz", jog(0.04)[0], RATE),))
    before = analyse_running(recording).steps.iloc[9]
    edits = StepEdits().correcting(before.contact_s + 0.15, before.contact_s - 0.01)
    after = analyse_running(recording, edits=edits).steps.iloc[9]
    assert after.contact_time_s == pytest.approx(before.contact_time_s + 0.01)
    assert after.impulse_ns == before.impulse_ns


@pytest.mark.parametrize("case", ["walking", "walking on two belts"])
def test_double_support_starts_and_ends_with_the_corrected_events(case):
    recording, walking = CASES[case][1], analysis_named("walking")
    before = walking.run(recording)
    step, count = before.steps.iloc[9], len(before.double_stances)
    contact_s, toe_off_s = step.contact_s + 0.04, step.toe_off_s - 0.04

    def after(*events):
        return walking.run(recording, context=Context({"steps": {"events": events}}))

    moved = after((contact_s + 0.2, contact_s, toe_off_s))
    assert (moved.double_stances.start_s - contact_s).abs().min() < 0.002
    assert (moved.double_stances.end_s - toe_off_s).abs().min() < 0.002
    assert len(moved.double_stances) == count
    assert len(after((contact_s + 0.2, None, None)).double_stances) == count - 2
    again = after((contact_s + 0.2, None, None), (None, contact_s, toe_off_s))
    assert again.double_stances.equals(moved.double_stances)


@pytest.mark.parametrize("method", ["lever", "kimura_grf", "force"])
def test_a_foot_that_is_split_from_one_plate_is_loaded_only_between_its_corrected_events(method):
    settings = WalkingSettings(method=method)
    step = analyse_walking(WALK.recording, settings).steps.iloc[9]
    contact_s, toe_off_s = step.contact_s + 0.04, step.toe_off_s - 0.04
    result = analyse_walking(WALK.recording, settings, StepEdits().correcting(contact_s + 0.2, contact_s, toe_off_s))
    foot = result.feet[step.leg]
    for start_s in (contact_s - 0.042, toe_off_s + 0.002):
        assert foot.between(start_s, start_s + 0.04).values.max() == 0
    np.testing.assert_allclose(sum(x.values for x in result.feet), WALK.recording.main_channel.values.clip(0))


@pytest.mark.parametrize("case", ["running", "running on insoles", "walking", "walking on two belts"])
def test_activity_follows_a_moved_a_removed_and_an_added_step(case):
    def cycles(*events):
        context = Context({"steps": {"events": events}})
        return analysis_named("activity").run(CASES[case][1], context=context).loading_cycles

    step, before = analysed(case).steps.iloc[9], cycles()
    middle_s, row = (step.contact_s + step.toe_off_s) / 2, (before.contact_s - step.contact_s).abs().idxmin()
    moved = cycles((middle_s, step.contact_s + 0.02, step.toe_off_s)).iloc[row]
    assert moved.contact_s == step.contact_s + 0.02
    assert moved.stride_s * moved.duty_factor == pytest.approx(step.contact_time_s - 0.02, abs=1e-4)
    assert list(cycles((middle_s, None, None)).contact_s) == list(before.contact_s.drop(row))
    again = cycles((middle_s, None, None), (None, step.contact_s, step.toe_off_s))
    assert list(again.foot) == list(before.foot)
    assert again.peak_n[row] == pytest.approx(before.peak_n[row], rel=0.08)
    assert len(cycles((None, step.contact_s, step.toe_off_s))) == len(before)


def test_a_pass_that_loses_its_only_double_support_says_so(data):
    walk = read(data / "walking" / "overground_2014001_C4.csv")
    edits = StepEdits().correcting(analyse_walking(walk).steps.contact_s[0] + 0.3)
    with pytest.raises(UnsuitableRecordingError, match="Undo a correction"):
        analyse_walking(walk, edits=edits)
