"""Find each stride's impact in the acceleration along a shin.

The impact is not always the highest peak: a forefoot striker's late swing can be higher. So every peak is
scored by the shape of the signal around it, and the best in each stride is kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage, signal

from gaitcore.recording import Bools, Channel, Floats, Ints
from gaitcore.signals.smoothing import lowpass

SHAPE_RATE_HZ = 200.0
SHAPE_CUTOFF_HZ = 25.0
STRIDE_S = (0.45, 1.7)
SLOWEST_STRIDE_S = 3.2
LEAST_SCORE = -3.5

SHAPE = (
    ("height", 0.0, 0.0, np.mean),
    ("dip after", 0.01, 0.08, np.min),
    ("dip before", -0.06, -0.01, np.min),
    ("peak after", 0.06, 0.13, np.max),
    ("peak before", -0.14, -0.06, np.max),
    ("swing", -0.36, -0.20, np.mean),
    ("push-off", 0.12, 0.24, np.mean),
    ("least of push-off", 0.12, 0.24, np.min),
    ("flanks", -0.02, 0.02, np.mean),
)
"""What a peak is scored by: a summary of the standardised signal from one time to another, in s from the peak."""

_LEVEL_S = 2.5
_STILL_G = 0.07
_RHYTHM_WINDOW_S, _SLOW_WINDOW_S = 4.0, 10.0
_RHYTHM_STEP, _SLOW_STEP = 4, 10
_LEAST_REPEAT, _SURE_REPEAT = 0.45, 0.55


@dataclass(frozen=True, eq=False)
class Shape:
    """The signal as every sensor can give it, at one rate and bandwidth, with its spread around each moment.

    `standard` is its distance from the level there in spreads, and 0 where samples are missing.
    """

    channel: Channel
    spread_g: Floats
    standard: Floats


@dataclass(frozen=True, eq=False)
class Impacts:
    """Positions in the shape's samples. `score` is the log odds that a peak is a shin's impact.

    `half_repeat` is the signal's correlation with itself half a stride later, which is high on the trunk.
    """

    at: Ints
    score: Floats
    period_s: Floats
    half_repeat: Floats


def shape_of(axial: Channel) -> Shape:
    smooth = lowpass(replace(axial, filtered=None), SHAPE_CUTOFF_HZ)
    values = _resampled(smooth, axial.rate_hz / SHAPE_RATE_HZ)
    known = ~np.isnan(values)
    size = round(_LEVEL_S * SHAPE_RATE_HZ)
    share = np.maximum(ndimage.uniform_filter1d(known.astype(float), size), 1 / size)
    level = ndimage.uniform_filter1d(np.where(known, values, 0), size) / share
    away = np.where(known, values - level, 0)
    spread = np.sqrt(np.maximum(ndimage.uniform_filter1d(away**2, size), 0) / share)
    # Bounded, so that one knock does not outscore every stride around it.
    standard = (away / np.maximum(spread, _STILL_G)).clip(-3, 4)
    return Shape(replace(axial, values=values, rate_hz=SHAPE_RATE_HZ, filtered=None), spread, standard)


def _resampled(smooth: Floats, step: float) -> Floats:
    """By a cubic through four samples. Straight lines would pin a slow sensor's peaks to its samples."""
    if step == round(step):
        return np.ascontiguousarray(smooth[:: round(step)])
    positions = np.arange(int((len(smooth) - 1) / step) + 1) * step
    below = positions.astype(np.intp)
    t = positions - below
    a, b, c, d = (smooth.take(below + offset, mode="clip") for offset in (-1, 0, 1, 2))
    return b + t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))) / 2


def around(values: Floats, at: Ints, from_s: float, to_s: float) -> Floats:
    """A row for each position, of a signal at the shape's rate. The end samples stand for what lies beyond."""
    offsets = np.arange(round(from_s * SHAPE_RATE_HZ), round(to_s * SHAPE_RATE_HZ) + 1)
    return values.take(at[:, None] + offsets, mode="clip")


def candidates(shape: Shape) -> tuple[Ints, Floats]:
    """Every peak of a moving sensor, and a row for each: 1, then the summaries of `SHAPE`."""
    peaks = signal.find_peaks(shape.standard, height=0.2)[0]
    peaks = peaks[shape.spread_g[peaks] > _STILL_G]
    margin = round(0.4 * SHAPE_RATE_HZ)
    padded = np.pad(shape.standard, margin)
    columns = [summary(around(padded, peaks + margin, first, last), axis=1) for _, first, last, summary in SHAPE]
    return peaks, np.column_stack([np.ones(len(peaks)), *columns])


