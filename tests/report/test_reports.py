import io
import re
from dataclasses import replace

import openpyxl
import pandas as pd
import pypdf
import pytest
from matplotlib.figure import Figure as Canvas
from matplotlib.textpath import TextPath

from gaitcore.analyses.symmetry import ANALYSIS
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import synthetic_walk
from gaitcore.errors import InvalidValueError
from gaitcore.figures import base
from gaitcore.report import Report, ReportOptions, Section, pdf, render
from gaitcore.report.analysis import analysis_report
from gaitcore.report.drawing import draw, page_picture
from gaitcore.report.pdf import font_notice
from tests.support import write_csv

RUN = replace(synthetic_run(Runner(force_asymmetry_pct=9), 15, 300).recording, name="Secret run")
RESULT = ANALYSIS.run(RUN)
AWKWARD = ["=1+1", "<script>alert(1)</script>", "#b *c* $x$", "Ζωή Müller Иванова"]


def report(athlete="Test athlete", **options):
    return analysis_report(ANALYSIS, RESULT, RUN, ReportOptions(**options), athlete, ["secret.csv"])


def pages(content):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(content)).pages]


def test_the_pdf_opens_with_the_verdict_and_ends_with_the_methods():
    first, *rest = pages(render(report(comment="Ease off the hills."), "pdf"))
    for expected in (RESULT.headline, RESULT.key_figures()[0].value, "Ease off the hills.", "Mean stance of each leg"):
        assert expected in first
    for expected in ("Butterworth", "Contact threshold 50 N", "Gaitcore version", "secret.csv", "Data quality"):
        assert expected in " ".join(rest)


def test_the_workbook_and_csv_hold_the_commands_numbers():
    expected = RESULT.to_json()
    sheets = pd.read_excel(io.BytesIO(render(report(), "xlsx")), sheet_name=None, engine="calamine")
    for measures in (sheets["Measures"], pd.read_csv(io.BytesIO(render(report(), "csv")))):
        assert list(measures.index_pct) == pytest.approx([each["index_pct"] for each in expected["metrics"].values()])
    assert list(sheets["Steps"].peak_n) == pytest.approx([step["peak_n"] for step in expected["steps"]])


@pytest.mark.parametrize("name", AWKWARD)
def test_a_name_stays_text_in_every_format(name):
    plot = base.Plot(
        name, base.figure([base.line([0, 1], [0, 1], base.text(name), base.NEUTRAL)], {}, {}, showlegend=True)
    )
    named = Report(name, name, [Section(name, name, plots=[plot])], {"names": pd.DataFrame({"name": [name]})}, name)
    assert pages(render(named, "pdf"))[0].count(name) == 7
    assert b"<script>alert" not in render(named, "html")
    cell = openpyxl.load_workbook(io.BytesIO(render(named, "xlsx")))["Names"]["A2"]
    assert (cell.value, cell.data_type) == (name, "s")
    assert not render(named, "csv").decode().splitlines()[1].startswith("=")


def test_a_report_can_leave_the_name_out():
    hidden = report("Hidden Person", hide_name=True)
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(render(hidden, "xlsx"))) for cell in sheet.values]
    written = [*pages(render(hidden, "pdf")), render(hidden, "html").decode(), str(cells), hidden.file_name("pdf")]
    for words in ("Hidden Person", "Secret run", "secret.csv"):
        assert not any(words in each for each in written)


def test_letters_with_no_font_are_warned_of():
    assert not pdf.beyond_packaged(AWKWARD[-1])
    assert font_notice(report(AWKWARD[-1])) is None
    assert "U+2B81D" in font_notice(report("\U0002b81d")).values["letters"]


def test_a_redrawn_figure_keeps_its_values_categories_and_dates():
    dated = base.markers(["2025-01-01", "2025-01-11"], ["low", "high"], "", base.NEUTRAL)
    draw(canvas := Canvas(), base.figure([dated], base.axis("Day"), base.axis("Level")))
    (axes,) = canvas.axes
    (first, low), (last, high) = axes.collections[0].get_offsets()
    assert (last - first, low, high) == (10, 0, 1)
    assert [label.get_text() for label in axes.get_yticklabels()] == ["low", "high"]


def test_the_command_writes_the_format_that_its_ending_names(cli, tmp_path):
    path = write_csv(tmp_path / "run.csv", RUN)
    assert cli("report", path, "--out", tmp_path / "r.pdf", "--athlete", "Named").code == 0
    assert "Named" in pages((tmp_path / "r.pdf").read_bytes())[0]
    assert "must end in one of" in cli("report", path, "--out", tmp_path / "r.doc").err
    assert "would overwrite" in cli("report", path, "--out", path).err


def test_two_files_of_one_name_are_joined_into_one_report(cli, tmp_path):
    feet, paths = synthetic_walk(duration_s=10, rate_hz=100).two_plates, []
    for side in ("left", "right"):
        (tmp_path / side).mkdir()
        paths.append(write_csv(tmp_path / side / "walk.csv", feet, f"{side}_force_n"))
    assert "same name" in cli("report", *paths, "--out", tmp_path / "r.csv").err
    (found,) = cli("report", *paths, "--join", "--out", tmp_path / "r.csv", "--json").lines
    assert {"left_mean", "right_mean"} <= set(pd.read_csv(found["report"]))


def test_a_report_with_no_figure_is_no_picture():
    with pytest.raises(InvalidValueError, match="has no figure"):
        render(Report("Notes", "", []), "svg")


def test_a_long_label_starts_inside_its_picture():
    label = "Average loading rate"
    names = base.axis(type="category", categoryarray=[label])
    shown = base.figure([base.markers([1], [label], "", "#000000")], base.axis(), names)
    end = re.search(rf' x="([\d.]+)"[^>]*>{label}<', page_picture(base.Plot("", shown)).decode())
    assert float(end[1]) > TextPath((0, 0), label, size=7.5).get_extents().x1
