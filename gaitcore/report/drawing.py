"""Redraw a Plotly figure with matplotlib, since Plotly's own export needs a browser.

It knows what `gaitcore.figures` uses: scatter, bar and heatmap traces, rectangles, lines and annotations, on axes
that are stacked or set side by side by `domain`.
"""

import io
import threading
import warnings
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure as Canvas
from matplotlib.layout_engine import ConstrainedLayoutEngine

from gaitcore.figures.base import Figure, Plot
from gaitcore.report.drawing_axes import Panel, colour, words
from gaitcore.report.drawing_traces import TRACES
from gaitcore.report.fonts import fonts_for

_TEXT_WIDTH_IN = 6.85
_PIXELS_PER_INCH = 150
_STYLE: Any = {
    # Or text would be measured for the layout at another width than it has in SVG and PDF.
    "text.hinting": "no_hinting",
    "font.size": 7.5,
    "svg.fonttype": "none",  # the PDF sets the text, so it can be searched
    "text.parse_math": False,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), "#30363d"),
    **dict.fromkeys(("axes.spines.top", "axes.spines.right", "axes.spines.left"), False),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 0),
    "axes.edgecolor": "#c5cad1",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e8eb",
    "grid.linewidth": 0.5,
}
_DPI = 200
_LOCK = threading.Lock()
"""matplotlib's style is global."""


def pictures(
    figure: Figure, width_in: float, height_in: float, formats: Iterable[str], style: Mapping[str, Any] | None = None
) -> dict[str, bytes]:
    with _LOCK, matplotlib.rc_context(_STYLE | dict(style or {})), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        if families := _families(figure):
            # As outlines, since the PDF's own drawing of an SVG gives boxes where a label mixes scripts.
            matplotlib.rcParams["svg.fonttype"] = "path"
            matplotlib.rcParams["font.family"] = [*matplotlib.rcParams["font.family"], *families]
        draw(canvas := Canvas(figsize=(width_in, height_in), dpi=_DPI), figure)
        # Laid out here and once. A canvas that does it by itself is drawn twice for each file.
        ConstrainedLayoutEngine().execute(canvas)
        files = {format: io.BytesIO() for format in formats}
        for format, file in files.items():
            canvas.savefig(file, format=format, metadata={"Date": None} if format == "svg" else None)
    return {format: file.getvalue() for format, file in files.items()}


def text_of(part: Any) -> str:
    """Every string in a figure."""
    if isinstance(part, dict):
        part = list(part.values())
    if isinstance(part, list | tuple) or getattr(getattr(part, "dtype", None), "kind", "") in ("O", "U"):
        return "".join(map(text_of, part))
    return part if isinstance(part, str) else ""


def _families(figure: Figure) -> list[str]:
    """matplotlib falls back only on fonts that are named."""
    return list(filter(None, map(_family, fonts_for(text_of(figure))[0])))


@cache
def _family(path: str) -> str | None:
    try:
        font_manager.fontManager.addfont(path)
    except RuntimeError:  # a font of bitmaps, as for emoji
        return None
    return font_manager.get_font(path).family_name


def page_picture(plot: Plot, format: str = "svg", abreast: int = 1) -> bytes:
    """As wide as a page's text, shared among those that stand `abreast`."""
    height_px = min(max(plot.figure["layout"].get("height", 320), 260), 900)
    return pictures(plot.figure, _TEXT_WIDTH_IN / abreast, height_px / _PIXELS_PER_INCH * abreast**0.25, [format])[
        format
    ]


def draw(canvas: Canvas, figure: Figure) -> None:
    layout, traces = figure["layout"], figure["data"]
    panels = _panels(canvas, layout, traces)
    legend: dict[str, Any] = {}
    for trace in traces:
        handle = TRACES[trace.get("type", "scatter")](panels[_place(trace)], trace)
        if handle is not None and trace.get("name") and trace.get("showlegend", True):
            legend.setdefault(words(trace["name"]), handle)
    for shape in layout.get("shapes", ()):
        for panel in _panels_of(shape, panels):
            _shape(panel, shape)
    for note in layout.get("annotations", ()):
        _annotation(_panels_of(note, panels)[0], note)
    for panel in panels.values():
        panel.finish()
    if legend and layout.get("showlegend", len(legend) > 1):
        canvas.legend(legend.values(), legend.keys(), loc="outside upper left", ncols=5, frameon=False)


def _place(trace: dict[str, Any]) -> tuple[str, str]:
    return trace.get("xaxis", "x"), trace.get("yaxis", "y")


def _panels(canvas: Canvas, layout: dict[str, Any], traces: list[Any]) -> dict[tuple[str, str], Panel]:
    def described(name: str) -> dict[str, Any]:
        return layout.get(f"{name[0]}axis{name[1:]}", {})

    def domain(name: str) -> tuple[float, ...]:
        return tuple(described(name).get("domain", (0, 1)))

    places = sorted({_place(trace) for trace in traces} or {("x", "y")})
    columns, rows = sorted({domain(x) for x, _ in places}), sorted({domain(y) for _, y in places}, reverse=True)
    sizes = [[high - low for low, high in domains] for domains in (columns, rows)]
    grid = canvas.add_gridspec(len(rows), len(columns), width_ratios=sizes[0], height_ratios=sizes[1])
    panels: dict[tuple[str, str], Panel] = {}
    for x, y in places:
        sharing = next((panel.axes for (other, _), panel in panels.items() if other == x), None)
        cell = grid[rows.index(domain(y)), columns.index(domain(x))]
        axes = canvas.add_subplot(cell, sharex=sharing)
        lowest = domain(y) == min(domain(other_y) for other_x, other_y in places if other_x == x)
        panels[x, y] = Panel(axes, described(x), described(y), labels_x=lowest)
    return panels


def _panels_of(item: dict[str, Any], panels: dict[tuple[str, str], Panel]) -> list[Panel]:
    x, y = (item.get(f"{name}ref", name).split()[0] for name in "xy")
    found = [panel for place, panel in panels.items() if x in ("paper", place[0]) and y in ("paper", place[1])]
    return found or list(panels.values())[:1]


def _shape(panel: Panel, shape: dict[str, Any]) -> None:
    (x, y), outline = panel.positions(shape, "0", "1"), shape.get("line", {})
    style = {"transform": panel.transform(shape), "zorder": 0.8}
    if shape["type"] == "line":
        dashes = "-" if outline.get("dash", "solid") == "solid" else "--"
        panel.axes.plot(x, y, dashes, color=colour(outline.get("color")), lw=0.6 * outline.get("width", 1), **style)
    else:
        corners = [x[0], x[1], x[1], x[0]], [y[0], y[0], y[1], y[1]]
        panel.axes.fill(*corners, color=colour(shape.get("fillcolor", "none")), lw=0, **style)


def _annotation(panel: Panel, note: dict[str, Any]) -> None:
    x, y = panel.positions(note, "")
    anchors = {"ha": note.get("xanchor", "center"), "va": note.get("yanchor", "center")}
    anchors = {key: "center" if value in ("auto", "middle") else value for key, value in anchors.items()}
    size = 7 * note.get("font", {}).get("size", 12) / 12
    panel.axes.text(x[0], y[0], words(note["text"]), transform=panel.transform(note), size=size, **anchors)
