"""Figures of a walking result: the two feet, their centres of pressure, and how they share double support."""

from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np

from gaitcore.figures.base import (
    ALERT,
    LEG_COLOURS,
    LEG_DASHES,
    NEUTRAL,
    SERIES_COLOURS,
    Figure,
    Plot,
    Trace,
    axis,
    band,
    figure,
    line,
    shade,
)
from gaitcore.figures.parts import mean_and_band
from gaitcore.figures.signals import TimeRange, thinned
from gaitcore.figures.symmetry import force_scale, overview_plots
from gaitcore.recording import Channel, Recording
from gaitcore.results import Table
from gaitcore.signals.forces import summed
from gaitcore.symmetry.verdict import leg_name
from gaitcore.walking.result import WalkingResult
from gaitcore.walking.settings import MEASURED, METHODS
from gaitcore.walking.split import Pair

_OPENING_S = 4.0
_MOST_SHADED = 150
_FIRM_N = 50.0
_METHOD_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


def opening(result: WalkingResult) -> tuple[float, float]:
    """The first few steps that count."""
    steps, force = result.steps, result.feet[0]
    steps = steps[steps["included"]] if steps["included"].any() else steps
    if steps.empty:
        return force.start_s, min(force.start_s + _OPENING_S, force.end_s)
    start_s = max(steps["contact_s"].iloc[0] - 0.2, force.start_s)
    return start_s, min(start_s + _OPENING_S, steps["toe_off_s"].max() + 0.2, force.end_s)


def _foot_name(result: WalkingResult, leg: int) -> str:
    return leg_name(result.comparison.legs[leg], "foot")


def feet_figure(result: WalkingResult, units: str = "n", window: TimeRange = None) -> Figure:
    """The total and the two feet over their fore-aft centres of pressure, with double support shaded.

    With no `window` it opens on the first steps, and holds an outline of the rest to zoom out to.
    """
    (scale, unit), shown = force_scale(result, units), window or opening(result)
    parts = [window] if window else [(-1.0, shown[0] - 0.1), shown, (shown[1] + 0.1, result.feet[0].end_s)]
    reach = (window[0] - 1, window[1] + 1) if window else (None, None)

    def trace(channel: Channel, name: str, colour: str, scale: float, unit: str, **more: Any) -> Trace:
        time_s, values = np.concatenate([thinned(channel, part, 2000) for part in parts], axis=1)
        hover = f"%{{x:.3f}} s: %{{y:.4~g}} {unit}<extra>{name}</extra>"
        return line(time_s.round(6), (values * scale).round(4), name, colour, hovertemplate=hover, **more)

    traces = [trace(summed([foot.between(*reach) for foot in result.feet]), "Total", NEUTRAL, scale, unit, width=1)]
    for leg, foot in enumerate(result.feet):
        name, colour = _foot_name(result, leg), LEG_COLOURS[leg]
        traces.append(trace(foot, name, colour, scale, unit, width=2, legendgroup=name))
        if result.measured and result.method != MEASURED:
            traces.append(trace(result.measured[leg], f"{name}, measured", colour, scale, unit, dash="dot"))
        if result.cop_ap:
            lower = {"yaxis": "y2", "showlegend": False, "legendgroup": name}
            traces.append(trace(_while_firm(result.cop_ap[leg], foot, reach), name, colour, 1, "mm", width=2, **lower))

    time_axis, force_axis = axis("Time (s)", range=list(shown)), axis(f"Force ({unit})", fixedrange=True)
    if window is None:
        # The rest of the recording may hold a run or a jump, whose peaks would flatten these steps.
        highest = scale * (summed([foot.between(*shown) for foot in result.feet]).peak or 1)
        force_axis["range"] = [-0.04 * highest, 1.15 * highest]
    layout: dict[str, Any] = {"shapes": _double_stances(result, shown)}
    if result.cop_ap:
        time_axis["anchor"], force_axis["domain"] = "y2", [0.36, 1]
        layout["yaxis2"] = axis("CoP (mm)", domain=[0, 0.3], fixedrange=True)
    return figure(traces, time_axis, force_axis, 440, **layout)


def _while_firm(cop: Channel, force: Channel, limits: tuple[float | None, float | None]) -> Channel:
    cop = cop.between(*limits)
    return cop.with_values(np.where(force.between(*limits).values > _FIRM_N, cop.values, np.nan))


def _double_stances(result: WalkingResult, window: tuple[float, float]) -> list[dict[str, Any]]:
    """Far out, only the doubtful ones can be told apart."""
    both = result.double_stances
    both = both[(both["end_s"] > window[0]) & (both["start_s"] < window[1])]
    both = both if len(both) <= _MOST_SHADED else both[both["doubtful"]].head(_MOST_SHADED)
    return [shade(each.start_s, each.end_s, ALERT if each.doubtful else NEUTRAL) for each in both.itertuples()]


