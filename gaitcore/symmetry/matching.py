"""Tell which leg is which across two recordings of one person, from force alone.

A person's legs differ in the shape and timing of their stance, in ways that last. The size of the force is the very
thing that is judged, so it may support a match that the shape suggests, but never make one.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from gaitcore.recording import Floats, Side
from gaitcore.symmetry.result import GaitResult

_FEWEST_STEPS = 12
_POINTS = slice(2, 99, 4)
_EDGE_SHARE = 0.08
_TIME_WEIGHT = np.sqrt(3)
"""Three times would otherwise count for little beside 25 points of a curve."""
_OVERRULING, _LEAST_SIMILARITY, _LEANING, _REPEATS = 0.75, 0.6, 0.2, 0.4


@dataclass(frozen=True)
class Signature:
    """How the other leg differs from the one that is down at `anchor_s`, in deviations of a step.

    `shape` leaves the size of the force out, and `whole` keeps it. `side` is the anchor's, unless it is inferred.
    """

    gait: str
    anchor_s: float
    side: Side | None
    shape: tuple[float, ...]
    whole: tuple[float, ...]

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{**stored, "shape": tuple(stored["shape"]), "whole": tuple(stored["whole"])})


def signature(result: GaitResult) -> Signature | None:
    """None when there are too few steps, or the legs' shapes differ in no way that lasts through the recording."""
    steps = result.steps
    counted = steps["included"].to_numpy()
    if not counted.any():
        return None
    # Legs that are only A and B are one pair of legs within a segment.
    stretch = np.where(steps["side"].isin(["left", "right"]), -1, steps["segment"])
    counted = counted & (stretch == np.argmax(np.bincount(stretch[counted] + 1)) - 1)
    steps, curves = steps[counted], result.curves_n[counted]
    first = steps.iloc[0]
    other = (steps["side"] != first["side"]).to_numpy()
    if min(other.sum(), (~other).sum()) < _FEWEST_STEPS:
        return None
    curves, begins, ends = _trimmed(curves)
    late_s, contact_s = steps["contact_time_s"] * begins, steps["contact_time_s"] * (ends - begins)
    step_s = steps["step_time_s"] + late_s.shift(-1) - late_s
    times = np.column_stack([contact_s, step_s, step_s - contact_s])

    def difference(values: Floats, rows: slice = slice(None)) -> Floats:
        return np.append(
            _standard(values[rows, _POINTS], other[rows]), _TIME_WEIGHT * _standard(times[rows], other[rows])
        )

    shapes, half = curves / curves.mean(axis=1, keepdims=True), len(steps) // 2
    if _cosine(difference(shapes, slice(half)), difference(shapes, slice(half, None))) < _REPEATS:
        return None
    named = first["side"] in ("left", "right") and result.sides.source != "inferred"
    shape, whole = (tuple(difference(each).round(3).tolist()) for each in (shapes, curves))
    anchor_s = round(float(first["contact_s"] + first["toe_off_s"]) / 2, 3)
    return Signature(result.gait, anchor_s, first["side"] if named else None, shape, whole)


def _trimmed(curves: Floats) -> tuple[Floats, Floats, Floats]:
    """Each stance from where it passes a share of its own peak, and those two places as shares of the stance.

    A threshold in newtons cuts a lighter leg's stance shorter, which would let the size into the shape.
    """
    points, level = np.linspace(0, 1, curves.shape[1]), _EDGE_SHARE * curves.max(axis=1)
    begins, ends = (
        np.array([np.interp(at, np.maximum.accumulate(row), points) for at, row in zip(level, rows, strict=True)])
        for rows in (curves, curves[:, ::-1])
    )
    places = np.linspace(begins, 1 - ends, len(points), axis=1)
    return np.array([np.interp(at, points, row) for at, row in zip(places, curves, strict=True)]), begins, 1 - ends


def _standard(values: Floats, other: np.ndarray) -> Floats:
    one, two = (np.ma.masked_invalid(values[rows]) for rows in (~other, other))
    return np.ma.filled((two.mean(axis=0) - one.mean(axis=0)) / np.ma.sqrt((one.var(axis=0) + two.var(axis=0)) / 2), 0)


def _cosine(first: Any, second: Any) -> float:
    return float(np.dot(first, second) / max(np.linalg.norm(first) * np.linalg.norm(second), 1e-12))


def same_anchor(first: Signature | None, second: Signature | None) -> bool | None:
    """Whether the two anchors are steps of the same leg. None when that is not clear."""
    if first is None or second is None or first.gait != second.gait:
        return None
    shape, whole = _cosine(first.shape, second.shape), _cosine(first.whole, second.whole)
    supported = abs(whole) >= _LEAST_SIMILARITY and np.sign(whole) * shape >= _LEANING
    return shape > 0 if abs(shape) >= (_LEAST_SIMILARITY if shape * whole > 0 else _OVERRULING) or supported else None


def inferred_side(own: Signature | None, others: Iterable[Signature | None]) -> Side | None:
    """The side of `own`'s anchor, when the recordings with sides that match it all agree."""
    matches = [(each.side, same_anchor(own, each)) for each in others if each and each.side]
    is_left = {(side == "left") == same for side, same in matches if same is not None}
    return None if len(is_left) != 1 else "left" if is_left.pop() else "right"
