"""Split the force on one plate into two feet that sum to it."""

from dataclasses import dataclass, replace

import numpy as np

from gaitcore.recording import Channel, Floats, Ints, Quantity
from gaitcore.steps.legs import Legs
from gaitcore.symmetry.edits import StepEdits
from gaitcore.walking.double_support import find_double_support, kimura_timing, with_usual_length
from gaitcore.walking.kimura import kimura
from gaitcore.walking.legs import lateral_jumps, leading_legs, with_irregular_marked
from gaitcore.walking.lever import Shared, lever_rule
from gaitcore.walking.model import TransferModel, fitted
from gaitcore.walking.phases import LONGEST_SINGLE_STANCE_S, Phases
from gaitcore.walking.plate import Plate
from gaitcore.walking.transfers import find_transfers

Pair = tuple[Channel, Channel]
_STANDING_WIDTH_MM = 60.0


@dataclass(frozen=True, eq=False)
class Split:
    """Each foot's force and centre of pressure, and the `method` that could be used.

    `smooth_n` is the feet's part of the plate's smoothed and zeroed force. Stretch n of `legs` owns
    the samples from `cuts[n]` to `cuts[n + 1]`.
    """

    method: str
    force: Pair
    smooth_n: tuple[Floats, Floats]
    ap: Pair | None
    ml: Pair | None
    phases: Phases
    legs: Legs
    cuts: Ints


def _phases(plate: Plate, method: str, model: TransferModel) -> Phases:
    if plate.ap_mm is None:
        phases = with_usual_length(plate, find_double_support(plate), model.length_curve)
    else:
        phases = find_transfers(plate)
    phases = with_irregular_marked(plate, phases)
    return kimura_timing(plate, phases) if method.startswith("kimura") else phases


def split_plate(
    plate: Plate,
    method: str,
    model: TransferModel | None = None,
    phases: Phases | None = None,
    edits: StepEdits = StepEdits(),
    push: Channel | None = None,
    legs: Legs | None = None,
) -> Split:
    """With no centre of pressure, the lever rule falls back on force alone and Kimura's on the GRF model."""
    model = model or fitted()
    if plate.ap_mm is None:
        method = "kimura_grf" if method.startswith("kimura") else "force"
    plate = plate.without_cop() if method == "force" else plate
    phases = _phases(plate, method, model) if phases is None else phases
    legs = leading_legs(plate, phases, edits, push) if legs is None else legs
    shared = lever_rule(plate, phases, model) if method == "lever" else kimura(plate, phases, model, method)

    at, phase, _ = phases.samples()
    second_leads = legs.leg[phase] == 1
    cuts, second = _owners(plate, phases, legs)
    total = np.maximum(plate.raw.values, 0, dtype=float)
    second_n, smooth_n = total * second, plate.smooth_n * second
    for stretch, share in _unsteady(plate, phases, legs, cuts):
        second_n[stretch], smooth_n[stretch] = total[stretch] * share, plate.smooth_n[stretch] * share
    # The trailing foot's force is smooth. What the filter took out is the heel strike, so the other gets it.
    both_n = plate.smooth_n[at]
    trailing_n = np.clip(shared.trailing_n, 0, both_n)
    smooth_n[at] = np.where(second_leads, both_n - trailing_n, trailing_n)
    trailing_n = np.clip(trailing_n * (1 + plate.zero_n[at] / both_n), 0, total[at])
    second_n[at] = np.where(second_leads, total[at] - trailing_n, trailing_n)
    force = _pair(plate, Quantity.VERTICAL_FORCE, total - second_n, second_n)
    ap, ml = _centres(plate, shared, force, at, second_leads)
    return Split(method, force, (plate.smooth_n - smooth_n, smooth_n), ap, ml, phases, legs, cuts)


