"""Figures of a peak-force result: the shin's signal, each stride's estimate, and the models."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.analyses.activity.timeline import ACTIVITY_COLOURS
from gaitcore.analyses.peak_grf.tables import band_name
from gaitcore.figures.asymmetry import asymmetry_figure
from gaitcore.figures.base import (
    ALERT,
    LEG_DASHES,
    LEG_SYMBOLS,
    NEUTRAL,
    SERIES_COLOURS,
    Figure,
    Plot,
    Trace,
    axis,
    band,
    figure,
    line,
    markers,
    rule,
    shade,
)
from gaitcore.figures.parts import leg_colour
from gaitcore.figures.signals import TimeRange, seconds_axis, signal_trace
from gaitcore.recording import GRAVITY_M_S2, Floats, Recording
from gaitcore.symmetry.verdict import leg_name
from gaitcore.tibia.estimates import model_curve
from gaitcore.tibia.load import BANDS_G
from gaitcore.tibia.models import BASELINE, Model
from gaitcore.tibia.result import PeakForceResult

MOST_POINTS = 2000

_PEAKS_UP_TO_STRIDES = 400
_EVENTS_UP_TO_STRIDES = 40
_OPENING_S = 3.0
_PAUSE_S = 4.0
_MINUTES_FROM_S = 300.0
_ESTIMATE, _MEASURED, _EVENT = SERIES_COLOURS[:3]


def _look(leg: str) -> tuple[str, str]:
    """A shin's name and colour."""
    return (leg_name(leg), leg_colour(leg)) if leg else ("Shin", _ESTIMATE)


