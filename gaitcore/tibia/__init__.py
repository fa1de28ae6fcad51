"""Peak ground reaction force from an accelerometer on the shin (Charry and colleagues, and a model on timing)."""

from gaitcore.tibia.analysis import align_force, calibrate, estimate_peak_force
from gaitcore.tibia.calibration import Calibration
from gaitcore.tibia.measured import MeasuredForce
from gaitcore.tibia.models import charry_peak_n
from gaitcore.tibia.result import PeakForceResult
from gaitcore.tibia.settings import PeakForceSettings

__all__ = [
    "Calibration",
    "MeasuredForce",
    "PeakForceResult",
    "PeakForceSettings",
    "align_force",
    "calibrate",
    "charry_peak_n",
    "estimate_peak_force",
]
