"""What comes before the steps of any run or walk, whichever way the analysis was asked for."""

from dataclasses import replace

from gaitcore.errors import InvalidValueError
from gaitcore.notices import notice
from gaitcore.quality.edges import edge_notices
from gaitcore.quality.vibration import with_vibration_marked
from gaitcore.recording import Recording
from gaitcore.signals.forces import foot_forces
from gaitcore.steps.belts import correct_crossover
from gaitcore.steps.gait import Gait, holds
from gaitcore.steps.sensors import (
    GAIN_SPREAD_PCT,
    device_kind,
    gross_mismatch,
    match_sensors,
    with_one_clock,
    with_one_gain,
)
from gaitcore.steps.settings import CUTOFF_HZ
from gaitcore.steps.table import CLOCK_MEASURES, FORCE_MEASURES
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.metrics import Reference
from gaitcore.symmetry.settings import ComparisonSettings, StagedSettings

LONG_S = 600.0
MARGIN_S = 10.0
_GAINS_HOLD_S = 600.0
_TWO_PLATES = notice(
    "gain.own_plates",
    "Each foot has its own plate, and neither was rescaled. A difference in gain looks like asymmetry.",
)
_GAIN_UNKNOWN = notice(
    "gain.unknown",
    "The two sensors' gains are not known, so the limits for force are wider.",
    advice='Record ten strides of unaided walking too, or set "Measured with" to calibrated sensors if they are.',
)
_ASSUMED = notice(
    "reference.sensors_assumed",
    "The two channels do not look like plates, so they are treated as a sensor on each foot, such as insoles.",
    advice='If they are plates or belts, change the setting "Measured with".',
)


def prepared(
    recording: Recording, gait: Gait, settings: StagedSettings, cutoff_hz: float, edits: StepEdits
) -> Recording:
    """The part of a checked recording that is to be analysed, with each foot's own load on its channel."""
    whole, recording = recording, with_vibration_marked(focused(recording, settings, edits))
    recording = recording.noting(*edge_notices(recording))
    other, rate_hz = Gait.WALKING if gait == Gait.RUNNING else Gait.RUNNING, recording.main_channel.rate_hz
    if cutoff_hz != CUTOFF_HZ and cutoff_hz > rate_hz / 2:
        said = (
            "Force sampled at {rate_hz:.4g} Hz holds nothing above half that, so a cutoff of {cutoff_hz:g} Hz "
            "removes nothing."
        )
        recording = recording.noting(notice("filter.above_nyquist", said, rate_hz=rate_hz, cutoff_hz=cutoff_hz))
    if holds(recording, other, settings.start_s, settings.end_s):
        said = "The recording also holds {gait}, which this verdict leaves out. " + (
            "The Walking analysis judges it."
            if other == Gait.WALKING
            else "Leg symmetry judges it, with that gait set."
        )
        recording = recording.noting(notice("gait.other_left_out", said, gait=other.value))
    # What reading suspected of the clocks is settled below, where the sensors and the user's word are known.
    recording = replace(recording, notices=tuple(each for each in recording.notices if each.code != "clocks.differ"))
    recording, main = correct_crossover(recording), recording.main_channel
    if (kind := device_kind(recording, settings.sensors)) == "plates":
        return recording
    # A run does not show the gains, but a walk before or after it does.
    walk = whole.crop(main.start_s - _GAINS_HOLD_S, main.end_s + _GAINS_HOLD_S) if gait == Gait.RUNNING else recording
    if match := match_sensors(walk) or gross_mismatch(recording):
        recording = recording if settings.one_clock else with_one_clock(recording, match)
        recording = recording if kind == "calibrated" or recording.conditions.aid else with_one_gain(recording, match)
    return recording


def for_sensors(reference: Reference, recording: Recording, settings: StagedSettings) -> Reference:
    """For a prepared recording with a channel for each foot. What is not known of its sensors is allowed for."""
    if (kind := device_kind(recording, settings.sensors)) == "plates":
        return replace(reference, notices=(_TWO_PLATES,))
    notices = [_ASSUMED] * (kind == "assumed")
    if kind != "calibrated" and not any(each.topic == "gain" for each in recording.notices):
        reference, notices = reference.allowing(FORCE_MEASURES, GAIN_SPREAD_PCT), [*notices, _GAIN_UNKNOWN]
    reference = reference if settings.one_clock else reference.allowing(CLOCK_MEASURES, None)
    return replace(reference, notices=tuple(notices))


def focus_limits(duration_s: float, settings: ComparisonSettings) -> tuple[float, float]:
    """A time range of a long recording is analysed on its own, so that one bout of a day opens quickly."""
    if duration_s <= LONG_S:
        return 0.0, duration_s
    return max((settings.start_s or 0) - MARGIN_S, 0), min((settings.end_s or duration_s) + MARGIN_S, duration_s)


def focused(recording: Recording, settings: ComparisonSettings, edits: StepEdits) -> Recording:
    """The range and a margin. Where sides rest on a step that the user named, it reaches to the nearest such."""
    if LONG_S < recording.duration_s <= (settings.start_s or 0):
        raise InvalidValueError(
            f"The time range starts at {settings.start_s:g} s, but the recording ends at {recording.duration_s:g} s."
        )
    start_s, end_s = focus_limits(recording.duration_s, settings)
    if (start_s, end_s) == (0, recording.duration_s):
        return recording
    if (named := edits.sides or edits.inferred) and not foot_forces(recording.crop(start_s, end_s)):
        named_s = min((time_s for time_s, _ in named), key=lambda time_s: max(start_s - time_s, time_s - end_s))
        start_s, end_s = min(start_s, named_s - MARGIN_S), max(end_s, named_s + MARGIN_S)
    return recording.crop(start_s, end_s)
