"""What users have said about a recording, an athlete or the team, as JSON by kind."""

from collections.abc import Callable, Iterable
from typing import Any

from sqlalchemy import select

from gaitcore.results import plain
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.core import EditRow, TeamRow


def applying_to(
    workspace: Workspace,
    kinds: Iterable[str],
    *,
    recording_id: str | None = None,
    athlete_id: str | None = None,
) -> dict[str, Any]:
    """The edits of those kinds. A recording's own win over its athlete's, and those over the team's."""
    with workspace.reading() as session:
        if recording_id is not None:
            athlete_id = workspace.recording_row(session, recording_id).athlete_id
        elif athlete_id is not None:
            workspace.athlete_row(session, athlete_id)
        owners = [owner for owner in (workspace.team_id, athlete_id, recording_id) if owner]
        rows = session.scalars(select(EditRow).where(EditRow.owner_id.in_(owners), EditRow.kind.in_(list(kinds))))
        return {row.kind: row.data for row in sorted(rows, key=lambda row: owners.index(row.owner_id))}


def change(
    workspace: Workspace,
    kind: str,
    alter: Callable[[Any], Any],
    *,
    recording_id: str | None = None,
    athlete_id: str | None = None,
) -> None:
    """Replace a recording's edit, an athlete's, or with neither id the team's, by `alter` of what is stored.

    `alter` gets None when there is nothing yet, and removes the edit by returning None. The owner is locked
    meanwhile, so two people's changes do not overwrite each other.
    """
    with workspace.writing() as session:
        if recording_id is not None:
            owner_id, athlete_id = workspace.recording_row(session, recording_id, lock=True).id, None
        elif athlete_id is not None:
            owner_id = workspace.athlete_row(session, athlete_id, lock=True).id
        else:
            owner_id = session.get_one(TeamRow, workspace.team_id, with_for_update={"key_share": True}).id
        row = session.scalar(select(EditRow).where(EditRow.owner_id == owner_id, EditRow.kind == kind))
        data = plain(alter(row.data if row else None))
        if row is not None and data is None:
            session.delete(row)
        elif row is not None:
            row.data = data
        elif data is not None:
            owners = {"owner_id": owner_id, "athlete_id": athlete_id, "recording_id": recording_id}
            session.add(EditRow(team_id=workspace.team_id, kind=kind, data=data, **owners))
