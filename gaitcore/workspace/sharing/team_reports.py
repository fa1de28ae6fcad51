"""The reports of an athlete, of the team and of fatigue. They draw on the same summaries as the pages."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import pandas as pd

from gaitcore.analyses.symmetry import REFERENCES
from gaitcore.figures import profile, trend_tables, trends
from gaitcore.figures.base import Plot
from gaitcore.figures.load import STIMULUS, athlete_load, squad_week
from gaitcore.figures.symmetry import overview_plots
from gaitcore.figures.team import team_figure, value_figure
from gaitcore.notices import findings
from gaitcore.report import Report, ReportOptions, Section, Table, fatigue
from gaitcore.report.analysis import settings_rows
from gaitcore.results import KeyFigure
from gaitcore.trends import wording
from gaitcore.trends.load import daily_load, weekly_load
from gaitcore.trends.progress import Progress, progress
from gaitcore.trends.recovery import COURSES
from gaitcore.trends.status import LEVELS, AthleteStatus
from gaitcore.trends.summary import Summary
from gaitcore.trends.tables import change_table, profile_rows, session_table, standing_row
from gaitcore.trends.trend import NOT_RECOVERY, Trend
from gaitcore.trends.visit import days_test
from gaitcore.version import __version__
from gaitcore.words import day_text, moment_text, number, span
from gaitcore.workspace import team
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.sharing import views
from gaitcore.workspace.team import history, limits, notes, preset, recovery, summaries
from gaitcore.workspace.team.fatigue import Effort
from gaitcore.workspace.team.history import History
from gaitcore.workspace.team.squad import Squad, SquadView, squad

_FAILED = "The recording could not be analysed."
_MOST_SESSIONS = 20
_MOST_PLOTTED = 28


def athlete_report(
    workspace: Workspace,
    athlete_id: str,
    options: ReportOptions = ReportOptions(),
    view: Mapping[str, Any] | None = None,
) -> Report:
    """Opens with the set and the measure of `view`, as the athlete's page does.

    Holds only notes that are shared, and none when the name is left out, since a note may name the athlete.
    """
    known = _without_errors(history.complete(workspace, athlete_id))
    shared = [note for note in notes.listing(workspace, athlete_id) if note.shared and not options.hide_name]
    marks, status = [(note.day, note.text) for note in shared], known.status
    sections, shown = list[Section](), known.shown(view or {})

    def section_of(trend: Trend, key: str, plots: Sequence[Plot] = ()) -> Section:
        section = _trend_section(trend, key, plots or trend_plots(trend, key, marks, options.units), options.units)
        return _with_recovery(workspace, athlete_id, section, progress(trend, key))

    ordered = views.sets_in_order(known, view or {})
    for trend, key in ordered:
        section = section_of(trend, key, first_visit_plots(workspace, athlete_id, trend, options.units))
        sections.append(replace(section, on_web=not sections))
    if sections:
        explored = partial(views.athlete_views, workspace, athlete_id, ordered, section_of, options.units)
        sections[0] = replace(sections[0], views=explored)
        profiles = [
            Section(
                plots=profile_plots(known, trend, key),
                tables=_profile_tables(known, trend),
                when={"Speed": trend.label},
            )
            for trend, key in ordered
        ]
        sections.insert(1, replace(profiles[0], when={}, views=lambda: profiles))
    days, data = daily_load(known.sessions), dict[str, pd.DataFrame]()
    if known.trends:
        sessions = [each if options.shows_files else replace(each, name="") for each in known.sessions]
        data |= {"sessions": session_table(sessions), "changes": change_table(known.trends)}
        data["profile"] = profile_rows(sessions)
    if len(days):
        sections += [Section(plots=plots, tables=[table]) for plots, table in athlete_load(known.sessions)]
        data |= {"daily_load": days, "weekly_load": pd.DataFrame(weekly_load(known.sessions))}
    if estimated := trends.estimate_figure(known.sessions):
        sections.append(Section(plots=[Plot("Peak force from the shin", estimated, wording.ESTIMATED)]))
        peaks = [(s.start.isoformat(), *peak) for s in known.sessions if (peak := s.summary.estimated_peak_n)]
        data["estimated_peaks"] = pd.DataFrame(peaks, columns=["start", "peak_n", "ci_low_n", "ci_high_n"])
    data["standing"] = pd.DataFrame([standing_row(status.about(shown[1]) if shown else status)])
    if pain := recovery.pain(workspace, athlete_id):
        data["pain"] = pd.DataFrame({"date": map(str, pain), "score": pain.values()})

    tone, label = LEVELS[status.level]
    first = replace(next(iter(sections), Section()), title="", tone=tone, label=label, headline=status.sentences[0])
    if shown and len(known.trends) > 1:
        first = replace(first, title=shown[0].label)
    cautions = [
        *status.sentences[1:],
        *filter(None, [status.left_out]),
        *([NOT_RECOVERY] if known.injury else []),
        *first.warnings,
    ]
    dated = Table("Notes", (), [(day_text(note.day), note.text) for note in shared])
    sections = [replace(first, warnings=cautions), *sections[1:], _profile(known, dated, options)]
    period = dict.fromkeys(day_text(each.day) for each in (*known.sessions[:1], *known.sessions[-1:]))
    subtitle = " · ".join(filter(None, ["" if options.hide_name else known.athlete.name, " to ".join(period)]))
    methods = _methods(
        workspace,
        [wording.CHANGE_METHOD, wording.ATTENTION, *[wording.STRAPS] * ("shin" in status.worn)],
        _quality(known),
    )
    if not known.trends:
        version = Table("", (), [("Gaitcore version", __version__)])
        methods = Section("Methods", paragraphs=[wording.DEFAULTS], tables=[version, _quality(known)])
    return Report("Athlete report", subtitle, [*sections, methods], data, options.comment)


def _without_errors(known: History) -> History:
    """An error tells the coach what to change, and may quote a file."""
    failed = Summary(_FAILED, failed=True)
    return replace(known, sessions=tuple(replace(x, summary=failed) if x.summary.failed else x for x in known.sessions))


def _table(title: str, rows: trend_tables.Rows, last_worded: int = 1) -> Table:
    return Table(title, *rows, range(1, len(rows[0]) - last_worded))


def first_visit_plots(workspace: Workspace, athlete_id: str, trend: Trend, units: str) -> list[Plot]:
    """The latest session's own plots, for as long as there is no course over time to show."""
    result = None if trend.has_course else summaries.whole_results(workspace, athlete_id, trend.latest)[0]
    return overview_plots(result, units) if result else []


