"""Figures of a leg-symmetry result: its signal and its stance curves."""

from functools import partial

import numpy as np

from gaitcore.figures.asymmetry import asymmetry_figure, drift_figure, stage_figure
from gaitcore.figures.base import (
    LEG_COLOURS,
    LEG_SYMBOLS,
    NEUTRAL,
    Figure,
    Plot,
    Trace,
    axis,
    figure,
    line,
    markers,
    shade,
)
from gaitcore.figures.parts import mean_and_band, reason_marks
from gaitcore.figures.profile import profile_plot
from gaitcore.figures.signals import TimeRange, seconds_axis, signal_trace
from gaitcore.recording import Recording
from gaitcore.steps.table import Columns, columns_of, rows_of
from gaitcore.symmetry.result import GaitResult
from gaitcore.symmetry.verdict import leg_name

_PEAKS_UP_TO_STEPS = 400
_EVENTS_UP_TO_STEPS = 30
_NO_STEPS_S = 1.5


def force_scale(result: GaitResult, units: str) -> tuple[float, str]:
    weight_n = result.weight_n(units)
    return (1 / weight_n, "BW") if weight_n else (1.0, "N")


def signal_figure(result: GaitResult, units: str = "n", window: TimeRange = None) -> Figure:
    """Force coloured by leg, with each step's peak and, close up, its contact, impact and toe-off."""
    scale, unit = force_scale(result, units)
    steps = columns_of(result.steps)
    if window is not None:
        steps = rows_of(steps, (steps["toe_off_s"] > window[0]) & (steps["contact_s"] < window[1]))
    traces = []
    for leg, channel in enumerate(result.signals.legs if result.signals else ()):
        name = leg_name(result.comparison.legs[leg])
        hover = f"%{{x:.3f}} s: %{{y:.4~g}} {unit}<extra>{name}</extra>"
        traces.append(signal_trace(channel, name, LEG_COLOURS[leg], window, scale, hovertemplate=hover))
    if len(steps["leg"]) <= _PEAKS_UP_TO_STEPS:
        for leg in (0, 1):
            own = rows_of(steps, (steps["leg"] == leg) & steps["included"])
            traces.append(_peaks(own, scale, "Peak", LEG_COLOURS[leg], LEG_SYMBOLS[leg]) | {"showlegend": False})
        traces.append(_peaks(rows_of(steps, ~steps["included"]), scale, "Not counted", NEUTRAL, "x"))
    if len(steps["leg"]) <= _EVENTS_UP_TO_STEPS:
        traces += _events(steps, scale)
    return figure(
        [trace for trace in traces if len(trace["x"])],
        seconds_axis(window),
        axis(f"Vertical GRF ({unit})", fixedrange=True),
        shapes=_not_analysed(result),
    )


def _peaks(steps: Columns, scale: float, name: str, colour: str, symbol: str) -> Trace:
    told = zip(steps["side"], steps["contact_s"], steps["excluded"], strict=True)
    hover = [f"{side} step at {at:.2f} s<br>{why}" for side, at, why in told]
    return markers(steps["peak_s"], steps["peak_n"] * scale, name, colour, symbol, 9, hovertext=hover, hoverinfo="text")


def _events(steps: Columns, scale: float) -> list[Trace]:
    ground, hover = np.zeros(len(steps["leg"])), "%{x:.4f} s"
    traces = [
        markers(steps["contact_s"], ground, "Contact", NEUTRAL, "triangle-down", hovertemplate=hover),
        markers(steps["toe_off_s"], ground, "Toe-off", NEUTRAL, "triangle-up-open", hovertemplate=hover),
    ]
    if "impact_s" in steps:
        hit = rows_of(steps, np.isfinite(steps["impact_s"]))
        peak = hit["impact_peak_n"] * scale
        traces.append(markers(hit["impact_s"], peak, "Impact peak", NEUTRAL, "circle-open", hovertemplate=hover))
    return traces


