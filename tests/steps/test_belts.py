from dataclasses import replace

import numpy as np
import pytest

import gaitcore
from gaitcore.demo.running import synthetic_run
from gaitcore.demo.walking import synthetic_walk
from gaitcore.recording import Channel, Recording
from gaitcore.running import analyse_running
from gaitcore.steps.belts import correct_crossover
from gaitcore.walking import analyse_walking

RATE = 250
WALK, RUN = synthetic_walk(duration_s=24, rate_hz=RATE), synthetic_run(duration_s=15, rate_hz=RATE)


def belts(left, right):
    noise = np.random.default_rng(0).normal(0, 2, (2, len(left)))
    return Recording(
        (Channel("l", left + noise[0], RATE, side="left"), Channel("r", right + noise[1], RATE, side="right"))
    )


def strayed(made, share, every):
    """The part of the right foot's force that lands on the left belt."""
    time_s, moved = np.arange(len(made.left_n)) / RATE, np.zeros(len(made.left_n))
    for step in made.steps.query("side == 'right'")[::every].itertuples():
        moved[(time_s > step.contact_s - 0.05) & (time_s < step.toe_off_s + 0.05)] = share
    return moved * made.right_n


@pytest.mark.parametrize(
    ("made", "share", "every"),
    [(WALK, 0.08, 2), (WALK, 0.4, 3), (WALK, 0.15, 1), (RUN, 0.06, 1), (RUN, 0.5, 2), (RUN, 1, 3)],
)
def test_load_on_the_other_belt_goes_back_to_its_foot(made, share, every):
    moved = strayed(made, share, every)
    recorded = belts(made.left_n + moved, made.right_n - moved)
    mended = correct_crossover(recorded)
    left, right = (channel.values for channel in mended.channels)
    assert np.abs(right - made.right_n)[2 * RATE : -2 * RATE].max() < 30
    np.testing.assert_allclose(left + right, sum(channel.values for channel in recorded.channels), atol=1e-6)
    assert "both belts" in mended.warnings[0]


def test_the_centre_of_pressure_goes_back_with_the_load():
    moved = strayed(WALK, 0.25, 2)
    (left, left_ap, _, right, right_ap, _) = WALK.two_plates.channels
    moment = np.nan_to_num(WALK.left_n * left_ap.values) + np.nan_to_num(moved * right_ap.values)
    mixed = np.divide(moment, WALK.left_n + moved, out=np.full(len(moved), np.nan), where=WALK.left_n + moved > 20)
    channels = (
        left.with_values(left.values + moved),
        left_ap.with_values(mixed),
        right.with_values(right.values - moved),
    )
    mended = correct_crossover(replace(WALK.two_plates, channels=(*channels, right_ap))).channels
    for found, true, force in ((mended[1], left_ap, WALK.left_n), (mended[3], right_ap, WALK.right_n)):
        assert np.nanpercentile(np.abs(found.values - true.values)[force > 200], 98) < 10


@pytest.mark.parametrize(
    "recording",
    [
        belts(WALK.left_n + 90, WALK.right_n + np.linspace(0, 60, len(WALK.right_n))),
        belts(RUN.left_n + 90, RUN.right_n - 30),
        belts(RUN.left_n + RUN.right_n, 0 * RUN.left_n),
        belts((RUN.left_n + RUN.right_n) / 2, (RUN.left_n + RUN.right_n) / 2),
        belts(*(np.insert(foot, 3000, np.full(500, n)) for foot, n in ((WALK.left_n, 500), (WALK.right_n, 190)))),
        belts(np.full(500, np.nan), np.zeros(500)),
    ],
    ids=["walk with offsets", "run with offsets", "one belt", "hops", "standing", "nothing"],
)
def test_what_did_not_cross_is_left_alone(recording):
    assert correct_crossover(recording) is recording


def test_a_walking_step_wholly_on_the_other_belt_is_left_out():
    moved = strayed(WALK, 1, 5)
    result = analyse_walking(belts(WALK.left_n + moved, WALK.right_n - moved))
    assert result.comparison.metrics["contact_time"].index()[0] == pytest.approx(0, abs=1.5)
    assert "other belt" in " ".join(result.warnings)


def test_real_steps_across_belts_give_the_asymmetry_that_they_had(data):
    run = analyse_running(correct_crossover(gaitcore.read(data / "labs/made-crossover-run.csv")))
    walk = analyse_walking(gaitcore.read(data / "labs/made-crossover-walk.csv"))
    assert run.comparison.metrics["peak_force"].index()[0] == pytest.approx(-4.2, abs=0.3)
    assert walk.comparison.metrics["contact_time"].index()[0] == pytest.approx(2.1, abs=0.5)
