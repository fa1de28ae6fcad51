"""Readings that physics contradicts, and sound ones that it must leave alone."""

import numpy as np
import pandas as pd
import pytest

from gaitcore.analyses.symmetry import ANALYSIS
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import synthetic_walk
from gaitcore.errors import ReadError, UnsuitableRecordingError
from gaitcore.quality import assess_quality, missing
from gaitcore.quality.checking import is_fault
from gaitcore.readers import Correction, describe, join
from gaitcore.readers.questions import NeedsScaleError
from gaitcore.recording import Channel, Recording
from gaitcore.steps.gait import Gait, detect_gait
from tests.readers import writing

TIME = np.arange(3000) / 100
NOISE = np.random.default_rng(0).normal(0, 1, (4, len(TIME)))


def foot(lag, stride_s=1.1, share=0.62):
    phase = (TIME / stride_s - lag) % 1 / share
    return np.where(phase < 1, 700 * (np.sin(np.pi * phase) + 0.3 * np.sin(3 * np.pi * phase)), 0)


LEFT, RIGHT = foot(0) + NOISE[0], foot(0.5) + NOISE[1]


def csv(**columns):
    return pd.DataFrame({"time_s": TIME} | columns).round(4).to_csv(index=False)


def titles(recording):
    return [each.title for each in recording.notices if is_fault(each)]


def forces(recording):
    return [force.name for force in recording.select("vertical_force")]


@pytest.mark.parametrize("level", [0.0, 40.0, 650.0])
def test_a_foot_that_sticks_while_the_other_walks_is_missing(read, level):
    stuck = (TIME >= 10) & (TIME < 20)
    recording = read(csv(left_force_n=np.where(stuck, level, LEFT), right_force_n=RIGHT))
    assert np.array_equal(np.isnan(recording.channels[0].values), stuck)
    assert "stuck at one value for 10.0 s from 10.0 s" in recording.warnings[0]
    assert assess_quality(recording)[0].title == "Lost data"


def test_an_idle_belt_with_a_side_is_left_out_and_the_other_has_both_feet(read):
    recording = read(csv(left_force_n=40 + NOISE[2], right_force_n=LEFT + RIGHT))
    assert [(force.name, force.side) for force in recording.select("vertical_force")] == [("right_force_n", None)]
    assert titles(recording) == ["Idle plate"]


@pytest.mark.parametrize("noise", [0, 1])
def test_an_insole_that_never_reports_is_no_foot(read, noise):
    recording = read(csv(left_force_n=noise * NOISE[2], right_force_n=RIGHT))
    assert (forces(recording), titles(recording)) == (["right_force_n"], ["Lost data"])


def test_a_single_plate_that_freezes_in_mid_step_is_missing(read):
    force = writing.own_table()["force_vertical_n"].to_numpy().copy()
    at = 600 + force[600:700].argmax() + 8
    force[at : at + 430] = force[at]
    recording = read("time_s,force_vertical_n\n" + writing.rows(writing.times(len(force)), force, delimiter=","))
    assert np.isnan(recording.main_channel.values).sum() == 430


def test_a_shin_that_sticks_while_the_other_runs_is_missing(read):
    left, right = np.where((TIME >= 5) & (TIME < 9), 1.0, 1 + LEFT / 400), 1 + RIGHT / 400
    assert np.isnan(read(csv(left_acc_axial_g=left, right_acc_axial_g=right)).channels[0].values).sum() == 400


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (0 * TIME, foot(0, 0.36, 0.65) * 2.2),
        (0 * TIME, foot(0, 0.48, 0.6) * 2.2),
        (0 * TIME, LEFT + RIGHT),
        (np.where(TIME > 12, 0, LEFT), np.where(TIME > 12, 0, RIGHT)),
        (np.where(TIME > 12, 350, LEFT), np.where(TIME > 12, 350, RIGHT)),
        (np.where(TIME > 12, 0, LEFT), np.where(TIME > 12, 700 + NOISE[2], RIGHT)),
    ],
    ids=["running on one belt", "hopping", "walking on one belt", "sitting", "standing", "standing on one leg"],
)
def test_a_foot_at_rest_is_not_lost(read, left, right):
    assert titles(read(csv(left_force_n=left, right_force_n=right))) == []


