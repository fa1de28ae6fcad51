import json
import re
from dataclasses import replace

import nbformat
import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats

import gaitcore
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import GaitcoreError
from gaitcore.notices import Notice
from gaitcore.report import ReportOptions, render
from gaitcore.report.study import study_files, study_report
from gaitcore.running import RunningSettings, analyse_running
from gaitcore.studies import StudySettings, compare_results
from gaitcore.studies.analysis import compare
from gaitcore.studies.design import roles
from gaitcore.studies.measures import SIDES, measured
from gaitcore.studies.references import REFERENCES
from gaitcore.symmetry import StepEdits
from tests.support import ROOT, codes

FEW = StudySettings(measures="peak_force,stride_time_cv", permutations=199)


def run(seed, sides=True, rule="stance", **runner):
    recording = synthetic_run(Runner(**runner), 8, 200, seed).recording
    recording = recording if sides else replace(recording, channels=recording.channels[:1])
    return analyse_running(recording, RunningSettings(loading_rule=rule, resamples=200))


@pytest.fixture(scope="module")
def shoes():
    """Seven people, whose contact is shorter in the new shoe. The last has only the old one."""
    rows = [(person, shoe) for person in range(7) for shoe in ("old", "new")][:-1]
    results = [
        run(at, sides=at != 1, mass_kg=55 + 5 * person, contact_s=0.25 if shoe == "old" else 0.22)
        for at, (person, shoe) in enumerate(rows)
    ]
    return results, pd.DataFrame({"participant": [f"Person {x}" for x, _ in rows], "condition": [x for _, x in rows]})


@pytest.fixture(scope="module")
def study(shoes):
    return compare_results(*shoes, FEW)


