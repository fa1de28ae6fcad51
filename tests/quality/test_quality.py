import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gaitcore import read
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.quality import assess_quality
from gaitcore.recording import Channel, Quantity, Recording

RUN = synthetic_run(Runner(mass_kg=70), 30, 500)
FORCE = RUN.recording.main_channel


def findings(values=FORCE.values, rate_hz=500, mass_kg=70):
    recording = Recording((Channel("force", values, rate_hz),)).with_conditions(mass_kg=mass_kg)
    return {finding.title: finding for finding in assess_quality(recording)}


def problems(*arguments, **named):
    return {title: found.sentence for title, found in findings(*arguments, **named).items() if not found.ok}


def test_a_clean_run_passes_all_five_checks():
    assert {title: found.ok for title, found in findings().items()} == dict.fromkeys(
        ["Gaps", "Clipping", "Sampling rate", "Drift", "Mass"], True
    )


def test_a_gap_that_spans_blocks_is_one_gap(monkeypatch):
    monkeypatch.setattr("gaitcore.recording.BLOCK_SAMPLES", 256)
    values = FORCE.values.copy()
    values[5000:6500] = np.nan
    assert problems(values) == {
        "Gaps": "10.0 % of the samples are missing, in one gap of 3.00 s, from 10.0 s. "
        "No step is measured across a gap."
    }


def test_clipping_is_found_and_coarse_rounding_is_not_clipping():
    assert list(problems(np.minimum(FORCE.values, 1450))) == ["Clipping"]
    assert "stop at 1450 N" in problems(np.minimum(FORCE.values, 1450))["Clipping"]
    assert problems((FORCE.values / 10).round() * 10) == {}


def test_an_accelerometer_clips_either_way_up():
    values = np.maximum(-FORCE.values / 180, -8)
    found = assess_quality(Recording((Channel("x", values, 500, Quantity.ACCELERATION),)))
    assert [each.sentence.count("-8.0 g") for each in found if not each.ok] == [1]


def test_drift_and_offset_are_measured_and_kept_out_of_the_mass():
    drifting = problems(FORCE.values + np.linspace(0, 120, len(FORCE)))
    assert list(drifting) == ["Drift"]
    assert int(re.search(r"moves by (\d+) N", drifting["Drift"])[1]) == pytest.approx(114, abs=8)
    offset = problems(FORCE.values + 200)
    assert list(offset) == ["Drift"]
    assert int(re.search(r"lies at (\d+) N", offset["Drift"])[1]) == pytest.approx(200, abs=3)


def test_a_low_rate_is_named():
    assert list(problems(FORCE.values[::5], 100)) == ["Sampling rate"]


def test_force_is_held_against_the_mass():
    assert "but 80 kg was given" in problems(mass_kg=80)["Mass"]
    assert findings(FORCE.values * 4.448, mass_kg=None)["Mass"].code == "mass.implausible"


def test_one_foot_says_nothing_of_the_mass():
    foot = Recording((replace(FORCE, values=RUN.left_n, side="left"),)).with_conditions(mass_kg=70)
    assert "Mass" not in [finding.title for finding in assess_quality(foot)]


@pytest.mark.parametrize("values", [np.zeros(1), np.zeros(500), np.full(500, np.nan)])
def test_a_signal_without_steps_is_said_to_have_no_contacts(values):
    assert "no contacts" in problems(values)["Signal"]


def test_real_runners_mass_is_found_and_none_is_called_clipped(data):
    masses = pd.read_csv(data / "running" / "truth" / "steps.csv").groupby("file").mass_kg.first()
    for name, mass_kg in masses.iloc[::4].items():
        recording = read(data / "running" / name).with_conditions(mass_kg=mass_kg)
        found = {finding.title: finding.ok for finding in assess_quality(recording)}
        assert (found["Mass"], found["Clipping"]) == (True, True), name


def test_shifting_weight_while_standing_is_not_drift(data):
    found = assess_quality(read(data / "formats" / "moticon-opengo" / "230927_102114.txt"))
    assert [each.ok for each in found if each.title == "Drift"] == [True]
