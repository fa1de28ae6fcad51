"""A motor or the mains adds one steady tone, which goes on while nobody's force changes."""

from dataclasses import replace

import numpy as np

from gaitcore.notices import notice
from gaitcore.recording import FORCES, Channel, Recording
from gaitcore.signals.forces import force_channels
from gaitcore.signals.gaps import runs, spans
from gaitcore.signals.remembering import by_samples
from gaitcore.signals.smoothing import lowpass
from gaitcore.steps.settings import CUTOFF_HZ

_LOOKED_AT_S, _SHORTEST_S = 20.0, 3.0
_LOWEST_HZ, _BODY_HZ = 9.0, 5.0
_LEAST_SHARE = 0.02
"""Of mean force, after the usual smoothing. Less moves no measure."""


def with_vibration_marked(recording: Recording) -> Recording:
    """The samples stay as they are. Smoothing takes the tone out of each channel that is marked with it."""
    tones = [found for force in force_channels(recording) if not force.filtered and (found := _tone(_middle(force)))]
    if not tones:
        return recording
    size_n, hz = max(tones)
    channels = tuple(replace(each, hum_hz=hz) if each.quantity in FORCES else each for each in recording.channels)
    said = "The force shakes by {size_n:.0f} N at {hz:.1f} Hz, as from a motor. That was filtered out of the measures."
    return replace(recording, channels=channels).noting(notice("vibration.removed", said, size_n=size_n, hz=hz))


def _middle(force: Channel) -> Channel:
    middle_s = (force.start_s + force.end_s) / 2
    return force.between(middle_s - _LOOKED_AT_S / 2, middle_s + _LOOKED_AT_S / 2)


@by_samples
def _tone(part: Channel) -> tuple[float, float] | None:
    """Its size and frequency. A stride's harmonics are strong too, but not in the quiet between the steps."""
    if len(part) < _SHORTEST_S * part.rate_hz or part.rate_hz < 4 * _LOWEST_HZ:
        return None
    smooth, slow = lowpass(part, CUTOFF_HZ), lowpass(part, _BODY_HZ)
    if (known := np.isfinite(smooth + slow)).mean() < 0.5:
        return None
    starts, stops = runs(slow < np.percentile(slow[known], 20))
    if not len(starts):
        return None
    quiet, at = np.zeros(len(smooth)), spans(starts, stops)
    means = np.add.reduceat(smooth[at], np.append(0, np.cumsum(stops - starts)[:-1])) / (stops - starts)
    quiet[at] = smooth[at] - np.repeat(means, stops - starts)
    padded, weight_n = 4 * len(smooth), abs(smooth[known].mean())
    hz = np.fft.rfftfreq(padded, 1 / part.rate_hz)
    in_quiet = 2 * np.fft.rfft(quiet, padded) / len(at)
    throughout = 2 * np.fft.rfft(np.nan_to_num(smooth - slow), padded) / known.sum()
    agrees = (hz > _LOWEST_HZ) & (np.abs(in_quiet - throughout) < 0.3 * np.abs(in_quiet))
    best = np.argmax(np.abs(in_quiet) * agrees)
    size_n = float(np.abs(in_quiet[best]) * agrees[best])
    is_most = size_n**2 / 2 > 0.5 * np.mean(quiet[at] ** 2)
    return (size_n, float(hz[best])) if is_most and size_n > _LEAST_SHARE * weight_n else None
