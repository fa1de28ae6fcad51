"""Build limits from healthy people's recordings. The defaults and a team's own come from this one rule."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from gaitcore.errors import InvalidValueError
from gaitcore.symmetry.calibration import FALSE_ALARM_SHARE, ScoreDistribution
from gaitcore.symmetry.metrics import Reference
from gaitcore.words import counted

FEWEST_PEOPLE = 8
LOWEST_LIMIT_PCT = 1.0
_HIGHEST_LIMIT_PCT = 199.0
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
    of those scores, by Student's t. A measure that does not decide gets such a bound of its own.
    """
    pairs = list(healthy)
    keys = [metric.key for metric in reference.metrics if metric.can_flag]
    primary = [metric.key for metric in reference.metrics if metric.primary]
    people = pd.factorize(pd.Series([person for person, _ in pairs], dtype=object))[0]
    sizes = pd.DataFrame([dict(indices) for _, indices in pairs], people, keys, float).abs().dropna(subset=primary)
    squares = (sizes**2).groupby(level=0).mean()
    if len(squares) < FEWEST_PEOPLE:
        raise InvalidValueError(
            f"Limits need healthy recordings of at least {FEWEST_PEOPLE} people, and these are of {len(squares)}."
        )
    calibration = _calibration(sizes[primary], squares[primary])
    others = squares.drop(columns=primary).loc[:, lambda table: table.count() >= FEWEST_PEOPLE]
    limits = {key: scale * calibration.limit() for key, scale in calibration.scales.items()}
    limits |= dict(np.sqrt(others.mean()) * special.stdtrit(others.count(), 1 - FALSE_ALARM_SHARE / 2))
    rounded = {key: round(float(np.clip(x, LOWEST_LIMIT_PCT, _HIGHEST_LIMIT_PCT)), 1) for key, x in limits.items()}
    return Limits(rounded, len(sizes), calibration)


def _calibration(sizes: pd.DataFrame, squares: pd.DataFrame) -> ScoreDistribution:
    people = len(squares)
    left_out = _scales((squares.sum() - squares).to_numpy() / (people - 1), people - 1)
    roots = np.sqrt(sizes / left_out[squares.index.get_indexer(sizes.index)]).max(axis=1)
    mean = roots.groupby(level=0).mean().mean()
    variance = max(((roots - mean) ** 2).groupby(level=0).mean().sum() / (people - 1), 1e-12)
    own = roots.groupby(level=0).var().dropna()
    # With too few people recorded twice, stages are taken to be unrelated, which can only widen their limits.
    own_share = min(own.mean() / variance, 1) if len(own) >= FEWEST_PEOPLE else 1
    scales = dict(zip(sizes.columns, _scales(squares.mean().to_numpy()[None], people)[0].tolist(), strict=True))
    return ScoreDistribution(scales, float(mean), float(np.sqrt(variance)), float(own_share), people)


def _scales(mean_squares: np.ndarray, people: int) -> np.ndarray:
    """Each row's root mean squares, drawn together by as much as chance among so few people would set them apart."""
    logs = np.log(np.maximum(mean_squares, _LEAST_SCALE_PCT**2)) / 2
    apart = logs - logs.mean(axis=1, keepdims=True)
    variance = (apart**2).sum(axis=1, keepdims=True) / max(logs.shape[1] - 1, 1)
    by_chance = 1 / (2 * people)
    return np.exp(logs - apart * by_chance / np.maximum(variance, by_chance))
