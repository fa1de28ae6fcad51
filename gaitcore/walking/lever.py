"""The lever rule: the summed centre of pressure divides the line between the feet in the ratio of their loads."""

from dataclasses import dataclass

import numpy as np

from gaitcore.recording import Floats, Ints
from gaitcore.signals.gaps import spans
from gaitcore.signals.smoothing import lowpass
from gaitcore.walking.model import TransferModel
from gaitcore.walking.phases import Phases
from gaitcore.walking.plate import Plate

_SLOPE_S = 0.06
_MARGIN_S = 0.2
_TRAILING_HZ = 15.0
"""A foot that is leaving has no quicker change. What is quicker is the other's landing, or the plate's shaking."""
_FASTEST_ROLL_MM_S = 800.0


@dataclass(frozen=True, eq=False)
class Shared:
    """For each of `Phases.samples`: the trailing foot's force, and both feet's centres of pressure.

    Those are indexed by foot (trailing, leading) and sample, and are None where a method gives none.
    """

    trailing_n: Floats
    ap_mm: Floats | None = None
    ml_mm: Floats | None = None


def terms(plate: Plate, phases: Phases, axis: int) -> Floats:
    """What each foot's path is predicted from, by foot, term and phase.

    The terms are the way that the transfer goes, and how far the foot's centre of pressure would get
    in the phase at the pace that it has in the single stance next to it.
    """
    place = _place(plate, axis)
    lag = max(round(_SLOPE_S * plate.rate_hz), 1)
    before = place[phases.start] - place.take(phases.start - lag, mode="clip")
    after = place.take(phases.end + lag, mode="clip") - place[phases.end]
    pace = np.array([before, after]) * plate.rate_hz / lag + _belt(phases, axis)
    reach = (
        np.nan_to_num(pace).clip(-_FASTEST_ROLL_MM_S, _FASTEST_ROLL_MM_S) * (phases.end - phases.start) / plate.rate_hz
    )
    way = np.tanh(np.nan_to_num(place[phases.end] - place[phases.start]) / 50) if axis else phases.direction
    return np.array([[way, reach[0]], [way, reach[1]]])


def anchors(plate: Plate, phases: Phases, axis: int, at: Ints, phase: Ints, margin: int = 0) -> Floats:
    """Each foot where it was last, or is first, alone on the plate, carried along by the belt."""
    place, belt = _place(plate, axis), _belt(phases, axis)[phase] / plate.rate_hz
    edges = (phases.start - margin, phases.end + margin)
    return np.array([place.take(edge, mode="clip")[phase] - belt * (at - edge[phase]) for edge in edges])


def _place(plate: Plate, axis: int) -> Floats:
    place = plate.ml_mm if axis else plate.ap_mm
    assert place is not None
    return place


def _belt(phases: Phases, axis: int) -> Floats:
    return phases.belt_mm_s * phases.direction * (axis == 0)


def lever_rule(plate: Plate, phases: Phases, model: TransferModel, cutoff_hz: float = _TRAILING_HZ) -> Shared:
    """Extend each foot's centre of pressure into double support, and solve W = (L - G)/(L - R).

    Each axis gives an estimate of the trailing foot's share W, and the usual curve gives a third. They are
    weighted by their precision, so wide steps lean on the lateral axis, and feet that are close together
    on the curve. What is left of the moment then moves the feet, so that they recombine to what was measured.
    """
    at, phase, time = phases.samples()
    length_s = ((phases.end - phases.start) / plate.rate_hz)[phase]
    precision = np.full(len(at), 1 / model.share_spread**2)
    weighted = precision * model.usual_share(time)
    paths = []
    for axis in range(1 if plate.ml_mm is None else 2):
        still, known = anchors(plate, phases, axis, at, phase), terms(plate, phases, axis)
        feet = still.copy()
        for foot in (0, 1):
            # A phase's polynomial is the sum of its terms' polynomials, and is evaluated once.
            own = (known[foot].T @ model.paths[axis, foot]).T
            feet[foot] += np.polynomial.chebyshev.chebval(2 * time - 1, own[:, phase], tensor=False)
        measured, spread = _place(plate, axis)[at], model.spread_mm_s[axis] * length_s
        apart, left = (feet[1] - feet[0]) / spread, (feet[1] - measured) / spread
        seen = np.isfinite(apart + left)
        weighted += np.where(seen, apart * left, 0)
        precision += np.where(seen, apart**2, 0)
        # No foot's own lateral path was there to fit to. That fit serves the share, but is no path to show.
        paths.append((still if axis else feet, measured))
    total = plate.smooth_n[at]
    share = (smoothed(plate, phases, (weighted / precision).clip(0, 1) * total, cutoff_hz, 4) / total).clip(0, 1)
    loads = np.array([share, 1 - share])
    pull = loads / (loads**2).sum(axis=0)
    balanced = [feet + pull * (measured - (loads * feet).sum(axis=0)) for feet, measured in paths]
    return Shared(share * total, *balanced)


def smoothed(plate: Plate, phases: Phases, trailing_n: Floats, cutoff_hz: float, order: int) -> Floats:
    """Low-pass the trailing foot's force, with its single stance before it and its swing after."""
    if not len(phases):
        return trailing_n
    margin = round(_MARGIN_S * plate.rate_hz)
    at = spans(phases.start - margin, phases.end + 1 + margin)
    phase = np.repeat(np.arange(len(phases)), phases.end + 1 - phases.start + 2 * margin)
    early, late = at < phases.start[phase], at > phases.end[phase]
    pieces = np.where(late, 0, np.nan_to_num(plate.smooth_n.take(at, mode="clip")))
    pieces[~early & ~late] = trailing_n
    return lowpass(plate.raw.with_values(pieces), cutoff_hz, order)[~early & ~late]
