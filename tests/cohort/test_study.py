import json

import pandas as pd
import pytest
from pypdf import PdfReader

from gaitcore import Measure, run_batch, run_study
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import InvalidValueError
from gaitcore.studies import StudySettings
from tests.support import write_csv
from validation import studies as on_real_people

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Three runners on two slopes. The first lands on the forefoot, and the last has no sides."""
    folder, rows = tmp_path_factory.mktemp("runs"), ["File,Participant,Condition,Mass,Side,Site"]
    for person in range(3):
        for slope, contact_s in (("5", 0.22), ("-5", 0.25)):
            runner = Runner(60 + person, contact_s=contact_s, impact=0.4 * bool(person), force_asymmetry_pct=8)
            recording = synthetic_run(runner, 8, 300, len(rows)).recording
            write_csv(folder / f"{len(rows)}.csv", recording, *["force_vertical_n"] * (person == 2))
            rows.append(f'{len(rows)}.csv,P{person},{slope},{60 + person},,"Åre, hall"')
    (folder / "bad.csv").write_text("")
    (folder / "m.csv").write_text("\n".join([*rows, "bad.csv,P3,5,,,"]), "utf-8")
    return folder


def test_a_folder_becomes_a_paper_s_tables_and_figures(cli, folder, tmp_path):
    done = cli("study", folder, "--manifest", folder / "m.csv", "--out", tmp_path, "--jobs", 1)
    assert done.code == 0
    assert "bad.csv (" in done.out
    tests = pd.read_csv(tmp_path / "tests.csv", index_col=["measure", "side"])
    assert tests.index.is_unique
    assert tests.loc[("contact_time", "both"), ["first", "second", "n", "missing"]].tolist() == [-5, 5, 3, "P3"]
    assert tests.difference["contact_time", "both"] == pytest.approx(-28, abs=5)
    assert set(pd.read_csv(tmp_path / "recordings.csv").loading_rule.dropna()) == {"rise"}
    for name in ("steps", "curves", "long"):
        assert set(pd.read_csv(tmp_path / f"{name}.csv").Site) == {"Åre, hall"}
    assert pd.read_csv(tmp_path / "clusters.csv").empty
    assert "too few people for the test of whole curves" in done.out
    assert "Vertical GRF (BW)" in (tmp_path / "curves.svg").read_text("utf-8")
    fonts = PdfReader(tmp_path / "participants.pdf").pages[0]["/Resources"]["/Font"]
    assert {fonts[name]["/Subtype"] for name in fonts} == {"/Type0"}

    kept = {path: path.stat().st_mtime_ns for path in (tmp_path / ".progress").iterdir()}
    regrouped = pd.read_csv(folder / "m.csv")[:6].assign(Condition=list("baabab"))
    study = run_study(folder, regrouped, tmp_path, StudySettings(measures="peak_force"), jobs=1)
    assert study.design.conditions == ("b", "a")
    assert [path.stat().st_mtime_ns == kept.get(path) for path in (tmp_path / ".progress").iterdir()] == [True] * 6
    assert json.loads((tmp_path / "settings.json").read_text())["settings"]["loading_rule"] == "rise"


def test_a_study_replaces_nothing_that_it_did_not_write(cli, folder, tmp_path):
    (tmp_path / "steps.csv").write_text("mine")
    assert "steps.csv exists" in cli("study", folder, "--manifest", folder / "m.csv", "--out", tmp_path).err
    assert (tmp_path / "steps.csv").read_text() == "mine"


def test_a_batch_s_tables_have_no_traps(cli, folder, tmp_path):
    arguments = "batch", folder, "--manifest", folder / "m.csv", "--out", tmp_path / "t.csv", "--jobs", 1
    assert "two rules" in cli(*arguments, "--loading-rule", "auto").out
    table, long, steps, dictionary = (
        pd.read_csv(tmp_path / f"t{x}.csv") for x in ("", ".long", ".steps", ".dictionary")
    )
    assert list(table.loading_rule[:6:2]) == ["rise", "impact", "impact"]
    assert list(table.peak_force_right_minus_left_pct[:6].notna()) == [True] * 4 + [False] * 2
    assert list(table.peak_force_absolute_asymmetry_pct[:6]) == pytest.approx([8] * 6, abs=2)
    first, own = table.iloc[0], steps[(steps.file == "1.csv") & steps.included].groupby("side")
    assert first.peak_force_both_mean == pytest.approx(own.peak_n.mean().mean())
    assert first.peak_force_both_mean_bw == pytest.approx(first.peak_force_both_mean / 60 / 9.81, rel=1e-3)
    assert first.contact_time_both_mean == pytest.approx(own.contact_time_s.mean().mean())
    assert first.stride_time_cv_left == pytest.approx(
        100 * (own.stride_time_s.std() / own.stride_time_s.mean())["left"]
    )
    assert (first.left_steps, first.steps_counted) == (own.size()["left"], own.size().sum())
    assert set(long.side[long.participant == "P2"]) == {"both", "A", "B", "b_minus_a", "absolute_asymmetry"}
    assert not long.duplicated(["file", "measure", "side"]).any()
    assert {*long.measure, *long.side, *long.columns[-7:]} <= set(dictionary.name)
    assert "two rules" not in cli(*arguments).out
    assert set(pd.read_csv(tmp_path / "t.csv").loading_rule.dropna()) == {"rise"}


def test_the_command_adjusts_for_each_covariate(cli, folder, tmp_path):
    manifest = pd.read_csv(folder / "m.csv")[:6].assign(Heat=[3, 1, 4, 1, 5, 9], Wind=[2, 7, 1, 8, 2, 8])
    manifest.to_csv(tmp_path / "m.csv", index=False)
    arguments = "study", folder, "--manifest", tmp_path / "m.csv", "--out", tmp_path / "o", "--jobs", 1
    assert cli(*arguments, "--measures", "peak_force", "--covariate", "Heat", "--covariate", "wind").code == 0
    assert set(pd.read_csv(tmp_path / "o" / "slopes.csv").covariate) == {"heat", "wind"}
    assert 'no column "rain"' in cli(*arguments, "--covariate", "rain").err


def test_a_researcher_s_measure_goes_through_a_batch_and_a_study_and_is_never_stale(folder, tmp_path):
    def stance(factor):
        return [Measure("Own stance", "ms", lambda step: factor * step.time_s[-1])]

    for factor in (1, 1000):
        table = run_batch(folder, tmp_path / "t.csv", pattern="1.csv", measures=stance(factor), jobs=1)
        assert table.own_stance_both_mean[0] == pytest.approx(factor * table.contact_time_both_mean[0], rel=0.02)
    found = run_study(folder, folder / "m.csv", measures=stance(1000), jobs=1).tests.set_index(["measure", "side"])
    assert found.difference["own_stance", "both"] == pytest.approx(found.difference["contact_time", "both"], abs=1)


def test_peak_force_between_two_speeds_agrees_with_scipy_on_the_true_peaks(data):
    study = on_real_people.speeds()
    assert on_real_people.both_legs(study, "peak_force").statistic == pytest.approx(
        on_real_people.true_test().statistic, rel=0.05
    )


def test_stride_time_varies_more_in_parkinson_s_disease(data):
    found = on_real_people.both_legs(on_real_people.parkinson(), "stride_time_cv")
    assert (found["second"], found.n) == ("parkinson", 82)
    assert found.ci_low > 0.3
    assert found.p_holm < 0.001


def test_a_study_s_own_settings_give_its_tables_again(cli, folder, tmp_path):
    arguments = "study", folder, "--manifest", folder / "m.csv", "--jobs", 1
    flags = "--measures", "peak_force,cadence", "--legs", "left", "--speed", 3, "--correct", "*vertical*:scale=1.02"
    first = cli(*arguments, *flags, "--out", tmp_path / "a")
    again = cli(*arguments, "--settings", tmp_path / "a" / "settings.json", "--out", tmp_path / "b")
    assert first.out.splitlines()[:-1] == again.out.splitlines()[:-1]
    for name in ("tests.csv", "recordings.csv", "settings.json"):
        assert (tmp_path / "a" / name).read_text("utf-8") == (tmp_path / "b" / name).read_text("utf-8")


def test_a_batch_s_own_settings_give_its_table_again(cli, folder, tmp_path):
    arguments = "batch", folder, "--pattern", "1.csv", "--details", "--jobs", 1
    cli(*arguments, "--analysis", "symmetry", "--mass", 66, "--out", tmp_path / "a.csv")
    cli(*arguments, "--settings", tmp_path / "a.settings.json", "--out", tmp_path / "b.csv")
    assert (tmp_path / "a.csv").read_text("utf-8") == (tmp_path / "b.csv").read_text("utf-8")


@pytest.mark.parametrize("stages", [("3", "3.0"), ("3", ""), ("", "")])
def test_a_file_is_listed_again_only_for_another_stage(folder, stages):
    manifest = pd.DataFrame({"file": "1.csv", "participant": "P", "condition": ["a", "b"], "stage_m_s": stages})
    with pytest.raises(InvalidValueError, match="listed twice"):
        run_study(folder, manifest)
