"""Hold the centre of pressure against the force: it starts to cross at the moment that the second foot lands."""

from dataclasses import replace

import numpy as np

from gaitcore.notices import notice
from gaitcore.recording import COPS, Recording
from gaitcore.walking.double_support import find_double_support
from gaitcore.walking.plate import plate_of
from gaitcore.walking.transfers import find_transfers

_LEAST_LAG_S = 0.02
"""On 32 real recordings the two were within 0.01 s."""
_SLOWEST_S = 0.27
"""Of double support. A slower foot lands too softly for the force to time it."""
_LOOKED_AT_S, _FEWEST_LANDINGS = 30.0, 4


def with_cop_in_step(recording: Recording, cutoff_hz: float) -> Recording:
    """A device may filter or send its centre of pressure apart from the force, which delays it."""
    middle_s = (recording.main_channel.start_s + recording.duration_s) / 2
    plate = plate_of(recording.crop(middle_s - _LOOKED_AT_S / 2, middle_s + _LOOKED_AT_S / 2), cutoff_hz)
    if plate.ap_mm is None:
        return recording
    transfers, landings = find_transfers(plate), find_double_support(plate.without_cop()).start
    crossings, lasts_s = transfers.start, (transfers.end - transfers.start) / plate.rate_hz
    if min(len(crossings), len(landings)) < _FEWEST_LANDINGS or np.median(lasts_s) > _SLOWEST_S:
        return recording
    apart_s = (crossings[:, None] - landings) / plate.rate_hz
    lags_s = apart_s[np.arange(len(apart_s)), np.abs(apart_s).argmin(axis=1)]
    lag_s, least_s = float(np.median(lags_s)), max(_LEAST_LAG_S, 1.5 / plate.rate_hz)
    if abs(lag_s) <= least_s or (np.abs(lags_s - lag_s) <= least_s).mean() < 0.7:
        return recording
    channels = tuple(
        replace(each, start_s=each.start_s - lag_s).aligned(each) if each.quantity in COPS else each
        for each in recording.channels
    )
    said = "The centre of pressure comes {lag_ms:.0f} ms " + ("after" if lag_s > 0 else "before")
    found = notice("cop.out_of_step", said + " the force, and was moved to meet it.", lag_ms=1000 * abs(lag_s))
    return replace(recording, channels=channels).noting(found)
