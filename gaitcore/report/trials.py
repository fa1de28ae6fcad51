"""The report of pooled overground trials."""

from collections.abc import Sequence
from datetime import datetime

from gaitcore.figures.asymmetry import asymmetry_figure
from gaitcore.figures.base import Plot
from gaitcore.figures.symmetry import curves_figure
from gaitcore.figures.trials import CONTACT_HEADINGS, contact_rows, contacts_figure, pooled_measure_rows
from gaitcore.overground.result import TrialsResult
from gaitcore.report.document import Report, ReportOptions, Section, Table
from gaitcore.results import VERDICT_TONES


def trials_report(
    result: TrialsResult, options: ReportOptions, athlete: str | None, names: Sequence[str], start: datetime
) -> Report:
    """`names` are those of the recordings that were pooled, in their order."""
    units, index = options.units, result.settings.index
    tone, label = VERDICT_TONES[result.verdict.level]
    plots = [
        Plot("Asymmetry of each measure", asymmetry_figure(result.comparison, index), "Bars are 95 % intervals."),
        Plot("Mean stance of each leg", curves_figure(result, units), "Bands are one standard deviation."),
        Plot("Every contact", contacts_figure(result, units)),
    ]
    headings, rows = pooled_measure_rows(result, units)
    contacts = contact_rows(result, names if options.shows_files else None, units)
    tables = [
        Table("All measures", headings, rows, range(1, 6)),
        Table("Contacts", CONTACT_HEADINGS, contacts, (2, 3, 4)),
    ]
    sections = [
        Section("", result.headline, tone, label, result.key_figures(units), result.warnings),
        Section(plots=plots if min(result.comparison.counts) else plots[-1:], tables=tables),
        Section("Method", paragraphs=[result.methods_text]),
    ]
    subtitle = " · ".join([*([athlete] if athlete and not options.hide_name else []), f"{start:%d %b %Y}"])
    return Report(f"Overground {result.gait}", subtitle, sections, result.tables(), options.comment)
