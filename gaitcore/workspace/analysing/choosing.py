"""Which recording a page opens. Once an athlete has been looked at, it is never another's."""

from contextlib import suppress
from dataclasses import dataclass

from sqlalchemy import select

from gaitcore.analyses import Analysis, best_analysis
from gaitcore.errors import NotFoundError
from gaitcore.workspace import athletes, recordings
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace, safe_id
from gaitcore.workspace.tables.core import AthleteRow, RecordingRow

MOST_OFFERED = 300


@dataclass(frozen=True)
class RecordingChoice:
    """`note` says why what was asked for is not what was chosen, and `athlete_id` whom the page stays with."""

    chosen: StoredRecording | None
    offered: list[StoredRecording]
    note: str | None = None
    athlete_id: str | None = None


def choose_recording(
    workspace: Workspace, analysis: Analysis, requested_id: str | None, athlete_id: str | None = None
) -> RecordingChoice:
    """The one asked for, or else its athlete's latest that suits. With nobody asked for, the team's latest."""
    offered = recordings.listing(workspace, limit=MOST_OFFERED)
    requested, why = None, ""
    try:
        if requested_id:
            requested, why = _wanted(workspace, analysis, requested_id)
            athlete = requested.athlete
        elif athlete_id:
            athlete = athletes.get(workspace, athlete_id)
        else:
            return RecordingChoice(_latest(analysis, offered), offered)
    except NotFoundError as error:
        return RecordingChoice(None, offered, str(error))
    own = recordings.listing(workspace, athlete.id, MOST_OFFERED) if athlete else []
    asked = [requested] if requested and not why else []
    offered = list({each.id: each for each in (*offered, *own, *asked)}.values())
    if asked or athlete is None:
        return RecordingChoice(requested if asked else None, offered, why or None, athlete.id if athlete else None)
    same_day = [each for each in own if requested and each.start.date() == requested.start.date()]
    if chosen := _latest(analysis, same_day) or _latest(analysis, own):
        return RecordingChoice(
            chosen, offered, f"{why} This is another of {athlete.name}'s." if why else None, athlete.id
        )
    if own and not why:
        why = f"The latest, “{own[0].name}”, {analysis.unsuitable_reason(own[0].profile)}."
    return RecordingChoice(None, offered, f"{athlete.name} has no recording for this page. {why}".strip(), athlete.id)


def _wanted(workspace: Workspace, analysis: Analysis, recording_id: str) -> tuple[StoredRecording, str]:
    """The recording, and why it cannot be shown. A deleted one still says whose it was."""
    with suppress(NotFoundError):
        requested = recordings.get(workspace, recording_id)
        reason = analysis.unsuitable_reason(requested.profile)
        return requested, f"“{requested.name}” {reason}." if reason else ""
    in_sight = workspace.athletes().with_only_columns(AthleteRow.id)
    query = select(RecordingRow).where(RecordingRow.id == safe_id(recording_id), RecordingRow.athlete_id.in_(in_sight))
    with workspace.reading() as session:
        row = session.scalar(query) or workspace.recording_row(session, recording_id)
        return recordings.as_stored(row), "The recording in this address was deleted."


def _latest(analysis: Analysis, listed: list[StoredRecording]) -> StoredRecording | None:
    suitable = [each for each in listed if not analysis.unsuitable_reason(each.profile)]
    # A 30 s run can be shown as a day's activity, but a day in insoles is what that page is opened for.
    made_for_it = (each for each in suitable if best_analysis(each.profile) is analysis)
    return next(made_for_it, suitable[0] if suitable else None)
