"""Store and undo corrections of contact and toe-off."""

from dataclasses import replace

import numpy as np

from gaitcore.analyses.symmetry import STEP_EDITS
from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.results import plain
from gaitcore.signals.forces import force_channels
from gaitcore.signals.gaps import runs
from gaitcore.signals.smoothing import lowpass
from gaitcore.steps.contacts import LONGEST_CONTACT_S
from gaitcore.steps.corrections import NOT_APPLIED, EventEdit
from gaitcore.steps.settings import CUTOFF_HZ, THRESHOLD_N
from gaitcore.symmetry import StepEdits
from gaitcore.symmetry.result import GaitResult
from gaitcore.workspace import Role, edits
from gaitcore.workspace.analysing.exploring import Scene

MOST_CORRECTIONS = 500


def listing(scene: Scene) -> tuple[EventEdit, ...]:
    return StepEdits.parse(scene.edits.get(STEP_EDITS)).events


def store(scene: Scene, edit: EventEdit) -> None:
    """It is tried first, so that one that the analyses would not follow is refused and not kept."""
    scene.workspace.require(Role.COACH)
    if len(listing(scene)) >= MOST_CORRECTIONS:
        raise LimitError(f"A recording can have {MOST_CORRECTIONS} corrections. Change the contact threshold instead.")

    def with_it(stored: dict[str, object] | None) -> StepEdits:
        return StepEdits.parse(stored).correcting(*edit)

    tried = scene.steps_with(scene.edits | {STEP_EDITS: plain(with_it(scene.edits.get(STEP_EDITS)))})
    if isinstance(tried, str):
        raise InvalidValueError(f"That would leave no steps to show. {tried}")
    if _applied(tried) <= _applied(scene.result):
        faults = [each.values["fault"] for each in tried.notices if each.code == NOT_APPLIED]
        raise InvalidValueError(f"The step was not changed, since {faults[-1] if faults else 'it is not there now'}.")
    edits.change(scene.workspace, STEP_EDITS, with_it, recording_id=scene.stored.id)


def _applied(result: GaitResult | None) -> int:
    return sum(each.values.get("corrections", 0) for each in (result.notices if result else ()))


def undo(scene: Scene, count: int) -> None:
    """Take back the last of `count` corrections. If someone has made another since, it is not theirs that goes."""

    def without(stored: dict[str, object] | None) -> StepEdits | None:
        old = StepEdits.parse(stored)
        if len(old.events) != count:
            raise InvalidValueError("The corrections have changed since this page was drawn. Reload it.")
        new = replace(old, events=old.events[:-1])
        return None if new == StepEdits() else new

    edits.change(scene.workspace, STEP_EDITS, without, recording_id=scene.stored.id)


def new_step(scene: Scene, moment_s: float) -> EventEdit:
    """A first guess: the loaded stretch around the moment, or one of the usual length if that runs into others."""
    result, half_s = scene.result, LONGEST_CONTACT_S / 2
    if result is None:
        raise InvalidValueError(str(scene.found))
    usual_s = float(result.steps["contact_time_s"].median())
    for foot in result.signals.legs if result.signals else force_channels(scene.recording):
        if len(part := foot.between(moment_s - half_s, moment_s + half_s)) > 1:
            for start_s, end_s in (
                part.start_s + (np.column_stack(runs(lowpass(part, CUTOFF_HZ) > THRESHOLD_N)) - 0.5) / part.rate_hz
            ):
                if start_s <= moment_s <= end_s <= start_s + 1.5 * usual_s:
                    return EventEdit(None, float(start_s), float(end_s))
    return EventEdit(None, moment_s - usual_s / 2, moment_s + usual_s / 2)
