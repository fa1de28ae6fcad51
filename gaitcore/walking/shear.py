"""Share one plate's horizontal forces and free moment between two feet.

Shear does not follow the vertical share, since the trailing foot pushes while the leading one brakes, and each
pushes the body towards the other. A fitted correction to that share puts this back. Every term of it changes sign
with the force, so it does not matter which way the plate's axes point.
"""

from collections.abc import Mapping

import numpy as np
from numpy.polynomial import chebyshev

from gaitcore.recording import COPS, SHEARS, Channel, Floats, Quantity
from gaitcore.signals.smoothing import lowpass
from gaitcore.walking.loads import Load, couple_nm, shared, shares_of
from gaitcore.walking.model import TransferModel, fitted
from gaitcore.walking.plate import Plate
from gaitcore.walking.split import Split

_CUTOFF_HZ, _SLOW_HZ = 40.0, 8.0
_CLEAR_LEAN = 0.03


def terms(plate: Plate, split: Split, shear: Channel) -> tuple[Floats, Floats]:
    """For each of `Phases.samples`: the trailing foot's shear if it were in proportion, and the terms to add.

    A foot's lean is its shear over its vertical force, and is known where it is last, or first, alone. All terms
    vanish with either foot's load.
    """
    phases = split.phases
    at, phase, _ = phases.samples()
    smooth, total = lowpass(shear, _CUTOFF_HZ), plate.smooth_n[at]
    trailing = np.where(split.legs.leg[phase] == 1, split.smooth_n[0][at], split.smooth_n[1][at])
    share = (trailing / total).clip(0, 1)
    behind, ahead = ((smooth[edge] / plate.smooth_n[edge])[phase] for edge in (phases.start, phases.end))
    apart = behind - ahead
    leans = np.array([np.tanh(apart / _CLEAR_LEAN) / 10, behind, ahead, smooth[at] / total, apart * (share - 0.5)])
    unforeseen = smooth[at] - trailing * behind - (total - trailing) * ahead
    jolts = np.array([unforeseen, (smooth - lowpass(shear, _SLOW_HZ))[at]])
    both = share * (1 - share)
    return share * smooth[at], np.nan_to_num(np.concatenate([leans * both * total, jolts * np.sqrt(both)]))


def split_loads(
    plate: Plate,
    split: Split,
    whole: Mapping[Quantity, Channel],
    zeros: Mapping[Quantity, float],
    model: TransferModel | None = None,
) -> dict[Quantity, Load]:
    """`whole` is the plate's `resultant`. The feet's forces add up to it, and so do their moments."""
    if not whole.keys() & set(SHEARS):
        return {}
    (at, phase, time), shares = split.phases.samples(), shares_of(split.force)
    loads = {}
    for quantity, curves in zip(SHEARS, (model or fitted()).shear, strict=True):
        if quantity in whole:
            zero = zeros.get(quantity, 0)
            shear = whole[quantity].with_values(whole[quantity].values - zero)
            trailing, more = terms(plate, split, shear)
            for term, curve in zip(more, curves, strict=True):
                trailing += term * chebyshev.chebval(2 * time - 1, curve)
            # As with vertical force, what the filter took out is the heel strike's.
            second = shear.values * shares[1]
            second[at] = np.where(split.legs.leg[phase] == 1, shear.values[at] - trailing, trailing)
            second = np.where(shares.all(axis=0), second, shear.values * shares[1])
            loads[quantity] = shared(whole[quantity], second, zero, shares)
    if Quantity.FREE_MOMENT in whole and len(loads) == 2 and split.ap and split.ml:
        moment = whole[Quantity.FREE_MOMENT]
        # Two feet that push different ways turn the body, and the plate counts that as free moment.
        couple = np.zeros(len(moment))
        for leg in (0, 1):
            forces = (loads[quantity].zeroed(leg).values[at] for quantity in SHEARS)
            arms = (
                own[leg].values[at] - whole[q].values[at] for own, q in zip((split.ap, split.ml), COPS, strict=True)
            )
            couple[at] += couple_nm(*forces, *arms)
        own, zero = moment.with_values(moment.values - couple), zeros.get(Quantity.FREE_MOMENT, 0)
        loads[Quantity.FREE_MOMENT] = shared(own, (own.values - zero) * shares[1], zero, shares)
    return loads
