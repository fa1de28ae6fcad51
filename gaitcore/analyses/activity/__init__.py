"""Activity and daily load."""

import numpy as np

from gaitcore.activity import ActivitySettings, LabelEdits, analyse_activity
from gaitcore.activity.result import ActivityResult
from gaitcore.analyses._base import Analysis, Context, Profile
from gaitcore.analyses.activity.figures import plots
from gaitcore.analyses.activity.tables import result_tables
from gaitcore.analyses.symmetry import STEP_EDITS, step_edits
from gaitcore.compiling import always_compile
from gaitcore.recording import Quantity, Recording
from gaitcore.steps.classifier.live import RATES_HZ, LiveClassifier
from gaitcore.trends.summary import Summary

LABEL_EDITS = "activity_labels"
_A_DAY_FROM_S = 600.0
_SHORTEST_S = 8.0
_QUICK_WINDOWS, _QUICK_SAMPLES = 60_000, 5e6


def _method(recording: Recording, settings: ActivitySettings, context: Context) -> ActivityResult:
    labels, events = LabelEdits.parse(context.edits.get(LABEL_EDITS)), step_edits(context.edits).events
    return analyse_activity(recording, settings, labels, context.progress, events=events)


def _unsuitable_reason(profile: Profile) -> str | None:
    if not profile.has(Quantity.VERTICAL_FORCE):
        return "has no vertical force"
    if profile.duration_s < _SHORTEST_S:
        return f"lasts under {_SHORTEST_S:g} s"
    return f"is sampled at under {RATES_HZ[0]:g} Hz" if profile.rate_hz < RATES_HZ[0] else None


def _fit(profile: Profile) -> float:
    """A long recording of feet with no centre of pressure is from insoles, and so is likely a day."""
    insoles = profile.sides and not profile.has(Quantity.COP_AP) and not profile.has(Quantity.AP_FORCE)
    return 3.0 if insoles and profile.duration_s >= _A_DAY_FROM_S else 0.5


def _is_long(profile: Profile, settings: ActivitySettings) -> bool:
    windows = profile.duration_s / settings.shift_s * settings.window_s / 8
    return windows > _QUICK_WINDOWS or profile.duration_s * profile.rate_hz > _QUICK_SAMPLES


def _warm_up() -> None:
    """Compile the classifier, or load it from the cache. The sum of a walker's feet reaches all of its loops."""
    always_compile()
    LiveClassifier(50, settings=ActivitySettings(signal="sum")).feed(700 + 150 * np.sin(np.arange(1500) / 4))


WARM_UP = _warm_up


ANALYSIS = Analysis(
    name="activity",
    title="Activity and load",
    settings=ActivitySettings,
    method=_method,
    result=ActivityResult,
    plots=plots,
    tables=result_tables,
    summarise=lambda result: Summary.of(
        result, device="insoles", days=tuple(result.days.astype({"date": str}).to_dict("records"))
    ),
    unsuitable_reason=_unsuitable_reason,
    fit=_fit,
    edits=(LABEL_EDITS, STEP_EDITS),
    is_long=_is_long,
    amend={LABEL_EDITS: lambda result, edit: result.corrected(LabelEdits.parse(edit))},
)
