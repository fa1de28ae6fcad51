"""Figures of a comparison of filters: the signal, its spectrum, the residual curve and friction."""

from functools import partial
from typing import Any

import numpy as np

from gaitcore.analyses.filtering.modes import hilbert_huang_figure, modes_figure
from gaitcore.figures.base import NEUTRAL, SERIES_COLOURS, Figure, Plot, axis, figure, line, markers, rule, text
from gaitcore.figures.parts import in_unit
from gaitcore.figures.signals import TimeRange, seconds_axis, signal_trace
from gaitcore.filtering.classical import TAIL
from gaitcore.filtering.result import Compared, FilteringResult, Version
from gaitcore.filtering.wording import amount
from gaitcore.recording import Quantity, Recording

RAW = "Unfiltered"
_DASHES = ("solid", "dash", "dot", "dashdot")
_SPECTRUM_POINTS = 400


def _look(version: Version) -> tuple[str, str, dict[str, Any]]:
    """A version's name, colour and line. A filter keeps its own while others come and go."""
    if not isinstance(version, Compared):
        return RAW, NEUTRAL, {"width": 1, "legendgroup": RAW}
    style = {"width": 1.6, "dash": _DASHES[version.number - 1], "legendgroup": version.name}
    return version.name, SERIES_COLOURS[version.number - 1], style


def opening(result: FilteringResult) -> tuple[float, float]:
    """The first few steps: filters differ too little to be told apart in a whole recording."""
    channel = result.raw.channel
    length_s = 1.2 if result.is_running else 4.0
    start_s = channel.start_s if result.first_step_s is None else result.first_step_s - 0.1
    start_s = max(min(start_s, channel.end_s - length_s), channel.start_s)
    return start_s, min(start_s + length_s, channel.end_s)


def signal_figure(result: FilteringResult, units: str = "n", window: TimeRange = None) -> Figure:
    """Each filter over the unfiltered signal, and below, what each removed."""
    (scale, unit), raw = result.scale(units), result.raw.channel
    traces = []
    for version in (result.raw, *result.filters):
        name, colour, style = _look(version)
        traces.append(signal_trace(version.channel, name, colour, window, scale, **style))
    for each in result.filters:
        name, colour, style = _look(each)
        removed = raw.with_values(raw.values - each.channel.values)
        style |= {"width": 1, "yaxis": "y2", "showlegend": False}
        traces.append(signal_trace(removed, f"Removed by {each.number}", colour, window, scale, **style))
    is_force = raw.quantity == Quantity.VERTICAL_FORCE
    return figure(
        traces,
        seconds_axis(window, anchor="y2"),
        axis(
            in_unit("Vertical force" if is_force else text(raw.name[:30]), text(unit)),
            domain=[0.34, 1],
            fixedrange=True,
        ),
        height=440,
        yaxis2=axis(in_unit("Removed", text(unit)), domain=[0, 0.28], fixedrange=True),
        showlegend=True,
    )


def spectrum_figure(result: FilteringResult, units: str = "n") -> Figure:
    """Power against frequency, with a line where 99 % of the unfiltered signal's lies below."""
    scale, unit = result.scale(units)
    traces, raw = [], result.raw.spectrum
    # Neighbouring frequencies are averaged where a logarithmic axis would crowd them.
    firsts = np.unique(np.geomspace(1, max(len(raw.density) - 1, 1), _SPECTRUM_POINTS).astype(int))
    counts = np.diff(firsts, append=len(raw.density))
    shown = (result.raw, *result.filters) if raw.power_99_hz else ()
    for version in shown:
        name, colour, style = _look(version)
        hertz, density = (np.add.reduceat(x, firsts) / counts for x in (raw.frequencies_hz, version.spectrum.density))
        traces.append(line(hertz, density * scale**2, name, colour, **style))
    y = axis(in_unit("Power", unit and f"{text(unit)}²/Hz"), type="log", exponentformat="power", hoverformat=".3~g")
    if traces:
        # A steep filter falls by dozens of decades, which would flatten everything else.
        highest, usual = np.log10(traces[0]["y"].max()), np.percentile(traces[0]["y"], 2)
        y["range"] = [max(np.log10(usual) - 3, highest - 12) if usual > 0 else highest - 12, highest + 0.3]
    x = axis("Frequency (Hz)", type="log", dtick=1, hoverformat=".3~g")
    shapes = [rule(raw.power_99_hz)] if raw.power_99_hz else []
    return figure(traces, x, y, 340, shapes=shapes, showlegend=True)


def residual_figure(result: FilteringResult, units: str = "n") -> Figure:
    """Winter's curve, the line through its tail, and the cutoff at which the curve meets that line's intercept."""
    (scale, unit), found = result.scale(units), result.residuals
    ends_hz = np.array([0, TAIL[1] * result.raw.channel.rate_hz])
    traces = [
        line(found.cutoffs_hz, found.rms * scale, "Residual", NEUTRAL, 2),
        line(ends_hz, (found.intercept + found.slope * ends_hz) * scale, "Line through the tail", NEUTRAL, 1, "dash"),
    ]
    y, shapes = axis(in_unit("Residual RMS", text(unit)), rangemode="tozero", hoverformat=".3~g"), []
    if found.cutoff_hz is not None:
        name = f"Cutoff, {amount(found.cutoff_hz, 'Hz')}"
        traces.append(markers([found.cutoff_hz], [found.intercept * scale], name, SERIES_COLOURS[0], size=11))
        y["range"] = [0, 4 * found.intercept * scale]
        shapes = [rule(found.intercept * scale, "y")]
    x = axis("Cutoff (Hz)", rangemode="tozero", hoverformat=".3~g")
    return figure(traces, x, y, 340, shapes=shapes, showlegend=True)


def friction_figure(result: FilteringResult, window: TimeRange = None) -> Figure:
    """Horizontal over vertical force, and below, the force's angle from the vertical."""
    traces = []
    for version in (result.raw, *result.filters):
        if version.friction is not None:
            (name, colour, style), channel = _look(version), version.channel
            traces.append(signal_trace(channel.with_values(version.friction.required), name, colour, window, **style))
            style |= {"yaxis": "y2", "showlegend": False}
            angle = channel.with_values(version.friction.angle_deg)
            traces.append(signal_trace(angle, f"{name}: angle", colour, window, **style))
    return figure(
        traces,
        seconds_axis(window, anchor="y2", fixedrange=True),
        axis("Required friction", domain=[0.54, 1], fixedrange=True, rangemode="tozero"),
        height=380,
        yaxis2=axis("Angle (°)", domain=[0, 0.46], fixedrange=True),
        showlegend=True,
    )


def plots(result: FilteringResult, recording: Recording | None, units: str) -> list[Plot]:
    window, signal, friction = opening(result), partial(signal_figure, result, units), partial(friction_figure, result)
    found = [
        Plot("The signal, and what each filter removed", signal(window), key="signal", over=signal),
        Plot(
            "Spectrum",
            spectrum_figure(result, units),
            "99 % of the unfiltered power lies left of the line.",
            key="spectrum",
        ),
        Plot("Residual analysis", residual_figure(result, units), key="residuals"),
    ]
    if len(result.mode_table):
        found.append(Plot("IMFs", modes_figure(result, units), "Each is scaled to its own height.", key="modes"))
        found.append(
            Plot(
                "Hilbert-Huang spectrum", hilbert_huang_figure(result, window), "Red is the most power.", key="hilbert"
            )
        )
    if result.raw.friction is not None:
        found.append(Plot("Required friction and force angle", friction(window), key="friction", over=friction))
    return found
