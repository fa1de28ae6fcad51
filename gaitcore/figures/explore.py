"""The recording itself: its channels, its centre of pressure, its force vectors and all its steps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from gaitcore.figures.base import (
    ALERT,
    LEG_COLOURS,
    LEG_DASHES,
    NEUTRAL,
    SERIES_COLOURS,
    UNMEASURED,
    Figure,
    Plot,
    Trace,
    axis,
    figure,
    line,
    rule,
    text,
    translucent,
)
from gaitcore.figures.parts import leg_colour
from gaitcore.figures.signals import samples_trace, seconds_axis
from gaitcore.recording import Bools, Floats, Ints, Recording
from gaitcore.signals.forces import force_channels
from gaitcore.steps.contacts import LIGHTEST_PEAK_N
from gaitcore.symmetry.verdict import leg_name

MOST_SHADED = 400
MOST_OVERLAID = 1000
_MOST_LETTERED = 40
_LANE_PX = 100
_PATH_S = 10.0
_VECTORS = 70


@dataclass(frozen=True, eq=False)
class Line:
    """One curve of the channel at `place`. A raw one is `faint` when its filtered one lies over it."""

    place: int
    name: str
    unit: str
    side: str | None
    time_s: Floats
    values: Floats
    faint: bool = False


def _apart(rows: Any) -> Floats:
    """Many short lines as one trace, with a gap after each."""
    return np.pad(np.asarray(rows, dtype=float), ((0, 0), (0, 1)), constant_values=np.nan).ravel()


def _by_leg(steps: pd.DataFrame) -> Iterator[tuple[Bools, str, str]]:
    """The rows, name and colour of each leg's steps, and of those that do not count."""
    sides = np.where(steps["included"], steps["side"], "")
    for side in filter(sides.__contains__, ("left", "right", "A", "B", "")):
        yield sides == side, leg_name(side) if side else "Not counted", leg_colour(side) if side else NEUTRAL


def channels_figure(
    lines: Sequence[Line], window: tuple[float, float], stacked: bool, steps: pd.DataFrame | None, chosen: Any = None
) -> Figure:
    """A lane for each channel, or one lane with an axis for each unit. The `chosen` step has a line at each event."""
    places = list(dict.fromkeys(each.place for each in lines))
    lanes = list(dict.fromkeys(each.place if stacked else each.unit for each in lines))
    traces, axes, names = _contacts(steps, window), {}, {}
    for each in lines:
        lane, order = lanes.index(each.place if stacked else each.unit), places.index(each.place)
        colour = LEG_COLOURS[each.side == "right"] if each.side else SERIES_COLOURS[order % len(SERIES_COLOURS)]
        name, unit = text(each.name), text(each.unit)
        look: dict[str, Any] = {"yaxis": f"y{lane + 2}", "showlegend": not stacked}
        look |= {"dash": "solid" if stacked or order < len(SERIES_COLOURS) else "dot"}
        hover = f"%{{y:.5~g}} {unit}<extra>{name}</extra>"
        traces.append(
            samples_trace(
                each.time_s, each.values, name, NEUTRAL if each.faint else colour, hovertemplate=hover, **look
            )
        )
        top, share = 0.96 * (1 - lane / len(lanes)), 0.96 / len(lanes)
        if stacked:
            where: dict[str, Any] = {"domain": [max(top - share, 0), top - min(0.2 * share, 0.06)], **UNMEASURED}
            names[lane] = {"text": name, "x": 0, "y": where["domain"][1], "xref": "paper", "yref": "paper"}
        else:
            where = {"overlaying": "y2", "side": "right", "anchor": "free", "position": 1} if lane else {}
            where |= {"autoshift": True, "showgrid": False, "tickmode": "auto"} if lane else {}
        axes[f"yaxis{lane + 2}"] = axis(unit, fixedrange=True, **where)
    ends = [] if chosen is None else [("contact_s", "Contact", "right"), ("toe_off_s", "Toe-off", "left")]
    handles = [
        rule(chosen[event])
        | {"name": event, "layer": "above", "line": {"color": ALERT, "width": 2}, "y1": 0.97}
        | {
            "label": {
                "text": f" {word} ",
                "textposition": "start",
                "textangle": 0,
                "xanchor": side,
                "yanchor": "bottom",
                "font": {"color": ALERT},
            }
        }
        for event, word, side in ends
    ]
    return figure(
        traces,
        seconds_axis(window, hoverformat=".4~f", tickformat=",~f", anchor="free", position=0),
        axis(visible=False, range=[0, 1], fixedrange=True),
        max(_LANE_PX * len(lanes) * stacked + 80, 420),
        **axes,
        annotations=[each | {"showarrow": False, "xanchor": "left", "yanchor": "bottom"} for each in names.values()],
        shapes=handles,
        meta={event: chosen[event] for event, *_ in ends},
        margin={"l": 72, "r": 12, "t": 30, "b": 44},
        showlegend=True,
        hovermode="x",
        hoverdistance=-1,
    )


