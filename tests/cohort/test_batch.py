import hashlib
import json
import os
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pandas as pd
import pytest
from distributed import Client, LocalCluster

from gaitcore import Conditions, ReadOptions
from gaitcore.analyses.plan import Plan
from gaitcore.cohort.batch import on_cores
from gaitcore.cohort.work import Task, analyse
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import InvalidValueError
from gaitcore.readers.manifest import Entry, manifest_entries
from tests.support import write_csv


@pytest.fixture
def cohort(tmp_path):
    folder = tmp_path / "cohort"
    (folder / "later").mkdir(parents=True)
    for name, asymmetry in (("a.csv", 0), ("later/b.csv", 10)):
        run = synthetic_run(Runner(force_asymmetry_pct=asymmetry), 12, 300)
        write_csv(folder / name, run.recording, "force_vertical_n")
    (folder / "bad.csv").write_text("")
    return folder


@pytest.fixture
def batch(cli, cohort):
    """One process serves every test, since each takes seconds to start."""
    return lambda out, *flags: cli("batch", cohort, "--out", out, "--jobs", 1, *flags)


def settings(path, **values):
    path.write_text(json.dumps({"analysis": "symmetry", "settings": values}))
    return path


def test_a_bad_file_gets_a_row_and_the_rest_are_analysed(batch, cohort):
    assert batch(cohort / "table.csv").code == 0
    table = pd.read_csv(cohort / "table.csv", index_col="file")
    assert list(table.index) == ["a.csv", "bad.csv", "later/b.csv"]
    assert "empty" in table.error["bad.csv"]
    assert table.peak_force_index_pct["later/b.csv"] == pytest.approx(10, abs=1.5)
    assert table.sha256["a.csv"] == hashlib.sha256((cohort / "a.csv").read_bytes()).hexdigest()


def test_a_second_run_resumes_unless_a_file_or_the_settings_changed(batch, cohort, tmp_path):
    def run(**values):
        return batch(cohort / "t.csv", "--settings", settings(tmp_path / "s.json", **values)).out

    assert "2 analysed (0 kept" in run()
    first = (cohort / "t.csv").read_text()
    assert "2 analysed (2 kept" in run()
    assert (cohort / "t.csv").read_text() == first
    (cohort / "a.csv").write_bytes((cohort / "later/b.csv").read_bytes())
    assert "(1 kept" in run()
    assert "(0 kept" in run(cutoff_hz=20)


def test_a_manifest_gives_what_a_paper_needs(batch, cohort, tmp_path):
    rows = "File;Participant;Condition;Mass (kg);Speed;Side\na.csv;P01;=fresh;70,5;3,3;L\n"
    rows += "later\\b.csv;P02;tired;;;right\ngone.csv;P03"
    (tmp_path / "m.csv").write_text(rows, "utf-16")
    flags = "--manifest", tmp_path / "m.csv", "--settings", settings(tmp_path / "s.json", cutoff_hz=25, end_s=10)
    assert "left out: 1" in batch(tmp_path / "t.csv", *flags).out
    table, steps, curves, exclusions = (
        pd.read_csv(tmp_path / f"t{x}.csv") for x in ("", ".steps", ".curves", ".exclusions")
    )
    assert list(table.condition[:2]) == ["'=fresh", "tired"]
    assert list(table.mass_kg[:2]) == pytest.approx([70.5, 70], abs=0.8)
    assert list(steps.groupby("participant").side.first()) == ["left", "right"]
    assert table.peak_force_index_pct[1] == pytest.approx(-10, abs=1.5)
    assert list(curves.filter(like="force_").max(axis=1)) == pytest.approx(list(steps.peak_n), rel=0.01)
    assert curves.filter(like="force_").shape == (len(steps), 101)
    assert len(exclusions) == (~steps.included).sum() + 1
    assert set(exclusions.reason[:-1]) == {"outside the time range"}
    assert "Butterworth filter at 25 Hz" in (tmp_path / "t.methods.txt").read_text("utf-8")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("name,mass\na,70", 'needs a column "file"'),
        ("file,mass\na,heavy", "line 2: Mass is 'heavy'"),
        ("file,side\na,both", "must be left, right or empty"),
        ("file,mass\na,70\na,71", "line 3: .* listed twice"),
        ("file,mass\na,70,5", "more cells than headings"),
    ],
)
def test_a_faulty_manifest_is_refused_by_line(tmp_path, rows, cause):
    (tmp_path / "m.csv").write_text(rows)
    with pytest.raises(InvalidValueError, match=cause):
        manifest_entries(tmp_path / "m.csv")


@pytest.mark.parametrize("unknown", ["", "NA", "NaN", "#N/A", "-"])
def test_a_manifest_marks_the_unknown_as_r_and_spreadsheets_do(tmp_path, unknown):
    (tmp_path / "m.csv").write_text(f"file,participant,mass,speed,side\na.csv,NA,{unknown},3,{unknown}")
    (entry,) = manifest_entries(tmp_path / "m.csv")
    assert entry.conditions == {"speed_m_s": 3}
    assert (entry.columns["participant"], entry.columns["side"]) == ("NA", "")


def test_the_table_never_overwrites_a_recording(cli, cohort):
    assert "not a table from an earlier run" in cli("batch", cohort, "--out", cohort / "a.csv").err


@pytest.mark.parametrize("pattern", ["/data/*.c3d", "../*.csv", "**.csv"])
def test_a_pattern_that_is_no_name_in_the_folder_is_explained(batch, tmp_path, pattern):
    assert "must match names within the folder" in batch(tmp_path / "t.csv", "--pattern", pattern).err


def test_a_reader_s_mass_holds_where_no_condition_gives_one(tmp_path):
    force = synthetic_run(Runner(), 8, 200).recording.main_channel
    pd.DataFrame({"time_s": force.time_s, "Fz (BW)": force.values / 686}).to_csv(tmp_path / "a.csv", index=False)
    outcome = analyse(Task(tmp_path, Entry("a.csv"), Plan(), ReadOptions(mass_kg=70), Conditions(), False))
    assert outcome.row["mass_from_force_kg"] == pytest.approx(70, abs=1.5)


def test_a_dask_cluster_gives_the_same_table(batch, tmp_path):
    batch(tmp_path / "cores.csv")
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        cluster = stack.enter_context(LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0"))
        address = cluster.scheduler_address
        worker = [sys.executable, "-m", "dask", "worker", address, *local, "--no-nanny", "--nthreads", "1"]
        for _ in range(2):
            started = subprocess.Popen([*worker, "--local-directory", tmp_path], stderr=subprocess.DEVNULL)
            stack.callback(stack.enter_context(started).kill)
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            assert batch(tmp_path / "cluster.csv", "--scheduler", address).code == 0
            assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) == 3
    assert (tmp_path / "cluster.csv").read_text() == (tmp_path / "cores.csv").read_text()


def test_a_file_that_kills_its_process_does_not_stop_the_rest():
    def work(number):
        return os._exit(1) if number == 2 else SimpleNamespace(row={"double": 2 * number})

    rows = {number: outcome.row for number, outcome in on_cores(range(6), 2, work)}
    assert "died" in rows.pop(2)["error"]
    assert rows == {number: {"double": 2 * number} for number in (0, 1, 3, 4, 5)}


def test_padding_after_a_name_makes_no_second_participant(tmp_path):
    (tmp_path / "m.csv").write_text("file,participant\na.csv,P1\0\0\nb.csv,P1 \nc.csv,P1\n")
    assert {entry.columns["participant"] for entry in manifest_entries(tmp_path / "m.csv")} == {"P1"}
