"""The measures of a walking step, and its two references. One that running has too has the same key and column."""

from dataclasses import replace

from gaitcore.recording import Recording
from gaitcore.steps.sensors import device_kind
from gaitcore.symmetry import metrics as shared
from gaitcore.symmetry.metrics import Metric, Reference, force_metric, rate_metric, time_metric

_LENGTH = "From the other foot's mid-stance centre of pressure to this foot's, with the belt's travel added."
_WIDTH = "The sideways distance between the same two points. Both legs share it, so it is never flagged."

METRICS = (
    *shared.primary_metrics("The greater of the two peaks of vertical ground reaction force (GRF).", "Stance time"),
    force_metric("first_peak", "First peak", "Weight acceptance: the greatest force in the first half of stance."),
    force_metric("valley", "Valley", "The least force between the two peaks."),
    force_metric("second_peak", "Second peak", "Push-off: the greatest force in the second half of stance."),
    rate_metric("loading_rate", "Average loading rate", "Slope from 20 to 80 % of the rise to the first peak.", 2),
    time_metric("swing_time", "Swing time", "From this foot's toe-off to its next contact.", allowance=1),
    time_metric("double_support", "Double support", "From the other foot's contact to this foot's toe-off."),
    shared.STEP_TIME,
    shared.STRIDE_TIME,
    replace(shared.DUTY_FACTOR, definition="Stance time over stride time."),
    shared.CADENCE,
    Metric("step_length", "step_length_m", "Step length", "mm", _LENGTH, phrase="takes the longer step", scale=1000),
    Metric("step_width", "step_width_m", "Step width", "mm", _WIDTH, scale=1000, can_flag=False),
    *(replace(each, allowance=1) if each.key == "propulsive_peak" else each for each in shared.FORE_AFT),
)

WALKING = Reference(
    METRICS,
    people="healthy walkers",
    origin=(
        "Default limits come from {people} healthy walkers on plates, overground (data of Schreiber and Moissenet "
        "2019) and on treadmills, and for timing from healthy walkers in insoles."
    ),
    key="walking_plates",
    cites=("schreiber",),
    label="Walking on plates",
    gait="walking",
).fitted()

WALKING_WITH_SENSORS = Reference(
    METRICS,
    people="healthy walkers in insoles",
    origin=(
        "Default limits come from {recordings} walks of {people} healthy adults in insoles, with gains matched "
        "(PhysioNet gaitpdb: Yogev and colleagues 2005; Hausdorff and colleagues 2007)."
    ),
    key="walking_sensors",
    cites=("yogev", "hausdorff"),
    label="Walking with a sensor on each foot",
    gait="walking",
).fitted()


def walking_reference(recording: Recording, sensors: str = "auto") -> Reference:
    return WALKING if device_kind(recording, sensors) == "plates" else WALKING_WITH_SENSORS
