import pkgutil
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.readers import formats
from gaitcore.workspace.intake.suggestions import (
    suggest_athlete,
    suggest_side,
    suggest_speed,
    suggest_start,
    without_side,
)

TEAM = ["Anna Berg", "Anna Lind", "Jörg Müller", "S01", "S011", "S13", "Demo: even runner"]
MODIFIED = datetime(2025, 6, 1, 9, 30, tzinfo=UTC)


@pytest.mark.parametrize(
    ("name", "athlete"),
    [
        ("anna_berg_2025-03-04.csv", "Anna Berg"),
        ("2025-03-04 Lind, Anna run.c3d", "Anna Lind"),
        ("AnnaBergRun2.csv", "Anna Berg"),
        ("aberg01.csv", "Anna Berg"),
        ("muller_treadmill.txt", "Jörg Müller"),
        ("S011_walk.c3d", "S011"),
        ("S01_walk_11.c3d", "S01"),
        ("anna_run.csv", None),
        ("S02_walk_01.c3d", "S02"),
        ("runner02_35.csv", "runner02"),
        ("sub-07_task-run.tsv", "sub-07"),
        ("RBDS001runT25.c3d", "RBDS001"),
        ("run01.csv", None),
        ("TRIAL03.c3d", None),
        ("IMU02_shank.csv", None),
        ("runner_1000Hz.csv", None),
        ("runner_3.5.csv", None),
        ("runner_2025-03-04.csv", None),
        ("Raw Data.csv", None),
        ("output.csv", None),
        ("bergen.csv", None),
        ("tom_weiss_run_2025-03-04.csv", "Tom Weiss"),
        ("lena_berg_run.csv", "Lena Berg"),
        ("P20.csv.gz", "P20"),
        ("P20_s01_left.csv", "P20"),
        ("S1_3.5ms.csv", "S1"),
        ("S1_3.csv", "S1"),
        ("Xsens_DOT_P20_left.csv", "P20"),
        ("noraxon_tom_weiss.csv", "Tom Weiss"),
        ("week 3/Anna Lind/morning_run.csv", "Anna Lind"),
        ("Anna Lind/tom_weiss.csv", "Tom Weiss"),
        ("U20/WEEK12/run.csv", None),
        ("FALL24/tom_run.csv", "Tom"),
        ("run_LENA_BERG.csv", None),
        ("k_muller.csv", None),
        ("muller_morning_L.csv", "Jörg Müller"),
        ("Summer Camp/run.csv", None),
    ],
)
def test_an_athlete_is_suggested_only_when_the_name_leaves_no_doubt(name, athlete):
    assert suggest_athlete(name, TEAM) == athlete


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("anna_2025-03-04.csv", "2025-03-04T12:00:00"),
        ("RTibia_20210820_202113_825.csv", "2021-08-20T20:21:13"),
        ("loadapp_2024_03_18_12_53_16_589.txt", "2024-03-18T12:53:16"),
        ("230927_102231.txt", "2023-09-27T10:22:31"),
        ("Lauf 4.3.2025.csv", "2025-03-04T12:00:00"),
        ("run 4 March 2025.csv", "2025-03-04T12:00:00"),
        ("run_03-24-2025.csv", "2025-03-24T12:00:00"),
        ("run_2025-03-04_1000Hz.csv", "2025-03-04T12:00:00"),
        ("run_2025-06-01.csv", "2025-06-01T09:30:00"),
        ("run_03-04-2025.csv", None),
        ("overground_2014001_C4.csv", None),
        ("run_2025-13-40.csv", None),
        ("run_2099-01-01.csv", None),
    ],
)
def test_a_date_is_taken_from_the_name(name, start):
    assert suggest_start(name, MODIFIED) == (start and datetime.fromisoformat(start).replace(tzinfo=UTC))


def test_no_maker_of_a_format_that_is_read_is_taken_for_an_athlete():
    makers = {each.name.split("_")[0] for each in pkgutil.iter_modules(formats.__path__)}
    names = [f"{maker.title()}_run_2025-03-04.csv" for maker in makers - {"", "c3d", "excel", "parquet", "phones"}]
    assert {name: found for name in names if (found := suggest_athlete(name, TEAM))} == {}


@pytest.mark.parametrize(
    ("name", "speed_m_s"),
    [
        ("anna_2025-03-04_3.5ms_left.csv", 3.5),
        ("anna_2025-03-04_4ms.csv", 4),
        ("P20_4ms.csv", 4),
        ("run3p5mps.csv", 3.5),
        ("run 12,6 km-h.csv.gz", 3.5),
        ("10mph/run.csv", 4.47),
        ("run_3_5ms.csv", None),
        ("window_10ms.csv", None),
        ("delay_250ms.csv", None),
        ("3ms_to_5ms.csv", None),
        ("90kmh.csv", None),
        ("runner02_35.csv", None),
    ],
)
def test_a_speed_is_taken_from_the_name(name, speed_m_s):
    assert suggest_speed(name) == pytest.approx(speed_m_s, abs=0.001)


@pytest.mark.parametrize(
    ("name", "side", "rest"),
    [
        ("anna_left_2025-03-04.csv", "left", "anna_2025-03-04"),
        ("anna_R.csv.gz", "right", "anna"),
        ("RTibia_1.csv", "right", "Tibia_1"),
        ("AnnaLeft.csv", "left", "Anna"),
        ("anna_r_left.csv", "left", "anna_r"),
        ("P20/Right/run.csv", "right", "P20/run"),
        ("wright_run.csv", None, "wright_run"),
        ("R07_run.csv", None, "R07_run"),
        ("left_right.csv", None, "left_right"),
    ],
)
def test_a_side_is_taken_from_the_name(name, side, rest):
    assert (suggest_side(name), without_side(name)) == (side, rest)


@given(st.text(max_size=60))
def test_any_name_gives_a_suggestion_or_none(name):
    assert suggest_athlete(name, TEAM) != ""
    assert suggest_side(name) in (None, "left", "right")
    assert 0.1 <= (suggest_speed(name) or 1) <= 13
    assert (suggest_start(name, MODIFIED) or MODIFIED).tzinfo == UTC
