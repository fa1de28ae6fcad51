from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from gaitcore.activity import ActivitySettings, LabelEdits, analyse_activity
from gaitcore.analyses import Profile, best_analysis
from gaitcore.analyses.activity import ANALYSIS, LABEL_EDITS
from gaitcore.analyses.activity.timeline import time_axis, timeline_figure
from gaitcore.demo.activity import STORIES, synthetic_day, typical_plan
from gaitcore.demo.running import synthetic_run
from gaitcore.report import render
from gaitcore.report.analysis import analysis_report
from gaitcore.workspace import edits
from gaitcore.workspace.analysing import results
from gaitcore.workspace.storage import codec
from tests.support import file_recording
from validation.activity import altered


@pytest.fixture(scope="module")
def day():
    recording = synthetic_day(typical_plan(9000), 128).recording
    return replace(recording, start=datetime(2026, 5, 4, 8, 20, tzinfo=UTC))


def test_a_long_insole_recording_opens_here_and_a_treadmill_run_does_not(day):
    assert best_analysis(Profile.of(day)) is ANALYSIS
    assert best_analysis(Profile.of(synthetic_run(duration_s=700, rate_hz=200).recording)).name == "symmetry"
    assert best_analysis(Profile.of(synthetic_day([("running", 60)]).recording)).name == "symmetry"


def test_a_stored_result_is_the_same_and_far_smaller_than_the_signal(day, tmp_path):
    result = analyse_activity(day, edits=LabelEdits().labelling(5, 50, "walking"))
    codec.write(tmp_path, result)
    assert codec.read(tmp_path).to_json() == result.to_json()
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < day.main_channel.values.nbytes / 6


def test_a_stored_correction_is_applied_without_classifying_again(day, workspace):
    stored, settings = file_recording(workspace, day), ActivitySettings()
    before = results.result(workspace, ANALYSIS, stored.id, settings, progress=lambda share: None)
    edits.change(workspace, LABEL_EDITS, lambda _: LabelEdits().labelling(0, 10, "running"), recording_id=stored.id)
    after = results.cached(workspace, ANALYSIS, stored.id, settings)
    assert after.totals["running_s"][0] == pytest.approx(before.totals["running_s"][0] + 10)


@pytest.mark.parametrize("window", [None, (100, 8000), (4000, 4700), (4321, 4322.5)])
def test_no_zoom_hides_a_one_sample_spike_or_gap(day, window):
    at = round(4321.5 * 128)

    def spoiled(force):
        force = force.copy()
        force[at], force[at + 3] = 9000, np.nan
        return force

    recording = altered(day, spoiled)
    traces = {
        each["name"]: each for each in timeline_figure(analyse_activity(recording), recording, "n", window)["data"]
    }
    left = traces["Left foot"]
    assert len(left["x"]) < 6100
    assert (left["x"][np.nanargmax(left["y"])], np.nanmax(left["y"])) == (4321.5, 9000)
    assert np.isnan(left["y"][np.abs(left["x"] - (at + 3) / 128) < 1e-4]).any()
    assert np.abs(traces["Gap"]["x"] - (at + 3) / 128).min() < 1e-4


@pytest.mark.parametrize(("filtered", "from_overview"), [(None, True), ("Butterworth 10 Hz", False)])
def test_a_wide_view_reads_the_samples_only_if_the_overview_is_of_filtered_force(day, filtered, from_overview):
    result = analyse_activity(replace(day, channels=tuple(replace(x, filtered=filtered) for x in day.channels)))
    drawn = timeline_figure(result, altered(day, np.zeros_like))["data"][0]
    assert (np.nanmax(drawn["y"]) > 0) == from_overview


def test_the_time_axis_shows_round_times_of_day(day):
    found = time_axis(analyse_activity(day), 0, 9000)
    assert found["ticktext"] == ["08:30", "09:00", "09:30", "10:00", "10:30"]
    assert found["tickvals"][0] == 600


def test_a_report_states_the_answer_and_the_constants(day):
    result = analyse_activity(day)
    report = analysis_report(ANALYSIS, result, day)
    assert len(report.sections[0].plots) == 4
    assert render(report, "pdf").startswith(b"%PDF")
    assert "m = 4, root 1/4" in render(report, "html").decode()


def test_the_demo_s_load_grows_over_its_weeks():
    days = [analyse_activity(each) for each in STORIES[0].recordings(datetime(2026, 5, 4, 10, tzinfo=UTC))]
    assert [day.warnings for day in days] == [()] * 8
    assert days[-1].totals["daily_load_stimulus"][0] > 1.4 * days[0].totals["daily_load_stimulus"][0]


def test_with_an_aid_loads_follow_the_given_mass_and_not_the_lighter_force():
    day = synthetic_day([("walking", 60)], 50).recording
    light = replace(day, channels=tuple(each.with_values(0.6 * each.values) for each in day.channels))
    whole, aided = (
        analyse_activity(each).totals["daily_load_stimulus"][0] for each in (day, light.with_conditions(aid="crutch"))
    )
    assert aided == pytest.approx(0.6 * whole, rel=0.05)
