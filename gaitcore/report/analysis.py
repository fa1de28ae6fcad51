"""The report of one analysis of one recording."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from gaitcore.analyses import Analysis
from gaitcore.discovery import declared
from gaitcore.figures.symmetry_tables import measure_rows
from gaitcore.quality import assess_quality
from gaitcore.recording import Recording
from gaitcore.report.document import Report, ReportOptions, Section, Table
from gaitcore.results import VERDICT_TONES, Result
from gaitcore.settings import Settings
from gaitcore.symmetry.compare import Comparison
from gaitcore.version import __version__

_MOST_ROWS, _MOST_COLUMNS = 30, 9


def analysis_report(
    analysis: Analysis,
    result: Result,
    recording: Recording,
    options: ReportOptions = ReportOptions(),
    athlete: str | None = None,
    file_names: Sequence[str] = (),
) -> Report:
    """The verdict and key plots come first; methods, settings, version and data quality last."""
    subtitle = [
        *([athlete] if athlete and not options.hide_name else []),
        *([recording.name] if options.shows_files else []),
        *([f"{recording.start:%d %b %Y, %H:%M}"] if recording.start else []),
    ]
    verdict = getattr(result, "verdict", None)
    tone, label = VERDICT_TONES.get(getattr(verdict, "level", ""), ("plain", ""))
    plots = dict(declared("gaitcore.figures", "REPORT"))[analysis.name](result, recording, options.units)
    data = result.tables()
    answer = Section(
        headline=result.headline,
        tone=tone,
        label=label,
        key_figures=result.key_figures(options.units),
        warnings=result.warnings,
        plots=plots,
        tables=_summary(result, data, options.units),
    )
    facts = [
        *([("Files", ", ".join(file_names))] if file_names and options.shows_files else []),
        ("Format", recording.format),
        ("Length", f"{recording.duration_s:,.1f} s at {recording.main_channel.rate_hz:g} Hz"),
        *settings_rows(recording.conditions),
    ]
    methods = Section(
        "Methods",
        paragraphs=[result.methods_text],
        tables=[
            Table("Settings", (), [*settings_rows(result.settings), ("Gaitcore version", __version__)]),
            Table("Recording", (), facts),
            Table("Data quality", (), [(each.title, each.sentence) for each in assess_quality(recording)]),
        ],
    )
    return Report(analysis.title, " · ".join(subtitle), (answer, methods), data, options.comment)


def settings_rows(settings: Settings) -> list[tuple[str, str]]:
    rows = []
    for each in settings.declarations():
        value = getattr(settings, each.name)
        if value not in (None, ""):
            shown = each.choices[value] if each.choices else _cell(value)
            rows.append((each.label, f"{shown} {each.unit}".strip()))
    return rows


def _summary(result: Any, data: dict[str, pd.DataFrame], units: str) -> list[Table]:
    if isinstance(comparison := getattr(result, "comparison", None), Comparison) and hasattr(result, "weight_n"):
        headings, rows = measure_rows(comparison, result.settings.index, result.weight_n(units))
        return [Table("All measures", headings, rows, range(1, len(headings) - 1))]
    return [frame_table(name, table) for name, table in list(data.items())[:1] if len(table)]


def frame_table(name: str, table: pd.DataFrame) -> Table:
    """As much of a tidy table as fits a page."""
    shown = table.iloc[:_MOST_ROWS, :_MOST_COLUMNS]
    title = _heading(name) + ("" if shown.shape == table.shape else " (the workbook has it in full)")
    numbers = [at for at, column in enumerate(shown) if shown[column].dtype.kind in "fiu"]
    rows = [[_cell(value) for value in row] for row in shown.itertuples(index=False)]
    return Table(title, [_heading(column) for column in shown], rows, numbers)


def _heading(column: str) -> str:
    units = {"n": "N", "s": "s", "ms": "ms", "hz": "Hz", "pct": "%", "mm": "mm", "bw": "BW", "g": "g", "kg": "kg"}
    stem, _, last = column.rpartition("_")
    words, unit = (stem, f" ({units[last]})") if stem and last in units else (column, "")
    return words.replace("_", " ").capitalize().replace("rmse", "RMSE").replace("Rmse", "RMSE") + unit


def _cell(value: Any) -> str:
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if pd.api.types.is_float(value):
        return "–" if value != value else f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "–" if value is None else str(value)
