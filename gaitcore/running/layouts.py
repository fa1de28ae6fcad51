"""Sort stances into legs: by alternation on one plate, or by channel where each foot has its own."""

from dataclasses import dataclass

import numpy as np

from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.running.settings import RunningSettings
from gaitcore.running.sides import mean_place, sides_from_places
from gaitcore.running.split import count_steps
from gaitcore.running.stances import RunningStances, running_stances
from gaitcore.running.steps import Track
from gaitcore.signals.forces import aligned, foot_force, force_channels, summed, total_cop, total_force
from gaitcore.signals.smoothing import lowpass
from gaitcore.steps.rejoining import across_hitches, rejoined
from gaitcore.steps.table import Columns, rows_of, stacked
from gaitcore.symmetry.labels import Sides, sides_of_channels

_LEAST_ALTERNATION = 0.8


@dataclass(frozen=True, eq=False)
class Layout:
    """Steps in order of time, the tracks that they lie in, and the sides as `name_sides` takes them."""

    steps: Columns
    tracks: tuple[Track, ...]
    first_leg_is_right: dict[int, bool]
    sides: Sides
    warnings: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()


def one_plate(recording: Recording, settings: RunningSettings) -> Layout:
    own = running_stances(total_force(recording), settings)
    stances, steps, cop = own.stances, _events(own), total_cop(recording, Quantity.COP_ML)
    segment, step, on_time = count_steps(steps["contact_s"], steps["toe_off_s"])
    place = mean_place(stances, cop) if cop else None
    steps = across_hitches(steps | {"segment": segment, "step": step}, stances, place)
    steps = rejoined(steps, on_time, stances, place)
    found, sides = dict[int, bool](), Sides()
    if cop and not cop.direction_known:
        sides = Sides(explanation="There is a centre of pressure, but the direction of travel is not known.")
    elif place is not None:
        found, sides = sides_from_places(place, steps["segment"], steps["step"], steps["leg"])
    plates = force_channels(recording, Quantity.AP_FORCE)
    fore_aft = _smoothed(summed(plates) if plates else None, stances.raw, settings)
    track = Track(stances, np.arange(len(stances)), fore_aft, own.rounded, own.grounded)
    overlap = "Steps with no flight were cut at the trough between them, and timed by extending their flanks."
    return Layout(steps, (track,), found, sides, tuple(own.cautions), (overlap,) * bool(own.grounded.any()))


def two_feet(recording: Recording, feet: tuple[Channel, Channel], settings: RunningSettings) -> Layout | None:
    """None when the channels do not take turns, as when a runner keeps to one belt of two."""
    both = [running_stances(foot, settings) for foot in feet]
    steps = stacked([_events(own) | {"leg": np.full(len(own.stances), leg)} for leg, own in enumerate(both)])
    steps = rows_of(steps, np.argsort(steps["contact_s"]))
    contact_s, toe_off_s, leg = steps["contact_s"], steps["toe_off_s"], steps["leg"]
    takes_turns = (leg[1:] != leg[:-1]) & (contact_s[1:] > (contact_s + toe_off_s)[:-1] / 2)
    if not all(own.stances for own in both) or takes_turns.mean() < _LEAST_ALTERNATION:
        return None

    follows = takes_turns & (np.diff(count_steps(contact_s, toe_off_s)[1]) == 1)
    # The channels say which leg it is across any gap, so there is one segment; a skipped number marks a gap.
    steps |= {"segment": np.zeros_like(leg), "step": np.append(0, np.cumsum(np.where(follows, 1, 2)))}
    fore_aft = foot_force(recording, "left", Quantity.AP_FORCE), foot_force(recording, "right", Quantity.AP_FORCE)
    tracks = tuple(
        Track(own.stances, np.flatnonzero(leg == at), _smoothed(fore_aft[at], own.stances.raw, settings), own.rounded)
        for at, own in enumerate(both)
    )
    return Layout(steps, tracks, *sides_of_channels(feet[0]), tuple(both[0].cautions))


def _events(found: RunningStances) -> Columns:
    return {"contact_s": found.stances.seconds(found.contact), "toe_off_s": found.stances.seconds(found.toe_off)}


def _smoothed(channel: Channel | None, like: Channel, settings: RunningSettings) -> Floats | None:
    return None if channel is None else lowpass(aligned(channel, like), settings.cutoff_hz)
