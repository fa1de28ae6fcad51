from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gaitcore
from gaitcore.activity import ActivitySettings, analyse_activity
from gaitcore.activity.explain import explain
from gaitcore.demo.activity import synthetic_day
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.recording import GRAVITY_M_S2, Channel, Quantity, Recording
from tests.support import codes
from validation.activity import altered, compared, left_foot, scores, short_day, short_scores, spliced_day, two_foot_sum

PLAN = [
    *[("sitting", 20), ("standing", 20), ("walking", 40), ("running", 40), ("rocking", 20), ("hopping", 20)],
    *[("no data", 10), ("jumps", 20), ("squats", 20), ("walking", 8), ("standing", 20)],
]


def is_right(recording, day, settings=ActivitySettings()):
    both = compared(analyse_activity(recording, settings), day.bouts, margin_s=1.5)
    no_gait = (both["activity"] == "no gait") & both["found"].isin(["standing", "other"])
    return (no_gait | (both["activity"] == both["found"])).all()


@pytest.mark.parametrize("rate_hz", [50, 60, 128, 2000])
@pytest.mark.parametrize("layout", [lambda day: day, left_foot, two_foot_sum])
def test_every_layout_and_rate_finds_the_bouts(layout, rate_hz):
    day = synthetic_day(PLAN, rate_hz)
    assert is_right(layout(day.recording), day)


@pytest.mark.parametrize(("gain", "drift_n", "mass_kg"), [(0.7, 0, 70), (1.6, 0, 70), (1, 120, 70), (1.4, -80, None)])
def test_gain_and_drift_change_neither_bouts_nor_peaks(gain, drift_n, mass_kg):
    day = synthetic_day(PLAN, gain=gain, drift_n=drift_n)
    recording = day.recording.with_conditions(mass_kg=mass_kg)
    result = analyse_activity(recording)
    assert is_right(recording, day)
    assert result.weight_n == pytest.approx(gain * 70 * GRAVITY_M_S2, rel=0.02)
    run = result.bouts[result.bouts["activity"] == "running"].iloc[0]
    assert run["peak_bw"] == pytest.approx(day.steps.query("activity == 'running'")["peak_bw"].mean(), rel=0.015)
    assert ("mass.mismatch" in codes(result)) == (gain != 1 and mass_kg is not None)


def test_trusting_the_mass_leaves_the_scale_alone():
    result = analyse_activity(synthetic_day(PLAN, gain=1.4).recording, ActivitySettings(scale="mass"))
    assert result.weight_n == 70 * GRAVITY_M_S2
    assert "Loads use the mass as given" in result.warnings[0]


def with_gain(gain, gait="walking", **settings):
    recording = synthetic_day([(gait, 60)]).recording
    left, right = recording.channels
    uneven = replace(recording, channels=(left, right.with_values(gain * right.values)))
    return analyse_activity(uneven, ActivitySettings(**settings))


@pytest.mark.parametrize("gain", [0.85, 1.15])
def test_an_insoles_gain_is_no_difference_in_load(gain):
    left, right = (result := with_gain(gain)).totals["daily_load_stimulus"]
    assert (right / left, "gain.corrected" in codes(result)) == (pytest.approx(1, rel=0.02), True)


@pytest.mark.parametrize("gait", ["walking", "running"])
def test_insoles_that_are_far_apart_give_no_load_unless_they_are_trusted(gait):
    result = with_gain(1.4, gait)
    assert result.totals["daily_load_stimulus"].isna().all()
    assert "gain.too_uneven" in codes(result)
    left, right = with_gain(1.4, gait, scale="mass").totals["daily_load_stimulus"]
    assert right / left == pytest.approx(1.4, rel=0.02)


def test_steps_set_the_edges_and_are_all_counted():
    day = synthetic_day([("standing", 20), ("running", 30), ("standing", 20), ("walking", 30), ("standing", 20)])
    result = analyse_activity(day.recording)
    bouts, steps = result.bouts, result.loading_cycles.query("activity in ('walking', 'running')")
    assert list(bouts["activity"]) == list(day.bouts["activity"])
    assert np.abs(bouts["start_s"] - day.bouts["start_s"]).max() < 0.15
    apart_s = np.abs(steps["contact_s"].to_numpy()[:, None] - day.steps["contact_s"].to_numpy())
    assert ((apart_s < 0.05).sum(axis=0) == 1).all()
    # The others are the steps that an edge cuts: the first, and the last of each foot.
    assert steps["contact_s"][apart_s.min(axis=1) >= 0.05].round(0).tolist() == [50, 50, 70, 99, 100]
    assert bouts["steps"].sum() == len(steps)
    contacts_s = day.steps.query("activity == 'running'")["contact_s"]
    assert bouts["cadence_spm"][1] == pytest.approx(60 / contacts_s.diff().mean(), rel=0.01)


