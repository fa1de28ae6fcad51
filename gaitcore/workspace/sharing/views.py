"""What the reader of an athlete's or a squad's web page can choose among: speeds, measures, visits and athletes."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gaitcore.errors import StorageError
from gaitcore.figures.symmetry import overview_plots
from gaitcore.figures.trend_tables import course_text, latest_rows
from gaitcore.notices import findings
from gaitcore.report import Section, Table
from gaitcore.results import VERDICT_TONES
from gaitcore.trends.status import LEVELS, AthleteStatus
from gaitcore.trends.summary import Session
from gaitcore.trends.trend import Trend
from gaitcore.words import moment_text, number, span
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.team import Member, summaries
from gaitcore.workspace.team.history import History
from gaitcore.workspace.team.squad import Squad, SquadView, squad

PLOTTED_VISITS = 8
"""Of each set, the latest. A visit's plots need its recording to be analysed again, and its table does not."""


def sets_in_order(known: History, view: Mapping[str, Any]) -> list[tuple[Trend, str]]:
    """Each set of like sessions with the measure that it opens on, and the set of `view` first."""
    if (shown := known.shown(view)) is None:
        return []
    return [
        (trend, next(each for each in (shown[1], *trend.metrics) if each in trend.metrics))
        for trend in sorted(known.trends, key=lambda each: each is not shown[0])
    ]


def measures(trend: Trend, first: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Each measure's key, and the choices that show it."""
    for key in dict.fromkeys([first, *trend.metrics]):
        yield key, {"Speed": trend.label, "Measure": trend.metrics[key].label}


def athlete_views(
    workspace: Workspace,
    athlete_id: str,
    sets: Sequence[tuple[Trend, str]],
    section_of: Callable[[Trend, str], Section],
    units: str,
) -> list[Section]:
    """`section_of` gives the section of one set and measure, whose tables are the same for every measure."""
    courses, opened = list[Section](), list[Section]()
    for trend, first in sets:
        own = [replace(section_of(trend, key), title="", when=when) for key, when in measures(trend, first)]
        latest, *earlier = visits(workspace, athlete_id, trend, trend.sessions, units)
        tables = [each for each in own[0].tables if each.rows != latest.tables[0].rows]
        courses += [*(replace(each, tables=()) for each in own), Section(tables=tables, when={"Speed": trend.label})]
        opened += [latest, *earlier]
    return courses + opened


def visits(
    workspace: Workspace, athlete_id: str, trend: Trend, sessions: Sequence[Session], units: str, flags: bool = True
) -> Iterator[Section]:
    """The latest first. Each is named as its point on a plot is, so that a click there opens it."""
    sessions, seen = sessions[::-1], Counter[str]()
    results = []
    # A recording whose file is damaged costs the plots, and not the page.
    with suppress(StorageError):
        results = summaries.whole_results(workspace, athlete_id, *sessions[:PLOTTED_VISITS])
    for at, session in enumerate(sessions):
        seen[moment := moment_text(session.start)] += 1
        when = {"Speed": trend.label, "Visit": moment + f" ({seen[moment]})" * (seen[moment] > 1)}
        plots = overview_plots(results[at], units) if at < len(results) and results[at] else []
        headings, rows = latest_rows(Trend((session,)), units)
        if not flags:
            plots = [each for each in plots if each.key in ("stance", "profile")]
            headings, rows = headings[:-2], [row[:-2] for row in rows]
        table = Table(f"The visit of {moment}", headings, rows, range(1, len(headings) - flags))
        section, summary = Section(plots=plots, tables=[table], when=when), session.summary
        tone, label = VERDICT_TONES.get(summary.verdict or "", ("plain", ""))
        judged = replace(section, headline=summary.headline, tone=tone, label=label, warnings=findings(summary.notices))
        yield judged if flags else section


def squad_views(
    everyone: Sequence[Member], view: SquadView, names: Mapping[str, str], section_of: Callable[[Squad], Section]
) -> list[Section]:
    """A speed narrows the squad to those who were measured at it, and places them among themselves."""
    listed, opening, found = [each for each in everyone if each.athlete.id in names], squad(everyone, view), []
    speeds = [opening.at] if opening.at else [None, *(key for key in opening.speeds if "-" in key)]
    for at in speeds:
        for key in dict.fromkeys([opening.measure, *opening.measures]):
            ranked = squad(everyone, replace(view, measure=key, at=at))
            if ranked.at == at and ranked.places:
                when = {"Speed": opening.speeds.get(at or "", "All speeds"), "Measure": ranked.measures[key]}
                found.append(replace(section_of(ranked), when=when))
    return found + [_last_visit(names[m.athlete.id], m.status) for m in listed if m.status and m.status.by_measure]


def _last_visit(name: str, status: AthleteStatus) -> Section:
    rows = [
        (own.measure, number(own.index[0], signed=own.signed), span(own.index, signed=own.signed), course_text(own))
        for own in map(status.about, status.by_measure)
        if own.index
    ]
    table = Table(
        f"{name}: {status.conditions.lower()}", ("Measure", "Asymmetry (%)", "95 % CI", "Trend"), rows, (1, 2)
    )
    return Section("", " ".join(status.sentences), *LEVELS[status.level], tables=[table], when={"Athlete": name})
