"""Build limits from healthy people's recordings. The defaults and a team's own come from this one rule."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError
from gaitcore.symmetry.calibration import ScoreDistribution
from gaitcore.symmetry.metrics import Reference
from gaitcore.words import counted

FEWEST_PEOPLE = 8
_LEAST_SCALE_PCT = 0.01


@dataclass(frozen=True)
class Limits:
    """`thresholds` are Robinson indices by measure."""

    thresholds: dict[str, float]
    recordings: int
    calibration: ScoreDistribution

    @property
    def people(self) -> int:
        return self.calibration.people

    @property
    def sentence(self) -> str:
        return f"Built from {counted(self.recordings, 'recording')} of {self.people} people."


def build_limits(healthy: Iterable[tuple[Hashable, Mapping[str, float]]], reference: Reference) -> Limits:
    """Limits at which the verdict flags about 1 in 20 healthy people who had no part in them.

    `healthy` gives each recording's person, and its Robinson indices by measure. Every person weighs the same.
    Each recording is scored on scales from the other people, and the limit is the upper 95 % prediction bound
    of those scores, by Student's t. A measure that too few people have gets none.
    """
    pairs = list(healthy)
    allowances = pd.Series({metric.key: metric.allowance for metric in reference.metrics if metric.can_flag})
    primary = [metric.key for metric in reference.metrics if metric.primary]
    people = pd.factorize(pd.Series([person for person, _ in pairs], dtype=object))[0]
    sizes = (
        pd.DataFrame([dict(indices) for _, indices in pairs], people, allowances.index, float)
        .abs()
        .dropna(subset=primary)
    )
    squares = (sizes**2).groupby(level=0).mean()
    if len(squares) < FEWEST_PEOPLE:
        raise InvalidValueError(
            f"Limits need healthy recordings of at least {FEWEST_PEOPLE} people, and these are of {len(squares)}."
        )
    squares = squares.loc[:, squares.count() >= FEWEST_PEOPLE]
    calibration = _calibration(sizes[squares.columns], squares, allowances[squares.columns], primary)
    return Limits(calibration.thresholds(), len(sizes), calibration)


def _calibration(
    sizes: pd.DataFrame, squares: pd.DataFrame, allowances: pd.Series, primary: list[str]
) -> ScoreDistribution:
    people = len(squares)
    of_others = (squares.sum() - squares.fillna(0)) / (squares.count() - squares.notna())
    left_out = _scales(of_others, primary, people - 1) * allowances
    roots = (sizes / left_out.loc[sizes.index].to_numpy()).max(axis=1) ** 0.5
    mean = roots.groupby(level=0).mean().mean()
    variance = max(((roots - mean) ** 2).groupby(level=0).mean().sum() / (people - 1), 1e-12)
    own = roots.groupby(level=0).var().dropna()
    # With too few people recorded twice, stages are taken to be unrelated, which can only widen their limits.
    own_share = min(own.mean() / variance, 1) if len(own) >= FEWEST_PEOPLE else 1
    scales = (_scales(squares.mean().to_frame().T, primary, people) * allowances).iloc[0]
    by_key = {str(key): float(scale) for key, scale in scales.items()}
    return ScoreDistribution(by_key, float(mean), float(np.sqrt(variance)), float(own_share), people)


def _scales(mean_squares: pd.DataFrame, alike: list[str], people: int) -> pd.DataFrame:
    """Each row's root mean squares. Those `alike` are drawn together by as much as chance would set them apart."""
    scales = mean_squares.clip(lower=_LEAST_SCALE_PCT**2) ** 0.5
    logs = np.log(scales[alike].to_numpy())
    apart = logs - logs.mean(axis=1, keepdims=True)
    variance = (apart**2).sum(axis=1, keepdims=True) / max(logs.shape[1] - 1, 1)
    by_chance = 1 / (2 * people)
    scales[alike] = np.exp(logs - apart * by_chance / np.maximum(variance, by_chance))
    return scales
