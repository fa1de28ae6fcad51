"""A report as a PDF. Its words reach `report.typ` as JSON, so none is ever read as markup."""

import json
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import typst

from gaitcore.figures.base import Plot
from gaitcore.report import fonts
from gaitcore.report.document import Report
from gaitcore.report.drawing import svg
from gaitcore.results import plain

_TEXT_WIDTH_IN = 6.85
_PIXELS_PER_INCH = 150


def _content(report: Report) -> dict[str, Any]:
    sections = []
    for section in report.sections:
        tables = [replace(table, numbers=list(table.numbers)) for table in section.tables]
        plots = [{"title": plot.title, "caption": plot.caption} for plot in section.plots]
        sections.append(plain(replace(section, plots=(), tables=tables)) | {"plots": plots})
    fields = {name: getattr(report, name) or "" for name in ("title", "subtitle", "comment", "footer")}
    return fields | {"sections": sections}


def font_warning(report: Report) -> str | None:
    if not (missing := fonts.unprintable(json.dumps(_content(report), ensure_ascii=False))):
        return None
    codes = ", ".join(f"U+{ord(letter):04X}" for letter in sorted(missing)[:5])
    return f"No installed font has some of this PDF's letters ({codes}), so they print as boxes. Try Noto."


def render(report: Report) -> bytes:
    content = _content(report)
    content["notice"] = font_warning(report) or ""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path in (Path(__file__).with_name("report.typ"), *fonts.PACKAGED):
            shutil.copy(path, folder)
        for number, (section, described) in enumerate(zip(report.sections, content["sections"], strict=True)):
            for at, plot in enumerate(section.plots):
                described["plots"][at]["file"] = name = f"{number}-{at}.svg"
                (folder / name).write_bytes(_picture(plot))
        text = json.dumps(content, ensure_ascii=False)
        return typst.compile(
            str(folder / "report.typ"),
            font_paths=[scratch],
            ignore_system_fonts=not fonts.beyond_packaged(text),
            sys_inputs={"report": text},
        )


def _picture(plot: Plot) -> bytes:
    height_px = min(max(plot.figure["layout"].get("height", 320), 260), 900)
    return svg(plot.figure, _TEXT_WIDTH_IN, height_px / _PIXELS_PER_INCH)
