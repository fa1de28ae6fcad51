"""Draw a signal of any length, down to its single samples."""

from typing import Any

import numpy as np

from gaitcore.figures.base import LEG_COLOURS, NEUTRAL, SERIES_COLOURS, Figure, Trace, axis, figure, line, text
from gaitcore.figures.parts import in_unit
from gaitcore.recording import Channel, Floats, Ints, Recording
from gaitcore.signals.extremes import extremes

TimeRange = tuple[float, float] | None
_POINTS = 3000
_SHOW_SAMPLES_UP_TO = 150
_OVERVIEW_ONE_IN = 256


def overview_of(channel: Channel) -> tuple[Ints, Floats]:
    """The places and values of the few samples that stand for a long channel in a wide window."""
    keep = extremes(channel.values, len(channel) // _OVERVIEW_ONE_IN)
    return keep, channel.values[keep]


def thinned(
    channel: Channel, window: TimeRange = None, points: int = _POINTS, overview: tuple[Ints, Floats] | None = None
) -> tuple[Floats, Floats]:
    """Times and values of about `points` samples in a window, which keep every extreme and every gap."""
    if overview is not None and window is not None:
        within = slice(
            *np.searchsorted(overview[0], ((np.array(window) - channel.start_s) * channel.rate_hz).astype(int))
        )
        places, values = overview[0][within], overview[1][within]
        if len(places) >= 2 * points:
            keep = extremes(values, points)
            return channel.start_s + places[keep] / channel.rate_hz, values[keep].astype(float)
    if window is not None:
        channel = channel.between(window[0] - 1 / channel.rate_hz, window[1] + 1 / channel.rate_hz)
    keep = extremes(channel.values, points)
    return channel.start_s + keep / channel.rate_hz, channel.values[keep].astype(float)


def seconds_axis(window: TimeRange, **more: Any) -> dict[str, Any]:
    return axis("Time (s)", **({"range": list(window)} if window else {}), **more)


def signal_trace(
    channel: Channel, name: str, colour: str, window: TimeRange = None, scale: float = 1.0, **more: Any
) -> Trace:
    time_s, values = thinned(channel, window)
    return samples_trace(time_s, values * scale, name, colour, **more)


def samples_trace(time_s: Floats, values: Floats, name: str, colour: str, width: float = 1.2, **more: Any) -> Trace:
    """A line, which close up shows its samples."""
    trace = line(time_s.round(6), values.round(4), name, colour, width, **more)
    return trace | {"mode": "lines+markers", "marker": {"size": 4}} if len(values) <= _SHOW_SAMPLES_UP_TO else trace


def recording_figure(recording: Recording, height: int = 220) -> Figure:
    """The channels that measure the recording's main quantity."""
    main = recording.main_channel
    channels = [c for c in recording.select(main.quantity) if c.unit == main.unit][:6]
    others = (NEUTRAL, *SERIES_COLOURS) if len(channels) == 1 else (*SERIES_COLOURS, NEUTRAL)
    traces = [
        signal_trace(c, text(c.name), LEG_COLOURS[c.side == "right"] if c.side else others[at % len(others)])
        for at, c in enumerate(channels)
    ]
    title = in_unit(main.quantity.value.replace("_", " ").capitalize(), text(main.unit))
    return figure(traces, axis("Time (s)"), axis(title, fixedrange=True), height, showlegend=True)
