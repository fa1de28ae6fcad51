import numpy as np
import pytest
from scipy import signal

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.filtering import Filter, FilteringSettings, SiftSettings, adaptive, apply_filter, blocks, sift
from gaitcore.filtering.classical import design_hz, residual_analysis
from gaitcore.filtering.presets import PRESETS
from gaitcore.filtering.settings import METHODS
from gaitcore.filtering.spectra import hilbert_huang, spectrum
from gaitcore.recording import Channel, Quantity, Recording
from validation.filtering import best_butterworth, errors, known_signals, rms, tones

TIME_S = np.arange(6000) / 100
EVERY_METHOD = [Filter(method, modes="1") for method in METHODS]
each_method = pytest.mark.parametrize("chosen", EVERY_METHOD, ids=lambda chosen: chosen.method)


def tone(hz):
    return np.sin(2 * np.pi * hz * TIME_S + 0.3)


def noise(size, length=6000):
    return np.random.default_rng(0).normal(0, size, length)


def through(chosen, values, rate_hz=100):
    return apply_filter(Recording((Channel("force", values, rate_hz),)), chosen).main_channel


def response(chosen, hz):
    """Gain and phase at one frequency."""
    wave = np.exp(-2j * np.pi * hz * TIME_S)[1000:5000]
    ratio = (through(chosen, tone(hz)).values[1000:5000] @ wave) / (tone(hz)[1000:5000] @ wave)
    return abs(ratio), np.degrees(np.angle(ratio))


@pytest.mark.parametrize("order", [1, 2, 4])
def test_each_convention_has_its_gain_at_the_cutoff(order):
    def at_cutoff(**how):
        return response(Filter("butterworth", cutoff_hz=25, order=order, **how), 25)

    assert at_cutoff() == pytest.approx((0.5, 0), abs=1e-6)
    assert at_cutoff(corrected=True) == pytest.approx((0.5**0.5, 0), abs=1e-6)
    gain, phase = at_cutoff(zero_lag=False, corrected=True)
    assert (gain, abs(phase)) == pytest.approx((0.5**0.5, 45 * order), abs=1e-6)


def test_the_sentence_states_the_corrected_design():
    chosen = Filter("butterworth", cutoff_hz=25, corrected=True)
    assert design_hz(25, 100, chosen) == pytest.approx(28.48, abs=0.005)
    assert through(chosen, tone(1)).filtered == (
        'The signal ("force", sampled at 100 Hz) was low-passed forward and backward with a 2nd-order Butterworth '
        "filter at 25 Hz, corrected for the two passes by designing each at 28.48 Hz."
    )


@pytest.mark.parametrize(("points", "zero_lag", "first"), [(7, True, 47), (7, False, 50), (4, False, 50)])
def test_a_moving_average_spreads_a_spike_evenly(points, zero_lag, first):
    spread = through(Filter("moving-average", points=points, zero_lag=zero_lag), np.eye(100)[50]).values
    np.testing.assert_allclose(spread, np.eye(100)[first : first + points].mean(axis=0), atol=1e-12)


def test_presets_at_or_above_nyquist_give_the_reason():
    reasons = {name: preset.unusable(100.007) for name, preset in PRESETS.items()}
    assert [name for name, reason in reasons.items() if reason] == ["50hz-order2", "75hz-order2", "100hz-order4"]
    assert reasons["75hz-order2"] == "75 Hz is not below the Nyquist frequency, 50 Hz"
    with pytest.raises(InvalidValueError, match="Nyquist"):
        through(PRESETS["50hz-order2"].filter, tone(1))


def test_residual_analysis_finds_the_noise_and_a_cutoff_above_the_signal():
    found = residual_analysis(100 * tone(2) + noise(5), 100, Filter())
    assert found.intercept == pytest.approx(5, rel=0.1)
    assert 4 < found.cutoff_hz < 9
    removed = 100 * tone(2) + noise(5) - through(Filter("residual"), 100 * tone(2) + noise(5)).values
    assert rms(removed) == pytest.approx(found.intercept, rel=0.02)


@pytest.mark.parametrize("how", [{"modes": "1"}, {"above_hz": 20}, {"below_pct": 20, "max_modes": 3}])
def test_modes_are_dropped_by_hand_by_frequency_or_by_power(how):
    dropped = through(Filter("drop-modes", sift="plain", **how), tones().sum(axis=0), 1000)
    assert rms((dropped.values - tones()[1:].sum(axis=0))[500:-500]) < 0.01
    assert "with IMF 1 left out" in dropped.filtered


def test_the_first_modes_frequency_becomes_the_cutoff():
    values = tones().sum(axis=0)
    found = through(Filter("mode-cutoff", sift="plain"), values, 1000)
    np.testing.assert_allclose(found.values, through(Filter("butterworth", cutoff_hz=41), values, 1000).values)
    assert "at 41 Hz" in found.filtered


def test_two_feet_get_one_cutoff_and_other_channels_are_left_alone():
    left, right = Channel("left", tone(1) + tone(13), 100, side="left"), Channel("right", tone(3), 100, side="right")
    cop, slow = Channel("cop", noise(1), 100, Quantity.COP_AP), Channel("acc", noise(1), 20, Quantity.ACCELERATION)
    found = apply_filter(Recording((left, right, cop, slow)), Filter("mode-cutoff", sift="plain"))
    expected = through(Filter("butterworth", cutoff_hz=13), tone(3)).values
    np.testing.assert_allclose(found.channels[1].values, expected, atol=1e-4)
    assert found.channels[2:] == (cop, slow)
    assert found.warnings == ('Sampled too slowly for the cutoff, and so not filtered: "acc".',)
    assert apply_filter(Recording((left, cop)), Filter(all_channels=True)).channels[1].filtered


