"""The report of one analysis of a recording, or of several that it pools."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from gaitcore.analyses import Analysis, TableOptions
from gaitcore.figures.symmetry import drift_plot, overview_plots
from gaitcore.notices import findings
from gaitcore.quality import assess_quality
from gaitcore.recording import Recording
from gaitcore.report.document import Report, ReportOptions, Section
from gaitcore.results import Result, Table
from gaitcore.settings import Settings
from gaitcore.symmetry.result import GaitResult
from gaitcore.version import __version__


def analysis_report(
    analysis: Analysis,
    result: Result,
    given: Recording | Sequence[Recording],
    options: ReportOptions = ReportOptions(),
    athlete: str | None = None,
    file_names: Sequence[str] = (),
) -> Report:
    """The verdict and key plots come first; methods, settings, version and data quality last."""
    recordings = [given] if isinstance(given, Recording) else given
    only = recordings[0] if len(recordings) == 1 else None
    names = [each.name for each in recordings] if options.shows_files else []
    start = recordings[0].start if recordings else None
    subtitle = [
        *([athlete] if athlete and not options.hide_name else []),
        *(names if only else []),
        *([f"{start:%d %b %Y}" + f", {start:%H:%M}" * bool(only)] if start else []),
    ]
    answer = Section(
        "",
        result.headline,
        *result.badge,
        key_figures=result.key_figures(options.units),
        warnings=[each for each in findings(result.notices) if each[1:] not in result.headline],
        plots=analysis.plots(result, only, options.units),
        tables=analysis.tables(result, TableOptions(options.units, names)),
        views=partial(_gait_views, result, options.units) if isinstance(result, GaitResult) and only else None,
    )
    tables = [Table("Settings", (), [*settings_rows(result.settings), ("Gaitcore version", __version__)])]
    if only:
        shown = only.with_conditions(shoe=None, device=None) if options.hide_name else only
        tables += _about(shown, file_names if options.shows_files else ())
    methods = Section("Methods", paragraphs=[result.methods_text], tables=tables)
    return Report(analysis.title, " · ".join(subtitle), (answer, methods), result.tables(), options.comment)


def _gait_views(result: GaitResult, units: str) -> list[Section]:
    """Each measure over time, and each stage of a staged test."""
    metrics = result.comparison.metrics
    views = [
        Section(plots=[drift_plot(result, key)], when={"Measure": metrics[key].metric.label})
        for key in sorted(metrics, key=lambda key: key != result.verdict.metric)
    ]
    for stage, own in zip(result.stages, result.by_stage, strict=True) if len(result.stages) > 1 else ():
        plots = [replace(each, title=f"{stage.label}: {each.title.lower()}") for each in overview_plots(own, units)]
        views.append(Section("", own.headline, *own.badge, plots=plots, when={"Speed": stage.label}))
    return views


def _about(recording: Recording, file_names: Sequence[str]) -> list[Table]:
    facts = [
        *([("Files", ", ".join(file_names))] if file_names else []),
        ("Format", recording.format),
        ("Length", f"{recording.duration_s:,.1f} s at {recording.main_channel.rate_hz:g} Hz"),
        *settings_rows(recording.conditions),
    ]
    quality = [(each.title, each.finding) for each in assess_quality(recording)]
    return [Table("Recording", (), facts), Table("Data quality", (), quality)]


def settings_rows(settings: Settings) -> list[tuple[str, str]]:
    rows = []
    for each in settings.declarations():
        value = getattr(settings, each.name)
        if value not in (None, ""):
            shown = each.choices[value] if each.choices else _cell(value)
            rows.append((each.label, f"{shown} {each.unit}".strip()))
    return rows


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return str(value)
