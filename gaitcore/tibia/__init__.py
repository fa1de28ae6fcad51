"""Peak ground reaction force from an accelerometer on the shin (Charry and colleagues, and a model on timing)."""

from gaitcore.tibia.analysis import align_force, calibrate, estimate_peak_force
from gaitcore.tibia.paper import fit_charry
from gaitcore.tibia.settings import PeakForceSettings

__all__ = ["PeakForceSettings", "align_force", "calibrate", "estimate_peak_force", "fit_charry"]
