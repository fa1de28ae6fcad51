"""What a pass over every sample shows. It goes block by block, so a day's data need not fit in memory."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from gaitcore.recording import Channel, in_blocks
from gaitcore.signals.gaps import runs

_NEAR_EXTREME_SHARE = 0.05
_FEWEST_CLIPPED = 4
_PILE_UP = 4
"""A smooth peak that is rounded to steps spends at most 2.4 times as long on its top step as on the next."""


@dataclass(frozen=True)
class Gaps:
    count: int
    missing_share: float
    longest_s: float
    longest_at_s: float


def find_gaps(channel: Channel) -> Gaps:
    count = missing = longest = longest_at = end = 0
    open_since: int | None = None
    for block in in_blocks(channel.values):
        first, end = end, end + len(block)
        absent = np.isnan(block)
        if not absent.any():
            open_since = None
            continue
        starts, stops = (edges + first for edges in runs(absent))
        missing, count = missing + int(absent.sum()), count + len(starts)
        if open_since is not None and absent[0]:
            starts[0], count = open_since, count - 1
        open_since = int(starts[-1]) if absent[-1] else None
        at = (stops - starts).argmax()
        if stops[at] - starts[at] > longest:
            longest, longest_at = int(stops[at] - starts[at]), int(starts[at])
    rate_hz = channel.rate_hz
    return Gaps(count, missing / max(len(channel), 1), longest / rate_hz, channel.start_s + longest_at / rate_hz)


def find_clipping(channel: Channel, least: float, both_ways: bool) -> tuple[float, int] | None:
    """A level of at least `least` at which samples pile up, and their number. Force is clipped at the top only."""
    if not len(channel):
        return None
    ends = np.array([(np.fmin.reduce(block), np.fmax.reduce(block)) for block in in_blocks(channel.values)])
    low, high = float(np.fmin.reduce(ends[:, 0])), float(np.fmax.reduce(ends[:, 1]))
    if not high > low:
        return None
    found = []
    for sign, extreme in ((1, high), (-1, -low))[: 1 + both_ways]:
        if extreme < least:
            continue
        edge = sign * (extreme - _NEAR_EXTREME_SHARE * (high - low))
        counts: Counter[float] = Counter()
        for block in in_blocks(channel.values):
            levels, times = np.unique(sign * block[block >= edge if sign > 0 else block <= edge], return_counts=True)
            counts.update(dict(zip(levels[-4:].tolist(), times[-4:].tolist(), strict=True)))
        top, *below = (counts[level] for level in sorted(counts, reverse=True)[:4])
        if top >= _FEWEST_CLIPPED and top >= _PILE_UP * max(below, default=0):
            found.append((sign * extreme, top))
    return max(found, key=lambda each: each[1], default=None)