@pytest.fixture(scope="module")
def paces():
    """Eight people at three speeds. Contact is 20 ms shorter for each m/s, and the second group runs 1 m/s faster."""
    rows = [(f"P{x}", "slow" if x < 4 else "fast", 2.5 + 0.5 * at + (x > 3)) for x in range(8) for at in range(3)]
    results = [run(at, contact_s=0.31 - 0.02 * speed + 0.001 * (at // 3 % 4)) for at, (*_, speed) in enumerate(rows)]
    return results, pd.DataFrame(rows, columns=["participant", "group", "Speed"])


def peak_bw(result):
    return result.steps.groupby("side").peak_n.mean().mean() / result.weight_n("bw")


def test_the_second_condition_minus_the_first_is_tested_in_body_weights(shoes):
    study = compare_results(shoes[0][:12], shoes[1][:12], FEW)
    row = study.tests.set_index(["measure", "side"]).loc["peak_force", "both"]
    old, new = np.reshape([peak_bw(each) for each in shoes[0][:12]], (6, 2)).T
    assert (row.statistic, row.p) == pytest.approx(tuple(stats.ttest_rel(new, old)))
    assert row.difference == pytest.approx(old.mean() * (0.25 / 0.22 - 1), rel=0.1)
    assert (row["first"], row["second"], row.unit) == ("old", "new", "BW")
    assert list(study.cells["mean"][:2]) == pytest.approx([old.mean(), new.mean()])
    assert study.headline == "1 of 2 measures differs between old and new: peak force."
    assert any(each.start_pct < 45 < each.end_pct for each in study.clusters.itertuples())


def test_those_missing_from_a_pair_or_a_side_are_counted_and_named(study):
    tests = study.tests[study.tests.measure == "peak_force"].set_index("side")
    assert tests.n.to_dict() == dict.fromkeys(SIDES, 7)
    assert set(tests.test) == {"mixed-effects model"}
    assert list(study.cells.query("measure == 'peak_force' and side == 'left'").n) == [7, 5]
    assert "1 participant: Person 6 (lacks “new”)" in study.warnings[0]
    assert re.search("Left and right are not known in 1 recording[^.]*: row 2", " ".join(study.warnings))


def test_a_measure_that_someone_lacks_is_named_by_its_label(shoes):
    found = [measured(each) for each in shoes[0]]
    found[-1] = replace(found[-1], values=[each for each in found[-1].values if each[0] != "stride_time_cv"])
    study = compare(roles(shoes[1].assign(file="f"), FEW), found, FEW)
    assert "Not everyone has stride time variability, so n is lower there." in study.warnings


def test_a_repeated_recording_is_averaged_and_adds_no_participant(shoes):
    results, manifest = shoes
    again = [run(50 + person, mass_kg=55 + 5 * person) for person in range(3)]
    study = compare_results(results + again, pd.concat([manifest, manifest[:6:2]]), FEW)
    assert study.tests.n[0] == 7
    assert study.participants.value[0] == pytest.approx((peak_bw(results[0]) + peak_bw(again[0])) / 2)
    assert study.reliability[["condition", "n", "repeats"]].drop_duplicates().values.tolist() == [["old", 3, 2]]


def test_both_factors_give_three_effects_and_every_pair(shoes):
    results, manifest = shoes
    study = compare_results(results, manifest.assign(group=[*["light"] * 6, *["heavy"] * 7]), FEW)
    tests = study.tests[:3].set_index("effect")
    assert (tests.p_holm < 0.05).to_dict() == {"condition": True, "group": False, "interaction": False}
    assert list(study.pairs["second"][:4]) == ["light, new", "heavy, new", "heavy, old", "heavy, new"]
    assert b"heavy, new" in render(study_report(study), "html")


def test_groups_that_differ_only_in_speed_do_not_differ_once_adjusted_for_it(paces):
    plain, adjusted = (
        compare_results(*paces, StudySettings(measures="contact_time", covariate=name, permutations=199))
        for name in (None, "speed")
    )
    assert plain.tests.difference[0] == pytest.approx(-19, abs=2)
    assert (adjusted.tests.effect[0], adjusted.tests.difference[0]) == ("group", pytest.approx(0, abs=2))
    assert adjusted.slopes.slope[0] == pytest.approx(-19, abs=2)
    assert "adjusted for speed" in adjusted.headline
    assert adjusted.reliability.empty
    points, fitted = gaitcore.plots(adjusted)["Contact time against speed"].data[:2]
    assert np.interp(points.x, fitted.x, fitted.y) == pytest.approx(points.y, abs=4)
    assert b"Speed (m/s)" in study_files(adjusted)["scatter.svg"]


def test_a_column_of_measurements_gives_slopes_and_not_groups(paces):
    manifest = paces[1].assign(age=np.repeat(np.arange(8) ** 2 + 20.5, 3))
    study = compare_results(paces[0], manifest, replace(FEW, group="age", covariate="speed"))
    assert (study.design.groups, study.design.covariates) == (("",), ("speed", "age"))
    assert "study.covariate_assumed" in codes(study)
    assert study.headline.endswith("with speed and age: peak force.")
    assert b"per m/s of speed" in render(study_report(study), "html")


def test_a_category_is_a_covariate_and_a_blank_one_is_left_out(paces):
    manifest = paces[1].assign(sex=["", *np.repeat(["F", "m", "M", "f"] * 2, 3)[1:]])
    study = compare_results(paces[0], manifest, replace(FEW, covariate="sex"))
    assert (set(study.slopes.covariate), study.recordings) == ({"sex: m"}, 23)
    assert "row 1 (Its sex is not known)" in study.warnings[0]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([5] * 24, "same in every"),
        ([1] * 12 + [2] * 12, "cannot be told from"),
        (["1", "2,5", "3 y"] * 8, '"3 y" is not'),
    ],
)
def test_a_covariate_that_can_say_nothing_is_refused(paces, cells, cause):
    with pytest.raises(GaitcoreError, match=cause):
        compare_results(paces[0], paces[1].assign(age=cells), replace(FEW, covariate="age"))


def test_each_stage_counts_at_its_own_speed():
    def staged(seed):
        runners = Runner(), Runner(cadence_spm=186, contact_s=0.2)
        parts = [synthetic_run(each, 30, 200, seed).recording for each in runners]
        force = parts[0].main_channel.with_values(np.concatenate([each.main_channel.values for each in parts]))
        return analyse_running(replace(parts[0], channels=(force,)), edits=StepEdits(speeds=((0, 30, 3), (30, 60, 4))))

    results, settings = [staged(seed) for seed in range(3)], StudySettings(covariate="speed", measures="cadence")
    study = compare_results(results, pd.DataFrame({"participant": list("abc")}), settings)
    assert study.slopes.slope[0] == pytest.approx(186 - Runner().cadence_spm, abs=1)
    assert (study.recordings, "speed.stages" in codes(study)) == (3, False)


def test_the_headline_and_the_report_follow_the_legs_chosen(study):
    left = study.of_legs("left")
    assert left.headline.startswith("Left leg: 1 of 2 measures")
    assert left.key_figures()[0] != study.key_figures()[0]
    page = render(study_report(left), "html")
    assert (b"Left leg: mean" in page, b"Both legs: mean" in page) == (True, False)


def test_identical_conditions_are_called_so(shoes):
    results, manifest = shoes
    assert "identical" in compare_results([x for x in results[:6:2] for _ in "ab"], manifest[:6], FEW).headline
    assert "Too few people" in compare_results(results[:2], manifest[:2], FEW).headline


def test_a_measure_that_is_withheld_does_not_reach_a_study():
    recording = synthetic_run(Runner(), 8, 200).recording
    doubt = Notice("force.doubted", "The peaks are in doubt.", {}, measures=("peak_force",))
    found = measured(analyse_running(recording.noting(doubt)))
    assert {each.key for each in found.measures} & {"peak_force", "peak_force_cv", "contact_time"} == {"contact_time"}
    assert found.curve_bw == []


def test_a_limp_is_not_variability():
    even, limping = (run(0, contact_asymmetry_pct=asymmetry) for asymmetry in (0, 15))
    cv = [next(x[2] for x in measured(each).values if x[:2] == ("contact_time_cv", "both")) for each in (even, limping)]
    assert cv[1] == pytest.approx(cv[0], rel=0.1)


def test_a_change_of_pace_is_not_variability_and_is_named():
    paces = [synthetic_run(each, 30, 200).recording for each in (Runner(), Runner(cadence_spm=186, contact_s=0.2))]
    force = np.concatenate([each.main_channel.values for each in paces])
    found = measured(analyse_running(replace(paces[0], channels=(paces[0].main_channel.with_values(force),))))
    assert next(x[2] for x in found.values if x[:2] == ("contact_time_cv", "both")) < 3
    assert "speed.stages" in found.codes


def test_loading_rates_of_two_rules_are_not_compared():
    results = [run(seed, rule="auto", impact=0.4 * (seed % 2)) for seed in range(4)]
    manifest = pd.DataFrame({"participant": list("abcd"), "group": list("xxyy")})
    with pytest.raises(GaitcoreError, match='no measure "loading_rate"'):
        compare_results(results, manifest, StudySettings(measures="loading_rate"))
    assert any("different rules" in each for each in compare_results(results, manifest, FEW).warnings)


def test_a_report_can_leave_out_every_name(study):
    for hidden in (False, True):
        report = study_report(study, ReportOptions(hide_name=hidden))
        assert (b"Person " in render(report, "html")) != hidden
        assert any("Person " in table.to_csv() for table in report.data.values()) != hidden


def test_the_methods_repeat_nothing_and_are_of_the_study(study):
    text, references = study.methods_text.split("\n\nReferences\n\n")
    sentences = re.split(r"(?<=\.)\s+(?=[A-Z])", text)
    assert len(set(sentences)) == len(sentences)
    assert not re.search("bootstrap|flagged|verdict", text)
    assert re.findall(r"^\w+", references, re.M) == ["Bell", "Halabi", "Holm", "Nichols", "Robinson"]


def test_every_source_that_a_methods_text_can_cite_is_listed_with_that_year():
    listed = {re.match(r"(\w+) .*?\((.*?)\)", each).groups() for each in REFERENCES.values()}
    source = " ".join(path.read_text("utf-8") for path in (ROOT / "gaitcore").rglob("*.py"))
    cited = set(re.findall(r"([A-Z]\w+)(?:, \w+)?(?: and \w+| et al\.),? \(?((?:19|20)\d\d)\b", source))
    assert len(cited) > 4
    assert cited <= listed


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"group": "xy"}, 'no column "participant"'),
        ({"participant": "ab"}, 'needs a column "condition"'),
        ({"participant": "aa", "group": "xy"}, '"a" is in more than one group'),
        ({"participant": "ab", "condition": "xy"}, 'call the column "group"'),
        ({"participant": "abc", "group": "xyX"}, "differ only in capitals"),
        ({"participant": "abcdefghi", "group": "abcdefghi"}, "9 groups"),
    ],
)
def test_a_design_that_would_mislead_is_refused(columns, cause):
    with pytest.raises(GaitcoreError, match=cause):
        roles(pd.DataFrame({name: list(cells) for name, cells in columns.items()}).assign(file="f"), StudySettings())


@pytest.mark.slow
def test_the_example_notebook_runs(tmp_path, monkeypatch):
    notebook, names = nbformat.read(ROOT / "examples" / "study.ipynb", as_version=4), {}
    nbformat.validate(notebook)
    monkeypatch.chdir(tmp_path)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, names)
    found = names["study"].tests.set_index(["measure", "side"]).loc["peak_force", "right_minus_left"]
    assert found.ci_low < 6 < found.ci_high < 8
    assert "time_to_peak" in set(names["study"].tests.measure)
    assert (tmp_path / "study.pdf").read_bytes().startswith(b"%PDF")
    assert json.dumps(names["study"].to_json(), allow_nan=False)


def test_the_citation_is_of_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == gaitcore.__version__
