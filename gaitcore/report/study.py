"""A study's report, and its files for a journal."""

from functools import partial
from typing import Any

from gaitcore.figures.base import Figure
from gaitcore.figures.study import (
    curves_plot,
    measure_plots,
    pair_table,
    panels,
    points_plot,
    reliability_table,
    scatter_plot,
    study_plots,
    study_tables,
)
from gaitcore.report import render
from gaitcore.report.archive import zip_chunks
from gaitcore.report.document import Report, ReportOptions, Section
from gaitcore.report.tidy import csv_chunks
from gaitcore.studies.dictionary import dictionary
from gaitcore.studies.measures import BOTH, UNSIGNED
from gaitcore.studies.result import Study, clearest, without_names
from gaitcore.words import listed

_TABLES = ("tests", "cells", "pairs", "slopes", "clusters", "reliability", "participants", "mean_curves")
_FIGURES = tuple(f"{name}.{ending}" for name in ("curves", "participants", "scatter") for ending in ("svg", "pdf"))
FILES = (*(f"{name}.csv" for name in _TABLES), *_FIGURES, "methods.txt", "report.pdf")
TABLE_NOTE = (
    "Holm p is corrected across the measures. Rank p, corrected alike, assumes no normality, but cannot be small "
    "with few people. The intervals are not corrected."
)
_PAGE_WIDTH_IN = 6.85
"""174 mm: two columns of most journals."""
_JOURNAL: dict[str, Any] = {
    "font.size": 8,
    "pdf.fonttype": 42,  # journals refuse matplotlib's Type 3 fonts
    "axes.spines.left": True,
    "axes.linewidth": 0.6,
    "grid.alpha": 0,
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), "black"),
    **dict.fromkeys(("xtick.major.size", "ytick.major.size"), 2.5),
}


def study_report(study: Study, options: ReportOptions = ReportOptions()) -> Report:
    """The answer and the chosen legs' tests come first, then asymmetry and reliability, and the methods last."""
    named = not options.hide_name
    answer = Section(
        "",
        study.headline,
        key_figures=study.key_figures(),
        warnings=[(each if options.shows_files else without_names(each)).finding for each in study.notices],
        plots=study_plots(study, named),
        views=partial(_measure_views, study, named),
    )
    asymmetry = study_tables(study.of_legs(UNSIGNED)) if study.settings.legs == BOTH else []
    tables = [*study_tables(study), *asymmetry, reliability_table(study)]
    results = Section("Results", paragraphs=[TABLE_NOTE], tables=[each for each in tables if each.rows])
    methods = Section("Methods", paragraphs=study.methods_text.strip().split("\n\n"))
    data = study.tables()
    if not named:
        people = data["participants"]
        data["participants"] = people.assign(participant=people["participant"].factorize()[0] + 1)
        data["tests"] = data["tests"].drop(columns="missing")
    factors = [listed(each) for each in (study.design.conditions, study.design.groups) if len(each) > 1]
    return Report("Study", " · ".join(factors), (answer, results, methods), data, options.comment)


def _measure_views(study: Study, named: bool) -> list[Section]:
    return [
        Section(
            plots=measure_plots(study, key, named),
            tables=[pair_table(study, key)],
            when={"Measure": study.measures[key].label},
        )
        for key in clearest(study)
    ]


def study_files(study: Study) -> dict[str, bytes]:
    """Each of `FILES`. The scatter plots are against the first covariate, if there is one."""
    files = {f"{name}.csv": "".join(csv_chunks(table)).encode() for name, table in study.tables().items()}
    files |= _pictures("curves", curves_plot(study).figure, 3.2)
    plots: dict[str, Any] = {"participants": points_plot}
    if study.design.covariates:
        plots["scatter"] = partial(scatter_plot, covariate=study.design.covariates[0])
    for name, plot in plots.items():
        drawn, rows = panels(study, plot)
        files |= _pictures(name, drawn, 2.3 * rows)
    return files | {"methods.txt": study.methods_text.encode(), "report.pdf": render(study_report(study), "pdf")}


def study_archive(study: Study) -> bytes:
    """A zip of `FILES`, with the long table and its dictionary."""
    tables = {"long.csv": study.long, "dictionary.csv": dictionary((("", x) for x in study.measures.values()), True)}
    files = [(name, [content]) for name, content in study_files(study).items()]
    return b"".join(zip_chunks([*files, *((name, csv_chunks(table)) for name, table in tables.items())]))


def _pictures(name: str, figure: Figure, height_in: float) -> dict[str, bytes]:
    from gaitcore.report.drawing import pictures

    drawn = pictures(figure, _PAGE_WIDTH_IN, height_in, ("svg", "pdf"), _JOURNAL)
    return {f"{name}.{ending}": content for ending, content in drawn.items()}