def paths_figure(result: WalkingResult) -> Figure | None:
    """The centres of pressure from above, over the first steps. None without both axes."""
    if not result.cop_ap or not result.cop_ml:
        return None
    start_s, end_s = opening(result)
    limits = start_s, min(end_s, start_s + _OPENING_S)
    some = slice(None, None, max(int(result.feet[0].rate_hz / 250), 1))
    loads = np.array([foot.between(*limits).values[some] for foot in result.feet]).clip(0)

    def places(pair: Pair) -> np.ndarray:
        feet = np.array([cop.between(*limits).values[some] for cop in pair])
        weights = np.where(np.isnan(feet), 0, loads)
        total = weights.sum(axis=0)
        whole = np.nansum(feet * weights, axis=0) / np.where(total > _FIRM_N, total, np.nan)
        return np.array([whole, *np.where(loads > _FIRM_N, feet, np.nan)]).round(1)

    across, along = places(result.cop_ml), places(result.cop_ap)
    hover = "%{x:.0f}, %{y:.0f} mm"
    traces = [line(across[0], along[0], "Total", NEUTRAL, 1, hovertemplate=hover)]
    traces += [
        line(across[leg + 1], along[leg + 1], _foot_name(result, leg), LEG_COLOURS[leg], 2.5, hovertemplate=hover)
        for leg in (0, 1)
    ]
    return figure(traces, axis("Lateral (mm)", fixedrange=True), axis("Fore-aft (mm)", fixedrange=True), 340)


def propulsion_figure(result: WalkingResult, units: str = "n") -> Figure | None:
    """Each leg's mean fore-aft force over stance, with one standard deviation either side. None unless measured."""
    if result.fore_aft_n is None:
        return None
    (scale, unit), fore_aft = force_scale(result, units), replace(result, curves_n=result.fore_aft_n)
    traces = []
    for leg in (0, 1):
        mean, spread = fore_aft.mean_curve(leg)
        traces += mean_and_band(scale * mean, scale * spread, _foot_name(result, leg), leg)
    force_axis = axis(f"Fore-aft force ({unit})", fixedrange=True, hoverformat=".3~g", zeroline=True)
    return figure(traces, axis("Stance (%)", fixedrange=True), force_axis, 340, hovermode="x")


def _share_axes() -> tuple[dict[str, Any], dict[str, Any]]:
    share = axis("Trailing foot's share (%)", fixedrange=True, range=[-2, 102], hoverformat=".1f")
    return axis("Double support (%)", fixedrange=True), share


def share_figure(result: WalkingResult) -> Figure:
    """How each foot hands the force over to the other, with one standard deviation either side."""
    percent, traces = result.shares["double_stance_pct"].to_numpy(), []
    for leg, name in enumerate(result.comparison.legs):
        mean, spread = (100 * result.shares[f"{name.lower()}_{each}"].to_numpy() for each in ("mean", "sd"))
        if np.isfinite(spread).any():
            traces.append(band(percent, (mean - spread).clip(0), (mean + spread).clip(max=100), LEG_COLOURS[leg]))
        if np.isfinite(mean).any():
            traces.append(
                line(percent, mean, f"{_foot_name(result, leg)} trails", LEG_COLOURS[leg], 2, LEG_DASHES[leg])
            )
    return figure(traces, *_share_axes(), 340, hovermode="x", showlegend=True)


def methods_figure(result: WalkingResult) -> Figure | None:
    """Every method's mean share over the same double supports. None when nothing was split."""
    if result.side_by_side is None:
        return None
    shares = result.side_by_side.shares
    percent, traces = np.linspace(0, 100, len(shares)), []
    if MEASURED in shares:
        traces.append(line(percent, 100 * shares[MEASURED].to_numpy(), "Measured", NEUTRAL, 7, opacity=0.45))
    for method, colour, dash in zip(METHODS, cycle((*SERIES_COLOURS, NEUTRAL)), _METHOD_DASHES):
        if method in shares:
            width = 2.5 if method == result.method else 1.5
            traces.append(line(percent, 100 * shares[method].to_numpy(), METHODS[method], colour, width, dash))
    return figure(traces, *_share_axes(), 340, hovermode="x")


def method_table(result: WalkingResult) -> Table:
    """The headings, and a row a method. All columns but the first hold numbers."""
    if result.side_by_side is None:
        return Table("The methods side by side", [], [], key="methods")
    columns = {
        "force_error_n": ("Error here (N)", 1),
        "cop_error_mm": ("CoP error here (mm)", 1),
        "usual_error_n": ("Usual error (N)", 1),
        "double_stance_s": ("Double support (ms)", 1000),
    }
    columns = {name: shown for name, shown in columns.items() if name in result.side_by_side.methods}
    rows = [
        [
            METHODS[row["method"]] + (" (in use)" if row["method"] == result.method else ""),
            *("–" if np.isnan(row[name]) else f"{row[name] * scale:.0f}" for name, (_, scale) in columns.items()),
        ]
        for row in result.side_by_side.methods.to_dict("records")
    ]
    headings = ["Method", *(heading for heading, _ in columns.values())]
    return Table("The methods side by side", headings, rows, range(1, len(headings)), key="methods")


def plots(result: WalkingResult, recording: Recording | None, units: str) -> list[Plot]:
    drawn = (
        (
            "feet",
            "The two feet",
            feet_figure(result, units, opening(result)),
            f"Double support is shaded. {result.split_text}",
        ),
        (
            "shear",
            "Braking and propulsion",
            propulsion_figure(result, units),
            "Below zero a leg brakes, and above it pushes. Bands are one standard deviation.",
        ),
        ("paths", "Centre of pressure paths", paths_figure(result), "The first steps, from above."),
        ("shares", "Share of the force", share_figure(result), "Bands are one standard deviation."),
        ("methods", "The methods side by side", methods_figure(result), ""),
    )
    over = {"feet": lambda window: feet_figure(result, units, window)}
    own = [Plot(title, x, text, key, over.get(key)) for key, title, x, text in drawn if x and x["data"]]
    return [*own[:1], *overview_plots(result, units), *own[1:]]