def _pair(plate: Plate, quantity: Quantity, first: Floats, second: Floats) -> Pair:
    like = replace(plate.raw, quantity=quantity, unit="", side=None, source=None)
    return replace(like, name="A", values=first), replace(like, name="B", values=second)


def _centres(plate: Plate, shared: Shared, force: Pair, at: Ints, second_leads: np.ndarray) -> list[Pair | None]:
    """A foot that is alone on the plate has the plate's centre of pressure, and one in the air has none."""
    pairs: list[Pair | None] = []
    for quantity, whole, both in (
        (Quantity.COP_AP, plate.ap_mm, shared.ap_mm),
        (Quantity.COP_ML, plate.ml_mm, shared.ml_mm),
    ):
        if whole is None:
            pairs.append(None)
            continue
        feet = [np.where(foot.values > 0, whole, np.nan) for foot in force]
        if both is None:
            feet[0][at] = feet[1][at] = np.nan
        else:
            feet[0][at], feet[1][at] = np.where(second_leads, both, both[::-1])
        pairs.append(_pair(plate, quantity, *feet))
    return pairs


def _owners(plate: Plate, phases: Phases, legs: Legs) -> tuple[Ints, np.ndarray]:
    """Where the stretches meet, and for each sample whether leg 1 is the one in single stance."""
    length = len(plate.smooth_n)
    if not len(phases):
        return np.array([0, length]), np.zeros(length, dtype=bool)
    # Between passes the turn comes while the plate is empty.
    after = np.where(np.diff(phases.within) == 0, phases.end[:-1], plate.pass_stops[phases.within[:-1]])
    before = np.where(np.diff(phases.within) == 0, phases.start[1:], plate.pass_starts[phases.within[1:]])
    between = np.concatenate([[0], (after + before + 1) // 2, [length]])
    edges = np.append(np.column_stack([between[:-1], phases.end]).ravel(), length)
    second = np.repeat(np.column_stack([1 - legs.leg, legs.leg]).ravel() == 1, np.diff(edges))
    return between[np.flatnonzero(np.diff(legs.stretch, prepend=-1, append=-1))], second


def _unsteady(plate: Plate, phases: Phases, legs: Legs, cuts: Ints) -> list[tuple[slice, Floats]]:
    """Leg 1's share where a stretch trails off on a loaded plate: in standing, or in part of a double support.

    The feet are taken to stay as far apart as in the nearest step, and the lateral lever rule shares the
    force between them. Without that, a long wait is shared evenly.
    """
    jumps, found = lateral_jumps(plate, phases) * phases.direction, []
    firsts = np.flatnonzero(np.diff(legs.stretch, prepend=-1))
    for number, (first, last) in enumerate(zip(firsts, np.append(firsts[1:], len(phases)) - 1, strict=False)):
        opens, closes = plate.pass_starts[phases.within[first]], plate.pass_stops[phases.within[last]]
        for phase, way, edge, limit, beyond in (
            (first, -1, phases.start[first], max(opens, cuts[number]), opens - 1),
            (last, 1, phases.end[last], min(closes, cuts[number + 1]) - 1, closes),
        ):
            away_s = np.arange(abs(limit - edge) + 1) / plate.rate_hz
            if away_s[-1] < LONGEST_SINGLE_STANCE_S and plate.is_empty_at(np.array([beyond]))[0]:
                continue
            stretch = slice(min(edge, limit), max(edge, limit) + 1)
            if plate.ml_mm is not None and abs(jumps[phase]) > _STANDING_WIDTH_MM:
                crossed = np.nan_to_num(way * (plate.ml_mm[edge] - plate.ml_mm[stretch]) / jumps[phase])
                other = ((crossed - 0.1) / 0.8).clip(0, 1) * (away_s[::way] > 0.2)
            else:
                other = 0.5 * ((away_s[::way] - 0.6) / 0.3).clip(0, 1)
            second_stands = (legs.leg[phase] == 1) == (way == 1)
            found.append((stretch, 1 - other if second_stands else other))
    return found
