"""Figures of an athlete's sessions over time."""

import textwrap
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from itertools import cycle
from typing import Any

import numpy as np

from gaitcore.figures.base import (
    ALERT,
    LEG_COLOURS,
    LEG_DASHES,
    LEG_SYMBOLS,
    NEUTRAL,
    SERIES_COLOURS,
    USUAL,
    Figure,
    Trace,
    axis,
    band,
    figure,
    line,
    markers,
    rule,
    shade,
    text,
    translucent,
)
from gaitcore.figures.parts import error_bars, in_unit
from gaitcore.symmetry.compare import Interval
from gaitcore.symmetry.result import GaitResult
from gaitcore.symmetry.verdict import leg_name
from gaitcore.trends.progress import Progress
from gaitcore.trends.recovery import EVEN
from gaitcore.trends.summary import Part, Session
from gaitcore.trends.trend import Trend, conditions_text, like_sets
from gaitcore.words import day_text, moment_text, number, span

Mark = tuple[date, str]
"""A dated note."""
_TREND, _PAIN = SERIES_COLOURS[2], SERIES_COLOURS[1]
MOST_BEFORE = 4
_JOINED = {"mode": "lines+markers"}


def _clock(moment: datetime) -> str:
    return f"{moment:%Y-%m-%dT%H:%M:%S}"


def _noon(day: date) -> str:
    return _clock(datetime.combine(day, time(12)))


def _extent(sessions: Sequence[Session]) -> list[str]:
    first, last = sessions[0].start, sessions[-1].start
    room = max((last - first) / 25, timedelta(hours=1 if last > first else 72))
    return [_clock(first - room), _clock(last + room)]


def _points(
    found: Sequence[tuple[Session, Interval | None]], name: str, colour: str, symbol: str, decimals: int = 1
) -> Trace:
    known = [(session, point) for session, point in found if point]
    hover = [
        f"{moment_text(session.start)}<br>{number(point[0], decimals, False)} ({span(point, decimals, False)})"
        for session, point in known
    ]
    values = [point for _, point in known]
    more = {"error_y": error_bars(values, colour) | {"width": 0}, "hovertext": hover, "hoverinfo": "text"}
    trace = markers([_clock(s.start) for s, _ in known], [each[0] for each in values], name, colour, symbol, 11, **more)
    trace["marker"]["line"] = {"width": 2.5 * symbol.endswith("-open")}
    return trace | {"line": {"color": colour, "width": 2}}


def _expected(trend: Trend, key: str, part: Part, colour: str, name: str, units: str = "n") -> list[Trace]:
    """The band that the latest session was judged against, with the baseline's mean."""
    change = trend.change(key, part, units)
    if change is None or change.reading == "too few":
        return []
    ends, (low, high) = np.array(_extent(trend.sessions)), change.expected
    low = max(low, 0) if part == "size" else low
    mean = line(list(ends), [change.baseline] * 2, "", colour, 1, "dot", showlegend=False, hoverinfo="skip")
    area = band(ends, np.full(2, low), np.full(2, high), colour, name)
    return [area | {"x": area["x"].tolist()}, mean]


def _over_time(
    traces: Sequence[Trace], sessions: Sequence[Session], title: str, shapes: Sequence[dict[str, Any]] = ()
) -> Figure:
    dates = axis(type="date", range=_extent(sessions))
    if (length := (sessions[-1].day - sessions[0].day).days) < 3:
        ends = dict.fromkeys((sessions[0].start, sessions[-1].start))
        dates |= {"tickvals": list(map(_clock, ends)), "ticktext": [f"{x.day} {x:%b<br>%H:%M}" for x in ends]}
    else:
        # On visits, and far enough apart for a phone.
        ticks = [sessions[-1].start]
        for each in reversed(sessions):
            ticks += [each.start] * (ticks[-1] - each.start > (sessions[-1].start - sessions[0].start) / 4.5)
        named = [f"{x.day} {x:%b}" + f"<br>{x.year}" * (length > 300) for x in ticks[::-1]]
        dates |= {"tickvals": list(map(_clock, ticks[::-1])), "ticktext": named}
    shown = [trace for trace in traces if len(trace["x"])]
    return figure(shown, dates, axis(title), shapes=list(shapes), showlegend=True)


