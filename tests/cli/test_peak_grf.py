from dataclasses import replace

import pytest

from gaitcore.demo.running import Runner
from gaitcore.demo.shin import Sensor, synthetic_shins
from tests.support import write_csv

RUN = synthetic_shins(Runner(contact_s=0.22), duration_s=20, rate_hz=250)


@pytest.fixture
def shin_csv(tmp_path):
    return write_csv(tmp_path / "shin.csv", RUN.recording)


@pytest.fixture
def force_csv(tmp_path):
    late = replace(RUN.force.main_channel.between(2, None), start_s=0.0)
    return write_csv(tmp_path / "force.csv", replace(RUN.force, channels=(late,)))


def test_json_has_each_strides_peak_and_interval(cli, shin_csv):
    (found,) = cli("peak-grf", shin_csv, "--mass", 70, "--json").lines
    assert [stride["contact_s"] for stride in found["strides"]] == pytest.approx(list(RUN.steps.contact_s), abs=0.015)
    assert all(stride["low_n"] < stride["peak_n"] < stride["high_n"] for stride in found["strides"])
    assert found["low_n"] < RUN.steps.peak_n.mean() < found["high_n"]
    assert (found["model"], found["warnings"]) == ("timing", [])


def test_the_summary_opens_with_the_estimate_and_shows_the_baseline(cli, shin_csv):
    out = cli("peak-grf", shin_csv, "--mass", 70, "--method", "charry").out
    assert out.splitlines()[1].startswith("Peak force is about")
    assert "From mass alone" in out
    assert "Charry, as published (in use)" in out


def test_the_published_equation_asks_for_the_mass(cli, shin_csv):
    failed = cli("peak-grf", shin_csv, "--method", "charry")
    assert (failed.code, "pass --mass" in failed.err) == (1, True)


def test_calibrating_from_a_second_file_and_applying_it(cli, shin_csv, force_csv, tmp_path):
    saved = tmp_path / "athlete.json"
    (found,) = cli("peak-grf", shin_csv, "--force", force_csv, "--save-calibration", saved, "--json").lines
    assert (found["force_offset_s"], found["mass_kg"]) == (pytest.approx(2, abs=0.01), pytest.approx(70, abs=1))
    assert "not fitted to" in cli("peak-grf", shin_csv, "--force", force_csv, "--save-calibration", saved).out
    (after,) = cli("peak-grf", shin_csv, "--mass", 70, "--calibration", saved, "--json").lines
    assert after["peak_n"] == pytest.approx(RUN.steps.peak_n.mean(), rel=0.01)


def test_a_file_that_is_not_a_calibration_is_neither_read_nor_overwritten(cli, shin_csv, force_csv):
    before = force_csv.read_bytes()
    for flag in ("--calibration", "--save-calibration"):
        failed = cli("peak-grf", shin_csv, "--force", force_csv, flag, force_csv)
        assert (failed.code, "is not a calibration" in failed.err) == (1, True)
    assert force_csv.read_bytes() == before


def test_flags_that_cannot_work_say_why(cli, shin_csv, force_csv, tmp_path):
    assert "one shin recording" in cli("peak-grf", shin_csv, shin_csv, "--force", force_csv).err
    assert "Name it with --force" in cli("peak-grf", shin_csv, "--force-offset", 2).err
    assert "with measured force" in cli("peak-grf", shin_csv, "--mass", 70, "--save-calibration", tmp_path / "c").err
    assert "cannot be read" in cli("peak-grf", shin_csv, "--calibration", tmp_path / "none.json").err


def test_a_file_for_each_shin_gives_left_against_right(cli, tmp_path):
    both = synthetic_shins(sensor=Sensor(shock_asymmetry_pct=20), sides=("left", "right"), rate_hz=250).recording
    paths = [tmp_path / "one.csv", tmp_path / "other.csv"]
    for path, channel in zip(paths, both.channels[::3], strict=True):
        write_csv(path, replace(both, channels=(replace(channel, name="acc_x_g"),)))
    (found,) = cli("peak-grf", *paths, "--join", "--file-side", "left", "--mass", 70, "--json").lines
    assert found["legs"] == ["left", "right"]
    assert found["metrics"]["tibial_shock"]["index_pct"] == pytest.approx(20, abs=4)
