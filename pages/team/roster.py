"""The team's table: a row an athlete."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.cards import TONE_ICONS
from components.icons import icon
from components.page import Component
from components.tables import simple_table
from gaitcore.figures.team import SPARK_SIZE, sparkline
from gaitcore.figures.trend_tables import asymmetry_text, change_text
from gaitcore.trends.standing import LEVELS, Standing
from gaitcore.words import day_text, unbroken
from gaitcore.workspace.team import Member

_HEADINGS = ("Athlete", "Last session", "Main asymmetry", "Change from baseline", "Trend", "Reading")


def roster(members: Sequence[Member]) -> Component:
    return simple_table(_HEADINGS, map(_row, members), "Athletes")


def _cell(column: int, main: Any, under: str = "", strong: bool = False) -> Component:
    lines = [html.Span(_HEADINGS[column], className="phone-label"), html.Span(main, className="strong" * strong)]
    return html.Div([*lines, html.Span(under, className="muted lines")], className="cell")


def _row(member: Member) -> list[Any]:
    athlete, standing = member.athlete, member.standing
    link = dmc.Anchor(athlete.name, href=f"/athletes/{athlete.id}", size="sm", fw=650)
    name = html.Div([link, html.Span(athlete.group_name, className="muted")], className="cell name")
    if standing is None:
        return [name, None, None, None, None, html.Span("Waiting to be analysed", className="muted")]
    last = _cell(1, day_text(standing.last_start), unbroken(standing.conditions)) if standing.last_start else None
    asymmetry = change = None
    if standing.index:
        value, interval = asymmetry_text(standing.index, standing.signed)
        asymmetry = _cell(
            2, f"{value} {standing.measure.lower()}", interval + ", size only" * (not standing.signed), True
        )
        change = _cell(3, *change_text(standing), standing.reading == "changed")
    return [name, last, asymmetry, change, _spark(standing), _reading(standing, member.stale)]


def _spark(standing: Standing) -> Component:
    if (source := sparkline(standing)) is None:
        return None
    what = f"{standing.measure} asymmetry" if standing.index else standing.measure
    words = f"{what}, from {standing.spark[0]:.1f} to {standing.spark[-1]:.1f} in the last {len(standing.spark)} values"
    picture = html.Img(src=source, alt=words, title=words, width=SPARK_SIZE[0], height=SPARK_SIZE[1])
    return _cell(4, picture, "" if standing.index else standing.measure)


def _reading(standing: Standing, stale: bool) -> Component:
    tone, label = LEVELS[standing.level]
    status = [icon(TONE_ICONS[tone], 15), label, *([html.Span("out of date", className="tag plain")] if stale else [])]
    said = html.Span(unbroken(" ".join(standing.sentences)), className="" if standing.reasons else "muted")
    return html.Div([html.Span(status, className=f"status {tone}"), said], className="cell reading")
