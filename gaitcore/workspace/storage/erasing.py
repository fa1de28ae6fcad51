"""Remove recordings and athletes for good, with every file that only they used."""

import re
import shutil
from collections.abc import Sequence
from contextlib import suppress

from sqlalchemy import select
from sqlalchemy.orm import Session

from gaitcore.workspace import audit
from gaitcore.workspace.access import Access
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage.files import storing
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import ShareRow
from gaitcore.workspace.tables.core import AthleteRow, RecordingRow

_WAITING, _LOG = "erasing", "log"
_NOTE = re.compile(r"(\w+)\+(cache|readings|files|log)\+(\w*)")


def erase_recording(workspace: Workspace, recording_id: str) -> None:
    with workspace.writing() as session:
        gone = erase_row(session, workspace.recording_row(session, recording_id))
    remove_files(workspace, gone)


def erase_athlete(workspace: Workspace, athlete_id: str) -> None:
    with workspace.writing() as session:
        athlete = workspace.athlete_row(session, athlete_id)
        audit.record(workspace, "Erased an athlete for good", athlete, session=session)
        gone = erase_row(session, athlete)
    remove_files(workspace, gone)


def erase_row(session: Session, row: AthleteRow | RecordingRow) -> Sequence[RecordingRow]:
    """Returns the recordings that go with it, for `remove_files`."""
    own = select(RecordingRow).where(RecordingRow.athlete_id == row.id)
    gone = [row] if isinstance(row, RecordingRow) else session.scalars(own).all()
    ids = {each.id for each in gone}
    for share in session.scalars(select(ShareRow).where(ShareRow.team_id == row.team_id).with_for_update()).all():
        # A link that follows is then drawn again, without them.
        if ids.intersection(share.recording_ids) or row.id in (share.athlete_ids or ()):
            share.page = share.revision = ""
    session.flush()
    session.delete(row)
    return gone


def remove_files(workspace: Workspace, rows: Sequence[RecordingRow]) -> None:
    """After the commit: a crash here leaves spare files, never a row without its samples."""
    # A study names the people in it.
    for kind, name in [("cache", "studies"), *(("cache", row.id) for row in rows)]:
        remove(workspace, kind, name)
    for row in rows:
        remove(workspace, "readings", row.reading)
    remove_unused_uploads(workspace, {file["sha256"] for row in rows for file in row.files})
    remove(workspace, _LOG, "")


def remove_unused_uploads(workspace: Workspace, hashes: set[str]) -> None:
    for sha256 in hashes - _hashes_in_use(workspace):
        remove(workspace, "files", sha256)


def _hashes_in_use(workspace: Workspace) -> set[str]:
    with workspace.reading() as session:
        lists = session.scalars(select(RecordingRow.files).where(RecordingRow.team_id == workspace.team_id))
        return {file["sha256"] for files in lists for file in files}


def remove(workspace: Workspace, kind: str, name: str) -> None:
    """Delete `kind/name` of the team's folder. What cannot go yet, as a mapped file on Windows, is left to `retry`."""
    if not _removed(workspace, kind, name):
        with storing():
            (workspace.store.data_dir / _WAITING).mkdir(exist_ok=True)
            (workspace.store.data_dir / _WAITING / f"{workspace.team_id}+{kind}+{name}").touch()


def waiting(store: Store) -> list[tuple[str, str, str]]:
    """The team, kind and name of each thing that has been erased, and is not gone yet."""
    found = (_NOTE.fullmatch(path.name) for path in store.data_dir.glob(f"{_WAITING}/*"))
    return [(each[1], each[2], each[3]) for each in found if each and bool(each[3]) != (each[2] == _LOG)]


def retry(store: Store) -> None:
    for team_id, kind, name in waiting(store):
        workspace = Workspace(store, Access(team_id))
        # The same file may have been uploaded again.
        if (kind == "files" and name in _hashes_in_use(workspace)) or _removed(workspace, kind, name):
            (store.data_dir / _WAITING / f"{team_id}+{kind}+{name}").unlink(missing_ok=True)


def _removed(workspace: Workspace, kind: str, name: str) -> bool:
    if kind == _LOG:
        return workspace.store.empty_log()
    path = workspace.folder / kind / name
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()
    return not path.exists()
