from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from gaitcore.errors import LimitError, MissingRateError, ReadError
from gaitcore.readers.questions import NeedsAnswerError


def table(stamps, heading="time_s"):
    return f"{heading},force_vertical_n\n" + "".join(f"{stamp},{200 + at}\n" for at, stamp in enumerate(stamps))


@pytest.mark.parametrize("rate_hz", [60, 75, 110, 128, 300, 960, 1000, 2400])
@pytest.mark.parametrize("decimals", [2, 3, 5])
def test_rounded_times_give_the_true_rate_and_lose_no_sample(read, rate_hz, decimals):
    channel = read(table(np.round(0.37 + np.arange(6000) / rate_hz, decimals))).main_channel
    assert channel.rate_hz == rate_hz
    np.testing.assert_array_equal(channel.values, 200 + np.arange(6000))


def test_a_rate_that_is_not_whole_is_not_rounded(read):
    assert read(table(np.round(np.arange(100) * 0.007, 3))).main_channel.rate_hz == pytest.approx(1000 / 7)


@pytest.mark.parametrize("lost", [1, 300, 163 * 300])
def test_missing_rows_become_a_gap_and_do_not_change_the_rate(read, lost):
    channel = read(table(np.round(np.r_[0:600, 600 + lost : 900 + lost] / 300, 4))).main_channel
    assert (channel.rate_hz, len(channel), np.isnan(channel.values).sum()) == (300, 900 + lost, lost)
    assert channel.values[600 + lost] == 800


def test_late_and_repeated_stamps_are_no_gaps(read):
    stamps = np.arange(2000) * 0.005
    stamps[np.random.default_rng(0).choice(np.arange(1, 1999, 2), 60, replace=False)] += 0.005
    channel = read(table(stamps.round(3))).main_channel
    assert channel.rate_hz == 200
    np.testing.assert_array_equal(channel.values, 200 + np.arange(2000))


def test_a_row_that_is_written_twice_counts_once(read):
    recording = read(table(np.r_[0:50, 49:100] / 100))
    assert (recording.main_channel.rate_hz, len(recording.main_channel)) == (100, 100)
    assert "repeat the time" in recording.warnings[0]


def test_a_clock_that_changes_pace_is_interpolated(read):
    time_s = np.cumsum(np.repeat([0.009, 0.011], 1500)).round(3)
    recording = read("time_s,force_vertical_n\n" + "".join(f"{each},{100 * each}\n" for each in time_s))
    channel = recording.main_channel
    np.testing.assert_allclose(channel.values, 100 * (time_s[0] + channel.time_s), atol=1e-3)
    assert "interpolated" in recording.warnings[0]


@pytest.mark.parametrize(
    ("heading", "first", "step"),
    [
        ("time (ms)", 0, 4),
        ("t/us", 0, 4000),
        ("time", 0, 4),
        ("Timestamp", 1_700_000_000, 0.004),
        ("Timestamp", 1_700_000_000_000, 4),
        ("time", 1_700_000_000_000_000_000, 4_000_000),
        ("time", 45_000, 0.004 / 86_400),
    ],
)
def test_time_in_other_units(read, heading, first, step):
    recording = read(table([first + at * step for at in range(500)], heading))
    assert recording.main_channel.rate_hz == pytest.approx(250)
    assert recording.start == (datetime.fromtimestamp(1_700_000_000, UTC) if first > 1e9 else None)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%f+02:00",
        "%d/%m/%Y %H:%M:%S.%f",
        "%m/%d/%Y %I:%M:%S.%f %p",
        "%H:%M:%S:%f",
        "%M:%S.%f",
        "%d.%m.%Y %H:%M:%S",
    ],
)
def test_times_as_text_run_on_across_midnight(read, form):
    first = datetime(2024, 3, 4, 23, 59, 57, 300_000, UTC)
    channel = read(table([format(first + timedelta(seconds=at / 100), form) for at in range(700)], "when")).main_channel
    assert (channel.rate_hz, len(channel)) == (100, 700)


def test_the_start_is_given_only_when_the_date_is_clear(read):
    assert read(table([f"04/03/2024 10:00:00.{at}" for at in range(9)])).start is None
    start = read(table([f"2024-03-04T10:00:00.{at}+02:00" for at in range(9)])).start
    assert start == datetime(2024, 3, 4, 8, tzinfo=UTC)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table([1, 2, 3], "Time"), "counts samples"),
        (table([0, 0, 0]), "does not advance"),
        ("Fz\n500\n600\n700\n", "no time"),
    ],
)
def test_an_unknown_rate_is_asked_for(read, content, cause):
    with pytest.raises(MissingRateError, match=cause) as raised:
        read(content)
    assert isinstance(raised.value, NeedsAnswerError)
    assert raised.value.option == "rate_hz"
    assert (read(content, rate_hz=300).main_channel.rate_hz, len(read(content, rate_hz=300).main_channel)) == (300, 3)


def test_a_counter_that_skips_shows_a_gap(read):
    values = read(table([1, 2, 3, 7, 8], "Sample"), rate_hz=100).main_channel.values
    np.testing.assert_array_equal(values, [200, 201, 202, np.nan, np.nan, np.nan, 203, 204])


def test_times_outrank_a_header_that_disagrees_and_the_user_outranks_both(read):
    content = "Sampling rate: 1000\n" + table(np.arange(50) / 100)
    assert (read(content).main_channel.rate_hz, read(content, rate_hz=120).main_channel.rate_hz) == (100, 120)
    assert "header says 1000 Hz" in read(content).warnings[0]


def test_time_that_starts_over_is_refused_unless_a_rate_is_given(read):
    content = table(np.r_[0:50, 0:50] / 100)
    with pytest.raises(ReadError, match=r"runs backward, from 0\.49 to 0, in row 51"):
        read(content)
    assert len(read(content, rate_hz=100).main_channel) == 100


def test_a_jump_of_years_is_refused_before_it_fills_memory(read):
    with pytest.raises(LimitError, match="nearly all of the recording would be a gap"):
        read(table([0, 0.01, 0.02, 0.03, 1e8]))
