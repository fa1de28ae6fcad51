"""A report as one interactive page, which asks nothing of any server. A share link serves the same page."""

import base64
import hashlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib import resources
from itertools import pairwise
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup
from plotly.io.json import to_json_plotly

from gaitcore.figures.base import PLOT_CONFIG, Figure, Plot
from gaitcore.report.document import Report, Section, in_order
from gaitcore.report.tidy import csv_chunks
from gaitcore.words import unbroken

_SCRIPT = (resources.files("gaitcore.report") / "report.js").read_text("utf-8")
SCRIPT_HASH = f"'sha256-{base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()}'"
"""Lets a Content-Security-Policy allow the page's one script of its own."""
_WINDOW_S, _MOST_WINDOWS = 6, 10
_DIGITS = 5

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("gaitcore.report", "."),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    finalize=lambda shown: in_order(shown) if type(shown) is str else shown,
)


def plotly_script() -> str:
    return (resources.files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")


def render(report: Report, plotly_url: str | None = None, dated: str = "") -> bytes:
    """With `plotly_url` the page links to Plotly's script, which is 5 MB, and does not hold it.

    `dated` tells the reader how recent the page is.
    """
    sections = [part for section in report.sections if section.on_web for part in _parts(section)]
    has_plots = any(section.plots for section in sections)
    files = report.data if report.offers_data else {}
    page = _TEMPLATES.get_template(f"{report.layout}.html").render(
        report=report,
        sections=list(_with_state(sections)),
        dated=dated,
        files={name: _json("".join(csv_chunks(table))) for name, table in files.items() if len(table)},
        unbroken=unbroken,
        json=_json,
        figure=lambda plot: _json(_rounded(plot.figure)),
        config=_json(PLOT_CONFIG | {"modeBarButtons": [["toImage"]]}),
        plotly_url=plotly_url if has_plots else None,
        plotly=Markup(plotly_script()) if has_plots and not plotly_url else "",
        script=Markup(_SCRIPT),
    )
    return page.encode()


def _parts(section: Section) -> list[Section]:
    """A section, with its views between its plots and its tables. What a view repeats is shown there alone."""
    section = replace(section, plots=list(map(_whole, section.plots)))
    if section.views is None:
        return [section]
    views = section.views()

    def own(field: str) -> list[Any]:
        return [each for each in getattr(section, field) if not any(each in getattr(view, field) for view in views)]

    titles = {plot.title for view in views for plot in view.plots}
    rows = [table.rows for view in views for table in view.tables]
    top = replace(
        section,
        title="" if any(section.title in view.when.values() for view in views) else section.title,
        key_figures=own("key_figures"),
        warnings=own("warnings"),
        plots=[plot for plot in section.plots if plot.title not in titles],
        tables=(),
    )
    return [top, *views, Section(tables=[table for table in section.tables if table.rows not in rows])]


def _with_state(sections: list[Section]) -> Iterator[tuple[Section, bool]]:
    """Each with whether it shows at first, when every choice is the first that is offered."""
    chosen: dict[str, str] = {}
    for section in sections:
        yield section, all(chosen.setdefault(name, value) == value for name, value in section.when.items())


def _whole(plot: Plot) -> Plot:
    """A plot of the first seconds, with the rest of the recording to move to.

    A figure thins whatever window it draws to the same number of points, so several windows are joined.
    """
    if plot.over is None:
        return plot
    outline = plot.over(None)
    lines = [each for each in outline["data"] if "lines" in each.get("mode", "") and len(each["x"])]
    if not lines:
        return plot
    start_s, end_s = min(each["x"][0] for each in lines), max(each["x"][-1] for each in lines)
    count = int(np.clip(math.ceil((end_s - start_s) / _WINDOW_S), 1, _MOST_WINDOWS))
    windows = [plot.figure, *map(plot.over, pairwise(np.linspace(start_s, end_s, count + 1)))]
    for line in lines:
        same = [each for window in windows for each in window["data"] if _identity(each) == _identity(line)]
        x, y = (np.concatenate([each[name] for each in (line, *same)]) for name in "xy")
        line["x"], first = np.unique(x, return_index=True)
        line["y"] = y[first]
    caption = f"{plot.caption} Zoom out or move along for all {end_s - start_s:,.0f} s."
    caption += " Past the first seconds it is thinned, keeping the peaks." * (count == _MOST_WINDOWS)
    return replace(plot, figure={"data": outline["data"], "layout": plot.figure["layout"]}, caption=caption.strip())


def _identity(trace: Mapping[str, Any]) -> tuple[Any, ...]:
    return trace.get("name"), trace.get("yaxis"), "lines" in trace.get("mode", "")


def _rounded(figure: Figure) -> Figure:
    """Values to more digits than a screen can show would be most of the page's size."""

    def shorter(part: Any, key: str = "") -> Any:
        if isinstance(part, dict):
            return {name: shorter(each, name) for name, each in part.items()}
        if key in ("y", "z", "array", "arrayminus") and (values := np.asarray(part)).dtype.kind == "f":
            largest = np.abs(values[np.isfinite(values)]).max(initial=0) or 1
            return values.astype(float).round(_DIGITS - math.ceil(math.log10(largest))).tolist()
        return part

    return figure | {"data": list(map(shorter, figure["data"]))}


def _json(value: Any) -> Markup:
    """Safe in a script element, and in an attribute between single quotes."""
    return Markup(to_json_plotly(value).replace("<", "\\u003c").replace("&", "\\u0026").replace("'", "\\u0027"))
