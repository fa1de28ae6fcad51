"""The squad's week in shin sensors and insoles: who did most, and who has grown less even."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import html

from components.cards import card
from components.page import Component
from components.tables import simple_table
from gaitcore.figures.load import STIMULUS, squad_week
from gaitcore.trends import wording
from gaitcore.workspace.team import Member


def week_of(members: Sequence[Member], view: Mapping[str, Any]) -> tuple[list[Component], list[Component]]:
    """A line for the page's headline, and the card. Both are empty when nobody has worn a sensor."""
    known = [(each.athlete, each.status) for each in members if each.status]
    if (week := squad_week([(athlete.name, status) for athlete, status in known], view.get("week"))) is None:
        return [], []
    table, rows = week.table, []
    for (at, name, status, own), cells in zip(week.rows, table.rows, strict=True):
        link = dmc.Anchor(name, href=f"/athletes/{known[at][0].id}?tab=load", size="sm", fw=650)
        look = {"color": "var(--alert)", "fontWeight": 650} if own.device in status.grown else {}
        rows.append([link, *cells[1:8], *(html.Span(each, className="wrap", style=look) for each in cells[8:])])
    place = week.mondays.index(week.monday)
    links = [
        dmc.Anchor(
            label,
            href=f"/?{urlencode({k: v for k, v in view.items() if v} | {'week': week.mondays[to]})}#team-load",
            size="sm",
        )
        for label, to in (("← Earlier", place - 1), ("Later →", place + 1))
        if 0 <= to < len(week.mondays)
    ]
    listed = simple_table(table.headings, rows, table.title, table.numbers, stacks=True)
    line = html.P(
        [week.sentence, " ", html.A("See the week's load", href="#team-load", style={"color": "var(--accent)"})]
    )
    return [line], [card(week.title, listed, explained=(STIMULUS, wording.STRAPS), actions=links, id="team-load")]
