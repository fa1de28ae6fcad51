import io
import json
import sys
import threading
import time
from contextlib import closing

import numpy as np
import pandas as pd
import pytest

import gaitcore
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import synthetic_walk
from gaitcore.live.lines import lines_of
from gaitcore.live.posting import Poster
from gaitcore.live.tracking import StreamLayout, Tracker, as_rows
from gaitcore.running import analyse_running
from gaitcore.workspace import Store, Workspace, recordings
from tests.postgres import free_port
from tests.support import ROOT, address_of, running, write_csv

RUN = synthetic_run(Runner(force_asymmetry_pct=10), 12, 500)


def tracked(layout, rows, size):
    tracker = Tracker(layout)
    told = [
        step | {"told_s": (at + size) / layout.rate_hz}
        for at in range(0, len(rows), size)
        for step in tracker.feed(rows[at : at + size])
    ]
    return tracker.recent, pd.DataFrame(told)


@pytest.mark.parametrize("size", [23, 400, 10**6])
def test_the_steps_are_those_of_the_whole_recording_whatever_the_block(size):
    recent, steps = tracked(*as_rows(RUN.recording), size)
    whole = analyse_running(RUN.recording).steps[: len(steps)]
    assert len(steps) >= len(RUN.steps) - 1
    assert steps.contact_s.to_numpy() == pytest.approx(whole.contact_s, abs=0.002)
    assert steps.peak_n.to_numpy() == pytest.approx(whole.peak_n, abs=8)
    assert list(steps.side[-15:]) == list(whole.side[-15:])
    assert (recent.index_pct("peak_n"), 60 / recent.step_s) == pytest.approx((10, 168), abs=3)
    assert size > 23 or (steps.told_s - steps.toe_off_s).max() < 0.1


@pytest.mark.parametrize("gait", ["running", "walking"])
def test_a_signal_for_each_foot_gives_the_sides(gait):
    made = RUN if gait == "running" else synthetic_walk(duration_s=14, rate_hz=500)
    layout, rows = StreamLayout(500, ("left_force_n", "right_force_n")), np.column_stack([made.left_n, made.right_n])
    steps = tracked(layout, rows + 30, 100)[1].sort_values("contact_s")
    whole = gaitcore.analyse(layout.recording(rows), sensors="calibrated").tables()["steps"]
    steps = pd.merge_asof(whole[2:-1], steps, on="contact_s", direction="nearest", tolerance=0.005)
    assert list(steps.side_x) == list(steps.side_y)
    assert steps.peak_n_y.to_numpy() == pytest.approx(steps.peak_n_x, abs=5)


def test_a_lost_step_keeps_the_legs_and_a_pause_starts_them_anew():
    force, time_s = RUN.recording.main_channel.values, RUN.recording.main_channel.time_s
    lost = np.where(
        (time_s > RUN.steps.contact_s[12] - 0.02) & (time_s < RUN.steps.toe_off_s[12] + 0.02), np.nan, force
    )
    layout = StreamLayout(500, ("force_vertical_n",))
    recent, steps = tracked(layout, lost[:, None], 250)
    assert list(steps.side[10:14]) == ["A", "B", "B", "A"]
    assert recent.swapped().index_pct("peak_n") == pytest.approx(-recent.swapped().swapped().index_pct("peak_n"))
    paused = tracked(layout, np.concatenate([force, np.zeros(800), force[:1500]])[:, None], 250)[0]
    assert min(step.contact_s for step in paused.steps) > 12


@pytest.mark.slow
@pytest.mark.parametrize("size", [45, 3000])
def test_real_running_is_followed(data, size):
    truths = list(pd.read_csv(data / "running/truth/steps.csv").groupby("file"))[:: 10 if size < 100 else 1]
    assert truths
    for name, truth in truths:
        steps = tracked(*as_rows(gaitcore.read(data / "running" / name)), size)[1]
        paired = pd.merge_asof(truth, steps, on="contact_s", direction="nearest", tolerance=0.03).dropna()
        assert len(paired) >= 0.95 * len(truth)
        assert (paired.peak_n_x - paired.peak_n_y).abs().max() < 20


@pytest.fixture
def piped(cli, monkeypatch):
    def run(text, *flags):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return cli("live", *flags)

    return run


