"""Pick the part of a recording that filters are tuned and judged on."""

from functools import cached_property

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.filtering.classical import Residuals, residual_analysis
from gaitcore.filtering.settings import Filter, SignalSettings
from gaitcore.filtering.sifting import count_extrema, decompose, require_finite
from gaitcore.progress import Progress, no_progress
from gaitcore.recording import Channel, Floats, Recording
from gaitcore.signals.gaps import bridged

LONGEST_EXCERPT = 150_000
_PIECES = 30
REAL_POWER_PCT = 1.0
"""A mode with more of the power than this is not noise. The paper drops one that holds 0.05 %."""


class Excerpt:
    """A part of one channel. Its modes and residual curves are worked out once, for whichever filters ask."""

    def __init__(self, recording: Recording, study: SignalSettings, progress: Progress = no_progress) -> None:
        self.whole = channel_named(recording, study.channel)
        asked = self.whole.between(study.start_s, study.end_s)
        self.channel = _busiest(asked)
        self.shortened = len(self.channel) < len(asked)
        self.values = bridged(self.channel)
        if np.isnan(self.values).all():
            where = "" if len(asked) == len(self.whole) else f" in that range; it ends at {self.whole.end_s:.4g} s"
            raise UnsuitableRecordingError(f'The channel "{self.whole.name}" has no samples{where}.')
        require_finite(self.values)
        self._study, self._progress = study, progress
        self._residuals: dict[tuple[int, bool], Residuals] = {}

    @property
    def is_whole(self) -> bool:
        return len(self.channel) == len(self.whole)

    def same_part(self, other: Channel) -> Channel:
        """Another channel over the same time."""
        return other.between(self.channel.start_s, self.channel.end_s - 1 / self.channel.rate_hz)

    @cached_property
    def modes(self) -> Floats:
        return decompose(self.values, self._study, self._progress)

    @cached_property
    def table(self) -> pd.DataFrame:
        return mode_table(self.modes, self.channel.rate_hz)

    def residuals(self, chosen: Filter) -> Residuals:
        key = chosen.order, chosen.corrected and chosen.zero_lag
        if key not in self._residuals:
            self._residuals[key] = residual_analysis(self.values, self.channel.rate_hz, chosen)
        return self._residuals[key]


def channel_named(recording: Recording, name: str | None) -> Channel:
    if name is None:
        return recording.main_channel
    for channel in recording.channels:
        if channel.name == name:
            return channel
    names = ", ".join(f'"{channel.name}"' for channel in recording.channels[:12])
    raise InvalidValueError(f'There is no channel "{name}". Choose from {names}.')


def _busiest(channel: Channel) -> Channel:
    """The `LONGEST_EXCERPT` samples in a row that swing the most, which in a day's recording is where the gait is."""
    if len(channel) <= LONGEST_EXCERPT:
        return channel
    size = LONGEST_EXCERPT // _PIECES
    pieces = channel.values[: len(channel) // size * size].reshape(-1, size)
    swings = np.nan_to_num(np.fmax.reduce(pieces, axis=1) - np.fmin.reduce(pieces, axis=1), posinf=0)
    first = size * int(np.convolve(swings, np.ones(_PIECES), mode="valid").argmax())
    start_s = channel.start_s + first / channel.rate_hz
    return channel.between(start_s, start_s + (LONGEST_EXCERPT - 1) / channel.rate_hz)


def mode_table(rows: Floats, rate_hz: float) -> pd.DataFrame:
    """A row for each mode of a sift; the residue has none. Power is a share of all the modes' power."""
    modes, known = rows[:-1], ~np.isnan(rows[-1])
    crossings = np.array([_zero_crossings(mode) for mode in modes], dtype=int)
    power = np.array([np.square(mode[known]).sum() for mode in modes])
    return pd.DataFrame(
        {
            "mode": np.arange(1, len(modes) + 1),
            "zero_crossings": crossings,
            "extrema": np.array([count_extrema(mode) for mode in modes], dtype=int),
            "mean_frequency_hz": crossings / 2 / (max(known.sum(), 1) / rate_hz),
            "power_pct": 100 * power / (power.sum() or 1),
        }
    )


def _zero_crossings(mode: Floats) -> int:
    side = np.sign(mode[mode != 0])
    return int((side[1:] * side[:-1] < 0).sum())


def modes_to_drop(table: pd.DataFrame, chosen: Filter) -> tuple[int, ...]:
    """Those named, with those that are weak enough and those that are fast enough."""
    dropped = table["mode"].isin(chosen.mode_numbers)
    if chosen.below_pct is not None:
        dropped |= table["power_pct"] < chosen.below_pct
    if chosen.above_hz is not None:
        dropped |= table["mean_frequency_hz"] > chosen.above_hz
    return tuple(table.loc[dropped, "mode"].tolist())
