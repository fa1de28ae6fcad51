"""The walking method's settings."""

from dataclasses import dataclass

from gaitcore.settings import setting
from gaitcore.symmetry.settings import ComparisonSettings

METHODS = {
    "lever": "Lever rule",
    "kimura": "Kimura: fusion",
    "kimura_cop": "Kimura: CoP model",
    "kimura_grf": "Kimura: GRF model",
    "force": "Force alone",
}
MEASURED = "measured"
"""In place of a method, where each foot had its own channel."""


@dataclass(frozen=True)
class WalkingSettings(ComparisonSettings):
    method: str = setting(
        "lever", "Method", "How double stance is shared between the feet. The lever rule errs least.", choices=METHODS
    )
    check: bool = setting(
        False, "Check mode", "Where both feet were measured: sum them, split them again and show the error."
    )
    cutoff_hz: float = setting(
        40.0,
        "Low-pass cutoff",
        "Smoothing before the feet are split and steps are measured.",
        unit="Hz",
        low=5,
        high=500,
        step=5,
        advanced=True,
    )
    threshold_n: float = setting(
        20.0,
        "Contact threshold",
        "A foot is on the ground above this force.",
        unit="N",
        low=5,
        high=190,
        step=5,
        advanced=True,
    )
