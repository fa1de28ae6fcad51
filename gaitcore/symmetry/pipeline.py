"""What comes before the steps of any run or walk, whichever way the analysis was asked for."""

from gaitcore.errors import InvalidValueError
from gaitcore.notices import notice
from gaitcore.recording import Recording
from gaitcore.signals.forces import foot_forces
from gaitcore.steps.belts import correct_crossover
from gaitcore.steps.gait import Gait, holds
from gaitcore.steps.settings import CUTOFF_HZ
from gaitcore.symmetry.edits import StepEdits
from gaitcore.symmetry.settings import ComparisonSettings

LONG_S = 600.0
MARGIN_S = 10.0


def prepared(
    recording: Recording, gait: Gait, settings: ComparisonSettings, cutoff_hz: float, edits: StepEdits
) -> Recording:
    """The part of a checked recording that is to be analysed, with each foot's load on its own channel."""
    recording = focused(recording, settings, edits)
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
    return correct_crossover(recording)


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
