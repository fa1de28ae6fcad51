"""Names in Japanese and Hebrew, in text and in charts."""

import io
import sys

import numpy as np
import pypdf
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import Image
from scipy.ndimage import binary_erosion

from gaitcore.figures import base
from gaitcore.report import Report, Section, pdf, render
from gaitcore.report.document import in_order

NAME = "דנה לוי"


@pytest.fixture(scope="module")
def font_folder(tmp_path_factory):
    """Holds a font whose only letter, which no common font has, is a solid square."""
    pen, builder, folder = TTGlyphPen(None), FontBuilder(1000), tmp_path_factory.mktemp("share")
    pen.moveTo((0, 0))
    for corner in ((0, 1000), (1000, 1000), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    builder.setupGlyphOrder([".notdef", "square"])
    builder.setupCharacterMap({0x2B81C: "square"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "square": (1000, 0)})
    builder.setupHorizontalHeader(ascent=1000, descent=0)
    builder.setupNameTable({"familyName": "Square", "styleName": "Regular", "psName": "Square"})
    builder.setupOS2()
    builder.setupPost()
    (folder / "fonts").mkdir()
    builder.save(folder / "fonts" / "square.ttf")
    return folder


def charted(label):
    figure = base.figure([base.markers([1], [label], "", "#ffffff")], {}, {})
    return Report("", "", [Section(plots=[base.Plot("", figure)])])


def has_solid_square(picture):
    dark = np.asarray(Image.open(io.BytesIO(picture)).convert("L")) < 80
    return binary_erosion(dark, np.ones((14, 14))).any()


@pytest.mark.skipif(sys.platform != "linux", reason="the font is installed through XDG_DATA_HOME")
def test_a_chart_draws_a_name_of_mixed_scripts_with_the_font_that_has_it(font_folder, monkeypatch):
    report = charted("Griffin \U0002b81c لا")
    assert "U+2B81C" in pdf.font_notice(report).values["letters"]
    assert not has_solid_square(pdf.render(report, "png"))
    monkeypatch.setenv("XDG_DATA_HOME", str(font_folder))
    assert pdf.font_notice(report) is None
    assert has_solid_square(pdf.render(report, "png"))
    assert has_solid_square(render(report, "png"))


def test_a_right_to_left_name_leaves_the_date_beside_it_whole():
    report = Report("Run", f"{NAME} · 14 Mar 2025", [])
    assert "14 Mar 2025" in pypdf.PdfReader(io.BytesIO(render(report, "pdf"))).pages[0].extract_text()
    assert f"{NAME}\u200e · 14 Mar 2025" in render(report, "html").decode()


def test_a_line_that_is_all_right_to_left_keeps_its_numbers_and_its_stop():
    assert in_order(f"{NAME} 5!\nPlain") == f"{NAME} 5!\u200f\nPlain"
