"""The athlete's card: the top of their page, a one-page PDF, an image and a share link, all from one report.

Its first key figure is the asymmetry, and each row of its table is a bar: a label, a value and a length in per cent.
A second section has both legs' curves and the profile. Nothing on it comes from another athlete.
"""

from collections.abc import Mapping
from typing import Any

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.figures.base import Plot
from gaitcore.figures.load import athlete_load
from gaitcore.figures.profile import profile_plot, range_plot, speed_plot, stance_plot
from gaitcore.figures.trend_tables import recovery_figures
from gaitcore.figures.trends import progress_figure
from gaitcore.report import Report, ReportOptions, Section, Table
from gaitcore.results import KeyFigure
from gaitcore.trends.progress import Progress, progress
from gaitcore.trends.recovery import COURSES
from gaitcore.trends.status import LEVELS
from gaitcore.trends.trend import NOT_RECOVERY, conditions_text
from gaitcore.trends.visit import days_test
from gaitcore.words import day_text, unbroken
from gaitcore.workspace.names import tidy_lines
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.team import recovery
from gaitcore.workspace.team.history import History
from gaitcore.workspace.team.recovery import Goal


def card(
    workspace: Workspace, known: History, view: Mapping[str, Any], options: ReportOptions = ReportOptions()
) -> Report:
    """Of the set and measure of `view`. Without the name, the stored comment is left out too, since it may hold it."""
    shown = known.shown(view)
    if shown is None or (line := progress(*shown)) is None:
        raise UnsuitableRecordingError("A card needs a visit in which the legs were compared, and there is none yet.")
    goal, pain = recovery.goal(workspace, known.athlete.id), recovery.pain(workspace, known.athlete.id)
    # Checked as a stored one is, so that it fits the page.
    comment = Goal(comment=options.comment or (None if options.hide_name else goal.comment)).comment
    tone, label = COURSES[line.course] if line.course else ("plain", "")
    if line.latest.summary.verdict == "cannot tell":
        tone, label = LEVELS["cannot tell"]
    aim = ""
    if target_pct := recovery.targets(workspace, known.athlete.id).get(line.key):
        reached = "Still within the target" if tone == "alert" else "Target reached"
        aim = reached if line.reaches(target_pct) else f"Target {target_pct:g} % LSI"
    summary, test = line.latest.summary, days_test(known.trends, line.latest)
    first = Plot("Progress", progress_figure(line, target_pct, pain))
    if len(line.visits) + len(line.before) < 2 and not line.injury:
        first = speed_plot(test, line.key) if len(test) > 1 else range_plot(summary, line.key)
    index = summary.measures[line.key].index[0]
    larger = f", {'right' if index > 0 else 'left'} larger" * (summary.sides_known and round(index, 1) != 0)
    asymmetry = KeyFigure(f"Asymmetry of {line.metric.label.lower()}{larger}", f"{abs(index):.1f} %", aim)
    lsi = [KeyFigure(line.caption, f"{line.recovery.latest:.0f} %")]
    lsi += [KeyFigure("Reference range of the LSI", "{:.0f} to {:.0f} %".format(*x))] if (x := line.usual_range) else []
    section = Section(
        headline=unbroken(summary.headline),
        tone=tone,
        label=label,
        key_figures=[asymmetry, *lsi, *recovery_figures(line)],
        plots=[first],
        paragraphs=[NOT_RECOVERY] if line.injury else [],
        tables=[Table("", (), _bars(line, options.units))],
    )
    title = "Progress card" if options.hide_name else known.athlete.name
    subtitle = f"{day_text(line.latest.day)} · {conditions_text(line.latest)}"
    subtitle += " · sides inferred" * any(each.summary.sides_inferred for each in line.visits)
    before = line.visits[-2].summary.profile if len(line.visits) > 1 and shown[0].has_speed else None
    plots = [stance_plot(summary, options.units)] * bool(summary.stance_n)
    plots += [profile_plot(summary.gait, summary.profile, before=before)] if summary.profile.measures else []
    loads = athlete_load([each for each in known.sessions if each.summary.device == summary.device])
    plots += [plot for days, _ in loads for plot in days]
    return Report(
        title, subtitle, [section, Section(plots=plots)], comment=comment and tidy_lines(comment), layout="card"
    )


def _bars(line: Progress, units: str) -> list[tuple[str, str, str]]:
    summary = line.latest.summary
    means = [leg[0] for leg in summary.measures[line.key].legs]
    longest = max(map(abs, means)) or 1
    return [
        (name, line.metric.text(mean, summary.weight_n(units)), f"{100 * abs(mean) / longest:.1f}")
        for name, mean in zip(("Left", "Right") if summary.sides_known else ("Leg A", "Leg B"), means, strict=True)
    ]
