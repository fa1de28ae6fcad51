from dataclasses import replace
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from gaitcore.activity import ActivitySettings, LabelEdits, analyse_activity
from gaitcore.activity.days import day_edges
from gaitcore.activity.load import cumulative_load, sensitivity
from gaitcore.demo.activity import synthetic_day
from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.steps.classifier.labels import ACTIVITIES, MOST_CORRECTIONS, Labelling
from gaitcore.steps.load import load_stimulus

DEFAULT = ActivitySettings()


def weights(contacts_s, *bouts):
    edges_s = np.cumsum([0.0, *(seconds for _, seconds in bouts)])
    codes = np.array([ACTIVITIES.index(name) for name, _ in bouts])
    return sensitivity(np.array(contacts_s, float), Labelling(edges_s, codes), DEFAULT)


def test_load_stimulus_in_closed_form():
    peaks = np.full(81, 2.0)
    assert load_stimulus(peaks, DEFAULT) == pytest.approx(6)
    assert load_stimulus(peaks, ActivitySettings(root="2m")) == pytest.approx(np.sqrt(6))
    assert load_stimulus(peaks, ActivitySettings(exponent=2)) == pytest.approx(18)


def test_cycles_count_less_after_five_minutes_of_running_or_ten_of_walking():
    assert weights([299, 301, 302, 303], ("running", 900)) == pytest.approx([1, 1 / 2, 1 / 3, 1 / 4])
    assert weights([301, 599, 601], ("walking", 900)) == pytest.approx([1, 1, 1 / 2])
    assert weights([449, 451], ("walking", 300), ("running", 300)) == pytest.approx([1, 1 / 2])
    assert weights([290, 590], ("running", 295), ("standing", 10), ("running", 295)) == pytest.approx([1, 1])


def test_sensitivity_recovers_with_a_time_constant_of_two_hours():
    contacts_s = [*np.linspace(301, 399, 9999), 400 + 3600, 400 + 7200 + 1]
    found = weights(contacts_s, ("running", 400), ("other", 7200), ("running", 10))
    assert found[-2:] == pytest.approx([1 - np.exp(-0.5), 1 - np.exp(-1)], abs=1e-3)


def test_a_day_s_load_is_that_of_its_true_peaks():
    day = synthetic_day([("walking", 120), ("running", 420)], 128)
    result = analyse_activity(day.recording)
    for row in result.days.itertuples():
        steps = day.steps[day.steps["side"] == row.foot]
        assert row.daily_load_stimulus == pytest.approx((steps["peak_bw"] ** 4).sum() ** 0.25, rel=0.01)
        fresh = steps[steps["contact_s"] < 360]
        assert row.edls_style == pytest.approx((fresh["peak_bw"] ** 4).sum() ** 0.25, rel=0.015)
    assert result.peak_loads["cycles"].sum() == result.totals["cycles"].sum()
    curves = cumulative_load(result.counted_cycles, result.load_edges_s, DEFAULT, 50).groupby("foot").last()
    assert list(curves["edls_style"]) == pytest.approx(list(result.totals["edls_style"]))


def test_jumps_add_load_but_no_steps():
    totals = analyse_activity(synthetic_day([("jumps", 40), ("standing", 5)]).recording).totals
    assert (totals["steps"][0], totals["cycles"][0]) == (0, 20)
    assert totals["daily_load_stimulus"][0] == pytest.approx((10 * (1.2**4 + 2**4)) ** 0.25, rel=0.04)


def test_midnight_parts_the_days():
    recording = synthetic_day([("running", 100)]).recording
    result = analyse_activity(replace(recording, start=datetime(2026, 3, 1, 23, 59, 20, tzinfo=UTC)))
    left = result.days[result.days["foot"] == "left"]
    assert list(left["date"]) == ["2026-03-01", "2026-03-02"]
    assert list(left["running_s"]) == pytest.approx([40, 60], abs=0.7)
    assert left["steps"].sum() == result.totals["steps"][0]
    assert (left["daily_load_stimulus"] ** 4).sum() == pytest.approx(result.totals["daily_load_stimulus"][0] ** 4)


def test_days_follow_the_clock():
    start = datetime(2026, 3, 29, 0, 0, tzinfo=ZoneInfo("Europe/Berlin"))
    assert list(day_edges(start, 100_000, 0)[0]) == [0, 23 * 3600, 100_000]
    edges_s, dates = day_edges(start.replace(day=10), 20_000, 4)
    assert (list(edges_s), dates) == ([0, 4 * 3600, 20_000], ["2026-03-09", "2026-03-10"])
    assert list(day_edges(None, 100_000, 4)[0]) == [0, 86_400, 100_000]


@pytest.fixture(scope="module")
def result():
    return analyse_activity(synthetic_day([("walking", 60), ("no data", 10), ("standing", 30)]).recording)


def test_a_correction_moves_time_and_steps_and_is_counted(result):
    fixed = result.corrected(LabelEdits().labelling(20, 30, "running"))
    assert list(fixed.bouts["activity"]) == ["walking", "running", "walking", "no data", "standing"]
    assert list(fixed.bouts["corrected"]) == [False, True, False, False, False]
    assert (fixed.totals["running_s"][0], fixed.corrected_s) == (10, 10)
    assert fixed.totals["running_steps"].sum() in (18, 19)
    assert list(fixed.totals["steps"]) == list(result.totals["steps"])
    assert fixed.key_figures()[-1].value == "1"
    assert "1 correction, which changed 10 s" in fixed.methods_text
    assert result.totals["running_s"][0] == 0


def test_time_with_no_data_stays_so_and_time_marked_so_has_no_load(result):
    assert result.corrected(LabelEdits().labelling(0, 500, "standing")).totals["no_data_s"][0] == 10
    assert result.corrected(LabelEdits().labelling(0, 60, "no data")).totals["daily_load_stimulus"][0] == 0
    with pytest.raises(InvalidValueError, match="no data from 61 to 69"):
        result.correctable(61, 69)
    with pytest.raises(InvalidValueError, match="within 0 to 100"):
        result.correctable(200, 300)


def test_a_later_correction_replaces_an_earlier_one():
    edits = LabelEdits().labelling(0, 30, "running").labelling(10, 20, "other")
    assert edits.corrections == ((0, 10, "running"), (10, 20, "other"), (20, 30, "running"))
    assert edits.without(5, 25).corrections == ((0, 5, "running"), (25, 30, "running"))


def test_bad_corrections_are_refused():
    for arguments in ((5, 5, "walking"), (0, np.inf, "walking"), (0, 5, "flying")):
        with pytest.raises(InvalidValueError):
            LabelEdits().labelling(*arguments)
    with pytest.raises(LimitError):
        LabelEdits(tuple((at, at + 1, "other") for at in range(MOST_CORRECTIONS))).labelling(900, 901, "other")
