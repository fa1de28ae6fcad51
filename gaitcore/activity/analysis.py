"""A whole recording through the live classifier."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaitcore.activity.corrections import corrected_cycles
from gaitcore.activity.gains import matched_cycles
from gaitcore.activity.result import ActivityResult
from gaitcore.activity.scale import BodyWeight, find_scale
from gaitcore.compiling import always_compile
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.notices import Notice, notice
from gaitcore.progress import Progress, no_progress, part_of
from gaitcore.quality.checking import on_checked
from gaitcore.recording import GRAVITY_M_S2, Conditions, Floats, Recording
from gaitcore.signals.extremes import extremes
from gaitcore.steps.classifier.comb import Comb
from gaitcore.steps.classifier.labels import ACTIVITIES, NO_DATA, Bout, LabelEdits, Labelling
from gaitcore.steps.classifier.live import LiveClassifier
from gaitcore.steps.classifier.settings import ActivitySettings
from gaitcore.steps.classifier.source import FootSignals
from gaitcore.steps.classifier.strides import CYCLE, Cycles
from gaitcore.steps.classifier.ticks import TICK_HZ
from gaitcore.steps.corrections import EventEdit, corrected_notice
from gaitcore.words import duration_text

WINDOW = np.dtype([("time_s", "f8"), ("frequency_hz", "f4"), ("magnitude_n", "f4")])
OVERVIEW = np.dtype([("sample", "i8"), ("force_n", "f4")])
_KEPT_WINDOWS, _OVERVIEW_POINTS, _SAMPLES_A_POINT = 3000, 80_000, 100
_PIECES, _PIECE_S = 60, 30.0
_COMPILED_FROM_S = 1200.0
_LONGEST_S = 31 * 86_400


@on_checked
def analyse_activity(
    recording: Recording,
    settings: ActivitySettings = ActivitySettings(),
    edits: LabelEdits = LabelEdits(),
    progress: Progress | None = None,
    *,
    events: Sequence[EventEdit] = (),
) -> ActivityResult:
    """Say when the wearer stood, walked and ran, and how much load that was.

    It follows Humphreys and colleagues' adaptive comb, but by default reads the magnitude as an amplitude, checks each
    stride for unloading and duty factor, and takes the edges of bouts from the steps.

    Parameters
    ----------
    recording : Recording
        The vertical force of one foot, of each foot, or of both as a sum.
    settings : ActivitySettings, optional
    edits : LabelEdits, optional
        Your corrections of the labels.
    progress : callable, optional
        Called with the share done, from 0 to 1.
    events : sequence, optional
        Your corrections of contact and toe-off, as `StepEdits.events` holds them.

    Returns
    -------
    ActivityResult
        With the tables `days`, `bouts`, `peak_loads` and `cycles`.

    Examples
    --------
    >>> import gaitcore
    >>> day = gaitcore.sample_recording("day").crop(0, 200)
    >>> list(analyse_activity(day).tables()["bouts"]["activity"])
    ['standing', 'walking']
    """
    progress = progress or no_progress
    source, mass_kg = FootSignals.of(recording), recording.conditions.mass_kg
    duration_s = source.samples / source.rate_hz
    if not 0 < duration_s <= _LONGEST_S:
        raise UnsuitableRecordingError(
            f"The force lasts {duration_text(duration_s)}, but must hold some samples and last at most 31 days."
        )
    if duration_s > _COMPILED_FROM_S:
        always_compile()
    summed = source.sides == (None,) and _is_sum(source, mass_kg, settings)
    running = replace(settings, signal="sum" if summed else "foot")
    # The published rule cannot find body weight by itself, so the default finds it first.
    scale = None
    if settings.as_published and mass_kg is None:
        by_steps = analyse_activity(recording, replace(running, method="steps"), progress=part_of(progress, 0, 0.5))
        scale, progress = by_steps, part_of(progress, 0.5, 1)
        mass_kg = _mass_of(by_steps.weight_n)
    kept = _Keeper(source, settings)
    classifier = LiveClassifier(source.rate_hz, len(source.sides), mass_kg, running, watch=kept.watch)
    bouts = []
    for first, block in source.blocks():
        progress(first / source.samples)
        bouts += classifier.feed(block)
        kept.look_at(first, block)
    found = _labelling(bouts + classifier.finish())
    if (found.codes == NO_DATA).all():
        raise UnsuitableRecordingError("Every sample of the vertical force is missing.")

    feet = ("A", "B") if summed else tuple(side or "A" for side in source.sides)
    cycles = np.concatenate(kept.cycles)
    weighed = find_scale(cycles, found, feet, replace(recording.conditions, mass_kg=mass_kg), settings)
    cycles = corrected_cycles(cycles, events, source, summed)
    is_trusted = settings.scale == "mass" or settings.as_published
    cycles, gains, matching = (cycles, (), ()) if is_trusted else matched_cycles(cycles, found, recording)
    weighed = BodyWeight(None, ()) if any(each.measures for each in gains) else weighed
    return ActivityResult(
        settings,
        feet,
        summed,
        recording.start,
        weighed.weight_n,
        scale.weight_origin if scale else weighed.origin,
        found,
        cycles,
        np.concatenate(kept.windows),
        tuple(np.concatenate(parts) for parts in kept.overviews),
        source.channels[0][0].filtered,
        (
            *recording.notices,
            *gains,
            *weighed.notices,
            *_notices(source, summed, kept, settings),
            *corrected_notice(len(events)),
        ),
        edits,
        (*recording.methods, *matching),
    )


def _mass_of(weight_n: float | None) -> float:
    limits = next(each for each in Conditions.declarations() if each.name == "mass_kg")
    mass_kg = round((weight_n or 0) / GRAVITY_M_S2, 1)
    if not (limits.low or 0) <= mass_kg <= (limits.high or np.inf):
        raise UnsuitableRecordingError(
            "The published rule works in body weights, and there is no gait to take the weight from. Enter the mass."
        )
    return mass_kg


def _labelling(bouts: list[Bout]) -> Labelling:
    edges_s = np.array([*(bout.start_s for bout in bouts), bouts[-1].end_s])
    return Labelling(edges_s, np.array([ACTIVITIES.index(bout.activity) for bout in bouts], np.int8))


def _is_sum(source: FootSignals, mass_kg: float | None, settings: ActivitySettings) -> bool:
    """A sum never rests at zero for a whole swing, so one that shows gait as a single foot is a single foot."""
    if settings.signal != "auto":
        return settings.signal == "sum"
    size = round(_PIECE_S * source.rate_hz)
    firsts = np.linspace(0, max(source.samples - size, 0), min(-(-source.samples // size), _PIECES)).astype(int)
    gait_s = {"foot": 0.0, "sum": 0.0}
    for signal in gait_s:
        classifier = LiveClassifier(source.rate_hz, 1, mass_kg, ActivitySettings(signal=signal, shift_s=1))
        bouts = []
        for first in firsts:
            bouts += classifier.feed(source.block(first, first + size + round(source.rate_hz / 2))[:size])
            bouts += classifier.feed(np.full(round(source.rate_hz), np.nan))
        bouts += classifier.finish()
        gait_s[signal] = sum(end - start for start, end, activity in bouts if activity in ("walking", "running"))
    return gait_s["sum"] >= gait_s["foot"]


class _Keeper:
    """What is kept of a stream: its cycles, an even sample of its windows, and an overview to draw."""

    def __init__(self, source: FootSignals, settings: ActivitySettings) -> None:
        self.cycles = [np.empty(0, CYCLE)]
        self.windows = [np.empty(0, WINDOW)]
        self.overviews: list[list[NDArray[Any]]] = [[] for _ in source.sides]
        self.missing = np.zeros(len(source.sides))
        self._every = int(source.samples / source.rate_hz / settings.shift_s / _KEPT_WINDOWS) + 1
        self._samples_a_point = max(source.samples // _OVERVIEW_POINTS, _SAMPLES_A_POINT)
        self._next_window = 0

    def watch(self, cycles: Cycles, comb: Comb) -> None:
        self.cycles.append(cycles)
        numbers = np.arange(self._next_window, comb.frequency_hz.end, self._every)
        self._next_window += len(numbers) * self._every
        # The feet take turns, so that both are in the sample.
        place = (numbers // self._every % len(comb.frequency_hz.values), numbers - comb.frequency_hz.first)
        for foot in range(len(comb.frequency_hz.values)):
            comb.fill(foot, numbers[place[0] == foot])
        windows = np.empty(len(numbers), WINDOW)
        windows["time_s"] = (comb.start_of(numbers) + comb.size / 2) / TICK_HZ
        windows["frequency_hz"] = comb.frequency_hz.values[place]
        windows["magnitude_n"] = comb.magnitude_n.values[place]
        self.windows.append(windows[~np.isnan(windows["frequency_hz"])])

    def look_at(self, first: int, block: Floats) -> None:
        for index, column in enumerate(block.T):
            keep = extremes(column, len(column) // self._samples_a_point)
            overview = np.empty(len(keep), OVERVIEW)
            overview["sample"], overview["force_n"] = first + keep, column[keep].clip(-1e30, 1e30)
            self.overviews[index].append(overview)
            if np.isnan(overview["force_n"]).any():
                self.missing[index] += np.isnan(column).sum()


def _notices(source: FootSignals, summed: bool, kept: _Keeper, settings: ActivitySettings) -> list[Notice]:
    notices = []
    if summed:
        notices.append(
            notice(
                "feet.summed",
                "The force was taken as the sum of both feet. Feet A and B may swap between bouts, their peaks "
                "in walking are estimates, and quick two-footed hopping or squats can pass for gait.",
            )
        )
    elif source.sides == (None,) and settings.signal == "auto":
        notices.append(
            notice(
                "feet.one_assumed",
                "The force names no side, and was taken as one foot's because it shows that foot's swings.",
            )
        )
    if source.rate_hz < TICK_HZ:
        notices.append(
            notice(
                "sampling_rate.low",
                "At {rate_hz:g} Hz, under {needed_hz} Hz, running peaks read low and steps may be missed.",
                rate_hz=source.rate_hz,
                needed_hz=TICK_HZ,
            )
        )
    if len(source.sides) == 2:
        missing_s = (kept.missing.max() - kept.missing.min()) / source.rate_hz
        if missing_s > max(0.01 * source.samples / source.rate_hz, 2):
            notices.append(
                notice(
                    "gaps.one_foot",
                    "The {side} foot has {duration} less data than the other, so its steps and load are too low.",
                    side=source.sides[kept.missing.argmax()],
                    duration=duration_text(missing_s),
                )
            )
    if settings.as_published and source.samples / source.rate_hz < settings.window_s:
        notices.append(
            notice(
                "activity.too_short",
                "The recording is shorter than one window of {window_s:g} s, so no gait can be found.",
                window_s=settings.window_s,
            )
        )
    return notices
