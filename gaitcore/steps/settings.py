"""The settings that every way of finding steps shares."""

from typing import Any

import numpy as np

from gaitcore.recording import Floats
from gaitcore.settings import setting

CUTOFF_HZ = 40.0
THRESHOLD_N = 50.0
WALKING_THRESHOLD_N = 20.0
"""Lower, since a walker loads and unloads a foot slowly."""
PEAK_BW = {"running": 2.4, "walking": 1.25}
"""About how high the force under both feet peaks."""
_CHILD_N, _SMALL_ADULT_N, _ADULT_N, _LARGE_ADULT_N = 300.0, 380.0, 700.0, 1200.0


def threshold_for_body(threshold_n: float, force: Floats, gait: str) -> float:
    """The usual threshold is an adult's, and follows body weight outside their range. A chosen one stands."""
    usual_n = THRESHOLD_N if gait == "running" else WALKING_THRESHOLD_N
    some = force[:: max(len(force) // 20_000, 1)]
    if threshold_n != usual_n or not len(some := some[np.isfinite(some)]):
        return threshold_n
    low, high = np.percentile(some, [1, 99.5])
    weight_n = (high - min(low, 0)) / PEAK_BW[gait]
    share = np.interp(weight_n, [0, _CHILD_N, _SMALL_ADULT_N], [0, _CHILD_N / _ADULT_N, 1])
    share *= max(weight_n / _LARGE_ADULT_N, 1)
    return max(round(float(usual_n * share), 1), 1.0) if share < 3 else threshold_n


def cutoff_setting(advanced: bool = False) -> Any:
    explained = "Smoothing before steps are measured. Lower values flatten the impact peak."
    return setting(CUTOFF_HZ, "Low-pass cutoff", explained, unit="Hz", low=5, high=500, step=5, advanced=advanced)


def threshold_setting(
    default: float | None = THRESHOLD_N, more: str = "", label: str = "Contact threshold", advanced: bool = False
) -> Any:
    explained = f"A foot is on the ground above this force. {more}".strip()
    return setting(default, label, explained, unit="N", low=1, high=190, step=5, advanced=advanced)
