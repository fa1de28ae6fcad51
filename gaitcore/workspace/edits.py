"""What users have said about a recording, an athlete or the team, as JSON by kind."""

from collections.abc import Callable, Iterable
from typing import Any

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from gaitcore.results import plain
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.core import EditRow

# Built once, since every part of a page asks.
_OWNED = select(EditRow.owner_id, EditRow.kind, EditRow.data).where(
    EditRow.owner_id.in_(bindparam("owners")), EditRow.kind.in_(bindparam("kinds"))
)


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
        return _owned(session, set(kinds) - workspace.access.withheld, workspace.team_id, athlete_id, recording_id)


def of_stored(workspace: Workspace, kinds: Iterable[str], stored: StoredRecording) -> dict[str, Any]:
    """As `applying_to`, for a recording that this user has just been given."""
    with workspace.reading() as session:
        return _owned(session, kinds, workspace.team_id, stored.athlete.id if stored.athlete else None, stored.id)


def _owned(session: Session, kinds: Iterable[str], *owner_ids: str | None) -> dict[str, Any]:
    owners = list(filter(None, owner_ids))
    rows = session.execute(_OWNED, {"owners": owners, "kinds": list(kinds)})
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
            owner_id = workspace.team_id
            workspace.lock_team(session)
        row = session.scalar(select(EditRow).where(EditRow.owner_id == owner_id, EditRow.kind == kind))
        data = plain(alter(row.data if row else None))
        if row is not None and data is None:
            session.delete(row)
        elif row is not None:
            row.data = data
        elif data is not None:
            owners = {"owner_id": owner_id, "athlete_id": athlete_id, "recording_id": recording_id}
            session.add(EditRow(team_id=workspace.team_id, kind=kind, data=data, **owners))


def put(workspace: Workspace, kind: str, data: Any, **owner: str) -> None:
    """As `change`, whatever is stored."""
    change(workspace, kind, lambda _: data, **owner)


def remove_item(workspace: Workspace, kind: str, field: str, value: str, **owner: str) -> None:
    """Of an edit that is a list, the item whose `field` has that value."""
    change(workspace, kind, lambda stored: [each for each in stored or [] if each[field] != value] or None, **owner)
