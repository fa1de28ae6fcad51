from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore import read
from gaitcore.demo.overground import synthetic_trial
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.overground import ContactEdits, TrialSettings, pool_trials
from gaitcore.overground.footfalls import is_trial
from gaitcore.recording import Channel, Event, Quantity, Recording
from gaitcore.workspace.storage import codec

RUNNER = Runner(force_asymmetry_pct=10)
SESSION = [synthetic_trial(RUNNER, "right" if at % 2 else "left", seed=at) for at in range(8)]
UNMARKED = [replace(trial, events=()) for trial in SESSION]


def index(result, key="peak_force"):
    return result.comparison.metrics[key].index()


def with_plate(trial, values, at=0):
    channels = list(trial.channels)
    channels[at] = channels[at].with_values(values)
    return replace(trial, channels=tuple(channels))


def walked(seed, plates=3):
    """A walker's first steps, each on a plate of its own, with the first strike marked."""
    walk = synthetic_walk(Walker(force_asymmetry_pct=-8, treadmill=False), 4, 500, seed)
    time_s, channels = walk.recording.main_channel.time_s, []
    steps = walk.steps.iloc[seed % 2 :].head(plates)
    for number, step in enumerate(steps.itertuples()):
        inside = (time_s > step.contact_s - 0.05) & (time_s < step.toe_off_s + 0.05)
        force = np.where(inside, walk.left_n if step.side == "left" else walk.right_n, 0)
        channels.append(Channel(f"Fz{number}", force, 500, source=str(number)))
    return Recording(tuple(channels), events=(Event(steps.contact_s.iloc[0], steps.side.iloc[0]),))


def test_a_session_of_running_gives_the_asymmetry_that_was_put_in():
    result = pool_trials(SESSION)
    value, low, high = index(result)
    assert low < 10 < high
    assert value == pytest.approx(10, abs=1.5)
    assert (result.gait, result.verdict.level, result.trials_counted) == ("running", "unusual", 8)
    assert (result.sides.source, result.warnings) == ("events", ())
    assert result.steps.flight_time_s.notna().tolist() == [True, False] * 8


def test_one_marked_strike_names_a_walkers_three_contacts():
    result = pool_trials([walked(seed) for seed in range(6)])
    assert (result.gait, result.comparison.counts) == ("walking", (9, 9))
    assert index(result)[0] == pytest.approx(-8, abs=1.5)
    assert {"first_peak", "double_support", "stride_time"} <= set(result.comparison.metrics)


def test_trials_are_resampled_whole_so_their_own_scatter_cancels():
    scaled = [
        replace(trial, channels=tuple(c.with_values(c.values * (0.9 + 0.03 * at)) for c in trial.channels))
        for at, trial in enumerate(SESSION)
    ]
    assert np.ptp(index(pool_trials(scaled))) == pytest.approx(np.ptp(index(pool_trials(SESSION))), rel=0.15)


def test_single_contacts_need_five_of_each_leg():
    singles = [synthetic_trial(RUNNER, "right" if at % 2 else "left", plates=1, seed=at) for at in range(10)]
    assert pool_trials(singles[:9]).headline.startswith("Cannot tell: 5 left and 4 right contacts in 9 trials")
    assert np.isfinite(index(pool_trials(singles))).all()


def test_without_sides_it_asks_and_with_the_users_it_agrees_with_the_events():
    assert pool_trials(UNMARKED).headline.startswith("Cannot tell yet: 16 contacts have no side")
    edits = [ContactEdits().naming(trial.events[1].time_s + 0.1, trial.events[1].side) for trial in SESSION]
    assert index(pool_trials(UNMARKED, edits=edits)) == index(pool_trials(SESSION))
    assert pool_trials(UNMARKED, TrialSettings(threshold_n=120), edits).comparison.counts == (8, 8)


def test_the_user_overrules_the_events():
    edits = [ContactEdits().naming(trial.events[0].time_s + 0.1, trial.events[1].side) for trial in SESSION]
    assert index(pool_trials(SESSION, edits=edits))[0] == pytest.approx(-index(pool_trials(SESSION))[0])


def test_a_step_between_the_plates_does_not_pass_the_side_on():
    three = synthetic_trial(RUNNER, plates=3)
    skipping = replace(three, channels=three.channels[::2], events=three.events[:1])
    assert pool_trials([skipping]).steps.side.tolist() == ["left", ""]


def test_a_partial_strike_is_marked_and_can_be_counted_by_hand():
    session = [*SESSION, synthetic_trial(RUNNER, seed=20, partial=True)]
    steps = pool_trials(session).steps
    assert steps.index[~steps.included].tolist() == [17]
    assert steps.excluded[17].startswith("partial strike")
    edits = [*[ContactEdits()] * 8, ContactEdits().counting(steps.contact_s[17] + 0.05, True)]
    assert pool_trials(session, edits=edits).warnings == ("Counted by hand, in spite of a doubt: 1 contact.",)


def test_a_much_weaker_leg_is_asymmetry_and_not_partial_strikes():
    limping = Runner(force_asymmetry_pct=35)
    result = pool_trials([synthetic_trial(limping, seed=seed) for seed in range(6)])
    assert result.steps.included.all()
    assert "Each leg always landed on its own plate" in result.warnings[0]


