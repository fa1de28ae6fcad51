"""Where a force's zero lies. A rule takes the smoothed force and its rate, and gives None when it finds no zero."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from gaitcore.recording import Bools, Floats, Ints
from gaitcore.signals.gaps import runs
from gaitcore.signals.smoothing import local_median
from gaitcore.signals.windows import sample_at
from gaitcore.steps.contacts import (
    LIGHTEST_PEAK_N,
    RUNNING_CONTACT_S,
    Contacts,
    curve_through,
    find_contacts,
    rough_floor,
)

Zeroing = Callable[[Floats, float], Floats | None]

_LOADED_SHARE = 0.3
_SEARCH_SHARE = 0.05
_LONGEST_FLIGHT_S = 0.25
_NEAR_ZERO_SHARE = 0.12
_FEWEST_BESIDE_JOGGING = 12
_FLAT_SHARE = 0.72
_LEAST_RISE_N = 600.0
_SWING_POINTS = np.linspace(0.2, 0.85, 14)
_FLIGHT_POINTS = np.linspace(0.025, 0.975, 20)


def lasts_like_running(contacts: Contacts, rate_hz: float) -> Bools:
    shortest, longest = RUNNING_CONTACT_S
    seconds = (contacts.stops - contacts.starts) / rate_hz
    return contacts.whole & (seconds >= shortest) & (seconds <= longest)


def _flights(smooth: Floats, contacts: Contacts, rate_hz: float) -> tuple[Floats, Floats]:
    """The middle of the flight after each contact, and the force at 20 points across it."""
    following = np.append(contacts.starts[1:], len(smooth))
    lengths = np.minimum(following - 1 - contacts.stops, _LONGEST_FLIGHT_S * rate_hz).clip(0)
    positions = np.minimum(contacts.stops[:, None] + lengths[:, None] * _FLIGHT_POINTS, len(smooth) - 1)
    return contacts.stops + lengths / 2, sample_at(smooth, positions)


def airborne(smooth: Floats, contacts: Contacts, rate_hz: float) -> tuple[Bools, Floats, Floats]:
    """Which contacts are running steps, with the position and force of the mid-flight after each.

    The troughs of walking look like flights above a plate's offset. So a trough counts only when it is
    near zero, or is flat as no trough of walking is. Neighbours vote, since one flight may be noisy.
    """
    middles, across = _flights(smooth, contacts, rate_hz)
    levels = np.median(across[:, 6:14], axis=1)
    brief = lasts_like_running(contacts, rate_hz) & ~np.isnan(levels)
    rise = smooth[contacts.peaks] - levels
    near_zero = np.abs(levels) < _NEAR_ZERO_SHARE * rise
    flatness = (across - levels[:, None] < _SEARCH_SHARE / 4 * rise[:, None]).mean(axis=1)
    flatness[~brief | (rise < _LEAST_RISE_N)] = 0
    flat = np.zeros(len(contacts), dtype=bool)
    flat[contacts.whole] = local_median(flatness[contacts.whole], 9) >= _FLAT_SHARE
    return brief & (near_zero | flat), middles, levels


def flight_baseline(smooth: Floats, rate_hz: float, no_flights: Ints | None = None) -> Floats | None:
    """The drifting zero: a smooth curve through the force in mid-flight. None when nobody runs.

    Troughs at the positions `no_flights` are passed over.
    """
    contacts = find_contacts(smooth - rough_floor(smooth, rate_hz), rate_hz, _SEARCH_SHARE)
    running, middles, levels = airborne(smooth, contacts, rate_hz)
    if no_flights is not None and len(no_flights):
        reach = _LONGEST_FLIGHT_S / 2 * rate_hz
        running &= np.searchsorted(no_flights, middles - reach) == np.searchsorted(no_flights, middles + reach)
        # A stray one, as at an end of the recording, is no flight either.
        running &= running.sum() >= _FEWEST_BESIDE_JOGGING
    if not running.any():
        return None
    # The median keeps one bad flight from bending the curve, and the mean then takes out its corners.
    steady = ndimage.uniform_filter1d(local_median(levels[running], 7), 5, mode="nearest")
    return curve_through(middles[running], steady, len(smooth))


def loaded_runs(smooth: Floats) -> tuple[Ints, Ints]:
    """Where one foot bears a good part of its load, wherever its zero lies."""
    some = smooth[:: max(len(smooth) // 50_000, 1)]
    low, high = np.percentile(some[np.isfinite(some)], [2, 99]) if np.isfinite(some).any() else (0, 0)
    return runs(smooth > low + max(_LOADED_SHARE * (high - low), LIGHTEST_PEAK_N / 2))


def middles(smooth: Floats, _rate_hz: float) -> Ints:
    """Marks each of one foot's walking stances."""
    return np.add(*loaded_runs(smooth)) // 2


def swing_baseline(smooth: Floats, rate_hz: float) -> Floats:
    """A curve through one foot's force in swing. A toe that drags only adds force, so a low value is taken."""
    starts, stops = loaded_runs(smooth)
    lengths = np.minimum(np.append(starts[1:], len(smooth))[: len(stops)] - stops, 0.8 * rate_hz)
    stops, lengths = stops[lengths > 0.25 * rate_hz], lengths[lengths > 0.25 * rate_hz]
    levels = np.percentile(sample_at(smooth, stops[:, None] + lengths[:, None] * _SWING_POINTS), 30, axis=1)
    known = np.isfinite(levels)
    return curve_through((stops + lengths / 2)[known], local_median(levels[known], 9), len(smooth))


def resting_baseline(smooth: Floats, _rate_hz: float) -> Floats | None:
    """The level of the empty plate. One that someone is on all the time has none to show."""
    known = smooth[~np.isnan(smooth)]
    if not len(known):
        return None
    low, high = np.percentile(known, 0.5), known.max()
    if high - low < LIGHTEST_PEAK_N or low > 0.35 * high:
        return None
    return np.broadcast_to(np.median(known[known < low + 0.05 * (high - low)]), smooth.shape)


def flight_or(other: Zeroing) -> Zeroing:
    """For a force of either gait."""
    return lambda smooth, rate_hz: (
        other(smooth, rate_hz) if (zero := flight_baseline(smooth, rate_hz)) is None else zero
    )


def as_given(smooth: Floats, _rate_hz: float) -> Floats:
    return np.zeros(len(smooth))
