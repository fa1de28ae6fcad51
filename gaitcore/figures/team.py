"""Figures of a team."""

from collections.abc import Iterable, Sequence
from typing import Any
from urllib.parse import quote

import numpy as np

from gaitcore.figures.base import ALERT, NEUTRAL, USUAL, Figure, axis, figure, markers, text, translucent
from gaitcore.figures.parts import error_bars
from gaitcore.symmetry.compare import Interval
from gaitcore.trends.status import AthleteStatus
from gaitcore.trends.summary import size_of

SPARK_SIZE = (84, 28)
_ROOM = 4
_STEPS_PCT = (1, 2, 5, 10, 20, 50, 100)


def sparkline(status: AthleteStatus) -> str | None:
    """A status's last values as an SVG in a data URL, which a list can afford where a graph would be slow.

    An asymmetry is drawn with zero and at least half its threshold in view, so that noise looks small.
    """
    if len(values := status.spark) < 2:
        return None
    (width, height), reach = SPARK_SIZE, (status.threshold_pct or 0) / 2
    seen = [*values, 0, *([reach, -reach if status.signed else 0] if status.index else [])]
    low, extent = min(seen), max(seen) - min(seen) or 1

    def place(at: int, value: float) -> tuple[float, float]:
        x = _ROOM + at * (width - 2 * _ROOM) / (len(values) - 1)
        return round(x, 1), round(height - _ROOM - (value - low) * (height - 2 * _ROOM) / extent, 1)

    points, zero = [place(at, value) for at, value in enumerate(values)], place(0, 0)[1]
    drawing = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' fill='none' stroke='{NEUTRAL}'>"
        f"<path d='M0 {zero}H{width}' stroke-dasharray='2 3' opacity='.7'/>"
        f"<path d='M{'L'.join(f'{x} {y}' for x, y in points)}' stroke-width='1.6' stroke-linejoin='round'/>"
        f"<circle cx='{points[-1][0]}' cy='{points[-1][1]}' r='3' stroke='none' fill='{NEUTRAL}'/></svg>"
    )
    return f"data:image/svg+xml,{quote(drawing, safe=' /=:')}"


def size_ticks(statuses: Sequence[AthleteStatus]) -> list[int]:
    """Round marks from 0, for a scale that holds every asymmetry and every reference range."""
    top = 1.05 * max((max(abs(s.index[0]), s.threshold_pct or 0) for s in statuses if s.index), default=1)
    step = next((each for each in _STEPS_PCT if top <= 4 * each), _STEPS_PCT[-1])
    return list(range(0, int(top) + step + 1, step))


def is_unusual(size: Interval, status: AthleteStatus) -> bool:
    return size[1] > 0 and size[0] > (status.threshold_pct or np.inf)


def team_figure(named: Sequence[tuple[str, AthleteStatus]], measure: str) -> Figure:
    """The size of each athlete's asymmetry against their reference range. Sizes, since not all sides are known."""
    rows = [(text(name), size_of(each.index), each) for name, each in named if each.index]
    usual = {"type": "bar", "orientation": "h", "name": "Reference range", "marker": {"color": translucent(USUAL, 0.2)}}
    traces = [usual | {"x": [each.threshold_pct or 0 for _, _, each in rows], "y": [name for name, _, _ in rows]}]
    for label, colour, symbol in (("Past it", ALERT, "diamond"), ("Others", NEUTRAL, "circle")):
        if own := {name: size for name, size, each in rows if is_unusual(size, each) == (colour == ALERT)}:
            bars = error_bars(list(own.values()), colour)
            traces.append(
                markers([each[0] for each in own.values()], list(own), label, colour, symbol, 9, error_x=bars)
            )
    names = axis(type="category", categoryorder="array", categoryarray=[name for name, _, _ in reversed(rows)])
    sizes = axis(f"{measure} asymmetry (%)")
    return figure(traces, sizes, names, 110 + 26 * len(rows), showlegend=True)


def value_ticks(values: Iterable[Sequence[float | None]]) -> list[float]:
    """Round marks for a scale that holds every value and every healthy range."""
    seen = [each for own in values for each in own if each is not None] or [1]
    step = 10 ** np.floor(np.log10((max(seen) - min(seen) or max(seen)) / 3))
    step *= next(each for each in (1, 2, 5, 10, 20) if max(seen) - min(seen) <= 3 * each * step)
    return [round(float(step * at), 6) for at in range(int(min(seen) // step), int(max(seen) // step) + 2)]


def value_figure(named: Sequence[tuple[str, Sequence[Any]]], title: str) -> Figure:
    """Each athlete's value, then the low and high ends of the healthy range at their speed."""
    names, (value, low, high) = [text(name) for name, _ in named], np.array([x for _, x in named], dtype=float).T
    usual = {"type": "bar", "orientation": "h", "name": "Reference range", "marker": {"color": translucent(USUAL, 0.2)}}
    traces = [usual | {"base": low.copy(), "x": high - low, "y": names}] * bool(np.isfinite(low).any())
    traces.append(markers(value.copy(), names, "Athlete", NEUTRAL, size=9))
    down = axis(type="category", categoryorder="array", categoryarray=names[::-1])
    return figure(traces, axis(title), down, 110 + 26 * len(names), showlegend=True)
