"""Humphreys' adaptive comb: each window's peak frequency, and the magnitude in the bands of its harmonics."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from gaitcore.compiling import compiled_when_busy
from gaitcore.recording import Bools, Floats, Ints
from gaitcore.signals.gaps import spans
from gaitcore.signals.windows import batches
from gaitcore.steps.classifier.labels import OTHER, RUNNING, WALKING
from gaitcore.steps.classifier.settings import ActivitySettings, Band
from gaitcore.steps.classifier.ticks import TICK_HZ, Tape, averaging_gain, to_ticks

_SUBHARMONIC_SHARE = np.float64(0.55)
_UNMEASURED = np.float32(-1)
"""In no band, and no gap either."""
_FIRST_EVERY = 16


def _fundamental(row: Floats, peak: int, lowest: int) -> int:
    """A runner's harmonics are nearly as high as the fundamental, and outdo it when it falls between bins."""
    for harmonic in (3, 2):
        below = peak // harmonic
        best = below + (abs(row[below + 1]) > abs(row[below]))
        if below >= lowest and best < peak - 1 and abs(row[best]) > _SUBHARMONIC_SHARE * abs(row[peak]):
            return best
    return peak


@compiled_when_busy(2e-7, _fundamental)
def _comb(
    spectra: Floats, to_power: Floats, search: tuple[int, int], harmonics: int, half_width: float, refine: bool
) -> Floats:
    """The peak, in bins, and the sum of each band's RMS (the paper's equation 1). A row each."""
    found = np.full((2, len(spectra)), np.nan, np.float32)
    last = spectra.shape[1] - 1
    for window in range(len(spectra)):
        row = spectra[window]
        peak, highest = 0, -1.0
        for at in range(search[0], min(search[1], last) + 1):
            power = (row[at].real ** 2 + row[at].imag ** 2) * to_power[at]
            if power > highest:
                peak, highest = at, power
        if peak == 0:
            continue
        if refine:
            peak = _fundamental(row, peak, search[0])
        centre = np.float64(peak)
        if refine and highest > 0 and 1 < peak < last:
            # Between bins, a tone shares itself out in inverse proportion to its distance from each.
            below, here, above = abs(row[peak - 1]), abs(row[peak]), abs(row[peak + 1])
            centre += above / (here + above) if above > below else -below / (here + below)
        magnitude = 0.0
        for harmonic in range(1, harmonics + 1):
            lowest = max(math.ceil(harmonic * centre - half_width), 1)
            power = np.float64(0)
            for at in range(lowest, min(math.floor(harmonic * centre + half_width), last) + 1):
                power += (row[at].real ** 2 + row[at].imag ** 2) * to_power[at]
            magnitude += math.sqrt(power)
        found[0, window], found[1, window] = centre, magnitude
    return found


