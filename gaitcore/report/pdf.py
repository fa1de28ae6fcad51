"""A report as a PDF. Its words reach `report.typ` as JSON, so none is ever read as markup."""

import json
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import typst

from gaitcore.notices import Notice, notice
from gaitcore.report.document import Report, in_order
from gaitcore.report.drawing import page_picture, text_of
from gaitcore.report.fonts import PACKAGED, beyond_packaged, fonts_for
from gaitcore.results import plain


def _content(report: Report) -> dict[str, Any]:
    sections = []
    for section in report.sections:
        tables = [replace(table, numbers=list(table.numbers)) for table in section.tables]
        plots = [{"title": plot.title, "caption": plot.caption} for plot in section.plots]
        sections.append(plain(replace(section, plots=(), tables=tables, views=None)) | {"plots": plots})
    fields = {name: getattr(report, name) or "" for name in ("title", "subtitle", "comment", "footer")}
    return _in_order(fields | {"sections": sections})


def _in_order(content: Any) -> Any:
    if isinstance(content, dict):
        return {key: _in_order(each) for key, each in content.items()}
    if isinstance(content, list):
        return list(map(_in_order, content))
    return in_order(content) if isinstance(content, str) else content


def font_notice(report: Report) -> Notice | None:
    if not (missing := fonts_for(text_of([_content(report), [plot.figure for plot in report.plots]]))[1]):
        return None
    codes = ", ".join(f"U+{ord(letter):04X}" for letter in sorted(missing)[:5])
    return notice(
        "report.missing_letters",
        "No installed font has some of this PDF's letters ({letters}), so they print as boxes. Try Noto.",
        letters=codes,
    )


def render(report: Report, format: Any = "pdf") -> bytes:
    """A report of one page can be a "png" too."""
    content = _content(report)
    content["notice"] = missing.sentence if (missing := font_notice(report)) else ""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for path in (Path(__file__).with_name(f"{report.layout}.typ"), *PACKAGED):
            shutil.copy(path, folder)
        for number, (section, described) in enumerate(zip(report.sections, content["sections"], strict=True)):
            for at, plot in enumerate(section.plots):
                described["plots"][at]["file"] = name = f"{number}-{at}.svg"
                (folder / name).write_bytes(page_picture(plot, abreast=2 if report.layout == "card" else 1))
        text = json.dumps(content, ensure_ascii=False)
        return typst.compile(
            str(folder / f"{report.layout}.typ"),
            format=format,
            ppi=200,
            font_paths=[scratch],
            ignore_system_fonts=not beyond_packaged(text),
            sys_inputs={"report": text},
        )
