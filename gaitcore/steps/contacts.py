"""Find where a force signal is loaded."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from gaitcore.recording import Bools, Floats, Ints
from gaitcore.signals.gaps import runs
from gaitcore.signals.smoothing import local_median

LIGHTEST_PEAK_N = 100.0
"""The weight of a toddler. Whatever else tells load from no load follows the body's own force."""
RUNNING_CONTACT_S = (0.07, 0.45)
LONGEST_CONTACT_S = 2.5
_BLOCK_S = 0.1


@dataclass(frozen=True, eq=False)
class Contacts:
    """Loaded stretches, as sample indices. One that touches an end or a gap is not `whole`."""

    starts: Ints
    stops: Ints
    peaks: Ints
    whole: Bools

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, keep: Bools | Ints) -> "Contacts":
        return Contacts(self.starts[keep], self.stops[keep], self.peaks[keep], self.whole[keep])


def _blocks(values: Floats, rate_hz: float, reduce: np.ufunc) -> tuple[Floats, Floats]:
    size = max(round(_BLOCK_S * rate_hz), 1)
    firsts = np.arange(0, len(values), size)
    reduced = reduce.reduceat(values, firsts)
    known = ~np.isnan(reduced)
    return firsts[known] + size / 2, reduced[known]


def curve_through(positions: Floats, levels: Floats, length: int) -> Floats:
    """A value for every sample, by straight lines between points and level beyond them."""
    if not len(positions) or not length:
        return np.zeros(length)
    # Adding up each sample's rise takes a third of the time that interpolating each sample does.
    bends = np.sort(np.concatenate([[0, length - 1], positions, positions + 1]).astype(int).clip(0, length - 1))
    rises, counts = np.diff(np.interp(bends, positions, levels), prepend=0), np.diff(bends, prepend=-1)
    curve = np.repeat(rises / counts.clip(1), counts)
    return np.cumsum(curve, out=curve)


def rough_floor(smooth: Floats, rate_hz: float) -> Floats:
    """The lowest level that the signal keeps coming back to, second by second."""
    positions, lowest = _blocks(smooth, rate_hz, np.fmin)
    if len(lowest):
        lowest = local_median(ndimage.minimum_filter1d(lowest, 11, mode="nearest"), 35)
    return curve_through(positions, lowest, len(smooth))


def find_peaks(force: Floats, rate_hz: float) -> Ints:
    """The highest point of each step of a zeroed force."""
    _, highest = _blocks(force, rate_hz, np.fmax)
    highest = highest[highest > LIGHTEST_PEAK_N]
    if not len(highest):
        return np.empty(0, dtype=np.intp)
    height = max(LIGHTEST_PEAK_N, 0.35 * np.percentile(highest, 90))
    return signal.find_peaks(force, height=height, distance=max(0.18 * rate_hz, 1))[0]


def contacts_around(force: Floats, peaks: Ints, threshold_n: float) -> Contacts:
    """The stretches above a threshold that hold a peak."""
    starts, stops = runs(force > threshold_n)
    peaks = peaks[force[peaks] > threshold_n]
    holding, first = np.unique(np.searchsorted(starts, peaks, side="right") - 1, return_index=True)
    starts, stops = starts[holding], stops[holding]
    whole = (starts > 0) & (stops < len(force))
    whole &= ~np.isnan(force.take(starts - 1, mode="clip") + force.take(stops, mode="clip"))
    return Contacts(starts, stops, peaks[first], whole)


def find_contacts(force: Floats, rate_hz: float, threshold_share: float) -> Contacts:
    """Halabi's rule: whatever lies above a share of the smallest propulsive peak is a contact."""
    peaks = find_peaks(force, rate_hz)
    return contacts_around(force, peaks, threshold_share * force[peaks].min(initial=np.inf))
