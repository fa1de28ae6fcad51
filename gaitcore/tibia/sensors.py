"""Pick the channel that lies along each shin, turn it so that up is positive, and find its strides."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.notices import Notice, distinct, notice
from gaitcore.recording import GRAVITY_M_S2, Channel, Floats, Quantity, Recording
from gaitcore.signals.gaps import known_mean
from gaitcore.signals.smoothing import lowpass
from gaitcore.tibia.fitted import Fitted
from gaitcore.tibia.impacts import LEAST_SCORE, SHAPE_RATE_HZ, Impacts, find_impacts, shape_of
from gaitcore.tibia.settings import PeakForceSettings
from gaitcore.tibia.strides import FEWEST_STRIDES, measure_timing, with_events

LOWEST_RATE_HZ = 50.0

_BLOCK_S = 5.0
_SURVEY_BLOCKS = 8
_LEAST_GRAVITY_G = 0.45
_WEAK_GRAVITY_G = 0.65
"""A shin's swing adds to the mean, so only too little shows a wrong scale."""
_MOST_GRAVITY_G = 6.0
_TRUNK_REPEAT = 0.6
_LEAST_RUNNING_IMPACT_G = 1.8


@dataclass(frozen=True, eq=False)
class Shin:
    """`signal` is the smoothed axial acceleration, up positive, under the name of the channel that it came from."""

    signal: Channel
    flipped: bool
    strides: pd.DataFrame
    likeness: float
    """The median log odds that its peaks are a shin's impacts."""
    unlike_a_shin: str | None
    notices: tuple[Notice, ...]


def find_shins(recording: Recording, settings: PeakForceSettings, fit: Fitted) -> list[Shin]:
    """The one shin, or the two with the left first."""
    found: list[Shin] = []
    notes: list[Notice] = []
    for channels, among in _sensors(recording, settings.channel):
        shin = _examine(channels, among, settings, fit)
        notes += shin.notices
        if len(shin.strides) >= FEWEST_STRIDES:
            found.append(shin)
    if not found:
        raise UnsuitableRecordingError(
            f"No strides were found, and at least {FEWEST_STRIDES} in a row are needed. The signal does not look like "
            "that of a shin in running or walking." + "".join(f" {note.sentence}" for note in distinct(notes))
        )
    found.sort(key=lambda shin: (shin.unlike_a_shin is not None, -shin.likeness))
    sided = [next((shin for shin in found if shin.signal.side == side), None) for side in ("left", "right")]
    if sided[0] and sided[1]:
        return [sided[0], sided[1]]
    if len(found) > 1 and not found[1].unlike_a_shin and not (sided[0] or sided[1]) and take_turns(found[0], found[1]):
        return sorted(found[:2], key=lambda shin: shin.signal.name)
    if len(found) > 1:
        note = notice(
            "shin.chosen",
            'Of {sensors} sensors that show strides, "{channel}" looks most like a shin, and was used.',
            sensors=len(found),
            channel=found[0].signal.name,
        )
        return [replace(found[0], notices=(*found[0].notices, note))]
    return found


def take_turns(first: Shin, second: Shin) -> bool:
    """Whether one's contacts fall midway between the other's, as two legs' do on one clock."""
    own, other = first.strides, second.strides["contact_s"].to_numpy()
    following = other[np.searchsorted(other, own["contact_s"]).clip(max=len(other) - 1)]
    phase = ((following - own["contact_s"]) / own["stride_s"]).to_numpy()
    together = (phase >= 0) & (phase < 1.1)
    return bool(together.any() and (np.abs(phase[together] - 0.5) < 0.15).mean() > 0.8)


def _sensors(recording: Recording, named: str | None) -> list[tuple[list[Channel], list[Channel]]]:
    """For each sensor, the channels that may be its axial one, and all of its channels."""
    channels = recording.select(Quantity.ACCELERATION)
    if not channels:
        raise UnsuitableRecordingError(
            f"There is no acceleration among the channels ({_listed(recording.channels)}). "
            "This analysis needs an accelerometer on the shin."
        )
    if (fastest_hz := max(channel.rate_hz for channel in channels)) < LOWEST_RATE_HZ:
        raise UnsuitableRecordingError(
            f"The acceleration is sampled at {fastest_hz:g} Hz, too slowly to show an impact. Record at 100 Hz or more."
        )
    groups = defaultdict(list)
    for channel in channels:
        groups[channel.source, channel.side].append(channel)
    if named is None:
        usable = ([c for c in group if c.rate_hz >= LOWEST_RATE_HZ and len(c)] for group in groups.values())
        return [([c for c in group if c.axis == "axial"] or group, group) for group in usable if group]
    by_name = {channel.name: channel for channel in channels if len(channel)}
    names = [named] if named in by_name else list(dict.fromkeys(name.strip() for name in named.split(",")))
    if missing := [name for name in names if name not in by_name]:
        raise InvalidValueError(f'There is no acceleration called "{missing[0]}". Choose from {_listed(channels)}.')
    return [([by_name[name]], groups[by_name[name].source, by_name[name].side]) for name in names]


