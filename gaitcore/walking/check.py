"""Put the methods side by side on one recording, and hold them against the feet where those were measured."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitcore.recording import Channel, Floats
from gaitcore.signals.windows import CURVE_POINTS, sample_at
from gaitcore.walking.layouts import Feet
from gaitcore.walking.model import fitted
from gaitcore.walking.plate import Plate
from gaitcore.walking.settings import MEASURED, METHODS
from gaitcore.walking.split import Pair, split_plate

_COMPARED_S = 60.0
_CHECKED_S = 600.0
_MARGIN_S = 3.0
_BEFORE_S = 0.06
_FIRM_N = 100.0


@dataclass(frozen=True, eq=False)
class SideBySide:
    """Every method over the same `count` double supports: the measured ones, where there are such.

    `shares` has the trailing foot's mean share of the force at 101 points, a column a method. `methods` has
    a row a method, with its `double_stance_s`, the `usual_error_n` of validation and, against measured
    feet, its `force_error_n` and `cop_error_mm`.
    """

    count: int
    shares: pd.DataFrame
    methods: pd.DataFrame


def counted(feet: Feet, steps: pd.DataFrame) -> pd.DataFrame:
    """The sound double supports that end a step which counts, or else all."""
    both, kept = feet.double_stances, steps[steps["included"]]
    at = np.searchsorted(kept["contact_s"], both["start_s"] - 0.1) - 1
    inside = (at >= 0) & (np.append(kept["toe_off_s"], 0)[at] > both["start_s"]) & ~both["doubtful"]
    return both[inside] if inside.any() else both


def share_curves(force: Pair, both: pd.DataFrame) -> Floats:
    """The trailing foot's share of the force at 101 points, a row a double support."""
    first, second = (_curves(foot, both).clip(0) for foot in force)
    trailing = np.where(_second_trails(force, both), second, first)
    return np.divide(trailing, first + second, out=np.full(first.shape, np.nan), where=first + second > 0)


def _curves(channel: Channel, both: pd.DataFrame) -> Floats:
    times_s = np.linspace(both["start_s"].to_numpy(), both["end_s"].to_numpy(), CURVE_POINTS, axis=1)
    return sample_at(channel.values, (times_s - channel.start_s) * channel.rate_hz)


def _second_trails(force: Pair, both: pd.DataFrame) -> np.ndarray:
    """Found from the force, since one method's leg A may be another's leg B."""
    before = (both["start_s"].to_numpy()[:, None] - _BEFORE_S - force[0].start_s) * force[0].rate_hz
    return sample_at(force[1].values, before.clip(0)) > sample_at(force[0].values, before.clip(0))


def _by_role(pair: Pair, force: Pair, both: pd.DataFrame) -> Floats:
    """Curves of the trailing foot, and of the leading one."""
    curves = np.array([_curves(foot, both) for foot in pair])
    return np.where(_second_trails(force, both), curves[::-1], curves)


def _mean(values: Floats, weights: Floats) -> float:
    weights = np.where(np.isnan(values), 0, weights)
    return float(np.nansum(values * weights) / weights.sum()) if weights.any() else np.nan


def side_by_side(plate: Plate, both: pd.DataFrame, measured: Feet | None, place: str) -> SideBySide:
    """Over the first minute of `both`, which shows how the methods differ, or ten to measure their errors."""
    both = both[both["end_s"] < both["start_s"].iloc[0] + (_CHECKED_S if measured else _COMPARED_S)]
    piece = plate.between(both["start_s"].iloc[0] - _MARGIN_S, both["end_s"].iloc[-1] + _MARGIN_S)
    length_s = (both["end_s"] - both["start_s"]).to_numpy()[:, None]
    shares, rows = {}, []
    for method in METHODS if plate.ap_mm is not None else ("kimura_grf", "force"):
        split = split_plate(piece, method)
        shares[method] = pd.DataFrame(share_curves(split.force, both)).mean()
        row = {
            "method": method,
            "double_stance_s": pd.Series(split.phases.end - split.phases.start).mean() / plate.rate_hz,
            "usual_error_n": fitted().errors_n[method][place],
        }
        if measured is not None:
            truth = _by_role(measured.force, measured.force, both)
            row["force_error_n"] = _mean(np.abs(_by_role(split.force, split.force, both) - truth), length_s)
            if split.ap is not None and measured.ap is not None:
                missed = _by_role(split.ap, split.force, both) - _by_role(measured.ap, measured.force, both)
                row["cop_error_mm"] = _mean(np.abs(missed), length_s * (truth > _FIRM_N))
        rows.append(row)
    if measured is not None:
        shares[MEASURED] = pd.DataFrame(share_curves(measured.force, both)).mean()
    return SideBySide(len(both), pd.DataFrame(shares), pd.DataFrame(rows))