def _contacts(steps: pd.DataFrame | None, window: tuple[float, float]) -> list[Trace]:
    """A band from each contact to its toe-off, across all lanes. Close up, it has its leg's letter."""
    if steps is None or len(steps) > MOST_SHADED:
        return []
    traces, close = [], len(steps) <= _MOST_LETTERED
    for rows, name, colour in _by_leg(steps):
        corners = np.column_stack([steps[event].to_numpy()[rows] for event in ("contact_s", "toe_off_s")]).repeat(2, 1)
        # The bands join below the plot, since Plotly is slow over each piece of a broken line.
        heights = np.tile([-0.1, 1, 1, -0.1], len(corners))
        fill: dict[str, Any] = {
            "fill": "toself",
            "fillcolor": translucent(colour, 0.16),
            "hoverinfo": "skip",
            "legendgroup": name,
        }
        traces.append(line(corners.round(5).ravel(), heights, name, colour, 0.5 * close, **fill))
        if close:
            letters = [side[:1].upper() or "?" for side in steps.loc[rows, "side"]]
            look = {"mode": "text", "text": letters, "textfont": {"color": colour}, "showlegend": False}
            middles = corners.clip(*window).mean(axis=1)
            traces.append(
                line(middles, np.full(len(letters), 0.98), f"{name} letters", colour, **fill) | look | {"fill": "none"}
            )
    return traces


def vector_plots(
    recording: Recording, window: tuple[float, float], steps: pd.DataFrame | None, weight_n: float | None
) -> list[Plot]:
    """The butterfly diagrams of the first two of `steps`, and the centre of pressure's path from there on."""
    start_s, end_s = window
    if steps is not None and len(steps):
        start_s, end_s = steps["contact_s"].iloc[0], steps["toe_off_s"].iloc[:2].max()
    end_s, plots = min(end_s, start_s + _PATH_S), []
    stride = _loaded(recording, np.linspace(start_s, end_s, _VECTORS), steps)
    for word, force, place in (("Fore-aft", "ap_force", "cop_ap"), ("Lateral", "ml_force", "cop_ml")):
        if force in stride and stride[force].notna().any():
            said = f"From {start_s:.2f} to {end_s:.2f} s, at true angles."
            said += "" if place in stride else " With no centre of pressure, all start at one point."
            shown = _butterfly(stride.assign(place=stride.get(place, 0.0)), force, word, place in stride, weight_n)
            plots.append(Plot(f"{word} force vectors", shown, said, key=force))
    end_s = min(max(window[1], end_s), start_s + _PATH_S)
    path = _loaded(recording, np.linspace(start_s, end_s, 2000), steps)
    if {"cop_ap", "cop_ml"} <= set(path) and path["cop_ap"].notna().any():
        traces = [
            line(path["cop_ml"].where(own), path["cop_ap"].where(own), name, colour, 2, dash)
            for own, name, colour, dash in _samples_by_leg(path)
        ]
        shown = figure(traces, axis("Lateral (mm)"), axis("Fore-aft (mm)", scaleanchor="x"), 440, showlegend=True)
        plots.append(Plot("Centre of pressure", shown, f"From {start_s:.2f} to {end_s:.2f} s, from above.", key="path"))
    return plots


