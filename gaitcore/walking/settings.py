"""The walking method's settings."""

from dataclasses import dataclass

from gaitcore.settings import setting
from gaitcore.steps.settings import WALKING_THRESHOLD_N, cutoff_setting, threshold_setting
from gaitcore.symmetry.settings import StagedSettings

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
class WalkingSettings(StagedSettings):
    """How walking force is split into feet, measured and compared.

    Examples
    --------
    >>> WalkingSettings(method="kimura").method
    'kimura'
    """

    method: str = setting(
        "lever", "Method", "How double support is shared between the feet. The lever rule errs least.", choices=METHODS
    )
    check: bool = setting(
        False, "Check mode", "Where both feet were measured: sum them, split them again and show the error."
    )
    cutoff_hz: float = cutoff_setting(advanced=True)
    threshold_n: float = threshold_setting(WALKING_THRESHOLD_N, advanced=True)
