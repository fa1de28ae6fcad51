"""What is kept of a result to follow an athlete over time: small enough to store as JSON for every recording."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from gaitcore.notices import Notice
from gaitcore.profile.placing import GaitProfile
from gaitcore.recording import GRAVITY_M_S2, Conditions, Floats
from gaitcore.results import Result
from gaitcore.speeds import speed_text
from gaitcore.symmetry.bootstrap import BlockBootstrap
from gaitcore.symmetry.compare import FEWEST_STEPS, Comparison, Interval
from gaitcore.symmetry.matching import Signature, signature
from gaitcore.symmetry.metrics import Metric
from gaitcore.symmetry.profile import estimated_speed
from gaitcore.symmetry.reason import Reason
from gaitcore.symmetry.result import GaitResult
from gaitcore.words import moment_text

Part = Literal["difference", "size", "left", "right", "both"]
"""Of a measure: its Robinson index, that index without its sign, one leg's mean, or the mean of both."""

DEVICES = {"plate": "force plates", "insoles": "insoles", "shin": "shin sensors"}
_RESAMPLES = 500


def as_interval(stored: Any) -> Interval:
    """JSON holds NaN as null."""
    value, low, high = (math.nan if each is None else each for each in stored)
    return value, low, high


def size_of(index: Interval) -> Interval:
    """An asymmetry and its interval, without the sign."""
    value, low, high = index
    nearest, farthest = sorted((abs(low), abs(high)))
    return abs(value), 0.0 if low < 0 < high else nearest, farthest


@dataclass(frozen=True)
class MeasureSummary:
    """One measure in one session: each leg's mean (left or A first), both legs' mean and the Robinson index."""

    metric: Metric
    legs: tuple[Interval, Interval]
    both: Interval
    index: Interval
    flagged: bool

    def part(self, part: Part) -> Interval:
        if part == "size":
            return size_of(self.index)
        return {"difference": self.index, "left": self.legs[0], "right": self.legs[1], "both": self.both}[part]

    def error(self, part: Part) -> float:
        """About one standard error."""
        _, low, high = self.part("difference" if part == "size" else part)
        return (high - low) / 4 if high == high else 0.0

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        first, second = map(as_interval, stored["legs"])
        both, index = as_interval(stored["both"]), as_interval(stored["index"])
        return cls(Metric(**stored["metric"]), (first, second), both, index, stored["flagged"])


@dataclass(frozen=True)
class Summary:
    """A comparison of legs fills `measures`, a worn `device` the load of its `days`, and a shin `estimated_peak_n`.

    `verdict` is that of the comparison, and `about` the measure that its headline names. `filtered` describes
    a filter that was chosen for this recording alone, and `trials` counts the overground recordings that were pooled.
    `left_out` is a sentence, when a large share of the steps was. A staged test has a summary for each of its
    `stages`, with the speed that was typed for it. `sides_inferred` marks sides that came from matching the legs.
    `estimated_m_s` is the speed that the recording itself shows, and `stance_n` each leg's mean curve. `growth`
    is the measure, the label and the sentence of an asymmetry that grew within the recording.
    """

    headline: str
    failed: bool = False
    gait: str | None = None
    verdict: str | None = None
    about: str | None = None
    sides_known: bool = False
    steps: int = 0
    trials: int = 0
    cadence_spm: float | None = None
    mass_kg: float | None = None
    filtered: str | None = None
    measures: Mapping[str, MeasureSummary] = field(default_factory=dict)
    days: tuple[Mapping[str, Any], ...] = ()
    estimated_peak_n: Interval | None = None
    notices: tuple[Notice, ...] = ()
    reference: str | None = None
    left_out: str | None = None
    stages: tuple[Self, ...] = ()
    speed_m_s: float | None = None
    sides_inferred: bool = False
    signature: Signature | None = None
    profile: GaitProfile = field(default_factory=GaitProfile)
    estimated_m_s: float | None = None
    reason: Reason | None = None
    stance_n: Sequence[Sequence[float]] = ()
    device: str = "plate"
    growth: Sequence[str] = ()

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        measures = {key: MeasureSummary.parse(each) for key, each in stored["measures"].items()}
        lists: dict[str, Any] = {"days": tuple(stored["days"]), "notices": tuple(map(Notice.parse, stored["notices"]))}
        lists["stages"] = tuple(map(cls.parse, stored["stages"]))
        estimated = stored["estimated_peak_n"] and as_interval(stored["estimated_peak_n"])
        legs = stored["signature"] and Signature.parse(stored["signature"])
        lists |= {"profile": GaitProfile.parse(stored["profile"]), "reason": Reason.parse(stored["reason"])}
        return cls(**{**stored, **lists, "measures": measures, "estimated_peak_n": estimated, "signature": legs})

    @classmethod
    def of(cls, result: Result, **more: Any) -> Self:
        return cls(result.headline, notices=result.notices, **more)

    @property
    def is_worn(self) -> bool:
        return self.device != "plate"

    @property
    def primary(self) -> list[str]:
        return [key for key, measure in self.measures.items() if measure.metric.primary]

    def weight_n(self, units: str) -> float | None:
        return self.mass_kg * GRAVITY_M_S2 if units == "bw" and self.mass_kg else None


