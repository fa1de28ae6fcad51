"""The measures of a walking step, and its two references. One that running has too has the same key and column."""

import re
from dataclasses import replace

from gaitcore.notices import notice
from gaitcore.recording import Quantity, Recording
from gaitcore.signals.forces import foot_forces, force_channels
from gaitcore.symmetry import metrics as shared
from gaitcore.symmetry.metrics import Metric, Reference, force_metric, rate_metric, time_metric
from gaitcore.walking.plate import floor_cop

_PLATE_WORDS = re.compile(r"plate|platform|belt|treadmill|gaitway|(?<![a-z])fp\d|ground_force", re.IGNORECASE)
_SOLE_WORDS = re.compile(r"sole|loadsol|pedar|moticon", re.IGNORECASE)


def _by_thumb(threshold_pct: float, metric: Metric) -> Metric:
    origin = "A rule of thumb, unchecked: the reference recordings hold no whole stride."
    return replace(metric, threshold_pct=threshold_pct, origin=origin)


_LENGTH = "From the other foot's mid-stance centre of pressure to this foot's, with the belt's travel added."
_WIDTH = "The sideways distance between the same two points. Both legs share it, so it is never flagged."

METRICS = (
    *shared.deciding_metrics("The greater of the two peaks.", "Stance time"),
    force_metric("first_peak", "First peak", "Weight acceptance: the greatest force in the first half of stance."),
    force_metric("valley", "Valley", "The least force between the two peaks."),
    force_metric("second_peak", "Second peak", "Push-off: the greatest force in the second half of stance."),
    rate_metric("loading_rate", "Average loading rate", "Slope from 20 to 80 % of the rise to the first peak.", 2),
    _by_thumb(8.0, time_metric("swing_time", "Swing time", "From this foot's toe-off to its next contact.")),
    _by_thumb(
        15.0, time_metric("double_support", "Double support", "From the other foot's contact to this foot's toe-off.")
    ),
    _by_thumb(6.0, shared.STEP_TIME),
    _by_thumb(1.0, shared.STRIDE_TIME),
    _by_thumb(5.0, replace(shared.DUTY_FACTOR, definition="Stance time over stride time.")),
    _by_thumb(6.0, shared.CADENCE),
    _by_thumb(8.0, Metric("step_length", "step_length_m", "Step length", "mm", _LENGTH, scale=1000)),
    Metric("step_width", "step_width_m", "Step width", "mm", _WIDTH, scale=1000, can_flag=False),
    *shared.FORE_AFT,
)

WALKING = Reference(
    METRICS,
    people="healthy walkers",
    origin=(
        "Default limits come from {recordings} overground trials of {people} healthy walkers on plates (data of "
        "Schreiber and Moissenet 2019). Each trial has one step of each leg, so step-to-step scatter widens them."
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
        "Default limits come from {recordings} walks of {people} healthy adults in uncalibrated insoles "
        "(PhysioNet gaitpdb: Yogev and colleagues 2005; Hausdorff and colleagues 2007)."
    ),
    key="walking_sensors",
    cites=("yogev", "hausdorff"),
    label="Walking with a sensor on each foot",
    gait="walking",
).fitted()

_ASSUMED = notice(
    "reference.sensors_assumed",
    "Nothing shows that the two channels are plates, so they are judged by the wider limits for a sensor "
    'on each foot. If they are plates or belts, change "Walking measured with" (--sensors plates).',
)


def walking_reference(recording: Recording, sensors: str = "auto") -> Reference:
    """The reference that the setting `sensors` chooses. Left to the file, two feet's channels must show plates."""
    if sensors != "auto":
        return WALKING if sensors == "plates" else WALKING_WITH_SENSORS
    if foot_forces(recording) is None:
        return WALKING
    names = " ".join(f"{each.name} {each.source or ''}" for each in force_channels(recording))
    names += f" {recording.format} {recording.conditions.device or ''}"
    if _SOLE_WORDS.search(names):
        return WALKING_WITH_SENSORS
    has_shear = recording.select(Quantity.AP_FORCE) or recording.select(Quantity.ML_FORCE)
    if has_shear or _PLATE_WORDS.search(names) or floor_cop(recording)[0] is not None:
        return WALKING
    return replace(WALKING_WITH_SENSORS, notices=(_ASSUMED,))
