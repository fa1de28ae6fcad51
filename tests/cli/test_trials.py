import pandas as pd
import pytest

from gaitcore.demo.overground import synthetic_trial
from gaitcore.demo.running import Runner


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / f"trial{at}.csv" for at in range(6)]
    for at, path in enumerate(paths):
        trial = synthetic_trial(Runner(force_asymmetry_pct=10), "right" if at % 2 else "left", seed=at)
        force = sum(channel.values for channel in trial.channels)
        pd.DataFrame({"time_s": trial.main_channel.time_s, "force_vertical_n": force}).to_csv(path, index=False)
    return paths


def test_files_are_pooled_with_the_first_foot_of_each(cli, files):
    (line,) = cli("trials", *files, "--first", "LRLRLR", "--json").lines
    assert (line["trials"], line["verdict"]) == (6, "unusual")
    assert line["metrics"]["peak_force"]["index_pct"] == pytest.approx(10, abs=1.5)


def test_one_contact_is_named_and_excluded_by_time(cli, files):
    flags = ["--first=-RLRLR", "--right-at", "trial0@1.25", "--exclude-at", "trial0.csv@0.9"]
    (line,) = cli("trials", *files, *flags, "--json").lines
    assert [(step["side"], step["excluded"]) for step in line["steps"][:2]] == [
        ("left", "excluded by user"),
        ("right", ""),
    ]


def test_the_summary_says_what_is_missing(cli, files):
    assert "12 contacts have no side" in cli("trials", *files).out


@pytest.mark.parametrize("flags", [("--first", "LR"), ("--left-at", "other.csv@1"), ("--left-at", "trial0@soon")])
def test_a_bad_flag_is_explained(cli, files, flags):
    outcome = cli("trials", *files, *flags)
    assert outcome.code == 1
    assert flags[1] in outcome.err
