"""The three models of Kimura et al., "The method for separation of superimposed ground reaction forces and
center of pressures of gait during double stance phase".

With forward positive their equations 3 and 4 have the wrong sign, so W = 1 - (G - R)/ST here. ST is the
centre of pressure's advance across the double stance, where theirs runs from one heel contact to the next.
They had no treadmill: on one, positions are taken on the belt.
"""

import numpy as np

from gaitcore.recording import Floats
from gaitcore.signals.gaps import spans
from gaitcore.signals.smoothing import lowpass
from gaitcore.walking.lever import Shared, anchors
from gaitcore.walking.model import Model
from gaitcore.walking.phases import Phases
from gaitcore.walking.plate import Plate

FUSION_TIME = 0.6
_FUSION_CUTOFF_HZ = 30.0
_MARGIN_S = 0.05
_BLUR_S = 0.008
"""Smoothing spreads the transfer this far past the limits that the force gives it."""


def cop_model(time: Floats) -> Floats:
    """Their equation 5: how far the trailing foot's centre of pressure has moved, in step lengths."""
    return 0.1 * np.exp(2.5 * (time - 1)) - 0.008


def kimura(plate: Plate, phases: Phases, model: Model, method: str) -> Shared:
    """`method` is "kimura_grf", "kimura_cop" or "kimura", which is their fusion of the two."""
    at, phase, time = phases.samples()
    usual, total = model.usual_share(time), plate.smooth_n[at]
    if plate.ap_mm is None:
        return Shared(usual * total)
    behind, ahead = anchors(plate, phases, 0, at, phase, round(_BLUR_S * plate.rate_hz))
    step_mm, measured = ahead - behind, plate.ap_mm[at]
    if method == "kimura_grf":
        trailing_mm = measured - step_mm * (1 - usual)
        return Shared(usual * total, np.array([trailing_mm, trailing_mm + step_mm]))

    trailing_mm = behind + step_mm * cop_model(time)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = 1 - (measured - trailing_mm) / step_mm
    share = np.where(np.isfinite(share), share.clip(0, 1), usual)
    trailing_n = share * total
    if method == "kimura":
        trailing_n = _smoothed(plate, phases, np.where(time < FUSION_TIME, share, usual) * total)
    return Shared(trailing_n, np.array([trailing_mm, trailing_mm + step_mm]))


def _smoothed(plate: Plate, phases: Phases, trailing_n: Floats) -> Floats:
    """Low-pass the trailing foot's force, with its single stance before it and its swing after."""
    if not len(phases):
        return trailing_n
    margin = round(_MARGIN_S * plate.rate_hz)
    at = spans(phases.start - margin, phases.end + 1 + margin)
    phase = np.repeat(np.arange(len(phases)), phases.end + 1 - phases.start + 2 * margin)
    early, late = at < phases.start[phase], at > phases.end[phase]
    pieces = np.where(late, 0, np.nan_to_num(plate.smooth_n.take(at, mode="clip")))
    pieces[~early & ~late] = trailing_n
    return lowpass(plate.raw.with_values(pieces), _FUSION_CUTOFF_HZ, order=2)[~early & ~late]
