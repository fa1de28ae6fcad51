"""The admin's log of sign-ins, shares and their views, exports and deletions."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html

from components.callbacks import callback
from components.cards import card, download_link
from components.page import Component, Page, page_header
from components.secret import moment
from components.tables import simple_table
from gaitcore.workspace import Role, audit
from server.context import current_workspace

_SHOWN = 200


def layout(**_query: Any) -> Component:
    lead = "Sign-ins, shares and their views, exports and deletions in this team."
    header = page_header("Log", download_link("Download all", "/download/log.csv"), lead=lead)
    search = dmc.TextInput(
        id="log-search", placeholder="Search", debounce=300, value="", **{"aria-label": "Search the log"}
    )
    listed = html.Div(_table(""), id="log-list", className="stack tight")
    return html.Div([header, card("Latest first", listed, actions=[search])], className="stack")


def _table(search: str) -> list[Component]:
    events = audit.listing(current_workspace(), _SHOWN + 1, search)
    if not events:
        return [html.P("Nothing matches." if search else "Nothing has been logged yet.", className="muted")]
    rows = [
        [moment(each.at), each.actor, html.Span(each.action, className="wrap"), each.subject]
        for each in events[:_SHOWN]
    ]
    more = [html.P(f"These are the latest {_SHOWN}. Search, or download all.", className="muted")]
    return [
        simple_table(["When", "Who", "What", "Of"], rows, "The log", stacks=True),
        *(more if len(events) > _SHOWN else []),
    ]


@callback(Output("log-list", "children"), Input("log-search", "value"), needs=Role.ADMIN, prevent_initial_call=True)
def search_log(search: str | None) -> list[Component]:
    return _table(search or "")


PAGE = Page("/log", "Log", layout, needs=Role.ADMIN, icon="log", order=90, hosted_only=True)
