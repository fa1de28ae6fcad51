"""One moment of a recording: its window's spectrum, the comb, and why it got its label."""

from dataclasses import dataclass

import numpy as np

from gaitcore.activity.result import ActivityResult
from gaitcore.activity.wording import band_text, foot_name
from gaitcore.errors import InvalidValueError
from gaitcore.recording import Floats, Recording
from gaitcore.steps.classifier.comb import Comb, in_band
from gaitcore.steps.classifier.labels import ACTIVITIES, GAITS, NO_DATA, OTHER, RUNNING, STANDING
from gaitcore.steps.classifier.rest import STANDING_BW
from gaitcore.steps.classifier.source import FootSignals
from gaitcore.steps.classifier.split import Splitter
from gaitcore.steps.classifier.strides import ASSUMED_WEIGHT_N, CycleClass
from gaitcore.steps.classifier.ticks import TICK_HZ, Ticker, to_ticks
from gaitcore.words import counted

_MARGIN_S = 3.0
_NEAR_S = 2.0
_FAILURES = {
    CycleClass.NO_SWING: "the foot was not lifted and put down within the time of a stride",
    CycleClass.FEET_TOGETHER: "both feet were loaded together, as in hops, jumps and squats",
    CycleClass.PACE: "the pace was outside the band of the gait that the duty factor suggests",
    CycleClass.DUTY: "the share of time on the ground fits neither walking nor running",
    CycleClass.COMB: "no window around it lies in the band, and the stride by itself is unlike gait",
    CycleClass.GIVES_WAY: "the load gave way in the middle of a slow stance, as in getting up and sitting down",
    CycleClass.TOO_LIGHT: "the foot carried too little of the body's weight",
    CycleClass.STAYS_LOADED: "the foot never unloaded, as in rocking",
}


@dataclass(frozen=True, eq=False)
class FootWindow:
    """Sizes are in body weights, as RMS values under the published rule and as amplitudes otherwise."""

    foot: str
    spectrum_bw: Floats
    frequency_hz: float
    magnitude_bw: float


@dataclass(frozen=True, eq=False)
class Moment:
    """`feet` leaves out a foot whose window is not whole."""

    time_s: float
    activity: str
    bout_s: tuple[float, float]
    window_s: tuple[float, float]
    bins_hz: Floats
    feet: tuple[FootWindow, ...]
    reasons: tuple[str, ...]


def explain(result: ActivityResult, recording: Recording, time_s: float) -> Moment:
    """The window is measured again from the recording, since a result keeps only a sample of them."""
    if not 0 <= time_s <= result.duration_s:
        raise InvalidValueError(
            f"The moment is {time_s:g} s, but the recording runs from 0 to {result.duration_s:g} s."
        )
    source = FootSignals.of(recording)
    comb = Comb(len(result.feet), source.rate_hz, result.settings)
    last = max(int((to_ticks(result.duration_s) - comb.size) / comb.shift), 0)
    start = int(comb.start_of(np.clip(np.rint((time_s * TICK_HZ - comb.size / 2) / comb.shift), 0, last)))
    weight_n = result.weight_n or ASSUMED_WEIGHT_N
    force = _ticks(source, result.summed, start, start + comb.size) / np.float32(weight_n)
    feet = tuple(
        FootWindow(foot, comb.spectrum(row), *(float(each[0]) for each in comb.measure(row[None])))
        for foot, row in zip(result.feet, force, strict=True)
        if len(row) == comb.size and not np.isnan(row).any()
    )
    found, label = int(result.found.at(time_s)), int(result.labelling.at(time_s))
    reasons = [f"The user labelled this “{ACTIVITIES[label]}”; the classifier said “{ACTIVITIES[found]}”."]
    reasons = reasons if found != label else []
    if found == NO_DATA:
        reasons.append("No foot has a sample here.")
    else:
        reasons += [_of_window(window, result) for window in feet] or [
            "The window is not whole, so it has no spectrum."
        ]
        reasons += [] if result.settings.as_published else _of_strides(result, time_s, found)
        reasons += _of_rest(force, round(time_s * TICK_HZ) - start, found) if found not in GAITS else []
    window_s = (start / TICK_HZ, min((start + comb.size) / TICK_HZ, result.duration_s))
    bout_s = result.labelling.span_at(time_s)
    return Moment(time_s, ACTIVITIES[label], bout_s, window_s, comb.bins_hz, feet, tuple(reasons))


