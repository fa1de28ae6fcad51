"""Mark the contacts that are not one whole foot on one plate."""

from collections.abc import Sequence

import numpy as np

from gaitcore.overground.footfalls import Footfall, companion, is_step
from gaitcore.overground.sides import share_a_foot
from gaitcore.recording import COPS, GRAVITY_M_S2, Recording
from gaitcore.steps.table import Columns

PARTIAL = "partial strike"
_LOADED_SHARE = 0.25
_LOPSIDED = 0.65
_LEAST_PEAK_BW = {True: 1.1, False: 0.7}
_UNLIKE_OWN_LEG = 1.25
_SHORTEST_SHARE = 0.65


def strike_fault(
    footfall: Footfall, others: Sequence[Footfall], recording: Recording, running: bool, edge_mm: float
) -> str:
    """Why a contact should not count, as far as its own trial shows. Empty for a clean one."""
    if not footfall.whole:
        return "cut off by a gap, or the recording's start or end"
    if not is_step(footfall):
        return "too brief or too long for a step"
    if footfall.crowded:
        return "more than one foot on the plate"
    for other in others:
        together = other.contact_s < footfall.toe_off_s and footfall.contact_s < other.toe_off_s
        if other is not footfall and (together if running else share_a_foot(footfall, other)):
            return f"{PARTIAL}: across two plates"
    force = footfall.smooth_n[footfall.samples]
    for quantity in COPS:
        if (centre := companion(footfall, recording, quantity)) is not None and centre.edges_mm:
            # Under little force, the centre of pressure is mostly noise.
            place = centre.values[footfall.samples][force > _LOADED_SHARE * force.max()]
            low, high = sorted(centre.edges_mm)
            if (np.minimum(place - low, high - place) < edge_mm).mean() > 0.03:
                return f"{PARTIAL}: at the plate's edge"
    mass_kg = recording.conditions.mass_kg
    if mass_kg and force.max() < _LEAST_PEAK_BW[running] * mass_kg * GRAVITY_M_S2:
        return f"{PARTIAL}: too light for the mass"
    peaks_n = [half.max() for half in np.array_split(force, 2) if len(half)]
    if not running and min(peaks_n) < _LOPSIDED * max(peaks_n):
        return f"{PARTIAL}: one of the two peaks is missing"
    return ""


def session_faults(contacts: Columns) -> np.ndarray:
    """`excluded`, with what only the other trials show. Sizes are held against the same leg's, to keep asymmetry."""
    reasons = np.full(len(contacts["side"]), "the same as another trial's", dtype=object)
    marks = np.column_stack([contacts[name] for name in ("contact_s", "toe_off_s", "peak_n")])
    firsts = np.unique(marks, axis=0, return_index=True)[1]
    reasons[firsts] = contacts["excluded"][firsts]
    sizes = np.column_stack([contacts[name] for name in ("contact_time_s", "peak_n", "impulse_ns")])
    if len(clean := np.flatnonzero(reasons == "")) >= 3:
        short = sizes[clean, 0] < _SHORTEST_SHARE * np.median(sizes[clean, 0])
        reasons[clean[short]] = f"{PARTIAL}: far shorter than the others"
    for side in ("left", "right"):
        if len(own := np.flatnonzero((reasons == "") & (contacts["side"] == side))) >= 3:
            ratios = sizes[own] / np.median(sizes[own], axis=0)
            reasons[own[(ratios > 1.35).any(axis=1)]] = "unlike this leg's other contacts"
            reasons[own[(ratios < 1 / _UNLIKE_OWN_LEG).any(axis=1)]] = f"{PARTIAL}: smaller than this leg's others"
    return reasons.astype(str)
