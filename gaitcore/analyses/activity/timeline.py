"""A day at any zoom: a lane for each activity over the force."""

from typing import Any

import numpy as np

from gaitcore.activity.days import clock, moment
from gaitcore.activity.result import ActivityResult
from gaitcore.activity.wording import foot_name
from gaitcore.figures.base import ALERT, NEUTRAL, SERIES_COLOURS, Figure, Trace, axis, figure, markers, rule, shade
from gaitcore.figures.parts import leg_colour
from gaitcore.figures.signals import TimeRange, samples_trace
from gaitcore.recording import Floats, Recording
from gaitcore.signals.extremes import extremes
from gaitcore.steps.classifier.labels import ACTIVITIES, SHOWN_ORDER
from gaitcore.steps.classifier.source import FootSignals
from gaitcore.steps.classifier.strides import ASSUMED_WEIGHT_N

ACTIVITY_COLOURS = {
    "running": SERIES_COLOURS[1],
    "walking": SERIES_COLOURS[0],
    "standing": SERIES_COLOURS[2],
    "other": SERIES_COLOURS[3],
    "no data": NEUTRAL,
}
_POINTS = 3000
_PIXELS = 1200
_TICK_STEPS_S = (
    *(unit_s * count for unit_s in (1, 60) for count in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 4, 6, 12, 24, 48, 168)),
)


def time_axis(result: ActivityResult, start_s: float, end_s: float, ticks: int = 6, **more: Any) -> dict[str, Any]:
    """Its values are seconds from the first sample. Except close up, its ticks are round times on the clock."""
    if end_s - start_s < 4:
        return axis("Time (s)", range=[start_s, end_s], tickformat=".2f", nticks=ticks, **more)
    step_s = next((step for step in _TICK_STEPS_S if (end_s - start_s) / step <= ticks), _TICK_STEPS_S[-1])
    began = result.start
    past_s = 0.0 if began is None else began.hour * 3600 + began.minute * 60 + began.second + began.microsecond / 1e6
    ticks_s = np.arange(np.ceil((max(start_s, 0) + past_s) / step_s) * step_s - past_s, end_s + 1e-6, step_s)
    words = [clock(began, tick + 1e-3)[: -3 if step_s >= 60 else None] for tick in ticks_s]
    if began is not None and not result.is_one_day:
        words = [f"{word}<br>{moment(began, tick + 1e-3):%d %b}" for word, tick in zip(words, ticks_s, strict=True)]
    title = "Time of day" if began else f"Time ({'h:min' if step_s >= 60 else 'h:min:s'})"
    return axis(title, range=[start_s, end_s], tickvals=ticks_s, ticktext=words, **more)


def _within(result: ActivityResult, window: TimeRange) -> tuple[float, float]:
    """A view that has been dragged off the recording comes back to the whole."""
    if window is not None and window[1] > max(window[0], 0) and window[0] < result.duration_s:
        return max(window[0], 0), min(window[1], result.duration_s)
    return 0, result.duration_s


def shown_force(result: ActivityResult, source: FootSignals, column: int, window: TimeRange) -> tuple[Floats, Floats]:
    """Times and forces that keep every extreme and every gap. A wide view comes from the result's overview."""
    start_s, end_s = _within(result, window)
    first, stop = max(int(start_s * source.rate_hz) - 1, 0), min(int(end_s * source.rate_hz) + 3, source.samples)
    overview = result.overviews[column]
    part = overview[slice(*np.searchsorted(overview["sample"], [first, stop]))]
    # An overview of filtered force would hide the spikes of the recording that is drawn.
    if len(part) >= 2 * _POINTS and result.filtered == source.channels[column][0].filtered:
        part = part[extremes(part["force_n"], _POINTS)]
        return part["sample"] / source.rate_hz, part["force_n"].astype(float)
    values = source.column(column, first, stop)
    keep = extremes(values, _POINTS)
    return (first + keep) / source.rate_hz, values[keep].astype(float)