def _marked(shown: Figure, trend: Trend, marks: Sequence[Mark]) -> Figure:
    """A line at each note and at the injury, with a marker along the top."""
    first, last = shown["layout"]["xaxis"]["range"]
    injury = [(trend.injury.day, f"Injury, {trend.injury.side} side")] if trend.injury else []
    values = [
        np.asarray(trace["y"], dtype=float) + side * np.asarray(trace.get("error_y", {}).get("array", 0))
        for trace in shown["data"]
        for side in (-1, 1)
    ]
    if not values:
        return shown
    top = np.concatenate(values).max() + 0.1 * np.ptp(np.concatenate(values))
    for name, colour, symbol, dated in (("Note", NEUTRAL, "square-open", marks), ("Injury", ALERT, "x", injury)):
        if within := [(_noon(day), words) for day, words in dated if first <= _noon(day) <= last]:
            hover = ["<br>".join(map(text, textwrap.wrap(words, 44, max_lines=6))) for _, words in within]
            days = [day for day, _ in within]
            more = {"hovertext": hover, "hoverinfo": "text"}
            shown["data"].append(markers(days, [top] * len(days), name, colour, symbol, 9, **more))
            shown["layout"]["shapes"] += [rule(0, colour=translucent(colour, 0.4)) | {"x0": x, "x1": x} for x in days]
    return shown


def difference_figure(trend: Trend, key: str, marks: Sequence[Mark] = ()) -> Figure:
    """Each session's asymmetry, over the band that the baseline leads one to expect."""
    found = [(each, trend.point(each, key, trend.asymmetry)) for each in trend.sessions]
    in_baseline = {each.order for each in trend.baseline}
    later = [(each, point) for each, point in found if point and each.order not in in_baseline]
    path = _points(found, "", _TREND, "circle")
    traces = [
        *_expected(trend, key, trend.asymmetry, _TREND, "Expected from baseline"),
        line(path["x"], path["y"], "", _TREND, 2, showlegend=False, hoverinfo="skip"),
        _points([each for each in found if each[0].order in in_baseline], "Baseline", _TREND, "circle-open"),
        _points([each for each in later if not each[0].summary.measures[key].flagged], "Visit", _TREND, "circle"),
        _points([each for each in later if each[0].summary.measures[key].flagged], "Unusual", ALERT, "diamond"),
    ]
    if limit := trend.metrics[key].threshold_pct:
        for at in (limit, -limit) if trend.signed else (limit,):
            more = {"showlegend": at > 0, "hoverinfo": "skip", "legendgroup": "limit"}
            traces.append(line(_extent(trend.sessions), [at, at], "Reference range", USUAL, 1, "dash", **more))
    title = "← left  (%)  right →" if trend.signed else "Size of the difference (%)"
    return _marked(_over_time(traces, trend.sessions, title, [rule(0, "y")]), trend, marks)


def legs_figure(trend: Trend, key: str, units: str = "n", marks: Sequence[Mark] = ()) -> Figure:
    """Each leg's mean in each session. Where the sides are not known, the mean of both."""
    metric = trend.metrics[key]
    _, unit, decimals = metric.shown(1.0 if units == "bw" else None)
    traces: list[Trace] = []
    sides: tuple[Part, Part] = ("left", "right")
    for leg, side in enumerate(sides):
        found = [(session, trend.point(session, key, side, units)) for session in trend.sessions]
        traces = [*_expected(trend, key, side, LEG_COLOURS[leg], "", units), *traces]
        traces.append(_points(found, leg_name(side), LEG_COLOURS[leg], LEG_SYMBOLS[leg], decimals) | _JOINED)
    unnamed = [(s, trend.point(s, key, "both", units)) for s in trend.sessions if not s.summary.sides_known]
    traces.append(_points(unnamed, "Mean of both legs", NEUTRAL, "circle", decimals) | _JOINED)
    return _marked(_over_time(traces, trend.sessions, in_unit(metric.label, unit)), trend, marks)


