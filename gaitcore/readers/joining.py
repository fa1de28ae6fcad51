"""Several files of one trial as one recording."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gaitcore.errors import InvalidValueError
from gaitcore.notices import distinct, notice
from gaitcore.quality.checking import check
from gaitcore.readers.interpretation.belts import with_belts_named
from gaitcore.recording import Channel, Quantity, Recording

_SAME_TRIAL_S = 0.5
_CLOCK_TURN_S = 2**32 / 1e6
_LATEST_START_S = 30.0
"""Sensors that are started together begin within this."""


def join(recordings: Sequence[Recording]) -> Recording:
    """One recording with the channels of all, such as a belt or a shin from each.

    Synchronised sensors are lined up by their shared clock, and files that state when they began by that. Others are
    taken to start together.

    Parameters
    ----------
    recordings : sequence of Recording
        Those of the single files.

    Returns
    -------
    Recording

    Examples
    --------
    >>> import numpy as np
    >>> feet = [Recording((Channel(side, np.full(200, 350.0), 100, side=side),)) for side in ("left", "right")]
    >>> [channel.side for channel in join(feet).channels]
    ['left', 'right']
    """
    if not recordings:
        raise InvalidValueError("There are no recordings to join.")
    first = recordings[0]
    if len(recordings) == 1:
        return first
    delays_s, one_clock = _delays_s(recordings)
    spans = [(delay_s, delay_s + each.duration_s) for each, delay_s in zip(recordings, delays_s, strict=True)]
    if max(start for start, _ in spans) >= min(end for _, end in spans):
        raise InvalidValueError(
            f"These files began {max(delays_s):,.0f} s apart and do not overlap, so they are not of one trial."
        )
    # What one file lacks, another may bring.
    in_all = set.intersection(*({found.code for found in each.notices} for each in recordings))
    notices = [
        found for each in recordings for found in each.notices if found.topic != "signal" or found.code in in_all
    ]
    durations_s = [each.duration_s for each in recordings]
    start_unknown = not any(delays_s) and not all(each.start for each in recordings)
    if start_unknown and max(durations_s) - min(durations_s) > _SAME_TRIAL_S:
        notices.append(
            notice(
                "clocks.start_assumed",
                "The files last from {shortest_s:.1f} to {longest_s:.1f} s and do not say when they began. "
                "They were taken to start together.",
                shortest_s=min(durations_s),
                longest_s=max(durations_s),
            )
        )
    if not one_clock and sum(bool(each.select(Quantity.ACCELERATION)) for each in recordings) > 1:
        said = "The sensors' files share no clock, so step time is not compared between them."
        notices.append(notice("clocks.not_shared", said, measures=["step_time"]))
    names = Counter(channel.name for each in recordings for channel in each.channels)
    sources = Counter(source for each in recordings for source in {channel.source for channel in each.channels})

    def placed(channel: Channel, number: int, delay_s: float) -> Channel:
        name = channel.name if names[channel.name] == 1 else f"{channel.name} (file {number})"
        shared = sources[channel.source] > 1
        source = f"file {number} {channel.source or ''}".strip() if shared else channel.source
        return replace(channel, name=name, source=source, start_s=channel.start_s + delay_s)

    delayed = list(zip(recordings, delays_s, strict=True))
    channels = [placed(c, number, delay_s) for number, (each, delay_s) in enumerate(delayed, 1) for c in each.channels]
    events = {replace(event, time_s=event.time_s + delay_s) for each, delay_s in delayed for event in each.events}
    whole = replace(
        first,
        channels=tuple(channels),
        clock_s=first.clock_s and first.clock_s - delays_s[0] if first.select(Quantity.VERTICAL_FORCE) else None,
        format=" and ".join(dict.fromkeys(each.format for each in recordings)),
        start=min((each.start for each in recordings if each.start), default=None),
        notices=distinct(notices),
        events=tuple(sorted(events)),
    )
    # What passed alone may not pass together, and what a user called an acceleration there stays one.
    whole = check(whole, [channel.name for channel in whole.select(Quantity.ACCELERATION)])
    return replace(whole, channels=with_belts_named(whole.channels))


def _delays_s(recordings: Sequence[Recording]) -> tuple[list[float], bool]:
    """When each began after the first, and whether that comes from a clock that they share."""
    starts = [each.start.timestamp() for each in recordings if each.start]
    stated = [round(start - min(starts), 6) for start in starts] if len(starts) == len(recordings) else []
    stated = stated or [0.0] * len(recordings)
    clocks = [each.clock_s for each in recordings if each.clock_s is not None]
    # Two files of force may each count from their own start.
    if len(clocks) == len(recordings) and not any(each.select(Quantity.VERTICAL_FORCE) for each in recordings):
        apart = [(clock - clocks[0] + _CLOCK_TURN_S / 2) % _CLOCK_TURN_S for clock in clocks]
        shared = [round(each - min(apart), 6) for each in apart]
        if all(abs(own - other) < _LATEST_START_S for own, other in zip(shared, stated, strict=True)):
            return shared, True
    return stated, False