def _listed(channels: Sequence[Channel]) -> str:
    return ", ".join(f'"{channel.name}"' for channel in channels[:12])


def _examine(options: list[Channel], among: list[Channel], settings: PeakForceSettings, fit: Fitted) -> Shin:
    moments_s = _liveliest(options)
    means = {channel.name: known_mean(_excerpt(channel, moments_s).values, 0.0) for channel in among}
    gravity, notices, scale, added_g = float(np.linalg.norm(list(means.values()))), [], 1.0, 0.0
    if gravity > _MOST_GRAVITY_G:
        scale = 1 / GRAVITY_M_S2
        notices.append(
            notice(
                "units.read_as_m_s2",
                "The acceleration averages {mean:.1f}, too much for g, so it was read as m/s².",
                mean=gravity,
            )
        )
    if gravity < _LEAST_GRAVITY_G:
        added_g = 1.0
        notices.append(
            notice(
                "gravity.added",
                "Gravity seems to have been removed: the acceleration averages {mean_g:.2f} g, not about 1. "
                "Export raw acceleration if you can: the models need gravity, and 1 g added in its place can "
                "leave a larger error.",
                mean_g=gravity,
            )
        )
    elif gravity < _WEAK_GRAVITY_G:
        notices.append(
            notice(
                "gravity.weak",
                "The acceleration averages {mean_g:.2f} g, where gravity alone gives 1. Check the sensor's "
                "range and scale: too low a scale lowers the estimate, and can make a run read as a walk.",
                mean_g=gravity,
            )
        )

    def turned(channel: Channel, sign: int) -> Channel:
        return channel.with_values(np.asarray(channel.values, dtype=float) * (sign * scale) + added_g)

    def merit(way: tuple[Channel, int]) -> float:
        """Gravity lies along the shin, but a tilted mount gives another axis nearly as much: the shape decides."""
        shape = shape_of(turned(_excerpt(way[0], moments_s), way[1]))
        evidence = (find_impacts(shape, fit.impact).score - LEAST_SCORE).sum() * SHAPE_RATE_HZ / len(shape.channel)
        # Without gravity to go by, the shin's own axis is the one that moves most.
        along = 8 * np.log(shape.spread_g.mean() + 0.01) if added_g else 8 * way[1] * means[way[0].name] / gravity
        return float(evidence + along)

    signs = {"auto": (1, -1), "positive": (1,), "negative": (-1,)}[settings.up]
    ways = [(channel, sign) for channel in options for sign in signs]
    if not added_g:
        most = max(sign * means[channel.name] for channel, sign in ways)
        ways = [(channel, sign) for channel, sign in ways if sign * means[channel.name] >= min(most, 0.6 * most)]
    channel, sign = ways[0] if len(ways) == 1 else max(ways, key=merit)

    axial = turned(channel, sign)
    shape = shape_of(axial)
    impacts = find_impacts(shape, fit.impact)
    smooth = axial.with_values(lowpass(axial, settings.cutoff_hz))
    strides = with_events(measure_timing(shape, impacts), axial, smooth, fit)
    likeness = float(np.median(impacts.score)) if len(strides) else -np.inf
    unlike_a_shin = _unlike_a_shin(strides, impacts, likeness) if len(strides) else None
    return Shin(smooth, sign < 0, strides, likeness, unlike_a_shin, tuple(notices))


def _liveliest(channels: list[Channel]) -> Floats:
    """When the blocks of most movement start. An athlete who sits or lies turns gravity to another axis."""
    first = channels[0]
    count = int((first.end_s - first.start_s) / _BLOCK_S)
    if count < 2:
        return np.array([first.start_s, first.start_s + _BLOCK_S])
    spread = np.zeros(count)
    probes_s = first.start_s + _BLOCK_S * (np.arange(count)[:, None] + np.linspace(0, 1, 128, endpoint=False))
    for channel in channels:
        probes = channel.values.take(((probes_s - channel.start_s) * channel.rate_hz).astype(int), mode="clip")
        spread += np.median(np.nan_to_num(np.abs(np.diff(probes))), axis=1)
    best = np.argsort(spread)[::-1][:_SURVEY_BLOCKS]
    return first.start_s + _BLOCK_S * np.sort(best[spread[best] >= 0.5 * spread.max()])


def _excerpt(channel: Channel, moments_s: Floats) -> Channel:
    pieces = [channel.between(start_s, start_s + _BLOCK_S - 1 / channel.rate_hz).values for start_s in moments_s]
    return channel.with_values(np.concatenate([*pieces, channel.values[-1:]]))


def _unlike_a_shin(strides: pd.DataFrame, impacts: Impacts, likeness: float) -> str | None:
    """Why the sensor may not be on a shin."""
    running = strides[strides["gait"] == "running"]
    if np.median(impacts.half_repeat) > _TRUNK_REPEAT:
        return "it feels the steps of both legs alike, as a sensor on the trunk does"
    if 2 * len(running) > len(strides) and running["ipa_g"].median() < _LEAST_RUNNING_IMPACT_G:
        return "its peaks come at a runner's rate, but are too gentle for a runner's shin"
    if likeness < 0:
        return "its peaks lack the shape of a shin's impact"
    return None
