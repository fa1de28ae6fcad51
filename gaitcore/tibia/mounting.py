"""The acceleration along a shin, in g and with up positive, however the sensor was strapped on and scaled.

Gravity tells both: its direction while the athlete moves, and its size while the sensor is still.
"""

from dataclasses import dataclass

import numpy as np

from gaitcore.notices import Notice, notice
from gaitcore.recording import GRAVITY_M_S2, Channel, Floats, Ints
from gaitcore.signals.gaps import known_mean, runs
from gaitcore.tibia.fitted import Fitted
from gaitcore.tibia.impacts import LEAST_SCORE, SHAPE_RATE_HZ, find_impacts, shape_of

_BLOCK_S, _PROBES = 2.5, 128
_SURVEY_BLOCKS = 16
_STILL, _MOVING = 0.04, 0.15
"""A block's standard deviation, as a share of its mean."""
_SAME_DIRECTION = 0.5
"""The cosine of 60°. Between a walk and a sprint, the mean acceleration of a shin turns by less."""
_MOST_MOUNTINGS = 4
_LEAST_GRAVITY_G, _MOST_GRAVITY_G = 0.3, 6.0
_SAME_SCALE = 0.08


@dataclass(frozen=True, eq=False)
class Axial:
    """`channel` has the name, and `flipped` the sign, of the mounting that was worn longest.

    `others_s` has a row for each stretch of another mounting. `gravity_g` is the size of the mean acceleration in
    movement, or None when gravity had been removed or a still moment has proved the scale.
    """

    channel: Channel
    flipped: bool
    others_s: Floats
    gravity_g: float | None
    notices: tuple[Notice, ...]


def along_the_shin(options: list[Channel], among: list[Channel], up: str, fit: Fitted) -> Axial:
    """`options` are the channels that may lie along the shin, and `among` all those of their sensor."""
    first = options[0]
    starts_s = first.start_s + _BLOCK_S * np.arange(max(int((first.end_s - first.start_s) / _BLOCK_S), 1))
    times_s = starts_s[:, None] + np.linspace(0, _BLOCK_S, _PROBES, endpoint=False)
    probes = np.array([c.values.take(((times_s - c.start_s) * c.rate_hz).astype(int), mode="clip") for c in among])
    known = np.maximum(np.isfinite(probes).sum(axis=2), 1)
    means = np.nansum(probes, axis=2, dtype=float) / known
    spreads = np.sqrt((np.nansum((probes - means[..., None]) ** 2, axis=2) / known).sum(axis=0))
    sizes = np.linalg.norm(means, axis=0)
    # By the median, so that one knock does not make a block lively.
    liveliness = np.median(np.nan_to_num(np.abs(np.diff(probes))), axis=2).sum(axis=0)

    def liveliest(blocks: Ints) -> Ints:
        best = blocks[np.argsort(liveliness[blocks])[::-1][:_SURVEY_BLOCKS]]
        return np.sort(best[liveliness[best] >= 0.5 * liveliness[best[0]]])

    gravity = float(np.median(sizes[liveliest(np.arange(len(sizes)))]))
    still = (spreads < _STILL * sizes) & (sizes > 0.2 * gravity) & (known.min(axis=0) > _PROBES / 2)
    scale, proved, notices = _scale(gravity, sizes[still], len(among) >= 3)
    added_g = float(not proved and gravity * scale < _LEAST_GRAVITY_G)
    if added_g:
        notices.append(
            notice(
                "gravity.added",
                "Gravity seems to have been removed: the acceleration averages {mean_g:.2f} g, not about 1. "
                "The models need gravity, and 1 g added in its place can leave a larger error.",
                mean_g=gravity * scale,
                advice="Export raw acceleration if you can.",
            )
        )

    def turned(channel: Channel, sign: int) -> Channel:
        return channel.with_values(np.multiply(channel.values, sign * scale, dtype=float) + added_g)

    def axis_of(blocks: Ints) -> tuple[Channel, int]:
        excerpts = {channel.name: _excerpt(channel, starts_s[liveliest(blocks)]) for channel in options}
        levels = {name: scale * known_mean(each.values, 0.0) for name, each in excerpts.items()}

        def merit(way: tuple[Channel, int]) -> float:
            """Gravity lies along the shin, but a tilted mount gives another axis nearly as much: the shape decides."""
            shape = shape_of(turned(excerpts[way[0].name], way[1]))
            evidence = (find_impacts(shape, fit.impact).score - LEAST_SCORE).sum() * SHAPE_RATE_HZ / len(shape.channel)
            # Without gravity to go by, the shin's own axis is the one that moves most.
            along = np.log(shape.spread_g.mean() + 0.01) if added_g else way[1] * levels[way[0].name] / scale / gravity
            return float(evidence + 8 * along)

        signs = {"auto": (1, -1), "positive": (1,), "negative": (-1,)}[up]
        ways = [(channel, sign) for channel in options for sign in signs]
        if not added_g:
            most = max(sign * levels[channel.name] for channel, sign in ways)
            ways = [(channel, sign) for channel, sign in ways if sign * levels[channel.name] >= min(most, 0.6 * most)]
        return ways[0] if len(ways) == 1 else max(ways, key=merit)

    moving = (spreads > _MOVING * sizes) & (sizes * scale > _LEAST_GRAVITY_G) & (not added_g)
    mounting = _mountings(means.T, np.flatnonzero(moving))
    main, *others = (axis_of(np.flatnonzero(mounting == each)) for each in range(mounting.max() + 1))
    axial, others_s = turned(*main), []
    for number, (channel, sign) in enumerate(others, 1):
        if (channel, sign) != main:
            values, own = np.array(axial.values), channel.aligned(axial).values
            for start, stop in zip(*runs(mounting == number), strict=True):
                ends_s = _BLOCK_S * np.array([start, stop + (stop == len(mounting))])
                part = slice(*(ends_s * axial.rate_hz).astype(int))
                values[part] = sign * scale * own[part]
                others_s.append(first.start_s + ends_s)
            axial = axial.with_values(values)
    unproved_g = None if proved or added_g else gravity * scale
    return Axial(axial, main[1] < 0, np.reshape(others_s, (-1, 2)), unproved_g, tuple(notices))