def _ticks(source: FootSignals, summed: bool, start: int, stop: int) -> Floats:
    first_s = max(int(start / TICK_HZ - _MARGIN_S), 0)
    block = source.block(
        round(first_s * source.rate_hz), min(round((stop / TICK_HZ + _MARGIN_S) * source.rate_hz), source.samples)
    )
    ticks = Ticker(len(source.sides), source.rate_hz).push(block.T.clip(-1e30, 1e30), final=True)
    ticks = Splitter().push(ticks, final=True) if summed else ticks
    return ticks[:, start - first_s * TICK_HZ : stop - first_s * TICK_HZ]


def _of_window(window: FootWindow, result: ActivityResult) -> str:
    settings, measures = result.settings, np.array([[window.frequency_hz], [window.magnitude_bw]])
    fits = [gait for gait in ("walking", "running") if in_band(measures[0], measures[1], settings.band_in_force(gait))]
    where = {0: "neither walking nor running", 2: "both walking and running"}.get(len(fits))
    where = where or f"{fits[0]} ({band_text(settings, fits[0])})"
    return (
        f"{foot_name(window.foot)}: the peak frequency, {window.frequency_hz:.2f} Hz, and the harmonic amplitude, "
        f"{window.magnitude_bw:.2f} BW, fit {where}."
    )


def _of_strides(result: ActivityResult, time_s: float, found: int) -> list[str]:
    cycles = result.cycles[np.abs(result.cycles["contact_s"] - time_s) <= _NEAR_S]
    if not len(cycles):
        return [f"No foot is put down within {_NEAR_S:g} s."]
    reasons = []
    for finding in np.unique(cycles["finding"]):
        own = cycles[cycles["finding"] == finding]
        some = f"{counted(len(own), 'cycle')} within {_NEAR_S:g} s"
        if finding <= RUNNING:
            reasons.append(
                f"{some} passed as {ACTIVITIES[finding]}: the foot unloaded fully, and was on the ground for "
                f"{100 * own['duty'].mean():.0f} % of a stride of {own['stride_s'].mean():.2f} s."
            )
        elif finding == CycleClass.LAST_STEP:
            reasons.append(f"{some} ended the gait: the foot was put down, and stayed down.")
        else:
            reasons.append(f"{some} did not pass as gait: {_FAILURES[CycleClass(finding)]}.")
    passed = np.isin(cycles["finding"], GAITS)
    if found in GAITS and not np.isin(cycles["finding"], (found, CycleClass.LAST_STEP)).any():
        reasons.append(f"It is a pause of at most {result.settings.pause_s:g} s between strides, so the bout goes on.")
    elif found not in GAITS and passed.any():
        reasons.append(f"A bout needs {result.settings.fewest_strides} strides in a row, and ends with its last step.")
    return reasons


def _of_rest(force_bw: Floats, tick: int, found: int) -> list[str]:
    second = force_bw[:, max(tick - TICK_HZ // 2, 0) : tick + TICK_HZ // 2]
    second = second[~np.isnan(second).any(axis=1)]
    if not second.size:
        return []
    load = second.sum(axis=0)
    verdicts = {STANDING: "Most seconds around it have that", OTHER: "Most seconds around it do not have that"}
    return [
        f"The load in this second reads {load.mean():.2f} BW and varies by {load.std():.2f} BW. Standing is a steady "
        f"{STANDING_BW[len(second)]:g} BW or more above the sensor's zero. {verdicts[found]}."
    ]
