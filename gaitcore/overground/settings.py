"""The settings of pooling trials."""

from dataclasses import dataclass, field

from gaitcore.running import RunningSettings
from gaitcore.settings import setting
from gaitcore.symmetry.settings import ComparisonSettings
from gaitcore.walking.settings import WalkingSettings


@dataclass(frozen=True)
class TrialSettings(ComparisonSettings):
    # Each trial has its own clock, so there is no time range to set.
    start_s: float | None = field(default=None, init=False)
    end_s: float | None = field(default=None, init=False)

    gait: str = setting(
        "auto",
        "Gait",
        "Trials of the other gait are not counted.",
        choices={"auto": "As most trials show", "running": "Running", "walking": "Walking"},
    )
    cutoff_hz: float = setting(
        40.0,
        "Low-pass cutoff",
        "Smoothing before contacts are measured. Lower values flatten the impact peak.",
        unit="Hz",
        low=5,
        high=500,
        step=5,
    )
    threshold_n: float | None = setting(
        None,
        "Contact threshold",
        "A foot is on the ground above this force. Left out, it is 50 N in running and 20 N in walking.",
        unit="N",
        low=5,
        high=190,
        step=5,
    )
    edge_mm: float = setting(
        20.0,
        "Plate margin",
        "A centre of pressure this near the plate's edge marks a partial strike.",
        unit="mm",
        low=0,
        high=100,
        step=5,
        advanced=True,
    )

    def threshold_for(self, running: bool) -> float:
        return self.threshold_n or (RunningSettings if running else WalkingSettings).threshold_n
