"""A page of a team's recordings, for a script."""

from dataclasses import dataclass

from sqlalchemy import func, select

from gaitcore.workspace.recordings import StoredRecording, as_stored
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.core import RecordingRow


@dataclass(frozen=True)
class RecordingPage:
    recordings: list[StoredRecording]
    total: int


def recording_page(workspace: Workspace, number: int, size: int, athlete_id: str | None = None) -> RecordingPage:
    """Filed recordings in the order of their upload, so that a new one does not shift the earlier pages."""
    query = workspace.recordings().where(RecordingRow.athlete_id.is_not(None))
    with workspace.reading() as session:
        if athlete_id is not None:
            query = query.where(RecordingRow.athlete_id == workspace.athlete_row(session, athlete_id).id)
        total = session.scalar(select(func.count()).select_from(query.subquery())) or 0
        wanted = query.order_by(RecordingRow.created_at, RecordingRow.id).offset((number - 1) * size).limit(size)
        return RecordingPage([as_stored(row) for row in session.scalars(wanted)], total)
