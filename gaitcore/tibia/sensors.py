"""Pick the sensor of each shin, find its strides, and leave it out if its scale or range cannot be trusted."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.notices import Notice, distinct, notice
from gaitcore.recording import Channel, Floats, Quantity, Recording
from gaitcore.signals.smoothing import local_median, lowpass
from gaitcore.signals.windows import sample_at, window_rows
from gaitcore.tibia.fitted import Fitted
from gaitcore.tibia.impacts import Impacts, find_impacts, shape_of
from gaitcore.tibia.mounting import Axial, along_the_shin
from gaitcore.tibia.settings import PeakForceSettings
from gaitcore.tibia.strides import FEWEST_STRIDES, measure_timing, with_events

LOWEST_RATE_HZ = 50.0

_MID_STANCE, _STANCE, _DRIVE = (0.5, 0.8), (0.0, 1.4), (0.1, 0.4)
"""From heel strike: the first two in times to push-off, and the last, from mid-stance to early swing, in strides."""
_DRIVE_G_S2, _QUICK_MEAN_G = (0.15, 0.34), (1.3, 2.4)
"""The drive's acceleration times the stride and the time to push-off is a length, which the leg sets and the pace does
not. Sound runs give 0.17 to 0.31. A short or long leg may pass those, so the mean has to be low or high as well."""
_LEAST_WALKING_G_S = 0.7
"""The mean times the stride. A walk as quick as a run swings the shin hard, and so averages more than 1 g."""
_MOST_MID_STANCE_G, _STANCE_G_S = 2.7, (0.2, 0.62)
"""Sound signals of running reach 2.4 g in mid-stance, and add up to between 0.23 and 0.53 g·s over a stance."""
_LEAST_MEAN_G, _LEAST_AXIAL_MEAN_G, _MOST_WALKING_MEAN_G, _MOST_SWING_G_S2 = 0.8, 0.6, 1.5, 1.4
"""A swing adds to the mean as the square of the pace. Times the square of the stride, sound runs reach 1.1."""
_MOST_CLIPPED_S, _MOST_CLIPPED_SHARE = 0.02, 0.1
"""Up to 20 ms of a stride at the sensor's limit lowered no public run's estimate by more than 3.4 %."""
_UNUSABLE = ("gravity.wrong_scale", "clipping.too_much")
_TRUNK_REPEAT = 0.6
_LEAST_RUNNING_IMPACT_G = 1.8
_SLOW_STRIDE_S = 1.5
_LEAST_RISE_G, _RISE_STRIDES = {"running": 0.7, "walking": 0.2}, 21
"""From heel strike to the impact. Pedalling and a swinging leg have a rhythm too, but no impact."""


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
    if not found and (faults := [note for note in notes if note.code in _UNUSABLE]):
        raise UnsuitableRecordingError(faults[0].sentence)
    if not found:
        raise UnsuitableRecordingError(
            f"No strides were found, and at least {FEWEST_STRIDES} in a row are needed. The signal does not look like "
            "that of a shin in running or walking." + "".join(f" {note.sentence}" for note in distinct(notes))
        )
    found.sort(key=lambda shin: (shin.unlike_a_shin is not None, -shin.likeness))
    found[0] = replace(found[0], notices=(*found[0].notices, *(note for note in notes if note.code in _UNUSABLE)))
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
        groups[channel.source, channel.side, channel.placement].append(channel)
    if named is None:
        places = {channel.placement for channel in channels}
        if not places & {"shin", None}:
            raise UnsuitableRecordingError(
                f'"{channels[0].name}" is taken to be on the {channels[0].placement}, and this analysis needs a sensor '
                "on the shin. If it was there, correct its placement to shin."
            )
        worn = [group for (_, _, place), group in groups.items() if place == ("shin" if "shin" in places else None)]
        usable = ([c for c in group if c.rate_hz >= LOWEST_RATE_HZ and len(c)] for group in worn)
        return [([c for c in group if c.axis == "axial"] or group, group) for group in usable if group]
    by_name = {channel.name: channel for channel in channels if len(channel)}
    names = [named] if named in by_name else list(dict.fromkeys(name.strip() for name in named.split(",")))
    if missing := [name for name in names if name not in by_name]:
        raise InvalidValueError(f'There is no acceleration called "{missing[0]}". Choose from {_listed(channels)}.')
    return [([c], groups[c.source, c.side, c.placement]) for c in (by_name[name] for name in names)]


def _listed(channels: Sequence[Channel]) -> str:
    return ", ".join(f'"{channel.name}"' for channel in channels[:12])


def _examine(options: list[Channel], among: list[Channel], settings: PeakForceSettings, fit: Fitted) -> Shin:
    axial = along_the_shin(options, among, settings.up, fit)
    raw, notices = axial.channel, list(axial.notices)
    shape = shape_of(raw)
    impacts = find_impacts(shape, fit.impact)
    smooth = raw.with_values(lowpass(raw, settings.cutoff_hz))
    strides = with_events(measure_timing(shape, impacts), raw, smooth, fit)
    rise_g = local_median((strides["ipa_g"] + strides["hs_g"]).to_numpy(), _RISE_STRIDES)
    strides = strides[rise_g > strides["gait"].map(_LEAST_RISE_G)].reset_index(drop=True)
    if not len(strides):
        return Shin(smooth, axial.flipped, strides, -np.inf, None, axial.notices)
    likeness = float(np.median(impacts.score))
    unlike_a_shin = _unlike_a_shin(strides, impacts, likeness)
    if turned := [ends for ends in axial.others_s.tolist() if strides["contact_s"].between(*ends).any()]:
        said = '"{channel}" was worn another way round from about {start_s:.0f} s, and was read accordingly.'
        notices.append(notice("shin.turned", said, start_s=turned[0][0], end_s=turned[-1][1], channel=raw.name))
    if fault := _too_clipped(raw, strides) or _wrong_scale(axial, strides, len(among) >= 3):
        return Shin(smooth, axial.flipped, strides[:0], likeness, unlike_a_shin, (fault,))
    return Shin(smooth, axial.flipped, strides, likeness, unlike_a_shin, tuple(notices))


def _too_clipped(raw: Channel, strides: pd.DataFrame) -> Notice | None:
    """The model of running reads the mean acceleration in stance. That of walking needs the timing alone."""
    running = strides[strides["gait"] == "running"]
    if not len(clipped := running[running["clipped"]]):
        return None
    first, last = (
        ((clipped["contact_s"] + share * clipped["stride_s"] - raw.start_s) * raw.rate_hz).to_numpy(int)
        for share in (0, 1)
    )
    rows = np.abs(np.nan_to_num(window_rows(raw.values, first.clip(0), last)))
    limit_g = float(np.median(rows.max(axis=1)))
    at_limit_s = (rows >= 0.99 * limit_g).sum(axis=1) / raw.rate_hz
    # A slow sensor's single sample at the limit says little of how long the peak stayed there.
    if (at_limit_s > _MOST_CLIPPED_S + 1 / raw.rate_hz).sum() <= _MOST_CLIPPED_SHARE * len(running):
        return None
    return notice(
        "clipping.too_much",
        '"{channel}" gives no estimate: it stays at its limit of {limit_g:.0f} g for about {clipped_ms:.0f} ms of a '
        "running stride, so force and tibial shock would read too low.",
        channel=raw.name,
        limit_g=limit_g,
        clipped_ms=1000 * float(np.median(at_limit_s)),
        advice="Record with a range of 16 g or more.",
    )


def _wrong_scale(axial: Axial, strides: pd.DataFrame, every_axis: bool) -> Notice | None:
    """With no rest to go by: a shin averages 1 g and what its swing adds, and stands on its foot in stance."""
    if (mean_g := axial.gravity_g) is None:
        return None
    raw, running = axial.channel, strides[strides["gait"] == "running"]
    low, high = mean_g < _LEAST_MEAN_G, mean_g > _MOST_WALKING_MEAN_G
    if len(running) >= FEWEST_STRIDES:
        contact_s, push_s, stride_s = running[["contact_s", "steady_push_off_s", "steady_stride_s"]].to_numpy().T

        def mean_over(part: tuple[float, float], unit_s: Floats) -> Floats:
            times_s = contact_s[:, None] + unit_s[:, None] * np.linspace(*part, 60) - raw.start_s
            return np.nanmean(sample_at(raw.values, (times_s * raw.rate_hz).clip(0, len(raw) - 1)), axis=1)

        mid_g = float(np.median(mean_over(_MID_STANCE, push_s)))
        stance_g_s = float(np.median(mean_over(_STANCE, push_s) * push_s))
        drive = float(np.median(mean_over(_DRIVE, stride_s) * push_s * stride_s))
        swing = mean_g * running["stride_s"].quantile(0.1) ** 2
        if not every_axis:
            low = mean_g < _LEAST_AXIAL_MEAN_G or stance_g_s < _STANCE_G_S[0]
            low |= drive < _DRIVE_G_S2[0] and mean_g < _QUICK_MEAN_G[0]
        high = mid_g > _MOST_MID_STANCE_G or stance_g_s > _STANCE_G_S[1] or swing > _MOST_SWING_G_S2
        high |= drive > _DRIVE_G_S2[1] and mean_g > _QUICK_MEAN_G[1]
    else:
        # A run at half scale pushes off too weakly to be told from a walk.
        low |= mean_g * strides["steady_stride_s"].quantile(0.1) < _LEAST_WALKING_G_S
    if not (low or high):
        return None
    return notice(
        "gravity.wrong_scale",
        f'"{{channel}}" gives no estimate: it reads {"more" if high else "less"} than a shin does at this pace '
        "({mean_g:.1f} g on average), so its scale is probably wrong.",
        channel=raw.name,
        mean_g=mean_g,
        advice="Check the range that it was exported with and correct its columns' scale, or include five seconds "
        "of standing still, from which the scale is found.",
    )


def _unlike_a_shin(strides: pd.DataFrame, impacts: Impacts, likeness: float) -> str | None:
    """Why the sensor may not be on a shin."""
    running = strides[strides["gait"] == "running"]
    if np.median(impacts.half_repeat) > _TRUNK_REPEAT:
        return "it feels the steps of both legs alike, as a sensor on the trunk does"
    if 2 * len(running) > len(strides) and running["ipa_g"].median() < _LEAST_RUNNING_IMPACT_G:
        return "its peaks come at a runner's rate, but are too gentle for a runner's shin"
    # The shape was learned from healthy gait, and a slow walker sets the foot down more gently.
    if likeness < 0 and strides["stride_s"].median() < _SLOW_STRIDE_S:
        return "its peaks lack the shape of a shin's impact"
    return None
