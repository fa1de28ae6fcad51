from functools import partial

import numpy as np
import pandas as pd
import pytest
import spm1d
from scipy import ndimage, stats
from statsmodels.formula.api import mixedlm, ols
from statsmodels.stats.anova import AnovaRM, anova_lm
from statsmodels.stats.multitest import multipletests

from gaitcore.notices import statement
from gaitcore.studies import StudySettings, curves, statistics
from gaitcore.studies.design import Design
from gaitcore.studies.methods import methods_section
from gaitcore.studies.statistics import reliability
from validation.study_errors import false_clusters, false_effects, false_ranks, sample_of

PAIRED, GROUPS = Design(("a", "b"), ("",)), Design(("",), ("x", "y"))
BUMP = np.exp(-(((np.arange(101) - 40) / 9) ** 2))


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def effects(groups, design, covariate=None):
    return statistics.tested(sample_of(groups, covariate), design).tests


def smooth_noise(*shape, seed=0):
    return 4 * ndimage.gaussian_filter1d(noise(*shape, 101, seed=seed), 6, mode="wrap")


def test_a_paired_test_has_its_closed_form():
    first = np.array([10.0, 20, 30, 40])
    (row,) = effects([np.column_stack([first, first + np.array([1, 2, 3, 6])])], PAIRED)
    error = np.sqrt(14 / 3 / 4)
    assert (row["difference"], row["statistic"], row["df"]) == pytest.approx((3, 3 / error, 3))
    assert (row["ci_low"], row["ci_high"]) == pytest.approx((3 - 3.1824 * error, 3 + 3.1824 * error), abs=1e-3)
    assert (row["effect_size"], row["rank_p"]) == pytest.approx((1.5 / error, 2 / 16))


def test_groups_get_welch_s_test_and_hedges_g():
    first, second = np.array([1.0, 2, 3]), np.array([4.0, 6, 8, 10, 12])
    (row,) = effects([first[:, None], second[:, None]], GROUPS)
    assert row["statistic"] == pytest.approx(6 / np.sqrt(1 / 3 + 10 / 5))
    assert row["df"] == pytest.approx((7 / 3) ** 2 / (1 / 18 + 1))
    assert row["effect_size"] == pytest.approx(6 / np.sqrt(42 / 6) * (1 - 3 / 23))
    assert row["rank_p"] == pytest.approx(2 / 56)


def test_repeated_measures_agree_with_statsmodels_and_are_corrected_for_sphericity():
    values = noise(9, 4) * [1, 1, 1, 4] + [0, 1, 0, 2]
    (row,) = effects([values], Design(tuple("abcd"), ("",)))
    long = pd.DataFrame(values).stack().rename("y").rename_axis(["person", "level"]).reset_index()
    assert row["statistic"] == pytest.approx(AnovaRM(long, "y", "person", ["level"]).fit().anova_table.iloc[0, 0])
    centre = np.eye(4) - 1 / 4
    roots = np.linalg.eigvalsh(centre @ np.cov(values.T) @ centre)
    assert row["df"] == pytest.approx(roots.sum() ** 2 / (roots**2).sum())
    assert row["df"] < 2


def in_long_form(groups):
    long = pd.DataFrame(np.vstack(groups)).stack().dropna().rename("y").rename_axis(["person", "level"]).reset_index()
    return long.assign(sign=np.where(long.person < len(groups[0]), 1, -1))


def test_a_mixed_anova_of_equal_groups_has_the_classical_f():
    groups = [noise(7, 3) + np.array([0, 1, 2]), noise(7, 3, seed=1) + 1]
    condition, _, interaction = effects(groups, Design(tuple("abc"), ("x", "y")))
    long = in_long_form(groups)
    long[["one", "two"]] = np.array([[1, 0], [0, 1], [-1, -1]])[long.level]
    full = ols("y ~ C(person) + one + two + one:sign + two:sign", long).fit()
    for row, rest in ((condition, "one:sign + two:sign"), (interaction, "one + two")):
        assert row["statistic"] == pytest.approx(anova_lm(ols(f"y ~ C(person) + {rest}", long).fit(), full).F[1])


