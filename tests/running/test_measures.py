"""Half-sine steps have closed-form answers (Morin's model)."""

import numpy as np
import pytest

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.recording import GRAVITY_M_S2, Channel, Conditions, Quantity, Recording
from gaitcore.running import RunningSettings, analyse_running

MASS, CONTACT, STEP, RATE = 70, 0.24, 0.36, 2000
PEAK = MASS * GRAVITY_M_S2 * np.pi / 2 * STEP / CONTACT
UNFILTERED = RunningSettings(cutoff_hz=500, threshold_n=5)


def half_sines(forward=1, **conditions):
    phase = (np.arange(10 * RATE) / RATE - 0.1) % STEP / CONTACT
    vertical = Channel("z", PEAK * np.sin(np.pi * phase) * (phase < 1), RATE, filtered="left as it is")
    sweep = np.sin(2 * np.pi * phase) * np.where(phase < 0.5, 200, 300) * (phase < 1)
    fore_aft = Channel("y", 15 - forward * sweep, RATE, Quantity.AP_FORCE)
    return Recording((vertical, fore_aft), conditions=Conditions(**conditions))


DROP = PEAK * CONTACT**2 / (MASS * np.pi**2) - GRAVITY_M_S2 * CONTACT**2 / 8
LEG = 0.53 * 1.8
RISE = np.sin(np.pi / 3)
"""Where the slope has fallen to half."""


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("peak_n", PEAK),
        ("contact_time_s", CONTACT),
        ("flight_time_s", STEP - CONTACT),
        ("step_time_s", STEP),
        ("stride_time_s", 2 * STEP),
        ("duty_factor", CONTACT / STEP / 2),
        ("cadence_spm", 60 / STEP),
        ("impulse_ns", MASS * GRAVITY_M_S2 * STEP),
        ("loading_rate_n_s", 0.6 * PEAK * RISE / (CONTACT / np.pi * (np.arcsin(0.8 * RISE) - np.arcsin(0.2 * RISE)))),
        ("peak_loading_rate_n_s", PEAK * np.pi / CONTACT),
        ("vertical_stiffness_n_m", PEAK / DROP),
        ("leg_stiffness_n_m", PEAK / (DROP + LEG - np.sqrt(LEG**2 - (3 * CONTACT / 2) ** 2))),
        ("braking_impulse_ns", 200 * CONTACT / np.pi),
        ("propulsive_impulse_ns", 300 * CONTACT / np.pi),
    ],
)
def test_each_measure_has_its_closed_form(column, expected):
    steps = analyse_running(half_sines(speed_m_s=3, height_m=1.8), UNFILTERED).steps
    np.testing.assert_allclose(steps[column][:-2], expected, rtol=0.01)


def test_braking_is_found_whichever_way_the_plate_faces():
    steps = analyse_running(half_sines(forward=-1), UNFILTERED).steps
    np.testing.assert_allclose(steps.braking_impulse_ns, 200 * CONTACT / np.pi, rtol=0.01)


def test_mass_comes_from_the_force_and_a_disagreement_is_warned_of():
    assert analyse_running(half_sines(), UNFILTERED).mass.kg == pytest.approx(MASS, rel=0.002)
    assert analyse_running(half_sines(mass_kg=72)).warnings == ()
    assert "but 85 kg was given" in analyse_running(half_sines(mass_kg=85)).warnings[0]


def test_a_heel_strike_has_an_impact_peak_and_a_forefoot_strike_none():
    heel = analyse_running(synthetic_run(Runner(scatter=0, noise_n=0)).recording)
    forefoot = analyse_running(synthetic_run(Runner(impact=0)).recording)
    first_ms = synthetic_run(Runner(scatter=0, noise_n=0)).left_n[60:105]
    np.testing.assert_allclose(heel.steps.impact_peak_n, first_ms.max(), rtol=0.02)
    assert "impact_peak" not in forefoot.comparison.metrics
    assert forefoot.steps.loading_rate_n_s.notna().all()
    assert "fallen to half" in forefoot.methods_text


def test_both_legs_loading_rates_follow_one_rule():
    heel, forefoot = (synthetic_run(Runner(impact=impact)) for impact in (0.32, 0))
    result = analyse_running(Recording((Channel("z", heel.left_n + forefoot.right_n, 1000),)))
    assert "fallen to half" in result.methods_text
    assert result.steps.impact_peak_n.isna().all()


def test_a_time_range_counts_only_its_own_steps():
    recording = synthetic_run(Runner(asymmetry_change_pct=20), 60, 300).recording
    early, late = (analyse_running(recording, RunningSettings(start_s=at, end_s=at + 12)) for at in (0, 48))
    assert early.comparison.metrics["peak_force"].index()[0] == pytest.approx(2, abs=1.5)
    assert late.comparison.metrics["peak_force"].index()[0] == pytest.approx(18, abs=1.5)
    assert analyse_running(recording, RunningSettings(start_s=500)).verdict.level == "cannot tell"


def test_a_speed_outside_the_reference_is_warned_of():
    assert "may not hold at 6 m/s" in analyse_running(half_sines(speed_m_s=6)).warnings[0]