def profile_plots(known: History, trend: Trend, key: str) -> list[Plot]:
    """The day's test against speed, and the profile over time, where there is more than one of each to show."""
    if not trend.latest.summary.profile.measures:
        return []
    test, visits = days_test(known.trends, trend.latest), list({each.day: each for each in trend.sessions}.values())
    plots = [profile.speed_plot(test, key), profile.profile_by_speed(test)] if len(test) > 1 else []
    return plots + ([profile.profile_over_time(visits)] if len(visits) > 1 and trend.has_speed else [])


def _profile_tables(known: History, trend: Trend) -> list[Table]:
    test = (each.summary for each in days_test(known.trends, trend.latest))
    return [profile.profile_table(each.gait, each.profile) for each in test if each.profile.measures]


def trend_plots(trend: Trend, key: str, marks: Sequence[trends.Mark], units: str) -> list[Plot]:
    label = trend.metrics[key].label
    plots = [Plot(f"{label}: asymmetry", trends.difference_figure(trend, key, marks), trend.baseline_text)]
    if trend.has_speed:
        plots.append(Plot(f"{label}: each leg", trends.legs_figure(trend, key, units, marks), wording.LEGS))
    return plots


def _with_recovery(workspace: Workspace, athlete_id: str, section: Section, line: Progress | None) -> Section:
    if line is None or line.course is None or line.injury is None:
        return section
    target_pct, pain = recovery.targets(workspace, athlete_id).get(line.key), recovery.pain(workspace, athlete_id)
    share = KeyFigure(
        f"Limb symmetry index (LSI), {'injured over uninjured' if line.side else 'lower over higher'}",
        f"{line.recovery.latest:.0f} %",
        COURSES[line.course][1],
    )
    return replace(
        section,
        key_figures=[*section.key_figures, share, *trend_tables.recovery_figures(line)],
        plots=[
            Plot(line.caption, trends.progress_figure(line, target_pct, pain), wording.RECOVERY_METHOD),
            *section.plots,
        ],
    )


