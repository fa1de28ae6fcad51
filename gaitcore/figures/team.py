"""Figures of a team."""

from collections.abc import Sequence
from urllib.parse import quote

import numpy as np

from gaitcore.figures.base import ALERT, NEUTRAL, Figure, axis, figure, markers, rule, text
from gaitcore.figures.trends import error_bars
from gaitcore.trends.standing import Standing

SPARK_SIZE = (104, 32)
_ROOM = 4


def sparkline(standing: Standing) -> str | None:
    """A standing's last values as an SVG in a data URL, which a list can afford where a graph would be slow.

    An asymmetry is drawn with zero and at least half its threshold in view, so that noise looks small.
    """
    if len(values := standing.spark) < 2:
        return None
    (width, height), reach = SPARK_SIZE, (standing.threshold_pct or 0) / 2
    seen = [*values, 0, *([reach, -reach if standing.signed else 0] if standing.index else [])]
    low, extent = min(seen), max(seen) - min(seen) or 1

    def place(at: int, value: float) -> tuple[float, float]:
        x = _ROOM + at * (width - 2 * _ROOM) / (len(values) - 1)
        return round(x, 1), round(height - _ROOM - (value - low) * (height - 2 * _ROOM) / extent, 1)

    points, zero = [place(at, value) for at, value in enumerate(values)], place(0, 0)[1]
    drawing = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' fill='none' stroke='{NEUTRAL}'>"
        f"<path d='M0 {zero}H{width}' stroke-dasharray='2 3' opacity='.7'/>"
        f"<path d='M{'L'.join(f'{x} {y}' for x, y in points)}' stroke-width='1.6' stroke-linejoin='round'/>"
        f"<circle cx='{points[-1][0]}' cy='{points[-1][1]}' r='3' stroke='none' "
        f"fill='{ALERT if standing.level == 'attention' else NEUTRAL}'/></svg>"
    )
    return f"data:image/svg+xml,{quote(drawing, safe=' /=:')}"


def team_figure(named: Sequence[tuple[str, Standing]]) -> Figure:
    """The size of each athlete's main asymmetry, with its interval. Sizes, since not all sides are known."""
    rows = [(f"{text(name)} · {each.measure.lower()}", each) for name, each in named if each.index]
    traces = []
    for name, colour, symbol in (("Needs attention", ALERT, "diamond"), ("Others", NEUTRAL, "circle")):
        own = [(label, each.index) for label, each in rows if (each.level == "attention") == (colour == ALERT)]
        if own:
            points = np.array([index for _, index in own], dtype=float)
            points = np.where(points[:, :1] < 0, -points[:, [0, 2, 1]], points).clip(0)
            bars = error_bars(points, colour)
            traces.append(markers(points[:, 0], [label for label, _ in own], name, colour, symbol, 9, error_x=bars))
    names = axis(type="category", categoryorder="array", categoryarray=[label for label, _ in reversed(rows)])
    height = 110 + 26 * len(rows)
    return figure(traces, axis("Size of the asymmetry (%)"), names, height, shapes=[rule(0)], showlegend=True)
