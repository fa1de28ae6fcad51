"""The running method's settings."""

from dataclasses import dataclass

from gaitcore.settings import setting
from gaitcore.symmetry.settings import ComparisonSettings


@dataclass(frozen=True)
class RunningSettings(ComparisonSettings):
    cutoff_hz: float = setting(
        40.0,
        "Low-pass cutoff",
        "Smoothing before steps are measured. Lower values flatten the impact peak.",
        unit="Hz",
        low=5,
        high=500,
        step=5,
    )
    threshold_n: float = setting(
        50.0,
        "Contact threshold",
        "A foot is on the ground above this force.",
        unit="N",
        low=5,
        high=190,
        step=5,
    )
    split_threshold_pct: float = setting(
        5.0,
        "Split threshold",
        "Share of the smallest peak that marks the flights, in whose middle the signal is cut.",
        unit="%",
        low=1,
        high=30,
        advanced=True,
    )
    remove_drift: bool = setting(True, "Remove drift", "Take the force in mid-flight as the zero.", advanced=True)
