"""Compare the legs in a table of steps, measure by measure."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError
from gaitcore.notices import Notice
from gaitcore.recording import Floats
from gaitcore.steps.table import Steps
from gaitcore.symmetry.bootstrap import BlockBootstrap
from gaitcore.symmetry.indices import INDICES, ratio_of
from gaitcore.symmetry.metrics import BY_THE_TEAM, Metric, Reference
from gaitcore.symmetry.settings import ComparisonSettings

FEWEST_STEPS = 5
"""Of each leg, for an interval."""
_NARROW_SHARE = 1 / 3
"""Of the limit. With a margin under this, the estimate alone says on which side of the limit a measure lies."""

Interval = tuple[float, float, float]
"""An estimate, and the low and high ends of its 95 % confidence interval."""


@dataclass(frozen=True)
class Asymmetry:
    """One measure's difference between the legs. What could not be estimated is NaN."""

    metric: Metric
    means: tuple[float, float]
    deviations: tuple[float, float]
    counts: tuple[int, int]
    ratio: Interval
    """Right (or B) over left (or A)."""
    log_drift_per_min: Interval
    withheld: Notice | None = None
    """Why the signal cannot support this measure, whose numbers are then NaN."""

    def index(self, name: str = "robinson") -> Interval:
        value, low, high = (float(INDICES[name].of_ratio(ratio)) for ratio in self.ratio)
        return value, low, high

    def size(self, name: str = "robinson") -> Interval:
        """The index of the larger leg over the smaller."""
        ratio, low, high = self.ratio
        return replace(self, ratio=(1 / ratio, 1 / high, 1 / low)).index(name) if ratio < 1 else self.index(name)

    def drift_per_min(self, name: str = "robinson") -> Interval:
        """How fast the index changes over the recording, in its own unit a minute."""
        step = 1e-6
        of_ratio, ratio = INDICES[name].of_ratio, self.ratio[0]
        gain = (of_ratio(ratio * np.exp(step)) - of_ratio(ratio * np.exp(-step))) / (2 * step)
        value, low, high = (float(gain * slope) for slope in self.log_drift_per_min)
        return value, low, high

    def usual_range(self, name: str = "robinson") -> tuple[float, float] | None:
        if self.metric.threshold_pct is None:
            return None
        limit = ratio_of(self.metric.threshold_pct)
        return float(INDICES[name].of_ratio(1 / limit)), float(INDICES[name].of_ratio(limit))

    @property
    def lsi_pct(self) -> float:
        """The clinic's limb symmetry index: the smaller leg's mean as a percentage of the larger's."""
        return 100 * min(self.ratio[0], 1 / self.ratio[0])

    @property
    def against_limit(self) -> float:
        """The size over its limit, or 0 where there is no size or no limit."""
        size = abs(self.index()[0]) / (self.metric.threshold_pct or np.inf)
        return size if size == size else 0.0

    @property
    def clear(self) -> bool:
        """The interval excludes equal legs, by more than rounding error."""
        return self.ratio[1] > 1 + 1e-9 or self.ratio[2] < 1 - 1e-9

    @property
    def steps_short(self) -> float:
        """Where a wide interval holds the limit, how many times more steps would make it narrow. Otherwise 0."""
        value, low, high = self.index()
        if (limit := self.metric.threshold_pct) is None or low != low:
            return 0.0
        margin = (high - low) / 2
        return max((margin / (_NARROW_SHARE * limit)) ** 2 - 1, 0.0) if abs(abs(value) - limit) < margin else 0.0

    @property
    def flagged(self) -> bool:
        return self.clear and self.against_limit > 1 and not self.steps_short

    @property
    def unsure(self) -> bool:
        """It is in doubt, or has no interval, or a wide one that lies on both sides of the limit."""
        return not self.flagged and bool(self.withheld or self.steps_short or self.ratio[1] != self.ratio[1])

    @property
    def drifting(self) -> bool:
        return self.log_drift_per_min[1] > 1e-9 or self.log_drift_per_min[2] < -1e-9


@dataclass(frozen=True, eq=False)
class Comparison:
    """Every measure's asymmetry, and the ratio right / left in each stride (`strides`, by `time_s`).

    `reservations` say why the legs cannot be called alike, even if no measure is flagged.
    """

    metrics: dict[str, Asymmetry]
    strides: pd.DataFrame
    reference: Reference
    legs: tuple[str, str]
    counts: tuple[int, int]
    reservations: tuple[Notice, ...] = ()

    @property
    def primary(self) -> list[Asymmetry]:
        return [found for found in self.metrics.values() if found.metric.primary]

    @property
    def flagged(self) -> list[Asymmetry]:
        """The primary measures first, and then the others by how far they pass their limits."""
        found = [each for each in self.metrics.values() if each.flagged]
        return sorted(found, key=lambda each: -np.inf if each.metric.primary else -each.against_limit)

    @property
    def sides_known(self) -> bool:
        return self.legs == ("left", "right")


