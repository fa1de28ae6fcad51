import math
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from gaitcore.errors import InvalidValueError
from gaitcore.trends import judge_recovery
from gaitcore.trends.progress import progress
from gaitcore.trends.trend import Injury, trends
from tests.trends.test_change import session, stands, weekly

DAYS = 7 * np.arange(6)
HURT = Injury("left", date(2026, 2, 20))
HEALING = (20.8, 16.5, 13.6, 10.2, 8.1, 5.4, 3.1)


def reading(*values):
    return judge_recovery(7 * np.arange(len(values)), values, [0.3] * len(values)).reading


def test_with_equal_errors_the_slope_and_its_interval_are_those_of_least_squares():
    values = [80, 84, 83, 88, 87, 92]
    found, fit = judge_recovery(DAYS, values, [0.2] * 6), stats.linregress(DAYS / 7, values)
    margin = stats.t.ppf(0.975, 4) * fit.stderr
    assert found.slope_per_week == pytest.approx((fit.slope, fit.slope - margin, fit.slope + margin))
    assert (found.p_value, found.since_first, found.since_previous) == pytest.approx((fit.pvalue, 12, 5))


def test_no_change_is_called_one_about_one_time_in_twenty_and_a_gain_of_ten_is_found():
    scatter = np.random.default_rng(0).normal(85, 1.5, (1500, 6))
    steady, gaining = (
        [judge_recovery(DAYS, row + gain * DAYS / 35, [0.5] * 6).reading for row in scatter] for gain in (0, 10)
    )
    assert 1 - steady.count("no change") / 1500 == pytest.approx(0.05, abs=0.015)
    assert gaining.count("improving") / 1500 > 0.95


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ((80,), "too few"),
        ((80, 95), "too few"),
        ((80, 88, 89), "too few"),
        ((80, 85, 89, 93), "improving"),
        ((120, 115, 111, 107), "improving"),
        ((97, 93, 90, 86), "worsening"),
        ((101, 105, 108, 112), "worsening"),
        ((94, 97, 100, 103, 106), "changed legs"),
        ((70, 75, 79, 85, 90, 94, 98, 89), "setback"),
        ((60, 66, 72, 78, 84, 90, 96, 99, 97, 95, 92.5, 90), "setback"),
        ((90, 90, 90, 90), "no change"),
    ],
)
def test_the_reading_is_about_getting_nearer_to_even(values, expected):
    assert reading(*values) == expected


def test_visits_that_line_up_by_luck_do_not_outweigh_their_errors():
    values = 90 + DAYS / 35
    assert [judge_recovery(DAYS, values, [each] * 6).reading for each in (0.1, 1)] == ["improving", "no change"]


def test_a_badly_measured_visit_counts_for_little():
    found = judge_recovery(DAYS, [80, 82, 84, 86, 88, 80], [0.2] * 5 + [15])
    assert (found.reading, found.slope_per_week[0]) == ("improving", pytest.approx(2, abs=0.05))


@given(st.permutations(range(6)), st.integers(0, 800_000))
def test_the_order_of_the_visits_and_the_first_day_change_nothing(order, origin):
    values, errors = np.array([80, 84, 83, 88, 87, 92]), np.linspace(0.2, 1, 6)
    found, plain = (
        judge_recovery(DAYS[order] + origin, values[order], errors[order]),
        judge_recovery(DAYS, values, errors),
    )
    assert (*found.slope_per_week, found.since_previous) == pytest.approx((*plain.slope_per_week, 5))


@pytest.mark.parametrize(
    "given", [([], [], []), ([0, 7], [90], [1]), ([0], [math.nan], [1]), ([0], [90], [-1]), (["May"], [90], [1])]
)
def test_bad_visits_are_refused(given):
    with pytest.raises(InvalidValueError):
        judge_recovery(*given)


def test_a_new_patient_has_no_baseline_and_is_seen_to_improve():
    (trend,) = trends(weekly(*HEALING), injury=HURT)
    found = stands(trend.sessions, HURT)
    assert (trend.baseline, found.level, found.course) == ((), "usual", "improving")
    assert found.note.endswith("Peak force since the injury: improving.")
    assert "left over right: 97 %, from 81 % on 1 Mar 2026" in progress(trend, "peak_force").sentence


def test_a_firm_course_is_told_even_when_no_injury_was_recorded():
    assert "over 7 visits: improving" in stands(weekly(*HEALING)).note
    assert stands(weekly(0, 1, 2, 3, 4, 5, 5.8)).labels == ("Worsening",)
    assert stands(weekly(1, 2, 1, 2, 1.5, 2)).course is None


def test_a_setback_needs_attention_inside_the_usual_range():
    assert stands(weekly(16, 13.2, 10, 7.1, 4, 1, 5.5), HURT).labels == ("Setback",)


@pytest.mark.parametrize(
    ("side", "known", "expected"), [("left", True, 100 / 1.1), ("right", True, 110), ("right", False, 100 / 1.1)]
)
def test_injured_over_uninjured_or_without_sides_lower_over_higher(side, known, expected):
    (trend,) = trends([session(0, 9.5238095, sides_known=known)], injury=Injury(side, HURT.day))
    line = progress(trend, "peak_force")
    value, low, high = line.share(line.latest)
    assert low < value < high
    assert (value, "injured" in line.caption) == (pytest.approx(expected), known)
    assert [line.reaches(target) for target in (90, 95)] == [True, False]