def test_a_plate_that_nobody_steps_on_is_left_out_unless_the_user_insists(read, save):
    content = csv(Fz1_N=LEFT, Fz2_N=RIGHT, Fz3_N=150 + 3 * NOISE[2])
    recording = read(content)
    assert forces(recording) == ["Fz1_N", "Fz2_N"]
    assert recording.warnings == ('Nobody steps on "Fz3_N", so the 150 N there are left out.',)
    assert describe(save(content)).columns[2].quantity == "other"
    assert len(forces(read(content, corrections=(Correction("Fz3_N", quantity="vertical_force"),)))) == 3


def test_one_light_footfall_keeps_its_plate(read):
    assert len(forces(read(csv(Fz1_N=LEFT + RIGHT, Fz2_N=np.where(TIME < 0.7, foot(0) / 4, 0))))) == 2


def test_two_numbered_belts_are_two_legs_and_keep_their_asymmetry(read):
    recording = read(csv(Fz1_N=LEFT, Fz2_N=1.06 * RIGHT))
    assert [force.leg for force in recording.channels] == ["A", "B"]
    found = ANALYSIS.run(recording).to_json()
    assert list(found["legs"]) == ["A", "B"]
    assert found["metrics"]["peak_force"]["index_pct"] == pytest.approx(5.8, abs=0.3)


def test_belts_one_behind_the_other_are_not_legs(read):
    def front(lag):
        return foot(lag) * ((TIME / 1.1 - lag) % 1 < 0.3)

    ahead = front(0) + front(0.5)
    assert [force.leg for force in read(csv(Fz1_N=ahead, Fz2_N=LEFT + RIGHT - ahead)).channels] == [None, None]


def test_feet_that_do_not_add_up_give_way_to_their_total(read):
    total, late = LEFT + RIGHT, TIME > 10
    assert forces(read(csv(force_vertical_n=total, left_force_n=LEFT * late, right_force_n=RIGHT * late))) == [
        "force_vertical_n"
    ]
    assert len(forces(read(csv(force_vertical_n=total, left_force_n=LEFT, right_force_n=RIGHT)))) == 3


def test_a_weight_that_nobody_has_is_asked_about_if_guessed_and_warned_of_if_stated(read):
    kilograms = writing.own_table()["force_vertical_n"] / 9.80665
    body = writing.rows(writing.times(len(kilograms)), kilograms, delimiter=",")
    with pytest.raises(NeedsScaleError, match=r"In kgf, of 9.807 N each, it would be \d\d kg"):
        read("time,Fz\n" + body)
    assert titles(read("time,Fz (N)\n" + body)) == ["Mass"]
    assert titles(read("time,Fz\n" + body, force_scale=9.80665)) == []


def test_a_sideways_force_that_carries_the_weight_is_named(read):
    assert titles(read(csv(force_vertical_n=(LEFT - RIGHT) / 10, force_ml_n=LEFT + RIGHT))) == ["Axes"]


def test_one_foot_under_two_names_and_a_left_foot_on_the_right_are_named(read):
    assert titles(read(csv(left_force_n=LEFT, right_force_n=LEFT))) == ["Feet"]
    feet = {"left_force_n": LEFT, "right_force_n": RIGHT}
    assert titles(read(csv(**feet, left_cop_ml_mm=90 + NOISE[2], right_cop_ml_mm=NOISE[3] - 90))) == ["Sides"]
    assert titles(read(csv(**feet, left_cop_ml_mm=NOISE[2] - 90, right_cop_ml_mm=NOISE[3] + 90))) == []


def test_a_centre_of_pressure_in_the_wrong_unit_is_put_right_and_one_far_away_left_out(read):
    table = writing.own_table()
    recording = read(
        table.assign(cop_ap_mm=table.cop_ap_mm / 1000, cop_ml_mm=table.cop_ml_mm / 1000).to_csv(index=False)
    )
    assert titles(recording) == ["Units"]
    assert recording.select("cop_ap")[0].peak == pytest.approx(table.cop_ap_mm.abs().max(), rel=0.05)
    recording = read(table.assign(cop_ap_mm=table.cop_ap_mm + 8e5).to_csv(index=False))
    assert (titles(recording), recording.select("cop_ap")) == (["Calibration"], [])


