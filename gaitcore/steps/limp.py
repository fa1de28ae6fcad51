"""The part of a summed force that a limp makes: it rises for one leg's step and falls for the other's.

That wave can be higher than the humps of double support, so that every other step would be lost in it.
"""

import numpy as np
from scipy import ndimage

from gaitcore.recording import Floats
from gaitcore.signals.smoothing import local_median
from gaitcore.signals.windows import batches, sample_at, window_rows

_WINDOW_S, _HOP_S, _SHORTEST_S = 6.0, 1.0, 2.5
_STRIDE_S = (0.8, 2.8)
_LEAST_LIMP = 0.02
"""The wave's root mean square, in body weights."""
_SLOWEST_STEP_S = 1.4
_SECOND_LANDING = -0.05
"""A wave as slow as a brisk stride may be slow steps. Their landings, half a wave apart, correlate less than this."""


def limp_wave(force: Floats, rate_hz: float, weight_n: float) -> Floats:
    """Half of how the force differs from that a step before and after. It is zero where nobody limps."""
    if len(force) < _SHORTEST_S * rate_hz:
        return np.zeros(len(force))
    size = min(round(_WINDOW_S * rate_hz), len(force))
    firsts = np.linspace(0, len(force) - size, int((len(force) - size) / (_HOP_S * rate_hz)) + 1).astype(np.intp)
    found = [
        _strides(window_rows(force, firsts[part], firsts[part] + size) / weight_n, rate_hz)
        for part in batches(len(firsts))
    ]
    stride, limps = np.concatenate(found, axis=1)
    limping = local_median(limps, 5) > 0.5
    if not limping.any():
        return np.zeros(len(force))
    at, middles, seen = np.arange(len(force), dtype=float), firsts + size / 2, limps > 0
    step = np.interp(at, middles[seen], local_median(stride[seen], 5)) / 2
    before, after = np.where(at < step, at + step, at - step), np.where(at + step > at[-1], at - step, at + step)
    wave = force / 2 - (sample_at(force, before) + sample_at(force, after)) / 4
    return ndimage.gaussian_filter1d(wave * np.interp(at, middles, limping), 0.03 * rate_hz, mode="nearest")


def _strides(windows: Floats, rate_hz: float) -> Floats:
    """For each window, the samples after which it repeats, and whether those are a stride of two unlike steps."""
    size, rows, likeness = windows.shape[1], np.arange(len(windows)), _likeness(windows)
    lags = np.arange(int(_STRIDE_S[0] * rate_hz), int(min(_STRIDE_S[1] * rate_hz, 0.6 * size)))
    own = likeness[:, lags]
    tops = np.where((own >= likeness[:, lags - 1]) & (own >= likeness[:, lags + 1]), own, 0)
    stride = lags[(tops >= 0.75 * tops.max(axis=1, keepdims=True)).argmax(axis=1)]
    whole, half = likeness[rows, stride], likeness[rows, stride // 2]
    bends = ndimage.gaussian_filter1d(windows, max(0.015 * rate_hz, 0.7), order=2).clip(0) ** 2
    landings = _likeness(ndimage.gaussian_filter1d(bends, 0.03 * rate_hz))
    midway = landings[rows[:, None], np.rint(stride[:, None] * np.linspace(0.47, 0.53, 5)).astype(np.intp)].max(axis=1)
    is_stride = (stride > _SLOWEST_STEP_S * rate_hz) | (midway > _SECOND_LANDING * np.abs(landings[rows, stride]))
    return np.array([stride, is_stride & (whole - half > 2 * _LEAST_LIMP**2) & (whole > 0.4 * likeness[:, 0])])


def _likeness(windows: Floats) -> Floats:
    """Each row's covariance with itself, at every lag."""
    size = windows.shape[1]
    power = np.abs(np.fft.rfft(windows - windows.mean(axis=1, keepdims=True), 2 * size)) ** 2
    return np.fft.irfft(power)[:, :size] / (size - np.arange(size))
