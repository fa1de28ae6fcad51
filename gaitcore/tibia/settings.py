"""The settings of the peak-force estimate."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitcore.settings import setting
from gaitcore.symmetry.settings import ComparisonSettings

METHODS = {
    "timing": "Stride timing",
    "charry": "Charry, as published",
    "kiernan": "Kiernan's refit",
    "log": "Logarithmic fit",
    "linear": "Linear fit",
    "mass": "Body mass alone",
}
EVENTS = {
    "hs": "Heel strike (HS)",
    "ipa": "Initial peak (IPA)",
    "mp": "Maximum peak (MP)",
    "p2p": "Peak to peak",
}


@dataclass(frozen=True)
class PeakForceSettings(ComparisonSettings):
    """How peak force is estimated from the shin, over what time, and how two shins are compared.

    Examples
    --------
    >>> PeakForceSettings(method="charry", up="negative").method
    'charry'
    """

    method: str = setting("timing", "Model", "Stride timing does best on new runners.", choices=METHODS)
    event: str = setting("mp", "Event", "What the linear and logarithmic fits read.", choices=EVENTS)
    calibrated: bool = setting(True, "Use the calibration", "Applies when the athlete has one.")
    channel: str | None = setting(
        None,
        "Axial channel",
        "The name of the channel along the shin; for two shins, both with a comma between. Found when left out.",
        high=200,
        advanced=True,
    )
    up: str = setting(
        "auto",
        "Up is",
        "The sign of the axial channel when the athlete stands.",
        choices={"auto": "Found from the data", "positive": "Positive", "negative": "Negative"},
        advanced=True,
    )
    cutoff_hz: float = setting(
        60.0,
        "Low-pass cutoff",
        "Applied before the size of each event is read. The models were fitted at 60 Hz.",
        unit="Hz",
        low=20,
        high=1000,
        step=10,
        advanced=True,
    )

    def covers(self, time_s: pd.Series) -> pd.Series:
        return time_s.between(self.start_s or -np.inf, np.inf if self.end_s is None else self.end_s)
