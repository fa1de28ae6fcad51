"""The checks, each worded as one finding."""

from collections.abc import Sequence
from dataclasses import dataclass

from gaitcore.quality.checking import with_checks
from gaitcore.quality.levels import Windows, mass_from_force_kg, windows_of, zero_range_n
from gaitcore.recording import Channel, Quantity, Recording
from gaitcore.signals.clipping import find_clipping
from gaitcore.signals.forces import force_channels
from gaitcore.signals.gaps import SHORT_GAP_S, find_gaps
from gaitcore.steps.contacts import LIGHTEST_PEAK_N
from gaitcore.steps.gait import Gait, detect_gait

_MOST_MISSING_SHARE = 0.01
_MOST_DRIFT_N = 30.0
_MOST_OFFSET_N = 50.0
_MASS_TOLERANCE = 0.05
_LIKELY_MASS_KG = (20, 200)
_SMALLEST_RANGE_G = 1.9


@dataclass(frozen=True)
class Finding:
    """The outcome of one check. It is `ok` when there is nothing to beware of."""

    title: str
    sentence: str
    ok: bool


def assess_quality(recording: Recording) -> list[Finding]:
    """Check the vertical force, or without one the acceleration. A check that cannot be made is left out.

    Gaps and clipping are looked for in every sample. Drift and mass come from up to 120 windows of 3 s.

    Gives a finding for each check of the `recording`, after one for each doubt about its reading.
    """
    (checked,) = with_checks([recording])
    return [*(Finding(each.title, each.sentence, False) for each in checked.doubts or ()), *_findings(checked)]


def _findings(recording: Recording) -> list[Finding]:
    forces = [channel for channel in force_channels(recording) if len(channel)]
    channels = forces or recording.select(Quantity.ACCELERATION)
    if not channels:
        return [
            Finding("Signal", "No channel holds vertical force or acceleration, so nothing can be analysed.", False)
        ]
    gait = detect_gait(recording)
    found = [_gaps(channels), _clipping(channels, bool(forces)), _rate(channels, gait)]
    if gait == Gait.EMPTY:
        sentence = "The force never rises like a step, so there are no contacts. If there should be, check its unit."
        return [Finding("Signal", sentence, False), *found]
    flies = gait == Gait.RUNNING or len(forces) > 1
    windows = [windows_of(channel, forces[0], flies or channel.side is not None) for channel in forces]
    optional = (_drift(forces, windows), _mass(recording, forces, windows, gait))
    return [*found, *(finding for finding in optional if finding)]


def _named(channel: Channel, channels: Sequence[Channel]) -> str:
    return f" of “{channel.name}”" if len(channels) > 1 else ""


def _gaps(channels: Sequence[Channel]) -> Finding:
    channel, gaps = max(((each, find_gaps(each)) for each in channels), key=lambda pair: pair[1].missing_share)
    if not gaps.count:
        return Finding("Gaps", "No sample is missing.", True)
    share = f"{100 * gaps.missing_share:.1f} %" if gaps.missing_share >= 0.001 else "Under 0.1 %"
    sentence = f"{share} of the samples{_named(channel, channels)} are missing, in "
    sentence += "one gap" if gaps.count == 1 else f"{gaps.count:,} gaps"
    if gaps.longest_s <= SHORT_GAP_S + 1e-9:
        return Finding("Gaps", f"{sentence} short enough to bridge.", gaps.missing_share <= _MOST_MISSING_SHARE)
    length = f"{gaps.longest_s:.{2 if gaps.longest_s < 10 else 0}f} s"
    sentence += f" of {length}" if gaps.count == 1 else f". The longest lasts {length}"
    return Finding("Gaps", f"{sentence}, from {gaps.longest_at_s:.1f} s. No step is measured across a gap.", False)


def _clipping(channels: Sequence[Channel], is_force: bool) -> Finding:
    for channel in channels:
        if clipped := find_clipping(channel, LIGHTEST_PEAK_N if is_force else _SMALLEST_RANGE_G, not is_force):
            level, count = clipped
            sentence = (
                f"{count:,} samples{_named(channel, channels)} stop at {level:.{0 if is_force else 1}f} "
                f"{channel.unit}, so the highest peaks are cut off. Record with a wider range."
            )
            return Finding("Clipping", sentence, False)
    return Finding("Clipping", "No peak is cut off.", True)


def _rate(channels: Sequence[Channel], gait: Gait) -> Finding:
    rate_hz = min(channel.rate_hz for channel in channels)
    needed_hz, purpose = {
        Gait.RUNNING: (200, "the impact peaks and loading rates of running"),
        Gait.NO_FORCE: (100, "the impacts in an acceleration"),
    }.get(gait, (50, "timing steps"))
    if round(rate_hz) >= needed_hz:
        return Finding("Sampling rate", f"{rate_hz:.4g} Hz is enough for {purpose}.", True)
    return Finding("Sampling rate", f"{rate_hz:.4g} Hz is low: {needed_hz} Hz is needed for {purpose}.", False)


def _drift(forces: Sequence[Channel], windows: Sequence[Windows]) -> Finding | None:
    ranges = [(force, found) for force, each in zip(forces, windows, strict=True) if (found := zero_range_n(each))]
    if not ranges:
        return None
    advice = "Zero the device before recording."
    channel, (low, high) = max(ranges, key=lambda pair: pair[1][1] - pair[1][0])
    if (moved := high - low) > _MOST_DRIFT_N:
        return Finding("Drift", f"The zero{_named(channel, forces)} moves by {moved:.0f} N. {advice}", False)
    channel, ends = max(ranges, key=lambda pair: abs(sum(pair[1])))
    if abs(offset := sum(ends) / 2) > _MOST_OFFSET_N:
        return Finding("Drift", f"The zero{_named(channel, forces)} lies at {offset:.0f} N. {advice}", False)
    return Finding("Drift", f"The zero is steady, within {max(moved, 1):.0f} N.", True)


def _mass(recording: Recording, forces: Sequence[Channel], windows: Sequence[Windows], gait: Gait) -> Finding | None:
    sides = {force.side for force in forces}
    if gait not in (Gait.RUNNING, Gait.WALKING, Gait.STANDING) or sides in ({"left"}, {"right"}):
        return None
    shown_kg, given_kg = mass_from_force_kg(windows, gait == Gait.STANDING), recording.conditions.mass_kg
    if shown_kg is None:
        return None
    sentence = f"The force shows a mass of {shown_kg:.1f} kg"
    if given_kg is None:
        if _LIKELY_MASS_KG[0] <= shown_kg <= _LIKELY_MASS_KG[1]:
            return Finding("Mass", f"{sentence}. Give the athlete's mass to check the calibration.", True)
        return Finding("Mass", f"{sentence}, which is unlikely. Check the unit of the force.", False)
    if abs(shown_kg / given_kg - 1) <= _MASS_TOLERANCE:
        return Finding("Mass", f"{sentence}, which matches the {given_kg:g} kg that was given.", True)
    advice = "Check the mass, and the device's calibration and units."
    return Finding("Mass", f"{sentence}, but {given_kg:g} kg was given. {advice}", False)
