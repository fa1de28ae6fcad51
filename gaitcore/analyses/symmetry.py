"""Leg symmetry."""

from gaitcore.analyses._base import Analysis, Context, Profile
from gaitcore.recording import Recording
from gaitcore.running import RunningSettings, analyse_running
from gaitcore.signals.gait import Gait
from gaitcore.symmetry import StepEdits, SymmetryResult

STEP_EDITS = "steps"
THRESHOLDS = "thresholds"
"""A team's flag thresholds: `{gait: {measure: Robinson index}}`."""


def _method(recording: Recording, settings: RunningSettings, context: Context) -> SymmetryResult:
    edits = StepEdits.parse(context.edits.get(STEP_EDITS))
    return analyse_running(recording, settings, edits, context.edits.get(THRESHOLDS, {}).get(Gait.RUNNING))


def _lacks(profile: Profile) -> str | None:
    if profile.gait != Gait.RUNNING:
        return f"shows {profile.gait.shown}, not running"
    return None


ANALYSIS = Analysis(
    name="symmetry",
    title="Leg symmetry",
    settings=RunningSettings,
    method=_method,
    lacks=_lacks,
    fit=lambda profile: 2.0,
    edits=(STEP_EDITS, THRESHOLDS),
)
