from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.recording import Conditions, Quantity
from gaitcore.results import plain
from gaitcore.running import analyse_running
from gaitcore.trends import fatigue_in_blocks
from gaitcore.trends.fatigue import fatigue_in_series
from gaitcore.trends.flags import flags_of, summarise_effort
from gaitcore.trends.slope import fit_slope
from gaitcore.trends.summary import Session, Summary, summarise
from gaitcore.trends.trend import Trend
from validation.trends import wandering

FIRST = datetime(2026, 3, 1, 10, tzinfo=UTC)


def run(duration_s, seed=0, **runner):
    return synthetic_run(Runner(**runner), duration_s, 250, seed).recording


def session(hour, recording):
    return Session(summarise(analyse_running(recording)), FIRST + timedelta(hours=hour))


@pytest.fixture(scope="module")
def day():
    """Asymmetry rises by 0.2 points an hour, and cadence by 0.3 steps a minute."""
    return [session(h, run(20, h, force_asymmetry_pct=0.2 * h, cadence_spm=164 + 0.3 * h)) for h in range(0, 25, 2)]


def tracks(result):
    return {track.key: track for track in result.tracks}


def test_a_straight_line_is_found_exactly_and_a_constant_is_no_drift():
    times = np.array([3, 1, 2, 8, 5, 13, np.nan])
    slope = fit_slope(times, 7 - 0.5 * times)
    assert (*slope.rate, slope.start, slope.total[0], slope.points) == pytest.approx((-0.5, -0.5, -0.5, 6.5, -6, 6))
    assert fit_slope(range(9), [0.1] * 9).p_value > 0.5


@given(st.floats(0.001, 1000), st.floats(-1000, 1000), st.integers(0, 99))
def test_scale_offset_and_reversal_change_nothing_else(scale, offset, seed):
    times, values = np.arange(9.0), np.random.default_rng(seed).normal(size=9)
    value, low, high = fit_slope(times, values).rate
    assert np.array(fit_slope(times, scale * values + offset).rate) / scale == pytest.approx(
        (value, low, high), abs=1e-5
    )
    assert fit_slope(-times, values).rate == pytest.approx((-value, -high, -low), abs=1e-5)


@pytest.mark.parametrize(("count", "correlation"), [(13, 0), (13, 0.3), (30, 0.6)])
def test_steady_series_raise_a_false_alarm_about_as_seldom_as_the_interval_claims(count, correlation):
    rates = np.array([fit_slope(range(count), row).rate for row in wandering(1000, count, correlation)])
    assert 0.02 < np.mean((rates[:, 1] > 0) | (rates[:, 2] < 0)) < 0.08


def test_a_drift_planted_in_a_series_is_found(day):
    result = fatigue_in_series(day[::-1])
    for key, planted in (("peak_force_asymmetry", 0.2), ("cadence", 0.3)):
        _, low, high = tracks(result)[key].slope.rate
        assert (low < planted < high, tracks(result)[key].reading) == (True, "changed")
    assert tracks(result)["contact_time"].reading == "no change"
    assert "Over 24 h, peak force asymmetry went from" in result.headline
    assert "(right larger), cadence rose 4." in result.headline


def test_a_drift_planted_in_one_long_run_is_found():
    result = fatigue_in_blocks(analyse_running(run(600, asymmetry_change_pct=5, cadence_change_pct=4)))
    asymmetry, cadence = tracks(result)["peak_force_asymmetry"], tracks(result)["cadence"]
    assert (asymmetry.slope.rate[0], cadence.slope.rate[0]) == pytest.approx((0.5, 0.04 * 168 / 10), rel=0.15)
    assert (asymmetry.reading, cadence.reading, result.time_unit, len(result.times)) == (
        "changed",
        "changed",
        "min",
        10,
    )


def test_no_change_is_the_usual_answer_for_steady_runs():
    results = [fatigue_in_blocks(analyse_running(run(120, seed))) for seed in range(20)]
    assert sum(result.reading == "changed" for result in results) <= 2
    assert sum(result.headline.startswith("No change over") for result in results) >= 12


