"""Overground trials, pooled."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from gaitcore.analyses._base import Analysis, Context
from gaitcore.analyses.overground.figures import contact_table, plots
from gaitcore.analyses.symmetry import CONTACT_EDITS as CONTACT_EDITS
from gaitcore.analyses.symmetry import STEP_EDITS, THRESHOLDS, step_edits
from gaitcore.figures.symmetry_tables import measure_table
from gaitcore.overground import ContactEdits, TrialSettings, pool_trials
from gaitcore.overground.result import TrialsResult
from gaitcore.recording import Recording
from gaitcore.trends.summary import summarise


def contact_edits(stored: Mapping[str, Any]) -> ContactEdits:
    """With the sides and the corrections that the recording has on every other page."""
    steps = step_edits(stored)
    own = ContactEdits.parse(stored.get(CONTACT_EDITS))
    return replace(own, sides=steps.sides, swapped=steps.swapped, events=steps.events)


def _method(recordings: Sequence[Recording], settings: TrialSettings, context: Context) -> TrialsResult:
    each = context.each or [context.edits] * len(recordings)
    return pool_trials(recordings, settings, [contact_edits(own) for own in each], context.edits.get(THRESHOLDS))


ANALYSIS = Analysis(
    name="trials",
    title="Overground trials",
    settings=TrialSettings,
    method=_method,
    result=TrialsResult,
    plots=plots,
    tables=lambda result, table_options: [
        measure_table(result, table_options.units),
        contact_table(result, table_options),
    ],
    summarise=lambda result: replace(
        summarise(result), trials=result.steps["recording"].nunique() + len(result.skipped)
    ),
    pools=True,
    unsuitable_reason=lambda profile: None if profile.trial else "is not an overground trial",
    fit=lambda profile: 0.2,
    edits=(STEP_EDITS, CONTACT_EDITS, THRESHOLDS),
    is_long=lambda profile, settings: False,
    takes_filter=False,
)
