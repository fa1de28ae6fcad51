"""What the Explore page shows and stores, without a browser."""

from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gaitcore.analyses import analysis_named
from gaitcore.demo.overground import synthetic_trial
from gaitcore.demo.running import synthetic_run
from gaitcore.demo.shin import synthetic_shins
from gaitcore.errors import InvalidValueError
from gaitcore.figures.explore import oddest_first, vector_plots
from gaitcore.filtering import Filter, apply_filter
from gaitcore.recording import Channel, Quantity, Recording
from gaitcore.signals.smoothing import lowpass
from gaitcore.steps.corrections import EventEdit
from gaitcore.tibia import estimate_peak_force
from gaitcore.workspace import Store, Workspace, team
from gaitcore.workspace.analysing import events, filters, results
from gaitcore.workspace.analysing import trials as pooling
from gaitcore.workspace.analysing.exploring import Scene
from gaitcore.workspace.team import history
from tests.support import file_recording

RUN = synthetic_run(duration_s=20, rate_hz=200)
FORCE = RUN.recording.main_channel


@pytest.fixture
def workspace(tmp_path):
    with closing(Store(tmp_path)) as store:
        yield Workspace(store)


def scenes(workspace, recording):
    stored = file_recording(workspace, recording)
    return lambda **query: Scene.of(workspace, stored.id, query)


def test_a_wide_view_of_hours_keeps_a_spike_and_a_gap_and_a_close_one_has_steps(workspace):
    values = np.tile(FORCE.values, 500)
    values[1_234_567], values[300_000:300_003] = 9000, np.nan
    scene = scenes(workspace, Recording((FORCE.with_values(values),), checked=True))
    for _ in ("made", "kept"):
        (line,) = scene().lines()
        assert len(line.values) < 7000
        assert line.time_s[np.nanargmax(line.values)] == 1_234_567 / 200
        assert line.time_s[np.isnan(line.values)] == pytest.approx(1500, abs=0.02)
    assert scene().result is None
    close = scene(start_s=7203, end_s=7206)
    truth = RUN.steps[(RUN.steps.toe_off_s > 3) & (RUN.steps.contact_s < 6)]
    assert close.steps().contact_s.to_numpy() == pytest.approx(truth.contact_s + 7200, abs=0.01)
    events.store(close, EventEdit(truth.contact_s.iloc[2] + 7200.1))
    assert len(scene(start_s=7190, end_s=7206).steps().query("toe_off_s > 7203")) == len(truth) - 1


def test_the_samples_of_channels_at_two_rates_are_each_given_once(workspace):
    fast = Channel("x", np.arange(120_000.0), 3000, Quantity.OTHER, "mV")
    slow = Channel("x", np.arange(4000.0), 100, Quantity.OTHER, "deg", start_s=0.005)
    table = pd.concat(scenes(workspace, Recording((fast, slow)))(start_s=1, end_s=39).samples())
    assert table.time_s.is_monotonic_increasing
    assert list(table["x #1 (mV)"].dropna()) == list(range(3000, 117_001))
    assert list(table["x #2 (deg)"].dropna()) == list(range(100, 3900))


def test_a_filtered_part_is_that_part_of_what_the_analyses_filter(workspace):
    scene = scenes(workspace, RUN.recording)
    query = {"signal": "filtered", "start_s": 14, "end_s": 15, "channels": "0"}
    assert next(scene(**query).samples()).iloc[:, 1].to_numpy() == pytest.approx(lowpass(FORCE, 40)[2800:3001])
    filters.store(workspace, scene().stored.id, chosen := Filter("moving-average"))
    whole = apply_filter(RUN.recording, chosen).main_channel.values
    assert next(scene(**query).samples()).iloc[:, 1].to_numpy() == pytest.approx(whole[2800:3001])


def test_a_vector_starts_at_the_centre_of_pressure_and_leans_as_the_force_does():
    steady = {Quantity.VERTICAL_FORCE: 800, Quantity.AP_FORCE: -200, Quantity.COP_AP: 350}
    recording = Recording(tuple(Channel(name, np.full(100, value), 100, name) for name, value in steady.items()))
    for weight_n in (None, 700):
        (plot,) = vector_plots(recording, (0, 0.9), None, weight_n)
        x, y = (plot.figure["data"][0][axis][:2] for axis in "xy")
        assert (x[0], y[0], y[1]) == pytest.approx((350, 0, 800 / (weight_n or 1)))
        assert (x[1] - x[0]) / (y[1] * plot.figure["layout"]["yaxis"]["scaleratio"]) == pytest.approx(-200 / 800)


def test_a_step_is_odd_beside_its_own_leg():
    curves = np.array([[1.0], [9], [1], [9], [3], [9]]).repeat(101, axis=1)
    assert oddest_first(pd.DataFrame({"side": ["A", "B"] * 3}), curves)[0] == 4


def test_a_correction_reaches_the_trend_and_undo_takes_it_out(workspace):
    scene = scenes(workspace, RUN.recording)

    def summary():
        team.refresh(workspace)
        return repr(history.complete(workspace, scene().stored.athlete.id).sessions[0].summary.measures)

    before, step = summary(), RUN.steps.iloc[9]
    events.store(scene(), EventEdit(step.contact_s + 0.1, step.contact_s + 0.02))
    assert summary() != before
    with pytest.raises(InvalidValueError, match="have changed"):
        events.undo(scene(), 2)
    events.undo(scene(), 1)
    assert summary() == before


@pytest.mark.parametrize("edit", [EventEdit(99), EventEdit(None, 3.0, 3.01), EventEdit(None, 19.9, 20.2)])
def test_a_correction_that_would_not_be_followed_is_not_stored(workspace, edit):
    scene = scenes(workspace, RUN.recording)
    with pytest.raises(InvalidValueError, match="was not changed"):
        events.store(scene(), edit)
    assert events.listing(scene()) == ()


def test_an_overground_contact_is_removed_and_added_again(workspace):
    scene, trials = scenes(workspace, replace(synthetic_trial(), name="trial")), analysis_named("trials")
    last = scene().steps().iloc[-1]
    events.store(scene(), EventEdit(last.contact_s + 0.1))
    assert len(results.result(workspace, trials, scene().stored.id, trials.settings()).steps) == 1
    events.store(scene(), events.new_step(scene(), last.contact_s + 0.1))
    assert scene().steps().contact_time_s.iloc[-1] == pytest.approx(last.contact_time_s, abs=0.01)
    pooling.edit(workspace, scene().stored.id, lambda old: old.naming(last.contact_s + 0.1, "left"))
    assert len(events.listing(scene())) == 2
    pooling.edit(workspace, scene().stored.id, lambda _: None)
    assert events.listing(scene()) == ()


def test_a_removed_step_leaves_a_kept_activity_result(workspace):
    scene, activity = scenes(workspace, RUN.recording), analysis_named("activity")

    def steps():
        return results.result(workspace, activity, scene().stored.id, activity.settings(), keep=True).bouts.steps.sum()

    before = steps()
    events.store(scene(), EventEdit(RUN.steps.contact_s[9] + 0.1))
    assert steps() == before - 1


def test_a_shins_strides_are_those_of_the_peak_force_analysis(workspace):
    shins = synthetic_shins().recording
    scene, strides = scenes(workspace, shins), estimate_peak_force(shins).strides
    shown = scene(start_s=4, end_s=8).steps()
    assert list(shown.contact_s) == list(strides.query("toe_off_s > 4 and contact_s < 8").contact_s)
    assert scene(gait="none").marked is None