def timeline_figure(
    result: ActivityResult,
    recording: Recording,
    units: str = "n",
    window: TimeRange = None,
    chosen_s: float | None = None,
) -> Figure:
    """`chosen_s` marks a moment and its window."""
    source, (start_s, end_s) = FootSignals.of(recording), _within(result, window)
    scale, unit = (1 / result.weight_n, "BW") if units == "bw" and result.weight_n else (1.0, "N")
    traces, gaps_s = [], []
    # Far out, the feet overlap, and each must show through the other.
    opacity = 0.7 if end_s - start_s > 60 else 1
    for column, foot in enumerate(result.feet[: len(source.sides)]):
        time_s, force = shown_force(result, source, column, window)
        name, colour = ("Both feet", NEUTRAL) if result.summed else (foot_name(foot), leg_colour(foot))
        hover = f"%{{x:.2f}} s: %{{y:.4~g}} {unit}<extra>{name}</extra>"
        traces.append(samples_trace(time_s, force * scale, name, colour, 1, hovertemplate=hover, opacity=opacity))
        missing = np.isnan(force)
        gaps_s.append(time_s[missing & ~np.append(False, missing[:-1])])
    # A break of a few samples is narrower than a pixel, so each gets a mark.
    if len(gap_s := np.unique(np.concatenate(gaps_s))):
        level = np.full(len(gap_s), -0.08 * (result.weight_n or ASSUMED_WEIGHT_N) * scale)
        traces.append(markers(gap_s, level, "Gap", ALERT, "triangle-up", 7, hovertemplate="%{x:.2f} s"))
    shapes = []
    if chosen_s is not None:
        half_s = result.settings.window_s / 2
        shapes = [shade(chosen_s - half_s, chosen_s + half_s), rule(chosen_s, colour=ALERT)]
    lanes: dict[str, Any] = {
        "tickvals": list(range(len(SHOWN_ORDER))),
        "ticktext": [ACTIVITIES[code].capitalize() for code in SHOWN_ORDER],
        "range": [len(SHOWN_ORDER) - 0.5, -0.5],
    }
    return figure(
        [*traces, *_lanes(result, start_s, end_s)],
        # A new window must win over the zoom that the user last dragged.
        time_axis(result, start_s, end_s, uirevision=str(window)),
        axis(f"Vertical GRF ({unit})", domain=[0, 0.68], fixedrange=True),
        height=420,
        yaxis2=axis(domain=[0.72, 1], fixedrange=True, **lanes),
        barmode="overlay",
        showlegend=True,
        shapes=shapes,
    )


def _lanes(result: ActivityResult, start_s: float, end_s: float) -> list[Trace]:
    """Bouts of one activity that are under a pixel apart share a bar, and the briefest bar still shows."""
    bouts, pixel_s = result.labelling, (end_s - start_s) / _PIXELS
    first, last = bouts.index_at([start_s, end_s])
    codes, edges_s = bouts.codes[first : last + 1], bouts.edges_s[first : last + 2].clip(start_s, end_s)
    traces = []
    for lane, code in enumerate(SHOWN_ORDER):
        starts_s, ends_s, name = edges_s[:-1][codes == code], edges_s[1:][codes == code], ACTIVITIES[code]
        if not len(starts_s):
            continue
        apart = starts_s[1:] - ends_s[:-1] > pixel_s
        begins, ends = np.append(True, apart), np.append(apart, True)
        traces.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": name.capitalize(),
                "base": starts_s[begins],
                "x": np.maximum(ends_s[ends] - starts_s[begins], pixel_s),
                "y": np.full(begins.sum(), lane),
                "width": 0.8,
                "yaxis": "y2",
                "marker": {"color": ACTIVITY_COLOURS[name], "line": {"width": 0}},
                "hovertemplate": f"{name.capitalize()} from %{{base:.1f}} s<extra></extra>",
                "showlegend": False,
            }
        )
    return traces
