"""A session's load: its bouts of walking, running and rest, and each leg's impacts and load stimulus."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.recording import Channel
from gaitcore.signals.gaps import known_mean
from gaitcore.steps.load import load_stimulus

BANDS_G = {"low": (0, 3), "medium": (3, 6), "high": (6, 10), "very_high": (10, np.inf)}
"""Of tibial shock. Round numbers of our own, with no claim about injury."""

_PAUSE_STRIDES = 3.0
_FEWEST_IN_A_BOUT = 3


def leg_totals(strides: pd.DataFrame, legs: Sequence[str]) -> pd.DataFrame:
    """A row a leg, over walking and running alike. The stimulus is the insoles', from estimated peaks."""
    rows = []
    for leg in legs:
        own = strides[strides["side"] == leg]
        row: dict[str, Any] = {"side": leg, "impacts": len(own)}
        row |= {f"{name}_impacts": int(own["ipa_g"].between(*g, inclusive="left").sum()) for name, g in BANDS_G.items()}
        row |= {"clipped_impacts": int(own["clipped"].sum()), "tibial_shock_g": own["ipa_g"].mean()}
        rows.append(row | {"load_stimulus": load_stimulus(own["peak_bw"].to_numpy())})
    return pd.DataFrame(rows)


def find_bouts(strides: pd.DataFrame, signals: Sequence[Channel], start_s: float, end_s: float) -> pd.DataFrame:
    """A row a bout, with no time between them. Rest is all that has no strides, unless the sensors recorded nothing.

    A stride or two that read as the other gait stay in the bout around them.
    """
    contact_s, stride_s = strides["contact_s"].to_numpy(), strides["steady_stride_s"].to_numpy()
    after_pause = np.diff(contact_s, prepend=-np.inf) > _PAUSE_STRIDES * stride_s
    running = (strides["gait"] == "running").to_numpy()
    stretch = np.cumsum(after_pause | np.diff(running, prepend=False))
    lasting = np.bincount(stretch)[stretch] >= _FEWEST_IN_A_BOUT * len(signals)
    by_pause = pd.Series(running, dtype=float).where(lasting).groupby(np.cumsum(after_pause))
    running = by_pause.ffill().fillna(by_pause.bfill()).fillna(pd.Series(running, dtype=float)).to_numpy(bool)
    firsts = np.flatnonzero(after_pause | np.diff(running, prepend=False))

    edges: list[tuple[float, str]] = []
    free_s = start_s
    for first, stop in zip(firsts, [*firsts[1:], len(strides)], strict=True):
        paused = contact_s[first] - free_s > stride_s[first]
        edges += [(free_s, _pause(signals, free_s, contact_s[first]))] if paused else []
        edges.append((contact_s[first] if edges else start_s, "running" if running[first] else "walking"))
        free_s = contact_s[stop - 1] + stride_s[stop - 1] / len(signals)
    edges += [(free_s, _pause(signals, free_s, end_s))] if end_s - free_s > 2 * stride_s[-1] else []

    bouts = pd.DataFrame(edges, columns=["start_s", "activity"])
    bouts.insert(1, "end_s", [*bouts["start_s"][1:], end_s])
    by_bout = strides.groupby(np.searchsorted(bouts["start_s"], contact_s, side="right") - 1)
    return bouts.assign(
        duration_s=bouts["end_s"] - bouts["start_s"],
        impacts=by_bout.size().reindex(bouts.index, fill_value=0),
        cadence_spm=120 / by_bout["stride_s"].mean(),
        tibial_shock_g=by_bout["ipa_g"].mean(),
        peak_bw=by_bout["peak_bw"].mean(),
    )


def _pause(signals: Sequence[Channel], start_s: float, end_s: float) -> str:
    missing = (known_mean(np.isnan(each.between(start_s, end_s).values[::10]).astype(float), 1.0) for each in signals)
    return "no data" if min(missing) > 0.5 else "rest"


def seconds_of(bouts: pd.DataFrame, activity: str, start_s: float = -np.inf, end_s: float = np.inf) -> float:
    own = bouts[bouts["activity"] == activity]
    return float((own["end_s"].clip(start_s, end_s) - own["start_s"].clip(start_s, end_s)).sum())
