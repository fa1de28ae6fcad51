"""A recording's quality, with a notice for each check, whether it passes or not."""

from collections.abc import Sequence

from gaitcore.notices import Notice, notice
from gaitcore.quality.checking import checked, is_fault
from gaitcore.quality.levels import Windows, mass_from_force_kg, windows_of, zero_range_n
from gaitcore.quality.mass import Mass
from gaitcore.recording import Channel, Quantity, Recording
from gaitcore.signals.clipping import find_clipping
from gaitcore.signals.forces import force_channels
from gaitcore.signals.gaps import SHORT_GAP_S, find_gaps
from gaitcore.steps.contacts import LIGHTEST_PEAK_N
from gaitcore.steps.gait import Gait, detect_gait

_MOST_MISSING_SHARE = 0.01
_MOST_DRIFT_N = 30.0
_MOST_OFFSET_N = 50.0
_SMALLEST_RANGE_G = 1.9


def assess_quality(recording: Recording) -> list[Notice]:
    """Check the vertical force, or without one the acceleration. A check that cannot be made is left out.

    Gaps and clipping are looked for in every sample. Drift and mass come from up to 120 windows of 3 s.

    Parameters
    ----------
    recording : Recording

    Returns
    -------
    list of Notice
        Each has a `title`, a `sentence` and whether it is `ok`. The faults found in reading come first.

    Examples
    --------
    >>> import gaitcore
    >>> [each.title for each in assess_quality(gaitcore.sample_recording()) if each.ok]
    ['Gaps', 'Clipping', 'Sampling rate', 'Drift', 'Mass']
    """
    recording = checked(recording)
    faults = [each for each in recording.notices if is_fault(each)]
    return [*faults, *(each for each in _findings(recording) if each.code not in {fault.code for fault in faults})]


def _findings(recording: Recording) -> list[Notice]:
    forces = [channel for channel in force_channels(recording) if len(channel)]
    channels = forces or recording.select(Quantity.ACCELERATION)
    if not channels:
        return [
            notice(
                "signal.unrecognised", "No channel holds vertical force or acceleration, so nothing can be analysed."
            )
        ]
    gait = detect_gait(recording)
    found = [_gaps(channels), _clipping(channels, bool(forces)), _rate(channels, gait)]
    if gait == Gait.EMPTY:
        sentence = "The force never rises like a step, so there are no contacts."
        return [notice("signal.no_contacts", sentence, advice="If there should be, check its unit."), *found]
    flies = gait == Gait.RUNNING or len(forces) > 1
    windows = [windows_of(channel, forces[0], flies or channel.side is not None) for channel in forces]
    optional = (_drift(forces, windows), _mass(recording, forces, windows, gait))
    return [*found, *(finding for finding in optional if finding)]


def _of(channels: Sequence[Channel]) -> str:
    return " of “{channel}”" if len(channels) > 1 else ""


def _gaps(channels: Sequence[Channel]) -> Notice:
    channel, gaps = max(((each, find_gaps(each)) for each in channels), key=lambda pair: pair[1].missing_share)
    if not gaps.count:
        return notice("gaps.none", "No sample is missing.", ok=True)
    said = "{missing_pct:.1f} %" if gaps.missing_share >= 0.001 else "Under 0.1 %"
    said += f" of the samples{_of(channels)} are missing, in " + ("one gap" if gaps.count == 1 else "{gaps:,} gaps")
    values = {
        "channel": channel.name,
        "missing_pct": 100 * gaps.missing_share,
        "gaps": gaps.count,
        "longest_s": gaps.longest_s,
    }
    if gaps.longest_s <= SHORT_GAP_S + 1e-9:
        return Notice(
            "gaps.bridged", said + " short enough to bridge.", values, ok=gaps.missing_share <= _MOST_MISSING_SHARE
        )
    said += " of " if gaps.count == 1 else ". The longest lasts "
    said += "{longest_s:.2f} s" if gaps.longest_s < 10 else "{longest_s:.0f} s"
    said += ", from {start_s:.1f} s. No step is measured across a gap."
    return Notice("gaps.long", said, values, gaps.longest_at_s, gaps.longest_at_s + gaps.longest_s)


def _clipping(channels: Sequence[Channel], is_force: bool) -> Notice:
    for channel in channels:
        if clipped := find_clipping(channel, LIGHTEST_PEAK_N if is_force else _SMALLEST_RANGE_G, not is_force):
            said = (
                "{samples:,} samples"
                + _of(channels)
                + (" stop at {level:.0f} N" if is_force else " stop at {level:.1f} g")
            )
            said += ", so the highest peaks are cut off."
            return notice(
                "clipping.samples",
                said,
                channel=channel.name,
                level=clipped[0],
                samples=clipped[1],
                advice="Record with a wider range.",
            )
    return notice("clipping.none", "No peak is cut off.", ok=True)


def _rate(channels: Sequence[Channel], gait: Gait) -> Notice:
    rate_hz = min(channel.rate_hz for channel in channels)
    needed_hz, purpose = {
        Gait.RUNNING: (200, "the impact peaks and loading rates of running"),
        Gait.NO_FORCE: (100, "the impacts in an acceleration"),
    }.get(gait, (50, "timing steps"))
    values = {"rate_hz": rate_hz, "needed_hz": needed_hz, "purpose": purpose}
    if round(rate_hz) >= needed_hz:
        return Notice("sampling_rate.enough", "{rate_hz:.4g} Hz is enough for {purpose}.", values, ok=True)
    return Notice("sampling_rate.low", "{rate_hz:.4g} Hz is low: {needed_hz} Hz is needed for {purpose}.", values)


def _drift(forces: Sequence[Channel], windows: Sequence[Windows]) -> Notice | None:
    ranges = [(force, found) for force, each in zip(forces, windows, strict=True) if (found := zero_range_n(each))]
    if not ranges:
        return None
    zero, advice = "The zero" + _of(forces), "Zero the device before recording."
    channel, (low, high) = max(ranges, key=lambda pair: pair[1][1] - pair[1][0])
    if (moved := high - low) > _MOST_DRIFT_N:
        return notice(
            "drift.zero_moves", zero + " moves by {drift_n:.0f} N.", channel=channel.name, drift_n=moved, advice=advice
        )
    channel, ends = max(ranges, key=lambda pair: abs(sum(pair[1])))
    if abs(offset := sum(ends) / 2) > _MOST_OFFSET_N:
        return notice(
            "drift.offset", zero + " lies at {offset_n:.0f} N.", channel=channel.name, offset_n=offset, advice=advice
        )
    return notice("drift.none", "The zero is steady, within {drift_n:.0f} N.", ok=True, drift_n=max(moved, 1))


def _mass(recording: Recording, forces: Sequence[Channel], windows: Sequence[Windows], gait: Gait) -> Notice | None:
    sides = {force.side for force in forces}
    if gait not in (Gait.RUNNING, Gait.WALKING, Gait.STANDING) or sides in ({"left"}, {"right"}):
        return None
    return Mass(recording.conditions.mass_kg, mass_from_force_kg(windows, gait == Gait.STANDING)).check()
