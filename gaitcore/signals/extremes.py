"""The few samples that stand for a long signal in a plot."""

import numpy as np
from tsdownsample import MinMaxDownsampler, NaNMinMaxDownsampler

from gaitcore.recording import Floats, Ints


def extremes(values: Floats, points: int) -> Ints:
    """The indices of about `points` samples, which keep both ends, every local extreme and every gap."""
    if len(values) <= max(points, 4):
        return np.arange(len(values))
    values, wanted = np.ascontiguousarray(values), max(points // 2 * 2, 4)
    found = [NaNMinMaxDownsampler().downsample(values, n_out=wanted).astype(np.intp), np.array([0, len(values) - 1])]
    # A bin that holds a gap gives only the gap, so its extremes are looked for again.
    if np.isnan(values[found[0]]).any():
        again = MinMaxDownsampler().downsample(values, n_out=wanted).astype(np.intp)
        found.append(again[~np.isnan(values[again])])
    # `np.unique` hashes, which is slower than sorting what is nearly in order.
    ordered = np.sort(np.concatenate(found), kind="stable")
    return ordered[np.diff(ordered, prepend=-1) > 0]
