"""A walker may put two or three feet on one long plate. The walking method splits those."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import signal

from gaitcore.overground.footfalls import Footfall, companion, on_plate
from gaitcore.recording import COPS, Quantity, Recording, Side
from gaitcore.signals.smoothing import lowpass
from gaitcore.steps.zeroing import as_given
from gaitcore.walking.plate import prepare
from gaitcore.walking.split import split_plate

_LONGEST_ROLL_MM = 380.0
_SHORTEST_TWO_STEPS_S = 0.6
_MARGIN_S = 0.15
_SIDES: tuple[Side, Side] = ("left", "right")


def one_foot_each(
    footfalls: Sequence[Footfall], recording: Recording, cutoff_hz: float, threshold_n: float
) -> list[Footfall]:
    """A load of several feet becomes a footfall for each. One that cannot be split is `crowded`."""
    found = []
    for footfall in footfalls:
        if _is_crowded(footfall, recording):
            found += _split(footfall, recording, cutoff_hz, threshold_n) or [replace(footfall, crowded=True)]
        else:
            found.append(footfall)
    return sorted(found, key=lambda each: each.contact_s)


def _is_crowded(footfall: Footfall, recording: Recording) -> bool:
    """The centre of pressure travels further than a foot is long; or, without one, the force has a third peak."""
    if footfall.duration_s < _SHORTEST_TWO_STEPS_S:
        return False
    force = footfall.smooth_n[footfall.samples]
    if (ap := companion(footfall, recording, Quantity.COP_AP)) is not None:
        place = ap.values[footfall.samples][force > 0.3 * force.max()]
        if np.isfinite(place).any():
            return bool(np.nanmax(place) - np.nanmin(place) > _LONGEST_ROLL_MM)
    smooth = lowpass(replace(footfall.plate, values=force, filtered=None), 6)
    return len(signal.find_peaks(smooth, prominence=0.06 * force.max())[0]) >= 3


def _split(footfall: Footfall, recording: Recording, cutoff_hz: float, threshold_n: float) -> list[Footfall]:
    whole = footfall.stance.zeroed
    force = whole.between(footfall.contact_s - _MARGIN_S, footfall.toe_off_s + _MARGIN_S)
    ap, ml = (companion(footfall, recording, quantity) for quantity in COPS)
    split = split_plate(prepare(force, ap, ml, cutoff_hz=cutoff_hz), "lever")
    if not len(split.phases) or split.phases.doubtful.any() or split.legs.stretch.any():
        return []
    feet = []
    for side, foot in zip(_SIDES, split.force, strict=True):
        own = replace(foot, name=whole.name, source=whole.source, side=side if split.legs.named.all() else None)
        feet += [replace(each, split=True) for each in on_plate(own, as_given, cutoff_hz, threshold_n)]
    return feet if len(feet) == len(split.phases) + 1 else []
