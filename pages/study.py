"""Study: compare speeds, shoes, groups or dates across athletes."""

from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote, urlencode
from zlib import crc32

import dash_mantine_components as dmc
from dash import Input, Output, Patch, State, dcc, html, no_update, set_props

from components.callbacks import callback, clicked
from components.cards import card, download_link, headline, key_figures, two_abreast
from components.feedback import empty_state, waiting, warning_list
from components.graphs import graph
from components.icons import icon
from components.jobs import job_progress
from components.page import Component, Page, link_button, page_header
from components.report_dialog import ReportDialog
from components.settings_panel import AT_ONCE
from components.share_dialog import ShareDialog, choices
from components.tables import worded_table
from components.tabs import tabs
from components.url_view import UrlView
from gaitcore.errors import GaitcoreError
from gaitcore.figures.base import Plot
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
        dcc.Store("study-drawn"),
        dcc.Download("study-archive"),
    ]
    return html.Div(parts, className="stack")


def _select(name: str, label: str, labels: Mapping[str, str], value: Any, usual: str = "") -> Component:
    """One that has a `usual` may be empty."""
    blank = {"placeholder": usual, "allowDeselect": bool(usual), "comboboxProps": {"keepMounted": False}} | AT_ONCE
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


_PARTS = {name: Output(f"study-{name}", "children") for name in ("top", *_TABS)}
_PARTS |= {name: Output(f"study-{name}", "hidden") for name in ("body", "split")}
_PARTS |= {"drawn": Output("study-drawn", "data")}


@callback(
    *_PARTS.values(),
    Input(VIEW.id, "data"),
    Input("study-over", "data"),
    State("study-drawn", "data"),
    needs=Role.VIEWER,
)
def show_study(view: Mapping[str, Any], _over: Any, drawn: Any) -> list[Any]:
    changed = _changed(view, drawn)
    return [changed.get(name, no_update) for name in _PARTS]


def _changed(view: Mapping[str, Any], drawn: Any) -> dict[str, Any]:
    """`drawn` tells what is on the page, so that another measure redraws only its own plots."""
    workspace = current_workspace()
    hidden = {"body": True, "split": "date" not in str(view.get("compare")), "drawn": None}
    try:
        choice = studies.choice_of(workspace, view)
    except GaitcoreError as error:
        return hidden | {"top": headline(str(error), "unsure", "This cannot be compared")}
    if (study := studies.cached(workspace, choice)) is None:
        return hidden | {"top": _unfinished(choice, view)}
    study = study.of_legs(studies.legs_of(view))
    keys = clearest(study) or list(study.measures)
    key = view["measure"] if view.get("measure") in keys else keys[0]
    tab = view["tab"] if str(view.get("tab")) in _TABS else "plots"
    # The view alone does not tell a study from one that was made again after an edit.
    drawing = [{**view, "measure": None}, crc32(study.tests["statistic"].to_numpy(float).tobytes())]
    if tab == "plots" and drawing == drawn:
        patch = Patch()
        *plots, patch[-1] = _of_measure(study, key)
        for at, plot in enumerate(plots):
            patch[at // 2]["props"]["children"][at % 2] = plot
        return {tab: patch}
    offered = {each: measure.label for each, measure in study.measures.items() if each in keys}
    set_props(VIEW.control("measure"), {"data": choices(offered)})
    query = {name: ",".join(x) if isinstance(x, list) else x for name, x in view.items() if x}
    repeat = download_link("Repeat by script", f"/download/study/repeat.zip?{urlencode(query)}")
    top = [headline(study.headline), key_figures(study.key_figures()), *_cautions(study.warnings)]
    return hidden | {"top": top, "body": False, "drawn": drawing, tab: _panel(tab, study, key, repeat)}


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
    *plots, pairs = _of_measure(study, key)
    return [*two_abreast([*plots, _plot_card(curves_plot(study))]), pairs]


def _of_measure(study: Study, key: str) -> list[Component]:
    """Its plots, and last the place of its table."""
    pairs = pair_table(study, key)
    table = html.Div(card(pairs.title, worded_table(pairs)) if pairs.rows else None, className="stack")
    return [*map(_plot_card, measure_plots(study, key)), table]


def _plot_card(plot: Plot) -> Component:
    caption: dict[str, Any] = {"explained" if plot.key == "points" else "note": plot.caption}
    return card(plot.title, graph(shown=plot.figure), **caption)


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
