"""A summary of each recording, kept under a hash of every input and made again when one changes."""

import logging
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import delete, or_, select

from gaitcore.analyses import Analysis, Profile, best_analysis
from gaitcore.analyses.symmetry import ANALYSIS as SYMMETRY
from gaitcore.errors import GaitcoreError
from gaitcore.results import plain
from gaitcore.settings import Settings
from gaitcore.trends.summary import Session, Summary, summarise
from gaitcore.version import __version__
from gaitcore.workspace import preset, recordings, results
from gaitcore.workspace.access import Role
from gaitcore.workspace.files import key_of
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.store import DatabaseAwayError
from gaitcore.workspace.tables.core import EditRow, RecordingRow
from gaitcore.workspace.tables.summaries import SummaryRow

VERSION = (__version__, 1)
"""Raise the number when a summary or a standing changes shape between two releases."""
_PART_OF_A_DAY_S = 600


@dataclass(frozen=True)
class Wanted:
    """How a recording is to be summarised."""

    stored: StoredRecording
    analysis: Analysis | None
    settings: Settings | None
    key: str

    @property
    def is_long(self) -> bool:
        return self.analysis is not None and self.analysis.is_long(self.stored.profile, self.settings)


def analysis_for(profile: Profile) -> Analysis | None:
    """A day in insoles is followed by its load, and any other running or walking by its symmetry."""
    best = best_analysis(profile)
    if best is None or (best.name == "activity" and profile.duration_s >= _PART_OF_A_DAY_S):
        return best
    if SYMMETRY.lacks(profile) is None:
        return SYMMETRY
    return None if best.name in ("activity", "filtering") else best


def of_athlete(workspace: Workspace, athlete_id: str) -> tuple[list[Session], list[Wanted]]:
    """The sessions whose summaries are up to date, the oldest first, and the recordings whose are not."""
    query = select(SummaryRow.key, SummaryRow.data, SummaryRow.recording_id).join(RecordingRow)
    wanted = _wanted(workspace, athlete_id)
    with workspace.reading() as session:
        rows = session.execute(query.where(RecordingRow.athlete_id == athlete_id))
        kept = {(row.recording_id, row.key): row.data for row in rows}
    sessions, stale = [], []
    for each in reversed(wanted):
        stored = each.stored
        if data := kept.get((stored.id, each.key)):
            sessions.append(Session(Summary.parse(data), stored.start, stored.name, stored.conditions, stored.id))
        else:
            stale.append(each)
    return sessions, stale


def make(workspace: Workspace, wanted: Wanted, progress: Callable[[float], None] | None = None) -> None:
    """Summarise one recording and keep it. Whoever may read a recording may fill its cache."""
    recording_id, analysis, settings = wanted.stored.id, wanted.analysis, wanted.settings
    if analysis is None or settings is None:
        summary = Summary(f"The recording shows {wanted.stored.profile.gait.shown}, so there is nothing to follow.")
    else:
        try:
            # With `progress` the whole result is kept too, which is worth the disk only for a long one.
            result = results.result(workspace, analysis, recording_id, settings, progress if wanted.is_long else None)
            summary = summarise(result)
        except DatabaseAwayError:
            raise
        except GaitcoreError as error:
            summary = Summary(str(error), failed=True)
        except Exception:
            logging.getLogger("gaitcore").exception("Recording %s could not be summarised", recording_id)
            summary = Summary("Gaitcore itself failed on this recording. The server's log has the details.", True)
    with workspace.writing(Role.VIEWER) as session:
        if session.scalar(workspace.recordings().where(RecordingRow.id == recording_id).with_for_update()):
            session.execute(delete(SummaryRow).where(SummaryRow.recording_id == recording_id))
            kept = {"recording_id": recording_id, "key": wanted.key, "data": plain(summary)}
            session.add(SummaryRow(team_id=workspace.team_id, **kept))


def _wanted(workspace: Workspace, athlete_id: str) -> list[Wanted]:
    team_settings = preset.get(workspace).settings
    own = select(RecordingRow.id).where(RecordingRow.athlete_id == athlete_id)
    applying = or_(EditRow.owner_id.in_([workspace.team_id, athlete_id]), EditRow.recording_id.in_(own))
    by_owner: dict[str, dict[str, Any]] = defaultdict(dict)
    with workspace.reading() as session:
        workspace.athlete_row(session, athlete_id)
        for row in session.scalars(select(EditRow).where(applying)):
            by_owner[row.owner_id][row.kind] = row.data
    found = []
    for stored in recordings.listing(workspace, athlete_id):
        analysis = analysis_for(stored.profile)
        settings = team_settings if analysis is SYMMETRY else analysis.settings() if analysis else None
        every = by_owner[workspace.team_id] | by_owner[athlete_id] | by_owner[stored.id]
        read = {kind: every.get(kind) for kind in (analysis.edits if analysis else ())}
        inputs = analysis and analysis.name, stored.reading, stored.start, stored.conditions, settings, read
        found.append(Wanted(stored, analysis, settings, key_of(*inputs, VERSION)))
    return found
