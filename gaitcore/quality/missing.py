"""Lost data that looks like data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from gaitcore.notices import notice
from gaitcore.quality.case import Case
from gaitcore.recording import BLOCK_SAMPLES, FORCES, Channel, Floats, Quantity, in_blocks
from gaitcore.signals.arrays import mapped, sampled
from gaitcore.signals.gaps import SHORT_GAP_S, runs
from gaitcore.steps.contacts import LIGHTEST_PEAK_N
from gaitcore.words import quoted

Span = tuple[float, float]
_SHORTEST_S = 0.5
_LONGER_THAN_A_STRIDE_S = 2.0
_SWING_S = (0.25, 1.0)
_STRIDE_S = (0.58, 2.5)
"""Steps of both feet on one belt, and hops, come sooner than this."""
_UNLOADED_SHARE = 0.3
_MOVING_SHIN_G = 0.25
_GLITCHES_FROM_HZ, _SMOOTH_FROM_HZ = 40.0, 90.0
"""With fewer samples, a whole impact or flight can fall on one. Below the second, no force looks smooth."""


def infinite_values(case: Case) -> None:
    for channel in case.of(*Quantity):
        if any(np.isinf(block).any() for block in in_blocks(channel.values)):
            finite = mapped(lambda block: np.where(np.isinf(block), np.nan, block), channel.values)
            case.change(channel, channel.with_values(finite))


def rows_between_samples(case: Case) -> None:
    """A slower signal in a faster table fills every second or tenth row, and misses nothing."""
    for lead in case.of(Quantity.VERTICAL_FORCE, Quantity.ACCELERATION):
        absent = np.isnan(sampled(lead.values))
        if lead not in case.channels or absent.mean() < 0.4 or (~absent).sum() < 10:
            continue
        steps = np.diff(np.flatnonzero(~absent))
        every = int(np.median(steps))
        if every < 2:
            continue
        if (steps % every == 0).mean() < 0.99 or not len(opening := np.flatnonzero(~np.isnan(lead.values[:100_000]))):
            case.say(
                notice(
                    "gaps.scattered",
                    '{share:.0%} of the samples of "{channel}" are missing, here and there.',
                    share=absent.mean(),
                    channel=lead.name,
                )
            )
            continue
        first, rate_hz = int(opening[0] % every), lead.rate_hz / every
        for each in case.plate_of(lead) if lead.quantity == Quantity.VERTICAL_FORCE else [lead]:
            if (each.rate_hz, each.start_s) == (lead.rate_hz, lead.start_s):
                start_s = each.start_s + first / each.rate_hz
                case.change(each, replace(each, values=each.values[first::every], rate_hz=rate_hz, start_s=start_s))
        missing = "Every other sample is" if every == 2 else "All but one sample in {every} are"
        said = missing + " missing, so the rest are read at {rate_hz:.5g} Hz."
        case.say(notice("sampling_rate.rows_between", said, every=every, rate_hz=rate_hz))


def blank_when_unloaded(case: Case) -> None:
    """Some exports leave the force empty under a threshold. Such gaps follow every step, and no step is cut."""
    for force in case.forces:
        some = sampled(force.values)
        starts, stops = runs(np.isnan(some))
        lasting = stops - starts > SHORT_GAP_S * force.rate_hz
        if not (after_load := lasting & (starts > 0)).any() or not np.nanmin(some) > 0:
            continue
        under_n = _UNLOADED_SHARE * float(np.nanpercentile(some, 95))
        after_steps = (some[starts[after_load] - 1] < under_n).sum()
        is_usual = after_steps > max(0.9 * after_load.sum(), 0.5 * len(runs(some > under_n)[0]))
        if is_usual and (some < under_n).sum() < (some > under_n).sum():
            # Overground, a plate waits for each footfall. Under a treadmill, so long a gap is lost data.
            waits = np.isnan(some).mean() > 0.6 or (stops - starts)[lasting].min() > _SWING_S[1] * force.rate_hz
            spans = _unloaded_spans(force, under_n, np.inf if waits else _SWING_S[1])
            for each in case.plate_of(force, FORCES):
                case.change(each, each.with_values(_without(each, spans, 0.0)))
            case.say(
                notice(
                    "gaps.blank_when_unloaded",
                    "{channel} is empty whenever it is unloaded. That is read as zero.",
                    channel=quoted([force]),
                )
            )


def _unloaded_spans(force: Channel, under_n: float, longest_s: float) -> Floats:
    """A gap that follows a loaded sample is still a gap."""
    gaps, at = [], 0
    for block in in_blocks(force.values):
        before = np.append(force.values[at - 1] if at else 0, block)
        gaps.append(at + np.flatnonzero(np.diff(np.isnan(before))))
        at += len(block)
    starts, stops = np.append(edges := np.concatenate(gaps), [at] * (len(edges) % 2)).astype(int).reshape(-1, 2).T
    unloaded = (stops - starts < longest_s * force.rate_hz) & ~(force.values[np.maximum(starts - 1, 0)] > under_n)
    return force.start_s + np.column_stack([starts, stops])[unloaded] / force.rate_hz


def glitches(case: Case) -> None:
    """A leap by half a step's force: of one sample and straight back, or to the zeros of lost packets."""
    for force in case.forces:
        some = sampled(force.values)[:: min(len(force), BLOCK_SAMPLES) // 10_000 | 1]
        if force.rate_hz < _GLITCHES_FROM_HZ or len(loaded := some[some > LIGHTEST_PEAK_N]) < 20:
            continue
        leap_n, found, drops, at = 0.5 * np.percentile(loaded, 95), [], [], 0
        for block in in_blocks(force.values):
            leaps = at + np.flatnonzero(np.abs(np.diff(block, prepend=force.values[max(at - 1, 0)])) > leap_n)
            around = force.values[(leaps[:, None] + np.array([-3, -2, -1, 1, 2, 3])).clip(0, len(force) - 1)]
            # An impact can be as brief, but the force around it is not smooth.
            found.append(leaps[np.abs(np.diff(around)).max(axis=1) < 0.2 * np.abs(force.values[leaps] - around[:, 2])])
            if force.rate_hz < _SMOOTH_FROM_HZ:
                middle = ndimage.median_filter(block, 5)
                is_landing = (np.roll(middle, 3) < 0.3 * leap_n) & (middle > 0.3 * leap_n)
                found[-1] = at + np.flatnonzero((block - middle > leap_n) & ~is_landing)
                leaps, around = leaps[:0], around[:0]
            drops.append(leaps[(force.values[leaps] == 0) & (around[:, 2] > 0)])
            at += len(block)
        lengths = dict.fromkeys(np.concatenate(found), 1)
        for first in np.concatenate(drops):
            back = np.flatnonzero(force.values[first : first + round(_SHORTEST_S * force.rate_hz)])
            lengths |= {first: back[0]} if len(back) and force.values[first + back[0]] > leap_n else {}
        if lengths:
            spans = force.start_s + np.cumsum(sorted(lengths.items()), axis=1) / force.rate_hz
            for channel in case.plate_of(force):
                case.change(channel, channel.with_values(_without(channel, spans)))
            case.say(
                notice(
                    "wild_values.spikes",
                    "{channel} leaps and comes straight back at {samples:#sample}, first at {start_s:.1f} s. That "
                    "counts as missing data.",
                    channel=quoted([force]),
                    samples=sum(lengths.values()),
                    start_s=spans[0, 0],
                )
            )


def stuck_feet(case: Case) -> None:
    """A force that stops at one value, even zero, while the other foot walks on, or in the middle of a step."""
    forces = case.forces
    for force in forces:
        others = [other for other in forces if other is not force]
        mate = others[0] if len(others) == 1 and (not force.side or others[0].side != force.side) else None
        spans = [lost for flat in _flat_spans(force) for lost in _lost_within(force, mate, flat)]
        if not spans:
            continue
        if spans != [(force.start_s, force.end_s)]:
            _blank(case, case.plate_of(force), spans, force)
        elif force.name not in case.chosen:
            case.set_aside(case.plate_of(force))
            case.say(
                notice(
                    "lost_data.one_foot_stuck",
                    '"{channel}" is stuck at one value throughout, so only one foot was recorded.',
                    channel=force.name,
                )
            )


def stuck_shins(case: Case) -> None:
    sensors = case.sensors
    for sensor, mate in (sensors, sensors[::-1]) if len(sensors) == 2 else ():
        spans = [
            span
            for span in _flat_spans(sensor[0])
            if span[1] - span[0] >= _LONGER_THAN_A_STRIDE_S
            and all(np.ptp(_within(axis, span)[:-1]) == 0 for axis in sensor)
            and any(len(own := _within(axis, span)) and np.std(sampled(own)) > _MOVING_SHIN_G for axis in mate)
        ]
        if spans:
            _blank(case, sensor, spans, sensor[0])


def _within(channel: Channel, span: Span) -> Floats:
    return channel.between(*span).values


def _flat_spans(channel: Channel) -> list[Span]:
    """Where the value does not change by a single digit."""
    changes, at, since, last = [], 0, 0, np.nan
    fewest = max(_SHORTEST_S * channel.rate_hz, 10)
    for block in in_blocks(channel.values):
        edges = np.append(since, at + np.flatnonzero(np.append(block[0] != last, block[1:] != block[:-1])))
        changes += [(edges[each], edges[each + 1]) for each in np.flatnonzero(np.diff(edges) >= fewest)]
        at, last, since = at + len(block), block[-1], edges[-1]
    changes += [(since, at)] if at - since >= fewest else []
    return [(channel.start_s + a / channel.rate_hz, channel.start_s + b / channel.rate_hz) for a, b in changes]


def _lost_within(force: Channel, mate: Channel | None, flat: Span) -> list[Span]:
    start_s, end_s = flat
    loaded = _within(force, flat)[0] > LIGHTEST_PEAK_N
    if loaded and _stops_in_mid_step(force, flat):
        return [flat]
    if mate is None or end_s - start_s < _LONGER_THAN_A_STRIDE_S:
        return []
    walks = one_foot_walks(mate.between(*flat))
    if loaded:
        return [flat] if walks else []
    reach_s = _STRIDE_S[1]
    return [(start_s if a - start_s < reach_s else a, end_s if end_s - b < reach_s else b) for a, b in walks]


def _stops_in_mid_step(force: Channel, flat: Span) -> bool:
    """It holds the value that it had reached, and leaps when it comes back."""
    before, after = _within(force, (flat[0] - 0.7, flat[0])), _within(force, (flat[1], flat[1] + 0.7))
    if min(len(before), len(after)) < 5 or not min(np.ptp(before), np.ptp(after)) > LIGHTEST_PEAK_N:
        return False
    entering, leaving = np.abs(np.diff(before[-5:])), np.abs(np.diff(after[:5]))
    return bool(entering[-1] <= 3 * entering[:-1].max() and abs(after[0] - before[-1]) > 3 * leaving.max())


def one_foot_walks(force: Channel) -> list[Span]:
    """Where a channel holds two or more strides of one foot in a row."""
    top = force.peak or 0
    if top < LIGHTEST_PEAK_N:
        return []
    starts, stops = (edges / force.rate_hz for edges in runs(force.values < 0.1 * top))
    swings = (stops - starts > _SWING_S[0]) & (stops - starts < _SWING_S[1])
    starts, stops = force.start_s + starts[swings], force.start_s + stops[swings]
    firsts, lasts = runs((np.diff(starts) > _STRIDE_S[0]) & (np.diff(starts) < _STRIDE_S[1]))
    # Two swings of a runner's two feet, with one between them that was too short to count, are no stride.
    return [
        (starts[first], stops[last])
        for first, last in zip(firsts, lasts, strict=True)
        if last - first >= 2
        and len(runs(_within(force, (starts[first], stops[last])) > 0.4 * top)[0]) <= 1.25 * (last - first)
    ]


def _blank(case: Case, channels: Sequence[Channel], spans: Sequence[Span], lead: Channel) -> None:
    for channel in channels:
        case.change(channel, channel.with_values(_without(channel, spans)))
    total_s = sum(end_s - start_s for start_s, end_s in spans)
    when = "from {start_s:.1f} s" if len(spans) == 1 else "in {stretches} stretches from {start_s:.1f} s on"
    said = (
        "{channel} is stuck at one value for {total_s:.1f} s "
        + when
        + ", while the steps go on. That counts as missing data."
    )
    case.say(
        notice(
            "lost_data.stuck",
            said,
            start_s=spans[0][0],
            end_s=spans[-1][1],
            channel=quoted([lead]),
            total_s=total_s,
            stretches=len(spans),
        )
    )


def _without(channel: Channel, spans: Sequence[Span] | Floats, fill: float = np.nan) -> Floats:
    edges, at = np.rint((np.ravel(spans) - channel.start_s) * channel.rate_hz), 0

    def blanked(block: Floats) -> Floats:
        nonlocal at
        at += len(block)
        return np.where(np.searchsorted(edges, np.arange(at - len(block), at), "right") % 2, fill, block)

    return mapped(blanked, channel.values)
