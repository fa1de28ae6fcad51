"""The result of a leg-symmetry analysis, for any gait."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from gaitcore.notices import Notice, Statement, sentences
from gaitcore.profile.placing import GaitProfile
from gaitcore.quality.mass import Mass
from gaitcore.recording import GRAVITY_M_S2, Bools, Channel, Conditions, Floats
from gaitcore.results import KeyFigure, Result, StepCurves, Verdict, result_json
from gaitcore.steps.legs import Sides
from gaitcore.symmetry.assess import comparison_methods
from gaitcore.symmetry.compare import Asymmetry, Comparison
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.labels import OTHER_STAGE, left_out_notices, left_out_share, pools
from gaitcore.symmetry.profile import ESTIMATED_SPEED, gait_profile
from gaitcore.symmetry.reason import Reason, find_reason
from gaitcore.symmetry.settings import ComparisonSettings
from gaitcore.symmetry.stages import Stage, cadence_of
from gaitcore.symmetry.verdict import footnotes, judge, percentile, percentile_text, worst_first


@dataclass(frozen=True, eq=False)
class LegSignals:
    """Each leg's vertical force, left (or A) first. With `baseline_n` they add up to the raw signal."""

    legs: tuple[Channel, Channel]
    baseline_n: Floats


@dataclass(frozen=True, eq=False, repr=False)
class GaitResult(Result):
    """`steps` has a row a whole step, counted or not, and `curves_n` its stance in 101 points.

    With several `stages`, the `comparison` and the verdict are the worst stage's. `loading_rule` says where the
    rise that gives a runner's loading rate ends: "impact", "rise" or "stance". `measuring` is the methods up to the
    steps. A steady recording has one stage, and pooled trials have none.
    """

    gait: str
    steps: pd.DataFrame
    curves_n: Floats
    comparison: Comparison
    signals: LegSignals | None
    sides: Sides
    mass: Mass
    settings: ComparisonSettings
    measuring: tuple[Statement, ...]
    notices: tuple[Notice, ...]
    stages: tuple[Stage, ...] = field(default=(), kw_only=True)
    loading_rule: str | None = field(default=None, kw_only=True)
    conditions: Conditions = field(default=Conditions(), kw_only=True)

    @cached_property
    def profile(self) -> GaitProfile:
        """Speed, foot strike, and both legs' mean of each measure among healthy people, for the counted steps."""
        return gait_profile(self)

    @cached_property
    def reason(self) -> Reason | None:
        """Where in the step the difference that the verdict names lies."""
        first, second = (self.curves_n[self._compared & (self.steps["leg"].to_numpy() == leg)] for leg in (0, 1))
        return find_reason(self.comparison, self.verdict, (first, second), self.gait)

    @property
    def verdict(self) -> Verdict:
        verdict = judge(self.comparison)
        if len(self.stages) < 2:
            return verdict
        opening = f"{self.stage.label}, the worst of {len(self.stages)}"
        return replace(verdict, sentence=f"{opening}. {verdict.sentence}")

    @property
    def methods(self) -> tuple[Statement, ...]:
        estimated = [ESTIMATED_SPEED] * any(each.belt_m_s and not each.speed_m_s for each in self.stages)
        return (
            *self.measuring,
            *estimated,
            *comparison_methods(self.comparison, self.settings, self.stages, not self.stages),
        )

    @property
    def stage(self) -> Stage:
        """The one that the verdict is about."""
        return min(self.stages, key=lambda stage: worst_first(stage.comparison))

    @property
    def stages_share_legs(self) -> bool:
        """False when a break came between stages, and leg A before it need not be leg A after."""
        return len({stage.pool for stage in self.stages}) < 2

    @property
    def by_stage(self) -> tuple[Self, ...]:
        """A result for each stage, in which only its own steps count."""
        if len(self.stages) == 1:
            return (self,)
        return tuple(self._of_stage(stage) for stage in self.stages)

    def _of_stage(self, stage: Stage) -> Self:
        reason = self.steps["excluded"].where(self.steps["stage"] == stage.number, OTHER_STAGE)
        steps = self.steps.assign(excluded=reason, included=reason == "")
        return replace(self, steps=steps, comparison=stage.comparison, stages=(stage,))

    @property
    def counted(self) -> pd.DataFrame:
        """The steps behind `comparison`."""
        return self.steps[self._compared]

    @property
    def comparable_steps(self) -> pd.DataFrame:
        """The steps that count in any stage, and whose legs are named as those of `counted` are."""
        included = self.steps[self.steps["included"]]
        return included[pools(included) == self.stage.pool] if len(self.stages) > 1 else included

    @property
    def _compared(self) -> Bools:
        included = self.steps["included"].to_numpy()
        return included if len(self.stages) < 2 else included & (self.steps["stage"].to_numpy() == self.stage.number)

    @property
    def percentile(self) -> float | None:
        """The percentage of healthy people who are more even, unless there is no verdict."""
        return None if self.verdict.level == "cannot tell" else percentile(self.comparison)

    @property
    def percentile_text(self) -> str:
        percent = self.percentile
        return "" if percent is None else percentile_text(percent, self.comparison.reference)

    @property
    def left_out_share(self) -> float:
        return left_out_share(self.steps)

    @property
    def left_out_text(self) -> str:
        return "".join(sentences(left_out_notices(self.steps)))

    @property
    def headline(self) -> str:
        return self.verdict.sentence

    def weight_n(self, units: str) -> float | None:
        """What to divide forces by: body weight when `units` is "bw" and the mass is known."""
        return self.mass.kg * GRAVITY_M_S2 if units == "bw" and self.mass.kg else None

    def mean_curve(self, leg: int) -> tuple[Floats, Floats]:
        """The mean and standard deviation of one leg's counted stances."""
        curves = self.curves_n[self._compared & (self.steps["leg"].to_numpy() == leg)]
        if not len(curves):
            return np.full(self.curves_n.shape[1], np.nan), np.full(self.curves_n.shape[1], np.nan)
        return curves.mean(axis=0), curves.std(axis=0, ddof=min(len(curves) - 1, 1))

    def key_figures(self, units: str = "n") -> list[KeyFigure]:
        index, legs = INDICES[self.settings.index], self.comparison.legs
        figures = []
        deciding = [found for found in self.comparison.flagged[:1] if not found.metric.primary]
        for found in (*deciding, *self.comparison.primary):
            value, low, _ = ends = found.index(self.settings.index)
            means = [found.metric.text(mean, self.weight_n(units)) for mean in found.means]
            interval = f"95 % CI {index.span(ends)}" if low == low else "No confidence interval"
            detail = f"{interval}\n{legs[0].capitalize()} {means[0]}\n{legs[1].capitalize()} {means[1]}"
            shown = f"{index.text(value)} {index.unit}".strip()
            if found.withheld:
                figures.append(KeyFigure(found.metric.label, "Withheld", "The signal cannot support it"))
                continue
            bars = tuple(zip(map(str.capitalize, legs), found.means, means, strict=True))
            figures.append(KeyFigure(found.metric.label, shown, detail, found.flagged, legs=bars))
        pace = [f"{cadence:.0f} steps/min"] if (cadence := cadence_of(self.counted)) else []
        pace += [self.stage.speed_text] if self.stages and self.stage.speed_text else []
        notes = [", ".join(pace)] if pace else []
        if self.mass.kg and (self.mass.given_kg or not self.comparison.metrics["impulse"].withheld):
            notes.append(f"Mass {self.mass.kg:.1f} kg{'' if self.mass.given_kg else ', from the force'}")
        label = f"Steps in stage {self.stage.number}" if len(self.stages) > 1 else "Steps counted"
        return [*figures, KeyFigure(label, str(sum(self.comparison.counts)), "\n".join(notes))]

    @property
    def cadence_spm(self) -> float | None:
        """Over every stage."""
        return cadence_of(self.steps[self.steps["included"]])

    @property
    def notes(self) -> list[str]:
        said = (
            self.reason.sentence if self.reason else "",
            *footnotes(self.comparison, self.verdict),
            self.percentile_text,
        )
        return [*filter(None, said), self.sides.explanation]

    @property
    def background(self) -> list[str]:
        return [self.percentile_text, *[self.sides.explanation] * (self.sides.source not in ("unknown", "inferred"))]

    @property
    def step_curves(self) -> StepCurves:
        return StepCurves(self.steps, self.curves_n)

    def event_tables(self) -> dict[str, pd.DataFrame]:
        return {"steps": self.steps.drop(columns="leg")}

    def tables(self) -> dict[str, pd.DataFrame]:
        rows = [
            {"measure": key, **_summary(found, self.comparison.legs)} for key, found in self.comparison.metrics.items()
        ]
        curves: dict[str, Floats] = {"stance_pct": np.linspace(0, 100, self.curves_n.shape[1])}
        for leg, name in enumerate(self.comparison.legs):
            curves[f"{name.lower()}_mean_n"], curves[f"{name.lower()}_sd_n"] = self.mean_curve(leg)
        tables = {"measures": pd.DataFrame(rows), **self.event_tables(), "stance_curves": pd.DataFrame(curves)}
        placed = [
            (at, *each) for at, own in enumerate(self.by_stage or [self], 1) for each in own.profile.measures.items()
        ]
        tables["profile"] = pd.DataFrame({"stage": at, "measure": key, **vars(each)} for at, key, each in placed)
        if len(self.stages) > 1:
            tables["stages"] = pd.DataFrame(
                {**_about(stage), "measure": key, **_summary(found, stage.comparison.legs)}
                for stage in self.stages
                for key, found in stage.comparison.metrics.items()
            )
        return tables

    def sample_table(self) -> pd.DataFrame:
        """A row a sample: the two legs, and the baseline that completes the raw signal."""
        if self.signals is None:
            return pd.DataFrame()
        names = [f"{leg.lower()}_n" for leg in self.comparison.legs]
        legs = {name: leg.values for name, leg in zip(names, self.signals.legs, strict=True)}
        return pd.DataFrame({"time_s": self.signals.legs[0].time_s, **legs, "baseline_n": self.signals.baseline_n})

    def to_json(self) -> dict[str, Any]:
        metrics = {
            key: _summary(found, self.comparison.legs) | {"indices": {name: _in_index(found, name) for name in INDICES}}
            for key, found in self.comparison.metrics.items()
        }
        return result_json(
            self,
            gait=self.gait,
            verdict=self.verdict.level,
            legs=self.comparison.legs,
            sides=self.sides,
            mass_kg=self.mass.kg,
            mass_from_force_kg=self.mass.from_force_kg,
            cadence_spm=self.cadence_spm,
            loading_rule=self.loading_rule,
            reference=self.comparison.reference.key,
            percentile=self.percentile,
            standing=self.percentile_text,
            left_out_share=self.left_out_share,
            metrics=metrics,
            reason=self.reason,
            **self.profile.to_json(),
            stages=[_stage_json(own.stage) | own.profile.to_json() for own in self.by_stage],
            steps=self.steps.drop(columns="leg"),
        )


