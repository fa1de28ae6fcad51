"""Fatigue: how gait moves over a series of recordings, or over the blocks of one long run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.notices import Notice, Statement, notice, statement
from gaitcore.recording import Floats
from gaitcore.results import KeyFigure, Result, result_json
from gaitcore.settings import Settings, setting
from gaitcore.symmetry.compare import compare_legs
from gaitcore.symmetry.result import GaitResult
from gaitcore.trends.change import READINGS, Reading, crosses, reading_of
from gaitcore.trends.slope import FEWEST_POINTS, Slope, fit_slope
from gaitcore.trends.summary import Part, Session, Summary, measures_of
from gaitcore.trends.trend import conditions_text, equipment_notices, same_conditions, same_setup
from gaitcore.words import counted, duration_text, listed, number, span

MOST_BLOCKS = 60
_FEWEST_STEPS_IN_A_BLOCK = 14
_LEVELS = ("cadence", "contact_time", "peak_force", "vertical_stiffness")
_HOURS_FROM_S = 3 * 3600
_DAYS_FROM_H = 72
_OTHER_SPEED = 0.08


@dataclass(frozen=True, eq=False)
class MeasureOverTime:
    """One quantity over time. `points` has a row for each time: the value and the ends of its interval."""

    key: str
    label: str
    unit: str
    decimals: int
    is_asymmetry: bool
    points: Floats
    slope: Slope
    reading: Reading

    @property
    def total_text(self) -> str:
        """The change from start to end: an asymmetry's in points, any other's as a share of where it began."""
        return f"{number(self.total[0])} {'points' if self.is_asymmetry else '%'}"

    @property
    def total(self) -> tuple[float, float, float]:
        value, low, high = (each * (1 if self.is_asymmetry else 100 / self.slope.start) for each in self.slope.total)
        return value, low, high

    @property
    def grows(self) -> bool:
        """Firmly, and ends further from zero than it began, or on the other leg."""
        further = abs(self.slope.start + self.slope.total[0]) > abs(self.slope.start)
        return self.reading == "changed" and (further or self.changes_legs)

    @property
    def changes_legs(self) -> bool:
        return self.is_asymmetry and crosses(self.slope.start, self.slope.start + self.slope.total[0])

    @property
    def is_visible(self) -> bool:
        """A drift that rounds to 0.0 is not told, however firm."""
        return abs(self.total[0]) >= 0.05


@dataclass(frozen=True)
class FatigueSettings(Settings):
    blocks: int = setting(10, "Blocks", "Of equal time.", low=FEWEST_POINTS, high=MOST_BLOCKS)
    units: str = setting("n", "Force in", "", choices={"n": "Newtons", "bw": "Body weights"})


@dataclass(frozen=True, eq=False, repr=False)
class FatigueResult(Result):
    """`times` are in `time_unit` from the start, and each track's slope is for one such unit.

    `duration_s` is that of the whole effort, which begins before the middle of its first block.
    """

    times: Floats
    time_unit: str
    point_name: str
    legs: tuple[str, str] | None
    """None when the sides are not known throughout, so that asymmetry has no sign."""
    notices: tuple[Notice, ...]
    tracks: tuple[MeasureOverTime, ...]
    settings: FatigueSettings
    duration_s: float

    @property
    def duration_text(self) -> str:
        if (hours := self.duration_s / 3600) >= _DAYS_FROM_H:
            return counted(round(hours / 24), "day")
        return duration_text(self.duration_s).removesuffix(" 00 min")

    @property
    def reading(self) -> Reading:
        found = {track.reading for track in self.tracks}
        order: tuple[Reading, ...] = ("changed", "possibly changed", "no change")
        return next((each for each in order if each in found), "too few")

    @property
    def headline(self) -> str:
        if self.reading == "too few":
            return (
                f"Cannot tell: a slope needs {FEWEST_POINTS} {self.point_name}s at different times, "
                f"and there {'is' if len(self.times) == 1 else 'are'} {len(self.times)}."
            )
        if self.reading == "no change":
            return f"No change over {self.duration_text}: no measure drifts by more than its own scatter explains."
        moved = [track for track in self.tracks if track.reading == self.reading]
        if self.reading == "possibly changed":
            names = listed([track.label.lower() for track in moved])
            return f"No firm change over {self.duration_text}, though {names} may be drifting."
        shown = [f"{track.label.lower()} {self.movement(track)}" for track in _one_asymmetry(moved)]
        return f"Over {self.duration_text}, {listed(shown)}."

    def movement(self, track: MeasureOverTime) -> str:
        total = track.total[0]
        if not track.is_asymmetry:
            return f"{'rose' if total > 0 else 'fell'} {abs(total):.1f} %"
        ends = (number(track.slope.start + each, signed=bool(self.legs)) for each in (0, total))
        leg = self.legs[track.slope.start + total > 0] if self.legs else None
        larger = "" if not leg else f" (the load changed legs, to {leg})" if track.changes_legs else f" ({leg} larger)"
        return "went from {} to {} %".format(*ends) + larger

    def to_json(self) -> dict[str, Any]:
        return result_json(self, reading=self.reading, time_unit=self.time_unit, **self.tables())

    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        return [
            KeyFigure(track.label, track.total_text, f"95 % CI {span(track.total)}\n{READINGS[track.reading]}")
            for track in _one_asymmetry([track for track in self.tracks if track.reading != "too few"])
        ]

    def tables(self) -> dict[str, pd.DataFrame]:
        per = f"per_{self.time_unit}"
        slopes = [
            {
                "measure": track.key,
                "unit": track.unit,
                "start": track.slope.start,
                **dict(zip((f"slope_{per}", f"ci_low_{per}", f"ci_high_{per}"), track.slope.rate, strict=True)),
                "p_value": track.slope.p_value,
                "reading": track.reading,
            }
            for track in self.tracks
        ]
        points = [
            (time, track.key, track.unit, *point)
            for track in self.tracks
            for time, point in zip(self.times, track.points, strict=True)
        ]
        columns = [f"time_{self.time_unit}", "measure", "unit", "value", "ci_low", "ci_high"]
        return {"slopes": pd.DataFrame(slopes), "points": pd.DataFrame(points, columns=columns)}

    @property
    def methods(self) -> tuple[Statement, ...]:
        sign = f"positive when {self.legs[1]} is larger" if self.legs else "without its sign"
        said = statement(
            f"Each of {{points}} {self.point_name}s gave one value of each measure. Asymmetry is the "
            f"Robinson index, {sign}; the other measures are the mean of both legs. A line was fitted to "
            "each by generalised least squares, averaged over lag-one correlations from −0.8 to 0.8, so "
            f"its 95 % confidence interval rests on the scatter between {self.point_name}s and not between steps. "
            f"The change is that of the line, from the first {self.point_name} to the last. A "
            "measure possibly changed when its interval excludes zero, and changed when that still holds "
            "after a Bonferroni correction for {measures:#measure}. A change of speed moves these measures "
            "as fatigue does.",
            points=len(self.times),
            measures=len(self.tracks),
        )
        return (said,)


def _one_asymmetry(tracks: Sequence[MeasureOverTime]) -> list[MeasureOverTime]:
    """The asymmetries move together, so the top of a page names one: the first that changed."""
    asymmetries = sorted((each for each in tracks if each.is_asymmetry), key=lambda each: each.reading != "changed")
    return [*asymmetries[:1], *(each for each in tracks if not each.is_asymmetry)]


def fatigue_in_series(sessions: Sequence[Session], units: str = "n") -> FatigueResult:
    """Slopes over recordings of one effort, such as 20 s every 2 h. Forces are in newtons, or "bw"."""
    usable = sorted((each for each in sessions if each.summary.measures), key=lambda each: each.order)
    if not usable:
        raise UnsuitableRecordingError("No recording of this series has enough steps to compare the legs.")
    if len(gaits := {each.summary.gait or "" for each in usable}) > 1:
        raise UnsuitableRecordingError(f"The series mixes {listed(sorted(gaits))}. Keep one gait in a series.")
    notices = equipment_notices(usable)
    if left_out := len(sessions) - len(usable):
        notices.append(
            notice(
                "steps.too_few_in_recordings",
                "Left out, with too few steps to compare the legs: {recordings:#recording}.",
                recordings=left_out,
            )
        )
    speeds = sorted({each.conditions.speed_m_s for each in usable if each.conditions.speed_m_s})
    if len(speeds) > 1:
        notices.append(
            notice(
                "speed.changed",
                "The speed changed within this series, between {slowest_m_s:speed} and {fastest_m_s:speed}, and "
                "that moves these measures as fatigue does.",
                slowest_m_s=speeds[0],
                fastest_m_s=speeds[-1],
            )
        )
    elif not any(each.speed_m_s for each in usable) and all(same_setup(usable[0], each) for each in usable):
        said = "The speed is not known, and a change in it moves these measures as fatigue does."
        notices.append(notice("speed.unknown_in_series", said, advice="Type each recording's speed."))
    elif other := next((each for each in usable if not same_conditions(usable[0], each)), None):
        notices.append(
            notice(
                "conditions.differ",
                "The recordings are not alike ({first}; {other}), and that moves these measures as fatigue does.",
                first=conditions_text(usable[0]).lower(),
                other=conditions_text(other).lower(),
            )
        )
    contact = [found.both[0] for each in usable if (found := each.summary.measures.get("contact_time"))]
    if contact and len(speeds) < 2 and (spread := max(contact) / min(contact) - 1) > _OTHER_SPEED:
        notices.append(
            notice(
                "speed.probably_changed",
                "Contact time differs by {spread_pct:.0f} % between recordings, so the speed probably changed, "
                "and that moves these measures as fatigue does.",
                spread_pct=100 * spread,
                advice="Check each recording's speed.",
            )
        )
    if (hours := (usable[-1].start - usable[0].start).total_seconds() / 3600) >= 7 * 24:
        notices.append(
            notice(
                "series.too_long",
                "The series spans {days:,.0f} days, so it is hardly one effort.",
                days=hours / 24,
                advice="Check the dates.",
            )
        )
    if len({each.start for each in usable}) < len(usable):
        notices.append(
            notice(
                "series.same_time",
                "Some recordings have the same date and time. Edit each to give the time it was made.",
            )
        )
    signed = all(each.summary.sides_known for each in usable)
    if not signed:
        notices.append(
            notice(
                "sides.unknown",
                "Left and right are not known in every recording, so only the size of asymmetry is followed.",
            )
        )
    times_s = np.array([(each.start - usable[0].start).total_seconds() for each in usable])
    legs = ("left", "right") if signed else None
    summaries = [each.summary for each in usable]
    return _follow(times_s, times_s[-1], "recording", summaries, legs, FatigueSettings(units=units), notices)


def fatigue_in_blocks(result: GaitResult, blocks: int = 10, units: str = "n") -> FatigueResult:
    """Slopes over one long run or walk, cut into blocks of equal time.

    Parameters
    ----------
    result : GaitResult
        A comparison of the legs.
    blocks : int
        How many blocks to cut it into.
    units : {"n", "bw"}
        Whether forces are in newtons or in body weights.

    Returns
    -------
    FatigueResult
        With the tables `slopes` and `points`.

    Examples
    --------
    >>> import gaitcore
    >>> run = gaitcore.sample_recording("running")
    >>> list(fatigue_in_blocks(gaitcore.analyse(run), blocks=5).tables())
    ['slopes', 'points']
    """
    if not isinstance(result, GaitResult) or not result.stages:
        raise InvalidValueError(f"Expected the result of one run or walk, not {type(result).__name__}.")
    settings = FatigueSettings(blocks=blocks, units=units)
    steps, notices = result.comparable_steps, list(result.notices)
    if len(result.stages) > 1:
        notices.append(
            notice(
                "speed.stages", "The pace changed within this recording, and that moves these measures as fatigue does."
            )
        )
    most = len(steps) // _FEWEST_STEPS_IN_A_BLOCK
    if most < FEWEST_POINTS:
        raise UnsuitableRecordingError(
            f"The recording has {counted(len(steps), 'step')}, and cutting it into blocks needs "
            f"{FEWEST_POINTS * _FEWEST_STEPS_IN_A_BLOCK}. Record for longer, or group recordings into a series."
        )
    if most < blocks:
        notices.append(
            notice(
                "steps.fewer_blocks",
                "There are steps enough for {blocks} blocks, not {asked}.",
                blocks=most,
                asked=blocks,
            )
        )
    reference = result.comparison.reference
    followed = replace(reference, metrics=tuple(m for m in reference.metrics if m.primary or m.key in _LEVELS))
    times_s, summaries = [], []
    for _, block in steps.groupby(pd.cut(steps["contact_s"], min(blocks, most), labels=False)):
        if measures := measures_of(block, compare_legs(block, followed, result.settings)):
            times_s.append(block["contact_s"].mean())
            summaries.append(Summary("", steps=len(block), mass_kg=result.mass.kg, measures=measures))
    if not summaries:
        raise UnsuitableRecordingError("No block has enough steps of each leg. Use fewer blocks.")
    if empty := min(blocks, most) - len(summaries):
        notices.append(
            notice("steps.too_few_in_blocks", "Left out, with too few steps: {blocks:#block}.", blocks=empty)
        )
    used = [each for each in result.stages if steps["contact_s"].between(each.start_s, each.end_s, "left").any()]
    duration_s = used[-1].end_s - used[0].start_s
    return _follow(np.array(times_s), duration_s, "block", summaries, result.comparison.legs, settings, notices)


def _follow(
    times_s: Floats,
    duration_s: float,
    point_name: str,
    summaries: Sequence[Summary],
    legs: tuple[str, str] | None,
    settings: FatigueSettings,
    notices: list[Notice],
) -> FatigueResult:
    time_unit, seconds = ("h", 3600) if times_s[-1] >= _HOURS_FROM_S else ("min", 60)
    times = times_s / seconds
    metrics = {key: each.metric for summary in summaries for key, each in summary.measures.items()}
    wanted: list[tuple[str, Part]] = [(k, "difference" if legs else "size") for k, m in metrics.items() if m.primary]
    wanted += [(key, "both") for key in _LEVELS if key in metrics]
    # One weight throughout: a runner who loses water would otherwise seem to push harder.
    weight_n = next(filter(None, (summary.weight_n(settings.units) for summary in summaries)), None)
    tracks = []
    for key, part in wanted:
        metric, is_asymmetry = metrics[key], part != "both"
        factor, unit, decimals = (1.0, "%", 1) if is_asymmetry else metric.shown(weight_n)
        points = factor * np.array(
            [s.measures[key].part(part) if key in s.measures else (math.nan,) * 3 for s in summaries]
        )
        slope = fit_slope(times, points[:, 0])
        name, label = (f"{key}_asymmetry", f"{metric.label} asymmetry") if is_asymmetry else (key, metric.label)
        reading = reading_of(slope.p_value, len(wanted))
        track = MeasureOverTime(name, label, unit, decimals, is_asymmetry, points, slope, reading)
        tracks.append(track if reading == "too few" or track.is_visible else replace(track, reading="no change"))
    return FatigueResult(times, time_unit, point_name, legs, tuple(notices), tuple(tracks), settings, float(duration_s))
