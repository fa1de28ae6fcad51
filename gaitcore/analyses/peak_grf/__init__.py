"""Peak ground reaction force from the shin."""

from gaitcore.analyses._base import Analysis, Context, Profile
from gaitcore.analyses.peak_grf.figures import plots
from gaitcore.analyses.peak_grf.summary import summarise
from gaitcore.analyses.peak_grf.tables import result_tables
from gaitcore.recording import Quantity, Recording
from gaitcore.tibia import PeakForceSettings, estimate_peak_force
from gaitcore.tibia.calibration import Calibration
from gaitcore.tibia.measured import MeasuredForce
from gaitcore.tibia.result import PeakForceResult

CALIBRATION = "shin calibration"
"""An athlete's `Calibration`."""
MEASURED_FORCE = "shin measured force"
"""A shin recording's `MeasuredForce`, from a second recording."""


def _method(recording: Recording, settings: PeakForceSettings, context: Context) -> PeakForceResult:
    calibration, measured = context.edits.get(CALIBRATION), context.edits.get(MEASURED_FORCE)
    return estimate_peak_force(
        recording,
        settings,
        Calibration.parse(calibration) if calibration else None,
        MeasuredForce.parse(measured) if measured else None,
    )


def _fit(profile: Profile) -> float:
    """Beside a force, acceleration is more often an insole's than a shin's."""
    return 0.5 if profile.has(Quantity.VERTICAL_FORCE) else 2.0


ANALYSIS = Analysis(
    name="peak-grf",
    title="Shin sensor",
    settings=PeakForceSettings,
    method=_method,
    result=PeakForceResult,
    plots=plots,
    tables=result_tables,
    summarise=summarise,
    unsuitable_reason=lambda profile: None if profile.has(Quantity.ACCELERATION) else "has no acceleration",
    fit=_fit,
    edits=(CALIBRATION, MEASURED_FORCE),
)