def _not_analysed(result: GaitResult) -> list[dict[str, object]]:
    """Grey over what lies outside the time range, and over long stretches with no step."""
    if result.signals is None:
        return []
    whole = result.signals.legs[0]
    starts = np.concatenate([[whole.start_s], result.steps["toe_off_s"]])
    ends = np.concatenate([result.steps["contact_s"], [whole.end_s]])
    stretches = [(a, b) for a, b in zip(starts, ends, strict=True) if b - a > _NO_STEPS_S][:200]
    if result.settings.start_s is not None:
        stretches.append((whole.start_s, min(result.settings.start_s, whole.end_s)))
    if result.settings.end_s is not None and result.settings.end_s < whole.end_s:
        stretches.append((result.settings.end_s, whole.end_s))
    return [shade(start, end) for start, end in stretches]


def curves_figure(result: GaitResult, units: str = "n") -> Figure:
    """Each leg's mean stance with one standard deviation either side, and their difference below."""
    scale, unit = force_scale(result, units)
    percent = np.linspace(0, 100, result.curves_n.shape[1])
    traces, means = [], []
    for leg, side in enumerate(result.comparison.legs):
        mean, spread = (scale * curve for curve in result.mean_curve(leg))
        means.append(mean)
        traces += mean_and_band(mean, spread, leg_name(side), leg)
    first, second = result.comparison.legs
    name = f"{second.capitalize()} − {first}"
    traces.append(line(percent, means[1] - means[0], name, NEUTRAL, 2, yaxis="y2", fill="tozeroy"))
    return figure(
        traces,
        axis("Stance (%)", anchor="y2", fixedrange=True),
        axis(f"Vertical GRF ({unit})", domain=[0.32, 1], fixedrange=True, hoverformat=".4~g"),
        height=340,
        yaxis2=axis(f"Diff. ({unit})", domain=[0, 0.25], fixedrange=True, hoverformat=".3~g"),
        hovermode="x",
        **reason_marks(result.reason),
    )


def stage_plot(result: GaitResult) -> Plot:
    caption = "Bars are 95 % confidence intervals. The band is the narrowest of these measures' reference ranges."
    if not result.stages_share_legs:
        caption += " The legs cannot be matched between stages, so only sizes are shown."
    return Plot(
        "Asymmetry by stage",
        stage_figure(result.stages, result.settings.index, result.stages_share_legs),
        caption,
        key="by_stage",
    )


def overview_plots(result: GaitResult, units: str) -> list[Plot]:
    """The plots that say most of one session."""
    asymmetry = asymmetry_figure(result.comparison, result.settings.index)
    return [
        Plot(
            "Asymmetry of each measure",
            asymmetry,
            "Points lie towards the leg with the larger value. Bars are 95 % confidence intervals.",
            key="asymmetry",
        ),
        curves_plot(result, units),
        *([profile_plot(result.gait, result.profile)] if result.profile.measures else []),
    ]


def curves_plot(result: GaitResult, units: str) -> Plot:
    shaded = " The shade marks where the legs differ." * bool(result.reason and result.reason.stance_pct)
    caption = f"Bands are one standard deviation.{shaded}"
    return Plot("Mean stance of each leg", curves_figure(result, units), caption, key="stance")


def drift_plot(result: GaitResult, key: str) -> Plot:
    shown = drift_figure(result.comparison, key, result.settings.index)
    return Plot(f"{result.comparison.metrics[key].metric.label} over time", shown, key="over_time")


def symmetry_plots(result: GaitResult, _recording: Recording | None, units: str) -> list[Plot]:
    counted = result.counted["contact_s"]
    opening = (counted.iloc[0] - 0.2, counted.iloc[0] + 5) if len(counted) else None
    plots = [
        *([stage_plot(result)] if len(result.stages) > 1 else []),
        *overview_plots(result, units),
        drift_plot(result, result.verdict.metric or next(iter(result.comparison.metrics))),
    ]
    over = partial(signal_figure, result, units)
    return plots + ([Plot("The first steps", over(opening), key="signal", over=over)] if result.signals else [])
