"""Where a signal's power lies: over frequency, and over time and frequency."""

from dataclasses import dataclass

import numpy as np
from scipy import signal

from gaitcore.filtering.engines import emd_package
from gaitcore.recording import Floats
from gaitcore.signals.gaps import runs

_SEGMENT_S = 8.0
_LONGEST_SEGMENT = 1 << 14
_BANDS = 64
_COLUMNS = 300


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Power a hertz, about the mean, and the frequency below which 99 % of it lies. None when there is none."""

    frequencies_hz: Floats
    density: Floats
    power_99_hz: float | None


def spectrum(values: Floats, rate_hz: float) -> Spectrum:
    """Welch's mean over half-overlapping Hann windows of up to 8 s, none of which holds a gap."""
    starts, stops = runs(~np.isnan(values))
    size = int(min(max(_SEGMENT_S * rate_hz, 16), _LONGEST_SEGMENT, (stops - starts).max(initial=0)))
    if size < 4:
        return Spectrum(np.empty(0), np.empty(0), None)
    firsts = np.concatenate([np.arange(a, b - size + 1, size // 2) for a, b in zip(starts, stops, strict=True)])
    frequencies_hz, densities = signal.periodogram(values[firsts[:, None] + np.arange(size)], rate_hz, "hann")
    density = densities.mean(axis=0)
    below, width_hz = np.cumsum(density), rate_hz / size
    if np.sqrt(below[-1] * width_hz) <= 1e-10 * np.nanmax(np.abs(values)):
        return Spectrum(frequencies_hz, np.zeros(len(density)), None)
    power_99_hz = np.interp(0.99 * below[-1], below, frequencies_hz + width_hz / 2)
    return Spectrum(frequencies_hz, density, float(min(power_99_hz, rate_hz / 2)))


@dataclass(frozen=True, eq=False)
class HilbertHuang:
    """`power` has a row a band of frequency and a column a moment."""

    time_s: Floats
    frequencies_hz: Floats
    power: Floats


def hilbert_huang(modes: Floats, rate_hz: float, start_s: float = 0.0) -> HilbertHuang:
    """The squared amplitude of each mode at its instantaneous frequency, from the `emd` package.

    The bands are spaced evenly in the logarithm of frequency, up to the Nyquist frequency. A gap is NaN.
    """
    spectra, length = emd_package().spectra, modes.shape[1]
    edges_hz = np.geomspace(min(0.5, rate_hz / 200), rate_hz / 2, _BANDS + 1)
    power = np.full((_BANDS, length), np.nan)
    for start, stop in zip(*runs(~np.isnan(modes.sum(axis=0))), strict=True):
        if len(modes) and stop - start >= 16:
            _, frequency_hz, amplitude = spectra.frequency_transform(modes[:, start:stop].T, rate_hz, "hilbert")
            # The package's own `hilberthuang` is this histogram, but compiles for seconds in every new process.
            samples, edges = np.arange(start, stop).repeat(len(modes)), (edges_hz, np.arange(start, stop + 1))
            power[:, start:stop] = np.histogram2d(frequency_hz.ravel(), samples, edges, weights=amplitude.ravel() ** 2)[
                0
            ]
    size = max(length // _COLUMNS, 1)
    columns = power[:, : length // size * size].reshape(_BANDS, length // size, size).mean(axis=2)
    time_s = start_s + (size * np.arange(length // size) + (size - 1) / 2) / rate_hz
    return HilbertHuang(time_s, np.sqrt(edges_hz[1:] * edges_hz[:-1]), columns)