def test_the_command_reads_a_pipe_with_lost_rows(piped, tmp_path):
    lines = write_csv(tmp_path / "run.csv", RUN.recording).read_text().splitlines(keepends=True)
    steps = piped("".join(lines[:3000] + lines[3003:]), "--json").lines
    assert [step["peak_n"] for step in steps] == pytest.approx(list(RUN.steps.peak_n[: len(steps)]), abs=15)
    assert steps[-1]["toe_off_s"] == pytest.approx(RUN.steps.toe_off_s[len(steps) - 1], abs=0.02)
    assert "steps a minute" in piped("".join(lines)).out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("force_vertical_n\n1\n", "--rate"),
        ("time_s,Fz\n0,1\n", "Standard input"),
        ("time_s,force_vertical_n\n1,0\n0,0\n", "backward"),
        ("time_s,force_vertical_n\n" + "".join(f"{at / 100},700\n" for at in range(500)), "No steps came"),
    ],
    ids=range(4),
)
def test_a_faulty_pipe_is_refused_for_its_cause(piped, text, cause):
    done = piped(text, "--json")
    assert (done.code, cause in done.err) == (1, True)


def test_a_pipe_takes_another_layout_as_a_file_does(piped):
    force = RUN.recording.main_channel
    rows = "".join(f"{t:.3f};{-n / 1000:.4f}\r\n" for t, n in zip(force.time_s, force.values, strict=True))
    steps = piped("Treadmill export\r\nTime (s);Fz (kN)\r\n" + rows, "--json").lines
    assert len(steps) >= len(RUN.steps) - 1
    assert [step["peak_n"] for step in steps] == pytest.approx(list(RUN.steps.peak_n[: len(steps)]), abs=15)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("size", [1, 2, 3, 100])
def test_lines_are_the_same_however_their_bytes_are_cut(encoding, size):
    content = "Fz (m/s²)\r\n1\r\n\r\n2\r3\n4".encode(encoding)
    chunks = (content[at : at + size] for at in range(0, len(content), size))
    assert [line for batch in lines_of(chunks, encoding, True) for line in batch] == [
        "Fz (m/s²)",
        "1",
        "",
        "2",
        "3",
        "4",
    ]


def test_a_growing_file_of_another_layout_is_followed(cli, tmp_path):
    force = RUN.recording.main_channel
    rows = "".join(f"{t:.3f};{-n / 1000:.4f}\r\n" for t, n in zip(force.time_s, force.values, strict=True))
    content = ("Treadmill export\r\nTime (s);Fz (kN)\r\n" + rows.replace(".", ",")).encode()
    path = tmp_path / "run.txt"
    path.touch()

    def write():
        for at in range(0, len(content), 9001):
            with path.open("ab") as file:
                file.write(content[at : at + 9001])
            time.sleep(0.06)

    writer = threading.Thread(target=write)
    writer.start()
    done = cli("live", "--follow", path, "--idle", 2, "--json")
    writer.join()
    steps = [json.loads(line) for line in done.out.splitlines()]
    assert len(steps) >= len(RUN.steps) - 1
    assert [step["peak_n"] for step in steps] == pytest.approx(list(RUN.steps.peak_n[: len(steps)]), abs=15)


@pytest.mark.slow
def test_a_killed_server_keeps_every_acknowledged_block(tmp_path):
    port, (layout, rows) = free_port(), as_rows(RUN.recording)
    command = [sys.executable, ROOT / "app.py", "--port", str(port), "--data-dir", tmp_path]
    with running(command) as server:
        poster = Poster(address_of(server), None, layout, "Ada")
        poster.send(rows[:3000])
        server.kill()
    with running(command) as server:
        address_of(server)
        poster.send(rows[3000:])
        saved = poster.stop()["recording"]
    with closing(Store(tmp_path)) as store:
        assert np.array_equal(recordings.load(Workspace(store), saved).main_channel.values, rows[:, 0].astype("f4"))


def test_where_the_feet_land_puts_the_sides_right_after_a_step_that_the_clock_missed():
    run = synthetic_run(Runner(force_asymmetry_pct=10), 30, 500)
    layout, rows = as_rows(run.recording)
    first, stop = (round(500 * (run.steps.contact_s[at] - 0.03)) for at in (44, 45))
    recent, steps = tracked(layout, np.delete(rows, slice(first, stop), axis=0), 250)
    assert recent.index_pct("peak_n") == pytest.approx(10, abs=2)
    last = steps.iloc[-1]
    assert last.side == run.steps.side[(run.steps.contact_s - (stop - first) / 500 - last.contact_s).abs().idxmin()]
