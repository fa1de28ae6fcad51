"""How a model's estimate changes with the one input that it leans on most."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitcore.recording import Floats
from gaitcore.tibia.estimates import estimate
from gaitcore.tibia.fitted import fitted
from gaitcore.tibia.models import BASELINE, EVENT_NAMES, Model
from gaitcore.tibia.result import PeakForceResult
from gaitcore.tibia.strides import TIMING

_POINTS = 120


@dataclass(frozen=True, eq=False)
class Curve:
    """`estimates` and `baseline` have a row for each `x`, which stands for the strides' `column`."""

    column: str
    label: str
    x: Floats
    estimates: pd.DataFrame
    baseline: pd.DataFrame


def model_curve(result: PeakForceResult, model: Model, event: str, mass_kg: float | None) -> Curve:
    """Every other input is held at the recording's median. Mass alone is drawn against `event`, which it ignores."""
    counted, fit = result.counted, fitted()
    if model.key == "timing":
        column, label = "steady_push_off_s", "Heel strike to push-off (s)"
        x = np.linspace(*fit.ranges[column], _POINTS)
    else:
        event = model.event or event
        name = EVENT_NAMES[event]
        column, label = f"{event}_g", f"{name[0].upper()}{name[1:]} (g)"
        x = np.linspace(min(max(counted[column].min(), -0.9), 0), max(1.2 * counted[column].max(), 8), _POINTS)
    held = counted[[*TIMING, *(f"{name}_g" for name in EVENT_NAMES)]].median().to_dict()
    strides = pd.DataFrame(held | {column: x, "gait": "running"})
    own, baseline = (estimate(strides, each, mass_kg, result.calibration, fit) for each in (model, BASELINE))
    return Curve(column, label, x, own, baseline)
