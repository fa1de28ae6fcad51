"""The look that every figure shares."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gaitcore.recording import Floats

Figure = dict[str, Any]
Trace = dict[str, Any]

# Okabe and Ito's colours, which colour-blind readers tell apart and which show on both themes.
LEG_COLOURS = ("#1f83c9", "#e07b00")
LEG_DASHES = ("solid", "dash")
LEG_SYMBOLS = ("triangle-left", "triangle-right")
SERIES_COLOURS = ("#009e73", "#cc79a7", "#8a6fdf", "#b59b00")
"""For lines that are not legs."""
NEUTRAL = "#7d8590"
ALERT = "#d9363e"
USUAL = "#009e73"

UNMEASURED: dict[str, Any] = {"automargin": False, "ticklabeloverflow": "allow"}
"""For an axis whose labels are known to fit. Measuring them takes Plotly a third of a redraw."""

PLOT_CONFIG = {
    "showSendToCloud": False,  # Plotly's "Share chart" button uploads the data to a cloud
    "displaylogo": False,
    "showTips": False,
    "responsive": True,
    "doubleClick": "autosize",
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "resetScale2d"],
}


@dataclass(frozen=True)
class Plot:
    """Pages pick a plot by its `key`, and a table of the same key goes with it.

    One that shows only a part of a recording can be drawn `over` any other times, or with None over all of it.
    """

    title: str
    figure: Figure
    caption: str = ""
    key: str = ""
    over: Callable[[tuple[float, float] | None], Figure] | None = None


def text(words: str) -> str:
    """Users' text for a title, legend or hover, where Plotly would read tags and templates."""
    return html.escape(words, quote=False).replace("%{", "%\u200b{")


def translucent(colour: str, opacity: float) -> str:
    red, green, blue = (int(colour[at : at + 2], 16) for at in (1, 3, 5))
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str = "", **more: Any) -> dict[str, Any]:
    grid = translucent(NEUTRAL, 0.18)
    return {
        "title": {"text": title, "standoff": 8},
        "gridcolor": grid,
        "zeroline": False,
        "automargin": True,
        **more,
    }


def figure(traces: Sequence[Trace], x: dict[str, Any], y: dict[str, Any], height: int = 320, **layout: Any) -> Figure:
    """Backgrounds are clear and the page's CSS colours the text, so one figure serves both themes."""
    defaults = {
        "height": height,
        "xaxis": x,
        "yaxis": y,
        "margin": {"l": 56, "r": 12, "t": 30, "b": 44},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "font": {"family": "system-ui, sans-serif", "size": 12},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "modebar": {"bgcolor": translucent(NEUTRAL, 0.01), "color": NEUTRAL, "activecolor": LEG_COLOURS[0]},
        "hovermode": "closest",
    }
    return {"data": list(traces), "layout": defaults | layout}


def line(x: Any, y: Any, name: str, colour: str, width: float = 1.5, dash: str = "solid", **more: Any) -> Trace:
    style = {"color": colour, "width": width, "dash": dash}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style, **more}


def markers(x: Any, y: Any, name: str, colour: str, symbol: str = "circle", size: int = 8, **more: Any) -> Trace:
    style = {"color": colour, "symbol": symbol, "size": size}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": style, **more}


def band(x: Floats, low: Floats, high: Floats, colour: str, name: str = "", **more: Any) -> Trace:
    """The area between two curves. It is in the legend when it has a name."""
    outline = line(np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]]), name, colour, width=0)
    fill = {
        "fill": "toself",
        "fillcolor": translucent(colour, 0.18),
        "hoverinfo": "skip",
        "showlegend": bool(name),
    }
    return outline | fill | more


def shade(start: float, end: float, colour: str = NEUTRAL, opacity: float = 0.15, along: str = "x") -> dict[str, Any]:
    """A shape that tints the whole plot between two values of one axis."""
    across = "y" if along == "x" else "x"
    extent = {f"{along}0": start, f"{along}1": end, f"{across}0": 0, f"{across}1": 1, f"{across}ref": "paper"}
    return {
        "type": "rect",
        "fillcolor": translucent(colour, opacity),
        "line": {"width": 0},
        "layer": "below",
        **extent,
    }


def rule(at: float, along: str = "x", colour: str = NEUTRAL) -> dict[str, Any]:
    """A shape that draws a line across the plot at one value of an axis."""
    return shade(at, at, along=along) | {"type": "line", "line": {"color": colour, "width": 1}}
