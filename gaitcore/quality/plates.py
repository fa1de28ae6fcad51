"""A plate is stepped on, and its centre of pressure lies on it."""

from dataclasses import replace

import numpy as np

from gaitcore.notices import notice
from gaitcore.quality.case import Case, coarse, excerpt
from gaitcore.quality.missing import one_foot_walks
from gaitcore.recording import COPS, Channel, Quantity
from gaitcore.signals.forces import LOADED_N
from gaitcore.steps.contacts import LIGHTEST_PEAK_N
from gaitcore.words import quoted

_LEAST_STEP_N = 100.0
_MARGIN_MM = 100.0
_SLOWEST_MM_S = 300.0
_FURTHEST_MM = 50_000.0
"""From the origin of any lab."""


def feet_add_up(case: Case) -> None:
    """Beside a total, analyses use the feet. A treadmill that works them out from it gives up now and then."""
    feet = case.forces
    totals = [force for force in case.of(Quantity.VERTICAL_FORCE) if force not in feet]
    if len(totals) != 1 or len(feet) != 2 or any(foot.name in case.chosen for foot in feet):
        return
    total, left, right = (each.values for each in excerpt([*totals, *feet]))
    loaded = total > LIGHTEST_PEAK_N
    if loaded.any() and (share := (~(np.abs(left + right - total) < 0.2 * total))[loaded].mean()) > 0.1:
        case.set_aside([channel for foot in feet for channel in case.plate_of(foot)])
        case.say(
            notice(
                "feet.not_the_total",
                "{feet} do not add up to {totals} for {share:.0%} of the time, so that is used alone.",
                feet=quoted(feet),
                totals=quoted(totals),
                share=share,
            ),
        )


def idle_plates(case: Case) -> None:
    """What a plate reads while nobody steps on it is its offset and its noise, not part of the walker."""
    forces = case.forces
    if len(forces) < 2:
        return
    levels = {force: means for force in forces if len(means := (own := coarse(force, 0.1))[~np.isnan(own)])}
    swing = max((np.ptp(means) for means in levels.values()), default=0)
    top = max((means.max() for means in levels.values()), default=0)
    if swing < _LEAST_STEP_N:
        return
    most = min(0.1 * top, 0.35 * swing, _LEAST_STEP_N)
    idle = [force for force, means in levels.items() if np.ptp(means) < most and force.name not in case.chosen]
    busy = [force for force in forces if force not in idle]
    if idle and len({force.side for force in busy}) == 1 and busy[0].side and len(forces) == 2:
        if one_foot_walks(excerpt(busy)[0]):
            case.set_aside(case.plate_of(idle[0]))
            case.say(
                notice(
                    "lost_data.one_foot_idle",
                    "{channel} shows no steps, so only one foot was recorded.",
                    channel=quoted(idle),
                )
            )
            return
        if abs(levels[idle[0]].mean()) <= LOADED_N:
            return
        # Both feet are on the other belt, whatever it is called.
        for channel in case.plate_of(busy[0]):
            case.change(channel, replace(channel, side=None))
    else:
        idle = [force for force in idle if not force.side]
    for force in idle:
        case.set_aside(case.plate_of(force))
    if loaded := [force for force in idle if abs(levels[force].mean()) > LOADED_N]:
        offset_n = sum(levels[force].mean() for force in loaded)
        case.say(
            notice(
                "idle_plate.left_out",
                "Nobody steps on {channels}, so the {offset_n:.0f} N there are left out.",
                channels=quoted(loaded),
                offset_n=offset_n,
            )
        )


def pressure_on_plate(case: Case) -> None:
    astray: dict[Channel, float] = {}
    for force in case.of(Quantity.VERTICAL_FORCE):
        cops = case.plate_of(force, COPS)
        off_mm = max((_off_mm(force, cop) for cop in cops), default=0)
        if off_mm > _MARGIN_MM and not any(cop.name in case.chosen for cop in cops):
            case.set_aside(case.plate_of(force, (*COPS, Quantity.FREE_MOMENT)))
            astray[force] = off_mm
    if astray:
        case.say(
            notice(
                "calibration.cop_off_plate",
                "The centre of pressure of {channels} lies {off_m:,.1f} m off the plate, and is left out. "
                "The force may be wrong too.",
                channels=quoted(list(astray)),
                off_m=max(astray.values()) / 1000,
                advice="Check the plate's calibration and units.",
            ),
        )


def pressure_as_named(case: Case) -> None:
    """Under a loaded foot, the centre of pressure travels from heel to toe or with the belt, and hardly sideways."""
    for force in case.of(Quantity.VERTICAL_FORCE):
        cops = [cop for quantity in COPS for cop in case.plate_of(force, (quantity,))]
        if tuple(cop.quantity for cop in cops) != COPS or case.chosen & {cop.name for cop in cops}:
            continue
        load, *places = excerpt([force, *cops])
        apart, firm = max(round(0.05 * load.rate_hz), 1), load.values > 0.5 * np.fmax.reduce(load.values)
        moves = np.array([each.values[apart:] - each.values[:-apart] for each in places])
        moves = moves[:, firm[apart:] & firm[:-apart] & np.isfinite(moves).all(axis=0)] * load.rate_hz / apart
        if moves.shape[1] < load.rate_hz:
            continue
        along, across = np.abs(np.median(moves, axis=1))
        if across > max(3 * along, _SLOWEST_MM_S):
            for cop, other in zip(cops, COPS[::-1], strict=True):
                case.change(cop, replace(cop, quantity=other, direction_known=False))
            said = "{channel} travels as a fore-aft centre of pressure does, so its two axes were exchanged."
            advice = "Give the direction of travel to name the sides."
            case.say(notice("axes.pressure_exchanged", said, channel=quoted(cops[1:]), advice=advice))


def _off_mm(force: Channel, cop: Channel) -> float:
    load, place = (each.values for each in excerpt([force, cop]))
    place = place[(load > max(LIGHTEST_PEAK_N, 0.4 * np.fmax.reduce(load))) & ~np.isnan(place)]
    if not len(place):
        return 0.0
    if cop.edges_mm is None:
        return away if (away := float(np.median(np.abs(place)))) > _FURTHEST_MM else 0.0
    return float(np.median(np.maximum(cop.edges_mm[0] - place, place - cop.edges_mm[1])))
