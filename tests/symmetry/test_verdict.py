import re
from dataclasses import replace

import numpy as np
import pytest

from gaitcore.analyses import Context, TableOptions
from gaitcore.analyses.symmetry import ANALYSIS, SymmetrySettings
from gaitcore.demo.overground import synthetic_trial
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.errors import InvalidValueError
from gaitcore.filtering import Filter
from gaitcore.overground import pool_trials
from gaitcore.recording import Channel, Conditions, Quantity, Recording
from gaitcore.results import plain
from gaitcore.symmetry import StepEdits
from gaitcore.workspace.storage import codec
from tests.support import codes

RATE = 300
LIMP = synthetic_run(Runner(force_asymmetry_pct=20), 15, RATE)
WALK = synthetic_walk(Walker(force_asymmetry_pct=13), 25, RATE)


def plate(values, **conditions):
    return Recording((Channel("force", values, RATE),), conditions=Conditions(**conditions))


def feet(left, right, *more, name="{}"):
    sides = {"left": left, "right": right}
    return Recording((*(Channel(name.format(side), x, RATE, side=side) for side, x in sides.items()), *more))


def staged(*asymmetries, pause_s=0):
    """Whole strides at rising speeds, each stage starting on the left foot."""
    parts = []
    for at, asymmetry in enumerate(asymmetries):
        run = synthetic_run(Runner(contact_s=0.27 - 0.03 * at, force_asymmetry_pct=asymmetry), 15, RATE, seed=at)
        cut = int(RATE * (run.steps.contact_s[40] - 0.03))
        first = int(RATE * (run.steps.contact_s[2] - 0.03))
        parts += [run.recording.main_channel.values[first:cut], np.zeros(pause_s * RATE)]
    return plate(np.concatenate(parts), speed_m_s=3, height_m=1.75)


@pytest.mark.parametrize("pause_s", [0, 20])
def test_a_limp_in_the_fastest_stage_is_the_recordings_verdict(pause_s, tmp_path):
    result = ANALYSIS.run(staged(1, 3, 13, pause_s=pause_s))
    assert [stage["verdict"] for stage in result.to_json()["stages"]] == ["usual", "usual", "unusual"]
    assert [stage.start_s for stage in result.stages] == pytest.approx(np.arange(3) * (13.6 + pause_s), abs=0.6)
    assert re.match(r"Stage 3, the worst of 3\. Leg . takes more peak force: 1[23]\.\d %", result.headline)
    assert result.left_out_share == 0
    assert set(result.counted.stage) == {3}
    assert [each.verdict for each in result.by_stage] == [stage.verdict for stage in result.stages]
    assert ANALYSIS.plots(result, None, "n")[0].title == "Asymmetry by stage"
    assert [row[-1] for row in ANALYSIS.tables(result, TableOptions())[0].rows] == ["Usual", "Usual", "Unusual"]
    codec.write(tmp_path, result)
    assert codec.read(tmp_path).to_json() == result.to_json()


def test_stages_widen_the_default_limits_but_not_a_teams():
    context = Context({"thresholds": {"running": {"impulse": 7}}})
    one, three = (ANALYSIS.run(each, context=context).to_json()["metrics"] for each in (staged(0), staged(0, 0, 0)))
    assert three["peak_force"]["threshold_pct"] > one["peak_force"]["threshold_pct"] + 0.5
    assert three["impulse"]["threshold_pct"] == one["impulse"]["threshold_pct"] == 7
    assert len(ANALYSIS.run(staged(0, 0, 0), SymmetrySettings(stages=False)).stages) == 1


def test_a_typed_speed_stays_with_its_stage_when_the_settings_change():
    recording = staged(0, 0, 0)
    second = ANALYSIS.run(recording).stages[1]
    edits = StepEdits().with_speed(second.start_s, second.end_s, 9).with_speed(second.start_s, second.end_s, 3.5)
    context = Context({"steps": plain(edits)})
    result = ANALYSIS.run(recording, SymmetrySettings(cutoff_hz=25), context)
    assert [stage.label for stage in result.stages] == ["Stage 1", "Stage 2 (3.5 m/s)", "Stage 3"]
    assert set(result.steps.dropna(subset="leg_stiffness_n_m").stage) == {2}
    assert ANALYSIS.run(recording, SymmetrySettings(start_s=15, end_s=20), context).stage.speed_m_s == 3.5
    assert edits.with_speed(second.start_s, second.end_s, None) == StepEdits()
    with pytest.raises(InvalidValueError, match="speed is 35 m/s"):
        edits.with_speed(0, 10, 35)


