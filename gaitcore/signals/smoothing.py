"""The smoothing that methods apply before they look for events."""

from functools import lru_cache

import numpy as np
from scipy import ndimage, signal

from gaitcore.notices import Statement, statement
from gaitcore.recording import Channel, Floats
from gaitcore.signals.gaps import between_gaps, bridged

HIGHEST_CUTOFF_SHARE = 0.45
"""Of the sampling rate. The signal holds nothing that a higher cutoff would remove."""
_NOTCH_WIDTH_HZ = 0.7


def is_smoothed(channel: Channel, cutoff_hz: float) -> bool:
    """Whether `lowpass` filters this channel, or leaves it as it is."""
    return channel.filtered is None and cutoff_hz < HIGHEST_CUTOFF_SHARE * channel.rate_hz


def lowpass(channel: Channel, cutoff_hz: float, order: int = 4) -> Floats:
    """Zero-lag Butterworth low-pass, `order` per pass and uncorrected, between long gaps."""
    values, rate_hz = bridged(channel), channel.rate_hz
    filters = [_butterworth(order, cutoff_hz, rate_hz)] if is_smoothed(channel, cutoff_hz) else []
    padding = int(3 * rate_hz / cutoff_hz)
    if channel.hum_hz and channel.hum_hz < rate_hz / 2:
        filters.append(np.concatenate(signal.iirnotch(channel.hum_hz, channel.hum_hz / _NOTCH_WIDTH_HZ, fs=rate_hz)))
        padding = int(rate_hz)
    if not filters:
        return values
    sections = np.vstack(filters)
    return between_gaps(values, lambda piece: signal.sosfiltfilt(sections, piece, padlen=min(padding, len(piece) - 1)))


@lru_cache(maxsize=64)
def _butterworth(order: int, cutoff_hz: float, rate_hz: float) -> Floats:
    """Designing the filter takes longer than running it over half a minute of force."""
    return signal.butter(order, cutoff_hz, fs=rate_hz, output="sos")


def local_median(values: Floats, size: int) -> Floats:
    """The median of the `size` values around each. One bad value at either end does not decide it."""
    if len(values) <= size:
        return np.full(len(values), np.median(values) if len(values) else np.nan)
    return ndimage.median_filter(values, size, mode="mirror")


def sampling_methods(force: Channel, cutoff_hz: float) -> list[Statement]:
    said = statement(f"It was {lowpass_text()}.", cutoff_hz=cutoff_hz)
    if not is_smoothed(force, cutoff_hz):
        said = statement("It was not filtered again." if force.filtered else "It was not filtered.")
    return [
        statement("Vertical ground reaction force (GRF) was sampled at {rate_hz:g} Hz.", rate_hz=force.rate_hz),
        said,
    ]


def lowpass_text() -> str:
    return (
        "low-passed forward and backward with a 4th-order Butterworth filter at {cutoff_hz:g} Hz, "
        "uncorrected for the two passes"
    )