def compare_legs(
    steps: Steps,
    reference: Reference,
    settings: ComparisonSettings = ComparisonSettings(),
    *,
    thresholds: Mapping[str, float] | None = None,
    trial: str | None = None,
) -> Comparison:
    """Compare the mean of each measure between the legs, with a 95 % confidence interval and its drift.

    `steps` has a row a step in order of time, with `contact_s`, `side` (left and right, or A and B) and
    a column for each measure; a measure with no values is left out. Strides are resampled in blocks.
    Name a `trial` column to resample whole trials instead, which gives no drift. `thresholds` replaces
    the reference's, by measure, as Robinson indices.
    """
    legs = _legs(steps)
    metrics = [
        _with_threshold(metric, thresholds or {})
        for metric in reference.metrics
        if metric.column in steps and (metric.primary or pd.notna(steps[metric.column]).any())
    ]
    second = np.asarray(steps["side"] == legs[1])
    values = np.array([steps[metric.column] for metric in metrics], dtype=float).reshape(len(metrics), len(second)).T
    groups = pd.factorize(steps[trial])[0] if trial else _strides(second)
    count = int(groups.max(initial=-1)) + 1

    sums, counts = np.zeros((2, 2, count, len(metrics)))
    np.add.at(sums, (second.astype(int), groups), np.nan_to_num(values))
    np.add.at(counts, (second.astype(int), groups), 1.0 - np.isnan(values))
    time_s = np.bincount(groups, steps["contact_s"], count) / np.maximum(np.bincount(groups, minlength=count), 1)

    log_ratio = _log_ratio(sums.sum(axis=1), counts.sum(axis=1))
    by_stride = _log_ratio(sums, counts)
    margin, slope, slope_margin = np.full((3, len(metrics)), np.nan)
    if count >= FEWEST_STEPS:
        bootstrap = BlockBootstrap(count, settings.resamples, settings.seed, independent=trial is not None)
        drawn = np.split(bootstrap.totals(np.hstack([*sums, *counts])), 4, axis=1)
        margin = bootstrap.margin(_log_ratio(np.array(drawn[:2]), np.array(drawn[2:])))
        margin[(counts > 0).sum(axis=1).min(axis=0) < (3 if trial else FEWEST_STEPS)] = np.nan
        if trial is None:
            slope, slope_margin = _drift(time_s / 60, by_stride, bootstrap)

    known = counts.sum(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        means = sums.sum(axis=1) / known
        squares = np.array([np.nansum((values[second == leg] - means[leg]) ** 2, axis=0) for leg in (0, 1)])
        deviations = np.where(known > 1, np.sqrt(squares / (known - 1)), np.nan)
    ratios, slopes = np.exp(_intervals(log_ratio, margin)), _intervals(slope, slope_margin)
    facts = zip(
        *(map(tuple, each.T.tolist()) for each in (means, deviations, known.astype(int), ratios, slopes)), strict=True
    )
    found = {metric.key: Asymmetry(metric, *own) for metric, own in zip(metrics, facts, strict=True)}
    strides = pd.DataFrame(np.column_stack([np.exp(by_stride), time_s]), columns=[*found, "time_s"])
    return Comparison(found, strides, reference, legs, (int((~second).sum()), int(second.sum())))


def _intervals(estimates: Floats, margins: Floats) -> Floats:
    return np.array([estimates, estimates - margins, estimates + margins])


def _legs(steps: Steps) -> tuple[str, str]:
    missing = {"contact_s", "side"} - set(steps)
    if missing:
        raise InvalidValueError(f"The table of steps lacks {' and '.join(sorted(missing))}.")
    found = set(steps["side"].tolist())
    for legs in (("A", "B"), ("left", "right")):
        if found <= set(legs):
            return legs
    raise InvalidValueError(f"The sides are {sorted(map(str, found))}, but must be left and right, or A and B.")


def _with_threshold(metric: Metric, thresholds: Mapping[str, float]) -> Metric:
    if metric.key not in thresholds:
        return metric
    if not 0 < thresholds[metric.key] < 200:
        raise InvalidValueError(
            f"The threshold for {metric.label.lower()} is {thresholds[metric.key]:g} %, but must lie between 0 and 200."
        )
    return replace(metric, threshold_pct=thresholds[metric.key], origin=BY_THE_TEAM)


def _strides(second: np.ndarray) -> np.ndarray:
    """Number the strides: one starts at each step of the first step's leg, and at a repeated leg."""
    starts = second == second[:1]
    starts[1:] |= second[1:] == second[:-1]
    return np.cumsum(starts) - 1


def _log_ratio(sums: Floats, counts: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        means = sums / counts
        return np.where((means > 0).all(axis=0), np.log(means[1] / means[0]), np.nan)


def _drift(minutes: Floats, values: Floats, bootstrap: BlockBootstrap) -> tuple[Floats, Floats]:
    """Each column's least-squares slope, and its margin from resampling each stride's pull on the slope."""
    known = ~np.isnan(values)
    count = np.maximum(known.sum(axis=0), 1)
    x = np.where(known, minutes[:, None] - minutes @ known / count, 0)
    y = np.where(known, values - np.nansum(values, axis=0) / count, 0)
    spread = np.where(count >= 2 * FEWEST_STEPS, (x**2).sum(axis=0), np.nan)
    slope = (x * y).sum(axis=0) / spread
    if np.isnan(slope).all():
        return slope, slope
    pulls = np.nan_to_num(x * (y - slope * x) / spread)
    drawn = bootstrap.totals(np.hstack([pulls, np.ones((len(pulls), 1))]))
    # A slope rests on the strides at the two ends, which leaves it fewer degrees of freedom than a mean.
    return slope, bootstrap.margin(drawn[:, :-1] / drawn[:, -1:] * len(pulls), fitted=3)
