"""Pick a recording's force channels and bring them onto one time base."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.recording import Channel, Quantity, Recording, Side

LOADED_N = 20.0
"""Below this force a centre of pressure means nothing."""
_LONGEST_SOLE_MM = 330.0


def summed(channels: Sequence[Channel]) -> Channel:
    """The sum of channels on the first one's time base. It is missing wherever one of them is."""
    first, *others = channels
    if not others:
        return first
    total = np.array(first.values, dtype=float)
    for channel in others:
        total += channel.aligned(first).values
    side = first.side if all(channel.side == first.side for channel in others) else None
    return replace(first, name="total", values=total, side=side, source=None, leg=None)


def force_channels(recording: Recording, quantity: Quantity = Quantity.VERTICAL_FORCE) -> list[Channel]:
    """The channels that add up to the whole force. A total beside its two feet is not counted twice."""
    channels = recording.select(quantity)
    feet = [channel for channel in channels if channel.side]
    if {channel.side for channel in feet} == {"left", "right"}:
        return feet
    return [channel for channel in channels if not channel.side] or feet


def total_force(recording: Recording) -> Channel:
    """Vertical force under both feet, over all plates."""
    channels = force_channels(recording)
    if not channels:
        names = ", ".join(f'"{channel.name}"' for channel in recording.channels[:6])
        raise UnsuitableRecordingError(
            f"There is no vertical force among the channels ({names}). "
            "This analysis needs a force plate, a treadmill or insoles."
        )
    return summed(channels)


def foot_force(recording: Recording, side: Side, quantity: Quantity = Quantity.VERTICAL_FORCE) -> Channel | None:
    """One foot's force, or None when that foot has no channel of its own. Of two belts with no side, A is "left"."""
    lettered = [each for each in recording.select(quantity) if each.leg == ("A" if side == "left" else "B")]
    channels = recording.select(quantity, side) or lettered
    return summed(channels) if channels else None


def foot_forces(recording: Recording) -> tuple[Channel, Channel] | None:
    """Left and right vertical force on one time base, or None unless each foot has a channel."""
    left, right = foot_force(recording, "left"), foot_force(recording, "right")
    return None if left is None or right is None else (left, right.aligned(left))


def total_cop(recording: Recording, quantity: Quantity) -> Channel | None:
    """The centre of pressure of `total_force` along one axis, or None unless every plate gives one."""
    forces = force_channels(recording)
    by_place = {(cop.source, cop.side): cop for cop in recording.select(quantity)}
    if not forces or any((force.source, force.side) not in by_place for force in forces):
        return None
    cops = [by_place[force.source, force.side].aligned(forces[0]) for force in forces]
    if len(forces) == 1:
        return cops[0]
    moment, load = np.zeros(len(forces[0])), np.zeros(len(forces[0]))
    for force, cop in zip(forces, cops, strict=True):
        newtons = force.aligned(forces[0]).values
        known = np.isfinite(cop.values) & (newtons > LOADED_N)
        moment[known] += newtons[known] * cop.values[known]
        load[known] += newtons[known]
    values = np.divide(moment, load, out=np.full(len(load), np.nan), where=load > 0)
    known_way = all(cop.direction_known for cop in cops)
    return replace(cops[0], name="total", values=values, side=None, source=None, direction_known=known_way)


def floor_cop(recording: Recording) -> tuple[Channel | None, Channel | None]:
    """The fore-aft and lateral centre of pressure of the whole force, on the floor.

    Insoles give theirs within each sole, and some plates about their own centres. Neither can be summed,
    and both show by spanning no more than a foot's length.
    """
    ap = total_cop(recording, Quantity.COP_AP)
    ml = total_cop(recording, Quantity.COP_ML)
    if ap is None:
        return None, None
    if len(force_channels(recording)) > 1:
        places = [cop.values[:: max(len(cop) // 20_000, 1)] for cop in recording.select(Quantity.COP_AP)]
        places = [each[np.isfinite(each)] for each in places]
        ends = np.array([np.percentile(each, [1, 99]) for each in places if len(each)])
        if not len(ends) or np.ptp(ends) < _LONGEST_SOLE_MM:
            return None, None
    return ap, ml