def _trend_section(trend: Trend, key: str, plots: Sequence[Plot], units: str) -> Section:
    tables = [_table(f"{trend.label}: the latest session", trend_tables.latest_rows(trend, units))]
    if trend.has_baseline:
        # Together, the two would be wider than a page.
        rows = trend_tables.change_rows(trend, units)
        legs = _columns(rows, range(len(rows[0]) - 5))
        legs_title = (
            "The latest means" + ", with their change from the baseline (* marks a clear one)" * trend.has_speed
        )
        tables = [
            _table("Asymmetry in the latest session, against the baseline", _columns(rows, [0, *range(-5, 0)])),
            Table(legs_title, *legs, range(1, len(legs[0]))),
        ]
    figures = trend_tables.trend_figures(trend, key)
    return Section(trend.label, key_figures=figures, warnings=findings(trend.notices), plots=plots, tables=tables)


def _columns(table: trend_tables.Rows, wanted: Sequence[int]) -> trend_tables.Rows:
    return [table[0][at] for at in wanted], [[row[at] for at in wanted] for row in table[1]]


def _profile(known: History, dated: Table, options: ReportOptions) -> Section:
    facts = [("Height", f"{known.athlete.height_m:g} m")] if known.athlete.height_m else []
    facts += [("Injured side", f"{known.injury.side}, since {day_text(known.injury.day)}")] if known.injury else []
    listed = [
        (moment_text(each.start), *([each.name] if options.shows_files else []), each.summary.headline)
        for each in known.sessions[::-1][:_MOST_SESSIONS]
    ]
    title = "Sessions" if len(known.sessions) <= _MOST_SESSIONS else f"The last {_MOST_SESSIONS} sessions"
    sessions = Table(title, ("Date", *(["Recording"] if options.shows_files else []), "Result"), listed)
    plots = [Plot("Mass", mass)] if (mass := trends.mass_figure(known.sessions)) else []
    return Section("Profile and sessions", plots=plots, tables=[Table("", (), facts), dated, sessions])


def _quality(known: History) -> Table:
    """Each warning once, with the sessions that have it."""
    days: dict[str, list[str]] = {}
    for session in reversed(known.sessions):
        for warning in findings(session.summary.notices):
            days.setdefault(warning, []).append(day_text(session.day))
    rows = [(when[0] + (f" and {len(when) - 1} more" if when[1:] else ""), warning) for warning, when in days.items()]
    if len(rows) > _MOST_SESSIONS:
        rows[_MOST_SESSIONS:] = [("Earlier", f"{len(rows) - _MOST_SESSIONS} more warnings.")]
    return Table("Data quality", (), rows or [("All sessions", "No warnings.")] * bool(known.sessions))


def _methods(workspace: Workspace, paragraphs: Sequence[str], *more: Table) -> Section:
    chosen = preset.get(workspace)
    thresholds = []
    for reference in REFERENCES.values():
        own, built = reference.own_limits(chosen.thresholds), limits.kept(workspace, reference)
        each = [
            f"{metric.label.lower()} {limit:g} %{' (set by the team)' * (metric.key in own)}"
            for metric in reference.metrics
            if (metric.primary or metric.key in own) and (limit := own.get(metric.key, metric.threshold_pct))
        ]
        thresholds.append(
            (f"Limits: {reference.label.lower()}", ", ".join(each) + (f". {limits.origin(built)}" if built else ""))
        )
    settings = Table("Settings", (), [*settings_rows(chosen.settings), *thresholds, ("Gaitcore version", __version__)])
    return Section("Methods", paragraphs=paragraphs, tables=[settings, *more])


