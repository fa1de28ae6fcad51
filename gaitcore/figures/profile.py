"""Figures and tables of how someone runs or walks: in one recording, against speed and over time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gaitcore.figures.base import (
    ALERT,
    NEUTRAL,
    SERIES_COLOURS,
    UNMEASURED,
    USUAL,
    Figure,
    Plot,
    Trace,
    axis,
    band,
    figure,
    line,
    markers,
    rule,
    translucent,
)
from gaitcore.figures.parts import error_bars, in_unit, mean_and_band, reason_marks
from gaitcore.figures.trend_tables import size_text
from gaitcore.profile.measures import measures_in
from gaitcore.profile.placing import GaitProfile, Placed
from gaitcore.results import Table
from gaitcore.speeds import speed_number, speed_unit
from gaitcore.symmetry.verdict import leg_name
from gaitcore.trends.summary import Session, Summary
from gaitcore.trends.visit import course_with_speed
from gaitcore.words import listed

_OWN = SERIES_COLOURS[2]
_REACH = 2.3
"""How far a row is drawn either side of its middle, in half-widths of its band. A dot beyond that stays at the edge."""
_FEWEST_IN_A_SQUAD = 3
_STILL: dict[str, Any] = {"fixedrange": True, "showgrid": False}
_PANELS = (
    "cadence",
    "contact_time",
    "peak_force",
    "loading_rate",
    "vertical_oscillation",
    "step_length",
    "double_support",
    "stride_time_cv",
)


def profile_title(gait: str | None, profile: GaitProfile) -> str:
    return f"{(gait or 'gait').capitalize()} profile" + (f" at {profile.speed_text}" if profile.speed_m_s else "")


def profile_plot(
    gait: str | None, profile: GaitProfile, squad: Sequence[Mapping[str, float]] = (), before: GaitProfile | None = None
) -> Plot:
    """A row a measure, with a dot in the range of healthy people. `squad` has each team-mate's values."""
    measures = measures_in(gait)
    names = [f"{measures[key].label}<br><b>{measures[key].text(x.value)}</b>" for key, x in profile.measures.items()]
    dots: dict[str, list[tuple[float, int, str]]] = {"Squad": [], "Last time": [], "own": []}
    banded, ends = [], []
    for row, (key, placed) in enumerate(profile.measures.items()):
        measure, others = measures[key], [each[key] for each in squad if key in each]
        if (marks := _marks(placed, others)) is None:
            continue
        earlier = [before.measures[key].value] if before and key in before.measures else []
        for name, values in zip(dots, (others, earlier, [placed.value]), strict=True):
            dots[name] += [(_along(value, marks), row, measure.text(value)) for value in values]
        if placed.percentile is not None:
            banded.append(row)
            ends += [f"{end:.{measure.decimals}f}" for end in marks[::2]]
    bands = {
        "type": "bar",
        "orientation": "h",
        "name": "Reference range",
        "y": banded,
        "hoverinfo": "skip",
        "width": 0.5,
    }
    traces = [
        bands | {"x": [2] * len(banded), "base": [-1] * len(banded), "marker": {"color": translucent(USUAL, 0.2)}}
    ]
    rows = [row for row in range(len(names)) for _ in range(3)]
    guides = line([-_REACH, _REACH, None] * len(names), rows, "", translucent(NEUTRAL, 0.25), 1, hoverinfo="skip")
    # One trace, since Plotly takes as long over each annotation as over a trace.
    limits = line([-1.04, 1.04] * len(banded), (np.repeat(banded, 2) + 0.3).tolist(), "", NEUTRAL, opacity=0.7)
    limits |= {"mode": "text", "text": ends, "textposition": ["middle left", "middle right"] * len(banded)}
    limits |= {"textfont": {"size": 9}, "hoverinfo": "skip"}
    traces += [each | {"showlegend": False} for each in (guides, limits)]
    styles = (("Squad", NEUTRAL, "circle", 5), ("Last time", _OWN, "circle-open", 10), ("Athlete", _OWN, "circle", 12))
    for found, look in zip(dots.values(), styles, strict=True):
        x, y, hover = zip(*found, strict=True) if found else ((), (), ())
        traces.append(markers(list(x), list(y), *look, hovertext=list(hover), hoverinfo="text"))
    shown = figure(
        [each for each in traces if each["y"]],
        axis(range=[-_REACH - 0.12, _REACH + 0.12], tickvals=[-1.5, 1.5], ticktext=["lower", "higher"], **_STILL),
        axis(
            range=[len(names) - 0.4, -0.6],
            tickvals=list(range(len(names))),
            ticktext=names,
            tickfont={"size": 11},
            **_STILL | UNMEASURED,
        ),
        height=56 + 32 * len(names),
        showlegend=True,
        legend={"orientation": "h", "x": 0, "xref": "container", "y": 1, "yanchor": "bottom", "itemwidth": 30},
        margin={"l": 128, "r": 4, "t": 32 + 14 * bool(squad and before), "b": 24, "autoexpand": False},
    )
    caption = f"{profile.strike_text} {profile.basis_text}".strip()
    return Plot(profile_title(gait, profile), shown, caption, key="profile")


