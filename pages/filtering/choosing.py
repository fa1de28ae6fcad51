"""Store a filter for the recording, and take its signal and its sentence away."""

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html

from components.analysis_page import View
from components.callbacks import clicked
from components.cards import download_link
from components.feedback import notify
from components.page import Component
from gaitcore.filtering.result import Compared
from gaitcore.workspace import Role
from gaitcore.workspace.analysing import filters
from pages.filtering.editors import part_id, swatch
from pages.filtering.frame import page

_NONE = 0
"""The number on the button that stores no filter."""


@page.draws(Output(page.id("uses"), "children"))
def show_choices(view: View) -> list[Component]:
    stored = filters.stored(view.workspace, view.recording_id)
    uses = [_use(view, each, each.tuned.filter == stored) for each in view.result.filters]
    said = [html.Span(["Stored: ", html.Strong(stored.name)]), _button(view, "Stop using it", _NONE)] if stored else []
    return [
        *([html.Div(said, className="banner")] if said else []),
        *(uses or [html.P("Add a filter first.", className="muted")]),
        *[view.download_note()] * bool(uses),
    ]


def _button(view: View, label: str, number: int) -> Component:
    if not view.workspace.allows(Role.COACH):
        return None
    return dmc.Button(label, id=part_id("store", number), variant="filled" if number else "default", size="xs")


def _use(view: View, each: Compared, is_stored: bool) -> Component:
    address = f"/download/filtered/{view.recording_id}/{each.number}"
    tags = [html.Span("Removes real signal", className="tag alert")] if each.harm else []
    tags += [html.Span("Stored", className="tag good")] if is_stored else []
    tools = [
        None if is_stored else _button(view, "Store for this recording", each.number),
        download_link("Filtered CSV", f"{address}.csv?{view.query(with_display=False)}"),
        download_link("Methods text", f"{address}.txt?{view.query(with_display=False)}"),
    ]
    heading = html.Div(
        [html.Strong([swatch(each.number), each.name, *tags]), html.Div(tools, className="row")], className="row spread"
    )
    return html.Div(
        [heading, html.P(each.statement.sentence, className="muted")],
        className="filter-use stack tight",
        role="group",
        **{"aria-label": f"Use filter {each.number}"},
    )


@page.acts(Input(part_id("store", ALL), "n_clicks"))
def store(view: View, _clicks: list[int | None]) -> None:
    number = clicked()["number"]
    chosen = None if number == _NONE else view.settings.filter(number)
    filters.store(view.workspace, view.recording_id, chosen)
    notify(f"The other analyses of this recording now use {chosen.name if chosen else 'their usual smoothing'}.")
    page.redraw()