def progress_figure(followed: Progress, target_pct: float | None, pain: Mapping[date, float]) -> Figure:
    """One leg as a percentage of the other, with the target, and the pain scores of those days beneath."""
    before, leg = followed.before[-MOST_BEFORE:], int(followed.side == "right")
    sessions, colour = [*before, *followed.visits], LEG_COLOURS[leg] if followed.side else _TREND
    shares = [(each, followed.share(each)) for each in sessions]
    traces = [
        _points(shares[: len(before)], "Before the injury", colour, "circle-open") | _JOINED,
        _points(shares[len(before) :], "Visit", colour, "circle") | _JOINED | {"showlegend": False},
    ]
    ends, shapes = _extent(sessions), [rule(EVEN, "y")]
    if target_pct:
        traces.append(line(ends, [target_pct] * 2, "Target", USUAL, 2, "dash", hoverinfo="skip"))
        shapes.append(shade(target_pct, 2 * EVEN - target_pct, USUAL, 0.1, "y"))
    elif usual := followed.usual_range:
        area = band(np.array(ends), np.full(2, usual[0]), np.full(2, usual[1]), USUAL, "Reference range")
        traces.insert(0, area | {"x": area["x"].tolist()})
    shown = _over_time(traces, sessions, "", shapes)
    layout, seen = shown["layout"], [target_pct or 90, EVEN, *(end for _, share in shares for end in share[1:])]
    layout["yaxis"] |= {
        "range": [min(seen) - 2, max(seen) + 2],
        "fixedrange": True,
        "title": {"text": "LSI (%)"},
    }
    layout["xaxis"] |= {"fixedrange": True, "showgrid": False}
    layout |= {"height": 300, "margin": {"l": 44, "r": 12, "t": 24, "b": 24}}
    if felt := {day: score for day, score in pain.items() if sessions[0].day <= day <= sessions[-1].day}:
        starts = {each.day: _clock(each.start) for each in sessions}
        hover = {
            "hovertext": [f"{day_text(day)}: pain {score:g} of 10" for day, score in felt.items()],
            "hoverinfo": "text",
        }
        scores = markers(
            [starts.get(day, _noon(day)) for day in felt], list(felt.values()), "Pain", _PAIN, "square", 7, **hover
        )
        shown["data"].append(scores | _JOINED | {"line": {"color": _PAIN}, "yaxis": "y2", "showlegend": False})
        layout["yaxis"]["domain"], layout["xaxis"]["anchor"] = [0.28, 1], "y2"
        layout["yaxis2"] = axis("Pain", domain=[0, 0.21], range=[-1.5, 11], tickvals=[0, 5, 10], fixedrange=True)
    return shown


def mass_figure(sessions: Sequence[Session]) -> Figure | None:
    """None unless the mass is known on two days, and was not always the same."""
    known = [each for each in sessions if each.mass_kg]
    if len(set(masses := [each.mass_kg or 0 for each in known])) < 2 or known[0].day == known[-1].day:
        return None
    more = {"mode": "lines+markers", "hovertemplate": "%{y:.1f} kg<extra></extra>"}
    trace = line([_clock(each.start) for each in known], masses, "Mass", SERIES_COLOURS[0]) | more
    shown = _over_time([trace], known, "Mass (kg)")
    # Never zoomed so far that a glass of water looks like a trend.
    shown["layout"]["yaxis"]["range"] = [0.98 * min(masses), 1.02 * max(masses)]
    shown["layout"] |= {"height": 240, "showlegend": False}
    return shown


def estimate_figure(sessions: Sequence[Session]) -> Figure | None:
    """Each session's peak force as a shin sensor estimates it, in a line for each speed. None when there is none."""
    if not (known := [each for each in sessions if each.summary.estimated_peak_n and each.speed_m_s]):
        return None
    traces = [
        _points([(x, x.summary.estimated_peak_n) for x in own], conditions_text(own[-1]), colour, "circle", 0) | _JOINED
        for own, colour in zip(like_sets(known), cycle(SERIES_COLOURS))
    ]
    return _over_time(traces, known, "Peak force (N)")


def pair_figure(visits: Sequence[tuple[str, GaitResult]], units: str = "n") -> Figure:
    """The mean stances of named visits, overlaid. All but the last are pale."""
    in_weights, traces = all(result.weight_n(units) for _, result in visits), []
    for at, (name, result) in enumerate(visits, 1):
        percent = np.linspace(0, 100, result.curves_n.shape[1])
        scale = 1 / (result.weight_n(units) or 1) if in_weights else 1
        width, opacity = (2.5, 1.0) if at == len(visits) else (5, 0.45)
        for leg, side in enumerate(result.comparison.legs):
            style = translucent(LEG_COLOURS[leg], opacity), width, LEG_DASHES[leg]
            traces.append(line(percent, scale * result.mean_curve(leg)[0], f"{leg_name(side)}, {text(name)}", *style))
    force = axis(f"Force ({'BW' if in_weights else 'N'})", fixedrange=True, hoverformat=".4~g", rangemode="tozero")
    return figure(traces, axis("Stance (%)", fixedrange=True), force, height=340, hovermode="x")
