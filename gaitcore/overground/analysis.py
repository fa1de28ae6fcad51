"""Overground trials, from a session's recordings to a verdict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, LimitError, UnsuitableRecordingError
from gaitcore.notices import Notice
from gaitcore.overground import wording
from gaitcore.overground.contacts import Trial, contact_table
from gaitcore.overground.corrections import corrected_trials
from gaitcore.overground.edits import ContactEdits
from gaitcore.overground.footfalls import LONGEST_TRIAL_S, MOST_IN_A_PASS, Footfall, find_passes, is_crossing, is_step
from gaitcore.overground.measures import measure_contacts, session_conditions
from gaitcore.overground.result import TrialsResult
from gaitcore.overground.settings import TrialSettings
from gaitcore.overground.shared_plate import one_foot_each
from gaitcore.quality.checking import on_checked
from gaitcore.quality.mass import Mass
from gaitcore.quality.steps import step_notices
from gaitcore.recording import Recording
from gaitcore.running.metrics import RUNNING
from gaitcore.signals.forces import force_channels
from gaitcore.steps.contacts import RUNNING_CONTACT_S
from gaitcore.steps.gait import Gait
from gaitcore.steps.settings import THRESHOLD_N, threshold_for_body
from gaitcore.steps.table import rows_of
from gaitcore.symmetry.compare import compare_legs
from gaitcore.symmetry.withholding import withholding
from gaitcore.walking.metrics import WALKING

MOST_RECORDINGS = 200
_Passes = Callable[[float], list[list[Footfall]]]
"""A recording's passes at a threshold, found once."""


@on_checked
def pool_trials(
    recordings: Sequence[Recording],
    settings: TrialSettings = TrialSettings(),
    edits: Sequence[ContactEdits] | None = None,
    thresholds: Mapping[str, Mapping[str, float]] | None = None,
) -> TrialsResult:
    """Compare the legs over one athlete's overground trials of running or walking, on one plate or several.

    Each crossing of the plates is a trial, and the interval resamples whole trials. A contact counts when its side is
    known, from `edits`, the file's events or its channel, and it is not marked as a partial strike.

    Parameters
    ----------
    recordings : sequence of Recording
        The trials.
    settings : TrialSettings, optional
    edits : sequence of ContactEdits, optional
        One for each recording.
    thresholds : mapping, optional
        Your own limits, by gait and then by measure.

    Returns
    -------
    TrialsResult
        With the tables `measures`, `steps` and `stance_curves`.

    Examples
    --------
    >>> import numpy as np
    >>> from gaitcore import Channel
    >>> step = np.pad(1600 * np.sin(np.linspace(0, np.pi, 250)), 1000)
    >>> trials = [Recording((Channel("Fz", step, 1000, side=side),)) for side in ("left", "right")]
    >>> list(pool_trials(trials).tables()["steps"]["side"])
    ['left', 'right']
    """
    if len(recordings) > MOST_RECORDINGS:
        raise LimitError(f"There are {len(recordings)} recordings, and {MOST_RECORDINGS} is the most to pool.")
    if edits is not None and len(edits) != len(recordings):
        raise InvalidValueError(f"There are {len(edits)} sets of edits for {len(recordings)} recordings.")
    unsuitable_reason, trials, corrections = [], list[Trial](), list[Notice]()
    for place, recording in enumerate(recordings):
        passes = cache(partial(find_passes, recording, settings.cutoff_hz))
        unsuitable_reason.append(_unsuitable_reason(recording, passes))
        if not unsuitable_reason[-1]:
            found = _trials(place, recording, passes, edits[place] if edits else ContactEdits(), settings)
            found, said = corrected_trials(found, settings.cutoff_hz)
            trials += found
            corrections += said
    if not trials:
        cause = next(
            (f"“{each.name}” {reason}" for each, reason in zip(recordings, unsuitable_reason, strict=True) if reason),
            None,
        )
        raise UnsuitableRecordingError(f"There is no overground trial to pool: {cause or 'choose some first'}.")

    mostly_running = 2 * sum(trial.running for trial in trials) >= len(trials)
    running = mostly_running if settings.gait == "auto" else settings.gait == Gait.RUNNING
    gait, reference = (Gait.RUNNING, RUNNING) if running else (Gait.WALKING, WALKING)
    footfalls = [footfall for trial in trials for footfall in trial.footfalls]
    table = measure_contacts(contact_table(trials, running, settings.edge_mm), trials, running, settings.cutoff_hz)
    own = reference.own_limits(thresholds)
    steps, counted = pd.DataFrame(table), rows_of(table, table["included"])
    comparison = compare_legs(counted, reference, settings, thresholds=own, trial="trial")
    skipped = tuple((place + 1, reason) for place, reason in enumerate(unsuitable_reason) if reason)
    sides, notices = wording.sides_of(steps), wording.notices_of(trials, steps, comparison, len(skipped))
    curves_n = np.vstack([each.stance.curves() for each in footfalls])
    has_aid = any(trial.recording.conditions.aid for trial in trials)
    notices += step_notices(counted, curves_n[table["included"]], gait.value, has_aid)
    comparison = withholding(replace(comparison, legs=("left", "right")), notices)
    return TrialsResult(
        gait=gait.value,
        steps=steps,
        curves_n=curves_n,
        comparison=comparison,
        signals=None,
        sides=sides,
        mass=Mass(session_conditions([trial.recording for trial in trials]).mass_kg, None),
        settings=settings,
        measuring=wording.methods_of(footfalls, steps, running, sides, settings),
        notices=(*notices, *corrections),
        loading_rule=("impact" if "impact_peak_n" in steps else "rise") if running else None,
        skipped=skipped,
        conditions=session_conditions([trial.recording for trial in trials]),
    )


def _unsuitable_reason(recording: Recording, passes: _Passes) -> str | None:
    if not force_channels(recording):
        return "has no vertical force"
    if recording.duration_s > LONGEST_TRIAL_S or max(map(len, passes(THRESHOLD_N)), default=0) > MOST_IN_A_PASS:
        return "is a continuous recording, which gets a verdict by itself"
    if not any(map(is_crossing, passes(THRESHOLD_N))):
        return "shows nobody crossing an otherwise empty plate"
    return None


def _trials(
    place: int, recording: Recording, passes: _Passes, edits: ContactEdits, settings: TrialSettings
) -> list[Trial]:
    """The gait sets the threshold, so each crossing is found again once its gait is known."""
    trials = []
    for rough in filter(is_crossing, passes(THRESHOLD_N)):
        running = max(each.duration_s for each in rough if is_step(each)) <= RUNNING_CONTACT_S[1]
        bodies = np.concatenate([each.smooth_n[each.samples] for each in rough] + [np.zeros(1000)])
        threshold_n = threshold_for_body(settings.threshold_for(running), bodies, "running" if running else "walking")
        first_s, last_s = rough[0].contact_s, max(each.toe_off_s for each in rough)
        found = [each for crossing in passes(threshold_n) for each in crossing]
        footfalls = [each for each in found if each.toe_off_s > first_s and each.contact_s < last_s]
        if not running:
            footfalls = one_foot_each(footfalls, recording, settings.cutoff_hz, threshold_n)
        if footfalls:
            trials.append(Trial(place, recording, edits, footfalls, running))
    return trials
