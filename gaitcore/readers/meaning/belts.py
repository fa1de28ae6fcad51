"""Plates seen together: an idle belt beside the one in use, or a belt for each foot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitcore.readers.arrays import mapped, sampled
from gaitcore.readers.meaning.vertical import LOADED_PEAK_N
from gaitcore.recording import Channel, Quantity, Side
from gaitcore.signals.gaps import runs

_FEWEST_CONTACTS = 4
_LEAST_APART_MM = 60.0


def with_idle_plates_blank(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """A plate that nobody steps on shows no direction of travel, which must not put the others' in doubt."""
    doubtful = {(c.source, c.side) for c in channels if not c.direction_known}
    forces = [c for c in channels if c.quantity == Quantity.VERTICAL_FORCE] if doubtful else []
    idle = {(force.source, force.side) for force in forces if (force.peak or 0) < LOADED_PEAK_N}
    if len(idle) == len(forces):
        return tuple(channels)

    def blank(channel: Channel) -> Channel:
        nothing = np.nan if channel.quantity in (Quantity.COP_AP, Quantity.COP_ML) else 0.0
        values = mapped(lambda block: np.full_like(block, nothing), channel.values)
        return replace(channel, values=values, direction_known=True, edges_mm=None)

    return tuple(blank(c) if not c.direction_known and (c.source, c.side) in idle else c for c in channels)


def with_belts_named(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """Unchanged, unless there are two plates, side by side, on which contacts take turns."""
    forces = [channel for channel in channels if channel.quantity == Quantity.VERTICAL_FORCE]
    cops = {c.source: c for c in channels if c.quantity == Quantity.COP_ML and c.direction_known}
    alike = len({(len(c), c.rate_hz, c.start_s) for c in [*forces, *cops.values()]}) == 1
    if len(forces) != 2 or any(c.side for c in forces) or not alike or len({c.source for c in forces} & set(cops)) != 2:
        return tuple(channels)
    loads = [sampled(force.values) for force in forces]
    least = 0.4 * max(np.nanmax(load, initial=0) for load in loads)
    contacts = []
    for belt, (force, load) in enumerate(zip(forces, loads, strict=True)):
        across = sampled(cops[force.source].values)
        spans = [each for each in zip(*runs(load > least), strict=True) if each[1] - each[0] > 0.05 * force.rate_hz]
        contacts += [(start, belt, np.median(across[start:stop])) for start, stop in spans]
    if len(contacts) < 2 * _FEWEST_CONTACTS:
        return tuple(channels)
    _, belts, places = np.array(sorted(contacts)).T
    second_further_right = np.diff(places) * np.diff(belts)
    shares = [(sign * second_further_right > _LEAST_APART_MM).mean() for sign in (1, -1)]
    if max(shares) < 0.9:
        return tuple(channels)
    order: tuple[Side, Side] = ("left", "right") if shares[0] > shares[1] else ("right", "left")
    sides = {force.source: side for force, side in zip(forces, order, strict=True)}
    on_belt = [c.source in sides and c.quantity != Quantity.ACCELERATION for c in channels]
    return tuple(replace(c, side=sides[c.source]) if on else c for c, on in zip(channels, on_belt, strict=True))
