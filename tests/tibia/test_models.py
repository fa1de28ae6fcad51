import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.demo.running import Runner
from gaitcore.demo.shin import Sensor, synthetic_shins
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.recording import GRAVITY_M_S2
from gaitcore.tibia import PeakForceSettings, estimate_peak_force
from gaitcore.tibia.models import charry_peak_n, kiernan_peak_n
from gaitcore.tibia.settings import EVENTS, METHODS
from tests.tibia.test_worn import after_standing

RUN = synthetic_shins(Runner(mass_kg=76), duration_s=12)


def warned(recording, words, **settings):
    return any(words in each for each in estimate_peak_force(recording, PeakForceSettings(**settings)).warnings)


@pytest.mark.parametrize(
    ("mp_g", "mass_kg", "peak_n"),
    [(0, 90, 1681.37), (1, 90, 2024.17), (3, 90, 2366.97), (7, 90, 2709.77), (3, 74, 1818.17), (-0.5, 80, 1135.37)],
)
def test_the_published_equation_gives_the_values_worked_from_the_paper(mp_g, mass_kg, peak_n):
    assert charry_peak_n(mp_g, mass_kg) == pytest.approx(peak_n, abs=0.005)


def test_it_gives_the_slope_and_offset_that_the_paper_prints_for_its_90_kg_runner():
    offset_n, doubled_n = charry_peak_n([0, 1], 90)
    assert (doubled_n - offset_n, offset_n) == pytest.approx((342.4, 1681), abs=0.5)


def test_kiernans_refit():
    assert kiernan_peak_n(3, 70) == pytest.approx(2 * 27.3 + 1667.9)


@given(st.floats(-20, 30), st.floats(40, 150))
def test_the_equation_has_a_value_for_any_event_and_never_falls_as_it_grows(mp_g, mass_kg):
    assert math.isfinite(charry_peak_n(mp_g, mass_kg))
    assert charry_peak_n(mp_g + 1, mass_kg) >= charry_peak_n(mp_g, mass_kg)


def test_the_method_applies_the_equation_to_each_strides_mp():
    strides = estimate_peak_force(RUN.recording, PeakForceSettings(method="charry")).strides
    assert strides.peak_n.to_numpy() == pytest.approx(277.56 * np.log2(strides.mp_g.to_numpy() + 1) + 1331.65)


@pytest.mark.parametrize("method", METHODS)
def test_every_model_has_an_interval_around_every_estimate_and_a_row_beside_the_others(method):
    for event in EVENTS if method in ("log", "linear") else ["mp"]:
        result = estimate_peak_force(RUN.recording, PeakForceSettings(method=method, event=event))
        strides = result.strides
        assert ((strides.low_n < strides.peak_n) & (strides.peak_n < strides.high_n)).all()
        assert result.mean("n")[0] == pytest.approx(strides.peak_n.mean())
        assert strides.peak_n.to_numpy() == pytest.approx(strides.peak_bw.to_numpy() * 76 * GRAVITY_M_S2)
        assert len(result.models) == 12


def test_a_shorter_contact_at_the_same_cadence_means_more_force():
    runs = [synthetic_shins(Runner(contact_s=contact_s), duration_s=10) for contact_s in (0.21, 0.25, 0.29)]
    peaks = [estimate_peak_force(run.recording).mean("n")[0] for run in runs]
    assert peaks[0] > 1.05 * peaks[1] > 1.1 * peaks[2]


def test_the_published_equation_is_said_to_lose_to_a_guess_from_mass():
    assert warned(RUN.recording, "worse on new runners than a guess from body mass", method="charry")
    assert estimate_peak_force(RUN.recording).warnings == ()


def test_each_model_warns_outside_its_own_masses_and_paces():
    light, heavy = (RUN.recording.with_conditions(mass_kg=kg) for kg in (60, 95))
    assert warned(light, "74 to 99 kg", method="charry")
    assert not warned(light, "kg")
    assert warned(heavy, "55 to 82 kg")
    assert not warned(heavy, "may not hold", method="charry")
    assert warned(RUN.recording.with_conditions(speed_m_s=6), "may not hold at 6 m/s")
    assert warned(RUN.recording.with_conditions(incline_pct=-8), "level ground")
    sprint = synthetic_shins(Runner(cadence_spm=245, contact_s=0.17), duration_s=10).recording
    assert warned(sprint.with_conditions(speed_m_s=None), "stride time is 0.49 s")


def test_an_estimate_stays_a_runners_far_outside_the_fit():
    hard = synthetic_shins(sensor=Sensor(shock_g=45, range_g=200), duration_s=10).recording
    result = estimate_peak_force(after_standing(hard, 2))
    assert result.mean("bw")[0] < 3.5
    assert any("acceleration in stance" in each for each in result.warnings)


def test_without_a_mass_force_is_in_body_weights_and_the_equations_ask_for_it():
    unweighed = RUN.recording.with_conditions(mass_kg=None)
    result = estimate_peak_force(unweighed)
    assert result.mean("bw") == pytest.approx(estimate_peak_force(RUN.recording).mean("bw"))
    assert result.strides.peak_n.isna().all()
    assert " N" not in result.headline
    with pytest.raises(InvalidValueError, match="needs the athlete's mass"):
        estimate_peak_force(unweighed, PeakForceSettings(method="charry"))


def test_a_mass_at_which_the_equation_gives_no_force_is_refused():
    with pytest.raises(UnsuitableRecordingError, match="no force above zero"):
        estimate_peak_force(RUN.recording.with_conditions(mass_kg=12), PeakForceSettings(method="charry"))
