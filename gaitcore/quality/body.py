"""The force is a person's: it points up, weighs what people weigh, and passes from foot to foot."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import signal

from gaitcore.notices import notice
from gaitcore.quality.case import Case, excerpt
from gaitcore.quality.mass import PEOPLE_KG, Mass
from gaitcore.recording import GRAVITY_M_S2, NEWTONS_IN, SHEARS, Channel, Floats, Quantity, Recording
from gaitcore.signals.forces import force_channels, summed
from gaitcore.signals.gaps import known_mean, runs
from gaitcore.signals.smoothing import lowpass
from gaitcore.steps.contacts import LIGHTEST_PEAK_N
from gaitcore.steps.gait import Gait, detect_gait
from gaitcore.steps.sensors import clocks_differ, match_sensors
from gaitcore.steps.settings import CUTOFF_HZ
from gaitcore.steps.zeroing import flight_baseline
from gaitcore.words import quoted

_USUAL_N = 700.0
_FLIGHT_S = (0.2, 1.0)
_CROSSED_MM = 50.0
_DOUBLE_SUPPORT_S = 0.12
_STEP_HZ = (0.9, 4.0)
_REPEATS = 0.4
"""The correlation of a force with itself one step later."""


def load_is_vertical(case: Case) -> None:
    for force in case.forces:
        for level in case.plate_of(force, SHEARS):
            along, up = (np.nan_to_num(each.values) for each in excerpt([level, force]))
            if abs(along.mean()) > max(1.5 * np.abs(up).mean(), LIGHTEST_PEAK_N) and along.std() > up.std():
                case.say(
                    notice(
                        "axes.load_not_vertical",
                        '"{loaded}" carries the weight, and not "{vertical}", which is read as vertical.',
                        advice="Correct the vertical axis, or the columns' quantities.",
                        loaded=level.name,
                        vertical=force.name,
                    ),
                )


def shears_as_named(case: Case) -> None:
    """Both legs brake and then push, so fore-aft force repeats at each step. Lateral force reverses."""
    whole = Recording(tuple(case.channels))
    forces, along, across = groups = [force_channels(whole, each) for each in (Quantity.VERTICAL_FORCE, *SHEARS)]
    is_one_foot = {force.side for force in forces} in ({"left"}, {"right"})
    if not all(groups) or is_one_foot or case.chosen & {each.name for each in (*along, *across)}:
        return
    parts = iter(excerpt([each for group in groups for each in group]))
    total, *shears = (summed([next(parts) for _ in group]) for group in groups)
    if len(total) < 5 * total.rate_hz:
        return
    hz, power = signal.periodogram(np.nan_to_num(total.values - known_mean(total.values)), total.rate_hz)
    step = round(total.rate_hz / max(hz[np.argmax(power * (hz > _STEP_HZ[0]) * (hz < _STEP_HZ[1]))], _STEP_HZ[0]))
    up, named_along, named_across = (pd.Series(each.values).autocorr(step) for each in (total, *shears))
    if not (up > _REPEATS and named_along < -_REPEATS and named_across > _REPEATS):
        return
    for channel in (*along, *across):
        other = SHEARS[channel.quantity == Quantity.AP_FORCE]
        case.change(channel, replace(channel, quantity=other, direction_known=False))
    said = "{channels} reverses with each step, as lateral force does, so the two horizontal axes were exchanged."
    case.say(notice("axes.shears_exchanged", said, channels=quoted(along), advice="Check the direction of travel."))


def weight(case: Case) -> None:
    """Over steps that never leave the plates, mean force is weight."""
    forces = case.forces
    if not forces or {force.side for force in forces} in ({"left"}, {"right"}):
        return
    total = summed(excerpt(forces))
    known = total.values[~np.isnan(total.values)]
    if len(known) < 3 * total.rate_hz or PEOPLE_KG[0] <= (mass_kg := known.mean() / GRAVITY_M_S2) <= PEOPLE_KG[1]:
        return
    if mass_kg > PEOPLE_KG[1] and (zero := flight_baseline(lowpass(total, CUTOFF_HZ), total.rate_hz)) is not None:
        # A treadmill that stands on the plates adds its own weight, which a runner's flights show.
        mass_kg -= float(np.mean(zero)) / GRAVITY_M_S2
        if PEOPLE_KG[0] <= mass_kg <= PEOPLE_KG[1]:
            return
    lowest_n, mean_n = min(float(np.percentile(known, 5)), 0), float(known.mean())
    # Around a single footfall the mean is hardly above the empty plate's offset and noise.
    floor_n = float(np.percentile(known, 5))
    starts, stops = runs(known < max(lowest_n + 0.3 * (mean_n - lowest_n), floor_n + 0.1 * (known.max() - floor_n)))
    if (stops - starts)[stops - starts > 0.3 * total.rate_hz].sum() > 0.1 * len(known):
        return
    # Whether these are steps at all is judged as if the zero, or the size, were right.
    if mean_n < -lowest_n:
        if _has_steps(total, total.values + (_USUAL_N - mean_n)):
            case.say(
                notice(
                    "zero.tared",
                    "The force swings about zero, so the plate was probably zeroed with someone on it. A runner's "
                    "flight still shows the true zero.",
                    advice="For a walk, zero the empty plate and record again.",
                ),
            )
    elif mean_n > 0 and _has_steps(total, total.values * (_USUAL_N / mean_n)):
        hints = [
            f" In {unit}, of {factor:.4g} N each, it would be {mass_kg * factor:.0f} kg."
            for unit, factor in NEWTONS_IN.items()
            if unit != "daN" and 40 < mass_kg * factor < 130
        ]
        hint = "".join(hints[-1:])
        for found in Mass(None, float(mass_kg)).notices():
            case.say(replace(found, template=found.template + hint))


def _has_steps(total: Channel, values: Floats) -> bool:
    return detect_gait(Recording((total.with_values(values),))) in (Gait.RUNNING, Gait.WALKING)


def jumps(case: Case) -> None:
    """A push, then a flight, a landing and standing."""
    if not (forces := case.forces):
        return
    total = summed(excerpt(forces))
    force, rate_hz = total.values, total.rate_hz
    top = np.fmax.reduce(force)
    if not top > 2 * LIGHTEST_PEAK_N:
        return
    starts, stops = runs(force < np.fmin.reduce(force) + 0.03 * top)
    lasting = stops - starts > 0.05 * rate_hz
    starts, stops = starts[lasting], stops[lasting]
    around, count = round(0.7 * rate_hz), 0
    for start, stop in zip(starts, stops, strict=True):
        if _FLIGHT_S[0] < (stop - start) / rate_hz < _FLIGHT_S[1] and start > around:
            before, after = force[start - around : start], force[stop : stop + 2 * around]
            alone = not ((starts > start) & (starts < stop + around)).any()
            count += bool(alone and len(after) > around and min(before.max(), after.max()) > 1.5 * np.median(after))
    if count and 3 * count >= len(starts) and detect_gait(Recording(tuple(excerpt(forces)))) == Gait.OTHER:
        case.say(
            notice(
                "jump.recorded",
                "This is a recording of {jumps:#jump}. The analyses are for running and walking.",
                jumps=count,
            )
        )


def feet_in_step(case: Case) -> None:
    """In a walk both feet are down twice in each stride. A sensor whose clock is far off takes one of those away."""
    feet = case.forces
    match = (
        match_sensors(Recording(tuple(excerpt(feet)))) if {foot.side for foot in feet} == {"left", "right"} else None
    )
    if match and abs(match.lag_s) > _DOUBLE_SUPPORT_S:
        case.say(clocks_differ(match))


def two_feet(case: Case) -> None:
    """They are two signals, and the left one is on the left."""
    feet = sorted(case.forces, key=lambda force: force.side or "")
    if [foot.side for foot in feet] != ["left", "right"]:
        return
    cops = [cop for foot in feet for cop in case.plate_of(foot, (Quantity.COP_ML,)) if cop.direction_known]
    left, right, *places = (each.values for each in excerpt([*feet, *cops]))
    if np.nansum(np.abs(np.diff(left))) > 10 * LIGHTEST_PEAK_N and np.array_equal(left, right, equal_nan=True):
        case.say(
            notice(
                "feet.identical",
                "{channels} hold the same values, so they are not two feet.",
                channels=quoted(feet),
                advice="Leave one out.",
            )
        )
    elif len(places) == 2:
        down = [load > 0.5 * np.fmax.reduce(load) for load in (left, right)]
        own = [place[on & ~np.isnan(place)] for place, on in zip(places, down, strict=True)]
        stepping = all(len(runs(on)[0]) >= 4 and len(each) for on, each in zip(down, own, strict=True))
        if stepping and np.percentile(own[0], 25) - np.percentile(own[1], 75) > _CROSSED_MM:
            case.say(
                notice(
                    "sides.contradicted",
                    "The centre of pressure puts the left foot, {left}, to the right of the other. Either the "
                    "sides are swapped, or each plate has its own axes.",
                    left=quoted(feet[:1]),
                ),
            )
