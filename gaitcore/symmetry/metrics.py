"""Per-step measures, declared once, and the people whose legs say what is usual."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from gaitcore.notices import Notice
from gaitcore.symmetry.calibration import ScoreDistribution

FITTED = Path(__file__).with_name("references.json")
"""Each reference's limits, as `scripts/fit_limits.py` derives them."""
BY_THE_TEAM = "Set by the team."


@dataclass(frozen=True)
class Metric:
    """One column of a table of steps.

    `threshold_pct` is the Robinson index past which a clear difference is flagged; None never flags. A reference
    fills it in from healthy people, unless the measure is one that both legs share and so not `can_flag`.
    `phrase` completes "Right leg ..." around the size, as in "takes {} more peak force". A `primary`
    measure drives the verdict. `bw_unit` is the unit after dividing by body weight, for a force.
    """

    key: str
    column: str
    label: str
    unit: str
    definition: str
    threshold_pct: float | None = None
    phrase: str = ""
    primary: bool = False
    decimals: int = 0
    scale: float = 1.0
    bw_unit: str | None = None
    origin: str | None = None
    can_flag: bool = True

    def shown(self, weight_n: float | None = None) -> tuple[float, str, int]:
        """The factor, unit and decimals for display: in body weights when a weight is given."""
        if weight_n and self.bw_unit:
            return 1 / weight_n, self.bw_unit, 1 if self.bw_unit == "BW/s" else 3
        return self.scale, self.unit, self.decimals

    def text(self, value: float, weight_n: float | None = None) -> str:
        factor, unit, decimals = self.shown(weight_n)
        return "–" if value != value else f"{value * factor:.{decimals}f} {unit}".strip()


def force_metric(key: str, label: str, definition: str, **more: Any) -> Metric:
    return Metric(key, f"{key}_n", label, "N", definition, bw_unit="BW", **more)


def time_metric(key: str, label: str, definition: str, **more: Any) -> Metric:
    return Metric(key, f"{key}_s", label, "ms", definition, scale=1000, **more)


def rate_metric(key: str, label: str, definition: str, decimals: int = 1) -> Metric:
    return Metric(key, f"{key}_n_s", label, "kN/s", definition, decimals=decimals, scale=0.001, bw_unit="BW/s")


def deciding_metrics(peak_definition: str, contact_label: str) -> tuple[Metric, ...]:
    """The three that the verdict rests on, in either gait."""
    peak = Metric("peak_force", "peak_n", "Peak force", "N", peak_definition, bw_unit="BW")
    contact = time_metric("contact_time", contact_label, "Time above the contact threshold.")
    impulse = Metric(
        "impulse", "impulse_ns", "Impulse", "N·s", "Vertical force summed over the stance.", bw_unit="BW·s"
    )
    return (
        replace(peak, primary=True, phrase="takes {} more peak force"),
        replace(contact, primary=True, phrase="stays {} longer on the ground"),
        replace(impulse, primary=True, phrase="gives {} more impulse"),
    )


def _fore_aft(key: str, definition: str) -> Metric:
    label = key.replace("_", " ").capitalize()
    peak = force_metric(key, label, definition, threshold_pct=15.0, origin="A rule of thumb, unchecked.")
    return peak if key.endswith("peak") else replace(peak, column=f"{key}_ns", unit="N·s", bw_unit="BW·s", decimals=1)


STEP_TIME = time_metric("step_time", "Step time", "From this foot's contact to the other's.")
STRIDE_TIME = time_metric("stride_time", "Stride time", "From this foot's contact to its next.")
DUTY_FACTOR = Metric("duty_factor", "duty_factor", "Duty factor", "", "Contact time over stride time.", decimals=3)
CADENCE = Metric("cadence", "cadence_spm", "Cadence", "steps/min", "Sixty over the step time.", decimals=1)
FORE_AFT = (
    _fore_aft("braking_peak", "The greatest backward force in the stance."),
    _fore_aft("propulsive_peak", "The greatest forward force in the stance."),
    _fore_aft("braking_impulse", "Backward force summed over the stance."),
    _fore_aft("propulsive_impulse", "Forward force summed over the stance."),
)


@dataclass(frozen=True)
class Reference:
    """A set of measures, and where their thresholds come from. `notices` go with its use."""

    metrics: tuple[Metric, ...]
    people: str
    origin: str
    speeds_m_s: tuple[float, float] | None = None
    key: str = ""
    label: str = ""
    gait: str = ""
    notices: tuple[Notice, ...] = ()
    cites: tuple[str, ...] = ()
    stages: int = 1
    calibration: ScoreDistribution | None = None

    def fitted(self) -> Self:
        """With the limits that are kept under its key. A measure that has none there keeps its rule of thumb."""
        kept = json.loads(FITTED.read_text("utf-8"))[self.key]
        metrics = tuple(
            replace(each, threshold_pct=kept["thresholds"][each.key], origin=None)
            if each.key in kept["thresholds"]
            else each
            for each in self.metrics
        )
        calibration = ScoreDistribution(**kept["calibration"])
        return replace(
            self,
            metrics=metrics,
            origin=self.origin.format(recordings=kept["recordings"], people=calibration.people),
            calibration=calibration,
        )

    def own_limits(self, stored: Mapping[str, Mapping[str, float]] | None) -> dict[str, float]:
        """Of a team's limits, those for this reference, and under them those for its whole gait."""
        stored = stored or {}
        return {**stored.get(self.gait, {}), **stored.get(self.key, {})}

    def for_stages(self, stages: int) -> Self:
        """Wider limits for the deciding measures, so that the worst of several stages is flagged no more often."""
        if self.calibration is None or stages == 1:
            return self
        wider = self.calibration.limit(stages) / self.calibration.limit()
        metrics = tuple(
            replace(each, threshold_pct=round(each.threshold_pct * wider, 1))
            if each.primary and each.threshold_pct
            else each
            for each in self.metrics
        )
        return replace(self, metrics=metrics, stages=stages)
