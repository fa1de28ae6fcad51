"""The squad's table: a row an athlete, with their asymmetry plotted against the reference range."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.cards import TONE_ICONS
from components.icons import icon
from components.page import Component
from components.tables import simple_table
from gaitcore.figures.team import SPARK_SIZE, is_unusual, size_ticks, sparkline, value_ticks
from gaitcore.figures.trend_tables import course_text, size_text
from gaitcore.profile.measures import ProfileMeasure
from gaitcore.trends.recovery import COURSES
from gaitcore.trends.status import LEVELS, AthleteStatus
from gaitcore.trends.summary import size_of
from gaitcore.words import day_text, span, unbroken
from gaitcore.workspace.team import Member
from gaitcore.workspace.team.squad import Squad, SquadView
from pages.athlete.status import seen_button

SORT = "team-sort"


def roster(ranked: Squad, shown: Sequence[Member], sort: str) -> Component:
    """The scale is that of all who are listed, so it is the same on each page of them."""
    statuses = [each.status for each in ranked.members if each.status]
    ticks: Sequence[float] = value_ticks(ranked.values.values()) if ranked.valued else size_ticks(statuses)
    marks = [html.Span(f"{each:g}", style={"left": _along(each, ticks)}) for each in ticks]
    key = html.Span("Reference range", className="usual-key")
    scale = [key, html.Div(marks, className="scale" + " percent" * (not ranked.valued))]
    mixed = len({each.sets[0]["gait"] for each in statuses if each.sets}) > 1 and not ranked.at
    headings = [
        _sorter(f"Place ({ranked.gait})" if mixed else "Place", "-size" if ranked.valued else "size", sort),
        _sorter("Athlete", "name", sort),
        _sorter(ranked.label, "-size", sort),
        html.Div(scale),
        "Trend",
        _sorter("Last visit", "-visit", sort),
        _sorter("Status", "attention", sort),
    ]
    return simple_table(headings, (_row(ranked, each, ticks) for each in shown), "Athletes")


def _sorter(label: str, order: str, sort: str) -> Component:
    """A second press turns the order round."""
    turned = order if order == "attention" else order[1:] if order.startswith("-") else f"-{order}"
    arrow = " ↓" if sort == order else " ↑" if sort == turned and order.endswith(("name", "visit")) else ""
    place = {"type": SORT, "column": label, "order": turned if sort == order else order}
    return html.Button(label + arrow, id=place, className="sorter")


def _along(value: float, ticks: Sequence[float]) -> str:
    return f"{100 * min((value - ticks[0]) / (ticks[-1] - ticks[0]), 1):.1f}%"


def _cell(main: Any, under: Any = "") -> Component:
    return html.Div([html.Span(main), html.Span(under, className="muted")], className="cell")


def _row(ranked: Squad, member: Member, ticks: Sequence[float]) -> list[Any]:
    athlete, status = member.athlete, member.status
    query = "" if ranked.valued or ranked.measure == SquadView.measure else f"?measure={ranked.measure}"
    if ranked.at and status and status.session_key:
        query += f"{'&' if query else '?'}like={status.session_key}"
    marked = {"className": "marked", "aria-current": "true"} if athlete.id == ranked.marked else {}
    link = dmc.Anchor(athlete.name, href=f"/athletes/{athlete.id}{query}", size="sm", fw=650, **marked)
    injured = [html.Span("injured", className="tag alert")] if status and status.injured else []
    name = _cell(
        [link, *injured],
        " · ".join(filter(None, [athlete.group_name, unbroken(status.conditions) if status else ""])),
    )
    if status is None:
        return [None, name, None, None, None, None, html.Span("Waiting to be analysed", className="muted")]
    place = ranked.places.get(athlete.id)
    figure, plot = status.index and size_text(status.index, status.signed), _plotted(status, ticks)
    if ranked.valued and (own := ranked.values.get(athlete.id)):
        figure, plot = ranked.valued.text(own[0]), _value_plotted(ranked.valued, own, ticks)
    first = "highest" if ranked.valued else "most even"
    return [
        place and html.Span(place, className="place", title=f"Of {len(ranked.places)}, from the {first}"),
        name,
        figure and html.B(unbroken(figure)),
        plot,
        _trend(status),
        status.last_start and day_text(status.last_start),
        _status(member, status),
    ]


def _plotted(status: AthleteStatus, ticks: Sequence[float]) -> Component:
    if status.index is None:
        return None
    value, low, high = size = size_of(status.index)
    limit = status.threshold_pct
    words = f"95 % CI {span(size, signed=False)} %" + (f"; reference range up to {limit:g} %" if limit else "")
    parts = [
        html.I(className="usual", style={"width": _along(limit or 0, ticks)}),
        html.I(
            className="interval", style={"left": _along(low, ticks), "width": _along(min(high, ticks[-1]) - low, ticks)}
        ),
        html.I(className="dot", style={"left": _along(value, ticks)}),
    ]
    look = "ranged" + " past" * is_unusual(size, status)
    return html.Div(parts, className=look, title=words, role="img", **{"aria-label": words})


def _value_plotted(measure: ProfileMeasure, own: Sequence[Any], ticks: Sequence[float]) -> Component:
    value, low, high = own
    parts, words = [html.I(className="dot", style={"left": _along(value, ticks)})], "No reference range is known"
    if low is not None:
        words = f"Reference range {measure.text(low)} to {measure.text(high)}"
        style = {"left": _along(low, ticks), "width": _along(ticks[0] + high - low, ticks)}
        parts.insert(0, html.I(className="usual", style=style))
    return html.Div(parts, className="ranged", title=words, role="img", **{"aria-label": words})


def _trend(status: AthleteStatus) -> Component:
    if (source := sparkline(status)) is None:
        return None
    what = f"{status.measure} asymmetry" if status.index else status.measure
    words = f"{what}, from {status.spark[0]:.1f} to {status.spark[-1]:.1f} in the last {len(status.spark)} values"
    picture = html.Img(src=source, alt=words, title=words, width=SPARK_SIZE[0], height=SPARK_SIZE[1])
    tone = f"status {COURSES[status.course][0]}" if status.course else ""
    return _cell(picture, html.Span(course_text(status), className=tone))


def _status(member: Member, status: AthleteStatus) -> Component:
    tone, label = LEVELS[status.level]
    stale = [html.Span("out of date", className="tag plain")] if member.stale else []
    badge = html.Span([icon(TONE_ICONS[tone], 15), label, *stale], className=f"status {tone}")
    why = [*status.labels, *([status.left_out.rstrip(".")] if status.left_out else [])]
    button = seen_button(
        member.athlete, status, variant="subtle", size="compact-xs", px=0, h=20, c="dimmed", td="underline", fw=400
    )
    return html.Div(_cell(badge, [". ".join(why), " ", *button]), className="reading", title=" ".join(status.sentences))
