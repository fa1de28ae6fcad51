"""A contact is timed at the foot of its force. A device that blanks or smooths that part moves the time."""

import numpy as np

from gaitcore.notices import Notice, notice
from gaitcore.quality.case import excerpt
from gaitcore.recording import Floats, Recording
from gaitcore.signals.forces import force_channels
from gaitcore.signals.gaps import known_mean
from gaitcore.signals.smoothing import lowpass
from gaitcore.steps.table import FORCE_MEASURES

TIMED = ("contact_time", "swing_time", "flight_time", "double_support", "duty_factor")
LANDING = ("impact_peak", "loading_rate", "peak_loading_rate", "vertical_stiffness", "leg_stiffness")
_MOST_BLANKED, _MOST_UNEVENLY_BLANKED = 0.1, 0.05
"""Of the peak."""
_LIGHT_SHARE, _BRIEFEST_LIGHT_S = 0.04, 0.02
"""In 105 walks in insoles, every foot spent at least 26 ms of a step under this share of its peak."""
_BODY_HZ = 20.0
_MOST_SMOOTHER = 2.5
"""In 105 walks in insoles, healthy or not, one foot's force was at most 1.6 times as rough as the other's."""


def edge_notices(recording: Recording) -> list[Notice]:
    if not (channels := force_channels(recording)):
        return []
    channels = excerpt(channels)
    forces = [each.values[np.isfinite(each.values)] for each in channels]
    if len(forces) > 2 or not all(len(each) > 500 and each.max() > 0 for each in forces):
        return []
    tops = np.array([np.percentile(each, 99) for each in forces]).clip(1)
    if tops.min() < 0.05 * tops.max():
        return []
    blanked_n = np.array([_blanked_n(each) for each in forces])
    if (blanked_n / tops).max() > _MOST_BLANKED or np.ptp(blanked_n / tops) > _MOST_UNEVENLY_BLANKED:
        said = "A channel reads zero for any force under {blanked_n:.0f} N, so its contacts cannot be timed."
        advice = "Export the force with no threshold."
        return [notice("contacts.blanked", said, blanked_n=blanked_n.max(), measures=TIMED, advice=advice)]
    if len(channels) < 2:
        return []
    light_s = [
        _light_samples(force / top) / each.rate_hz for force, top, each in zip(forces, tops, channels, strict=True)
    ]
    if np.min(light_s) < _BRIEFEST_LIGHT_S < np.max(light_s) / 2 and (blanked_n < _LIGHT_SHARE / 4 * tops).all():
        said = "One foot's force drops to zero far more abruptly than the other's, so its sensor misses light loads."
        advice = "Zero both sensors with the feet off the ground."
        return [notice("contacts.zero_too_high", said, measures=(*FORCE_MEASURES, *TIMED), advice=advice)]
    rough = np.array([known_mean(np.abs(np.diff(lowpass(each, _BODY_HZ), 3))) for each in channels]) / tops
    if rough.max() > _MOST_SMOOTHER * rough.min():
        said = "One foot's force is far smoother or noisier than the other's, so their contacts cannot be timed alike."
        advice = "Export both feet with the same filter, or none."
        return [notice("contacts.unlike_sensors", said, measures=(*TIMED, *LANDING), advice=advice)]
    return []


def _light_samples(share: Floats) -> float:
    """The samples of a step that are above zero and yet light. NaN unless the force rests at exactly zero."""
    steps = np.count_nonzero(np.diff(share > 0.4)) / 2
    light = np.count_nonzero((share > 0) & (share < _LIGHT_SHARE))
    return light / steps if steps >= 10 and (share == 0).mean() > 0.1 else np.nan


def _blanked_n(force: Floats) -> float:
    """Over many steps, some sample falls just above any level that a force passes through."""
    landings = (force[1:] > 0) & (force[:-1] == 0)
    return float(force[force > 0].min()) if landings.sum() >= 10 and (force == 0).mean() > 0.1 else 0.0