def _some(strides: pd.DataFrame) -> pd.DataFrame:
    """Evenly spread, and few enough to draw at once."""
    return strides.iloc[:: len(strides) // MOST_POINTS + 1]


def opening(result: PeakForceResult) -> tuple[float, float]:
    """The first few counted strides, close enough to show their events."""
    first_s = float(result.counted["contact_s"].iloc[0])
    return round(max(first_s - 0.2, 0), 2), round(first_s + _OPENING_S, 2)


def signal_figure(result: PeakForceResult, window: TimeRange = None) -> Figure:
    """Each shin's axial acceleration with its impacts and, close up, every event."""
    strides, traces = result.strides, []
    if window is not None:
        strides = strides[(strides["toe_off_s"] > window[0]) & (strides["contact_s"] < window[1])]
    for at, channel in enumerate(result.signals):
        name, colour = _look(result.legs[at])
        hover = f"%{{x:.3f}} s: %{{y:.2f}} g<extra>{name}</extra>"
        dash = LEG_DASHES[at] if len(strides) <= _EVENTS_UP_TO_STRIDES else "solid"
        traces.append(signal_trace(channel, name, colour, window, hovertemplate=hover, dash=dash))

    def event(rows: pd.DataFrame, key: str, sign: int, name: str, symbol: str, colour: str = _EVENT) -> Trace:
        time_s, size_g = rows[f"{key}_s"].to_numpy(), rows[f"{key}_g"].to_numpy()
        hover = [f"{name}: {size:.2f} g at {at:.3f} s" for at, size in zip(time_s, size_g, strict=True)]
        return markers(time_s, sign * size_g, name, colour, symbol, hovertext=hover, hoverinfo="text")

    close_up = len(strides) <= _EVENTS_UP_TO_STRIDES
    if close_up:
        traces.append(event(strides, "hs", -1, "HS", "triangle-down"))
    if len(strides) <= _PEAKS_UP_TO_STRIDES:
        traces.append(event(strides[~strides["clipped"]], "ipa", 1, "IPA", "circle"))
        traces.append(event(strides[strides["clipped"]], "ipa", 1, "IPA, clipped", "x", ALERT))
    if close_up:
        traces += [event(strides, "mp", -1, "MP", "diamond"), _toe_offs(result, strides)]
    return figure(
        [trace for trace in traces if len(trace["x"])],
        seconds_axis(window),
        axis("Along the shin, up positive (g)", fixedrange=True),
        shapes=_outside_range(result),
        showlegend=True,
    )


def _toe_offs(result: PeakForceResult, strides: pd.DataFrame) -> Trace:
    time_s, level = strides["toe_off_s"].to_numpy(), np.zeros(len(strides))
    for leg, channel in zip(result.legs, result.signals, strict=True):
        own = (strides["side"] == leg).to_numpy()
        level[own] = channel.values.take(((time_s[own] - channel.start_s) * channel.rate_hz).astype(int), mode="clip")
    return markers(time_s, level, "Toe-off", _EVENT, "triangle-up-open", hovertemplate="%{x:.3f} s, estimated")


def _outside_range(result: PeakForceResult) -> list[dict[str, Any]]:
    start_s, end_s, whole = result.settings.start_s, result.settings.end_s, result.signals[0]
    stretches = [(whole.start_s, start_s or 0), (end_s or whole.end_s, whole.end_s)]
    return [shade(start, end) for start, end in stretches if end > start]


def strides_figure(result: PeakForceResult, units: str = "n") -> Figure:
    """Each stride's estimate within its interval, beside the guess from mass and any measured force."""
    unit, counted = result.unit(units), _some(result.counted.dropna(subset="peak_bw"))
    hover = f"%{{x:.2f}} s: %{{y:.4~g}} {unit.upper()}"
    pause_s = max(_PAUSE_S, 3 * np.median(np.diff(counted["contact_s"], prepend=0)))
    bouts = list(counted.groupby((counted["contact_s"].diff() > pause_s).cumsum()))
    traces = []
    for at, (_, bout) in enumerate(bouts):
        time_s, low, high = bout[["contact_s", f"low_{unit}", f"high_{unit}"]].to_numpy().T
        traces.append(band(time_s, low, high, _ESTIMATE, "" if at else "95 % prediction interval"))

    def points(rows: pd.DataFrame, values: pd.Series, name: str, colour: str, symbol: str) -> Trace:
        size = 7 if len(counted) < 300 else 4
        return markers(rows["contact_s"].to_numpy(), values.to_numpy(), name, colour, symbol, size, hovertemplate=hover)

    # In one colour for both legs, since a difference between their estimates is not known to mean anything.
    traces.append(points(counted, counted[f"peak_{unit}"], "Estimated", _ESTIMATE, "circle"))
    paired = _some(result.paired)
    traces.append(points(paired, paired["measured_n"] * result.per_newton(units), "Measured", _MEASURED, "x"))
    others = _some(result.strides[~result.strides["included"]].dropna(subset="peak_bw"))
    traces.append(points(others, others[f"peak_{unit}"], "Not counted", NEUTRAL, "circle-open"))
    if result.model.key != BASELINE.key:
        ends_s, guess = counted["contact_s"].to_numpy()[[0, -1]], result.mean(unit, BASELINE.key)[0]
        traces.append(line(ends_s, np.full(2, guess), "Mass alone", NEUTRAL, dash="dash"))
    traces = [trace for trace in traces if len(trace["x"])]
    return figure(traces, axis("Time (s)"), axis(f"Peak force ({unit.upper()})", fixedrange=True))


def curve_figure(result: PeakForceResult, model: Model, event: str, mass_kg: float | None, units: str = "n") -> Figure:
    """A model's curve at some mass, with this recording's strides: as measured if they were, else on the curve."""
    curve = model_curve(result, model, event, mass_kg)
    unit = "bw" if units == "bw" or mass_kg is None else "n"
    peak, low, high = (curve.estimates[f"{name}_{unit}"].to_numpy() for name in ("peak", "low", "high"))
    known, hover = ~np.isnan(peak), f"%{{x:.3~g}}: %{{y:.4~g}} {unit.upper()}"
    traces = [
        band(curve.x[known], low[known], high[known], _ESTIMATE),
        line(curve.x[known], peak[known], curve.model.label, _ESTIMATE, 2, hovertemplate=hover),
    ]
    if curve.model.key != BASELINE.key:
        traces.append(line(curve.x, curve.baseline[f"peak_{unit}"].to_numpy(), "Mass alone", NEUTRAL, dash="dash"))
    paired = _some(result.paired)
    if len(paired) and result.mass_kg:
        measured = paired["measured_n"].to_numpy() / (result.mass_kg * GRAVITY_M_S2 if unit == "bw" else 1)
        traces.append(markers(paired[curve.column].to_numpy(), measured, "Measured", _MEASURED, "x", 6))
    elif known.any():
        x = _some(result.counted)[curve.column].to_numpy()
        on_curve = np.interp(x, curve.x[known], peak[known])
        traces.append(markers(x, on_curve, "These strides", _EVENT, size=6, hovertemplate=hover))
    # A published equation's interval can be several times its estimate, and would flatten the curve.
    shown = [value for trace in traces[1:] for value in trace["y"]]
    top = min(np.nanmax([*high[known], *shown]), 1.5 * np.nanmax(shown))
    bottom = max(np.nanmin([*low[known], *shown]), 0.5 * np.nanmin(shown))
    y = axis(f"Peak force ({unit.upper()})", fixedrange=True, range=[0.97 * bottom, 1.03 * top])
    return figure(traces, axis(curve.label, fixedrange=True), y, height=340)


def models_figure(result: PeakForceResult, units: str = "n") -> Figure:
    """Every model's mean estimate with its interval, and a line at the measured mean."""
    unit, models = result.unit(units), result.models.dropna(subset="peak_bw")
    in_use, traces = models["model"] == result.model.key, []
    for rows, name, colour, symbol in (
        (models[in_use], "In use", _ESTIMATE, "diamond"),
        (models[~in_use], "Others", NEUTRAL, "circle"),
    ):
        peak, low, high = (rows[f"{each}_{unit}"].to_numpy() for each in ("peak", "low", "high"))
        bars = {"type": "data", "symmetric": False, "array": high - peak, "arrayminus": peak - low, "color": colour}
        hover = f"%{{y}}: %{{x:.4~g}} {unit.upper()}<extra></extra>"
        traces.append(markers(peak, rows["label"].tolist(), name, colour, symbol, error_x=bars, hovertemplate=hover))
    measured = [result.paired["measured_n"].mean() * result.per_newton(units)] if result.agreement else []
    return figure(
        [trace for trace in traces if len(trace["x"])],
        axis(f"Peak force ({unit.upper()})", fixedrange=True),
        axis(type="category", categoryorder="array", categoryarray=models["label"].tolist()[::-1], fixedrange=True),
        height=100 + 22 * len(models),
        shapes=[rule(float(mean), colour=_MEASURED) for mean in measured],
        showlegend=False,
    )


def agreement_figures(result: PeakForceResult, units: str = "n") -> tuple[Figure, Figure] | None:
    """The scatter and Bland-Altman plots, when there is measured force."""
    if result.agreement is None:
        return None
    scale, unit, paired = result.per_newton(units), result.unit(units).upper(), _some(result.paired)
    measured, estimated = (paired[name].to_numpy() * scale for name in ("measured_n", "peak_n"))
    levels = [each * scale for each in (result.agreement.bias_n, *result.agreement.limits_n)]
    return scatter_figure(measured, estimated, unit), bland_altman_figure(measured, estimated, levels, unit)


def grouped_bars(groups: Sequence[str], series: Sequence[tuple[str, str, list[float]]], x: str, y: str) -> Figure:
    """`series` are each a name, a colour and a value for each group. They are placed by number, as a report can."""
    width, places = 0.8 / len(series), np.arange(len(groups))
    traces = [
        {"type": "bar", "name": name, "x": places - 0.4 + (at + 0.5) * width, "y": values, "width": width}
        | {"marker": {"color": colour}, "hovertemplate": "%{y:,.0f}"}
        for at, (name, colour, values) in enumerate(series)
    ]
    along = axis(x, tickvals=places.tolist(), ticktext=list(groups), fixedrange=True, showgrid=False)
    return figure(traces, along, axis(y, fixedrange=True), height=260, barmode="overlay", showlegend=True)


def bands_figure(result: PeakForceResult) -> Figure:
    """Each leg's impacts in each band of tibial shock."""
    legs = [
        (*_look(leg["side"]), [leg[f"{each}_impacts"] for each in BANDS_G]) for leg in result.load.to_dict("records")
    ]
    return grouped_bars(list(map(band_name, BANDS_G)), legs, "Tibial shock", "Impacts")


def bouts_figure(result: PeakForceResult) -> Figure:
    """Each impact's size, over the bouts of walking and running."""
    per_s, unit = (1 / 60, "min") if result.bouts["duration_s"].sum() > _MINUTES_FROM_S else (1.0, "s")
    strides, traces = result.in_range, []
    top_g = 1.1 * strides["ipa_g"].max()
    for activity, own in result.bouts[result.bouts["activity"] != "rest"].groupby("activity"):
        x = per_s * own[["start_s", "start_s", "end_s", "end_s"]].to_numpy().ravel()
        y = np.tile([0, top_g, top_g, 0], len(own))
        traces.append(band(x, np.zeros(len(x)), y, ACTIVITY_COLOURS[str(activity)], str(activity).capitalize()))
    for leg, symbol in zip(result.legs, LEG_SYMBOLS, strict=False):
        own = _some(strides[strides["side"] == leg])
        traces.append(markers(per_s * own["contact_s"].to_numpy(), own["ipa_g"].to_numpy(), *_look(leg), symbol, 4))
    shock = axis("Tibial shock (g)", fixedrange=True, range=[0, top_g])
    return figure(traces, axis(f"Time ({unit})"), shock, height=260, showlegend=True)


def plots(result: PeakForceResult, recording: Recording | None, units: str) -> list[Plot]:
    found = [
        Plot(
            "Peak force of each stride",
            strides_figure(result, units),
            "The band is the 95 % prediction interval.",
            key="peaks",
        ),
        Plot(
            "The models side by side", models_figure(result, units), "Bars are 95 % prediction intervals.", key="models"
        ),
    ]
    if result.comparison is not None:
        legs = asymmetry_figure(result.comparison, result.settings.index)
        found.append(Plot("Left against right", legs, result.legs_sentence or "", key="legs"))
    bands = "The bands are round numbers, and say nothing of injury. A clipped impact counts at the sensor's limit."
    found.append(Plot("Impacts and load", bands_figure(result), bands, key="load"))
    if len(result.bouts) > 1:
        rest = "Rest is left blank. It is all the time with no strides, so it takes in cycling and jumps."
        found.append(Plot("Walking, running and rest", bouts_figure(result), rest, key="bouts"))
    if against := agreement_figures(result, units):
        found += [
            Plot("Estimated against measured", against[0], key="agreement"),
            Plot("Bland-Altman plot", against[1], key="bland_altman"),
        ]
    return [
        *found,
        Plot(
            "The first strides",
            signal_figure(result, opening(result)),
            key="signal",
            over=partial(signal_figure, result),
        ),
    ]


def scatter_figure(measured: Floats, estimated: Floats, unit: str) -> Figure:
    both = np.concatenate([measured, estimated])
    ends = np.array([0.98 * both.min(), 1.02 * both.max()])
    hover = f"Measured %{{x:.4~g}}, estimated %{{y:.4~g}} {unit}<extra></extra>"
    traces = [
        line(ends, ends, "Equal", NEUTRAL, dash="dash", hoverinfo="skip"),
        markers(measured, estimated, "Strides", SERIES_COLOURS[0], size=6, hovertemplate=hover),
    ]
    return figure(traces, axis(f"Measured ({unit})", fixedrange=True), axis(f"Estimated ({unit})", fixedrange=True))


def bland_altman_figure(measured: Floats, estimated: Floats, levels: Sequence[float], unit: str) -> Figure:
    """`levels` are the bias and the two limits of agreement."""
    mean = (measured + estimated) / 2
    ends, (bias, low, high) = np.array([0.99 * mean.min(), 1.01 * mean.max()]), levels
    hover = f"%{{y:+.3~g}} {unit}<extra></extra>"
    traces = [
        markers(mean, estimated - measured, "Strides", SERIES_COLOURS[0], size=6, hovertemplate=hover),
        line(ends, np.full(2, bias), "Bias", SERIES_COLOURS[1], hovertemplate=hover),
        line(ends, np.full(2, low), "95 % limits", SERIES_COLOURS[1], dash="dash", hovertemplate=hover),
        line(ends, np.full(2, high), "Upper limit", SERIES_COLOURS[1], dash="dash", hovertemplate=hover),
    ]
    traces[-1]["showlegend"] = False
    return figure(
        traces,
        axis(f"Mean of the two ({unit})", fixedrange=True),
        axis(f"Estimated − measured ({unit})", fixedrange=True),
        shapes=[rule(0, along="y")],
    )
