"""The report of how gait moves over one long effort."""

from gaitcore.figures.fatigue import TONES, fatigue_plots, slope_rows
from gaitcore.notices import findings
from gaitcore.report.document import Report, ReportOptions, Section
from gaitcore.results import Table
from gaitcore.trends.fatigue import FatigueResult


def fatigue_report(
    result: FatigueResult, subtitle: str, options: ReportOptions, methods: Section | None = None
) -> Report:
    tone, label = TONES[result.reading]
    headings, rows = slope_rows(result)
    answer = Section(
        headline=result.headline,
        tone=tone,
        label=label,
        key_figures=result.key_figures(),
        warnings=findings(result.notices),
        plots=fatigue_plots(result),
        tables=[Table("Slopes", headings, rows, range(1, len(headings) - 1))],
    )
    methods = methods or Section("Methods", paragraphs=[result.methods_text])
    return Report("Fatigue", subtitle, (answer, methods), result.tables(), options.comment)
