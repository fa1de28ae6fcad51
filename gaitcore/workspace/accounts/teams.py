"""Rename and remove a team, for whoever runs the server."""

import shutil

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from gaitcore.errors import InvalidValueError, NotFoundError
from gaitcore.words import counted
from gaitcore.workspace import audit
from gaitcore.workspace.access import LOCAL_TEAM
from gaitcore.workspace.accounts.users import team_named
from gaitcore.workspace.names import checked_name
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.core import AthleteRow, RecordingRow, TeamRow


def rename(store: Store, name: str, new_name: str) -> None:
    new_name = checked_name(new_name, "team")
    with store.session(writing=True) as session:
        row = _row(session, name)
        if team_named(session, new_name) not in (None, row):
            raise InvalidValueError(f'There is already a team called "{new_name}". Choose another name.')
        audit.note(session, row.id, audit.OPERATOR, f"Renamed the team from {row.name} to {new_name}")
        row.name = new_name


def remove(store: Store, name: str, erase: bool = False) -> None:
    """With its users and its log. One that has athletes or recordings goes only with `erase`."""
    with store.session(writing=True) as session:
        row = _row(session, name)
        if row.id == LOCAL_TEAM:
            raise InvalidValueError(f'"{row.name}" is the first team, which a workspace always has. Rename it instead.')
        athletes, recordings = (
            session.scalar(select(func.count()).where(table.team_id == row.id)) or 0
            for table in (AthleteRow, RecordingRow)
        )
        if (athletes or recordings) and not erase:
            raise InvalidValueError(
                f'"{row.name}" has {counted(athletes, "athlete")} and {counted(recordings, "recording")}. '
                "To erase them with it, for good, add --erase."
            )
        session.delete(row)
    shutil.rmtree(store.team_dir(row.id), ignore_errors=True)
    store.empty_log()


def _row(session: Session, name: str) -> TeamRow:
    if (row := team_named(session, name)) is None:
        raise NotFoundError(f'There is no team "{name}". `gaitcore users list` shows them all.')
    return row
