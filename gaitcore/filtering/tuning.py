"""Settle what a filter takes from the data, and run it on a channel."""

from dataclasses import dataclass, replace

import numpy as np

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.filtering import adaptive, classical
from gaitcore.filtering.blocks import blockwise
from gaitcore.filtering.excerpt import Excerpt, modes_to_drop
from gaitcore.filtering.settings import Filter
from gaitcore.filtering.sifting import require_finite, sift_piece
from gaitcore.progress import Progress, no_progress
from gaitcore.recording import Channel, Floats
from gaitcore.signals.gaps import bridged


@dataclass(frozen=True)
class Tuned:
    """A filter with its cutoff or its modes. One choice serves every channel, or two feet would differ by it."""

    filter: Filter
    cutoff_hz: float | None = None
    dropped: tuple[int, ...] = ()

    def unusable(self, rate_hz: float) -> str | None:
        return None if self.cutoff_hz is None else classical.above_nyquist(self.cutoff_hz, rate_hz)


def tune(chosen: Filter, excerpt: Excerpt) -> Tuned:
    if chosen.method == "drop-modes":
        count = len(excerpt.table)
        if max(chosen.mode_numbers, default=0) > count:
            raise InvalidValueError(f"There is no IMF {chosen.mode_numbers[-1]} to drop: the signal has {count}.")
        return Tuned(chosen, dropped=modes_to_drop(excerpt.table, chosen))
    tuned = Tuned(chosen, _cutoff_hz(chosen, excerpt))
    if reason := tuned.unusable(excerpt.channel.rate_hz):
        raise InvalidValueError(f"The cutoff of {reason}. Choose a lower one.")
    return tuned


def _cutoff_hz(chosen: Filter, excerpt: Excerpt) -> float | None:
    """One that comes from the data is rounded, so that the methods text states exactly what was used."""
    if chosen.method == "residual":
        found = excerpt.residuals(chosen).cutoff_hz
        lack = "Residual analysis finds no cutoff, because the residual has no knee above a floor of noise."
    elif chosen.method == "mode-cutoff":
        found = excerpt.table["mean_frequency_hz"].iloc[0] if len(excerpt.table) else None
        lack = "The signal has no IMF to take a cutoff from."
    else:
        return chosen.cutoff_hz if chosen.method == "butterworth" else None
    if not found:
        raise UnsuitableRecordingError(f"{lack} Choose another filter.")
    return float(f"{found:.4g}")


def noise_of(channel: Channel, excerpt: Excerpt) -> float:
    """A channel's own noise, in the part that is excerpt."""
    return float(f"{adaptive.noise_level(np.asarray(excerpt.same_part(channel).values, dtype=float)):.3g}")


def run(tuned: Tuned, channel: Channel, excerpt: Excerpt, progress: Progress = no_progress) -> Floats:
    """The filtered values, with the offset kept. A short gap is bridged for the filter, and stays missing."""
    chosen, values = tuned.filter, bridged(channel)
    require_finite(values)
    if tuned.cutoff_hz is not None:
        filtered = classical.butterworth(values, channel.rate_hz, tuned.cutoff_hz, chosen)
    elif chosen.method == "moving-average":
        filtered = classical.moving_average(values, chosen)
    elif chosen.method == "drop-modes" and channel is excerpt.channel:
        filtered = values - excerpt.modes[[number - 1 for number in tuned.dropped]].sum(axis=0)
    else:
        filtered = values - _from_modes(tuned, values, channel.rate_hz, noise_of(channel, excerpt), progress)
    filtered[np.isnan(channel.values)] = np.nan
    return filtered


def sift_settings(tuned: Tuned, rate_hz: float) -> Filter | None:
    """The sift that running a filter takes, with no more modes than it needs. None when it takes none."""
    if tuned.filter.method == "emd":
        return replace(tuned.filter, sift="masked", max_modes=adaptive.modes_with_noise(rate_hz))
    return replace(tuned.filter, max_modes=max(tuned.dropped)) if tuned.dropped else None


def _from_modes(tuned: Tuned, values: Floats, rate_hz: float, noise: float, progress: Progress) -> Floats:
    """What an EMD filter removes. Only one block's modes are held at a time."""
    settings = sift_settings(tuned, rate_hz)
    if settings is None:
        return np.zeros(len(values))

    def remove(piece: Floats, into: Floats, within: Progress) -> int:
        modes = np.zeros((settings.max_modes or 0, len(piece)))
        sift_piece(piece, modes, settings, within)
        if tuned.dropped:
            into[0] = sum(modes[n - 1] for n in tuned.dropped)
        else:
            into[0] = piece - adaptive.refined(piece, piece - adaptive.noise_part(modes, noise), noise, rate_hz)
        return 1

    return blockwise(values, remove, 1, progress)[0][0]
