"""A stage of a test: a stretch of steady pace, with a verdict of its own."""

from dataclasses import dataclass

import numpy as np

from gaitcore.results import Verdict
from gaitcore.signals.gaps import known_mean
from gaitcore.steps.table import Steps
from gaitcore.symmetry.compare import Comparison
from gaitcore.symmetry.verdict import judge


@dataclass(frozen=True, eq=False)
class Stage:
    """`number` counts from 1. Stages of one `pool` mean the same leg by the same name."""

    number: int
    start_s: float
    end_s: float
    speed_m_s: float | None
    cadence_spm: float | None
    pool: int
    comparison: Comparison
    belt_m_s: float | None = None
    double_support_pct: float | None = None

    @property
    def verdict(self) -> Verdict:
        return judge(self.comparison)

    @property
    def label(self) -> str:
        return f"Stage {self.number}" + (f" ({self.speed_m_s:g} m/s)" if self.speed_m_s else "")


def belt_speed_of(steps: Steps) -> float | None:
    speeds = np.asarray(steps.get("belt_m_s", ()), dtype=float)
    return float(np.median(speeds[speeds > 0])) if 2 * (speeds > 0).sum() > len(speeds) else None


def double_support_of(steps: Steps) -> float | None:
    """As a percentage of the time."""
    both_s = np.asarray(steps.get("double_support_s", ()), dtype=float)
    known = np.isfinite(both_s)
    return float(100 * both_s[known].sum() / np.asarray(steps["step_time_s"])[known].sum()) if known.any() else None


def cadence_of(steps: Steps) -> float | None:
    step_s = known_mean(np.asarray(steps.get("step_time_s", ())))
    return 60 / step_s if step_s > 0 else None
