"""Apply a user's corrections of contact and toe-off to the loading cycles that the classifier found."""

from collections.abc import Sequence

import numpy as np

from gaitcore.steps.classifier.source import FootSignals
from gaitcore.steps.classifier.strides import CYCLE, CycleClass, Cycles
from gaitcore.steps.corrections import EventEdit

_SAME_CONTACT_S = 0.1
_UNTIMED_STANCE_S = 0.7


def corrected_cycles(cycles: Cycles, edits: Sequence[EventEdit], source: FootSignals, summed: bool) -> Cycles:
    """The classifier finds its own steps, so it may lack one that was removed, or have one that was added."""
    cycles = cycles[np.argsort(cycles["contact_s"], kind="stable")] if edits else cycles
    for at_s, contact_s, toe_off_s in edits:
        found_s = cycles["contact_s"]
        stance_s = np.nan_to_num(cycles["duty"] * cycles["stride_s"], nan=_UNTIMED_STANCE_S)
        if at_s is None:
            rows = np.flatnonzero(np.abs(found_s - contact_s) < _SAME_CONTACT_S)
        else:
            rows = np.flatnonzero((found_s <= at_s) & (at_s <= found_s + stance_s))
            rows = rows[np.argsort(np.abs(found_s[rows] + stance_s[rows] / 2 - at_s))]
        if len(rows) and contact_s is None and toe_off_s is None:
            cycles = np.delete(cycles, rows[0])
        elif len(rows):
            _retime(cycles, rows[0], contact_s, toe_off_s)
        elif at_s is None and contact_s is not None and toe_off_s is not None:
            row = int(np.searchsorted(found_s, contact_s))
            feet = (1 - cycles["foot"][row - 1] if row else 0,) if summed else range(len(source.sides))
            cycles = np.insert(cycles, row, _added(source, contact_s, toe_off_s, feet, summed))
    return cycles


def _retime(cycles: Cycles, row: int, contact_s: float | None, toe_off_s: float | None) -> None:
    """A contact also ends the same foot's previous stride."""
    own = cycles[row]
    later_s = 0 if contact_s is None else contact_s - own["contact_s"]
    stance_s = own["duty"] * own["stride_s"] if toe_off_s is None else toe_off_s - own["contact_s"]
    for previous in np.flatnonzero(cycles["foot"][:row] == own["foot"])[-1:]:
        cycles["duty"][previous] /= 1 + later_s / cycles["stride_s"][previous]
        cycles["stride_s"][previous] += later_s
    own["contact_s"] += later_s
    own["stride_s"] -= later_s
    own["duty"] = (stance_s - later_s) / own["stride_s"]


def _added(source: FootSignals, contact_s: float, toe_off_s: float, feet: Sequence[int], summed: bool) -> Cycles:
    """It goes to the most loaded foot. Its peak is from the middle of stance, where a sum is that foot's alone."""
    first, stop = (round(source.rate_hz * (contact_s + share * (toe_off_s - contact_s))) for share in (0.2, 0.8))
    reach = round(source.rate_hz)
    zero_n = 0 if summed else np.fmin.reduce(source.block(max(first - reach, 0), stop + reach))
    peaks_n = np.fmax.reduce(source.block(first, stop + 1)) - zero_n
    if np.isnan(peaks_n).all():
        return np.empty(0, CYCLE)
    most = int(np.nanargmax(peaks_n))
    return np.array([(contact_s, peaks_n[most], np.nan, np.nan, np.nan, feet[most], CycleClass.LAST_STEP)], CYCLE)