def _about(stage: Stage) -> dict[str, Any]:
    return {
        "stage": stage.number,
        "start_s": stage.start_s,
        "end_s": stage.end_s,
        "speed_m_s": stage.speed_m_s or stage.belt_m_s,
        "speed_source": "given" if stage.speed_m_s else stage.belt_m_s and "estimated",
        "cadence_spm": stage.cadence_spm,
        "belt_m_s": stage.belt_m_s,
        "double_support_pct": stage.double_support_pct,
        "verdict": stage.verdict.level,
    }


def _stage_json(stage: Stage) -> dict[str, Any]:
    found = stage.comparison
    metrics = {key: _summary(each, found.legs) for key, each in found.metrics.items()}
    more = {"headline": stage.verdict.sentence, "legs": found.legs, "steps_counted": sum(found.counts)}
    return _about(stage) | more | {"metrics": metrics}


def _summary(found: Asymmetry, legs: tuple[str, str]) -> dict[str, Any]:
    (value, low, high), drift = found.index(), found.drift_per_min()
    first, second = (leg.lower() for leg in legs)
    return {
        "column": found.metric.column,
        f"{first}_mean": found.means[0],
        f"{second}_mean": found.means[1],
        f"{first}_sd": found.deviations[0],
        f"{second}_sd": found.deviations[1],
        "index_pct": value,
        "ci_low_pct": low,
        "ci_high_pct": high,
        "lsi_pct": found.lsi_pct,
        "threshold_pct": found.metric.threshold_pct,
        "flagged": found.flagged,
        "primary": found.metric.primary,
        "withheld": found.withheld and found.withheld.code,
        "drift_pct_per_min": drift[0],
        "drift_ci_low_pct_per_min": drift[1],
        "drift_ci_high_pct_per_min": drift[2],
        "drifting": found.drifting,
    }


def _in_index(found: Asymmetry, name: str) -> dict[str, Any]:
    return {
        **dict(zip(("value", "ci_low", "ci_high"), found.index(name), strict=True)),
        **dict(zip(("drift_per_min", "drift_ci_low", "drift_ci_high"), found.drift_per_min(name), strict=True)),
        "usual_range": found.usual_range(name),
        "flagged": found.flagged,
    }
