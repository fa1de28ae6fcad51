"""An accelerometer feels gravity, and sits on a shin."""

import re

import numpy as np
from scipy import ndimage

from gaitcore.notices import notice
from gaitcore.quality.case import Case, excerpt
from gaitcore.recording import GRAVITY_M_S2, Channel, Quantity
from gaitcore.signals.arrays import mapped, sampled
from gaitcore.signals.gaps import runs
from gaitcore.words import quoted

_NO_GRAVITY = "gravity.removed"
_FLAT_FOOT_S = 0.15
_STILL_G, _STEPPING_G = 0.15, 1.5
_LEAST_STILL_SHARE = 0.1
"""Sensors in and on shoes are still for 0.15 to 0.3 of the time in gait, and those on shins never."""


def gravity_added_back(case: Case) -> None:
    """Phones give gravity apart from the rest, in other columns or another file."""
    sensors = case.sensors
    gravity = {
        axis: each
        for each in case.of(Quantity.OTHER)
        for axis in "xyz"
        if re.search("(?i)gravity", each.name)
        and re.search(f"(?i)(?<![a-z]){axis}(?![a-z])", re.sub("(?i)gravity", " ", each.name))
    }
    without_gravity = any(each.code == _NO_GRAVITY for each in case.notices)
    if (
        not without_gravity
        or len(sensors) != 1
        or len(gravity) != 3
        or {each.axis for each in sensors[0]} != set(gravity)
    ):
        return
    size = np.nanmedian(np.linalg.norm([sampled(each.values) for each in gravity.values()], axis=0))
    to_g = 1 / GRAVITY_M_S2 if size > 3 else 1.0
    for channel in sensors[0]:
        own = gravity[str(channel.axis)].aligned(channel).values
        case.change(channel, channel.with_values(mapped(lambda rest, g: rest + to_g * g, channel.values, own)))
    case.notices = [each for each in case.notices if each.code != _NO_GRAVITY]
    case.say(
        notice(
            "gravity.added_back",
            "Gravity was recorded apart from {channels}, and has been added back.",
            channels=quoted(sensors[0]),
        )
    )


def shoes(case: Case) -> None:
    for sensor in case.sensors:
        if len(sensor) == 3 and not any(axis.name in case.chosen for axis in sensor) and _rests_in_stance(sensor):
            case.set_aside(sensor)
            case.say(
                notice(
                    "shoe_sensor.left_out",
                    "The sensor of {channel} lies still in every stance, as a shoe does and a shin does not, so it "
                    "is left out.",
                    channel=quoted(sensor[:1]),
                    advice="If it was on a shin, correct its columns' quantity to acceleration.",
                ),
            )


def _rests_in_stance(sensor: list[Channel]) -> bool:
    rate_hz, axes = sensor[0].rate_hz, np.array([axis.values for axis in excerpt(sensor)], float)
    axes = axes[:, ~np.isnan(axes).any(axis=0)]
    if rate_hz < 40 or axes.shape[1] < 5 * rate_hz:
        return False
    size, reach = round(_FLAT_FOOT_S * rate_hz), round(rate_hz)
    axes = ndimage.uniform_filter1d(axes, max(round(0.02 * rate_hz), 1))
    moves = np.linalg.norm(ndimage.maximum_filter1d(axes, size) - ndimage.minimum_filter1d(axes, size), axis=0)
    # Between two steps, and so not in a pause.
    stepping = ndimage.minimum_filter1d(ndimage.maximum_filter1d(moves, reach), reach) > _STEPPING_G
    still = stepping & (moves < _STILL_G)
    return len(runs(still)[0]) >= 5 and bool(still.sum() > _LEAST_STILL_SHARE * stepping.sum())
