"""Figures of a comparison between the legs, whatever the steps came from."""

from collections.abc import Sequence

import numpy as np

from gaitcore.figures.base import (
    ALERT,
    NEUTRAL,
    SERIES_COLOURS,
    USUAL,
    Figure,
    Trace,
    axis,
    figure,
    line,
    markers,
    rule,
    shade,
    translucent,
)
from gaitcore.figures.parts import error_bars
from gaitcore.figures.symmetry_tables import status
from gaitcore.symmetry.compare import Asymmetry, Comparison
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.stages import Stage

_MOST_POINTS = 600


def _direction(comparison: Comparison, index_name: str) -> str:
    first, second = comparison.legs
    unit = INDICES[index_name].unit or "ratio"
    return f"← {first}  ({unit})  {second} →"


def asymmetry_figure(comparison: Comparison, index_name: str) -> Figure:
    """Each measure's index with its interval, over its reference range."""
    found = [each for each in comparison.metrics.values() if each.ratio[0] == each.ratio[0]]
    ranges = [(_label(each), usual) for each in found if (usual := each.usual_range(index_name))]
    usual_bars = {
        "type": "bar",
        "orientation": "h",
        "name": "Reference range",
        "y": [label for label, _ in ranges],
        "base": [low for _, (low, _) in ranges],
        "x": [high - low for _, (low, high) in ranges],
        "width": 0.7,
        "marker": {"color": translucent(USUAL, 0.2)},
        "hoverinfo": "skip",
    }
    traces = [
        usual_bars,
        _estimates([each for each in found if not each.flagged], index_name, "Index", NEUTRAL, "circle")
        | {"showlegend": False},
        _estimates([each for each in found if each.flagged], index_name, "Unusual", ALERT, "diamond"),
    ]
    order = [_label(each) for each in reversed(found)]
    return figure(
        [trace for trace in traces if trace["y"]],
        axis(_direction(comparison, index_name), fixedrange=True),
        axis(type="category", categoryorder="array", categoryarray=order, fixedrange=True, showgrid=False, dtick=1),
        height=90 + 24 * max(len(found), 4),
        shapes=[rule(INDICES[index_name].even)],
        showlegend=True,
    )


def _label(found: Asymmetry) -> str:
    return f"<b>{found.metric.label}</b>" if found.flagged else found.metric.label


def _estimates(found: list[Asymmetry], index_name: str, name: str, colour: str, symbol: str) -> Trace:
    index = INDICES[index_name]
    value, low, high = np.array([each.index(index_name) for each in found]).reshape(-1, 3).T
    hover = [
        f"{each.metric.label}: {index.text(v)} {index.unit} ({index.text(a)} to {index.text(b)})<br>{status(each)}"
        for each, v, a, b in zip(found, value, low, high, strict=True)
    ]
    bars = error_bars(np.transpose([value, low, high]), colour)
    labels = [_label(each) for each in found]
    return markers(value.copy(), labels, name, colour, symbol, 9, error_x=bars, hovertext=hover, hoverinfo="text")


def drift_figure(comparison: Comparison, key: str, index_name: str) -> Figure:
    """One measure's index in each stride, with its fitted trend."""
    index, found = INDICES[index_name], comparison.metrics[key]
    time_s, ratio = (comparison.strides[name].to_numpy() for name in ("time_s", key))
    time_s, ratio = time_s[~np.isnan(ratio)], ratio[~np.isnan(ratio)]
    size = -(-len(ratio) // _MOST_POINTS) or 1
    groups = np.arange(len(ratio)) // size
    x, y = (np.bincount(groups, each) / np.bincount(groups) for each in (time_s, ratio))
    name = "Each stride" if size == 1 else f"Mean of {size} strides"
    hover = "%{x:.1f} s: %{y:.3~f}<extra></extra>"
    traces = [markers(x, index.of_ratio(y), name, NEUTRAL, size=5, hovertemplate=hover)]
    if np.isfinite(slope := found.log_drift_per_min[0]):
        ends = time_s[[0, -1]]
        trend = index.of_ratio(np.exp(np.log(ratio).mean() + slope * (ends - time_s.mean()) / 60))
        name = "Trend: drifting" if found.drifting else "Trend: no clear drift"
        traces.append(line(ends, trend, name, ALERT if found.drifting else USUAL, width=2, hoverinfo="skip"))
    usual = found.usual_range(index_name)
    shapes = [rule(index.even, "y"), *([shade(*usual, USUAL, 0.12, "y")] if usual else [])]
    title = f"{comparison.legs[1].capitalize()} larger → ({index.unit or 'ratio'})"
    return figure(traces, axis("Time (s)"), axis(title), height=340, shapes=shapes, showlegend=True)


def stage_figure(stages: Sequence[Stage], index_name: str, signed: bool) -> Figure:
    """The primary measures in each stage, over the narrowest of their reference ranges."""
    index, first = INDICES[index_name], stages[0].comparison
    places, traces, flagged = np.arange(len(stages)) + 1.0, [], []
    for at, (measure, symbol) in enumerate(zip(first.primary, ("circle", "square", "diamond"), strict=False)):
        found = [stage.comparison.metrics[measure.metric.key] for stage in stages]
        value, low, high = np.array([each.index(index_name) if signed else each.size(index_name) for each in found]).T
        x, colour = places + 0.06 * (at - 1), SERIES_COLOURS[at + 1]
        hover = [
            f"{stage.label}<br>{measure.metric.label}: {index.text(v)} {index.unit}<br>{status(each)}"
            for stage, each, v in zip(stages, found, value, strict=True)
        ]
        points = markers(x, value.copy(), measure.metric.label, colour, symbol, 9, hovertext=hover, hoverinfo="text")
        joined = {"mode": "lines+markers", "line": {"color": colour, "width": 1.5}}
        traces.append(points | joined | {"error_y": error_bars(np.transpose([value, low, high]), colour)})
        flagged += [(place, v) for place, v, each in zip(x, value, found, strict=True) if each.flagged]
    if flagged:
        x, y = np.array(flagged).T
        traces.append(markers(x.copy(), y.copy(), "Unusual", ALERT, "circle-open", 18, hoverinfo="skip"))
    usual = min(filter(None, (each.usual_range(index_name) for each in first.primary)), key=np.ptp)
    names = [stage.speed_text or str(stage.number) for stage in stages]
    return figure(
        traces,
        axis("Stage", tickvals=places.tolist(), ticktext=names, range=[0.5, len(stages) + 0.5], fixedrange=True),
        axis(_direction(first, index_name) if signed else f"Difference ({index.unit or 'ratio'})", fixedrange=True),
        shapes=[rule(index.even, "y"), shade(usual[0] if signed else index.even, usual[1], USUAL, 0.12, "y")],
        showlegend=True,
    )
