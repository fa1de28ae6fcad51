"""What the web page of a report holds."""

import json
import re
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

from gaitcore.analyses import Profile, analyses
from gaitcore.analyses.symmetry import ANALYSIS as SYMMETRY
from gaitcore.demo import stories
from gaitcore.demo.activity import synthetic_day
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.report import Report, ReportOptions, Section, web
from gaitcore.report.analysis import analysis_report
from gaitcore.workspace.tables.base import now


def page_of(report):
    return web.render(replace(report, offers_data=True), "plotly.js").decode()


@pytest.mark.parametrize(("duration_s", "share_kept"), [(30, 1.0), (600, 0.05)])
def test_the_signal_opens_on_its_first_steps_and_holds_every_peak_of_the_rest(duration_s, share_kept):
    run = synthetic_run(Runner(), duration_s, 300).recording
    result = SYMMETRY.run(run)
    figures = map(json.loads, re.findall(r"data-figure='(.*?)'", page_of(analysis_report(SYMMETRY, result, run))))
    signal = max(figures, key=lambda figure: len(figure["data"][0]["x"]))
    assert np.ptp(signal["layout"]["xaxis"]["range"]) < 6
    (time_s, force_n), leg = (np.array(signal["data"][0][name]) for name in "xy"), result.signals.legs[0]
    assert share_kept * len(leg) <= len(time_s) < 40_000
    for start_s in range(0, duration_s, 3):
        drawn = force_n[(time_s >= start_s) & (time_s <= start_s + 3)].max()
        assert drawn == pytest.approx(leg.between(start_s, start_s + 3).peak, rel=0.01)


@pytest.fixture(scope="module")
def samples():
    first = (
        each for story in stories() if "insoles" not in story.athlete for each in islice(story.recordings(now()), 1)
    )
    day = synthetic_day([("walking", 20), ("running", 20)], rate_hz=50, mass_kg=68).recording
    named = [replace(each, name="zqname").with_conditions(shoe="zqshoe", device="zqdevice") for each in (*first, day)]
    return [(each, Profile.of(each)) for each in named]


@pytest.mark.parametrize("name", analyses())
def test_every_analysis_holds_its_whole_signal_and_no_name_that_is_left_out(samples, name):
    analysis = analyses()[name]
    suited = [each for each in samples if analysis.unsuitable_reason(each[1]) is None]
    recording = max(suited, key=lambda each: analysis.fit(each[1]))[0]
    given = [recording] * 2 if analysis.pools else recording
    result = analysis.run(given)
    shown, hidden = (
        page_of(analysis_report(analysis, result, given, ReportOptions(hide_name=hide), "zqathlete", ["zqfile"]))
        for hide in (False, True)
    )
    assert "zqname" in shown
    assert "data-csv='" in hidden
    assert re.findall(r"zq\w+", hidden) == []
    whole_s = [float(each) for each in re.findall(r"move along for all (\d+) s", hidden)[:1]]
    assert whole_s == ([] if name in ("activity", "trials") else [pytest.approx(recording.duration_s, abs=1)])


def test_a_users_text_cannot_leave_a_section_that_waits_to_be_chosen():
    said = "</script><img src=x onerror='1'>"
    views = [Section(headline=said, when={"Speed": speed}) for speed in ("Slow", said)]
    page = page_of(Report("", "", [Section(views=lambda: views)]))
    assert "<img" not in page
    assert [json.loads(each) for each in re.findall(r"data-when='(.*?)'", page)] == [each.when for each in views]
