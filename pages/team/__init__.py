"""Home: the squad, ranked by one measure, with those who need attention first."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html, set_props

from components.callbacks import browser_callback, callback, clicked
from components.cards import download_link, headline
from components.deleted_list import deleted_items, deleted_list, undo_banner
from components.feedback import asks_first, empty_state, help_mark, waiting
from components.page import Component, Page, link_button, page_header
from components.recording_list import CHANGED, changed
from components.report_dialog import ReportDialog
from components.share_dialog import ShareDialog, choices
from components.updating import updating
from components.url_view import UrlView, whole_number
from gaitcore.report import Report, ReportOptions
from gaitcore.trends import wording
from gaitcore.words import counted
from gaitcore.workspace import Role, demo, recordings, team
from gaitcore.workspace.athletes import SEXES
from gaitcore.workspace.sharing import shares, team_reports
from gaitcore.workspace.sharing.subjects import Subject
from gaitcore.workspace.team import Member
from gaitcore.workspace.team.squad import SORTS, VALUE, SquadView, squad
from pages.team import adding
from pages.team.load import week_of
from pages.team.roster import SORT, roster
from server.context import current_workspace

ON_A_PAGE = 25
_NARROWING = ("search", "group", "sex", "born_from", "born_to")
VIEW = UrlView("team", *_NARROWING, "measure", "at", "athlete", "sort", "page", "week", "hide_name")
_FILTERS = {"group": "Group", "sex": "Sex", "born_from": "Born from", "born_to": "Born to"}
_CLEAR = {"aria-label": "Clear speed"}
_GROUPS = ("Asymmetry", "Mean of both legs")
_KEY = (
    "Each dot is how much an athlete's legs differ at their last visit, with its 95 % confidence interval. The green "
    "band is the reference range for their gait. Place 1 is the most even. Walkers and runners are never ranked "
    "together.",
    "A measure with a unit is ranked by its value, the highest first, among those who were measured at one speed. The "
    "band then holds 90 % of healthy people. High or low is neither good nor bad.",
    wording.ATTENTION,
)


def _report(options: ReportOptions, view: Mapping[str, Any]) -> tuple[Report, None]:
    return team_reports.team_report(current_workspace(), options, SquadView.parse(view)), None


_REPORT = ReportDialog("team", _report, State(VIEW.id, "data"), label="Team report")


def _share(options: ReportOptions, days: int, view: Mapping[str, Any]) -> shares.NewShare:
    workspace, asked = current_workspace(), SquadView.parse(view)
    listed = [each.athlete.id for each in squad(team.members(workspace), asked).members]
    return shares.create_of(
        workspace, Subject("squad", listed, asked.to_dict() | {"search": None, "athlete": None}), options, days
    )


_SHARE = ShareDialog(
    "team",
    _share,
    State(VIEW.id, "data"),
    follows="It keeps the figures, flags and injuries of the athletes listed now up to date, and adds nobody.",
)


def _select(name: str, label: str, value: str | None, offered: dict[str, str] | None = None, **more: Any) -> Component:
    """Until the list is known, it holds what the address asks for."""
    data = choices(offered or ({value: value} if value else {}))
    return dmc.Select(id=VIEW.control(name), value=value, data=data, size="xs", **more, **{"aria-label": label})


def layout(**query: Any) -> Component:
    view, page = SquadView.parse(query), whole_number(query.get("page"), 1)
    actions = [html.Div(html.Div([_REPORT.layout(), _SHARE.layout()], className="row"), id="team-report", hidden=True)]
    if current_workspace().allows(Role.COACH):
        actions += [link_button("Preset", "/preset", "default"), *adding.button(), link_button("Upload", "/upload")]
    search = dmc.TextInput(
        id=VIEW.control("search"),
        value=view.search or "",
        placeholder="Search",
        debounce=200,
        size="xs",
        className="roster-search",
        **{"aria-label": "Search"},
    )
    filters = [
        _select(
            name,
            label,
            query.get(name),
            placeholder=label,
            w=100,
            clearable=True,
            clearButtonProps={"aria-label": f"Clear {label.lower()}"},
        )
        for name, label in _FILTERS.items()
    ]
    controls = [
        _select("measure", "Measure", view.measure, allowDeselect=False, w=160, maxDropdownHeight=360),
        _select("at", "Speed", view.at, placeholder="Everyone", w=180, clearable=True, clearButtonProps=_CLEAR),
        _select("sort", "Order", view.sort, SORTS, allowDeselect=False, w=168),
        search,
        *filters,
        help_mark(*_KEY, about="the table"),
    ]
    pages = dmc.Pagination(id=VIEW.control("page"), total=1, value=page, withControls=False, hideWithOnePage=True)
    names = dmc.SegmentedControl(
        id=VIEW.control("hide_name"),
        data=choices({"no": "With names", "yes": "Without names"}),
        value="yes" if query.get("hide_name") == "yes" else "no",
        **{"aria-label": "Names in the reports"},
    )
    files = html.Div([html.Div(id="team-files", className="row"), names], className="row")
    parts = [
        html.Div(controls, className="row"),
        html.Div(id="team-list"),
        html.Div([files, pages], className="row spread"),
    ]
    return html.Div(
        [
            page_header("Team", *actions),
            html.Div(id="team-undo", className="contents"),
            html.Div(waiting("Loading…"), id="team-top", className="stack tight told", **{"aria-live": "polite"}),
            html.Section(parts, id="team-roster", className="card roster", hidden=True),
            html.Div(id="team-bottom", className="stack"),
            VIEW.store({**query, "page": page if page > 1 else None}),
            dcc.Store(CHANGED),
        ],
        className="stack team",
    )


def _demo_button(label: str, action: str, **style: Any) -> list[Component]:
    button = dmc.Button(label, id={"type": "team-demo", "action": action}, variant="default", **style)
    if action == "remove":
        spared = "The demo athletes are erased. Your own uploads and notes stay, and the demo can be loaded again."
        button = asks_first(button, "Remove the demo?", spared, yes="Remove")
    return [button] if current_workspace().allows(Role.COACH) else []


def _top(everyone: Sequence[Member], listed: Sequence[Member], week: Sequence[Component]) -> list[Component]:
    workspace = current_workspace()
    if not everyone and not workspace.allows(Role.COACH):
        return [empty_state("No athletes yet", "Those whom your coach gives you access to will be listed here.")]
    if not everyone:
        try_demo = _demo_button("Load the demo team", "load")
        return [empty_state("No athletes yet", "Add an athlete, or upload a recording.", *try_demo)]
    statuses = [each.status for each in listed if each.status]
    parts = [headline(*wording.team_headline(statuses), "", *week)] if statuses else []
    return parts + ([updating(team.update_job(workspace))] if any(each.stale for each in everyone) else [])


def _drafts_banner() -> list[Component]:
    workspace = current_workspace()
    if not workspace.allows(Role.COACH) or not (count := len(recordings.drafts(workspace))):
        return []
    words = f"{counted(count, 'uploaded file')} {'is' if count == 1 else 'are'} not saved to an athlete yet."
    return [html.Div([words, dmc.Anchor("Finish the upload", href="/upload", size="sm")], className="banner")]


def _files(view: Mapping[str, Any]) -> list[Component]:
    query = urlencode({name: value for name, value in view.items() if value and name != "page"})
    whose = "Each listed athlete's" if any(view.get(name) for name in _NARROWING) else "Every athlete's"
    return [
        download_link(f"{whose} {label}", f"/download/team/reports-{ending}.zip?{query}")
        for label, ending in (("PDF", "pdf"), ("workbook", "xlsx"))
    ]


def _foot(everyone: Sequence[Member]) -> list[Component]:
    if not everyone:
        return []
    parts = _demo_button("Load the demo team", "load")
    if any(each.athlete.synthetic for each in everyone):
        said = html.P("The demo athletes are synthetic: generated, not measured.", className="muted")
        parts = [said, *_demo_button("Remove the demo", "remove")]
    backup = [download_link("Backup", "/backup.zip")] if current_workspace().allows(Role.ADMIN) else []
    return [html.Div([html.Div(parts, className="row"), *backup], className="row spread")]


def _offer_filters(everyone: Sequence[Member], view: Mapping[str, Any]) -> None:
    """A filter that could narrow nothing is hidden."""
    for name, field in zip(_FILTERS, ("group_name", "sex", "birth_year", "birth_year"), strict=True):
        found = filter(None, [view.get(name), *(getattr(each.athlete, field) for each in everyone)])
        labels = {each: SEXES[each] if name == "sex" else each for each in sorted({*map(str, found)}, key=str.casefold)}
        set_props(VIEW.control(name), {"data": choices(labels), "display": "block" if labels else "none"})


@callback(
    Output("team-undo", "children"),
    Output("team-top", "children"),
    Output("team-list", "children"),
    Output("team-files", "children"),
    Output("team-bottom", "children"),
    Output("team-roster", "hidden"),
    Output("team-report", "hidden"),
    Output(VIEW.control("measure"), "data"),
    Output(VIEW.control("page"), "total"),
    Input(VIEW.id, "data"),
    Input(CHANGED, "data"),
    needs=Role.VIEWER,
)
def show_team(view: Mapping[str, Any], _changed: Any) -> tuple[Any, ...]:
    everyone, deleted, asked = team.members(current_workspace()), deleted_items(), SquadView.parse(view)
    ranked = squad(everyone, asked)
    pages = max(-(-len(ranked.members) // ON_A_PAGE), 1)
    first = (min(max(whole_number(view.get("page"), 1), 1), pages) - 1) * ON_A_PAGE
    shown = [
        x for at, x in enumerate(ranked.members) if first <= at < first + ON_A_PAGE or x.athlete.id == ranked.marked
    ]
    _offer_filters(everyone, view)
    week_line, week_card = week_of([each for each in everyone if asked.admits(each.athlete)], view)
    if ranked.measure != asked.measure:
        set_props(VIEW.control("measure"), {"value": ranked.measure})
    set_props(
        VIEW.control("at"), {"data": choices(ranked.speeds)} | ({"value": ranked.at} if ranked.at != asked.at else {})
    )
    offered = ranked.measures or {ranked.measure: ranked.label}
    groups = {
        name: {k: x for k, x in offered.items() if k.startswith(VALUE) == own} for own, name in enumerate(_GROUPS)
    }
    return (
        undo_banner(deleted),
        [*_drafts_banner(), *_top(everyone, ranked.members, week_line)],
        roster(ranked, shown, asked.sort) if shown else html.P("No athlete matches. Clear a filter.", role="status"),
        _files(view) if shown else [],
        [*week_card, *_foot(everyone), *deleted_list(deleted)],
        not everyone,
        not everyone,
        [{"group": name, "items": choices(own)} for name, own in groups.items() if own],
        pages,
    )


browser_callback(
    "sortTeam",
    Output(VIEW.control("sort"), "value"),
    Input({"type": SORT, "column": ALL, "order": ALL}, "n_clicks"),
    prevent_initial_call=True,
)


@callback(
    Input({"type": "team-demo", "action": ALL}, "n_clicks"),
    running=[(Output({"type": "team-demo", "action": ALL}, "loading"), True, False)],
    needs=Role.COACH,
    prevent_initial_call=True,
)
def change_demo(_clicks: list[int | None]) -> None:
    (demo.load if clicked()["action"] == "load" else demo.remove)(current_workspace())
    changed()


PAGE = Page("/", "Team", layout, icon="team", order=0)
