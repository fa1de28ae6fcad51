"""Find and measure the walking stances in one foot's force."""

import numpy as np
import pandas as pd

from gaitcore.recording import Channel, Floats
from gaitcore.running.forces import measure_loading, stance_rows
from gaitcore.running.stances import Stances
from gaitcore.signals.contacts import contacts_around, curve_through
from gaitcore.signals.gaps import runs
from gaitcore.signals.smoothing import local_median, lowpass
from gaitcore.signals.windows import batches, crossing, sample_at
from gaitcore.walking.settings import WalkingSettings

STANCE_S = (0.3, 2.5)
_HEEL_STRIKE_SHARE = 0.1
_LOADED_SHARE = 0.3
_LIGHTEST_STEP_N = 100.0


def find_stances(force: Channel, settings: WalkingSettings, smooth_n: Floats | None = None) -> Stances:
    """A foot's whole stances. Its zero is a curve through the force in mid-swing.

    `smooth_n` is the force smoothed and zeroed already, as a split gives it.
    """
    smooth = lowpass(force, settings.cutoff_hz) if smooth_n is None else smooth_n
    some = smooth[:: max(len(smooth) // 50_000, 1)]
    low, high = np.percentile(some[np.isfinite(some)], [2, 99]) if np.isfinite(some).any() else (0, 0)
    starts, stops = runs(smooth > low + max(_LOADED_SHARE * (high - low), _LIGHTEST_STEP_N))
    baseline: Floats = np.zeros(len(smooth))
    if smooth_n is None:
        baseline = _swing_baseline(smooth, starts, stops, force.rate_hz)
        smooth = smooth - baseline

    found = contacts_around(smooth, (starts + stops) // 2, settings.threshold_n)
    seconds = (found.stops - found.starts) / force.rate_hz
    kept = found[found.whole & (seconds >= STANCE_S[0]) & (seconds <= STANCE_S[1])]
    contact, toe_off = (crossing(smooth, edge - 1, settings.threshold_n) for edge in (kept.starts, kept.stops))
    return Stances(force, smooth, baseline, kept, contact, toe_off, untimed=len(starts) - len(found))


def _swing_baseline(smooth: Floats, starts: np.ndarray, stops: np.ndarray, rate_hz: float) -> Floats:
    lengths = np.minimum(np.append(starts[1:], len(smooth))[: len(stops)] - stops, 0.8 * rate_hz)
    stops, lengths = stops[lengths > 0.25 * rate_hz], lengths[lengths > 0.25 * rate_hz]
    levels = np.median(sample_at(smooth, stops[:, None] + lengths[:, None] * np.linspace(0.35, 0.75, 9)), axis=1)
    known = np.isfinite(levels)
    return curve_through((stops + lengths / 2)[known], local_median(levels[known], 9), len(smooth))


def measure_stances(stances: Stances) -> pd.DataFrame:
    """Each stance's times, two peaks, valley, impulse and loading rate. A heel strike's spike is no peak."""
    found = np.empty((6, len(stances)))
    for part in batches(len(stances), 128):
        force, starts = stance_rows(stances, stances.smooth_n, part)
        rows, columns = np.arange(len(force)), np.arange(force.shape[1])
        length = (stances.toe_off - stances.contact)[part, None]
        early = columns <= length / 2
        first = np.where(early & (columns > _HEEL_STRIKE_SHARE * length), force, 0).argmax(axis=1)
        second = np.where(early, 0, force).argmax(axis=1)
        valley = np.where((columns >= first[:, None]) & (columns <= second[:, None]), force, np.inf).min(axis=1)
        impulse = force[:, 1:].sum(axis=1) / stances.raw.rate_hz
        found[:, part] = force[rows, first], starts + first, force[rows, second], starts + second, valley, impulse
    first_n, first_at, second_n, second_at, valley_n, impulse_ns = found
    measures = {
        "contact_s": stances.seconds(stances.contact),
        "toe_off_s": stances.seconds(stances.toe_off),
        "contact_time_s": (stances.toe_off - stances.contact) / stances.raw.rate_hz,
        "peak_n": np.maximum(first_n, second_n),
        "peak_s": stances.seconds(np.where(first_n >= second_n, first_at, second_at)),
        "first_peak_n": first_n,
        "valley_n": valley_n,
        "second_peak_n": second_n,
        "impulse_ns": impulse_ns,
        "loading_rate_n_s": measure_loading(stances, stances.seconds(first_at))["loading_rate_n_s"],
    }
    return pd.DataFrame(measures)
