"""A session in insoles is followed twice over: by its load, and by the comparison of its legs."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gaitcore.analyses import Profile
from gaitcore.analyses.activity import ANALYSIS as ACTIVITY
from gaitcore.analyses.symmetry import ANALYSIS as SYMMETRY
from gaitcore.errors import InvalidValueError, LimitError, UnsuitableRecordingError
from gaitcore.recording import Quantity
from gaitcore.steps.sensors import device_kind
from gaitcore.trends.summary import Summary
from gaitcore.workspace import recordings
from gaitcore.workspace.analysing import results
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.team import preset

EDITS = tuple(dict.fromkeys((*ACTIVITY.edits, *SYMMETRY.edits)))
_REFUSALS = (InvalidValueError, LimitError, UnsuitableRecordingError)


def may_be(profile: Profile) -> bool:
    return bool(profile.sides) and profile.has(Quantity.VERTICAL_FORCE)


def completed(workspace: Workspace, stored: StoredRecording, summary: Summary) -> Summary:
    """Given the summary of either analysis, add the other's part where the recording can bear it."""
    settings: Any = preset.get(workspace).settings
    if summary.days:
        with suppress(*_REFUSALS):
            legs = SYMMETRY.summarise(results.result(workspace, SYMMETRY, stored.id, settings))
            # The changes of pace in a day are not the stages of a test.
            return replace(legs, device="insoles", days=_supported(summary.days, legs), stages=())
        return summary
    if device_kind(recordings.opened(workspace, stored), settings.sensors) == "plates":
        return summary
    days = summary.days
    with suppress(*_REFUSALS):
        days = ACTIVITY.summarise(results.result(workspace, ACTIVITY, stored.id, ACTIVITY.settings())).days
    days = _supported(days, summary)
    stages = (replace(each, device="insoles", days=() if at else days) for at, each in enumerate(summary.stages))
    return replace(summary, device="insoles", days=days, stages=tuple(stages))


def _supported(days: tuple[Mapping[str, Any], ...], legs: Summary) -> tuple[Mapping[str, Any], ...]:
    """Load is a sum of peak forces, so it is withheld when they are."""
    if not any("peak_force" in each.measures for each in legs.notices):
        return days
    return tuple({**day, "daily_load_stimulus": None, "edls_style": None, "doubtful": True} for day in days)