def team_report(
    workspace: Workspace, options: ReportOptions = ReportOptions(), view: SquadView = SquadView()
) -> Report:
    """Of those whom the view leaves, in its order and by its measure."""
    team.refresh(workspace)
    everyone = [
        replace(each, status=replace(own, note=own.note.replace(own.error, _FAILED)))
        if (own := each.status) and own.error
        else each
        for each in team.members(workspace)
    ]
    ranked = squad(everyone, view)
    names = {
        each.athlete.id: f"Athlete {place}" if options.hide_name else each.athlete.name
        for place, each in enumerate(ranked.members, 1)
    }
    section_of = partial(_squad_section, names=names)
    sentence, tone = wording.team_headline([each.status or AthleteStatus() for each in ranked.members])
    explored = partial(views.squad_views, everyone, view, names, section_of)
    answer = replace(section_of(ranked), headline=sentence, tone=tone, views=explored)
    table = pd.DataFrame(
        {
            "athlete": names[each.athlete.id],
            "group": None if options.hide_name else each.athlete.group_name,
            **standing_row(each.status or AthleteStatus()),
            "place": ranked.places.get(each.athlete.id),
            **({"value": ranked.values.get(each.athlete.id, [None])[0]} if ranked.valued else {}),
        }
        for each in ranked.members
    )
    data, load, paragraphs = {"team": table}, [], [wording.ATTENTION, wording.CHANGE_METHOD]
    if week := squad_week([(names[each.athlete.id], each.status) for each in ranked.members if each.status]):
        load = [Section(paragraphs=[week.sentence], tables=[week.table])]
        data["weekly_load"] = pd.DataFrame({"athlete": name, **asdict(own)} for _, name, _, own in week.rows)
        paragraphs += [STIMULUS, wording.STRAPS]
    sections = (answer, *load, _methods(workspace, paragraphs))
    return Report("Team report", "" if options.hide_name else view.group or "", sections, data, options.comment)


def _squad_section(ranked: Squad, names: Mapping[str, str]) -> Section:
    listed = ranked.members
    if measure := ranked.valued:
        own = [(each.athlete.id, ranked.values[each.athlete.id]) for each in listed if each.athlete.id in ranked.values]
        title = f"{ranked.label}, {ranked.speeds.get(ranked.at or '', '').lower()}"
        drawn = [(names[key], value) for key, value in own[:_MOST_PLOTTED]]
        cells = [(names[key], str(ranked.places[key]), measure.text(value[0])) for key, value in own]
        return Section(
            plots=[Plot(title, value_figure(drawn, ranked.measures[ranked.measure]))] if own else [],
            tables=[Table("Athletes", ("Athlete", "Place", ranked.label), cells, (1, 2))],
        )
    named = [(names[each.athlete.id], each.status or AthleteStatus()) for each in listed]
    rows = [
        (
            name + "\n(injured)" * bool(each.injured),
            str(ranked.places.get(member.athlete.id, "–")),
            f"{number(each.index[0], signed=each.signed)} %\n{span(each.index, signed=each.signed)}"
            if each.index
            else "–",
            trend_tables.course_text(each) or "–",
            day_text(each.last_start) if each.last_start else "–",
            " ".join([f"{LEVELS[each.level][1]}.", *each.reasons, *filter(None, [each.left_out])]),
        )
        for member, (name, each) in zip(listed, named, strict=True)
    ]
    plotted = [each for each in named if each[1].index][:_MOST_PLOTTED]
    caption = "Bars are 95 % confidence intervals." + f" The first {_MOST_PLOTTED} are shown." * (
        len(plotted) == _MOST_PLOTTED
    )
    headings = ("Athlete", "Place", f"{ranked.label}\nasymmetry", "Trend", "Last visit", "Status")
    return Section(
        plots=[Plot("The squad against the reference range", team_figure(plotted, ranked.label), caption)]
        if plotted
        else [],
        tables=[Table("Athletes", headings, rows, (1, 2))],
    )


def fatigue_report(workspace: Workspace, effort: Effort, options: ReportOptions = ReportOptions()) -> Report:
    subtitle = [
        *([effort.athlete.name] if effort.athlete and not options.hide_name else []),
        *([effort.name] if options.shows_files else []),
        day_text(effort.start),
    ]
    methods = _methods(workspace, [effort.result.methods_text])
    return fatigue.fatigue_report(effort.result, " · ".join(subtitle), options, methods)
