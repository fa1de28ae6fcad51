"""The one model behind a study's tests: a mean a cell, a slope a covariate, and a random intercept a person.

statsmodels' MixedLM gives the weights. Its own tests assume equal variances and many people, so the errors come from
each person's residuals instead (Bell and McCaffrey 2002), with Satterthwaite's degrees of freedom over the groups.
With complete data and no covariate, that is exactly the paired t, Welch's t or Greenhouse and Geisser's F.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import stats

from gaitcore.recording import Floats, Ints

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Sample:
    """One measure and side, a row a value. People, groups and conditions are numbered from 0."""

    values: Floats
    person: Ints
    group: Ints
    condition: Ints
    covariates: Floats


@dataclass(frozen=True, eq=False)
class Fit:
    """`estimates` are the cells' means, at the covariates' means, and then the slopes.

    The rest have a row a person: their `pulls` on the estimates, and what the degrees of freedom of those need.
    """

    estimates: Floats
    pulls: Floats
    group: Ints
    loadings: Floats
    basis: Floats
    size: float

    def test(self, contrasts: Floats) -> dict[str, float]:
        """F for orthonormal `contrasts`, a row each. Empty when the values do not vary."""
        pulls, loadings = self.pulls @ contrasts.T, self.loadings @ contrasts.T
        spread = pulls.T @ pulls
        if np.trace(spread) <= (_ROUNDING * self.size) ** 2:
            return {}
        # Under the model, each person's share of a contrast's variance, and how the fit ties people together.
        ties = np.einsum("nkp,nkc->cnp", self.basis, loadings)
        tied = (ties**2).sum(axis=2)
        shares, uncertainty = (loadings**2).sum(axis=1).T - tied, 0.0
        for group in np.unique(self.group):
            own = self.group == group
            if (expected := (shares[:, own].sum(axis=1) ** 2).sum()) > 0:
                overlap = ((ties[:, own].mT @ ties[:, own]) ** 2).sum() - (tied[:, own] ** 2).sum()
                freedom = expected / ((shares[:, own] ** 2).sum() + overlap)
                uncertainty += ((pulls[own].T @ pulls[own]) ** 2).sum() / freedom
        f = ((contrasts @ self.estimates) ** 2).sum() / np.trace(spread)
        df, df_error = np.trace(spread) ** 2 / (spread**2).sum(), np.trace(spread) ** 2 / uncertainty
        return {"statistic": f, "df": df, "df_error": df_error, "p": stats.f.sf(f, df, df_error)}

    def difference(self, contrast: Floats) -> dict[str, float]:
        """One contrast with its 95 % confidence interval, and its t."""
        if not (found := self.test(contrast[None])):
            return {}
        value, error = float(contrast @ self.estimates), float(np.linalg.norm(self.pulls @ contrast))
        margin = stats.t.ppf(0.975, found["df_error"]) * error
        interval = {"difference": value, "ci_low": value - margin, "ci_high": value + margin}
        return {"statistic": value / error, "df": found["df_error"], "p": found["p"]} | interval


def predictors(sample: Sample, groups: int, conditions: int) -> Floats:
    cells = np.eye(groups * conditions)[sample.group * conditions + sample.condition]
    return np.column_stack([cells, sample.covariates - sample.covariates.mean(axis=0)])


def needs_weights(sample: Sample, conditions: int) -> bool:
    """Where everyone has each condition once, and keeps their covariates, the weights change no estimate."""
    _, first, person = np.unique(sample.person, return_index=True, return_inverse=True)
    changes = (sample.covariates != sample.covariates[first][person]).any()
    return bool(changes or (np.bincount(person) != conditions).any())


def fit(sample: Sample, groups: int, conditions: int) -> Fit | None:
    """None unless every estimate could still be made without any one person."""
    if not len(sample.values):
        return None
    x, (_, first, person) = (
        predictors(sample, groups, conditions),
        np.unique(sample.person, return_index=True, return_inverse=True),
    )
    if np.linalg.matrix_rank(x) < x.shape[1]:
        return None
    sizes, order = np.bincount(person), np.argsort(person, kind="stable")
    slot = np.arange(len(x)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    table = np.zeros((len(sizes), sizes.max(), x.shape[1] + 2))
    table[person[order], slot] = np.column_stack([x, sample.values, np.ones(len(x))])[order]
    if needs_weights(sample, conditions):
        shrink = 1 - 1 / np.sqrt(1 + sizes * _variance_ratio(sample.values, x, person))
        table -= table[..., -1:] * table.sum(axis=1, keepdims=True) * (shrink / sizes)[:, None, None]
    basis, triangle = np.linalg.qr(table[..., :-2].reshape(-1, x.shape[1]))
    basis, y, inverse = basis.reshape(*table.shape[:2], -1), table[..., -2], np.linalg.inv(triangle)
    along = np.einsum("nkp,nk->p", basis, y)
    left, leverage, right = np.linalg.svd(basis, full_matrices=False)
    if leverage.max() > 1 - _ROUNDING:
        return None
    loadings = left * (leverage / np.sqrt(1 - leverage**2))[:, None] @ right @ inverse.T
    pulls = np.einsum("nkp,nk->np", loadings, y - basis @ along)
    return Fit(inverse @ along, pulls, sample.group[first], loadings, basis, float(np.abs(sample.values).max()))


def _variance_ratio(values: Floats, x: Floats, person: Ints) -> float:
    """The variance between people over that within them, by restricted maximum likelihood."""
    from statsmodels.regression.mixed_linear_model import MixedLM

    rest = values - x @ np.linalg.lstsq(x, values)[0]
    within = rest - (np.bincount(person, rest) / np.bincount(person))[person]
    if within.std() <= _ROUNDING * np.abs(values).max():
        return 0.0
    start = np.sqrt(max(rest.var() / (within @ within) * (len(rest) - person.max() - 1) - 1, 0.1))
    with warnings.catch_warnings():
        # It warns of a variance near zero, and of its own standard errors, which are not used.
        warnings.simplefilter("ignore")
        found = MixedLM(rest / rest.std(), x, person).fit(np.array([start]), method="nm", xtol=0.01, ftol=0.01)
    return float(found.cov_re_unscaled[0, 0])
