from dataclasses import replace

import numpy as np
import pytest

from gaitcore.analyses.peak_grf.paper import paper_plots, paper_tables
from gaitcore.demo.shin import synthetic_shins
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.tibia import estimate_peak_force, fit_charry
from gaitcore.tibia.models import charry_peak_n

RUN = estimate_peak_force(synthetic_shins(sides=("left", "right"), duration_s=10, rate_hz=200).recording)


def as_published(masses_kg):
    """Runners whose force follows the paper's equation exactly."""
    trials = []
    for mass_kg in masses_kg:
        for speed in (2.5, 4.0, 5.5):
            mp_g = speed + np.linspace(-1, 1, len(RUN.strides))
            strides = RUN.strides.assign(mp_g=mp_g, measured_n=charry_peak_n(mp_g, mass_kg))
            trials.append((f"{mass_kg} kg", speed, replace(RUN, strides=strides, mass_kg=mass_kg)))
    return trials


def test_the_papers_coefficients_come_back_from_runners_who_follow_them():
    fits = fit_charry(as_published([60, 74, 90, 99]))
    assert fits.coefficients["log_mass"] == pytest.approx((4.66, -76.6, 24.98, -566.83))
    own = fits.events.set_index(["athlete", "event"]).loc["90 kg", "mp"]
    assert (own.log_r, own.log_slope_n, own.log_offset_n) == pytest.approx((1, 342.8, 1681.37))
    errors = fits.errors.set_index("fit")
    assert errors.left_out_rmse_n[["log_mass", "charry"]].tolist() == pytest.approx([0, 0], abs=1e-6)
    assert 100 < errors.rmse_n["log"] < errors.left_out_rmse_n["log"]
    assert fits.errors_by("speed_m_s", "athlete").shape == (12, 5)


@pytest.mark.parametrize("masses_kg", [[70], range(60, 80, 2)], ids=["one", "ten"])
def test_any_number_of_athletes_is_drawn_and_few_give_no_error_on_a_new_one(masses_kg):
    fits = fit_charry(as_published(masses_kg), "ipa")
    assert all(plot.figure["data"] for plot in paper_plots(fits))
    errors, correlations = paper_tables(fits)
    assert len(correlations.rows) == len(masses_kg)
    assert (errors.rows[0][-1] == "–") == (len(masses_kg) == 1)


def test_runs_without_measured_force_and_unknown_events_are_refused():
    with pytest.raises(UnsuitableRecordingError, match="measured force"):
        fit_charry([("A", 3.0, RUN)])
    with pytest.raises(InvalidValueError, match="must be one of"):
        fit_charry(as_published([70]), "peak")
