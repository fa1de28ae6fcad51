"""What fatigue is looked for in: a series of recordings, or one long run in blocks."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from gaitcore.analyses import Profile
from gaitcore.analyses.symmetry import ANALYSIS
from gaitcore.errors import GaitcoreError, NotFoundError, UnsuitableRecordingError
from gaitcore.settings import setting
from gaitcore.trends.fatigue import FatigueResult, FatigueSettings, fatigue_in_blocks
from gaitcore.trends.summary import Session
from gaitcore.workspace import athletes, jobs, recordings, team
from gaitcore.workspace.analysing import results
from gaitcore.workspace.athletes import Athlete
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.team import history, preset, series

SHORTEST_S = 60
_MOST_OFFERED = 1000


@dataclass(frozen=True)
class EffortView(FatigueSettings):
    series: str | None = setting(None, "Series", "The id of a series.", high=32)
    recording: str | None = setting(None, "Recording", "Without a series, the id of one long run.", high=32)


@dataclass(frozen=True)
class Effort:
    """`sessions` are those of a series."""

    name: str
    athlete: Athlete | None
    start: datetime
    result: FatigueResult
    sessions: tuple[Session, ...] = ()


class PendingError(GaitcoreError):
    """A job has yet to analyse the recordings."""

    def __init__(self, job: jobs.Job) -> None:
        super().__init__("The recordings are still being analysed. Try again when that is done.")
        self.job = job


def unsuitable_reason(profile: Profile) -> str | None:
    """Why a recording cannot be cut into blocks."""
    return ANALYSIS.unsuitable_reason(profile) or (
        "is shorter than a minute" if profile.duration_s < SHORTEST_S else None
    )


def offered(workspace: Workspace, athlete_id: str | None = None) -> dict[str, dict[str, str]]:
    """The labels of each "series" and of each "recording" that is long enough, by id."""
    names = {each.id: each.name for each in athletes.listing(workspace)}
    runs = [
        each for each in recordings.listing(workspace, athlete_id, _MOST_OFFERED) if not unsuitable_reason(each.profile)
    ]
    return {
        "series": {
            each.id: f"{names[each.athlete_id]} · {each.name}" for each in series.listing(workspace, athlete_id)
        },
        "recording": {each.id: f"{each.athlete.name} · {each.label}" for each in runs if each.athlete},
    }


def choose(workspace: Workspace, query: Mapping[str, Any]) -> tuple[tuple[str, str, str] | None, str | None]:
    """The kind, id and label of the effort that a link asks for, and why it is another, if it is.

    A recording stands for the series that it is in, unless blocks are asked for. With none that suits, the newest
    is taken, but never one of another athlete than the link's.
    """
    labels, note, whose = offered(workspace), None, None
    try:
        if query.get("series"):
            found = series.get(workspace, query["series"])
            return ("series", found.id, labels["series"][found.id]), None
        if query.get("recording"):
            stored = recordings.get(workspace, query["recording"])
            reason = unsuitable_reason(stored.profile)
            holding = [each.id for each in series.listing(workspace) if stored.id in each.recording_ids]
            if holding and (reason or not query.get("blocks")):
                return ("series", holding[0], labels["series"][holding[0]]), None
            if not reason:
                return ("recording", stored.id, labels["recording"].get(stored.id, stored.label)), None
            note = f"“{stored.name}” {reason} and is in no series, so it cannot be shown here."
            whose = stored.athlete
        elif query.get("athlete"):
            whose = athletes.get(workspace, query["athlete"])
    except NotFoundError as error:
        note = str(error)
    if whose and not any((labels := offered(workspace, whose.id)).values()):
        note = f"{whose.name} has no series, and no run or walk of a minute or more."
    return next(((kind, *first) for kind in labels for first in labels[kind].items()), None), note


def effort(workspace: Workspace, values: Mapping[str, Any]) -> Effort:
    """With the team's preset. Long work is left to a job, and raises `PendingError`."""
    view = EffortView.parse(values)
    if view.series:
        chosen = series.get(workspace, view.series)
        known = history.stored(workspace, chosen.athlete_id)
        members = known.members(chosen)
        if known.waiting and len({each.id for each in members}) < len(chosen.recording_ids):
            raise PendingError(team.update_job(workspace, chosen.athlete_id))
        if not members:
            raise UnsuitableRecordingError("Every recording of this series has been deleted or moved.")
        return Effort(chosen.name, known.athlete, members[0].start, known.fatigue(chosen, view.units), tuple(members))
    if not view.recording:
        raise NotFoundError("Choose a series or a long recording.")
    stored, settings = recordings.get(workspace, view.recording), preset.get(workspace).settings
    if reason := unsuitable_reason(stored.profile):
        raise UnsuitableRecordingError(f"“{stored.name}” {reason}, so it cannot be cut into blocks.")
    if (result := results.unless_long(workspace, ANALYSIS, stored.id, settings)) is None:
        raise PendingError(results.job_for(workspace, ANALYSIS, stored.id, settings))
    return Effort(stored.name, stored.athlete, stored.start, fatigue_in_blocks(result, view.blocks, view.units))