def _marks(placed: Placed, squad: Sequence[float]) -> tuple[float, float, float] | None:
    """The values at a band's start, middle and end. With no reference range, the squad's sets the scale."""
    if placed.low is not None and placed.median and placed.high:
        return placed.low, placed.median, placed.high
    if len(squad) < _FEWEST_IN_A_SQUAD or not np.ptp(squad):
        return None
    return min(squad), (min(squad) + max(squad)) / 2, max(squad)


def _along(value: float, marks: tuple[float, float, float]) -> float:
    low, middle, high = marks
    return float(np.clip((value - middle) / (high - middle if value > middle else middle - low), -_REACH, _REACH))


def profile_table(gait: str | None, profile: GaitProfile) -> Table:
    rows = []
    for key, placed in profile.measures.items():
        measure, place = measures_in(gait)[key], ("–",) * 3
        if placed.percentile is not None:
            ends = " to ".join(f"{end:.{measure.decimals}f}" for end in (placed.low, placed.high))
            place = ends, f"{min(max(placed.percentile, 1), 99):.0f}", str(placed.people)
        rows.append([in_unit(measure.label, measure.unit), f"{placed.value:.{measure.decimals}f}", *place])
    headings = ["Measure", "Both legs", "Reference range", "Percentile", "People"]
    return Table(profile_title(gait, profile), headings, rows, range(1, 5), key="profile")


def stance_plot(summary: Summary, units: str = "n") -> Plot:
    """Both legs' mean curves as a summary keeps them, with the part that differs shaded."""
    weight_n, names = summary.weight_n(units), ("left", "right") if summary.sides_known else "AB"
    curves = [np.array(each, dtype=float) / (weight_n or 1) for each in summary.stance_n]
    traces = [mean_and_band(each, 0 * each, leg_name(names[leg]), leg)[1] for leg, each in enumerate(curves)]
    force = axis(f"Vertical GRF ({'BW' if weight_n else 'N'})", fixedrange=True, rangemode="tozero", hoverformat=".4~g")
    shown = figure(
        traces, axis("Stance (%)", fixedrange=True), force, 300, hovermode="x", **reason_marks(summary.reason)
    )
    return Plot("Both legs", shown, summary.reason.sentence if summary.reason else "", key="both_legs")


def speed_sentence(test: Sequence[Session], key: str) -> str:
    if not (course := course_with_speed(test, key)):
        return ""
    found = [(each.summary.measures[key], each.summary.sides_known) for each in test if key in each.summary.measures]
    sizes = listed(size_text(measure.index, signed) for measure, signed in found)
    if len({measure.index[0] > 0 for measure, _ in found}) == 1:
        sizes = listed(size_text(measure.index, False) for measure, _ in found)
    return f"{found[0][0].metric.label} asymmetry {course} with speed: {sizes}."


def speed_plot(test: Sequence[Session], key: str) -> Plot:
    """One measure's asymmetry at each speed of a day's test, in the reference range."""
    test = [each for each in test if key in each.summary.measures]
    signed, measures = all(each.summary.sides_known for each in test), [each.summary.measures[key] for each in test]
    larger = {"Right" if each.index[0] > 0 else "Left" for each in measures}
    both_ways = signed and len(larger) > 1
    points, x = np.array([each.part("difference" if both_ways else "size") for each in measures]), _speeds(test)
    hover = [f"{each.speed_text}: {size_text(own.index, signed)}" for each, own in zip(test, measures, strict=True)]
    trace = markers(x, points[:, 0].copy(), "Athlete", _OWN, size=11, hovertext=hover, hoverinfo="text")
    traces = [trace | {"mode": "lines+markers", "line": {"color": _OWN}, "error_y": error_bars(points, _OWN)}]
    traces[0]["showlegend"], across = False, _speed_axis(test)
    if any(flagged := [each.flagged for each in measures]):
        traces.append(markers(x[flagged], points[flagged, 0], "Unusual", ALERT, "diamond", 13, hoverinfo="skip"))
    if limit := measures[-1].metric.threshold_pct:
        ends = np.array(across["range"])
        traces.insert(0, band(ends, np.full(2, -limit * both_ways), np.full(2, limit), USUAL, "Reference range"))
    one_way = f"{larger.pop()} leg more (%)" if signed else "Asymmetry (%)"
    up = axis("← left  (%)  right →" if both_ways else one_way, fixedrange=True)
    title = f"{measures[0].metric.label} asymmetry against speed"
    shown = figure(traces, across, up, 300, shapes=[rule(0, "y")], showlegend=True)
    return Plot(title, shown, speed_sentence(test, key), key="by_speed")


