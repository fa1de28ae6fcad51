"""The three models of Kimura et al., "The method for separation of superimposed ground reaction forces and
center of pressures of gait during double support phase".

With forward positive their equations 3 and 4 have the wrong sign, so W = 1 - (G - R)/ST here. ST is the
centre of pressure's advance across the double support, where theirs runs from one heel contact to the next.
They had no treadmill: on one, positions are taken on the belt.
"""

import numpy as np
import pandas as pd

from gaitcore.recording import Floats, Ints
from gaitcore.signals.windows import sample_at
from gaitcore.walking.lever import Shared, anchors, smoothed
from gaitcore.walking.model import TransferModel
from gaitcore.walking.phases import Phases
from gaitcore.walking.plate import Plate

FUSION_TIME = 0.6
_FUSION_CUTOFF_HZ = 30.0
_BLUR_S = 0.008
"""Smoothing spreads the transfer this far past the limits that the force gives it."""


def cop_model(time: Floats) -> Floats:
    """Their equation 5: how far the trailing foot's centre of pressure has moved, in step lengths."""
    return 0.1 * np.exp(2.5 * (time - 1)) - 0.008


def kimura(plate: Plate, phases: Phases, model: TransferModel, method: str) -> Shared:
    """`method` is "kimura_grf", "kimura_cop" or "kimura", which is their fusion of the two."""
    at, phase, time = phases.samples()
    usual, total = model.usual_share(time), plate.smooth_n[at]
    if plate.ap_mm is None:
        return Shared((_in_a_limp(plate, phases, usual, phase) if method == "force" else usual) * total)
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
        trailing_n = smoothed(plate, phases, np.where(time < FUSION_TIME, share, usual) * total, _FUSION_CUTOFF_HZ, 2)
    return Shared(trailing_n, np.array([trailing_mm, trailing_mm + step_mm]))


def _in_a_limp(plate: Plate, phases: Phases, share: Floats, phase: Ints) -> Floats:
    """Our addition: a leg that bears less in its single stances bears less in double support too."""
    between = np.linspace(phases.end[:-1], phases.start[1:], 11, axis=1)[:, 2:-2]
    levels = np.where(phases.follows(plate.rate_hz), sample_at(plate.smooth_n, between).mean(axis=1), np.nan)
    # The legs take turns, so every other fall of that level is a rise.
    turns = (-1.0) ** np.arange(len(phases))
    falls = np.full(len(phases), np.nan)
    falls[1:-1] = np.log(levels[:-1] / levels[1:])
    stretch = np.cumsum(np.append(False, np.isnan(levels)))[: len(phases)]
    steady = pd.Series(falls * turns).groupby(stretch).rolling(7, center=True, min_periods=1).median().to_numpy()
    weighted = share * np.exp(np.nan_to_num(steady * turns))[phase]
    return weighted / (weighted + 1 - share)
