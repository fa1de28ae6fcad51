import io
import json
import subprocess
import sys

import pytest

from gaitcore.demo.activity import synthetic_day
from tests.support import ROOT, write_csv
from validation.activity import two_foot_sum

PLAN = [("standing", 15), ("walking", 30), ("no data", 5), ("running", 40)]
ACTIVITIES = ["standing", "walking", "no data", "running"]


@pytest.fixture
def path(tmp_path):
    return write_csv(tmp_path / "day.csv", synthetic_day(PLAN).recording)


@pytest.fixture
def piped(cli, monkeypatch):
    def run(text, *flags):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return cli("activity", "-", *flags)

    return run


def spans(bouts):
    return [(round(bout["start_s"], 6), round(bout["end_s"], 6), bout["activity"]) for bout in bouts]


def test_json_has_bouts_days_and_constants(cli, path):
    (found,) = cli("activity", path, "--mass", 70, "--exponent", 6, "--json").lines
    assert [bout["activity"] for bout in found["bouts"]] == ACTIVITIES
    assert [row["foot"] for row in found["days"]] == ["left", "right"]
    assert (found["settings"]["exponent"], found["warnings"]) == (6, [])


def test_the_summary_is_readable_and_takes_corrections(cli, path):
    out = cli("activity", path, "--label", "0:10:other").out
    assert "ran for 40 s" in out
    assert "other (corrected)" in out
    assert "must be like 120:180:walking" in cli("activity", path, "--label", "soon").err


def test_standard_input_gives_the_file_s_bouts(cli, piped, path):
    expected = spans(cli("activity", path, "--json").lines[0]["bouts"])
    text = path.read_text()
    bare = "".join(line.partition(",")[2] + "\r\n" for line in text.splitlines()[1:])
    for sent in (text, bare, bare.replace(",", ";").replace(".", ","), bare.replace(",", "\t").rstrip()):
        assert spans(piped(sent, "--rate", 100, "--json").lines) == expected


def test_one_column_is_a_foot_unless_it_is_named_as_the_sum(piped, tmp_path):
    recording = synthetic_day(PLAN).recording
    for names, channel in (("", recording.channels[0]), ("force_vertical_n\n", two_foot_sum(recording).channels[0])):
        text = names + "".join(f"{value:.1f}\n" for value in channel.values).replace("nan", "")
        assert [bout["activity"] for bout in piped(text, "--rate", 100, "--json").lines] == ACTIVITIES


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("1\n2\n", (), "Pass --rate"),
        ("", ("--rate", 100), "no samples"),
        ("1,2,3\n", ("--rate", 100), "3 columns of force"),
        ("1,2\n1\n", ("--rate", 100), "Line 2 has 1 values"),
        pytest.param("1" * 300_000, ("--rate", 100), "over 262144 characters", id="no line ends"),
        ("1\n", ("--rate", 5), "20 to 100000 Hz"),
    ],
)
def test_bad_standard_input_says_why(piped, text, flags, words):
    outcome = piped(text, *flags)
    assert outcome.code == 1
    assert words in outcome.err


def test_bouts_before_a_bad_line_are_not_lost(piped, path):
    outcome = piped(path.read_text() + "90,oops,1\n", "--rate", 100, "--json")
    assert (outcome.code, [bout["activity"] for bout in outcome.lines]) == (1, ACTIVITIES)
    assert "Line 9002" in outcome.err


@pytest.mark.slow
def test_a_bout_is_printed_while_the_pipe_is_still_open(path):
    command = [sys.executable, "-m", "gaitcore.cli", "activity", "-", "--rate", "100", "--json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=ROOT) as running:
        running.stdin.write("".join(path.read_text().splitlines(keepends=True)[:4000]))
        running.stdin.flush()
        assert json.loads(running.stdout.readline())["activity"] == "standing"
        running.stdin.close()
        assert json.loads(running.stdout.readline())["activity"] == "walking"
    assert running.returncode == 0