def range_plot(summary: Summary, key: str) -> Plot:
    """The asymmetry of one session's telling measures, each in its reference range."""
    keys = dict.fromkeys(filter(None, [key, summary.about, *summary.primary]))
    measures = [summary.measures[each] for each in keys if each in summary.measures]
    names, sizes = [each.metric.label for each in measures], np.array([each.part("size") for each in measures])
    usual = {"type": "bar", "orientation": "h", "name": "Reference range", "width": 0.5, "hoverinfo": "skip"}
    limits = [each.metric.threshold_pct or 0 for each in measures]
    hover: dict[str, Any] = {
        "hovertext": [size_text(each.index, summary.sides_known) for each in measures],
        "hoverinfo": "text",
    }
    dots = markers(sizes[:, 0].copy(), names, "Athlete", _OWN, size=11, error_x=error_bars(sizes, _OWN), **hover)
    traces = [usual | {"x": limits, "y": names, "marker": {"color": translucent(USUAL, 0.2)}}, dots]
    down = axis(type="category", categoryorder="array", categoryarray=names[::-1], **_STILL)
    shown = figure(traces, axis("Asymmetry (%)", fixedrange=True), down, 260, showlegend=True)
    return Plot("Between the legs", shown, key="in_range")


def _speeds(test: Sequence[Session]) -> np.ndarray:
    return np.array([each.speed_m_s or 0 for each in test])


def _speed_axis(test: Sequence[Session]) -> dict[str, Any]:
    x = _speeds(test)
    room = np.ptp(x) / 8 or 1
    ticks = ["≈" * x.is_estimated + speed_number(x.speed_m_s, x.is_estimated) for x in test if x.speed_m_s]
    title = f"Speed ({speed_unit()})"
    return axis(title, tickvals=x.tolist(), ticktext=ticks, range=[x[0] - room, x[-1] + room], **_STILL)


def profile_by_speed(test: Sequence[Session]) -> Plot:
    shown = _panels(test, _speeds(test), _speed_axis(test))
    return Plot("The profile against speed", shown, "Green is the reference range.")


def profile_over_time(visits: Sequence[Session]) -> Plot:
    days = np.array([each.day.toordinal() for each in visits], dtype=float)
    ends, room = [visits[0], visits[-1]], np.ptp(days) / 6
    ticks = {"tickvals": days[[0, -1]].tolist(), "ticktext": [f"{each.day.day} {each.day:%b}" for each in ends]}
    across = axis(range=[days[0] - room, days[-1] + room], **ticks, **_STILL)
    return Plot("The profile over time", _panels(visits, days, across), "Green is the reference range.")


def _panels(sessions: Sequence[Session], x: np.ndarray, across: dict[str, Any]) -> Figure:
    """Up to six measures, two abreast, each over its reference range."""
    keys = [key for key in _PANELS if any(key in each.summary.profile.measures for each in sessions)][:6]
    rows, traces, layout = -(-len(keys) // 2), list[Trace](), dict[str, Any]()
    for at, key in enumerate(keys):
        (row, column), measure = divmod(at, 2), measures_in(sessions[0].summary.gait)[key]
        placed = [each.summary.profile.measures.get(key, Placed(np.nan, "")) for each in sessions]
        value, low, high = np.array([(each.value, each.low, each.high) for each in placed], dtype=float).T
        own, shared = str(at + 1) * bool(at), "2" * column
        on, known = {"xaxis": f"x{shared}", "yaxis": f"y{own}", "showlegend": False}, np.isfinite(low)
        traces += [band(x[known], low[known], high[known], USUAL) | on] * bool(known.any())
        hover = {"hovertext": list(map(measure.text, value)), "hoverinfo": "text", "mode": "lines+markers"}
        traces.append(line(x, value.copy(), measure.label, _OWN, 2) | on | hover)
        domain = [(rows - row - 1) / rows, (rows - row - 0.12) / rows]
        title = measure.label + f"<br>({measure.unit})" * bool(measure.unit)
        layout[f"yaxis{own}"] = axis(title, domain=domain, anchor=on["xaxis"], fixedrange=True, nticks=4)
        layout[f"yaxis{own}"]["title"] |= {"font": {"size": 10}, "standoff": 2}
        layout[f"xaxis{shared}"] = across | {"domain": [0.61 * column, 0.39 + 0.61 * column], "anchor": on["yaxis"]}
    first = layout.pop("xaxis", across), layout.pop("yaxis", axis())
    return figure(traces, *first, height=60 + 125 * rows, margin={"l": 56, "r": 8, "t": 4, "b": 40}, **layout)
