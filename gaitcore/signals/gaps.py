"""Stretches of a signal: where a condition holds, and where samples are missing."""

import numpy as np

from gaitcore.recording import Bools, Channel, Floats, Ints

SHORT_GAP_S = 0.02
"""A gap up to this long is bridged by a straight line. Nothing runs across a longer one."""


def runs(mask: Bools) -> tuple[Ints, Ints]:
    """The first index of each stretch of True, and the index after its last."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2]


def spans(starts: Ints, stops: Ints) -> Ints:
    """Every index of every span, in order."""
    lengths = stops - starts
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())


def bridged(channel: Channel, longest_s: float = SHORT_GAP_S) -> Floats:
    """The channel's values, with short gaps filled by straight lines."""
    values = np.asarray(channel.values, dtype=float)
    starts, stops = runs(np.isnan(values))
    short = (stops - starts <= longest_s * channel.rate_hz + 1e-9) & (starts > 0) & (stops < len(values))
    if not short.any():
        return values
    filled = values.copy()
    inside = spans(starts[short], stops[short])
    known = np.unique(np.concatenate([starts[short] - 1, stops[short]]))
    filled[inside] = np.interp(inside, known, values[known])
    return filled
