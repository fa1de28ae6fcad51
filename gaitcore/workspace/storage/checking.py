"""Find what the data folder has lost: uploads and samples that are missing, cut or changed."""

import json
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, select
from sqlalchemy.exc import DatabaseError

from gaitcore.errors import GaitcoreError, StorageError
from gaitcore.hashing import hash_if_there
from gaitcore.words import counted, day_text
from gaitcore.workspace.pairing import readings_in
from gaitcore.workspace.storage import erasing
from gaitcore.workspace.storage.files import HASHES
from gaitcore.workspace.storage.readings import open_reading
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.core import AthleteRow, RecordingRow
from gaitcore.workspace.tables.live import StreamRow

_SETTLING_S = 2.0
HashOf = Callable[[Path], str | None]


@dataclass(frozen=True)
class Damage:
    """`uploads` holds the name and the path of each upload that is not whole. Paths start at the data folder."""

    team_id: str
    recording_id: str
    label: str
    deleted: bool
    samples: str | None
    uploads: tuple[tuple[str, str], ...]
    has_uploads: bool

    @property
    def can_be_rebuilt(self) -> bool:
        return self.has_uploads and not self.uploads and not self.deleted

    @property
    def paths(self) -> list[str]:
        return [*filter(None, [self.samples]), *(path for _, path in self.uploads)]

    @property
    def sentence(self) -> str:
        parts = [f"its samples ({self.samples})"] * bool(self.samples)
        parts += [f"its upload {name} ({path})" for name, path in self.uploads]
        return f"{self.label}{', deleted' * self.deleted}. Missing or damaged: {'; '.join(parts)}."


def find_damage(store: Store) -> list[Damage]:
    """In every team. It reads every stored byte."""
    with store.session() as session:
        check_database(session.connection())
        rows = stored_rows(session.connection())
    return still_stored(store, list(damage_in(store, rows, cache(hash_if_there))))


def unknown_recordings(store: Store) -> list[str]:
    """A sentence if the folder holds samples that the database does not know, and that no backup would hold."""

    def unknown(paths: list[Path]) -> list[Path]:
        with store.session() as session:
            known = {*session.scalars(select(RecordingRow.reading)), *session.scalars(select(StreamRow.id))}
        known |= {name for *_, name in erasing.waiting(store)}
        known |= {path.name for path in store.data_dir.glob("teams/*/incoming/*")}
        return [path for path in paths if path.name not in known and path.exists()]

    if found := unknown(readings_in(store.data_dir)):
        # Samples are written just before their row, and deleted just after it.
        time.sleep(_SETTLING_S)
        found = unknown(found)
    if not found:
        return []
    return [
        f"The database does not know {counted(len(found), 'recording')} of this folder, which no new backup holds: "
        f"{', '.join(path.relative_to(store.data_dir).as_posix() for path in found)}. If the database has lost rows, "
        "restore an earlier backup into a new folder. If a crash left these behind, move them out of the folder."
    ]


def check_database(connection: Connection) -> None:
    if connection.dialect.name != "sqlite":
        return
    try:
        found = connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar()
    except DatabaseError as error:
        found = error.orig
    if found != "ok":
        cause = str(found).splitlines()[-1]
        raise StorageError(f"The database is damaged ({cause}). Restore a backup into a new data folder.")


def stored_rows(connection: Connection, team_id: str | None = None) -> list[Any]:
    """Every recording, with drafts and deleted ones, and its `athlete`'s name."""
    query = select(RecordingRow.__table__, AthleteRow.name.label("athlete")).outerjoin(AthleteRow)
    query = query.where(RecordingRow.team_id == team_id) if team_id else query
    return list(connection.execute(query.order_by(RecordingRow.started_at, RecordingRow.id)))


def files_of(store: Store, row: Any) -> list[Path]:
    folder = store.team_dir(row.team_id)
    uploads = (folder / "files" / each["sha256"] for each in row.files)
    return [*sorted((folder / "readings" / row.reading).glob("*")), *uploads]


def damage_in(store: Store, rows: Iterable[Any], hash_of: HashOf) -> Iterator[Damage]:
    for row in rows:
        folder = f"teams/{row.team_id}"
        samples = f"{folder}/readings/{row.reading}"
        lost_samples = None if _is_whole(store.data_dir / samples, hash_of) else samples
        lost_uploads = tuple(
            (each["name"], path)
            for each in row.files
            if hash_of(store.data_dir / (path := f"{folder}/files/{each['sha256']}")) != each["sha256"]
        )
        if lost_samples or lost_uploads:
            day = row.started_at + timedelta(minutes=row.utc_offset_min)
            label = f"{row.athlete or 'Not filed'}: “{row.name}” of {day_text(day)}"
            yield Damage(row.team_id, row.id, label, bool(row.deleted_at), lost_samples, lost_uploads, bool(row.files))


def still_stored(store: Store, found: list[Damage]) -> list[Damage]:
    """Without the recordings that were erased, or read again, while they were looked at."""
    with store.session() as session:
        readings = {row.id: row.reading for row in session.execute(select(RecordingRow.id, RecordingRow.reading))}
    return [
        each
        for each in found
        if each.recording_id in readings and (each.uploads or each.paths[0].endswith(readings[each.recording_id]))
    ]


def _is_whole(reading: Path, hash_of: HashOf) -> bool:
    """Release 0.1.0 kept no hashes of samples, so of those only the lengths can be checked."""
    try:
        open_reading(reading)
        hashes = json.loads((reading / HASHES).read_bytes()) if (reading / HASHES).exists() else {}
        return all(hash_of(reading / name) == sha256 for name, sha256 in hashes.items())
    except (GaitcoreError, OSError, ValueError, KeyError, TypeError, AttributeError):
        return False
