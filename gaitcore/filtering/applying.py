"""Apply one filter to a whole recording."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gaitcore.filtering import wording
from gaitcore.filtering.blocks import Progress, no_progress, part_of
from gaitcore.filtering.settings import Filter
from gaitcore.filtering.studied import Studied
from gaitcore.filtering.tuning import Tuned, run, tune
from gaitcore.recording import Channel, Quantity, Recording

_FILTERED = (Quantity.VERTICAL_FORCE, Quantity.AP_FORCE, Quantity.ML_FORCE, Quantity.ACCELERATION)


def apply_filter(recording: Recording, chosen: Filter = Filter(), progress: Progress = no_progress) -> Recording:
    """The recording with its forces and accelerations filtered, offsets kept and gaps left as gaps.

    Each filtered channel's `filtered` holds the sentence for a methods section, and no method smooths such a
    channel again. Centres of pressure and other channels stay as they are, unless `chosen.all_channels`.
    """
    studied = Studied(recording, chosen)
    tuned = tune(chosen, studied)
    channels, warnings = reached(recording, tuned, studied)
    sentence = wording.sentence(tuned, channels, studied)
    filtered = {}
    for at, channel in enumerate(channels):
        progress(at / len(channels))
        values = run(tuned, channel, studied, part_of(progress, at, len(channels)))
        filtered[channel] = replace(
            channel, values=values, filtered=" ".join(filter(None, [channel.filtered, sentence]))
        )
    return replace(
        recording,
        channels=tuple(filtered.get(channel, channel) for channel in recording.channels),
        warnings=(*recording.warnings, *warnings),
    )


def reached(recording: Recording, tuned: Tuned, studied: Studied) -> tuple[list[Channel], list[str]]:
    """The channels that a filter is applied to, and a warning about any that are too slow for its cutoff."""
    meant = [
        c for c in recording.channels if tuned.filter.all_channels or c.quantity in _FILTERED or c is studied.whole
    ]
    slow = [f'"{channel.name}"' for channel in meant if tuned.unusable(channel.rate_hz)]
    warnings = [f"Sampled too slowly for the cutoff, and so not filtered: {', '.join(slow[:6])}."] if slow else []
    return [channel for channel in meant if not tuned.unusable(channel.rate_hz)], warnings


def sample_tables(channels: Sequence[Channel], first: Channel) -> list[pd.DataFrame]:
    """`time_s` and the channels under their own names: a table for each time base, starting with that of `first`."""
    groups: dict[tuple[float, float, int], dict[str, np.ndarray]] = {}
    for channel in (first, *channels):
        groups.setdefault((channel.rate_hz, channel.start_s, len(channel)), {})
    for channel in channels:
        columns = groups[channel.rate_hz, channel.start_s, len(channel)]
        if not columns:
            columns["time_s"] = channel.time_s
        name = channel.name
        while name in columns:
            name += "_"
        columns[name] = channel.values
    return [pd.DataFrame(columns, copy=False) for columns in groups.values()]