def test_a_foot_across_two_plates_is_marked_on_both():
    force = SESSION[0].channels[0]
    share = ((force.time_s - SESSION[0].events[0].time_s) / 0.25).clip(0, 1)
    across = with_plate(with_plate(SESSION[0], force.values * (1 - share)), force.values * share, 1)
    assert pool_trials([across]).steps.excluded.tolist() == ["partial strike: across two plates"] * 2


@pytest.mark.parametrize(("place_mm", "reason"), [(100, ""), (192, "partial strike: at the plate's edge")])
def test_a_centre_of_pressure_at_the_edge_marks_a_partial_strike(place_mm, reason):
    force = SESSION[0].channels[0]
    cop = Channel("x", np.full(len(force), place_mm), 1000, Quantity.COP_ML, source=force.source, edges_mm=(-200, 200))
    assert pool_trials([replace(SESSION[0], channels=(force, cop))]).steps.excluded.tolist() == [reason]


def test_a_contact_in_a_gap_never_counts():
    values, moment_s = SESSION[0].channels[0].values.copy(), SESSION[0].events[0].time_s
    values[round(1000 * moment_s) + 150 :][:200] = np.nan
    steps = pool_trials([with_plate(SESSION[0], values)], edits=[ContactEdits().counting(moment_s + 0.05, True)]).steps
    assert steps.excluded[0].startswith("cut off")


def test_a_repeated_file_and_the_other_gait_do_not_count():
    result = pool_trials([*SESSION, SESSION[0], walked(0, 2), synthetic_run(duration_s=10).recording])
    assert result.steps.excluded.tolist()[16:] == ["the same as another trial's"] * 2 + ["walking, not running"] * 2
    assert result.skipped == ((11, "is a continuous recording, which gets a verdict by itself"),)
    assert index(result) == index(pool_trials(SESSION))


def test_each_crossing_in_one_file_is_a_trial():
    channels = [
        plate.with_values(np.concatenate([t.channels[at].values - np.median(t.channels[at].values) for t in SESSION]))
        for at, plate in enumerate(SESSION[0].channels)
    ]
    long = Recording(tuple(channels))
    assert is_trial(long)
    assert pool_trials([long]).steps.trial.tolist() == np.repeat(np.arange(1, 9), 2).tolist()


def test_a_treadmill_or_an_empty_plate_is_refused_by_name():
    for recording in (synthetic_walk().recording, Recording((Channel("Fz", np.zeros(900), 300),), "empty")):
        assert not is_trial(recording)
        with pytest.raises(UnsuitableRecordingError, match=recording.name):
            pool_trials([recording])


@given(st.floats(-150, 300), st.floats(0.8, 1.5))
def test_a_plates_offset_changes_nothing_and_its_scale_scales_the_peak(offset_n, gain):
    before = pool_trials(SESSION[:1]).steps.peak_n[0]
    moved = with_plate(SESSION[0], SESSION[0].channels[0].values * gain + offset_n)
    assert pool_trials([moved]).steps.peak_n[0] == pytest.approx(gain * before, rel=1e-3)


def test_the_result_survives_the_cache_and_strict_json(tmp_path):
    for session in (SESSION, UNMARKED):
        result = pool_trials(session)
        codec.write(tmp_path, result)
        assert codec.read(tmp_path).to_json() == result.to_json()


def test_two_real_feet_on_one_plate_are_split_and_named(data):
    for path in sorted((data / "walking").glob("overground_*.csv")):
        steps, truth = pool_trials([read(path)]).steps, pd.read_csv(path.parent / "truth" / path.name)
        assert len(steps) == 2, path.name
        for step in steps[steps.side != ""].itertuples():
            assert step.peak_n == pytest.approx(truth[f"{step.side}_n"].max(), rel=0.04), path.name


@pytest.mark.parametrize("name", ["c3d-type2/Qualisys.c3d", "c3d-type4/Gait.c3d", "cortex-forces/walk1.forces"])
def test_real_lab_trials_have_contacts_that_follow_each_other(data, name):
    recording = read(data / "formats" / name)
    first = pool_trials([recording]).steps.iloc[0]
    steps = pool_trials([recording], edits=[ContactEdits().naming(first.contact_s + 0.3, "left")]).steps
    assert is_trial(recording)
    assert steps.included.tolist() == steps.whole.tolist()
    assert len(steps) >= 2
    assert all(before != after for before, after in pairwise(steps.side))


def test_a_real_c3d_names_its_sides_by_its_events_and_a_jump_is_no_trial(data):
    steps = pool_trials([read(data / "formats" / "c3d-type2" / "Qualisys.c3d")]).steps
    assert (steps.side.tolist(), set(steps.side_source)) == (["left", "right"], {"events"})
    assert not any(is_trial(read(path)) for path in (data / "formats" / "kistler-bioware").iterdir())


def test_every_contact_that_is_not_counted_is_explained():
    cut, partial = (
        SESSION[0].crop(0, pool_trials(SESSION[:1]).steps.toe_off_s.iloc[-1] - 0.1),
        synthetic_trial(RUNNER, seed=20, partial=True),
    )
    result = pool_trials([cut, partial, *SESSION[1:6], SESSION[5], UNMARKED[6]])
    left_out = result.steps.excluded[~result.steps.included]
    explaining = [each for each in result.notices if each.code in ("steps.partial", "steps.left_out", "sides.unnamed")]
    assert len(explaining) == left_out.nunique() >= 4
    assert sum(each.values["contacts"] for each in explaining) == len(left_out)
