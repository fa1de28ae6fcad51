import numpy as np
import pytest
from scipy import signal

from gaitcore.activity import ActivitySettings, analyse_activity
from gaitcore.activity.explain import explain
from gaitcore.demo.activity import synthetic_day
from gaitcore.errors import InvalidValueError
from gaitcore.recording import GRAVITY_M_S2, Channel, Conditions, Recording

PUBLISHED = ActivitySettings(method="humphreys")
WEIGHT_N = 70 * GRAVITY_M_S2


def tones(frequency_hz, amplitudes_bw, rate_hz=128):
    time_s = np.arange(30 * rate_hz) / rate_hz
    force = 0.5 + sum(
        size * np.sin(2 * np.pi * frequency_hz * k * time_s + k) for k, size in enumerate(amplitudes_bw, 1)
    )
    return Recording((Channel("left", WEIGHT_N * force, rate_hz, side="left"),), conditions=Conditions(mass_kg=70))


def window(recording, settings):
    return explain(analyse_activity(recording, settings), recording, 15).feet[0]


@pytest.mark.parametrize("rate_hz", [50, 100, 128, 333, 2000])
def test_the_published_magnitude_is_the_sum_of_five_rms_values(rate_hz):
    found = window(tones(1.25, [0.8, 0.4, 0.3, 0.2, 0.1, 0.3], rate_hz), PUBLISHED)
    assert found.frequency_hz == 1.25
    assert found.magnitude_bw == pytest.approx(1.8 / np.sqrt(2), rel=0.002)


def test_the_default_reads_amplitudes_and_places_the_peak_between_bins():
    found = window(tones(1.31, [0.8, 0.4, 0.3, 0.2, 0.1]), ActivitySettings(scale="mass"))
    assert found.frequency_hz == pytest.approx(1.31, abs=0.005)
    assert found.magnitude_bw == pytest.approx(1.8, rel=0.06)


def test_a_harmonic_does_not_win_when_the_fundamental_falls_between_bins():
    recording = tones(1.5625, [1.0, 0.8])
    assert window(recording, PUBLISHED).frequency_hz == 3.125
    assert window(recording, ActivitySettings()).frequency_hz == pytest.approx(1.5625, abs=0.02)


def test_harmonics_and_window_are_settings():
    settings = ActivitySettings(method="humphreys", harmonics=2, window_s=4)
    assert window(tones(1.25, [0.8, 0.4, 0.3]), settings).magnitude_bw == pytest.approx(1.2 / np.sqrt(2), rel=0.002)


@pytest.mark.parametrize("gait", ["walking", "running"])
def test_the_published_rule_is_equation_one_on_a_periodogram(gait):
    recording = synthetic_day([(gait, 30)], 128).recording
    frequency_hz, density = signal.periodogram(recording.main_channel.values[11 * 128 : 19 * 128] / WEIGHT_N, 128)
    peak_hz = frequency_hz[density.argmax()]
    expected = sum(np.sqrt(density[abs(frequency_hz - k * peak_hz) <= 0.2].sum() / 8) for k in range(1, 6))
    found = window(recording, PUBLISHED)
    assert (found.frequency_hz, found.magnitude_bw) == (peak_hz, pytest.approx(expected, rel=0.005))


@pytest.mark.parametrize(
    ("frequency_hz", "rms_bw", "activity"),
    [
        (1.0, 0.59, "other"),
        (1.0, 0.61, "walking"),
        (0.375, 1.0, "other"),
        (1.625, 1.0, "other"),
        (0.75, 1.5, "walking"),
        (1.25, 1.5, "running"),
        (3.0, 2.59, "running"),
        (3.0, 2.61, "other"),
    ],
)
def test_the_published_rule_follows_the_table(frequency_hz, rms_bw, activity):
    bouts = analyse_activity(tones(frequency_hz, [rms_bw * np.sqrt(2)]), PUBLISHED).bouts
    assert list(bouts["activity"]) == [activity]


def test_bands_decide_the_default_too():
    recording = synthetic_day([("walking", 30)]).recording
    for narrowed in ({"walking_high_hz": 0.7}, {"walking_low_bw": 1.5}):
        assert analyse_activity(recording, ActivitySettings(**narrowed)).totals["walking_s"][0] == 0


def test_an_upturned_band_is_refused():
    with pytest.raises(InvalidValueError, match="running band runs from 4 to 3 Hz"):
        ActivitySettings(running_low_hz=4)
