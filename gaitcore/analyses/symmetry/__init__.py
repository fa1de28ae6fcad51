"""Leg symmetry, in running or walking."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from gaitcore.analyses._base import Analysis, Context, Profile
from gaitcore.errors import UnsuitableRecordingError
from gaitcore.figures.symmetry import symmetry_plots
from gaitcore.figures.symmetry_tables import symmetry_tables
from gaitcore.quality.checking import on_checked
from gaitcore.recording import Recording
from gaitcore.running import RunningSettings, analyse_running
from gaitcore.running.metrics import RUNNING
from gaitcore.settings import setting
from gaitcore.signals.forces import total_force
from gaitcore.steps.gait import Gait, detect_gait
from gaitcore.steps.settings import WALKING_THRESHOLD_N, threshold_setting
from gaitcore.symmetry import StepEdits
from gaitcore.symmetry.pipeline import focused
from gaitcore.symmetry.result import GaitResult
from gaitcore.trends.flags import summarise_effort
from gaitcore.walking import analyse_walking
from gaitcore.walking.metrics import WALKING, WALKING_WITH_SENSORS, walking_reference
from gaitcore.walking.settings import METHODS, WalkingSettings

STEP_EDITS = "steps"
CONTACT_EDITS = "contacts"
THRESHOLDS = "thresholds"
"""A team's flag thresholds: `{reference or gait: {measure: Robinson index}}`."""
REFERENCES = {each.key: each for each in (RUNNING, WALKING, WALKING_WITH_SENSORS)}


@dataclass(frozen=True)
class SymmetrySettings(RunningSettings):
    threshold_n: float = threshold_setting(more="This one is for running.")
    gait: str = setting(
        "auto",
        "Gait",
        "Detected from the force in the time range, unless you choose.",
        choices={"auto": "Detect automatically", "running": "Running", "walking": "Walking"},
        advanced=True,
    )
    walking_threshold_n: float = threshold_setting(WALKING_THRESHOLD_N, label="Threshold in walking", advanced=True)
    walking_method: str = setting(
        WalkingSettings.method,
        "Split in walking",
        "How double support on one plate is shared between the feet.",
        choices=METHODS,
        advanced=True,
    )

    @classmethod
    def like(cls, walking: WalkingSettings) -> Self:
        """The settings that give the same steps as these do on the walking page."""
        own = {"walking_threshold_n": walking.threshold_n, "walking_method": walking.method, "threshold_n": None}
        return cls.parse(walking.to_dict() | own)

    @property
    def walking(self) -> WalkingSettings:
        own = {"threshold_n": self.walking_threshold_n, "method": self.walking_method}
        return WalkingSettings.parse(self.to_dict() | own)


def step_edits(stored: Mapping[str, Any]) -> StepEdits:
    """A recording has one set of sides, kept with its steps. Release 0.1.0 kept some with its overground contacts."""
    edits = StepEdits.parse(stored.get(STEP_EDITS))
    earlier = () if edits.swapped else StepEdits.parse(stored.get(CONTACT_EDITS)).sides
    return replace(edits, sides=(*earlier, *edits.sides))


@on_checked
def _method(recording: Recording, given: RunningSettings, context: Context) -> GaitResult:
    settings, edits = SymmetrySettings.parse(given.to_dict()), step_edits(context.edits)
    gait = Gait(settings.gait) if settings.gait != "auto" else _gait_of(focused(recording, settings, edits), settings)
    reference = RUNNING if gait == Gait.RUNNING else walking_reference(recording, settings.sensors)
    thresholds = reference.own_limits(context.edits.get(THRESHOLDS))
    if gait == Gait.RUNNING:
        return analyse_running(recording, settings, edits, thresholds)
    walk = analyse_walking(recording, settings.walking, edits, thresholds, side_by_side=False)
    shared: dict[str, Any] = {each.name: getattr(walk, each.name) for each in fields(GaitResult)}
    return replace(GaitResult(**shared), settings=settings)


def _gait_of(recording: Recording, settings: SymmetrySettings) -> Gait:
    """That of the time range. A range with no steps leaves the page standing, so that another can be chosen."""
    for limits in dict.fromkeys([(settings.start_s, settings.end_s), (None, None)]):
        if (gait := detect_gait(recording, *limits)) in (Gait.RUNNING, Gait.WALKING):
            return gait
    if gait == Gait.NO_FORCE:
        total_force(recording)
    raise UnsuitableRecordingError(
        f"The recording shows {gait.shown}, not running or walking. If it does hold steps, choose their time range."
    )


def _unsuitable_reason(profile: Profile) -> str | None:
    if profile.gait in (Gait.RUNNING, Gait.WALKING) or profile.may_hold_any_gait:
        return None
    return f"shows {profile.gait.shown}, not running or walking"


ANALYSIS = Analysis(
    name="symmetry",
    title="Leg symmetry",
    settings=SymmetrySettings,
    method=_method,
    result=GaitResult,
    plots=symmetry_plots,
    tables=lambda result, table_options: symmetry_tables(result, table_options.units),
    summarise=summarise_effort,
    unsuitable_reason=_unsuitable_reason,
    fit=lambda profile: 2.0 if profile.gait in (Gait.RUNNING, Gait.WALKING) else 0.5,
    edits=(STEP_EDITS, CONTACT_EDITS, THRESHOLDS),
    is_long=lambda profile, settings: profile.samples_in_focus(settings) > 4e6,
)