class Comb:
    """Measures the windows of a stream when they are asked about. One that holds a gap has NaN for both measures.

    As published, the peak is the highest bin and the magnitude is a sum of RMS values. Otherwise the peak is
    placed between bins, so that the fifth band still meets its harmonic, and a harmonic gives way to its
    fundamental; it is looked for near the bands, so that getting up from a chair does not hide the first steps;
    and the magnitude is a sum of amplitudes, which is the scale that the paper's table fits.
    """

    def __init__(self, feet: int, rate_hz: float, settings: ActivitySettings) -> None:
        self.size = to_ticks(settings.window_s)
        self.shift = settings.shift_s * TICK_HZ
        self.bin_hz = TICK_HZ / self.size
        self.bins_hz = np.arange(self.size // 2 + 1) * self.bin_hz
        self._force, self.frequency_hz, self.magnitude_n = Tape(feet), Tape(feet), Tape(feet)
        self._settings = settings
        scale = 1 if settings.as_published else 2
        self._to_power = (2 * scale / (self.size * averaging_gain(self.bins_hz, rate_hz)) ** 2).astype(np.float32)
        self._search = (1, self.size // 2)
        if not settings.as_published:
            highest_hz = 2 * max(settings.walking_high_hz, settings.running_high_hz)
            self._search = (max(int(0.8 / settings.longest_stride_s / self.bin_hz), 1), int(highest_hz / self.bin_hz))

    def start_of(self, windows: Ints) -> Ints:
        return np.rint(windows * self.shift).astype(np.intp)

    def measure(self, windows: Floats) -> tuple[Floats, Floats]:
        """Peak frequency in Hz and magnitude in N, for each row."""
        # A band narrower than a bin would catch nothing when the peak lies between two.
        half_width = max(self._settings.half_width_hz / self.bin_hz, 0.5) + 1e-6
        harmonics, refine = self._settings.harmonics, not self._settings.as_published
        peak, magnitude = _comb(fft.rfft(windows), self._to_power, self._search, harmonics, half_width, refine)
        return peak * self.bin_hz, magnitude

    def spectrum(self, window: Floats) -> Floats:
        """One window's size in each bin, in N on the magnitude's scale, without its mean."""
        return np.abs(fft.rfft(window - window.mean())) * np.sqrt(self._to_power)

    def advance(self, ticks: Floats) -> None:
        self._force.append(ticks)
        numbers = np.arange(self.frequency_hz.end, int((self._force.end - self.size + 1) / self.shift) + 2)
        whole = np.full((len(ticks), (self.start_of(numbers) + self.size <= self._force.end).sum()), _UNMEASURED)
        self.frequency_hz.append(whole)
        self.magnitude_n.append(whole)

    def fill(self, foot: int, numbers: Ints) -> None:
        """Measure these windows, unless they have been."""
        tape = self.frequency_hz
        if len(numbers := numbers[tape.values[foot, numbers - tape.first] == _UNMEASURED]):
            windows = sliding_window_view(self._force.values[foot], self.size)
            for part in batches(len(numbers)):
                at, starts = numbers[part] - tape.first, self.start_of(numbers[part]) - self._force.first
                tape.values[foot, at], self.magnitude_n.values[foot, at] = self.measure(windows[starts])

    def forget_before(self, tick: int) -> None:
        for tape in (self.frequency_hz, self.magnitude_n):
            tape.forget_before(min(int(tick / self.shift) - 1, tape.end - 1))
        self._force.forget_before(int(self.frequency_hz.first * self.shift))

    def agrees(self, foot: int, ticks: Floats, weights_n: Floats, band: Band) -> Bools:
        """Whether any window that holds each tick lies in a band. With no whole window, steps alone decide."""
        tape, agreed = self.frequency_hz, np.zeros(len(ticks), bool)
        firsts = np.maximum(np.ceil((ticks - self.size + 1) / self.shift), 0).astype(np.intp) - tape.first
        stops = np.minimum(np.floor(ticks / self.shift) + 1, tape.end).astype(np.intp) - tape.first
        # Neighbouring windows are much alike, so a few settle most ticks.
        for every in (_FIRST_EVERY, 1):
            if not len(left := np.flatnonzero(~agreed)):
                break
            wanted = np.unique(spans(-(-firsts[left] // every), -(-np.maximum(stops, firsts)[left] // every))) * every
            self.fill(foot, tape.first + wanted)
            frequency, magnitude = (np.ascontiguousarray(each.values[foot]) for each in (tape, self.magnitude_n))
            agreed[left] = _any_in_band(
                frequency, magnitude, firsts[left], stops[left], weights_n[left], np.array(band)
            )
        return agreed

    def published_labels(self, start: int, stop: int, weight_n: float) -> Ints:
        """For each tick, the gait that the window centred nearest to it shows under either foot."""
        tape = self.frequency_hz
        if not tape.end:
            return np.full(stop - start, OTHER, np.int8)
        for foot in range(len(tape.values)):
            self.fill(foot, np.arange(tape.first, tape.end))
        labels = label_windows(tape.values, self.magnitude_n.values / weight_n, self._settings).max(axis=0)
        nearest = np.rint((np.arange(start, stop) - self.size / 2) / self.shift).astype(np.intp)
        return labels[nearest.clip(0, tape.end - 1) - tape.first]


@compiled_when_busy(1e-7)
def _any_in_band(
    frequency_hz: Floats, magnitude_n: Floats, firsts: Ints, stops: Ints, weights_n: Floats, band: Floats
) -> Bools:
    agreed = np.ones(len(firsts), np.bool_)
    for each in range(len(firsts)):
        low_n, high_n = band[2] * weights_n[each], band[3] * weights_n[each]
        for at in range(firsts[each], stops[each]):
            if not np.isnan(frequency_hz[at]):
                agreed[each] = band[0] <= frequency_hz[at] <= band[1] and low_n <= magnitude_n[at] <= high_n
                if agreed[each]:
                    break
    return agreed


def in_band(frequency_hz: Floats, magnitude_bw: Floats, band: Band) -> Bools:
    return (frequency_hz >= band[0]) & (frequency_hz <= band[1]) & (magnitude_bw >= band[2]) & (magnitude_bw <= band[3])


def label_windows(frequency_hz: Floats, magnitude_bw: Floats, settings: ActivitySettings) -> Ints:
    """The paper's table. It gives no rule for where the bands overlap, and here running wins."""
    walking, running = (in_band(frequency_hz, magnitude_bw, settings.band(gait)) for gait in ("walking", "running"))
    return np.where(running, RUNNING, np.where(walking, WALKING, OTHER)).astype(np.int8)
