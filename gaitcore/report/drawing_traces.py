"""Plotly's traces in matplotlib. Each function returns what stands for the trace in the legend."""

from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from gaitcore.figures.base import Trace
from gaitcore.report.drawing_axes import Panel, colour

_POINTS_PER_PIXEL = 0.6
_SYMBOLS = {"triangle-left": "<", "triangle-right": ">", "triangle-up": "^", "triangle-down": "v", "diamond": "D"}
_SYMBOLS |= {"square": "s", "x": "X", "cross": "P", "star": "*"}
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}


def _scatter(panel: Panel, trace: Trace) -> Any:
    x, y, mode = panel.x(trace["x"]), panel.y(trace["y"]), trace.get("mode", "lines")
    line, handle = trace.get("line", {}), None
    if trace.get("fill") in ("toself", "tozeroy"):
        tint = {"color": colour(trace.get("fillcolor") or line.get("color")), "lw": 0}
        tint["alpha"] = None if "fillcolor" in trace else 0.3
        closed = trace["fill"] == "toself"
        handle = panel.axes.fill(x, y, **tint)[0] if closed else panel.axes.fill_between(x, y, **tint)
    if "lines" in mode and (width := line.get("width", 2) * _POINTS_PER_PIXEL):
        dashes, alpha = _DASHES.get(line.get("dash", "solid"), "--"), trace.get("opacity")
        (handle,) = panel.axes.plot(x, y, color=colour(line.get("color")), lw=width, ls=dashes, alpha=alpha)
    _error_bars(panel, trace, x, y)
    if mode == "text":
        for *at, said, place in zip(x, y, trace["text"], trace["textposition"], strict=True):
            anchor = "right" if place.endswith("left") else "left"
            panel.axes.text(at[0], at[1], said, size=7 * trace["textfont"]["size"] / 12, ha=anchor, va="center")
    if "markers" in mode:
        marker = {"color": line.get("color"), "opacity": trace.get("opacity")} | trace.get("marker", {})
        handle = _markers(panel, x, y, marker)
    return handle


def _markers(panel: Panel, x: np.ndarray, y: np.ndarray, marker: dict[str, Any]) -> Any:
    symbols = np.broadcast_to(marker.get("symbol", "circle"), len(x))
    sizes = np.broadcast_to(marker.get("size", 6), len(x)) * _POINTS_PER_PIXEL * 0.85
    colours = np.broadcast_to(np.array(marker["color"], dtype=object), len(x))
    handle = None
    for symbol in dict.fromkeys(symbols):
        own = symbols == symbol
        tints = colour(colours[own])
        handle = panel.axes.scatter(
            x[own],
            y[own],
            sizes[own] ** 2,
            marker=_SYMBOLS.get(symbol.removesuffix("-open"), "o"),
            facecolors="none" if symbol.endswith("-open") else tints,
            edgecolors=tints,
            linewidths=0.6,
            alpha=marker["opacity"],
            zorder=3,
            rasterized=len(x) > 1500,
        )
    return handle


def _error_bars(panel: Panel, trace: Trace, x: np.ndarray, y: np.ndarray) -> None:
    for name in "xy":
        if bars := trace.get(f"error_{name}"):
            sizes = np.array([bars.get("arrayminus", bars["array"]), bars["array"]], dtype=float)
            tint = colour(bars.get("color") or trace.get("marker", {}).get("color"))
            panel.axes.errorbar(x, y, fmt="none", ecolor=tint, lw=1, capsize=1.5, **{f"{name}err": np.abs(sizes)})


def _bar(panel: Panel, trace: Trace) -> Any:
    lying = trace.get("orientation") == "h"
    x, y, along = panel.x(trace["x"]), panel.y(trace["y"]), panel.y if lying else panel.x
    places, lengths = (y, x) if lying else (x, y)
    spacing = np.diff(np.unique(places)).min() if len(np.unique(places)) > 1 else 1
    unit = 86_400_000 if along.is_date else 1
    width = np.array(trace["width"], float) / unit if "width" in trace else 0.8 * spacing
    style = {"color": colour(trace.get("marker", {}).get("color")), "alpha": trace.get("opacity"), "lw": 0}
    bars = (panel.axes.barh if lying else panel.axes.bar)(places, lengths, width, trace.get("base", 0), **style)
    panel.axes.use_sticky_edges = "base" not in trace
    _error_bars(panel, trace, x, y)
    return bars if len(bars) else None


def _heatmap(panel: Panel, trace: Trace) -> None:
    values, scale = np.array(trace["z"], dtype=float), trace.get("colorscale", "viridis")
    if not isinstance(scale, str):
        scale = LinearSegmentedColormap.from_list("", [(at, colour(tint)) for at, tint in scale])
    x, y = panel.x(trace.get("x", range(values.shape[1]))), panel.y(trace.get("y", range(len(values))))
    colours = scale.lower() if isinstance(scale, str) else scale
    panel.axes.pcolormesh(x, y, values, cmap=colours, vmin=trace.get("zmin"), vmax=trace.get("zmax"), rasterized=True)


TRACES = {"scatter": _scatter, "scattergl": _scatter, "bar": _bar, "heatmap": _heatmap}