def _scale(gravity: float, at_rest: Floats, every_axis: bool) -> tuple[float, bool, list[Notice]]:
    """What gives g, and whether rest proves it. A still sensor reads 1 g, or on fewer than three axes at most that."""
    scale, notices = 1.0, []
    if gravity > _MOST_GRAVITY_G:
        scale = 1 / GRAVITY_M_S2
        said = "The acceleration averages {mean:.1f}, too much for g, so it was read as m/s²."
        notices.append(notice("units.read_as_m_s2", said, mean=gravity))
    rest_g = scale * float(np.quantile(at_rest, 0.5 if every_axis else 0.9)) if len(at_rest) else np.nan
    if every_axis and abs(rest_g - 1) > _SAME_SCALE:
        said = "At rest the sensor reads {rest_g:.2f} g, where gravity gives 1, so its values were divided by that."
        return scale / rest_g, True, [*notices, notice("gravity.rescaled", said, rest_g=rest_g)]
    return scale, abs(rest_g - 1) <= _SAME_SCALE, notices


def _mountings(means: Floats, moving: Ints) -> Ints:
    """For each block, the way that the sensor was worn: 0 for the commonest. A pause goes with the nearest movement."""
    directions = means[moving] / np.linalg.norm(means[moving], axis=1, keepdims=True)
    centres: list[Floats] = []
    left = directions
    while len(left) >= 2 and len(centres) < _MOST_MOUNTINGS:
        cosines = left[:: len(left) // 200 + 1] @ left.T
        # The densest direction, since one between two mountings would be near to both.
        if (own := cosines[(cosines > 0.9).sum(axis=1).argmax()] > _SAME_DIRECTION).sum() < 2:
            break
        centres.append(left[own].sum(axis=0) / np.linalg.norm(left[own].sum(axis=0)))
        left = left[~own]
    if len(centres) < 2:
        return np.zeros(len(means), dtype=int)
    nearest = np.searchsorted((moving[1:] + moving[:-1]) / 2, np.arange(len(means)))
    return np.unique((directions @ np.transpose(centres)).argmax(axis=1)[nearest], return_inverse=True)[1]


def _excerpt(channel: Channel, moments_s: Floats) -> Channel:
    pieces = [channel.between(start_s, start_s + _BLOCK_S - 1 / channel.rate_hz).values for start_s in moments_s]
    return channel.with_values(np.concatenate([*pieces, channel.values[-1:]]))
