import numpy as np
import pytest

import gaitcore
from gaitcore.steps.belts import correct_crossover
from gaitcore.walking import analyse_walking
from gaitcore.walking.model import fitted
from gaitcore.walking.steps import UNSTEADY
from validation import walking
from validation._walking_data import trials
from validation._walking_errors import errors, mean_errors_n
from validation._walking_fit import fit

pytestmark = pytest.mark.usefixtures("data")


def test_people_left_out_of_the_fit_are_split_within_the_targets():
    means = errors().groupby(["method", "place"])[["force_n", "cop_mm", "ap_n", "ml_n"]].mean()
    assert (means.loc["lever", "overground"] <= [7, 7.3, 6, 5]).all()
    assert (means.loc["lever", "treadmill"] <= [15, 20, 10, 7]).all()
    assert means.force_n["kimura", "overground"] <= 27


def test_every_double_stance_is_found_and_every_side_named():
    lever = errors().query("method == 'lever'")
    assert (lever.found == lever.true).all()
    assert (lever.invented.sum(), lever.swapped.sum()) == (0, 0)
    assert lever.named.all()


def test_the_stored_model_is_what_the_script_fits():
    fresh, stored = fit(trials()), fitted()
    for name in ("share", "share_spread", "paths", "spread_mm_s", "length_curve", "shear"):
        np.testing.assert_allclose(getattr(stored, name), getattr(fresh, name), rtol=0.01, atol=0.01)
    assert len(stored.share) == 16
    for method, by_place in mean_errors_n().items():
        assert stored.errors_n[method] == pytest.approx(by_place, abs=0.2)


def test_one_plate_gives_the_asymmetry_that_two_do():
    for trial in trials():
        # Where a foot lay across both belts, they are no reference.
        if trial.place == "treadmill" and correct_crossover(belts := trial.two_plates) is belts:
            split, measured = analyse_walking(trial.recording, walking.POOLED), walking.measured(trial)
            for key in ("peak_force", "contact_time", "impulse"):
                found, true = (result.comparison.metrics[key].index()[0] for result in (split, measured))
                assert found == pytest.approx(true, abs=2)


@pytest.mark.parametrize("name", ["c3d-type2/BTS.c3d", "c3d-type4/Gait.c3d", "cortex-forces/walk1.forces"])
def test_the_plates_of_other_labs_are_split_as_they_measured(data, name):
    recording = gaitcore.read(data / "formats" / name)
    steps = analyse_walking(recording).steps
    assert steps.included.all()
    assert 0.55 < steps.step_length_m.mean() < 0.85
    for peak_n in steps.peak_n:
        assert min(abs(plate.peak / peak_n - 1) for plate in recording.select("vertical_force") if plate.peak) < 0.02


def test_corridor_walking_on_insoles_loses_only_its_turns(data):
    files = sorted((data / "formats" / "gaitpdb").glob("*.txt"))
    assert files
    for path in files:
        steps = analyse_walking(gaitcore.read(path)).steps
        counted = steps[steps.included]
        assert 0 < (steps.excluded == UNSTEADY).mean() < 0.25
        assert counted.stride_time_s.std() < min(steps.stride_time_s.std(), 0.06 * counted.stride_time_s.mean())


def test_a_light_child_crossing_the_plate_is_walking():
    for trial in trials():
        if trial.place == "overground":
            force, *cop = trial.recording.channels
            child = gaitcore.Recording((force.with_values(force.values / 3), *cop))
            assert len(analyse_walking(child).double_stances) == 1