def _loaded(recording: Recording, time_s: Floats, steps: pd.DataFrame | None) -> pd.DataFrame:
    """Each plate's channels at these times, plate after plate, with the `side` that is down. Unloaded, they are NaN."""
    sides = np.full(len(time_s), "", dtype=object)
    if steps is not None and len(steps := steps[steps["contact_s"] <= time_s[-1]]):
        down = (steps[["contact_s"]].to_numpy() <= time_s) & (time_s <= steps[["toe_off_s"]].to_numpy())
        sides = np.where(down.sum(axis=0) == 1, steps["side"].to_numpy()[down.argmax(axis=0)], "")
    tables = [pd.DataFrame()]
    for plate in force_channels(recording):
        others = [x for x in recording.channels if (x.source, x.side) == (plate.source, plate.side)]
        parts = [x.between(time_s[0] - 1, time_s[-1] + 1) for x in (*others, plate)]
        table = pd.DataFrame(
            {x.quantity.value: np.interp(time_s, x.time_s, x.values, np.nan, np.nan) for x in parts if len(x)}
        )
        if "vertical_force" in table:
            table = table.where(table["vertical_force"] > LIGHTEST_PEAK_N / 2).assign(side=sides)
            tables.append(table.reindex(range(len(table) + 1)))
    return pd.concat(tables, ignore_index=True)


def _samples_by_leg(table: pd.DataFrame) -> Iterator[tuple[Any, str, str, str]]:
    for side in ("", "left", "right", "A", "B"):
        if (own := (table["side"] == side) & table["vertical_force"].notna()).any():
            name, colour = (leg_name(side), leg_colour(side)) if side else ("Both or unknown", NEUTRAL)
            yield own, name, colour, LEG_DASHES[side in ("right", "B")]


def _butterfly(table: pd.DataFrame, force: str, word: str, placed: bool, weight_n: float | None) -> Figure:
    """Each vector starts at its centre of pressure. The axes are locked, so that its angle is the true one."""
    scale, unit = (1 / weight_n, "BW") if weight_n else (1.0, "N")
    across = 400 / table["vertical_force"].max() if placed else scale
    traces = []
    for own, name, colour, dash in _samples_by_leg(table):
        rows = table[own]
        x = np.column_stack([rows["place"], rows["place"] + across * rows[force]])
        y = np.column_stack([np.zeros(len(rows)), scale * rows["vertical_force"]])
        traces.append(line(_apart(x), _apart(y), name, colour, 1, dash, hoverinfo="y"))
    x_axis = axis(f"{word} centre of pressure (mm)" if placed else f"{word} force ({unit})")
    y_axis = axis(f"Vertical GRF ({unit})", scaleanchor="x", scaleratio=across / scale)
    return figure(traces, x_axis, y_axis, 440, showlegend=True)


def oddest_first(steps: pd.DataFrame, curves_n: Floats) -> Ints:
    """The rows, by how far each stance is from its own leg's median."""
    curves = pd.DataFrame(curves_n)
    usual = curves.groupby(steps["side"].to_numpy()).transform("median")
    return np.argsort(-np.square(curves - usual).mean(axis=1).to_numpy(), kind="stable")


def steps_figure(steps: pd.DataFrame, curves_n: Floats, weight_n: float | None) -> Figure:
    """Every stance over its own duration. Each point's `customdata` is its step's contact and toe-off."""
    (scale, unit), traces = (1 / weight_n, "BW") if weight_n else (1.0, "N"), []
    some = slice(None, None, 1 if len(steps) <= 200 else 2)
    percent = np.linspace(0, 100, curves_n.shape[1])[some]
    for rows, name, colour in _by_leg(steps):
        x, y = _apart(np.tile(percent, (rows.sum(), 1))), _apart((scale * curves_n[rows, some]).round(3))
        times = steps.loc[rows, ["contact_s", "toe_off_s"]].to_numpy().round(3).repeat(len(percent) + 1, axis=0)
        hover = f"Step at %{{customdata[0]:.2f}} s<br>%{{y:.4~g}} {unit}<extra>{name}</extra>"
        traces.append(line(x, y, name, translucent(colour, 0.6), 1, customdata=times, hovertemplate=hover))
    y_axis = axis(f"Vertical GRF ({unit})")
    return figure(traces, axis("Stance (%)"), y_axis, 440, showlegend=True)
