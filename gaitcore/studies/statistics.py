"""The tests of one measure: those of `model`, with effect sizes and tests by ranks, and reliability."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg, stats

from gaitcore.recording import Floats
from gaitcore.studies import model
from gaitcore.studies.design import Design
from gaitcore.studies.model import Fit, Sample

Row = dict[str, Any]
_RANKED = ["rank_test", "rank_statistic", "rank_p", "rank_p_holm"]
_DIFFERENCE = ["first", "second", "difference", "ci_low", "ci_high", "effect_size", "effect_size_name"]
TEST_COLUMNS = ["effect", "test", "n", "statistic", "df", "df_error", "p", "p_holm", *_DIFFERENCE, *_RANKED]
SLOPE_COLUMNS = ["covariate", "test", "n", "slope", "ci_low", "ci_high", "statistic", "df", "p", "p_holm"]
RELIABILITY_COLUMNS = ["n", "repeats", "icc", "icc_low", "icc_high", "sem", "sdc"]
MIXED_MODEL = "mixed-effects model"
_FEWEST_FOR_AN_ICC = 3


class Tested(NamedTuple):
    """A row a cell, an effect, a pair of cells and a covariate. With too few people or no spread, it has no p."""

    cells: list[Row]
    tests: list[Row]
    pairs: list[Row]
    slopes: list[Row]


def tested(sample: Sample, design: Design) -> Tested:
    fit, cells = model.fit(sample, len(design.groups), len(design.conditions)), len(design.cells)
    people = len(np.unique(sample.person))
    common: Row = {"n": people}
    if model.needs_weights(sample, len(design.conditions)):
        common["test"] = MIXED_MODEL
    elif design.covariates:
        common["test"] = "ANCOVA" if cells > 1 else "regression"
    measured = adjusted = _by_person(sample, sample.values, design)
    if fit and design.covariates:
        adjusted = _by_person(sample, sample.values - sample.covariates @ fit.estimates[cells:], design)
    pairs = [row | {"test": common.get("test", row["test"])} for row in _pairs(fit, adjusted, design)]
    slopes = []
    for name, contrast in zip(design.covariates, np.eye(cells + len(design.covariates))[cells:], strict=True):
        found = fit.difference(contrast) if fit else {}
        slopes.append({"covariate": name, "slope": found.get("difference")} | found | common)
    described = []
    for at, (cell, column) in enumerate(zip(design.cells, (x for each in measured for x in each.T), strict=True)):
        own = pd.Series(column)
        row = {"group": cell[0], "condition": cell[1], "n": own.count(), "mean": own.mean(), "sd": own.std()}
        described.append(row | {"model_mean": fit.estimates[at] if fit else np.nan})
    tests = pairs if design.is_pair else _effects(fit, adjusted, design)
    return Tested(described, [row | common for row in tests], [] if design.is_pair else pairs, slopes)


def _by_person(sample: Sample, values: Floats, design: Design) -> list[Floats]:
    """An array a group: a row a person and a column a condition, which is NaN where they lack it."""
    _, first, person = np.unique(sample.person, return_index=True, return_inverse=True)
    sums, counts = np.zeros((2, len(first), len(design.conditions)))
    np.add.at(sums, (person, sample.condition), values)
    np.add.at(counts, (person, sample.condition), 1)
    means = sums / np.where(counts, counts, np.nan)
    return [means[sample.group[first] == group] for group in range(len(design.groups))]


def _whole(values: Floats) -> Floats:
    return values[~np.isnan(values).any(axis=1)]


def contrasts(design: Design, effect: str) -> Floats:
    """Type III: each effect is averaged evenly over the levels of the other factor."""
    by_group, by_condition = (
        np.ones((1, len(levels))) if effect == other else linalg.helmert(len(levels))
        for levels, other in ((design.groups, "condition"), (design.conditions, "group"))
    )
    return np.pad(np.kron(by_group, by_condition), ((0, 0), (0, len(design.covariates))))


def _effects(fit: Fit | None, groups: Sequence[Floats], design: Design) -> list[Row]:
    both, whole = design.within and design.between, [_whole(each) for each in groups]
    name = "mixed ANOVA, unequal variances" if both else "repeated-measures ANOVA" if design.within else "Welch's ANOVA"
    rows = []
    for effect in design.effects:
        row: Row = {"effect": effect, "test": name}
        rows.append(row)
        if not (fit and (found := fit.test(contrasts(design, effect)))):
            continue
        explained = (
            found["statistic"]
            * (1 if effect == "condition" else len(groups) - 1)
            / (sum(map(len, groups)) - len(groups))
        )
        row |= found | {"effect_size": explained / (1 + explained), "effect_size_name": "partial eta squared"}
        if design.covariates:
            continue
        if not design.within and _vary(*groups):
            row |= _welch_anova([each[:, 0] for each in groups])
        if effect == "condition":
            row |= _ranked_within(np.vstack(whole))
        elif effect == "group":
            row |= ranked_between([each.mean(axis=1) for each in whole])
        elif len(design.conditions) == 2:
            row |= ranked_between([np.diff(each)[:, 0] for each in whole])
    return rows


def _pairs(fit: Fit | None, groups: Sequence[Floats], design: Design) -> Iterator[Row]:
    """Each two conditions within a group, and each two groups within a condition: the second minus the first."""
    count, picks = len(design.conditions), np.eye(len(design.cells) + len(design.covariates))
    cells, names = np.arange(len(design.cells)).reshape(-1, count), design.cell_names
    for effect, name, sets in (("condition", "paired t", cells), ("group", "Welch's t", cells.T)):
        for i, j in (pair for own in sets for pair in combinations(own, 2)):
            first, second = (groups[at // count][:, at % count] for at in (i, j))
            row = {"effect": effect, "test": name, "first": names[i], "second": names[j]}
            found = fit.difference(picks[j] - picks[i]) if fit else {}
            beside = (_within if effect == "condition" else _between)(first, second, found.get("difference"))
            # Ranks cannot be adjusted for a covariate.
            yield row | found | {key: x for key, x in beside.items() if not (design.covariates and key in _RANKED)}


def _within(first: Floats, second: Floats, difference: float | None) -> Row:
    values = np.column_stack([first, second])
    row, change = {"n": int((~np.isnan(values)).any(axis=1).sum())}, np.diff(_whole(values))
    if difference is None or not _vary(change):
        return row
    size = {"effect_size": difference / change.std(ddof=1), "effect_size_name": "Cohen's dz"}
    return row | size | _ranked_within(_whole(values))


def _between(first: Floats, second: Floats, difference: float | None) -> Row:
    from statsmodels.stats.meta_analysis import effectsize_smd

    first, second = first[~np.isnan(first)], second[~np.isnan(second)]
    row = {"n": len(first) + len(second)}
    if difference is None or not _vary(first, second):
        return row
    size = effectsize_smd(difference, second.std(ddof=1), len(second), 0, first.std(ddof=1), len(first))[0]
    return row | {"effect_size": size, "effect_size_name": "Hedges' g"} | ranked_between([second, first])


def with_holm(table: pd.DataFrame, family: str = "effect") -> pd.DataFrame:
    """A family is the rows of one side and effect, or covariate."""
    table = table.copy()
    for name in {"p", "rank_p"} & set(table):
        families = table[table[name].notna()].groupby(["side", family])[name]
        table[f"{name}_holm"] = families.transform(_holm).astype(float)
    return table


def _holm(p: pd.Series) -> pd.Series:
    """As statsmodels' `multipletests`, which takes a tenth of a second a family, since it collects garbage."""
    return (p.sort_values() * np.arange(len(p), 0, -1)).cummax().clip(upper=1).reindex(p.index)