def test_a_jump_is_called_a_jump_even_when_it_comes_from_arrays():
    force = np.interp(TIME[:500], [1, 1.2, 1.6, 1.75, 2.2, 2.25, 2.5], [700, 300, 1700, 0, 0, 3000, 700])
    with pytest.raises(UnsuitableRecordingError, match="recording of 1 jump"):
        ANALYSIS.run(Recording((Channel("Fz", force, 100),)))


@pytest.mark.parametrize("wild", [1e30, -9999, 99999])
def test_one_wild_sample_is_missing_and_named(read, wild):
    recording = read(csv(Fz=np.where(TIME == 5, wild, LEFT + RIGHT)))
    assert np.flatnonzero(np.isnan(recording.main_channel.values)).tolist() == [500]
    assert recording.warnings[0].startswith('1 sample of "Fz" reached')


@pytest.mark.parametrize("block", [1 << 20, 251, 252])
@pytest.mark.parametrize("glitch", [0, 2500])
def test_a_sample_that_leaps_and_comes_back_is_missing(read, monkeypatch, glitch, block):
    monkeypatch.setattr(missing, "in_blocks", lambda values: np.split(values, range(block, len(values), block)))
    at = [251, 1351]
    recording = read(csv(left_force_n=np.where(np.isin(np.arange(3000), at), glitch, LEFT), right_force_n=RIGHT))
    assert [np.flatnonzero(np.isnan(foot.values)).tolist() for foot in recording.channels] == [at, []]
    assert "at 2 samples, first at 2.5 s" in recording.warnings[0]


def test_a_burst_of_zeros_in_mid_stance_is_missing(read):
    lost_at = np.r_[251:257, 1351:1354]
    recording = read(csv(force_vertical_n=np.where(np.isin(np.arange(3000), lost_at), 0, LEFT + RIGHT)))
    assert np.flatnonzero(np.isnan(recording.main_channel.values)).tolist() == lost_at.tolist()


@pytest.mark.parametrize("block", [1 << 20, 251, 300])
def test_force_that_is_empty_when_unloaded_is_zero_there_and_a_real_gap_stays(read, monkeypatch, block):
    monkeypatch.setattr(missing, "in_blocks", lambda values: np.split(values, range(block, len(values), block)))
    gap = (TIME > 11.2) & (TIME < 11.4)
    left, right = np.where((LEFT < 20) | gap, np.nan, LEFT), np.where(RIGHT < 20, np.nan, RIGHT)
    recording = read(csv(left_force_n=left, right_force_n=right))
    assert titles(recording) == ["Gaps", "Gaps"]
    expected = np.where(gap, np.nan, np.nan_to_num(left))
    assert recording.channels[0].values == pytest.approx(expected, abs=1e-3, nan_ok=True)
    assert ANALYSIS.run(recording).verdict.level == "usual"


def test_gaps_that_happen_to_begin_in_swing_stay_gaps(read):
    gaps = (TIME % 4.4 > 0.9) & (TIME % 4.4 < 1.3)
    recording = read(csv(left_force_n=np.where(gaps, np.nan, LEFT + 10), right_force_n=RIGHT))
    assert np.array_equal(np.isnan(recording.channels[0].values), gaps)


@pytest.mark.parametrize(("lag_s", "doubts"), [(0.05, []), (0.17, ["Clocks"]), (-0.17, ["Clocks"])])
def test_two_sensors_whose_clocks_differ_are_named_and_make_no_run(read, lag_s, doubts):
    recording = read(csv(left_force_n=LEFT, right_force_n=foot(0.5 + lag_s / 1.1) + NOISE[1]))
    assert (titles(recording), detect_gait(recording) == Gait.RUNNING) == (doubts, False)
    assert all("about 0.17 s" in said for said in recording.warnings if "clocks" in said)


