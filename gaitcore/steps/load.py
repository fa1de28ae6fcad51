"""The load stimulus of many loading cycles, whether their peaks were measured or estimated."""

import numpy as np

from gaitcore.recording import Floats
from gaitcore.steps.classifier.settings import ActivitySettings


def load_stimulus(
    peaks_bw: Floats, settings: ActivitySettings = ActivitySettings(), weights: Floats | float = 1.0
) -> float:
    """The root of the sum of each peak to the power m."""
    return float(np.sum(weights * np.asarray(peaks_bw, float) ** settings.exponent) ** (1 / settings.root_order))
