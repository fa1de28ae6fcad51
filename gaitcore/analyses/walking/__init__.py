"""Walking: the two feet on one plate."""

from gaitcore.analyses._base import Analysis, Context, Profile, TableOptions
from gaitcore.analyses.symmetry import CONTACT_EDITS, STEP_EDITS, THRESHOLDS, step_edits
from gaitcore.analyses.walking.figures import method_table, plots
from gaitcore.figures.symmetry_tables import symmetry_tables
from gaitcore.recording import Quantity, Recording
from gaitcore.results import Table
from gaitcore.steps.gait import Gait
from gaitcore.trends.flags import summarise_effort
from gaitcore.walking import WalkingSettings, analyse_walking
from gaitcore.walking.metrics import walking_reference
from gaitcore.walking.result import WalkingResult


def _method(recording: Recording, settings: WalkingSettings, context: Context) -> WalkingResult:
    edits = step_edits(context.edits)
    thresholds = walking_reference(recording, settings.sensors).own_limits(context.edits.get(THRESHOLDS))
    return analyse_walking(recording, settings, edits, thresholds)


def _unsuitable_reason(profile: Profile) -> str | None:
    if profile.walks or profile.may_hold_any_gait:
        return None
    return f"shows {profile.gait.shown}, not walking"


def _fit(profile: Profile) -> float:
    """Ahead of leg symmetry only where there is a plate to split."""
    if profile.gait != Gait.WALKING:
        return 0.25
    return 2.1 if profile.has(Quantity.COP_AP) and not profile.sides else 1.5


def _tables(result: WalkingResult, table_options: TableOptions) -> list[Table]:
    return [
        *symmetry_tables(result, table_options.units),
        *([method_table(result)] if result.side_by_side else []),
    ]


ANALYSIS = Analysis(
    name="walking",
    title="Walking",
    settings=WalkingSettings,
    method=_method,
    result=WalkingResult,
    plots=plots,
    tables=_tables,
    summarise=summarise_effort,
    unsuitable_reason=_unsuitable_reason,
    fit=_fit,
    edits=(STEP_EDITS, CONTACT_EDITS, THRESHOLDS),
    is_long=lambda profile, settings: profile.samples_in_focus(settings) > 2e6,
)