@each_method
def test_offset_and_gaps_are_kept_and_nothing_crosses_a_long_gap(chosen):
    values = 700 + 100 * tone(1) + noise(3)
    values[[100, *range(3000, 3050)]] = np.nan
    values[3050:] += 5000
    found = through(chosen, values).values
    assert (np.isnan(found) == np.isnan(values)).all()
    assert np.nanmax(np.abs(found - values)) < 25
    assert np.nanmean(found - values) == pytest.approx(0, abs=0.2)


@each_method
@pytest.mark.parametrize("values", [[5.0], [1.0, 2.0], np.full(300, 700.0)], ids=["one", "two", "constant"])
def test_a_short_or_constant_signal_passes_or_is_refused_with_a_reason(chosen, values):
    if chosen.method in ("drop-modes", "mode-cutoff") or (chosen.method == "residual" and len(set(values)) == 1):
        with pytest.raises((InvalidValueError, UnsuitableRecordingError), match=r"no (IMF|cutoff)"):
            through(chosen, np.array(values))
    elif chosen.method != "residual":
        np.testing.assert_allclose(through(chosen, np.array(values)).values, values, atol=0.5)


@pytest.mark.parametrize("rate_hz", [100, 300, 1000, 2000])
def test_the_adaptive_filter_leaves_a_clean_run_alone_and_cleans_a_noisy_one(rate_hz):
    clean = synthetic_run(Runner(noise_n=0), 10, 6000).recording.main_channel.values
    clean = signal.sosfiltfilt(signal.butter(4, 25, fs=6000, output="sos"), clean)[:: 6000 // rate_hz]
    assert rms(through(Filter(), clean, rate_hz).values - clean) < (0.1 if rate_hz > 100 else 8)
    assert rms(through(Filter(), clean + noise(20, len(clean)), rate_hz).values - clean) < (13 if rate_hz > 100 else 19)


def test_the_noise_of_each_mode_is_what_the_filter_assumes():
    modes = sift(noise(1, 100_000) + np.linspace(0, 35, 100_000), 6, SiftSettings())[:-1]
    np.testing.assert_allclose(modes.std(axis=1), [adaptive.noise_in_mode(n) for n in range(1, 7)], rtol=0.15)


def test_noise_is_measured_in_stance_when_a_device_writes_zero_in_the_air():
    values = np.where(tone(0.5) > 0.3, 900 * (tone(0.5) - 0.3) + noise(8), 0)
    assert adaptive.noise_level(values) == pytest.approx(8, rel=0.15)


def test_a_long_recording_is_filtered_in_blocks_as_well_as_a_short_one():
    clean = 500 * np.sin(np.arange(blocks.BLOCK + 50_000) / 20)
    error = through(Filter(), clean + noise(10, len(clean)), 300).values - clean
    seam = error[blocks.BLOCK - blocks.OVERLAP : blocks.BLOCK + 100]
    assert rms(seam) <= 1.05 * rms(error) < 5
    assert np.abs(seam).max() < 30


def test_on_real_force_the_adaptive_filter_beats_the_papers_comparator_and_the_best_butterworth(data):
    for _, originals in known_signals():
        adaptive_n, fixed_n = (errors(originals[::5], 20, each).mean() for each in (Filter(), Filter("butterworth")))
        assert adaptive_n < 0.9 * fixed_n
        assert adaptive_n < 0.95 * best_butterworth(originals[::5], 20)[0].mean()


def test_the_spectrum_holds_the_power_and_finds_its_99_per_cent():
    weak, strong = (spectrum(700 + tone(2) + size * tone(20), 100) for size in (0.05, 0.2))
    assert (weak.power_99_hz, strong.power_99_hz) == pytest.approx((2, 20), abs=0.2)
    assert strong.density.sum() * strong.frequencies_hz[1] == pytest.approx(0.52, rel=0.01)
    assert spectrum(np.full(500, 700.1), 100).power_99_hz is None


def test_the_hilbert_huang_spectrum_follows_a_chirp_and_shows_a_gap():
    chirp = signal.chirp(TIME_S, 2, 60, 20)
    chirp[3000:3100] = np.nan
    found = hilbert_huang(sift(chirp)[:-1], 100, start_s=10)
    for at_s in (10, 50):
        column = found.power[:, np.abs(found.time_s - 10 - at_s).argmin()]
        assert found.frequencies_hz[column.argmax()] == pytest.approx(2 + 0.3 * at_s, rel=0.08)
    assert np.isnan(found.power[:, np.abs(found.time_s - 40.5).argmin()]).all()


@pytest.mark.parametrize("chosen", [*(each.filter for each in PRESETS.values()), Filter("drop-modes", modes="3, 1")])
def test_a_filter_survives_text_and_json(chosen):
    assert Filter.from_text(chosen.text) == Filter.parse(chosen.to_dict()) == chosen
    assert FilteringSettings.comparing(Filter(), chosen).filter(2) == chosen


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("median", "one of emd"),
        ("butterworth points=3", "no setting 'points'"),
        ("butterworth order=2.5", "whole number"),
        ("drop-modes modes=1,x", "numbers from 1"),
        ("moving-average points=8", "odd"),
    ],
)
def test_a_wrong_filter_is_named(text, said):
    with pytest.raises(InvalidValueError, match=said):
        Filter.from_text(text)
