"""Every analysis reaches each of its readers through the one contract."""

import io
from dataclasses import replace
from datetime import UTC, datetime

import pandas as pd
import pytest
from pypdf import PdfReader

import gaitcore
from components.analysis_page import View
from components.settings_panel import Display
from gaitcore.analyses import Context, TableOptions, analyses, analysis_named
from gaitcore.analyses.plan import Plan
from gaitcore.cohort.work import Task, analyse
from gaitcore.readers.manifest import Entry
from gaitcore.results import plain
from gaitcore.trends.summary import Summary
from gaitcore.workspace.analysing import results
from tests.samples import write_samples
from tests.support import file_recording

FILES = {
    "symmetry": "run.csv",
    "walking": "walk.csv",
    "trials": "session/trial1.csv",
    "activity": "day.csv",
    "peak-grf": "shin.csv",
    "filtering": "study/p01_slow.csv",
}
DETAILS = {"activity": {"bouts"}, "peak-grf": {"strides"}, "filtering": set()}


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    return write_samples(tmp_path_factory.mktemp("samples"))


@pytest.fixture(scope="module", params=list(analyses()))
def case(request, samples):
    path, analysis = samples / FILES[request.param], analysis_named(request.param)
    recording = replace(gaitcore.read(path), start=datetime(2026, 1, 5, tzinfo=UTC)).with_conditions(mass_kg=70)
    return analysis, path, recording, analysis.run(recording)


def words(text):
    return " ".join(text.split())


def test_the_command_page_report_batch_and_trend_agree(case, cli, workspace, tmp_path):
    analysis, path, recording, result = case
    titles = [table.title for table in analysis.tables(result, TableOptions())]
    assert titles

    printed = words(cli(analysis.name.replace("filtering", "filter"), path, "--mass", 70).out)
    assert all(title in printed for title in titles)
    assert analysis.name == "filtering" or words(result.headline) in printed

    stored = file_recording(workspace, recording)
    view = View(workspace, analysis, stored.id, analysis.settings(), Display(), [stored.id])
    assert (view.result.headline, [each.title for each in view.tables.values()]) == (result.headline, titles)
    assert results.result(workspace, analysis, stored.id, analysis.settings()).badge == result.badge

    assert cli("report", path, "--mass", 70, "--analysis", analysis.name, "--out", tmp_path / "r.pdf").code == 0
    report = words(" ".join(page.extract_text() for page in PdfReader(tmp_path / "r.pdf").pages)).casefold()
    assert all(words(each).casefold() in report for each in (*titles, result.badge[1], result.headline[:30]))

    task = Task(path.parent, Entry(path.name), Plan(analysis.name), gaitcore.ReadOptions(), recording.conditions, True)
    outcome = analyse(task)
    assert outcome.row["headline"] == result.headline
    assert set(outcome.tables) == DETAILS.get(analysis.name, {"steps", "curves", "exclusions"})

    summary = Summary.parse(plain(analysis.summarise(result)))
    assert (summary.headline, summary.verdict) == (result.headline, result.verdict and result.verdict.level)


def test_progress_only_rises_and_a_stored_filter_takes_half_of_it(case):
    analysis, _, recording, _ = case
    shares = []
    analysis.run(recording, context=Context({"filter": {"method": "emd"}}, shares.append))
    assert shares == pytest.approx(sorted(shares))
    assert all(0 <= share <= 1 for share in shares)
    if analysis.takes_filter and not analysis.pools:
        assert shares
        assert analysis.name == "activity" or max(shares) <= 0.5


def test_a_result_suits_a_notebook(case, tmp_path):
    _, _, recording, result = case
    assert result.headline in repr(result)
    assert len(repr(result)) < 1500
    assert result.key_figures()[0].label in result._repr_html_()
    assert all(figure.data for figure in list(gaitcore.plots(result, recording).values())[:1])
    assert len(gaitcore.plots(result)) >= 1
    assert gaitcore.write_report(result, tmp_path / "x.png", recording).read_bytes().startswith(b"\x89PNG")
    assert b"<svg" in gaitcore.write_report(result, tmp_path / "x.svg").read_bytes()
    sheets = pd.read_excel(
        io.BytesIO(gaitcore.write_report(result, tmp_path / "x.xlsx").read_bytes()), None, engine="openpyxl"
    )
    assert len(sheets) >= len(result.tables())


@pytest.mark.parametrize(
    ("kind", "name"), [("running", "symmetry"), ("walking", "walking"), ("day", "activity"), ("shin", "peak-grf")]
)
def test_a_sample_suits_its_analysis(kind, name):
    assert Plan().analysis_for(gaitcore.sample_recording(kind)).name == name


def test_the_public_names_are_listed():
    assert set(dir(gaitcore)) == {*gaitcore.__all__, *gaitcore._PUBLIC_MODULES}
