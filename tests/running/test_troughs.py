"""Running with no flat flight: a jog whose feet overlap, and force that was smoothed too much."""

from dataclasses import replace

import numpy as np
import pytest

from gaitcore import Channel, Recording
from gaitcore.analyses import analysis_named
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.filtering import Filter, apply_filter
from gaitcore.running import RunningSettings, analyse_running
from gaitcore.running.layouts import one_plate
from gaitcore.steps.troughs import find_troughs
from gaitcore.symmetry import StepEdits

RATE, STANCE_S, WEIGHT_N = 500, 0.38, 700.0


def jog(overlap_s, steps=50):
    """Half-sine stances, and their height."""
    stance, period = np.sin(np.linspace(0, np.pi, int(STANCE_S * RATE))), int((STANCE_S - overlap_s) * RATE)
    stance *= WEIGHT_N * period / stance.sum()
    force = np.convolve(np.arange(steps * period) % period == 0, stance)[len(stance) : (steps - 1) * period]
    return force + np.random.default_rng(0).normal(0, 3, len(force)), stance.max()


@pytest.mark.parametrize("overlap_s", [0.01, 0.02, 0.04, 0.06])
def test_a_jog_with_no_flight_has_its_peak_and_mass(overlap_s):
    force, peak_n = jog(overlap_s)
    result = analysis_named("symmetry").run(Recording((Channel("Fz", force, RATE),)))
    counted = result.steps[result.steps.included]
    assert (result.gait, len(counted) > 44) == ("running", True)
    assert counted.peak_n.mean() == pytest.approx(peak_n, rel=0.01)
    assert result.mass.from_force_kg == pytest.approx(WEIGHT_N / 9.80665, rel=0.01)
    assert counted.contact_time_s.mean() == pytest.approx(STANCE_S - 0.011, abs=0.02)
    assert counted.loading_rate_n_s.isna().all()


def test_a_jog_takes_its_zero_from_the_flights_of_a_faster_stage():
    force, peak_n = jog(0.04)
    faster = synthetic_run(Runner(mass_kg=WEIGHT_N / 9.80665), 15, RATE).recording.main_channel.values
    layout = one_plate(Recording((Channel("Fz", np.append(force, faster) + 25, RATE),)), RunningSettings(), StepEdits())
    assert np.median(layout.tracks[0].stances.baseline_n) == pytest.approx(25, abs=3)
    assert layout.tracks[0].stances.smooth_n[: len(force) // 2].max() == pytest.approx(peak_n, rel=0.01)
    assert [each.code for each in layout.notices] == ["flight.none"]


@pytest.mark.parametrize(
    ("way", "cutoff_hz"),
    [
        ("setting", 6),
        ("setting", 12),
        ("stored filter", 6),
        ("stored filter", 10),
        ("filtered file", 6),
        ("filtered file", 10),
    ],
)
def test_a_low_pass_keeps_the_mean(way, cutoff_hz):
    run = synthetic_run(Runner(), 20, RATE).recording
    plain, settings = analyse_running(run), RunningSettings(cutoff_hz=cutoff_hz if way == "setting" else 40)
    if way != "setting":
        run = apply_filter(run, Filter("butterworth", cutoff_hz=cutoff_hz))
    if way == "filtered file":
        run = Recording((replace(run.main_channel, filtered=None),))
    smoothed = analyse_running(run, settings)
    assert smoothed.mass.from_force_kg == pytest.approx(70, rel=0.015)
    assert smoothed.steps.impulse_ns.mean() == pytest.approx(plain.steps.impulse_ns.mean(), rel=0.015)
    assert one_plate(run, settings, StepEdits()).notices[0].code == "flight.rounded"


@pytest.mark.parametrize(
    ("impact", "rule", "found"), [(0.32, "stance", True), (0, "impact", False), (0, "stance", True)]
)
def test_a_fixed_loading_rule_is_never_swapped_for_the_other(impact, rule, found):
    run = synthetic_run(Runner(impact=impact), 10, RATE).recording
    result = analyse_running(run, RunningSettings(loading_rule=rule))
    assert (result.loading_rule, result.steps.loading_rate_n_s.notna().any()) == (rule, found)


@pytest.mark.parametrize("pace_hz", [2.3, 2.8, 3.3])
def test_bouncing_on_the_spot_is_no_jog(pace_hz):
    force = WEIGHT_N * (1 + 0.6 * np.sin(2 * np.pi * pace_hz * np.arange(10 * RATE) / RATE))
    assert not find_troughs(force, RATE).grounded.any()
