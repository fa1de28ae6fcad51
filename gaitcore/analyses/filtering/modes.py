"""Figures of a signal's modes."""

import numpy as np

from gaitcore.figures.base import ALERT, NEUTRAL, Figure, axis, figure, line, text, translucent
from gaitcore.figures.signals import TimeRange, seconds_axis, thinned
from gaitcore.filtering.result import FilteringResult
from gaitcore.filtering.spectra import hilbert_huang
from gaitcore.filtering.wording import amount

ROW_PX = 40
"""The height of a mode, which the rows of the table beside the stack share."""
_POINTS = 1200
_MOST_TRANSFORMED = 30_000
_RANGE_DB = 60
_POWER = "#8a6fdf"


def modes_figure(result: FilteringResult, units: str = "n", window: TimeRange = None) -> Figure:
    """The modes, fastest on top and each scaled to its own height. Those that a filter drops are marked."""
    (scale, unit), channel = result.scale(units), result.raw.channel
    dropped = {number for each in result.filters for number in each.tuned.dropped}
    traces, labels = [], []
    for number, mode in enumerate(result.modes, 1):
        time_s, values = thinned(channel.with_values(mode), window, _POINTS)
        known = values[~np.isnan(values)] if not np.isnan(values).all() else np.zeros(1)
        middle, reach = (known.max() + known.min()) / 2, np.ptp(known) / 2
        name = "Residue" if number == len(result.modes) else f"IMF {number}"
        name += ", dropped" if number in dropped else ""
        heights = (0.44 * (values - middle) / (reach or 1) - number).round(3)
        colour = ALERT if number in dropped else NEUTRAL
        traces.append(
            line(time_s.round(6), heights, name, colour, 1, hovertemplate=f"%{{x:.3f}} s<extra>{name}</extra>")
        )
        labels.append(f"{name}<br>±{text(amount(reach * scale, unit))}")
    count = len(labels)
    ticks = {"tickvals": list(range(-1, -count - 1, -1)), "ticktext": labels, "tickfont": {"size": 10}}
    return figure(
        traces,
        seconds_axis(window),
        axis("", range=[-count - 0.5, -0.5], fixedrange=True, showgrid=False, **ticks),
        height=ROW_PX * (count + 2) + 8,
        margin={"l": 96, "r": 8, "t": ROW_PX, "b": ROW_PX + 8},
        showlegend=False,
    )


def hilbert_huang_figure(result: FilteringResult, window: TimeRange = None) -> Figure:
    """Power over time and frequency, in decibels under the highest. Of a long window it shows the start."""
    channel = result.raw.channel
    shown = channel.between(*(window or (None, None)))
    first = round((shown.start_s - channel.start_s) * channel.rate_hz)
    last = first + min(len(shown), _MOST_TRANSFORMED)
    # The Hilbert transform rings at its ends, so those lie outside what is shown.
    margin = (last - first) // 4
    start = max(first - margin, 0)
    modes = result.modes[:-1, start : last + margin]
    found = hilbert_huang(modes, channel.rate_hz, channel.start_s + start / channel.rate_hz)
    highest = np.fmax.reduce(found.power, axis=None, initial=0) or 1
    heatmap = {
        "type": "heatmap",
        "name": "Power",
        "x": found.time_s.round(6),
        "y": found.frequencies_hz,
        "z": (10 * np.log10(np.maximum(found.power / highest, 10 ** (-_RANGE_DB / 10)))).round(1),
        "zmin": -_RANGE_DB,
        "zmax": 0,
        "colorscale": [[0, translucent(_POWER, 0)], [0.35, translucent(_POWER, 0.55)], [0.7, _POWER], [1, ALERT]],
        "colorbar": {"title": {"text": "dB"}, "thickness": 10, "outlinewidth": 0},
        "hovertemplate": "%{x:.3f} s, %{y:.3~g} Hz: %{z} dB<extra></extra>",
    }
    span = [shown.start_s, shown.start_s + (last - first) / channel.rate_hz]
    x = axis("Time (s)", range=span, fixedrange=True, showgrid=False)
    return figure([heatmap], x, axis("Frequency (Hz)", type="log", dtick=1, fixedrange=True), 320)
