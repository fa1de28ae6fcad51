"""The team's shin recordings that have measured force."""

from contextlib import suppress

from sqlalchemy import select

from gaitcore.analyses.peak_grf import ANALYSIS, MEASURED_FORCE
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.recording import Quantity
from gaitcore.tibia import PeakForceSettings
from gaitcore.tibia.result import PeakForceResult
from gaitcore.workspace import recordings
from gaitcore.workspace.analysing import results
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.core import EditRow

MOST_TRIALS = 150


def with_force(workspace: Workspace, settings: PeakForceSettings) -> list[tuple[str, float | None, PeakForceResult]]:
    """The athlete, speed and result of the latest `MOST_TRIALS`. A long one counts once it has been analysed."""
    aligned = select(EditRow.recording_id).where(EditRow.team_id == workspace.team_id, EditRow.kind == MEASURED_FORCE)
    with workspace.reading() as session:
        paired = set(session.scalars(aligned))
    listed = [
        each
        for each in recordings.listing(workspace)
        if each.profile.has(Quantity.ACCELERATION) and (each.id in paired or each.profile.has(Quantity.VERTICAL_FORCE))
    ]
    found = []
    for stored in listed[:MOST_TRIALS]:
        with suppress(InvalidValueError, UnsuitableRecordingError):
            result = results.unless_long(workspace, ANALYSIS, stored.id, settings)
            if result and result.agreement and stored.athlete:
                found.append((stored.athlete.name, stored.conditions.speed_m_s, result))
    return found
