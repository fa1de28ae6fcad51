"""Estimated force against measured force."""

from collections.abc import Sequence

import numpy as np

from gaitcore.figures.base import NEUTRAL, SERIES_COLOURS, Figure, axis, figure, line, markers, rule
from gaitcore.recording import Floats


def scatter_figure(measured: Floats, estimated: Floats, unit: str) -> Figure:
    both = np.concatenate([measured, estimated])
    ends = np.array([0.98 * both.min(), 1.02 * both.max()])
    hover = f"Measured %{{x:.4~g}}, estimated %{{y:.4~g}} {unit}<extra></extra>"
    traces = [
        line(ends, ends, "Equal", NEUTRAL, dash="dash", hoverinfo="skip"),
        markers(measured, estimated, "Strides", SERIES_COLOURS[0], size=6, hovertemplate=hover),
    ]
    return figure(traces, axis(f"Measured ({unit})", fixedrange=True), axis(f"Estimated ({unit})", fixedrange=True))


def bland_altman_figure(measured: Floats, estimated: Floats, levels: Sequence[float], unit: str) -> Figure:
    """`levels` are the bias and the two limits of agreement."""
    mean = (measured + estimated) / 2
    ends, (bias, low, high) = np.array([0.99 * mean.min(), 1.01 * mean.max()]), levels
    hover = f"%{{y:+.3~g}} {unit}<extra></extra>"
    traces = [
        markers(mean, estimated - measured, "Strides", SERIES_COLOURS[0], size=6, hovertemplate=hover),
        line(ends, np.full(2, bias), "Bias", SERIES_COLOURS[1], hovertemplate=hover),
        line(ends, np.full(2, low), "95 % limits", SERIES_COLOURS[1], dash="dash", hovertemplate=hover),
        line(ends, np.full(2, high), "Upper limit", SERIES_COLOURS[1], dash="dash", hovertemplate=hover),
    ]
    traces[-1]["showlegend"] = False
    return figure(
        traces,
        axis(f"Mean of the two ({unit})", fixedrange=True),
        axis(f"Estimated − measured ({unit})", fixedrange=True),
        shapes=[rule(0, along="y")],
    )
