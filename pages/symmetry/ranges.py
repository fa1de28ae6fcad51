"""The named ranges, which each have a result, and the way to Explore, where they are named."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import Output, html

from components.analysis_page import View
from components.cards import card
from components.page import Component, link_button
from components.tables import simple_table
from gaitcore.errors import GaitcoreError
from gaitcore.figures.signals import TimeRange
from gaitcore.results import VERDICT_TONES
from gaitcore.workspace.analysing import ranges
from gaitcore.workspace.analysing.ranges import NamedRange
from pages.symmetry.frame import SIGNAL, page


@page.draws(Output(page.id("explore"), "children"), SIGNAL.window)
def show_link(view: View, window: TimeRange) -> Component:
    limits = zip(("start_s", "end_s"), window or (view.settings.start_s, view.settings.end_s), strict=True)
    query = {"recording": view.recording_id, "gait": view.result.gait}
    query |= {name: round(at, 3) for name, at in limits if at and at > 0}
    return link_button("Edit steps and ranges in Explore", f"/explore?{urlencode(query)}", "default")


@page.draws(Output(page.id("ranges"), "children"))
def show_ranges(view: View) -> Component:
    rows = [_row(view, named) for named in ranges.listing(view.workspace, view.recording_id)]
    listed = simple_table(["Range", "Time", "Result"], rows, "Named ranges", stacks=True)
    return card("Named ranges", listed) if rows else None


def _row(view: View, named: NamedRange) -> list[Any]:
    limits: dict[str, Any] = {"start_s": named.start_s, "end_s": named.end_s}
    address = f"/{page.name}?{view.query(recording=view.recording_id, **limits, tab='signal')}"
    try:
        verdict = replace(view, settings=replace(view.settings, **limits)).result.verdict
        tag = html.Span(verdict.level, className=f"tag first {VERDICT_TONES[verdict.level][0]}")
        said = [tag, verdict.sentence]
    except GaitcoreError as error:
        said = [str(error)]
    return [dmc.Anchor(named.name, href=address, size="sm"), named.text, html.Span(said, className="wrap")]
