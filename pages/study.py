"""Study: compare speeds, shoes, groups or dates across athletes."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote, urlencode

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html, set_props

from components.callbacks import callback, clicked
from components.cards import card, download_link, headline, key_figures, two_abreast
from components.feedback import empty_state, waiting, warning_list
from components.graphs import graph
from components.icons import icon
from components.jobs import job_progress
from components.page import Component, Page, link_button, page_header
from components.report_dialog import ReportDialog
from components.share_dialog import ShareDialog, choices
from components.tables import worded_table
from components.tabs import tabs
from components.url_view import UrlView
from gaitcore.errors import GaitcoreError
from gaitcore.figures.study import curves_plot, measure_plots, pair_table, reliability_table, study_tables
from gaitcore.report import Report, ReportOptions
from gaitcore.report.study import TABLE_NOTE, study_archive, study_report
from gaitcore.studies import Study
from gaitcore.studies.measures import BOTH, SIDES
from gaitcore.studies.result import clearest
from gaitcore.words import counted
from gaitcore.workspace import Role, audit
from gaitcore.workspace.analysing import studies, study_choice
from gaitcore.workspace.analysing.study_choice import COMPARISONS, COVARIATES, FACTORS, Candidate, Choice
from gaitcore.workspace.sharing import shares
from server.context import current_workspace

_DATES = {"split": "The date", "since": "From", "until": "To"}
VIEW = UrlView("study", "compare", "adjust", "gait", *FACTORS, *_DATES, "measure", "side", "tab")
_TABS = {"plots": "Plots", "tests": "Tests", "reliability": "Reliability", "methods": "Methods"}
_UNASKED_UP_TO = 100
"""Recordings. A larger study waits for a click, or each change of the choice would occupy a worker for minutes."""
_CAUTION_LETTERS = 200
_RELIABILITY = (
    "Each athlete's first recordings of one condition are the test and the retests. The ICC is for absolute agreement. "
    "One athlete's change must pass the smallest detectable change to be more than noise."
)


def _report(options: ReportOptions, view: Mapping[str, Any]) -> tuple[Report, None]:
    return study_report(studies.shown(current_workspace(), view, options.hide_name)[0], options), None


def _share(options: ReportOptions, days: int, view: Mapping[str, Any]) -> shares.NewShare:
    study, choice = studies.shown(current_workspace(), view, options.hide_name)
    report, drawn_on = study_report(study, options), [each.id for each in choice.chosen]
    return shares.create(current_workspace(), report, options, days, recording_ids=drawn_on, several_athletes=True)


_REPORT = ReportDialog("study", _report, State(VIEW.id, "data"))
_SHARE = ShareDialog("study", _share, State(VIEW.id, "data"))


def layout(**query: Any) -> Component:
    listed = study_choice.candidates(current_workspace())
    if len({each.athlete for each in listed}) < 2:
        needs = "A study compares speeds, shoes, groups or dates. It needs running or walking of two athletes or more."
        upload = [link_button("Upload recordings", "/upload")] if current_workspace().allows(Role.COACH) else []
        return html.Div(
            [page_header("Study"), empty_state("Nothing to compare yet", needs, *upload)], className="stack"
        )
    if query.get("compare") not in COMPARISONS:
        query["compare"] = study_choice.usual_comparison(listed)
    files = dmc.Button("Tables and figures", id="study-files", leftSection=icon("download", 16), variant="default")
    shown = [
        _select("side", "Legs", SIDES, query.get("side") if query.get("side") in SIDES else None, SIDES[BOTH]),
        _select("measure", "Measure", {}, query.get("measure"), "The clearest"),
    ]
    panels = {key: (label, html.Div(id=f"study-{key}", className="stack")) for key, label in _TABS.items()}
    body = [tabs(VIEW.control("tab"), panels, query.get("tab")), html.Div(shown, className="study-controls")]
    parts = [
        page_header("Study", files, _REPORT.layout(), _SHARE.layout()),
        html.Div(_choosers(listed, query), className="study-controls"),
        html.Div(waiting(), id="study-top", className="stack tight", **{"aria-live": "polite"}),
        html.Div(html.Div(body, className="study-body"), id="study-body", hidden=True),
        VIEW.store(query),
        dcc.Store("study-over"),
        dcc.Download("study-archive"),
    ]
    return html.Div(parts, className="stack")


def _select(name: str, label: str, labels: Mapping[str, str], value: Any, usual: str = "") -> Component:
    """One that has a `usual` may be empty."""
    blank = {"placeholder": usual, "allowDeselect": bool(usual), "comboboxProps": {"keepMounted": False}}
    return dmc.Select(id=VIEW.control(name), label=label, data=choices(dict(labels)), value=value, size="xs", **blank)


def _choosers(listed: Sequence[Candidate], query: Mapping[str, Any]) -> list[Component]:
    dates = [
        dmc.DateInput(
            id=VIEW.control(name),
            label=label,
            value=study_choice.day(query, name),
            valueFormat="D MMM YYYY",
            placeholder="The middle one" if name == "split" else "Any date",
            size="xs",
            clearable=True,
            clearButtonProps={"aria-label": f"Clear {label.lower()}"},
        )
        for name, label in _DATES.items()
    ]
    found = [
        _select("compare", "Compare", COMPARISONS, query["compare"]),
        html.Div(dates[0], id="study-split", hidden="date" not in query["compare"]),
        dmc.MultiSelect(
            id=VIEW.control("adjust"),
            label="Adjust for",
            data=choices(COVARIATES),
            value=[name for name in COVARIATES if name in study_choice.wanted(query, "adjust")],
            placeholder="Nothing",
            size="xs",
        ),
    ]
    if len(gaits := study_choice.gaits(listed)) > 1:
        chosen = query["gait"] if query.get("gait") in gaits else gaits[0]
        found.append(_select("gait", "Gait", {each: each.capitalize() for each in gaits}, chosen))
    for factor in FACTORS:
        names, wanted = study_choice.levels(study_choice.by_stage(listed), factor), study_choice.wanted(query, factor)
        if len(names) > 1 or wanted:
            offered = choices({quote(key): name for key, name in ({key: key for key in wanted} | names).items()})
            picked = {"data": offered, "value": list(map(quote, wanted)), "placeholder": "Any", "size": "xs"}
            found.append(dmc.MultiSelect(id=VIEW.control(factor), label=f"{factor.capitalize()}s", **picked))
    return [*found, *dates[1:]]


@callback(
    Output("study-top", "children"),
    Output("study-body", "hidden"),
    Output("study-split", "hidden"),
    Input(VIEW.id, "data"),
    Input("study-over", "data"),
    needs=Role.VIEWER,
)
def show_study(view: Mapping[str, Any], _over: Any) -> tuple[Any, bool, bool]:
    workspace, no_date = current_workspace(), "date" not in str(view.get("compare"))
    try:
        choice = studies.choice_of(workspace, view)
    except GaitcoreError as error:
        return headline(str(error), "unsure", "This cannot be compared"), True, no_date
    if (study := studies.cached(workspace, choice)) is None:
        return _unfinished(choice, view), True, no_date
    study = study.of_legs(studies.legs_of(view))
    keys = clearest(study) or list(study.measures)
    key = view["measure"] if view.get("measure") in keys else keys[0]
    offered = {each: measure.label for each, measure in study.measures.items() if each in keys}
    set_props(VIEW.control("measure"), {"data": choices(offered)})
    query = {name: ",".join(x) if isinstance(x, list) else x for name, x in view.items() if x}
    repeat = download_link("Repeat by script", f"/download/study/repeat.zip?{urlencode(query)}")
    tab = view["tab"] if str(view.get("tab")) in _TABS else "plots"
    set_props(f"study-{tab}", {"children": _panel(tab, study, key, repeat)})
    return [headline(study.headline), key_figures(study.key_figures()), *_cautions(study.warnings)], False, no_date


def _cautions(warnings: Sequence[str]) -> list[Component]:
    """They name people and recordings, so together they would push the plots off the screen."""
    if sum(map(len, warnings)) <= _CAUTION_LETTERS:
        return [warning_list(warnings)]
    summary = html.Summary([icon("alert", 16), f"{counted(len(warnings), 'caution')} about who and what was compared"])
    return [html.Details([summary, warning_list(warnings)], className="study-cautions")]


def _unfinished(choice: Choice, view: Mapping[str, Any]) -> Component:
    job = studies.last_job(current_workspace(), choice)
    if (job is None or job.state == "done") and len(choice.chosen) <= _UNASKED_UP_TO:
        job = studies.start(current_workspace(), choice, view)
    if job is not None and not job.finished:
        return job_progress(job, "study-over")
    title = f"{len(choice.chosen):,} recordings of {choice.manifest['participant'].nunique():,} athletes"
    return empty_state(title, job.error if job and job.error else "", dmc.Button("Compare them", id="study-start"))


def _panel(tab: str, study: Study, key: str, repeat: Component) -> list[Component]:
    if tab == "tests":
        tests = [card(x.title, worded_table(x), explained=TABLE_NOTE) for x in study_tables(study)]
        return tests or [empty_state("No recording has this", "Left and right must be known for it.")]
    if tab == "reliability":
        if not (reliability := reliability_table(study)).rows:
            return [
                empty_state("Too few repeats", "Reliability needs three athletes who recorded one condition twice.")
            ]
        return [card(reliability.title, worded_table(reliability), explained=_RELIABILITY)]
    if tab == "methods":
        text = html.Div([html.P(each) for each in study.methods_text.split("\n\n")], className="study-methods")
        copy = dcc.Clipboard(content=study.methods_text, title="Copy the methods")
        return [card("Methods", text, actions=[repeat, copy])]
    pairs, plots = pair_table(study, key), []
    for plot in (*measure_plots(study, key), curves_plot(study)):
        caption: dict[str, Any] = {"explained" if plot.key == "points" else "note": plot.caption}
        plots.append(card(plot.title, graph(shown=plot.figure), **caption))
    return [
        *two_abreast(plots),
        *([card(pairs.title, worded_table(pairs))] if pairs.rows else []),
    ]


@callback(Input("study-start", "n_clicks"), State(VIEW.id, "data"), needs=Role.VIEWER, prevent_initial_call=True)
def start_study(_clicks: int, view: Mapping[str, Any]) -> None:
    clicked()
    job = studies.start(current_workspace(), studies.choice_of(current_workspace(), view), view)
    set_props("study-over", {"data": job.id})


@callback(
    Output("study-archive", "data"),
    Input("study-files", "n_clicks"),
    State(VIEW.id, "data"),
    running=[(Output("study-files", "loading"), True, False)],
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def download_files(_clicks: int, view: Mapping[str, Any]) -> Any:
    clicked()
    content = study_archive(studies.shown(current_workspace(), view)[0])
    audit.record(current_workspace(), "Exported a study's tables and figures")
    return dcc.send_bytes(content, "Study.zip")


PAGE = Page("/study", "Study", layout, icon="study", order=70, group="Analyses")
