"""Every way in runs the same stages, and every gait gives the same kind of result."""

from dataclasses import replace

import numpy as np
import pytest

import gaitcore
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.recording import Channel, Quantity, Recording
from gaitcore.running import analyse_running
from gaitcore.symmetry import StepEdits
from gaitcore.trends import fatigue_in_blocks
from gaitcore.walking import analyse_walking
from tests.support import codes

RUN = synthetic_run(Runner(force_asymmetry_pct=12), 15, 300).recording


def joined(*recordings):
    parts = zip(*(each.channels for each in recordings), strict=True)
    return Recording(tuple(own[0].with_values(np.concatenate([each.values for each in own])) for own in parts))


def test_force_that_is_empty_in_flight_gives_one_result_by_every_way_in(tmp_path, cli):
    force = RUN.main_channel
    blank = Recording((force.with_values(np.where(force.values > 20, force.values, np.nan)),))
    blank.to_dataframe().to_csv(tmp_path / "run.csv", index=False)
    (printed,) = cli("symmetry", tmp_path / "run.csv", "--json").lines
    assert analyse_running(blank).headline == gaitcore.analyse(blank).headline == printed["headline"]
    assert printed["metrics"]["peak_force"]["flagged"]
    assert "gaps.blank_when_unloaded" in codes(analyse_running(blank))


def test_a_walk_has_fatigue_with_plots_and_a_report(tmp_path):
    found = fatigue_in_blocks(analyse_walking(synthetic_walk(Walker(), 90, 100).recording), blocks=5)
    assert gaitcore.plots(found)
    gaitcore.write_report(found, tmp_path / "fatigue.html")
    assert "Peak force" in (tmp_path / "fatigue.html").read_text("utf-8")


def test_each_stage_has_its_own_belt_speed():
    walkers = Walker(speed_m_s=0.8, cadence_spm=88), Walker(speed_m_s=1.6, cadence_spm=120)
    result = analyse_walking(joined(*(synthetic_walk(each, 30, 100).recording for each in walkers)))
    assert [stage.belt_m_s for stage in result.stages] == pytest.approx([0.8, 1.6], abs=0.1)


def test_trials_joined_end_to_end_keep_their_sides_and_a_named_step_changes_no_other_trial(data):
    trials = [gaitcore.read(data / f"running/runner02_{speed}.csv") for speed in (25, 35, 45)]
    alone = [analyse_running(each).comparison.metrics["peak_force"].index()[0] for each in trials]
    whole = analyse_running(joined(*trials))
    step = whole.steps.iloc[-10]
    named = analyse_running(joined(*trials), edits=StepEdits(sides=((step.contact_s + 0.05, step.side),)))
    for result in (whole, named):
        assert [x.comparison.metrics["peak_force"].index()[0] for x in result.stages] == pytest.approx(alone, abs=0.7)


@pytest.mark.parametrize(("inward", "legs"), [(1, ("left", "right")), (-1, ("A", "B"))])
def test_sides_are_not_named_when_lateral_force_contradicts_the_centre_of_pressure(inward, legs):
    run = synthetic_run(Runner(), 15, 300)
    push = Channel("fx", 0.08 * inward * (run.left_n - run.right_n), 300, Quantity.ML_FORCE)
    assert analyse_running(replace(run.recording, channels=(*run.recording.channels, push))).comparison.legs == legs
