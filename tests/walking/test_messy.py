from dataclasses import replace

import numpy as np
import pytest

import gaitcore
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.recording import Channel, Recording
from gaitcore.walking import analyse_walking
from validation._walking_faults import limp_outcomes

RATE = 100
WALK = synthetic_walk(Walker(scatter=0.4), 40, RATE)
LIMP = synthetic_walk(Walker(force_asymmetry_pct=16, scatter=0.6), 40, RATE)
FORCE, *COP = WALK.recording.channels


def alone(force):
    return Recording((Channel("force", force, RATE),))


def size(result, key="impulse"):
    return abs(result.comparison.metrics[key].index()[0])


@pytest.mark.parametrize("gain", [0.8, 0.6])
def test_a_limp_loses_no_step_from_force_alone(gain):
    result = analyse_walking(alone(gain * WALK.left_n + WALK.right_n))
    assert result.cadence_spm == pytest.approx(110, rel=0.02)
    assert size(result) == pytest.approx(200 * (1 - gain) / (1 + gain), rel=0.2)
    assert result.verdict.level == "unusual"


def test_slow_even_steps_are_not_taken_for_the_strides_of_a_limp():
    slow = synthetic_walk(Walker(cadence_spm=62, speed_m_s=0.4, duty_factor=0.7, valley=0.22), 40, RATE)
    assert analyse_walking(alone(slow.left_n + slow.right_n)).cadence_spm == pytest.approx(62, rel=0.03)


def test_no_real_limp_is_usual_from_force_alone(data):
    found = limp_outcomes(0.8)
    assert found.in_step.all()
    assert not (found.verdict == "usual").any()


@pytest.mark.parametrize("layout", ["two plates", "one plate", "force alone"])
@pytest.mark.parametrize(("pause_s", "stands"), [(1.0, True), (2.4, True), (1.5, False)])
def test_a_pause_changes_nothing(layout, pause_s, stands):
    recording = LIMP.two_plates if layout == "two plates" else LIMP.recording
    recording = replace(recording, channels=recording.channels[:1]) if layout == "force alone" else recording
    cut = 2000 + np.flatnonzero(np.diff(LIMP.left_n[2000:] > LIMP.right_n[2000:]))[0]

    def paused(channel):
        if channel.quantity == "vertical_force":
            level = channel.values.mean() * stands
        else:
            level = channel.values[cut] if stands else np.nan
        return channel.with_values(np.insert(channel.values, cut, np.full(round(pause_s * RATE), level)))

    whole = analyse_walking(recording)
    found = analyse_walking(replace(recording, channels=tuple(map(paused, recording.channels))))
    for key in ("peak_force", "contact_time", "impulse"):
        assert found.comparison.metrics[key].index()[0] == pytest.approx(
            whole.comparison.metrics[key].index()[0], abs=1
        )
    assert found.mass.from_force_kg == pytest.approx(whole.mass.from_force_kg, rel=0.005)
    assert sum(found.comparison.counts) >= sum(whole.comparison.counts) - 8


@pytest.mark.parametrize("drift_n", [80, -50])
def test_drift_on_a_plate_that_is_never_empty_is_removed_and_said(drift_n):
    drifting = FORCE.with_values(FORCE.values + np.linspace(0, drift_n, len(FORCE)))
    found, true = (analyse_walking(Recording((force, *COP))) for force in (drifting, FORCE))
    assert found.steps.peak_n.mean() == pytest.approx(true.steps.peak_n.mean(), abs=6)
    assert "drift" in " ".join(found.warnings)
    assert "drift" not in " ".join(true.warnings)
    np.testing.assert_allclose(sum(leg.values for leg in found.signals.legs), drifting.values)


def test_a_load_that_is_picked_up_is_not_removed_as_drift():
    heavier = FORCE.with_values(FORCE.values * np.where(FORCE.time_s < 20, 1, 1.12))
    result = analyse_walking(Recording((heavier, *COP)))
    assert result.steps.peak_n.iloc[-20:].mean() / result.steps.peak_n.iloc[:20].mean() == pytest.approx(1.12, abs=0.02)
    assert result.comparison.metrics["impulse"].withheld.code == "mass.changes"


@pytest.mark.parametrize(
    ("layout", "noise_n"), [("one plate", 0), ("one plate", 3), ("one plate", 40), ("two plates", 3)]
)
def test_a_steady_load_does_not_walk_however_it_is_moved(layout, noise_n):
    total = 700 + np.random.default_rng(0).normal(0, noise_n, len(FORCE))
    left = total * WALK.left_n / (WALK.left_n + WALK.right_n)
    feet = Channel("l", left, RATE, side="left"), Channel("r", total - left, RATE, side="right")
    with pytest.raises(UnsuitableRecordingError, match="not walking"):
        analyse_walking(Recording(feet if layout == "two plates" else (FORCE.with_values(total), *COP)))


@pytest.mark.parametrize(("name", "steps"), [("moticon-slow.txt", 18), ("made-slow-walk.csv", 19)])
def test_slow_walking_in_insoles_keeps_its_steps(data, name, steps):
    assert analyse_walking(gaitcore.read(data / "labs" / name)).steps.included.sum() == steps


@pytest.mark.parametrize("cut_s", [0.3, 0.4, 0.7, 1.8])
def test_rows_cut_out_of_a_walk_on_force_alone_do_not_swap_the_feet(cut_s):
    force = LIMP.recording.main_channel
    kept = (force.time_s < force.end_s / 2) | (force.time_s >= force.end_s / 2 + cut_s)
    whole, cut = (analyse_walking(Recording((force.with_values(force.values[each]),))) for each in (..., kept))
    assert cut.comparison.primary[0].index()[0] == pytest.approx(whole.comparison.primary[0].index()[0], abs=1)
    counted = cut.counted
    middles = ((counted.contact_s + counted.toe_off_s) / 2 * RATE).astype(int)
    legs = np.array([leg.values[middles] for leg in cut.signals.legs])
    assert legs.argmax(axis=0).tolist() == counted.leg.tolist()


def test_a_walk_whose_steps_mostly_cannot_be_split_clears_nobody():
    hurried = Recording(tuple(replace(each, rate_hz=2 * RATE) for each in LIMP.recording.channels[:3]))
    assert analyse_walking(hurried).headline.startswith("Cannot tell: most steps could not be measured")


def test_a_centre_of_pressure_with_its_axes_exchanged_still_shows_the_limp():
    force, ap, ml = LIMP.recording.channels[:3]
    crossed = Recording((force, ap.with_values(ml.values), ml.with_values(ap.values)))
    assert size(analyse_walking(crossed), "peak_force") == pytest.approx(16, abs=1)