def test_a_mixed_anova_of_unequal_groups_is_welch_s_test_of_means_and_of_changes():
    groups = [3 * noise(5, 2), noise(12, 2, seed=1) + np.array([0, 1])]
    _, group, interaction = effects(groups, Design(("a", "b"), ("x", "y")))
    for row, weights in ((group, [1, 1]), (interaction, [-1, 1])):
        welch = stats.ttest_ind(*(each @ weights for each in groups), equal_var=False)
        assert (row["statistic"], row["df_error"], row["p"]) == pytest.approx((welch[0] ** 2, welch.df, welch[1]))


def test_someone_who_missed_a_session_counts_as_in_statsmodels_mixed_model():
    values = 3 * noise(12, 1) + noise(12, 2, seed=1) + np.array([0, 1])
    values[[0, 1, 2], [0, 1, 1]] = np.nan
    (row,), theirs = effects([values], PAIRED), mixedlm("y ~ level", in_long_form([values]), groups="person").fit()
    assert (row["test"], row["n"]) == ("mixed-effects model", 12)
    assert row["difference"] == pytest.approx(theirs.params["level"], rel=1e-3)
    assert row["statistic"] == pytest.approx(theirs.tvalues["level"], rel=0.1)
    assert 7 < row["df"] < 10


def test_a_covariate_explains_away_a_difference_and_has_statsmodels_slope():
    age = np.concatenate([noise(15), noise(15, seed=1) + 2])
    groups = np.split((2 * age + noise(30, seed=2))[:, None], 2)
    found = statistics.tested(sample_of(groups, age), Design(("",), ("x", "y"), ("age",)))
    (group,), (slope,) = found.tests, found.slopes
    theirs = ols("y ~ C(-sign) + age", in_long_form(groups).assign(age=age)).fit(cov_type="HC2")
    assert (group["difference"], slope["slope"]) == pytest.approx(tuple(theirs.params[1:]))
    assert (group["statistic"], slope["statistic"]) == pytest.approx(tuple(theirs.tvalues[1:]))
    assert slope["ci_low"] < 2 < slope["ci_high"]
    assert effects(groups, GROUPS)[0]["p"] < 0.001 < 0.05 < group["p"]


@pytest.mark.slow
def test_a_small_group_that_varies_more_shows_no_more_false_effects():
    case = (6, 18, 3)
    for found in (false_effects(case, 1000, 2), false_ranks(case, 1000), false_clusters(case, 200, 1)):
        assert all(0.02 < share < 0.08 for share in found.values())


@pytest.mark.parametrize("design", [PAIRED, Design(tuple("abc"), ("",)), Design(("a", "b"), ("x", "y"))])
@pytest.mark.parametrize("people", [0, 1, 4])
def test_too_few_people_or_no_spread_give_no_statistic(design, people):
    rows = effects([np.ones((people, len(design.conditions)))] * len(design.groups), design)
    assert [row.get("p") for row in rows] == [None] * (3 if design.between else 1)


def test_holm_corrects_within_a_side():
    table = pd.DataFrame({"side": [*["both"] * 4, "left"], "effect": "group", "p": [0.01, 0.04, np.nan, 0.03, 0.02]})
    corrected = statistics.with_holm(table.assign(rank_p=np.nan))
    assert list(corrected.p_holm) == pytest.approx([0.03, 0.06, np.nan, 0.06, 0.02], nan_ok=True)
    many = pd.DataFrame({"side": "both", "effect": "group", "p": noise(30) ** 2 / 20, "rank_p": 1.0})
    assert list(statistics.with_holm(many).p_holm) == pytest.approx(multipletests(many.p, method="holm")[1])


def test_the_icc_of_shrout_and_fleiss_s_example():
    found = reliability(
        np.array([[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7.0]])
    )
    assert (found["icc"], found["icc_low"], found["icc_high"]) == pytest.approx((0.29, 0.019, 0.761), abs=1e-3)


def test_the_standard_error_of_measurement_is_the_noise_that_was_put_in():
    found = reliability(3 * noise(4000, 1) + noise(4000, 2, seed=1))
    assert (found["icc"], found["sem"], found["sdc"]) == pytest.approx((0.9, 1, 2.77), rel=0.03)


