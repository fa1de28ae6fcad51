"""Come by two feet: as their own channels give them, or by splitting one plate."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitcore.notices import Notice
from gaitcore.recording import COPS, Channel, Floats, Quantity, Recording
from gaitcore.signals.forces import floor_cop, foot_forces, summed
from gaitcore.steps.belts import channels_by_foot
from gaitcore.steps.corrections import correct
from gaitcore.steps.legs import Sides, legs_of_channels
from gaitcore.steps.stances import Stances
from gaitcore.steps.table import Columns, following, rows_of
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.labels import anchors_in
from gaitcore.walking import steps as tables
from gaitcore.walking.corrections import corrected_split
from gaitcore.walking.loads import Load, measured_loads, resultant, shares_of, with_propulsion
from gaitcore.walking.plate import Plate, prepare
from gaitcore.walking.settings import MEASURED, WalkingSettings
from gaitcore.walking.split import Pair, Split
from gaitcore.walking.transfers import find_transfers


@dataclass(frozen=True, eq=False)
class Feet:
    """Two feet, with the left first wherever sides are known. `force` and `baseline_n` sum to the raw signal.

    `double_stances` has `start_s`, `end_s`, the `leading` leg and whether it is `doubtful`. `offsets_n`
    is the plate's zero and drift within `force`, and `fore_aft_n` each step's stance in that direction.
    """

    method: str
    force: Pair
    baseline_n: Floats
    ap: Pair | None
    ml: Pair | None
    columns: Columns
    curves_n: Floats
    double_stances: pd.DataFrame
    sides: Sides
    offsets_n: Floats
    loads: dict[Quantity, Load]
    fore_aft_n: Floats | None
    notices: list[Notice]

    @property
    def steps(self) -> pd.DataFrame:
        return pd.DataFrame(self.columns)


def measured_feet(recording: Recording, settings: WalkingSettings, edits: StepEdits) -> Feet | None:
    """None unless each foot has a channel, and the two take turns with double support between them."""
    channels = foot_forces(recording)
    if channels is None:
        return None
    found = correct([tables.walking_stances(foot, settings) for foot in channels], edits.events)
    stances = found.stances[0], found.stances[1]
    steps, curves = tables.table_of(stances)
    handovers = tables.hands_over(steps)
    flights = tables.flight_after(steps).sum()
    if handovers.sum() < max(0.4 * (len(handovers) - flights), min(flights, 10), 1):
        return None

    steps = tables.with_timing(tables.without_crossings(steps))
    own = [resultant(Recording(tuple(foot)), channels[0]) for foot in channels_by_foot(recording)]
    centres: list[Pair | None] = [None, None]
    ap, ml = floor_cop(recording)
    if ap is not None:
        plate = prepare(summed(channels), ap, ml, cutoff_hz=settings.cutoff_hz)
        if plate.ap_mm is not None:
            steps = tables.with_places(steps, plate, find_transfers(plate))
            centres = [_centres(own, quantity, stances) for quantity in COPS]
    steps = tables.without_turns(steps, stances)
    loads = measured_loads(own, [foot.smooth_n < 10 for foot in stances])
    steps, fore_aft_n = with_propulsion(steps, loads, settings.cutoff_hz)
    legs = legs_of_channels(steps["leg"], steps["step"], channels[0].side is not None, anchors_in(steps, edits))
    order = slice(None, None, 1 if legs.leg[0] == steps["leg"][0] else -1)
    steps |= legs.columns()
    ends = {"start_s": following(steps["contact_s"]), "end_s": steps["toe_off_s"], "leading": 1 - steps["leg"]}
    both = pd.DataFrame(rows_of(ends, handovers)).assign(doubtful=False)
    force, (ap_pair, ml_pair) = (
        _ordered((stances[0].zeroed, stances[1].zeroed), order),
        (pair and _ordered(pair, order) for pair in centres),
    )
    baseline = stances[0].baseline_n + stances[1].baseline_n
    loads = {quantity: Load(_ordered(load.feet, order), load.offsets[order]) for quantity, load in loads.items()}
    return Feet(
        MEASURED,
        force,
        baseline,
        ap_pair,
        ml_pair,
        steps,
        curves,
        both,
        legs.sides,
        np.zeros((2, 1)),
        loads,
        fore_aft_n,
        found.notices,
    )


def _ordered(pair: Pair, order: slice) -> Pair:
    first, second = list(pair)[order]
    return first, second


def _centres(own: list[dict[Quantity, Channel]], quantity: Quantity, stances: tuple[Stances, Stances]) -> Pair | None:
    if not all(quantity in foot for foot in own):
        return None
    first, second = (
        foot[quantity].with_values(np.where(stance.smooth_n > 50, foot[quantity].values, np.nan))
        for foot, stance in zip(own, stances, strict=True)
    )
    return first, second


def split_feet(
    plate: Plate,
    split: Split,
    loads_of: Callable[[Split], dict[Quantity, Load]],
    settings: WalkingSettings,
    edits: StepEdits = StepEdits(),
) -> Feet:
    split, found, has_two_steps = corrected_split(plate, split, settings, edits.events)
    loads = loads_of(split)
    stances = found.stances[0], found.stances[1]
    steps, curves = tables.table_of(stances)
    steps = tables.with_split_marks(steps, plate, split)
    kept = ~tables.cut_short(steps, plate)
    steps, curves = tables.with_timing(rows_of(steps, kept)), curves[kept]
    if split.method != "force":
        steps = tables.with_places(steps, plate, split.phases)
    steps = tables.without_turns(steps, stances)
    steps, fore_aft_n = with_propulsion(steps, loads, settings.cutoff_hz)
    both = pd.DataFrame(
        {
            "start_s": stances[0].seconds(split.phases.start.astype(float)),
            "end_s": stances[0].seconds(split.phases.end.astype(float)),
            "leading": split.legs.leg,
            "doubtful": split.phases.doubtful,
        }
    )[has_two_steps].reset_index(drop=True)
    below_zero = np.minimum(plate.raw.values, 0)
    offsets_n = (plate.zero_n - below_zero) * shares_of(split.force) if plate.zero_n.any() else np.zeros((2, 1))
    return Feet(
        split.method,
        split.force,
        below_zero,
        split.ap,
        split.ml,
        steps,
        curves,
        both,
        split.legs.sides,
        offsets_n,
        loads,
        fore_aft_n,
        found.notices,
    )
