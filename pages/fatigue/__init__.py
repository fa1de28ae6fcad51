"""Fatigue: how gait moves over a series of recordings, or over one long run."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html, set_props

from components.callbacks import callback
from components.cards import card, headline, key_figures, side_by_side
from components.feedback import empty_state, waiting, warning_list
from components.graphs import graph
from components.page import Component, Page, link_button, page_header
from components.recording_list import CHANGED
from components.report_dialog import ReportDialog
from components.share_dialog import ShareDialog
from components.shell import CHOSEN_RECORDING, go_to
from components.tables import simple_table
from components.tabs import tabs
from components.updating import updating
from components.url_view import UrlView, whole_number
from gaitcore.errors import GaitcoreError
from gaitcore.figures.fatigue import TONES, fatigue_plots, slope_rows
from gaitcore.report import Report, ReportOptions
from gaitcore.trends.fatigue import MOST_BLOCKS
from gaitcore.trends.slope import FEWEST_POINTS
from gaitcore.words import moment_text
from gaitcore.workspace import Role
from gaitcore.workspace.sharing import shares, team_reports
from gaitcore.workspace.team import fatigue, preset
from gaitcore.workspace.team.fatigue import Effort, EffortView, PendingError
from pages.fatigue import series_form
from server.context import current_workspace

VIEW = UrlView("fatigue", "series", "recording", "blocks", "units")
_GROUPS = {"series": "Series", "recording": "One long recording, in blocks"}
_BLOCKS = EffortView().blocks


def _report(options: ReportOptions, view: Mapping[str, Any]) -> tuple[Report, str | None]:
    workspace = current_workspace()
    effort = fatigue.effort(workspace, view)
    return team_reports.fatigue_report(workspace, effort, options), effort.athlete.id if effort.athlete else None


def _share(options: ReportOptions, days: int, view: Mapping[str, Any]) -> shares.NewShare:
    workspace = current_workspace()
    effort = fatigue.effort(workspace, view)
    followed = [each.id for each in effort.sessions] or [view["recording"]]
    report = team_reports.fatigue_report(workspace, effort, options)
    return shares.create(workspace, report, options, days, recording_ids=followed)


_REPORT = ReportDialog("fatigue", _report, State(VIEW.id, "data"))
_SHARE = ShareDialog("fatigue", _share, State(VIEW.id, "data"))


def _picker(offered: Mapping[str, Mapping[str, str]], chosen: str | None) -> Component:
    groups = [
        {"group": _GROUPS[kind], "items": [{"value": f"{kind}={key}", "label": text} for key, text in own.items()]}
        for kind, own in offered.items()
        if own
    ]
    picker = dmc.Select(
        id="fatigue-picker",
        data=groups,
        value=chosen,
        placeholder="Choose another athlete's",
        searchable=True,
        allowDeselect=False,
        className="recording-picker",
        **{"aria-label": "Series or recording"},
    )
    return picker if groups else None


def layout(**query: Any) -> Component:
    workspace = current_workspace()
    chosen, note = fatigue.choose(workspace, query)
    if chosen is None:
        needs = (
            f"Fatigue needs a series of {FEWEST_POINTS} or more recordings, such as 20 s every 2 h, "
            "or one run or walk of at least a minute."
        )
        upload = [link_button("Upload a recording", "/upload", "default")] if workspace.allows(Role.COACH) else []
        explanation = [html.P(each) for each in (note, needs) if each]
        nothing = empty_state("Nothing to follow yet", explanation, *series_form.opener("New series"), *upload)
        return html.Div(
            [
                page_header("Fatigue", _picker(fatigue.offered(workspace), None)),
                nothing,
                VIEW.store({}),
                series_form.dialog(),
            ],
            className="stack",
        )
    kind, chosen_id, label = chosen
    offered = fatigue.offered(workspace)
    offered[kind][chosen_id] = label
    picker = _picker(offered, f"{kind}={chosen_id}")
    view = {kind: chosen_id, "units": "bw" if query.get("units") == "bw" else None}
    controls = [VIEW.units_switch(query)]
    if kind == "recording":
        view["blocks"] = blocks = whole_number(query.get("blocks"), _BLOCKS)  # type: ignore[assignment]
        limits = {"min": FEWEST_POINTS, "max": MOST_BLOCKS, "allowDecimal": False, "clampBehavior": "none"}
        controls.append(
            dmc.NumberInput(id=VIEW.control("blocks"), label="Blocks", value=blocks, debounce=300, w=90, **limits)
        )
    else:
        controls += series_form.opener("Edit this series", chosen_id)
    parts = [
        page_header("Fatigue", picker, _REPORT.layout(), _SHARE.layout()),
        warning_list([note] if note else []),
        html.Div(waiting(), id="fatigue-top", className="stack tight told", **{"aria-live": "polite"}),
        html.Div([*controls, *series_form.opener("New series")], className="row bottom"),
        html.Div(id="fatigue-body", className="stack"),
        series_form.dialog(),
        VIEW.store(view),
        dcc.Store(CHANGED),
    ]
    return html.Div(parts, className="stack")


@callback(Input("fatigue-picker", "value"), State(VIEW.id, "data"), needs=Role.VIEWER, prevent_initial_call=True)
def open_effort(picked: str | None, view: Mapping[str, Any]) -> None:
    kind, _, picked_id = (picked or "").partition("=")
    if kind in _GROUPS and picked_id != view.get(kind):
        go_to(f"/fatigue?{picked}" + (f"&blocks={_BLOCKS}" if kind == "recording" else ""))


@callback(
    Output("fatigue-top", "children"),
    Output("fatigue-body", "children"),
    Input(VIEW.id, "data"),
    Input(CHANGED, "data"),
    needs=Role.VIEWER,
)
def show_fatigue(view: Mapping[str, Any], _changed: Any) -> tuple[Any, Any]:
    try:
        effort = fatigue.effort(current_workspace(), view)
    except PendingError as pending:
        return updating(pending.job), None
    except GaitcoreError as error:
        return headline(str(error), "unsure", "This cannot be analysed"), None
    set_props(CHOSEN_RECORDING, {"data": view.get("recording") or effort.sessions[-1].id})
    result = effort.result
    answer = headline(result.headline, *TONES[result.reading])
    first, *others = (
        card(plot.title, graph(shown=plot.figure), explained=plot.caption) for plot in fatigue_plots(result)
    )
    slopes = card("Slopes", simple_table(*slope_rows(result), "Slopes", range(1, 5)), explained=result.methods_text)
    panels = {"slopes": ("Slopes", slopes), "others": ("Other measures", side_by_side(*others))}
    panels |= {"recordings": ("Recordings", _members(effort))} if effort.sessions else {}
    return [answer, warning_list(result.warnings), key_figures(result.key_figures()), first], tabs(
        "fatigue-tabs", panels
    )


def _members(effort: Effort) -> Component:
    url = preset.get(current_workspace()).session_url
    rows = [
        (
            dmc.Anchor(each.name, href=url(each), size="sm"),
            moment_text(each.start),
            html.Span(each.summary.headline, className="wrap"),
        )
        for each in effort.sessions
    ]
    table = simple_table(("Recording", "Date", "Result"), rows, "Recordings of the series", stacks=True)
    whose = [link_button(effort.athlete.name, f"/athletes/{effort.athlete.id}", "default")] if effort.athlete else []
    return card("Recordings of the series", table, actions=whose)


PAGE = Page("/fatigue", "Fatigue", layout, icon="fatigue", order=25, follows_recording=True)
