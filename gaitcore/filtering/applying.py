"""Apply one filter to a whole recording."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from gaitcore.filtering import wording
from gaitcore.filtering.excerpt import Excerpt, channel_named
from gaitcore.filtering.settings import Filter, SignalSettings
from gaitcore.filtering.sifting import require_within_limit
from gaitcore.filtering.tuning import Tuned, run, sift_settings, tune
from gaitcore.notices import Notice, notice
from gaitcore.progress import Progress, in_turn, no_progress
from gaitcore.recording import Channel, Quantity, Recording

_FILTERED = (Quantity.VERTICAL_FORCE, Quantity.AP_FORCE, Quantity.ML_FORCE, Quantity.ACCELERATION)


def apply_filter(recording: Recording, chosen: Filter = Filter(), progress: Progress = no_progress) -> Recording:
    """The recording with its forces and accelerations filtered, offsets kept and gaps left as gaps.

    Each filtered channel's `filtered` holds the sentence for a methods section, and no method smooths such a
    channel again. Centres of pressure and other channels stay as they are, unless `chosen.all_channels`.

    Parameters
    ----------
    recording : Recording
    chosen : Filter, optional
        The default is the adaptive filter.
    progress : callable, optional
        Called with the share done, from 0 to 1.

    Returns
    -------
    Recording

    Examples
    --------
    >>> import gaitcore
    >>> run = gaitcore.sample_recording("running")
    >>> smooth = apply_filter(run, Filter("butterworth", cutoff_hz=20))
    >>> "Butterworth" in smooth.main_channel.filtered
    True
    """
    excerpt, tuned, channels, notices = _prepared(recording, chosen)
    stated = wording.stated(tuned, channels, excerpt)
    filtered = {}
    for channel, stage in in_turn(channels, progress):
        values = run(tuned, channel, excerpt, stage)
        filtered[channel] = replace(
            channel, values=values, filtered=" ".join(filter(None, [channel.filtered, stated.sentence]))
        )
    return replace(
        recording,
        channels=tuple(filtered.get(channel, channel) for channel in recording.channels),
        notices=(*recording.notices, *notices),
        methods=(*recording.methods, stated),
        unfiltered=recording.unfiltered or recording,
    )


def check_filter(recording: Recording, chosen: Filter) -> str:
    """Raise what `apply_filter` would, without filtering the whole recording. Returns the sentence that states it."""
    excerpt, tuned, channels, _ = _prepared(recording, chosen)
    return wording.stated(tuned, channels, excerpt).sentence


def _prepared(recording: Recording, chosen: Filter) -> tuple[Excerpt, Tuned, list[Channel], list[Notice]]:
    excerpt = Excerpt(recording, chosen)
    tuned = tune(chosen, excerpt)
    channels, notices = reached(recording, tuned, excerpt)
    if settings := sift_settings(tuned, excerpt.channel.rate_hz):
        require_within_limit(sum(map(len, channels)), settings)
    return excerpt, tuned, channels, notices


def reached(recording: Recording, tuned: Tuned, excerpt: Excerpt) -> tuple[list[Channel], list[Notice]]:
    """The channels that a filter is applied to, and a warning about any that are too slow for its cutoff."""
    chosen = [
        c for c in recording.channels if tuned.filter.all_channels or c.quantity in _FILTERED or c is excerpt.whole
    ]
    slow = [f'"{channel.name}"' for channel in chosen if tuned.unusable(channel.rate_hz)]
    notices = (
        [
            notice(
                "filter.too_slow",
                "Sampled too slowly for the cutoff, and so not filtered: {channels}.",
                channels=slow[:6],
            )
        ]
        if slow
        else []
    )
    return [channel for channel in chosen if not tuned.unusable(channel.rate_hz)], notices


def sample_tables(recording: Recording, study: SignalSettings) -> Iterator[pd.DataFrame]:
    """`time_s` and the channels under their own names: a table for each time base, the studied channel's first."""

    def time_base(channel: Channel) -> tuple[float, float, int]:
        return channel.rate_hz, channel.start_s, len(channel)

    for base in dict.fromkeys(map(time_base, (channel_named(recording, study.channel), *recording.channels))):
        channels = [channel for channel in recording.channels if time_base(channel) == base]
        columns = {"time_s": channels[0].time_s}
        for channel in channels:
            name = channel.name
            while name in columns:
                name += "_"
            columns[name] = channel.values
        yield pd.DataFrame(columns, copy=False)
