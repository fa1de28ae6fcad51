"""The athlete's card, and the ways to hand it over."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import Output, State, html
from dash.exceptions import PreventUpdate

from components.callbacks import callback
from components.cards import download_link
from components.feedback import help_mark, warning_list
from components.graphs import graph
from components.page import Component
from components.share_dialog import ShareDialog, choices
from gaitcore.figures.base import LEG_COLOURS
from gaitcore.notices import sentences
from gaitcore.report import Report, ReportOptions
from gaitcore.trends import wording
from gaitcore.words import unbroken
from gaitcore.workspace import Role
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.sharing.shares import ShareOptions
from gaitcore.workspace.sharing.subjects import KINDS, Subject
from gaitcore.workspace.team import history
from gaitcore.workspace.team.card import card
from pages.athlete.ids import ATHLETE, SHOWN, VIEW
from server.context import current_workspace

_WHAT, _KINDS = "card-share-what", "card-share-kinds"


def _share(
    options: ShareOptions, days: int, what: str, kinds: list[str], athlete_id: str, view: Mapping[str, Any]
) -> shares.NewShare:
    options = ShareOptions.parse(options.to_dict() | {"units": view.get("units")})
    shown = {name: view[name] for name in ("like", "measure") if view.get(name)}
    subject = Subject("card" if what == "card" else "report", [athlete_id], shown, kinds or ())
    return shares.create_of(current_workspace(), subject, options, days)


_SHARE = ShareDialog(
    "card",
    _share,
    ATHLETE,
    State(VIEW.id, "data"),
    controls=(_WHAT, _KINDS),
    follows="It shows each visit once it is filed, at any speed, and never more than you tick here.",
)


def share_button(has_card: bool) -> Component:
    offered = choices({"card": "The card"} if has_card else {}) + choices({"report": "The whole report"})
    what = dmc.SegmentedControl(id=_WHAT, data=offered, value=offered[0]["value"], **{"aria-label": "What to share"})
    ticks = dmc.Stack([dmc.Checkbox(value=kind, label=label) for kind, (label, _) in KINDS.items()], gap="xs", mt=6)
    return _SHARE.layout(fields=[what, dmc.CheckboxGroup(ticks, id=_KINDS, value=list(KINDS), label="It may show")])


@callback(
    Output("athlete-card", "children"),
    Output("athlete-card-files", "children"),
    Output("athlete-warnings", "children"),
    *SHOWN,
    ATHLETE,
    needs=Role.VIEWER,
)
def show_card(like: str, measure: str, units: str, athlete_id: str) -> tuple[Any, Any, Any]:
    workspace, view = current_workspace(), {"like": like, "measure": measure, "units": units}
    known = history.stored(workspace, athlete_id)
    if (trend := known.trend(like)) is None:
        raise PreventUpdate
    address = f"/download/athletes/{known.athlete.id}/card"
    files = [
        download_link(label, f"{address}.{ending}?{urlencode(view)}")
        for label, ending in (("Card PDF", "pdf"), ("Image", "png"))
    ]
    return (
        _drawn(card(workspace, known, view, ReportOptions.parse(view))),
        files,
        warning_list(sentences(known.notices(trend))),
    )


def _drawn(report: Report) -> list[Component]:
    section = report.sections[0]
    (percentage, *changes), (plot,) = section.key_figures, section.plots
    about = help_mark(
        "Asymmetry is the difference between the legs as a percentage of their mean, so 0 % is even. The limb symmetry "
        "index (LSI) gives one leg as a percentage of the other, so 100 % is even.",
        wording.RECOVERY_METHOD * bool(section.paragraphs),
        *section.paragraphs,
        about="asymmetry and the LSI",
    )
    chips = [(section.label, section.tone), (percentage.detail, "plain")]
    share = [
        html.Strong(unbroken(percentage.value), className="percentage"),
        html.Div([html.Span(words, className=f"chip {tone}") for words, tone in chips if words], className="chips"),
    ]
    bars = [
        part
        for (name, value, length), colour in zip(section.tables[0].rows, LEG_COLOURS, strict=True)
        for part in (html.Span(name), html.I(style={"width": f"{length}%", "background": colour}), html.B(value))
    ]
    moved = [
        html.Div([html.P(each.label, className="muted"), html.B(each.value), html.P(each.detail, className="muted")])
        for each in changes
        if each.detail
    ]
    now = [
        html.P(report.subtitle, className="muted"),
        html.Div(share, className="share"),
        html.Div([percentage.label, about], className="caption"),
        *(html.P(unbroken(f"{each.label}: {each.value}"), className="muted") for each in changes if not each.detail),
        html.Div(bars, className="bars"),
    ]
    said = [html.P("From your coach", className="muted"), html.P(report.comment, className="lines")]
    return [
        html.Div(now, className="now"),
        html.Div([html.P(unbroken(plot.caption)), graph(shown=plot.figure)], className="course"),
        html.Div(moved, className="changes", hidden=not moved),
        html.Div(said, className="comment", hidden=not report.comment),
    ]