@dataclass(frozen=True)
class Session:
    """One recording's summary, or that of its `stage`, with when and how it was recorded. `id` is the recording's."""

    summary: Summary
    start: datetime
    name: str = "recording"
    conditions: Conditions = Conditions()
    id: str = ""
    stage: int = 0

    @property
    def key(self) -> str:
        return f"{self.id}-{self.stage}" if self.stage else self.id

    def by_stage(self) -> list[Self]:
        """A session for each stage of a staged test, which can then join the trend of its own speed."""
        return [
            replace(self, summary=each, conditions=replace(self.conditions, speed_m_s=each.speed_m_s), stage=number)
            for number, each in enumerate(self.summary.stages, 1)
        ] or [self]

    @property
    def speed_m_s(self) -> float | None:
        """As it was typed, or else as it was estimated."""
        return self.conditions.speed_m_s or self.summary.profile.speed_m_s

    @property
    def is_estimated(self) -> bool:
        return not self.conditions.speed_m_s and self.summary.profile.speed_source == "estimated"

    @property
    def speed_text(self) -> str:
        return speed_text(self.speed_m_s, self.is_estimated) if self.speed_m_s else ""

    @property
    def day(self) -> date:
        return self.start.date()

    @property
    def order(self) -> tuple[datetime, str, str, int]:
        """Files that were copied together share a time, and then their names say which came last."""
        return self.start, self.name, self.id, self.stage

    @property
    def mass_kg(self) -> float | None:
        return self.conditions.mass_kg or self.summary.mass_kg

    @property
    def label(self) -> str:
        return f"{moment_text(self.start)} · {self.name}" + f", stage {self.stage}" * bool(self.stage)


def summarise(result: GaitResult) -> Summary:
    """The summary of a comparison of the legs."""
    whole = replace(_summary(result), left_out=result.left_out_text or None, signature=signature(result))
    if len(result.stages) < 2:
        return whole
    shared: dict[str, Any] = {"left_out": whole.left_out, "signature": whole.signature}
    stages = zip(result.by_stage, result.stages, strict=True)
    return replace(whole, stages=tuple(replace(_summary(own), speed_m_s=s.speed_m_s, **shared) for own, s in stages))


def _summary(result: GaitResult) -> Summary:
    verdict = result.verdict
    return Summary(
        result.headline,
        gait=result.gait,
        reference=result.comparison.reference.key,
        verdict=verdict.level,
        about=verdict.metric,
        sides_known=result.comparison.sides_known,
        sides_inferred=result.sides.source == "inferred",
        steps=sum(result.comparison.counts),
        cadence_spm=result.cadence_spm,
        mass_kg=result.mass.kg,
        filtered=result.signals.legs[0].filtered if result.signals else None,
        measures=measures_of(result.counted, result.comparison),
        notices=result.notices,
        profile=result.profile,
        estimated_m_s=estimated_speed(result.counted),
        reason=result.reason,
        stance_n=[result.mean_curve(leg)[0][::2].round().tolist() for leg in (0, 1)],
    )


def measures_of(steps: pd.DataFrame, comparison: Comparison) -> dict[str, MeasureSummary]:
    """The measures of a comparison of these steps. One with no interval is no point of a trend, and is left out."""
    found = {key: each for key, each in comparison.metrics.items() if math.isfinite(each.ratio[1])}
    if not found:
        return {}
    values = steps[[each.metric.column for each in found.values()]].to_numpy(dtype=float)
    margins = [_margins(values[(steps["side"] == leg).to_numpy()]) for leg in comparison.legs]
    # Taken over the steps of both legs, their difference would count as scatter.
    second = (steps["side"] == comparison.legs[1]).to_numpy()[:, None]
    means = np.array([each.means for each in found.values()])
    together = _margins(values - np.where(second, means[:, 1], means[:, 0]))
    return {
        key: MeasureSummary(
            replace(each.metric, definition="", phrase="", origin=None),
            (_around(each.means[0], margins[0][at]), _around(each.means[1], margins[1][at])),
            _around(sum(each.means) / 2, together[at]),
            each.index(),
            each.flagged,
        )
        for at, (key, each) in enumerate(found.items())
    }


def _margins(values: Floats) -> Floats:
    """Half the 95 % confidence interval of each column's mean."""
    if len(values) < FEWEST_STEPS:
        return np.full(values.shape[1], np.nan)
    bootstrap = BlockBootstrap(len(values), _RESAMPLES, seed=0)
    sums, counts = np.split(bootstrap.totals(np.hstack([np.nan_to_num(values), ~np.isnan(values)])), 2, axis=1)
    return bootstrap.margin(sums / np.where(counts > 0, counts, np.nan))


def _around(value: float, margin: float) -> Interval:
    return value, float(value - margin), float(value + margin)
