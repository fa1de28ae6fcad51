from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.errors import InvalidValueError
from gaitcore.figures.trend_tables import pair_rows
from gaitcore.recording import Conditions
from gaitcore.running.metrics import RUNNING
from gaitcore.trends import judge_change
from gaitcore.trends.load import daily_load
from gaitcore.trends.status import athlete_status
from gaitcore.trends.summary import MeasureSummary, Session, Summary
from gaitcore.trends.trend import Injury, Period, trends

FIRST = datetime(2026, 3, 1, 10, tzinfo=UTC)
PEAK = RUNNING.metrics[0]


def session(day, index, speed=3.0, **summary):
    legs = tuple((mean, mean - 5, mean + 5) for mean in (1000 * (1 - index / 200), 1000 * (1 + index / 200)))
    measure = MeasureSummary(PEAK, legs, (1000, 995, 1005), (index, index - 0.2, index + 0.2), abs(index) > 6)
    fields = {"gait": "running", "sides_known": True, "verdict": "unusual" if measure.flagged else "usual"} | summary
    made = Summary("The headline.", measures={"peak_force": measure}, **fields)
    return Session(made, FIRST + timedelta(days=day), conditions=Conditions(speed_m_s=speed), id=f"{day}-{speed}")


def weekly(*indices, **more):
    return [session(7 * week, index, **more) for week, index in enumerate(indices)]


def stands(sessions, injury=None, seen=()):
    return athlete_status(sessions, trends(sessions, injury=injury), seen)


def test_the_interval_is_students_prediction_interval():
    change = judge_change(10, [1, 2, 3, 4, 5])
    margin = 2.776445 * np.sqrt(2.5 * 1.2)
    assert change.difference == pytest.approx((7, 7 - margin, 7 + margin))
    assert change.expected == pytest.approx((3 - margin, 3 + margin))
    assert change.reading == "changed"
    assert judge_change(10, [1, 2, 3, 4, 5], among=15).reading == "possibly changed"


@pytest.mark.parametrize("count", [4, 10])
def test_an_unchanged_athlete_seems_changed_one_time_in_twenty(count):
    draws = np.random.default_rng(count).normal(size=(4000, count + 2))
    from_baseline = [judge_change(row[0], row[2:]).p_value < 0.05 for row in draws]
    from_another = [judge_change(row[0], row[2:], against=row[1]).p_value < 0.05 for row in draws]
    assert [np.mean(from_baseline), np.mean(from_another)] == pytest.approx([0.05, 0.05], abs=0.012)


@given(st.floats(0.01, 1000), st.floats(-1000, 1000))
def test_units_and_offsets_do_not_change_the_answer(scale, offset):
    values = np.array([5.0, 1, 2, 1.5, 0.5])
    moved = scale * values + offset
    assert judge_change(moved[0], moved[1:]).p_value == pytest.approx(judge_change(5, values[1:]).p_value, rel=1e-5)


def test_too_few_sessions_are_not_judged():
    assert judge_change(50, [1, 1.1, 0.9]).reading == "too few"
    (trend,) = trends(weekly(1, 1.1, 0.9, 5))
    assert "Too few to judge" in trend.baseline_text
    assert stands(trend.sessions).level == "usual"
    with pytest.raises(InvalidValueError):
        judge_change(np.nan, [1, 2, 3, 4])


def test_a_lucky_baseline_or_a_noisy_session_is_not_a_change():
    same_conditions = [1, 1.01, 0.99, 1]
    assert judge_change(2, same_conditions).reading == "changed"
    assert judge_change(2, same_conditions, baseline_errors=[0.5] * 4).reading == "no change"
    assert judge_change(2, same_conditions, error=1).reading == "no change"
    assert judge_change(0.1 + 0.2, [0.3] * 4).reading == "no change"


def test_the_same_change_counts_for_a_steady_athlete_and_not_for_a_variable_one():
    (steady,), (variable,) = trends(weekly(0, 0.3, -0.3, 0.1, 4)), trends(weekly(0, 3, -3, 1, 4))
    assert [stands(each.sessions).level for each in (steady, variable)] == ["attention", "usual"]


def test_becoming_more_even_needs_no_attention():
    (trend,) = trends(weekly(5, 5.2, 4.8, 5.1, 0.5))
    found = stands(trend.sessions)
    assert (found.level, found.reading) == ("usual", "changed")
    assert "has fallen since baseline" in found.note


@pytest.mark.parametrize("now", [3.9, 3.5, 4.5, 1.5])
def test_load_that_changes_legs_is_flagged_as_that(now):
    found = stands(weekly(-3.9, -4, -3.8, -3.9, -4.1, -3.7, now))
    assert (found.level, found.labels) == ("attention", ("Load changed legs",))
    assert "(right larger), against −3.9 % at baseline" in found.reasons[0]


