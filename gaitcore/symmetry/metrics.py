"""Per-step measures, declared once, and the people whose legs say what is usual."""

import json
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from gaitcore.notices import Notice
from gaitcore.symmetry.calibration import ScoreDistribution

FITTED = Path(__file__).with_name("references.json")
"""Each reference's limits, as `scripts/fit_limits.py` derives them."""
BY_THE_TEAM = "Set by the team."
_DEVIATIONS = 2.2
"""A little over two, since the other measures have their false alarms too."""


@dataclass(frozen=True)
class Metric:
    """One column of a table of steps.

    `threshold_pct` is the Robinson index past which a clear difference is flagged; None never flags. A reference
    fills it in from healthy people, unless it only repeats another measure, and so not `can_flag`.
    Any flagged measure decides the verdict. A `primary` one is always shown, and nobody is cleared without it.
    The measures share one rate of false alarms, and a larger `allowance` leaves more of it to the others.
    `phrase` completes "Right leg ...". `bw_unit` is the unit after dividing by body weight, for a force.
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
    allowance: float = 1.5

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
    return Metric(
        key, f"{key}_s", label, "ms", definition, phrase=f"has the longer {label.lower()}", scale=1000, **more
    )


def rate_metric(key: str, label: str, definition: str, decimals: int = 1) -> Metric:
    return Metric(key, f"{key}_n_s", label, "kN/s", definition, decimals=decimals, scale=0.001, bw_unit="BW/s")


def primary_metrics(peak_definition: str, contact_label: str) -> tuple[Metric, ...]:
    """The three that every verdict needs, in either gait."""
    peak = Metric("peak_force", "peak_n", "Peak force", "N", peak_definition, bw_unit="BW")
    contact = time_metric("contact_time", contact_label, "Time above the contact threshold.")
    impulse = Metric(
        "impulse", "impulse_ns", "Impulse", "N·s", "Vertical force summed over the stance.", bw_unit="BW·s"
    )
    return (
        replace(peak, primary=True, allowance=1, phrase="takes more peak force"),
        replace(contact, primary=True, allowance=1, phrase="stays longer on the ground"),
        replace(impulse, primary=True, allowance=1, phrase="gives more impulse"),
    )


def _fore_aft(key: str, definition: str) -> Metric:
    label = key.replace("_", " ").capitalize()
    peak = force_metric(key, label, definition)
    return peak if key.endswith("peak") else replace(peak, column=f"{key}_ns", unit="N·s", bw_unit="BW·s", decimals=1)


STEP_TIME = time_metric("step_time", "Step time", "From this foot's contact to the other's.")
STRIDE_TIME = time_metric("stride_time", "Stride time", "From this foot's contact to its next.", can_flag=False)
DUTY_FACTOR = Metric(
    "duty_factor", "duty_factor", "Duty factor", "", "Contact time over stride time.", decimals=3, can_flag=False
)
CADENCE = Metric(
    "cadence", "cadence_spm", "Cadence", "steps/min", "Sixty over the step time.", decimals=1, can_flag=False
)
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
        """With the limits that are kept under its key. A measure that has none there is never flagged."""
        kept = json.loads(FITTED.read_text("utf-8"))[self.key]
        calibration = ScoreDistribution(**kept["calibration"])
        origin = self.origin.format(recordings=kept["recordings"], people=calibration.people)
        return replace(self, origin=origin).calibrated(calibration)

    def calibrated(self, calibration: ScoreDistribution, stages: int = 1) -> Self:
        """Several stages get wider limits, so that the worst of them is flagged no more often."""
        limits = calibration.thresholds(stages)
        metrics = tuple(replace(each, threshold_pct=limits.get(each.key)) for each in self.metrics)
        return replace(self, metrics=metrics, calibration=calibration, stages=stages)

    def allowing(self, keys: Collection[str], spread_pct: float | None) -> Self:
        """With an error of that deviation allowed for in these measures. One of unknown size leaves them no limit."""
        if self.calibration is None:
            return self
        more = math.inf if spread_pct is None else _DEVIATIONS * spread_pct / self.calibration.limit()
        scales = {key: math.hypot(x, more) if key in keys else x for key, x in self.calibration.scales.items()}
        return self.calibrated(replace(self.calibration, scales={k: x for k, x in scales.items() if x < math.inf}))

    def own_limits(self, stored: Mapping[str, Mapping[str, float]] | None) -> dict[str, float]:
        """Of a team's limits, those for this reference, and under them those for its whole gait."""
        stored = stored or {}
        return {**stored.get(self.gait, {}), **stored.get(self.key, {})}

    def for_stages(self, stages: int) -> Self:
        return self.calibrated(self.calibration, stages) if self.calibration and stages > 1 else self