def walk_from_standing(swings, stride_s=1.2, pause_s=5.0):
    """Weight passes smoothly between the feet, which lift by turns; the wearer stands before and after."""
    lifts_s = pause_s + stride_s / 2 * np.arange(swings)
    knots_s = np.column_stack([lifts_s, lifts_s + 0.38 * stride_s]).ravel()
    time_s = np.arange(0, knots_s[-1] + pause_s, 0.01)
    knots_s = [knots_s[0] - 0.3, *knots_s, knots_s[-1] + 0.3]
    left = np.interp(time_s, knots_s, [0.5, *np.repeat(np.arange(swings) % 2, 2), 0.5])
    feet = (Channel(side, 700 * share, 100, side=side) for side, share in (("left", left), ("right", 1 - left)))
    return Recording(tuple(feet)).with_conditions(mass_kg=71), (knots_s[1], knots_s[-2])


@pytest.mark.parametrize("layout", [lambda day: day, left_foot])
@pytest.mark.parametrize(("swings", "stride_s"), [(3, 1.2), (4, 1.0), (5, 2.2), (7, 3.0)])
def test_a_few_steps_from_standing_are_a_bout_at_any_pace(layout, swings, stride_s):
    recording, edges_s = walk_from_standing(swings, stride_s)
    (bout,) = analyse_activity(layout(recording)).bouts.query("activity == 'walking'").itertuples()
    assert (bout.start_s, bout.end_s) == pytest.approx(edges_s, abs=0.5 * stride_s)
    # The stance that frees the first foot may count as a step.
    assert bout.steps in ([(swings + 1) // 2] if layout is left_foot else [swings, swings + 1])


@pytest.mark.parametrize("swings", [1, 2])
def test_shifting_the_feet_is_no_bout(swings):
    assert analyse_activity(walk_from_standing(swings)[0]).totals["walking_s"][0] == 0


def test_standing_between_two_walks_parts_them():
    day = synthetic_day([("standing", 5), ("walking", 6), ("standing", 3.2), ("walking", 6), ("standing", 5)])
    assert list(analyse_activity(day.recording).bouts["activity"]) == list(day.bouts["activity"])


@pytest.mark.parametrize("duty", [0.46, 0.5, 0.54])
def test_a_jog_with_no_flight_is_running(duty):
    phase = np.arange(1000) / 85 % 1
    force = 700 * np.pi / (4 * duty) * np.sin(np.pi * np.minimum(phase / duty, 1))
    assert analyse_activity(Recording((Channel("left", force, 100, side="left"),))).totals["running_s"][0] > 9


def test_the_loads_of_the_bouts_make_up_the_day_s():
    result = analyse_activity(left_foot(synthetic_day(PLAN).recording))
    loads = result.bouts.set_index("activity")["load_stimulus"]
    assert (loads**4).sum() ** 0.25 == pytest.approx(result.totals["daily_load_stimulus"][0])
    assert loads["running"] == loads.max()
    assert np.isnan(loads["no data"])


@pytest.mark.usefixtures("data")
@pytest.mark.parametrize("layout", [lambda day: day, left_foot])
def test_the_day_of_short_bouts(layout):
    *found_pct, false_pct = short_scores(layout(short_day()[0]))
    assert min(found_pct) >= 95
    assert false_pct <= 1


def test_hopping_on_one_leg_and_pedalling_are_not_gait():
    hops = altered(left_foot(synthetic_day([("hopping", 40)]).recording), lambda force: 2 * force)
    assert analyse_activity(hops).totals["steps"][0] == 0
    pedalling = analyse_activity(synthetic_day([("walking", 60)], gain=0.35).recording)
    assert pedalling.totals["steps"].sum() == 0
    assert "too little weight" in pedalling.warnings[0]


def test_a_long_gap_has_no_data_and_a_lost_packet_is_bridged():
    recording = synthetic_day([("walking", 60)]).recording
    lost = np.zeros(6000, bool)
    lost[1000:1008] = lost[3000:3100] = True
    bouts = analyse_activity(altered(recording, lambda force: np.where(lost, np.nan, force))).bouts
    assert list(bouts["activity"]) == ["walking", "no data", "walking"]
    assert list(bouts.loc[1, ["start_s", "end_s"]]) == [30, 31]


def test_one_foot_carries_on_while_the_other_is_missing():
    recording = synthetic_day([("walking", 60), ("standing", 20)]).recording
    left, right = recording.channels
    late = replace(left, values=left.values[3000::2], rate_hz=50, start_s=30)
    for channels in ((late, right), (right, late), (replace(left, values=left.values[3000:], start_s=30), right)):
        result = analyse_activity(replace(recording, channels=channels))
        assert list(result.bouts["activity"]) == ["walking", "standing"]
        assert result.totals["steps"][0] == pytest.approx(result.totals["steps"][1] / 2, abs=2)
        assert "left foot has 30 s less data" in result.warnings[-1]


def test_a_channel_with_no_side_is_known_by_its_swings():
    recording = synthetic_day(PLAN).recording
    foot = replace(recording, channels=(replace(recording.channels[0], side=None),))
    assert analyse_activity(foot).feet == ("A",)
    assert analyse_activity(two_foot_sum(recording)).feet == ("A", "B")


@pytest.mark.parametrize("method", ["steps", "humphreys"])
@pytest.mark.parametrize("values", [[700.0], [0.0] * 3000, [np.inf, 1e300, -1e300, 5.0] * 800])
def test_odd_force_still_gives_a_result(values, method):
    recording = Recording((Channel("force", np.array(values), 100),)).with_conditions(mass_kg=70)
    result = analyse_activity(recording, ActivitySettings(method=method))
    assert result.to_json()["totals"][0]["steps"] == 0
    assert result.duration_s == len(values) / 100
    assert explain(result, recording, 0).reasons


def test_measuring_every_window_changes_nothing(data, monkeypatch):
    recording = gaitcore.read(data / "activity-short" / "day.csv")
    sparing = analyse_activity(recording)
    monkeypatch.setattr("gaitcore.steps.classifier.comb._FIRST_EVERY", 1)
    assert analyse_activity(recording).cycles.tobytes() == sparing.cycles.tobytes()


def test_with_no_mass_and_no_gait_there_is_no_load():
    recording = synthetic_day([("standing", 30)]).recording.with_conditions(mass_kg=None)
    result = analyse_activity(recording)
    assert result.headline == "In 30 s of data, the wearer stood for 30 s."
    assert result.days["daily_load_stimulus"].isna().all()
    with pytest.raises(UnsuitableRecordingError, match="Enter the mass"):
        analyse_activity(recording, ActivitySettings(method="humphreys"))


def test_the_published_rule_takes_a_missing_mass_from_the_gait():
    recording = synthetic_day([("running", 40)], mass_kg=90).recording.with_conditions(mass_kg=None)
    result = analyse_activity(recording, ActivitySettings(method="humphreys"))
    assert result.weight_n == pytest.approx(90 * GRAVITY_M_S2, rel=0.02)


@pytest.mark.parametrize(
    ("channel", "error", "words"),
    [
        (Channel("acc", np.ones(900), 100, Quantity.ACCELERATION), UnsuitableRecordingError, "no vertical force"),
        (Channel("force", np.full(900, np.nan), 100), UnsuitableRecordingError, "is missing"),
        (Channel("force", np.ones(900), 10), InvalidValueError, "10 Hz"),
        (Channel("force", np.ones(900), 100, start_s=4e6), UnsuitableRecordingError, "31 days"),
    ],
)
def test_what_cannot_be_analysed_says_why(channel, error, words):
    with pytest.raises(error, match=words):
        analyse_activity(Recording((channel,)))


@pytest.mark.parametrize(
    ("time_s", "words"),
    [(60, "passed as walking"), (130, "never unloaded"), (150, "loaded together"), (165, "No foot has a sample")],
)
def test_a_moment_says_why_it_got_its_label(time_s, words):
    recording = synthetic_day(PLAN).recording
    assert words in " ".join(explain(analyse_activity(recording), recording, time_s).reasons)


def test_progress_rises_and_may_cancel():
    recording, shares = synthetic_day([("standing", 3000)]).recording, []
    analyse_activity(recording, progress=shares.append)
    assert len(shares) == 3
    assert shares == sorted(shares)
    with pytest.raises(ZeroDivisionError):
        analyse_activity(recording, progress=lambda share: 1 / 0)


@pytest.mark.usefixtures("data")
@pytest.mark.parametrize(
    ("layout", "least", "most_pct"), [(lambda day: day, 0.995, 1), (left_foot, 0.99, 1), (two_foot_sum, 0.97, 4)]
)
def test_the_spliced_day(layout, least, most_pct):
    day, truth = spliced_day()
    *f1, false_pct = scores(compared(analyse_activity(layout(day)), truth))
    assert min(f1) >= least
    assert false_pct <= most_pct


def test_brisk_walking_is_not_cut_at_its_deep_mid_stance(data):
    bouts = analyse_activity(gaitcore.read(data / "formats/moticon-opengo/230927_102231.txt")).bouts
    assert list(bouts["activity"]) == ["standing", "walking", "standing"]
    assert bouts["steps"][1] in (10, 11)


def test_slow_running_on_one_plate_is_not_taken_for_hopping(data):
    truth = pd.read_csv(data / "running/truth/steps.csv")
    slowest = truth.groupby("file").size().idxmin()
    totals = analyse_activity(gaitcore.read(data / "running" / slowest)).totals
    assert totals["running_s"][0] > 29