def test_a_flag_stands_until_its_set_is_measured_again_or_it_is_seen():
    fast, easy = session(0, 9, 3.5), session(1, 1, 2.5)
    found = stands([fast, easy])
    assert (found.level, found.index[0], found.flagged) == ("attention", 9, (fast.key,))
    assert found.reasons == ("Running at 3.5 m/s, 1 Mar 2026: The headline.",)
    assert stands([fast, easy, session(2, 1, 3.5, verdict="cannot tell")]).level == "attention"
    assert stands([fast, easy, session(2, 1, 3.5)]).level == "usual"
    assert stands([fast, easy], seen={fast.key}).level == "usual"
    assert stands([fast], seen={fast.key}).level == "seen"
    assert stands([fast, session(2, 9, 3.5)], seen={fast.key}).level == "attention"


def test_each_stage_joins_the_trend_of_its_speed_and_one_with_no_speed_joins_none():
    def staged(day, *speeds):
        stages = tuple(session(day, 4 * at, speed_m_s=speed).summary for at, speed in enumerate(speeds))
        return session(day, 8, stages=stages).by_stage()

    sessions = [session(0, 1, 3.5), *staged(1, 2.5, 3.5, 4.5), *staged(2, None, None), *staged(3, None, None)]
    assert {trend.label: len(trend.sessions) for trend in trends(sessions)} == {
        "Running at 2.5 m/s": 1,
        "Running at 3.5 m/s": 2,
        "Running at 4.5 m/s": 1,
        **{f"Running, speed not known, stage {n} (0{day} Mar 2026, 10:00)": 1 for n in (1, 2) for day in (3, 4)},
    }
    found = stands(sessions)
    assert (found.level, found.sessions, found.conditions) == ("attention", 4, "Running at 4.5 m/s, 2 Mar 2026")


def test_sessions_that_are_not_alike_are_kept_apart():
    uphill = replace(session(5, 1), conditions=Conditions(speed_m_s=3, incline_pct=5))
    others = [session(2, 1, 4), session(3, 1, None), session(4, 1, gait="walking"), session(6, 1, filtered="x"), uphill]
    found = trends([session(0, 1), *others, session(9, 1, 3.1)])
    assert [len(trend.sessions) for trend in found] == [2, 1, 1, 1, 1, 1]
    assert len({trend.label for trend in found}) == 6
    (headings, _), warnings = pair_rows(found[0], others[0], found[0].latest)
    assert ("Reading" in headings, "not alike" in warnings[0]) == (False, True)


def test_a_change_of_shoe_is_mentioned():
    first, second = weekly(1, 1)
    shod = [replace(s, conditions=Conditions(speed_m_s=3, shoe=shoe)) for s, shoe in ((first, "Old"), (second, "New"))]
    assert trends(shod)[0].notices[0].values == {"equipment": "shoe"}


def test_unknown_sides_give_an_unsigned_trend():
    sessions = [*weekly(4, 4.1, 3.9, 4.05), session(40, -4, sides_known=False)]
    (trend,) = trends(sessions, injury=Injury("left", date(2026, 6, 1)))
    found = stands(sessions)
    assert (found.signed, found.reading, found.spark[-1]) == (False, "no change", 4)
    assert found.index == pytest.approx((4, 3.8, 4.2))
    assert trend.point(trend.latest, "peak_force", "left") is None
    assert trend.notices[0].values == {"unknown": 1, "sessions": 5}


def test_the_baseline_is_picked_or_precedes_the_injury_and_counts_a_day_once():
    sessions = [*weekly(0, 1, 2, 3, 4, 5), session(0.1, 9)]

    def values(**more):
        return [each.summary.measures["peak_force"].index[0] for each in trends(sessions, **more)[0].baseline]

    assert values() == [0, 1, 2, 3, 4]
    assert values(injury=Injury("left", date(2026, 3, 15))) == [0, 1]
    assert values(picked=Period(date(2026, 3, 8), date(2026, 3, 22))) == [1, 2, 3]
    (whole,) = trends(sessions, Period(date(2026, 1, 1), date(2026, 12, 1)))
    assert (whole.change("peak_force").sessions, whole.change("peak_force").baseline) == (5, 2)


def test_two_recordings_of_a_day_add_under_the_root():
    day = {"date": "2026-03-01", "foot": "left", "daily_load_stimulus": 10, "edls_style": None, "steps": 100}
    table = daily_load([Session(Summary("", days=(day,)), FIRST)] * 2)
    assert (len(table), table.steps[0], table.daily_load_stimulus[0]) == (1, 200, pytest.approx(10 * 2**0.25))
    assert table.edls_style.isna().all()
