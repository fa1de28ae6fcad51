"""What a coach adds to an athlete's card: a target, a comment, and each visit's pain score."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from gaitcore.errors import InvalidValueError
from gaitcore.settings import Settings, setting
from gaitcore.workspace import edits, recordings
from gaitcore.workspace.names import tidy_lines
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.team.notes import checked_day

_GOAL, _PAIN, _TARGETS = "goal", "pain", "targets"
_PEAKS = ("peak_force", "first_peak")
MOST_PAIN = 10


@dataclass(frozen=True)
class Goal(Settings):
    """`target_pct` is for each gait's peak force, until `set_target` gives that its own."""

    target_pct: float | None = setting(
        None, "Target", "A line on the card. 100 is even.", unit="%", low=50, high=100, step=1
    )
    comment: str | None = setting(None, "Comment", "On the card, so the athlete reads it.", high=600)


def goal(workspace: Workspace, athlete_id: str) -> Goal:
    found = Goal.parse(edits.applying_to(workspace, [_GOAL], athlete_id=athlete_id).get(_GOAL, {}))
    return replace(found, comment=None) if "comment" in workspace.access.withheld else found


def change_goal(workspace: Workspace, athlete_id: str, **given: Any) -> None:
    """Replace the fields that are given. A blank removes one."""

    def changed(stored: Mapping[str, Any] | None) -> object:
        made = Goal.parse({**(stored or {}), **given})
        made = replace(made, comment=tidy_lines(made.comment or ""))
        return None if made == Goal() else made

    edits.change(workspace, _GOAL, changed, athlete_id=athlete_id)


def targets(workspace: Workspace, athlete_id: str) -> dict[str, float | None]:
    """By measure, since the same percentage is far from even in one and within the noise in another."""
    others = edits.applying_to(workspace, [_TARGETS], athlete_id=athlete_id).get(_TARGETS, {})
    return dict.fromkeys(_PEAKS, goal(workspace, athlete_id).target_pct) | dict(others)


def set_target(workspace: Workspace, athlete_id: str, measure: str, given: Any) -> None:
    """A blank removes it."""
    target_pct = Goal.parse({"target_pct": given}).target_pct
    if target_pct != targets(workspace, athlete_id).get(measure):
        edits.change(workspace, _TARGETS, lambda old: {**(old or {}), measure: target_pct}, athlete_id=athlete_id)


def pain(workspace: Workspace, athlete_id: str) -> dict[date, float]:
    """By day, the oldest first."""
    stored = edits.applying_to(workspace, [_PAIN], athlete_id=athlete_id).get(_PAIN, {})
    return {date.fromisoformat(day): stored[day] for day in sorted(stored)}


def set_pain(workspace: Workspace, athlete_id: str, scores: Mapping[Any, Any]) -> None:
    """Replace the scores of these days. A blank removes one, and 0 is no pain."""
    given = {str(checked_day(day, "A pain score")): _score(score) for day, score in scores.items()}

    def merged(stored: Mapping[str, float] | None) -> object:
        return {day: score for day, score in {**(stored or {}), **given}.items() if score is not None} or None

    edits.change(workspace, _PAIN, merged, athlete_id=athlete_id)


def move_pain(workspace: Workspace, before: StoredRecording, after: StoredRecording) -> None:
    """A visit whose date is corrected takes its score along, with its last recording, unless the new day has one."""
    old, new = before.start.date(), after.start.date()
    if old == new or not (before.athlete and after.athlete) or before.athlete.id != after.athlete.id:
        return
    felt, days = (
        pain(workspace, after.athlete.id),
        {x.start.date() for x in recordings.listing(workspace, after.athlete.id)},
    )
    if old in felt and old not in days and new not in felt:
        set_pain(workspace, after.athlete.id, {old: None, new: felt[old]})


def _score(given: Any) -> float | None:
    if given in (None, ""):
        return None
    try:
        score = float(given)
    except (TypeError, ValueError, OverflowError):
        score = math.nan
    if not 0 <= score <= MOST_PAIN:
        raise InvalidValueError(f"A pain score is {given!r}, but must be 0 (none) to {MOST_PAIN} (the worst).")
    return score
