"""The team at a glance: a stored status for each athlete, so that no recording is read to list them."""

from contextlib import suppress
from dataclasses import dataclass, fields, replace

from sqlalchemy import delete

from gaitcore.analyses import analyses
from gaitcore.errors import NotFoundError
from gaitcore.progress import Progress, in_turn, no_progress
from gaitcore.results import plain
from gaitcore.speeds import speeds_in
from gaitcore.trends.status import LEVELS, AthleteStatus
from gaitcore.workspace import edits, jobs
from gaitcore.workspace.access import Role
from gaitcore.workspace.analysing.keys import VERSION
from gaitcore.workspace.athletes import Athlete
from gaitcore.workspace.jobs import Job
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage.files import key_of
from gaitcore.workspace.tables.core import AthleteRow
from gaitcore.workspace.tables.summaries import StatusRow
from gaitcore.workspace.team import history, preset

_ORDER = {level: at for at, level in enumerate(LEVELS)}


@dataclass(frozen=True)
class Member:
    """A `stale` standing is from before the athlete's last change. There is none until the first is made."""

    athlete: Athlete
    status: AthleteStatus | None
    stale: bool


def members(workspace: Workspace) -> list[Member]:
    """Those who need attention first, the furthest from usual on top; then by name."""
    own = [getattr(AthleteRow, each.name) for each in fields(Athlete)]
    query = workspace.athletes().with_only_columns(*own, AthleteRow.revision, StatusRow.key, StatusRow.data)
    current, found = team_key(workspace), []
    with workspace.reading() as session:
        for *athlete, revision, key, data in session.execute(query.outerjoin(StatusRow)):
            readable = key is not None and key.startswith(current[:8])
            status = AthleteStatus.parse(data) if readable else None
            found.append(Member(Athlete(*athlete), status, key != f"{current}{revision}"))
    return sorted(found, key=_place)


def refresh(workspace: Workspace, progress: Progress = no_progress, also: str | None = None) -> None:
    """Make every stale standing again, with the summaries that it rests on, and that of the athlete `also`."""
    stale = [each.athlete.id for each in members(workspace) if each.stale or each.athlete.id == also]
    for athlete_id, within in in_turn(stale, progress):
        with suppress(NotFoundError):
            refresh_athlete(workspace, athlete_id, within)


def update_job(workspace: Workspace, also: str | None = None, again: bool = False) -> Job:
    """The job that runs `refresh`. One that failed or was cancelled is not started anew, unless `again`."""
    key = key_of("summarise", workspace.access.user_id, team_key(workspace))
    last = jobs.latest(workspace, key)
    if last is not None and (not last.finished or (last.state != "done" and not again)):
        return last
    return jobs.submit(workspace, "summarise", {"also": also}, "Bringing the trends up to date", key)


def refresh_athlete(workspace: Workspace, athlete_id: str, progress: Progress = no_progress) -> None:
    # What is stored is read by the whole team, whatever is withheld from the one who asked.
    workspace = replace(workspace, access=replace(workspace.access, withheld=frozenset()))

    def current_key() -> str:
        with workspace.reading() as session:
            revision = workspace.athlete_row(session, athlete_id).revision
        return f"{team_key(workspace)}{revision}"

    # The key is taken first, so that a change made meanwhile leaves this status stale. Inferring sides is one.
    for _ in range(2):
        key = current_key()
        with speeds_in(preset.speed_unit(workspace)):
            status = history.complete(workspace, athlete_id, progress).status
        if key == current_key():
            break
    with workspace.writing(Role.VIEWER) as session:
        workspace.athlete_row(session, athlete_id, lock=True)
        session.execute(delete(StatusRow).where(StatusRow.athlete_id == athlete_id))
        session.add(StatusRow(team_id=workspace.team_id, athlete_id=athlete_id, key=key, data=plain(status)))


def team_key(workspace: Workspace) -> str:
    """Starts with a hash of the version alone, since another version's status may not be readable."""
    kinds = {kind for analysis in analyses().values() for kind in analysis.edits}
    worded = preset.get(workspace).settings, preset.speed_unit(workspace)
    return key_of(VERSION)[:8] + key_of(worded, edits.applying_to(workspace, kinds))


def _place(member: Member) -> tuple[int, float, str]:
    status = member.status or AthleteStatus()
    severity = status.severity if status.level == "attention" else 0
    return _ORDER[status.level], -severity, member.athlete.name.casefold()
