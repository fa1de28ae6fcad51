"""The settings of pooling trials."""

from dataclasses import dataclass, field

from gaitcore.settings import setting
from gaitcore.steps.settings import THRESHOLD_N, WALKING_THRESHOLD_N, cutoff_setting, threshold_setting
from gaitcore.symmetry.settings import ComparisonSettings


@dataclass(frozen=True)
class TrialSettings(ComparisonSettings):
    # Each trial has its own clock, so there is no time range to set.
    """How overground trials are measured and pooled.

    Examples
    --------
    >>> TrialSettings(gait="walking", threshold_n=30).threshold_n
    30.0
    """

    start_s: float | None = field(default=None, init=False)
    end_s: float | None = field(default=None, init=False)

    gait: str = setting(
        "auto",
        "Gait",
        "Trials of the other gait are not counted.",
        choices={"auto": "As most trials show", "running": "Running", "walking": "Walking"},
    )
    cutoff_hz: float = cutoff_setting()
    threshold_n: float | None = threshold_setting(None, "Left out, it is 50 N in running and 20 N in walking.")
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
        return self.threshold_n or (THRESHOLD_N if running else WALKING_THRESHOLD_N)