def find_impacts(shape: Shape, weights: Sequence[float]) -> Impacts:
    """The best peak of each stride, wherever the signal repeats as gait does."""
    peaks, described = candidates(shape)
    score = described @ np.asarray(weights)
    period_s, repeat, half_repeat = _rhythm(shape.standard, peaks)
    keep = (repeat > _LEAST_REPEAT) & (score > 2 * LEAST_SCORE)
    peaks, score, period_s, half_repeat = peaks[keep], score[keep], period_s[keep], half_repeat[keep]

    period = period_s * SHAPE_RATE_HZ
    best = _best_within(peaks, _with_neighbours(peaks, score, period), 0.7 * period) & (score > LEAST_SCORE)
    return Impacts(peaks[best], score[best], period_s[best], half_repeat[best])


def _rhythm(standard: Floats, at: Ints) -> Floats:
    """At each position: the stride time, and the autocorrelation at one stride and at half a stride.

    A slow walk needs a long window, and more smoothing, since its strides differ more in length. That window would
    blur a change of pace, so it decides only where the stride is too long for the short one.
    """
    usual = _repeats(standard, at, _RHYTHM_STEP, _RHYTHM_WINDOW_S, STRIDE_S[1])
    slow = _repeats(standard, at, _SLOW_STEP, _SLOW_WINDOW_S, SLOWEST_STRIDE_S)
    strides = slow[0] / usual[0]
    multiple = (np.abs(strides - strides.round()) < 0.1) & (usual[1] > np.maximum(0.75 * slow[1], _SURE_REPEAT))
    return np.where((slow[0] > 0.85 * STRIDE_S[1]) & (slow[1] > _LEAST_REPEAT) & ~multiple, slow, usual)


def _repeats(standard: Floats, at: Ints, step: int, window_s: float, longest_s: float) -> Floats:
    rate_hz = SHAPE_RATE_HZ / step
    coarse = ndimage.uniform_filter1d(standard, 3 * step)[::step].astype(np.float32)
    size, hop = min(round(window_s * rate_hz), len(coarse)), round(window_s / 4 * rate_hz)
    lags = np.arange(int(STRIDE_S[0] * rate_hz), min(int(longest_s * rate_hz), size * 2 // 3))
    if not len(lags) or not len(at):
        return np.tile([[1.0], [0.0], [0.0]], len(at))
    windows = sliding_window_view(coarse, size)[::hop]
    spectrum = fft.rfft(windows - windows.mean(axis=1, keepdims=True), 2 * size)
    likeness = fft.irfft(spectrum.real**2 + spectrum.imag**2)[:, :size]
    likeness /= np.maximum(likeness[:, :1], 1e-6)
    crest = (likeness[:, lags] >= likeness[:, lags - 1]) & (likeness[:, lags] >= likeness[:, lags + 1])
    # Left as it is, the overlap shrinks with the lag, which favours one stride over two.
    lag = lags[np.where(crest, likeness[:, lags], -1).argmax(axis=1)]
    rows = np.arange(len(windows))
    repeat = np.where(crest.any(axis=1), likeness[rows, lag] * size / (size - lag), 0)
    nearest = np.round((at / step - size / 2) / hop).astype(int)
    # Where the pace changes, a window to one side lies wholly within one pace, and repeats better.
    choices = (nearest[:, None] + np.arange(-1, 2)).clip(0, len(windows) - 1)
    chosen = choices[np.arange(len(at)), repeat[choices].argmax(axis=1)]
    return np.array([lag[chosen] / rate_hz, repeat[chosen], likeness[chosen, lag[chosen] // 2]])


def _with_neighbours(peaks: Ints, score: Floats, period: Floats) -> Floats:
    """A peak gains from a good one a stride before or after it, which settles a close call within its stride."""
    if not len(peaks):
        return score
    bounded = score.clip(LEAST_SCORE, 4)
    nearby = np.full(peaks[-1] + round(2 * SHAPE_RATE_HZ), LEAST_SCORE)
    nearby[peaks] = bounded
    nearby = ndimage.maximum_filter1d(nearby, round(0.08 * SHAPE_RATE_HZ) + 1)
    before, after = (nearby.take(np.round(peaks + way * period).astype(int), mode="clip") for way in (-1, 1))
    return bounded + 0.5 * (before + after) + 0.1 * score


def _best_within(peaks: Ints, score: Floats, reach: Floats) -> Bools:
    best = np.ones(len(peaks), dtype=bool)
    for apart in range(1, len(peaks)):
        near = peaks[apart:] - peaks[:-apart] < np.minimum(reach[apart:], reach[:-apart])
        if not near.any():
            break
        later_wins = score[apart:] > score[:-apart]
        best[:-apart] &= ~(near & later_wins)
        best[apart:] &= ~(near & ~later_wins)
    return best
