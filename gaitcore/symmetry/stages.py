"""A stage of a test: a stretch of steady pace, with a verdict of its own."""

from dataclasses import dataclass

import numpy as np

from gaitcore.results import Verdict
from gaitcore.signals.gaps import known_mean
from gaitcore.speeds import speed_text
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
    def speed_text(self) -> str:
        """The speed that was typed, or else the belt's."""
        speed_m_s = self.speed_m_s or self.belt_m_s
        return speed_text(speed_m_s, not self.speed_m_s) if speed_m_s else ""

    @property
    def label(self) -> str:
        return f"Stage {self.number}" + (f" ({self.speed_text})" if self.speed_text else "")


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
