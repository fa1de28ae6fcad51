from dataclasses import replace

import numpy as np
import pytest

import gaitcore
from gaitcore import GaitcoreError, Measure
from gaitcore.analyses import analysis_named
from gaitcore.demo.overground import synthetic_trial
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.report import render
from gaitcore.report.analysis import analysis_report

AREA = Measure("Area", "N·s", lambda step: np.trapezoid(step.force_n, step.time_s))
RUN = synthetic_run(Runner(force_asymmetry_pct=10), 12, 300).recording


def two_paces():
    second = synthetic_run(Runner(cadence_spm=186, contact_s=0.2), 30, 200).recording.main_channel
    first = synthetic_run(Runner(force_asymmetry_pct=10), 30, 200).recording
    return replace(first, channels=(second.with_values(np.concatenate([first.main_channel.values, second.values])),))


@pytest.mark.parametrize(
    "make",
    [
        lambda: RUN,
        two_paces,
        lambda: gaitcore.sample_recording("walking"),
        lambda: [synthetic_trial(first=first, seed=at) for at, first in enumerate(("left", "right") * 3)],
    ],
)
def test_a_researcher_s_impulse_is_compared_like_ours_and_changes_no_verdict(make):
    given = make()
    result = gaitcore.analyse(given, measures=[AREA])
    for comparison in (result.comparison, *(stage.comparison for stage in result.stages)):
        theirs, ours = comparison.metrics["area"], comparison.metrics["impulse"]
        assert theirs.means == pytest.approx(ours.means, rel=0.01, nan_ok=True)
        assert theirs.index() == pytest.approx(ours.index(), abs=0.5, nan_ok=True)
        assert not theirs.flagged
    assert result.headline == gaitcore.analyse(given).headline


def test_it_reaches_the_tables_and_the_report():
    result = gaitcore.analyse(
        RUN, measures=[AREA, Measure("Start", "s", lambda step: step.recording.main_channel.start_s)]
    )
    steps = result.tables()["steps"].query("included")
    assert list(steps.start) == pytest.approx(list(steps.contact_s), abs=1 / 300)
    assert "area" in set(result.tables()["measures"].measure)
    assert b"Area" in render(analysis_report(analysis_named("symmetry"), result, RUN), "html")


@pytest.mark.parametrize(
    ("measure", "cause"),
    [
        (Measure("Peak force", "N", len), "another name"),
        (Measure("Curve", "N", lambda step: step.force_n), '"Curve" gave no number for the step at'),
    ],
)
def test_a_measure_that_cannot_work_says_why(measure, cause):
    with pytest.raises(GaitcoreError, match=cause):
        gaitcore.analyse(RUN, measures=[measure])