def test_a_series_without_sides_follows_only_the_size():
    def vertical(recording):
        return replace(recording, channels=tuple(recording.select(Quantity.VERTICAL_FORCE)))

    result = fatigue_in_series([session(h, vertical(run(15, h, force_asymmetry_pct=8 * (-1) ** h))) for h in range(6)])
    assert result.legs is None
    assert tracks(result)["peak_force_asymmetry"].points[:, 0] == pytest.approx([8] * 6, abs=1.5)


def test_load_that_moves_to_the_other_leg_is_a_drift_that_needs_attention():
    result = fatigue_in_blocks(analyse_running(run(300, force_asymmetry_pct=-5, asymmetry_change_pct=8)))
    assert tracks(result)["peak_force_asymmetry"].grows
    assert "the load changed legs, to right" in result.headline


def test_a_long_span_is_told_in_days_and_a_drift_that_rounds_to_nothing_is_not_told(day):
    def crept(at):
        measure = day[0].summary.measures["contact_time"]
        measures = {"contact_time": replace(measure, both=tuple(each * (1 - 1e-5 * at) for each in measure.both))}
        return Session(replace(day[0].summary, measures=measures), FIRST + timedelta(days=10 * at))

    result = fatigue_in_series([crept(at) for at in range(6)])
    assert result.headline.startswith("No change over 50 days")
    assert "hardly one effort" in result.warnings[0]


def test_what_cannot_be_judged_says_why(day):
    assert fatigue_in_series(day[:4]).headline.startswith("Cannot tell: a slope needs 5 recordings")
    at_once = fatigue_in_series([replace(each, start=FIRST) for each in day])
    assert (at_once.reading, "same date and time" in at_once.warnings[0]) == ("too few", True)
    slow, fast = (
        replace(each, conditions=Conditions(speed_m_s=speed)) for each, speed in zip(day, (3.3, 3.4), strict=False)
    )
    assert (
        "speed changed within this series, between 3.3 m/s and 3.4 m/s"
        in fatigue_in_series([slow, fast, *day[2:]]).warnings[0]
    )
    unsaid = session(30, run(20, contact_s=0.21))
    assert "speed probably changed" in fatigue_in_series([*day, unsaid]).warnings[0]
    assert fatigue_in_series(day).warnings == ()
    uphill = replace(day[0], conditions=Conditions(incline_pct=5))
    assert "not alike" in fatigue_in_series([uphill, *day[1:]]).warnings[0]
    with pytest.raises(UnsuitableRecordingError, match="mixes running and walking"):
        fatigue_in_series([replace(day[0], summary=replace(day[0].summary, gait="walking")), *day[1:]])
    short = analyse_running(run(15))
    with pytest.raises(UnsuitableRecordingError, match="Record for longer"):
        fatigue_in_blocks(short)
    with pytest.raises(InvalidValueError, match="5 to 60"):
        fatigue_in_blocks(short, 61)


@pytest.mark.parametrize("grows", [True, False])
def test_asymmetry_that_grows_within_one_long_run_flags_the_athlete(grows):
    even = synthetic_run(Runner(), 600, 100)
    gain = np.linspace(0, 0.04 * grows, len(even.left_n))
    force = even.recording.main_channel.with_values((1 - gain) * even.left_n + (1 + gain) * even.right_n)
    summary = summarise_effort(analyse_running(replace(even.recording, channels=(force, *even.recording.channels[1:]))))
    flags = flags_of(Trend((Session(Summary.parse(plain(summary)), FIRST),)))
    assert summary.verdict == "usual"
    assert [flag.label for flag in flags] == ["Asymmetry rose in one effort"] * grows


def test_a_visit_that_weighs_less_than_those_before_is_pointed_out():
    visits = [
        session(24 * day, replace(run(10, mass_kg=kg), conditions=Conditions())) for day, kg in enumerate((70, 71, 61))
    ]
    assert "mass.unlike_earlier" not in {each.code for each in Trend(tuple(visits[:2])).notices}
    assert "mass.unlike_earlier" in {each.code for each in Trend(tuple(visits)).notices}


@pytest.mark.parametrize("blocks", [5, 10])
def test_the_length_of_a_run_is_told_whole_in_minutes_and_seconds(blocks):
    result = fatigue_in_blocks(analyse_running(run(288)), blocks)
    assert (result.duration_s, result.duration_text) == (pytest.approx(288, abs=0.5), "4 min 48 s")
