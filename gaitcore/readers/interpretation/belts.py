"""Plates seen together: a belt for each foot, and several as one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gaitcore.errors import InvalidValueError
from gaitcore.quality.case import OF_A_PLATE, excerpt
from gaitcore.readers.table import SIDES
from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.signals.arrays import added
from gaitcore.signals.forces import force_channels, total_cop
from gaitcore.signals.gaps import runs

_FEWEST_CONTACTS = 4
_LEAST_APART_MM = 60.0
_LONGEST_STEP_S = 1.5


def with_belts_named(channels: Sequence[Channel]) -> tuple[Channel, ...]:
    """Two plates on which the feet take turns are left and right where their places show it, or else A and B."""
    forces = [channel for channel in channels if channel.quantity == Quantity.VERTICAL_FORCE]
    if len(forces) != 2 or any(c.side for c in forces) or forces[0].source == forces[1].source:
        return tuple(channels)
    cops = {c.source: c for c in channels if c.quantity == Quantity.COP_ML and c.direction_known}
    shown = excerpt([*forces, *(cops[force.source] for force in forces if force.source in cops)])
    rate_hz, loads, across = shown[0].rate_hz, [c.values for c in shown[:2]], [c.values for c in shown[2:]]
    least = 0.4 * max(np.nanmax(load, initial=0) for load in loads)
    contacts = [
        (start, belt, np.median(across[belt][start:stop]) if len(across) == 2 else np.nan)
        for belt, load in enumerate(loads)
        for start, stop in zip(*runs(load > least), strict=True)
        if stop - start > 0.05 * rate_hz
    ]
    if len(contacts) < 2 * _FEWEST_CONTACTS:
        return tuple(channels)
    starts, belts, places = np.array(sorted(contacts)).T
    second_further_right = np.diff(places) * np.diff(belts)
    # A runner's feet land close to one line, which still tells them apart where each has a plate to itself.
    foot_each = _have_a_foot_each(loads, starts, belts, rate_hz)
    apart_mm = _LEAST_APART_MM / 10 if foot_each else _LEAST_APART_MM
    shares = [(sign * second_further_right > apart_mm).mean() for sign in (1, -1)]
    marks: Sequence[dict[str, Any]]
    if max(shares) >= 0.8:
        marks = [{"side": side, "leg": None} for side in SIDES][:: 1 if shares[0] > shares[1] else -1]
    elif foot_each:
        marks = [{"leg": "A"}, {"leg": "B"}]
    else:
        return tuple(channels)
    own = {force.source: mark for force, mark in zip(forces, marks, strict=True)}
    return tuple(replace(c, **own[c.source]) if c.source in own and c.quantity in OF_A_PLATE else c for c in channels)


def _have_a_foot_each(loads: list[Floats], starts: Floats, belts: Floats, rate_hz: float) -> bool:
    """Belts one behind the other take turns too, but their sum beats at their own pace, and not at twice it."""
    turns = (np.diff(belts) != 0) & (np.diff(starts) < _LONGEST_STEP_S * rate_hz)
    if turns.mean() < 0.8:
        return False
    first, second = (np.nan_to_num(load) for load in loads)
    pace = np.interp(np.arange(len(first)), starts[belts == 0], np.arange((belts == 0).sum()), np.nan, np.nan)
    inside = ~np.isnan(pace)
    total = (first + second)[inside] - (first + second)[inside].mean()
    once, twice = (abs(total @ np.exp(2j * np.pi * times * pace[inside])) for times in (1, 2))
    return bool(twice > once)


def with_sum(recording: Recording, names: set[str] | None) -> Recording:
    """Some vertical forces, or all, replaced by their sum. Their horizontal forces and centres of pressure follow."""
    forces = recording.select(Quantity.VERTICAL_FORCE)
    parts = force_channels(recording) if names is None else [force for force in forces if force.name in names]
    if len(parts) < 2:
        if names is None:
            return recording
        raise InvalidValueError("a sum needs at least two vertical forces that are in no other sum.")
    places = {(part.source, part.side) for part in parts} - {(c.source, c.side) for c in forces if c not in parts}
    plate_quantities = (Quantity.AP_FORCE, Quantity.ML_FORCE, Quantity.COP_AP, Quantity.COP_ML)
    beside = [c for c in recording.channels if c.quantity in plate_quantities and (c.source, c.side) in places]
    group = Recording((*(replace(c, source=f"{c.source} {c.side}", side=None) for c in [*parts, *beside]),))
    name = " + ".join(part.name for part in parts) if len(parts) <= 4 else f"{parts[0].name} + {len(parts) - 1} more"
    side = parts[0].side if len({part.side for part in parts}) == 1 else None
    made = []
    for quantity in (Quantity.VERTICAL_FORCE, *plate_quantities):
        own = group.select(quantity)
        if quantity in (Quantity.COP_AP, Quantity.COP_ML):
            total = total_cop(group, quantity)
        elif len(own) == len(parts):
            values = added(*(channel.aligned(own[0]).values for channel in own))
            total = replace(own[0], values=values, direction_known=all(c.direction_known for c in own))
        else:
            total = None
        if total is not None:
            label = name if quantity == Quantity.VERTICAL_FORCE else f"{name}: {quantity.value}"
            made.append(replace(total, name=label, source=name, side=side, edges_mm=None))
    # Plates' free moments do not add up.
    moments = [c for c in recording.select(Quantity.FREE_MOMENT) if (c.source, c.side) in places]
    replaced = [*(forces if names is None else parts), *beside, *moments]
    return replace(recording, channels=(*made, *(c for c in recording.channels if c not in replaced)))
