"""Say what a force recording shows, so that it goes to an analysis that suits it."""

from enum import StrEnum

import numpy as np

from gaitcore.recording import Channel, Floats, Recording
from gaitcore.signals.contacts import LIGHTEST_PEAK_N, RUNNING_CONTACT_S, find_contacts, rough_floor
from gaitcore.signals.flight import airborne
from gaitcore.signals.forces import force_channels, summed
from gaitcore.signals.smoothing import lowpass

_PIECE_S = 60.0
_MOST_PIECES = 20
_WINDOW_S = 3.0
SEEN_WHOLE_UP_TO_S = _PIECE_S * _MOST_PIECES


class Gait(StrEnum):
    RUNNING = "running"
    WALKING = "walking"
    STANDING = "standing"
    EMPTY = "empty"
    OTHER = "other"
    NO_FORCE = "no force"

    @property
    def shown(self) -> str:
        """Completes "The recording shows ..."."""
        return {
            Gait.EMPTY: "an empty plate",
            Gait.OTHER: "movement with no regular steps",
            Gait.NO_FORCE: "no vertical force",
        }.get(self, self.value)


def detect_gait(recording: Recording, start_s: float | None = None, end_s: float | None = None) -> Gait:
    """The gait that fills most of a recording, or of a range of it; without any, whether someone stands there.

    A long recording is judged from 20 pieces of a minute, spread evenly.
    """
    channels = [channel.between(start_s, end_s) for channel in force_channels(recording)]
    if not channels:
        return Gait.NO_FORCE
    first, last = channels[0].start_s, channels[0].end_s
    count = int(min(np.ceil((last - first) / _PIECE_S), _MOST_PIECES))
    seconds = dict.fromkeys(Gait, 0.0)
    for piece_s in np.linspace(first, max(last - _PIECE_S, first), count):
        pieces = [channel.between(piece_s, piece_s + _PIECE_S) for channel in channels]
        if all(len(piece) for piece in pieces):
            for gait, duration_s in _time_in_each(summed(pieces)).items():
                seconds[gait] += duration_s
    if seconds[Gait.RUNNING] or seconds[Gait.WALKING]:
        return Gait.RUNNING if seconds[Gait.RUNNING] >= seconds[Gait.WALKING] else Gait.WALKING
    return next((gait for gait in (Gait.OTHER, Gait.STANDING) if seconds[gait]), Gait.EMPTY)


def _time_in_each(force: Channel) -> dict[Gait, float]:
    rate_hz = force.rate_hz
    smooth = lowpass(force, 30)
    known = smooth[~np.isnan(smooth)]
    if not len(known):
        return {}
    low, middle, high = np.percentile(known, [1, 50, 99])
    if known.max() - known.min() < LIGHTEST_PEAK_N and (middle < LIGHTEST_PEAK_N or high - low < 0.1 * middle):
        return {Gait.STANDING if middle >= LIGHTEST_PEAK_N else Gait.EMPTY: len(known) / rate_hz}

    floor = rough_floor(smooth, rate_hz)
    contacts = find_contacts(smooth - floor, rate_hz, 0.05)
    running, *_ = airborne(smooth, contacts, rate_hz)
    seconds = (contacts.stops - contacts.starts) / rate_hz
    # Overground, a walker's one to three footfalls make one long contact on an otherwise empty plate.
    lowest = np.full(len(smooth), low)
    passes = find_contacts(smooth - lowest, rate_hz, 0.05)
    pass_s = (passes.stops - passes.starts) / rate_hz
    footfalls = (pass_s > RUNNING_CONTACT_S[1]) & (pass_s < 2.5) & (passes.whole | (len(known) < 3 * rate_hz))
    footfalls &= abs(low) < 0.3 * (high - low)
    walking_s = max(_rhythmic_s(smooth, rate_hz), pass_s[footfalls].sum())
    # Walking throws up a stray flat trough now and then; running gives one for nearly every step.
    running_s = 1.5 * seconds[running].sum()
    quiet = np.median(np.abs(known - middle)) < 0.02 * abs(middle) and middle >= LIGHTEST_PEAK_N
    rest = Gait.STANDING if quiet and known.max() < 1.3 * middle else Gait.OTHER
    return {Gait.RUNNING: running_s, Gait.WALKING: walking_s, rest: len(known) / rate_hz}


def _rhythmic_s(smooth: Floats, rate_hz: float) -> float:
    """Seconds in which a plate stays loaded while its force repeats at a walker's pace."""
    size = int(min(_WINDOW_S * rate_hz, len(smooth)))
    if size < 1.5 * rate_hz:
        return 0.0
    windows = smooth[: len(smooth) // size * size].reshape(-1, size)
    windows = windows[~np.isnan(windows).any(axis=1)]
    mean = windows.mean(axis=1, keepdims=True)
    loaded = (mean[:, 0] > LIGHTEST_PEAK_N) & (windows.min(axis=1, initial=np.inf) > 0.15 * mean[:, 0])
    loaded &= windows.max(axis=1, initial=0) < 1.75 * mean[:, 0]
    waves = (windows - mean)[loaded & (windows.std(axis=1) > 0.02 * mean[:, 0])]
    if not len(waves):
        return 0.0
    likeness = np.fft.irfft(np.abs(np.fft.rfft(waves, 2 * size)) ** 2)[:, :size]
    lags = np.arange(int(0.35 * rate_hz), int(min(1.8 * rate_hz, 0.6 * size)))
    repeats = likeness[:, lags] / likeness[:, :1] * size / (size - lags)
    swings = likeness[:, : lags[-1]].min(axis=1) < -0.1 * likeness[:, 0]
    return float(((repeats.max(axis=1) > 0.5) & swings).sum() * size / rate_hz)