def test_a_large_share_left_out_is_said():
    steps = LIMP.steps.head(20)
    result = ANALYSIS.run(LIMP.recording, context=Context({"steps": {"excluded_s": list(steps.contact_s + 0.1)}}))
    assert result.left_out_share == pytest.approx(20 / len(result.steps))
    assert result.left_out_text in result.warnings
    assert ANALYSIS.run(LIMP.recording, SymmetrySettings(end_s=6)).left_out_text == ""


@pytest.mark.parametrize("blur", ["none", "noise", "a stored filter"])
def test_clipped_peaks_are_said_and_clear_nobody(blur):
    force = LIMP.recording.main_channel.values.clip(max=0.7 * LIMP.steps.peak_n.min())
    force = force + np.random.default_rng(0).normal(0, 4 * (blur == "noise"), len(force))
    edits = {"filter": Filter(method="butterworth", cutoff_hz=8).to_dict()} if blur == "a stored filter" else {}
    result = ANALYSIS.run(plate(force), context=Context(edits))
    assert result.headline.startswith("Cannot tell: the force is clipped")
    assert any("clipped" in warning for warning in result.warnings)
    assert result.percentile_text == ""


def test_a_limp_that_clipping_made_is_not_flagged():
    for even in (synthetic_run(Runner(), 15, RATE), synthetic_walk(Walker(), 25, RATE)):
        result = ANALYSIS.run(feet(even.left_n.clip(max=0.7 * even.left_n.max()), even.right_n))
        assert result.headline.startswith("Cannot tell: the force is clipped")


def test_clipped_overground_trials_clear_nobody():
    trials = [synthetic_trial(Runner(force_asymmetry_pct=15), ("left", "right")[at % 2], seed=at) for at in range(6)]
    cut = [replace(t, channels=tuple(c.with_values(c.values.clip(max=1100)) for c in t.channels)) for t in trials]
    assert pool_trials(cut).headline.startswith("Cannot tell: the force is clipped")


def test_two_feet_are_taken_for_insoles_unless_the_file_or_the_user_shows_plates():
    bare = ANALYSIS.run(feet(WALK.left_n, WALK.right_n))
    assert (bare.to_json()["reference"], bare.verdict.level) == ("walking_sensors", "usual")
    assert "reference.sensors_assumed" in codes(bare)
    shear = Channel("fy", 0 * WALK.left_n, RATE, Quantity.ML_FORCE)
    for result in (
        ANALYSIS.run(feet(WALK.left_n, WALK.right_n), SymmetrySettings(sensors="plates")),
        ANALYSIS.run(feet(WALK.left_n, WALK.right_n, shear)),
        ANALYSIS.run(feet(WALK.left_n, WALK.right_n, name="{} belt")),
    ):
        assert (result.to_json()["reference"], result.verdict.level) == ("walking_plates", "unusual")
        assert "reference.sensors_assumed" not in codes(result)


@pytest.mark.parametrize(("gain", "levels"), [(1, {"usual"}), (0.9, {"cannot tell", "unusual"}), (0.8, {"unusual"})])
def test_force_alone_on_one_plate_clears_even_feet_and_no_limp(gain, levels):
    even = synthetic_walk(Walker(), 25, RATE)
    assert ANALYSIS.run(plate(gain * even.left_n + even.right_n)).verdict.level in levels


def test_a_chosen_cutoff_above_half_the_rate_removes_nothing_and_says_so():
    slow = synthetic_walk(Walker(), 20, 50).recording
    default, chosen = ANALYSIS.run(slow), ANALYSIS.run(slow, SymmetrySettings(cutoff_hz=30))
    assert (chosen.headline, codes(chosen) - codes(default)) == (default.headline, {"filter.above_nyquist"})
