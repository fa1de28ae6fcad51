"""Figures and rows of a fatigue result."""

import numpy as np

from gaitcore.figures.base import ALERT, NEUTRAL, SERIES_COLOURS, USUAL, Figure, Plot, axis, figure, line, markers, rule
from gaitcore.figures.parts import error_bars
from gaitcore.figures.trend_tables import Rows
from gaitcore.results import Tone
from gaitcore.trends.change import READINGS, Reading
from gaitcore.trends.fatigue import FatigueResult, MeasureOverTime
from gaitcore.words import number, span

TONES: dict[Reading, tuple[Tone, str]] = {
    "changed": ("alert", "Changed during the effort"),
    "possibly changed": ("unsure", "Possibly changed"),
    "no change": ("good", "Steady"),
    "too few": ("unsure", "Not enough to tell"),
}
_EACH = {"h": "an hour", "min": "a minute"}
_LINES = {"changed": ALERT, "possibly changed": SERIES_COLOURS[3], "no change": USUAL}


def track_figure(result: FatigueResult, track: MeasureOverTime) -> Figure:
    """The points with their intervals, and the fitted line."""
    hover = f"%{{x:,.1~f}} {result.time_unit}: %{{y:.{track.decimals}f}} {track.unit}<extra></extra>"
    more = {"showlegend": False, "error_y": error_bars(track.points, NEUTRAL), "hovertemplate": hover}
    traces = [markers(result.times, track.points[:, 0].copy(), f"Each {result.point_name}", NEUTRAL, size=7) | more]
    if track.reading != "too few":
        ends = result.times[np.isfinite(track.points[:, 0])][[0, -1]]
        fitted = track.slope.start + track.slope.rate[0] * (ends - ends[0])
        name = f"Trend: {READINGS[track.reading].lower()}"
        traces.append(line(ends, fitted, name, _LINES[track.reading], 2, hoverinfo="skip"))
    title = track.unit
    if track.is_asymmetry:
        title = f"← {result.legs[0]}  (%)  {result.legs[1]} →" if result.legs else "Size (%)"
    shapes = [rule(0, "y")] if track.is_asymmetry else []
    return figure(traces, axis(f"Time ({result.time_unit})"), axis(title), height=260, shapes=shapes, showlegend=True)


def slope_text(result: FatigueResult, track: MeasureOverTime) -> str:
    if track.reading == "too few":
        return "Too few points for a slope."
    rate, decimals = track.slope.rate, _decimals(track)
    unit = "points" if track.is_asymmetry else track.unit
    return f"{number(rate[0], decimals)} {unit} {_EACH[result.time_unit]} (95 % CI {span(rate, decimals)})."


def fatigue_plots(result: FatigueResult) -> list[Plot]:
    """What drifts comes first; then the main asymmetry and the levels, and then the other asymmetries."""
    tracks = [*result.tracks[:1], *sorted(result.tracks[1:], key=lambda track: track.is_asymmetry)]
    tracks.sort(key=lambda track: track.reading != result.reading)
    return [Plot(track.label, track_figure(result, track), slope_text(result, track)) for track in tracks]


def slope_rows(result: FatigueResult) -> Rows:
    rows = [
        [
            f"{track.label} ({track.unit})",
            number(track.slope.start, track.decimals, track.is_asymmetry and bool(result.legs)),
            number(track.slope.rate[0], _decimals(track)),
            span(track.slope.rate, _decimals(track)),
            "–" if track.reading == "too few" else track.total_text,
            "Too few points" if track.reading == "too few" else READINGS[track.reading],
        ]
        for track in result.tracks
    ]
    return [
        "Measure",
        "At the start",
        f"Slope {_EACH[result.time_unit]}",
        "95 % CI",
        "Start to end",
        "Reading",
    ], rows


def _decimals(track: MeasureOverTime) -> int:
    """Enough to show the interval's width to two figures."""
    width = track.slope.rate[2] - track.slope.rate[1]
    return int(np.clip(1 - np.floor(np.log10(width)), 0, 5)) if width > 0 else 1
