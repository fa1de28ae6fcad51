"""A summary of each recording, kept under a hash of every input and made again when one changes."""

import logging
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from sqlalchemy import delete, or_, select

from gaitcore.analyses import Analysis, Profile, best_analysis
from gaitcore.analyses.overground import ANALYSIS as OVERGROUND
from gaitcore.analyses.symmetry import ANALYSIS as SYMMETRY
from gaitcore.errors import GaitcoreError
from gaitcore.progress import Progress
from gaitcore.results import plain
from gaitcore.settings import Settings
from gaitcore.trends.summary import Session, Summary
from gaitcore.workspace import recordings
from gaitcore.workspace.access import Role
from gaitcore.workspace.analysing import results, shins
from gaitcore.workspace.analysing.keys import cache_key
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.store import DatabaseAwayError
from gaitcore.workspace.tables.core import EditRow, RecordingRow
from gaitcore.workspace.tables.summaries import SummaryRow
from gaitcore.workspace.team import insoles, preset

_PART_OF_A_DAY_S = 600


@dataclass(frozen=True)
class SummaryTask:
    """How a session is to be summarised. A day's overground `trials` are one session, filed under the last."""

    stored: StoredRecording
    analysis: Analysis | None
    settings: Settings | None
    key: str
    trials: tuple[StoredRecording, ...] = ()

    @property
    def is_long(self) -> bool:
        return self.analysis is not None and self.analysis.is_long(self.stored.profile, self.settings)

    @property
    def samples(self) -> float:
        return sum(each.profile.duration_s * each.profile.rate_hz for each in self.trials or [self.stored])


def analysis_for(profile: Profile) -> Analysis | None:
    """A day in insoles is followed by its load, and any other running or walking by its symmetry."""
    best = best_analysis(profile)
    if best is None or (best.name == "activity" and profile.duration_s >= _PART_OF_A_DAY_S):
        return best
    if SYMMETRY.unsuitable_reason(profile) is None:
        return SYMMETRY
    return None if best.name in ("activity", "filtering", "trials") else best


def of_athlete(workspace: Workspace, athlete_id: str) -> tuple[list[Session], list[SummaryTask]]:
    """The sessions whose summaries are up to date, the oldest first, and the recordings whose are not."""
    query = select(SummaryRow.key, SummaryRow.data, SummaryRow.recording_id).join(RecordingRow)
    wanted = _wanted(workspace, athlete_id)
    with workspace.reading() as session:
        rows = session.execute(query.where(RecordingRow.athlete_id == athlete_id))
        kept = {(row.recording_id, row.key): row.data for row in rows}
    sessions, stale = [], []
    for each in wanted:
        stored = each.stored
        if data := kept.get((stored.id, each.key)):
            name = "Overground trials" if each.trials else stored.name
            sessions += Session(Summary.parse(data), stored.start, name, stored.conditions, stored.id).by_stage()
        else:
            stale.append(each)
    return sessions, stale


def make(workspace: Workspace, wanted: SummaryTask, progress: Progress | None = None) -> None:
    """Summarise one recording and keep it. Whoever may read a recording may fill its cache."""
    recording_id = wanted.stored.id
    try:
        # With `progress` the whole result is kept too, which is worth the disk only for a long one.
        result = _result(workspace, wanted, progress if wanted.is_long else None)
        if wanted.analysis is None:
            summary = Summary(f"The recording shows {wanted.stored.profile.gait.shown}, so there is nothing to follow.")
        else:
            summary = wanted.analysis.summarise(result)
            if insoles.may_be(wanted.stored.profile) and not wanted.trials and summary.device != "shin":
                summary = insoles.completed(workspace, wanted.stored, summary)
    except DatabaseAwayError:
        raise
    except GaitcoreError as error:
        summary = Summary(str(error), failed=True)
    except Exception:
        logging.getLogger("gaitcore").exception("Recording %s could not be summarised", recording_id)
        summary = Summary("Gaitcore itself failed on this recording. The server's log has the details.", failed=True)
    with workspace.writing(Role.VIEWER) as session:
        if session.scalar(workspace.recordings().where(RecordingRow.id == recording_id).with_for_update()):
            session.execute(delete(SummaryRow).where(SummaryRow.recording_id == recording_id))
            kept = {"recording_id": recording_id, "key": wanted.key, "data": plain(summary)}
            session.add(SummaryRow(team_id=workspace.team_id, **kept))


def whole_results(workspace: Workspace, athlete_id: str, *sessions: Session) -> list[Any]:
    """The results that these sessions' summaries were made from. None stands for one that would take long, or
    that has no stances to draw, as a shin session or a whole day has not.
    """
    wanted = {each.stored.id: each for each in _wanted(workspace, athlete_id)}

    def found(each: SummaryTask | None) -> Any:
        if each and each.analysis not in (SYMMETRY, OVERGROUND):
            return None
        if each and each.analysis and each.settings and each.is_long:
            return results.cached(workspace, each.analysis, each.stored.id, each.settings)
        return each and _result(workspace, each)

    whole = [found(wanted.get(each.id)) for each in sessions]
    return [own.by_stage[s.stage - 1] if own and s.stage else own for own, s in zip(whole, sessions, strict=True)]


def _result(workspace: Workspace, wanted: SummaryTask, progress: Progress | None = None) -> Any:
    if wanted.analysis is None or wanted.settings is None:
        return None
    return results.result(
        workspace, wanted.analysis, [each.id for each in wanted.trials] or wanted.stored.id, wanted.settings, progress
    )


def _wanted(workspace: Workspace, athlete_id: str) -> list[SummaryTask]:
    team_preset = preset.get(workspace)
    own = select(RecordingRow.id).where(RecordingRow.athlete_id == athlete_id)
    applying = or_(EditRow.owner_id.in_([workspace.team_id, athlete_id]), EditRow.recording_id.in_(own))
    by_owner: dict[str, dict[str, Any]] = defaultdict(dict)
    with workspace.reading() as session:
        workspace.athlete_row(session, athlete_id)
        for row in session.scalars(select(EditRow).where(applying)):
            by_owner[row.owner_id][row.kind] = row.data

    def inputs(stored: StoredRecording, kinds: Iterable[str]) -> tuple[StoredRecording, dict[str, Any]]:
        every = by_owner[workspace.team_id] | by_owner[athlete_id] | by_owner[stored.id]
        return stored, shins.up_to_date(workspace, stored, {kind: every.get(kind) for kind in kinds})

    found, days = [], defaultdict(list)
    for stored in recordings.listing(workspace, athlete_id):
        if stored.is_trial:
            days[stored.start.date()].append(stored)
            continue
        analysis = analysis_for(stored.profile)
        settings = team_preset.settings if analysis is SYMMETRY else analysis.settings() if analysis else None
        key = cache_key((analysis and analysis.name, settings), [inputs(stored, analysis.edits if analysis else ())])
        if insoles.may_be(stored.profile):
            key = cache_key((key, team_preset.settings), [inputs(stored, insoles.EDITS)])
        found.append(SummaryTask(stored, analysis, settings, key))
    for day in days.values():
        key = cache_key(team_preset.for_trials, [inputs(each, OVERGROUND.edits) for each in day], pooled=True)
        found.append(SummaryTask(day[0], OVERGROUND, team_preset.for_trials, key, tuple(day)))
    return sorted(found, key=lambda each: each.stored.order)