@pytest.mark.parametrize("impact", [(1500, 900), (800, 800, 1900, 900)])
def test_a_sharp_impact_is_no_glitch(read, impact):
    landing = np.resize([0] * 12 + [*impact, *np.linspace(1000, 1700, 8), *np.linspace(1700, 0, 8)], len(TIME))
    assert titles(read(csv(force_vertical_n=landing))) == []


def test_a_plate_that_was_zeroed_under_the_person_is_named_and_a_run_keeps_its_mass(read):
    walk = synthetic_walk(duration_s=30, rate_hz=100).recording.main_channel.values
    with pytest.raises(UnsuitableRecordingError, match="zeroed with someone on it"):
        ANALYSIS.run([read(csv(force_vertical_n=walk - walk.mean()))], ANALYSIS.settings())
    run = synthetic_run(Runner(mass_kg=70), 30, 100).recording.main_channel.values
    recording = read(csv(force_vertical_n=run - 0.95 * run.mean()))
    assert titles(recording) == ["Zero"]
    assert ANALYSIS.run([recording], ANALYSIS.settings()).to_json()["mass_kg"] == pytest.approx(70, abs=1)


def test_an_offset_under_an_overground_trial_is_no_such_plate(read):
    assert titles(read(csv(force_vertical_n=np.where((TIME > 5.5) & (TIME < 6.6), LEFT, NOISE[0]) - 100))) == []


def test_a_hard_landing_is_not_wild(read):
    assert read(csv(Fz_N=np.interp(TIME, [5, 5.05, 5.1], [0, 12_000, 0]))).main_channel.peak == 12_000


def test_every_other_sample_missing_is_half_the_rate(read):
    recording = read(csv(force_vertical_n=np.where(np.arange(3000) % 2, LEFT + RIGHT, np.nan)))
    force = recording.main_channel
    assert (force.rate_hz, force.start_s, len(force), np.isnan(force.values).any()) == (50, 0.01, 1500, False)
    assert recording.warnings == ("Every other sample is missing, so the rest are read at 50 Hz.",)


def test_a_sensor_that_lies_still_in_stance_is_on_a_shoe(read):
    swing = foot(0, share=0.55) / 200
    shoe = {"acc_x_g": swing + NOISE[0] / 100, "acc_y_g": NOISE[1] / 100, "acc_z_g": 1 + swing / 2}
    recording = read(csv(**shoe))
    assert (titles(recording), recording.select("acceleration")) == (["Shoe sensor"], [])
    assert titles(read(csv(**shoe), corrections=(Correction("acc*", quantity="acceleration"),))) == []
    assert titles(read(csv(**shoe | {"acc_y_g": 0.6 * np.sin(14 * TIME)}))) == []


def phone(*axes):
    rows = writing.rows(1.7e18 + 1e9 * TIME, TIME, *axes, delimiter=",")
    return "time,seconds_elapsed,z,y,x\n" + "".join(
        f"{1_700_000_000_000_000_000 + 10**7 * at},{row.partition(',')[2]}\n" for at, row in enumerate(rows.split())
    )


def test_a_phones_gravity_is_named_as_missing_or_added_back(read):
    moving = [12 * np.sin(17 * TIME), 8 * np.cos(17 * TIME), NOISE[0]]
    files = {"Accelerometer.csv": phone(*moving), "Gravity.csv": phone(0 * TIME, 9.80665 + 0 * TIME, 0 * TIME)}
    assert titles(read(files["Accelerometer.csv"], "renamed.csv")) == ["Gravity"]
    for recording in (read(writing.zipped(files)), join([read(text, name) for name, text in files.items()])):
        assert recording.warnings == ('Gravity was recorded apart from "z", "y", "x", and has been added back.',)
        assert recording.select("acceleration")[1].values == pytest.approx(1 + moving[1] / 9.80665, abs=1e-6)


def test_a_pressure_image_and_a_pulse_sensor_are_called_what_they_are(read):
    image = np.maximum(30 - np.hypot(*np.mgrid[-15:15, -14:14:2]) * 2.5, 0).round(1)
    with pytest.raises(ReadError, match="one pressure image of 14 by 30 cells"):
        read(writing.rows(image), rate_hz=100)
    assert "pulse sensor" in read(csv(S1_PPG_A13=2000 + NOISE[0])).warnings[0]