@pytest.mark.parametrize("design", [PAIRED, GROUPS])
def test_clusters_agree_with_spm1d(design):
    first, second = smooth_noise(8), smooth_noise(8, seed=1) + 4 * BUMP
    groups = [np.stack([first, second], axis=1)] if design.within else [first[:, None], second[:, None]]
    (field,) = curves.fields(groups, design, StudySettings(permutations=20_000))
    (cluster,) = curves.clusters(field, (second - first).mean(axis=0))
    name, tested = "ttest_paired" if design.within else "ttest2", (second[:, 1:100], first[:, 1:100])
    exact = getattr(spm1d.stats.nonparam, name)(*tested).inference(
        0.05, two_tailed=True, iterations=-1, force_iterations=True
    )
    by_theory = getattr(spm1d.stats, name)(*tested).inference(0.05, two_tailed=True)
    assert np.sqrt(field.f) == pytest.approx(np.abs(exact.z))
    for theirs, threshold_within, ends_within in ((exact, 0.01, 0.2), (by_theory, 0.1, 1)):
        assert cluster["threshold"] == pytest.approx(np.abs(theirs.zstar).max(), rel=threshold_within)
        ends = [np.add(each.endpoints, 1) for each in theirs.clusters]
        assert ends == [pytest.approx([cluster["start_pct"], cluster["end_pct"]], abs=ends_within)]


@pytest.mark.filterwarnings("ignore::UserWarning")  # about its residuals, which F does not need
def test_the_f_of_three_conditions_is_spm1d_s():
    values = smooth_noise(7, 3)
    (field,) = curves.fields([values], Design(tuple("abc"), ("",)), StudySettings(permutations=199))
    theirs = spm1d.stats.anova1rm(values.reshape(21, 101), np.tile(range(3), 7), np.repeat(range(7), 3), equal_var=True)
    assert field.f == pytest.approx(theirs.z[1:100])


@pytest.mark.slow
@pytest.mark.parametrize("design", [PAIRED, GROUPS, Design(("a", "b"), ("x", "y"))])
def test_about_one_study_in_twenty_shows_a_cluster_by_chance(design):
    def shows_one(seed):
        groups = np.array_split(smooth_noise(13, len(design.conditions), seed=seed), len(design.groups))
        fields = curves.fields(groups, design, StudySettings(permutations=239, seed=seed))
        return any(any(curves.clusters(field, None)) for field in fields)

    assert 0.02 <= np.mean([shows_one(seed) for seed in range(300)]) <= 0.08


@pytest.mark.parametrize(("people", "can"), [(5, False), (6, True)])
def test_five_pairs_are_too_few_for_any_cluster(people, can):
    values = smooth_noise(people, 2) + 50 * np.outer([0, 1], BUMP)
    (field,) = curves.fields([values], PAIRED, StudySettings())
    assert (field.can_differ, any(curves.clusters(field, None))) == (can, can)


def test_the_methods_of_many_files_make_one_paragraph():
    rate, cut = partial(statement, "Sampled at {hz:g} Hz."), statement("Cut at {hz} Hz.", hz=40)
    texts = [[rate(hz=300), cut], [rate(hz=1000), statement("Drift was removed."), cut]]
    paragraph = methods_section({"running": texts}, failed=0)
    assert paragraph.endswith(". Sampled at 300 to 1000 Hz. Drift was removed (1 of 2). Cut at 40 Hz.\n")


def test_whole_sentences_that_differ_are_counted_and_not_run_together():
    texts = [[statement("{sides}", sides=each)] for each in ("Named.", "Unknown.", "Named.")]
    assert methods_section({"running": texts}, failed=0).endswith(". Named (2 of 3). Unknown (1 of 3).\n")


def test_what_two_gaits_share_is_said_once_and_sources_are_listed():
    kinds = {
        "running": [[statement("Cut at {hz} Hz.", hz=40), statement("Split after the paper.", "halabi")]],
        "walking": [[statement("Cut at {hz} Hz.", hz=20), statement("Turns went, as Holm did not.")]],
    }
    shared, running, walking, heading, reference = methods_section(kinds, failed=0).split("\n\n")
    assert shared.endswith(". Cut at 20 to 40 Hz.")
    assert (running.count("Cut"), walking, heading) == (
        0,
        "Walking (1 recording): Turns went, as Holm did not.",
        "References",
    )
    assert reference.startswith("Halabi R")
