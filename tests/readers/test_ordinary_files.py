"""Kinds of file that real exports showed, each with the value that it must give."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import gaitcore
from gaitcore.demo.running import synthetic_run
from gaitcore.errors import InvalidValueError, ReadError
from gaitcore.overground import pool_trials
from gaitcore.readers import Correction, ReadOptions, describe
from gaitcore.readers.questions import NeedsRateError, NeedsScaleError
from gaitcore.recording import Channel, Recording
from gaitcore.steps.gait import Gait, detect_gait
from gaitcore.workspace.storage.readings import save_reading
from tests.readers.writing import rows
from tests.support import codes

TIME = np.arange(2500) / 500
RUN = synthetic_run(duration_s=5, rate_hz=500).recording.main_channel.values
NOISE = np.random.default_rng(0).normal(0, 1, (2, len(TIME)))


def footfall(start_s, lasts_s=0.65):
    phase = np.clip((TIME - start_s) / lasts_s, 0, 1)
    return 800 * (np.sin(np.pi * phase) + 0.3 * np.sin(3 * np.pi * phase))


def csv(**columns):
    return pd.DataFrame({"time_s": TIME} | columns).to_csv(index=False)


@pytest.mark.parametrize("starts_s", [[2], [0.5, 3.5]])
def test_overground_plates_that_are_empty_when_unloaded_give_their_true_peaks(read, starts_s):
    feet = {
        f"{side}_force_n": sum(footfall(at + lag) for at in starts_s) for side, lag in (("left", 0), ("right", 0.5))
    }
    recording = read(csv(**{name: np.where(force < 50, np.nan, force) for name, force in feet.items()}))
    peaks = pool_trials([recording]).tables()["steps"]["peak_n"]
    assert list(peaks) == pytest.approx([footfall(2).max()] * 2 * len(starts_s), rel=0.005)


@pytest.mark.parametrize(("offset_n", "noise_n"), [(0, 8), (15, 3), (40, 0.5), (-20, 8)])
@pytest.mark.parametrize("lasts_s", [0.25, 0.65])
def test_one_footfall_in_five_seconds_shows_no_mass(read, lasts_s, offset_n, noise_n):
    recording = read(csv(Fz=footfall(2, lasts_s) + offset_n + noise_n * NOISE[0]))
    assert "mass.implausible" not in codes(recording)


def test_a_plate_that_reads_its_offset_keeps_the_gap_at_its_end(read):
    force = np.where(TIME > 4, np.nan, footfall(2) + 8)
    assert np.isnan(read(csv(force_vertical_n=force)).main_channel.values[TIME > 4]).all()


@pytest.mark.parametrize(
    "header",
    [
        "Logger,L1" + "\0" * 50 + "\r\nNotes," + "\0" * 60 + "\r\ntime_s,Fz (N)\r\n",
        "time_s\0\0\0\0,Fz (N)\0\0\0\0\n",
        "Logger L1\n".ljust(512, "\0") + "time_s,Fz (N)\n",
        "time_s,Fz (N)\n".ljust(512, "\0"),
    ],
)
def test_a_header_padded_with_nul_is_text(read, header):
    force = read(header + rows(TIME, RUN, delimiter=",")).main_channel
    assert (force.name, force.rate_hz, force.values) == ("Fz (N)", 500, pytest.approx(RUN))


@pytest.mark.parametrize(
    ("start", "what"), [(b"%PDF-1.7\n", "a PDF"), (b"\x89PNG\r\n", "a picture"), (b"GP", "a binary")]
)
def test_other_files_with_a_p_for_their_second_byte_are_no_c3d(read, start, what):
    with pytest.raises(ReadError, match=f"this is {what}"):
        read(start + bytes(range(256)) * 200)


NEXUS = ["Devices", "500", ",,A - Force,,B - Force,", "Frame,Sub Frame,Fx,Fz,Fx,Fz", ",,N,N,N,N"]
SAMPLES = np.arange(len(TIME))
NEXUS_ROWS = rows(SAMPLES // 5 + 40, SAMPLES % 5, 0 * TIME, -footfall(1), 0 * TIME, -footfall(1.5) / 2, delimiter=",")


@pytest.mark.parametrize("deleted", [(0,), (0, 1), (1,), (0, 1, 2), (2,), (0, 1, 2, 4)])
def test_a_nexus_export_trimmed_by_hand_gives_both_plates(read, deleted):
    content = "".join(line + "\n" for at, line in enumerate(NEXUS) if at not in deleted) + NEXUS_ROWS
    if 1 in deleted:
        with pytest.raises(NeedsRateError):
            read(content)
    forces = read(content, rate_hz=500 if 1 in deleted else None).select(gaitcore.Quantity.VERTICAL_FORCE)
    assert [(each.rate_hz, each.peak) for each in forces] == [
        (500, pytest.approx(footfall(1).max() / n)) for n in (1, 2)
    ]


def test_rows_cut_out_of_a_nexus_export_are_a_gap(read):
    lines = NEXUS_ROWS.splitlines()
    force = read("\n".join([*NEXUS, *lines[3:1500], *lines[1702:], ""])).main_channel
    assert (len(force), np.isnan(force.values).sum()) == (len(TIME) - 3, 202)


def test_nexus_markers_are_refused_with_or_without_their_title(read):
    for title in ("Trajectories\n100\n", ""):
        with pytest.raises(ReadError, match="Devices block"):
            read(title + ",,Nomen:LHEE,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n11,0,1,2,3\n12,0,1,2,3\n")


@pytest.mark.parametrize(("sway_n", "gait"), [(0, Gait.EMPTY), (10, Gait.STANDING)])
def test_two_idle_plates_are_empty_and_a_child_on_them_stands(sway_n, gait):
    sway = sway_n * np.sin(2 * TIME)
    plates = Channel("Fz1", 70 + sway + 3 * NOISE[0], 500), Channel("Fz2", 90 - sway + 3 * NOISE[1], 500)
    assert detect_gait(Recording(plates)) == gait


@pytest.mark.parametrize(
    ("name", "correction"), [("Uhr", "Uhr:quantity=time,unit=ms"), ("Time (s)", "Time (s):unit=ms")]
)
def test_any_column_can_be_named_as_time_in_any_unit(save, name, correction):
    path = save(pd.DataFrame({"Fz (N)": RUN, name: 2 * SAMPLES}).drop(range(700, 800)).to_csv(index=False))
    options = ReadOptions(corrections=(Correction.from_text(correction),))
    force = gaitcore.read(path, options).main_channel
    assert (force.rate_hz, len(force), np.isnan(force.values).sum()) == (500, len(TIME), 100)
    assert describe(path, options).layout == describe(path).layout


def test_a_column_that_may_be_time_is_offered_as_it_and_can_be_taken_back(save):
    path = save(pd.DataFrame({"Fz (N)": RUN, "Uhr": TIME}).to_csv(index=False))
    assert '--correct "Uhr:quantity=time"' in str(describe(path).question)
    named = describe(path, ReadOptions(corrections=(Correction("Uhr", quantity="time"),)))
    assert ([column.is_time for column in named.columns], named.rate_hz) == ([False, True], 500)
    with pytest.raises(InvalidValueError, match="cannot be kN"):
        gaitcore.read(path, ReadOptions(corrections=(Correction("Uhr", quantity="time", unit="kN"),)))


@pytest.mark.parametrize(
    "force", [RUN, footfall(2), sum(map(footfall, np.arange(0, 5, 1.1)))], ids=["run", "step", "foot"]
)
@pytest.mark.parametrize(("zero", "sign"), [(32768, -1), (32768, 1), (4000, -1), (-4000, 1), (0, -1)])
@pytest.mark.parametrize("name", ["Fz (counts)", "Fz"])
def test_counts_give_the_force_whichever_way_they_go_from_whatever_zero(read, force, zero, sign, name):
    recording = read(csv(**{name: np.round(zero + sign * 2 * force + NOISE[0])}), force_scale=0.5)
    assert recording.main_channel.values == pytest.approx(force, abs=4)


def test_the_troughs_of_a_walk_on_one_plate_are_not_its_zero(read):
    force = sum(map(footfall, np.arange(-1, 5, 0.53)))
    assert read(csv(Fz=2 * force), force_scale=0.5).main_channel.values == pytest.approx(force)


def test_unnamed_counts_that_fall_under_load_are_not_taken_for_newtons(read):
    with pytest.raises(NeedsScaleError):
        read(csv(Fz=np.round(900 - RUN / 3)))


def test_someone_who_stands_and_steps_off_is_not_turned_over(read):
    force = np.interp(TIME, [4, 4.3], [700, 0]) + NOISE[0]
    assert read(csv(Fz=force)).main_channel.values == pytest.approx(force)


@pytest.mark.parametrize("size", [1, 9.80665])
@pytest.mark.parametrize("movement_g", [0.2, 1.5])
def test_sensor_loggers_watch_files_are_read_in_g_or_in_m_s2(read, size, movement_g):
    wave = movement_g * np.sin(9 * TIME)
    clock = {"time": 1_700_000_000 * 10**9 + SAMPLES * 2_000_000, "seconds_elapsed": TIME}
    apart = {
        "gravityX": 0,
        "gravityY": 0,
        "gravityZ": 1,
        "accelerationX": 0,
        "accelerationY": wave / 9,
        "accelerationZ": wave,
    }
    files = {"WristMotion.csv": apart, "WatchAccelerometerUncalibrated.csv": {"z": 1 + wave, "y": wave / 9, "x": 0}}
    for name, columns in files.items():
        recording = read(pd.DataFrame(clock | {key: size * x for key, x in columns.items()}).to_csv(index=False), name)
        (z,) = (each for each in recording.select(gaitcore.Quantity.ACCELERATION) if each.axis == "z")
        assert z.values == pytest.approx(1 + wave, abs=1e-4)
        assert "gravity.removed" not in codes(recording)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such limit")
def test_four_trials_of_69_channels_open_under_a_limit_of_256_files(tmp_path):
    for trial in "abcd":
        save_reading(tmp_path / trial, Recording(tuple(Channel(f"{at}", TIME + at, 500) for at in range(69))))
    code = """
import pathlib, resource
from gaitcore.workspace.storage.readings import open_reading
resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))
trials = [open_reading(pathlib.Path(trial)) for trial in "abcd"]
print(sum(channel.values[0] for each in trials for channel in each.channels))
"""
    assert float(subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path)) == 4 * sum(range(69))


@pytest.mark.parametrize("command", ["symmetry", "walking", "activity", "peak-grf", "trials", "report"])
@pytest.mark.parametrize("names", [("Kanal A", "Kanal B"), ("acc_x (counts)", "acc_y (counts)")])
def test_every_command_gives_the_remedy_that_inspect_knows(save, cli, command, names):
    path = save(csv(**dict.fromkeys(names, RUN)))
    refusal = cli(command, path, "--mass", 70, *["--out", path.with_suffix(".pdf")] * (command == "report"))
    known = gaitcore.read(path).warnings
    assert (refusal.code, bool(known), [said for said in known if said not in refusal.err]) == (1, True, [])