def _vary(*samples: Floats) -> bool:
    return all(len(each) > 1 and np.ptp(each) > 1e-9 * np.abs(each).max() for each in samples)


def _welch_anova(samples: Sequence[Floats]) -> Row:
    from statsmodels.stats.oneway import anova_oneway

    found = anova_oneway(samples, use_var="unequal")
    return {"statistic": found.statistic, "df": found.df_num, "df_error": found.df_denom, "p": found.pvalue}


def _ranked(name: str, statistic: float, p: float) -> Row:
    return {"rank_test": name, "rank_statistic": statistic, "rank_p": p}


def _ranked_within(values: Floats) -> Row:
    if not _vary(np.diff(values)):
        return {}
    if values.shape[1] == 2:
        return _ranked("Wilcoxon signed-rank", *stats.wilcoxon(values[:, 1], values[:, 0]))
    return _ranked("Friedman", *stats.friedmanchisquare(*values.T))


def ranked_between(samples: Sequence[Floats]) -> Row:
    """The larger p of two tests: the first finds too much where spreads differ, and the second with few people."""
    if not _vary(*samples):
        return {}
    if len(samples) == 2:
        found = [_ranked("Mann-Whitney", *stats.mannwhitneyu(*samples))]
        if max(map(min, samples)) < min(map(max, samples)):
            found.append(_ranked("Brunner-Munzel", *stats.brunnermunzel(*samples)))
    else:
        ranks = np.split(stats.rankdata(np.concatenate(samples)), np.cumsum([len(each) for each in samples])[:-1])
        welch = _welch_anova(ranks)
        found = [
            _ranked("Kruskal-Wallis", *stats.kruskal(*samples)),
            _ranked("Welch's ANOVA on ranks", welch["statistic"], welch["p"]),
        ]
    return max(found, key=lambda row: row["rank_p"])


def reliability(values: Floats) -> dict[str, float] | None:
    """Test-retest ICC(A,1), also called ICC(2,1), with a column a repeat (McGraw and Wong 1996), if it can be told.

    The standard error of measurement counts a shift between repeats as error, as this ICC does.
    """
    n, k = values.shape
    if n < _FEWEST_FOR_AN_ICC or np.ptp(values, axis=1).max() <= 1e-9 * np.abs(values).max():
        return None
    people, repeats = k * values.mean(axis=1).var(ddof=1), n * values.mean(axis=0).var(ddof=1)
    residuals = values - values.mean(axis=0) - values.mean(axis=1, keepdims=True) + values.mean()
    error = (residuals**2).sum() / ((n - 1) * (k - 1))
    icc = (people - error) / (people + (k - 1) * error + k * (repeats - error) / n)

    # Satterthwaite's degrees of freedom, for the mix of the repeats' and the error's mean squares.
    parts = np.array([k * icc * repeats, (n * (1 - icc) + k * icc * (n - 1)) * error])
    df = parts.sum() ** 2 / (parts**2 / [k - 1, (n - 1) * (k - 1)]).sum()
    scaled = people * np.array([stats.f.ppf(0.025, df, n - 1), stats.f.ppf(0.975, df, n - 1)])
    low, high = n * (scaled - error) / (k * repeats + (k * n - k - n) * error + n * scaled)
    sem = np.sqrt(error + max(repeats - error, 0) / n)
    return dict(zip(RELIABILITY_COLUMNS, (n, k, icc, low, high, sem, 1.96 * np.sqrt(2) * sem), strict=True))
