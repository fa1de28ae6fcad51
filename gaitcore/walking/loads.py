"""Horizontal forces and the free moment, and how each step brakes and pushes."""

from dataclasses import dataclass

import numpy as np

from gaitcore.recording import COPS, SHEARS, Channel, Floats, Quantity, Recording
from gaitcore.signals.forces import force_channels, summed, total_cop
from gaitcore.signals.smoothing import lowpass
from gaitcore.signals.windows import CURVE_POINTS, stance_curves
from gaitcore.steps.table import Columns

COLUMNS = {Quantity.AP_FORCE: "ap_n", Quantity.ML_FORCE: "ml_n", Quantity.FREE_MOMENT: "free_moment_nm"}
_POINTS = np.linspace(-1, 1, CURVE_POINTS)


@dataclass(frozen=True, eq=False)
class Load:
    """One quantity under two feet, which add up to what was measured. `offsets` has a row a foot."""

    feet: tuple[Channel, Channel]
    offsets: Floats

    def zeroed(self, leg: int) -> Channel:
        return self.feet[leg].with_values(self.feet[leg].values - self.offsets[leg])


def shares_of(feet: tuple[Channel, Channel]) -> Floats:
    """Each foot's share of the vertical force. On an empty plate it is all the first one's."""
    first, second = (np.abs(foot.values) for foot in feet)
    share = np.divide(second, first + second, out=np.zeros(len(first)), where=first + second > 0)
    return np.array([1 - share, share])


def shared(whole: Channel, second: Floats, zero: float | Floats, shares: Floats) -> Load:
    """`second` is that foot's part of the zeroed `whole`. The offset goes with the weight."""
    offsets = zero * shares if np.any(zero) else np.zeros((2, 1))
    second = second + offsets[1]
    return Load((whole.with_values(whole.values - second), whole.with_values(second)), offsets)


def level(channel: Channel, where: np.ndarray) -> float:
    """What a channel reads while nothing is on it, or 0 if that is never seen."""
    values = channel.values[where]
    values = values[np.isfinite(values)]
    return float(np.median(values)) if len(values) > 0.02 * len(channel) else 0.0


def couple_nm(ap_n: Floats, ml_n: Floats, ap_mm: Floats, ml_mm: Floats) -> Floats:
    """How a horizontal force, at a place, turns the body about the vertical through the origin."""
    return np.nan_to_num(ml_mm * ap_n - ap_mm * ml_n) / 1000


def resultant(recording: Recording, like: Channel) -> dict[Quantity, Channel]:
    """Those of shear, centre of pressure and free moment that every plate gives, for all plates as one."""
    plates = force_channels(recording)

    def of_each(quantity: Quantity) -> list[Channel]:
        by_place = {(each.source, each.side): each for each in recording.select(quantity)}
        found = [by_place.get((plate.source, plate.side)) for plate in plates]
        return [] if None in found else [each.aligned(like) for each in found if each is not None]

    whole = {quantity: summed(parts) for quantity in SHEARS if (parts := of_each(quantity))}
    whole |= {quantity: cop.aligned(like) for quantity in COPS if (cop := total_cop(recording, quantity))}
    moments = of_each(Quantity.FREE_MOMENT)
    if len(moments) == 1:
        whole[Quantity.FREE_MOMENT] = moments[0]
    elif moments and len(whole) == 4:
        # Each plate's is about its own centre of pressure.
        moment = summed(moments).values.copy()
        for ap, ml, *places in zip(*map(of_each, (*SHEARS, *COPS)), strict=True):
            arms = (place.values - whole[quantity].values for place, quantity in zip(places, COPS, strict=True))
            moment += couple_nm(ap.values, ml.values, *arms)
        whole[Quantity.FREE_MOMENT] = moments[0].with_values(moment)
    return whole


def measured_loads(
    feet: list[dict[Quantity, Channel]], in_air: list[np.ndarray] | tuple[np.ndarray, ...]
) -> dict[Quantity, Load]:
    """From the `resultant` of each foot's own plates."""
    return {
        quantity: Load(
            (feet[0][quantity], feet[1][quantity]),
            np.array([[level(foot[quantity], where)] for foot, where in zip(feet, in_air, strict=True)]),
        )
        for quantity in COLUMNS
        if quantity in feet[0] and quantity in feet[1]
    }


def _shear_curves(steps: Columns, load: Load, cutoff_hz: float) -> Floats:
    """Each step's force over its stance, in 101 points."""
    curves = np.empty((len(steps["leg"]), CURVE_POINTS))
    for leg in (0, 1):
        foot, own = load.zeroed(leg), steps["leg"] == leg
        limits = ((steps[name][own] - foot.start_s) * foot.rate_hz for name in ("contact_s", "toe_off_s"))
        curves[own] = stance_curves(lowpass(foot, cutoff_hz), *limits)
    return curves


def with_propulsion(steps: Columns, loads: dict[Quantity, Load], cutoff_hz: float) -> tuple[Columns, Floats | None]:
    """Add braking and propulsive peaks and impulses, as positive sizes, and give the fore-aft curves.

    A walker brakes first and pushes after, which shows which way is forward in each stretch of steps. The brief
    forward jolt of a heel strike is no propulsion, and the drag of a toe no braking.
    """
    if Quantity.AP_FORCE not in loads:
        return steps, None
    curves = _shear_curves(steps, loads[Quantity.AP_FORCE], cutoff_hz)
    stretch = np.cumsum(np.diff(steps["step"], prepend=-2) != 1)
    late = np.bincount(stretch, np.nan_to_num(curves @ _POINTS))
    curves *= np.where(late[stretch] < 0, -1, 1)[:, None]
    braking, pushing = (-curves * (_POINTS < 0.7)).clip(0), (curves * (_POINTS > -0.6)).clip(0)
    stance_s = steps["contact_time_s"]
    measures = {
        "braking_peak_n": braking.max(axis=1),
        "propulsive_peak_n": pushing.max(axis=1),
        "braking_impulse_ns": np.trapezoid(braking, _POINTS / 2) * stance_s,
        "propulsive_impulse_ns": np.trapezoid(pushing, _POINTS / 2) * stance_s,
    }
    return steps | measures, curves
