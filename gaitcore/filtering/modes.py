"""The paper's table of modes, and the choice of those to drop."""

import numpy as np
import pandas as pd

from gaitcore.filtering.settings import Filter
from gaitcore.filtering.sifting import count_extrema
from gaitcore.recording import Floats

REAL_POWER_PCT = 1.0
"""A mode with more of the power than this is not noise. The paper drops one that holds 0.05 %."""


def mode_table(rows: Floats, rate_hz: float) -> pd.DataFrame:
    """A row for each mode of a sift; the residue has none. Power is a share of all the modes' power."""
    modes, known = rows[:-1], ~np.isnan(rows[-1])
    crossings = np.array([_zero_crossings(mode) for mode in modes], dtype=int)
    power = np.array([np.square(mode[known]).sum() for mode in modes])
    return pd.DataFrame(
        {
            "mode": np.arange(1, len(modes) + 1),
            "zero_crossings": crossings,
            "extrema": np.array([count_extrema(mode) for mode in modes], dtype=int),
            "mean_frequency_hz": crossings / 2 / (max(known.sum(), 1) / rate_hz),
            "power_pct": 100 * power / (power.sum() or 1),
        }
    )


def _zero_crossings(mode: Floats) -> int:
    side = np.sign(mode[mode != 0])
    return int((side[1:] * side[:-1] < 0).sum())


def modes_to_drop(table: pd.DataFrame, chosen: Filter) -> tuple[int, ...]:
    """Those named, with those that are weak enough and those that are fast enough."""
    dropped = table["mode"].isin(chosen.mode_numbers)
    if chosen.below_pct is not None:
        dropped |= table["power_pct"] < chosen.below_pct
    if chosen.above_hz is not None:
        dropped |= table["mean_frequency_hz"] > chosen.above_hz
    return tuple(table.loc[dropped, "mode"].tolist())
