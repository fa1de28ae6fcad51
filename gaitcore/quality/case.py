"""A reading while it is checked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from gaitcore.notices import Notice
from gaitcore.recording import BLOCK_SAMPLES, COPS, FORCES, Channel, Floats, Quantity, Recording, release
from gaitcore.signals.forces import force_channels

OF_A_PLATE = (*FORCES, *COPS, Quantity.FREE_MOMENT)
_EXCERPT_S = 120.0
_BUSIEST_S: WeakKeyDictionary[Channel, float] = WeakKeyDictionary()
"""Several checks ask for the same excerpt, and finding it reads the whole channel."""


@dataclass(eq=False)
class Case:
    channels: list[Channel]
    notices: list[Notice]
    chosen: frozenset[str]

    def of(self, *quantities: Quantity) -> list[Channel]:
        return [channel for channel in self.channels if channel.quantity in quantities and len(channel)]

    @property
    def forces(self) -> list[Channel]:
        """Those that analyses add up."""
        return [force for force in force_channels(Recording(tuple(self.channels))) if len(force)]

    @property
    def sensors(self) -> list[list[Channel]]:
        found: dict[object, list[Channel]] = {}
        for axis in self.of(Quantity.ACCELERATION):
            found.setdefault((axis.source, axis.side, axis.placement, axis.rate_hz, len(axis)), []).append(axis)
        return list(found.values())

    def plate_of(self, force: Channel, quantities: Sequence[Quantity] = OF_A_PLATE) -> list[Channel]:
        """Where several vertical forces share a place, the other channels there belong to none of them."""
        beside = [each for each in self.of(*OF_A_PLATE) if (each.source, each.side) == (force.source, force.side)]
        shared = sum(each.quantity == Quantity.VERTICAL_FORCE for each in beside) > 1
        return [each for each in ([force] if shared else beside) if each.quantity in quantities]

    def say(self, found: Notice) -> None:
        self.notices.append(found)

    def change(self, channel: Channel, changed: Channel) -> None:
        self.channels[self.channels.index(channel)] = changed

    def set_aside(self, channels: Sequence[Channel]) -> None:
        """They stay in the recording, but out of every analysis."""
        for channel in channels:
            self.change(channel, replace(channel, quantity=Quantity.OTHER, edges_mm=None, direction_known=True))


def coarse(channel: Channel, step_s: float) -> Floats:
    """The whole channel as the means of short steps, so that a day fits in memory and noise is gone."""
    size = min(max(round(step_s * channel.rate_hz), 1), len(channel))
    whole, stride, means = len(channel) // size * size, max(BLOCK_SAMPLES // size, 1) * size, []
    for first in range(0, whole, stride):
        means.append(channel.values[first : min(first + stride, whole)].reshape(-1, size).mean(axis=1))
        release(channel.values)
    return np.concatenate(means)


def excerpt(channels: Sequence[Channel]) -> list[Channel]:
    """Channels on one time base: all of a short recording, or the two minutes in which the first moves most."""
    lead, start_s = channels[0], channels[0].start_s
    if lead in _BUSIEST_S:
        start_s = _BUSIEST_S[lead]
    elif lead.end_s - start_s > _EXCERPT_S:
        moves = np.nan_to_num(np.abs(np.diff(coarse(lead, 0.1), append=0)))
        pieces = max(int((lead.end_s - start_s) / _EXCERPT_S), 1)
        busiest = np.argmax([piece.sum() for piece in np.array_split(moves, pieces)])
        start_s = _BUSIEST_S[lead] = start_s + float(busiest / pieces * (lead.end_s - start_s))
    first, *others = (channel.between(start_s, start_s + _EXCERPT_S) for channel in channels)
    nothing = first.with_values(np.full(len(first), np.nan))
    return [first, *(other.aligned(first) if len(other) else nothing for other in others)]
