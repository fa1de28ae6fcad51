"""A workspace as one zip file, which restores into SQLite or PostgreSQL.

It holds a file of JSON lines for each table, the uploads and readings, and `backup.json` with the hash of each. Tables
are taken as the database describes them, at the migration that `backup.json` names, so an old backup restores and
then migrates.
"""

import hashlib
import json
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from datetime import datetime
from functools import cache
from itertools import islice
from pathlib import Path
from typing import IO, Any

from alembic.runtime.migration import MigrationContext
from sqlalchemy import JSON, Connection, DateTime, MetaData, Table, delete, func, insert, inspect, select
from sqlalchemy.exc import IntegrityError

from gaitcore.errors import InvalidValueError, StorageError
from gaitcore.results import plain
from gaitcore.version import __version__
from gaitcore.words import listed
from gaitcore.workspace import migrations, pairing
from gaitcore.workspace.access import LOCAL_TEAM, Role
from gaitcore.workspace.accounts import access_grants
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage import checking, erasing
from gaitcore.workspace.storage.checking import Damage
from gaitcore.workspace.storage.files import blocks, storing, sync
from gaitcore.workspace.store import Store
from gaitcore.workspace.tables.accounts import CredentialRow
from gaitcore.writing import whole_file

FORMAT = 1
_PASSING = ("alembic_version", "jobs", "attempts", "streams", "stream_blocks", "identity", "suspensions")
_ACCOUNTS = ("users", "credentials", "invitations", "shares")
_STORED_FILE = re.compile(r"(teams/[0-9a-z]+/(?:files/[0-9a-f]{64}|readings/[0-9a-f]+))(/\w+\.(npy|json))?")
_UNREADABLE = (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, EOFError, RuntimeError)
_TRIES = 3


class _WorseError(Exception):
    """Leaves the draft's block without putting it in place."""


def save_backup(store: Store, path: Path) -> tuple[Path, list[str]]:
    """Where it was written, and a sentence for each fault. An earlier backup that holds what this one lacks stays."""
    beside = path.with_name(f"{path.stem}.incomplete{path.suffix}")
    try:
        with whole_file(path, 0o600) as draft:
            problems = [each.sentence for each in write_backup(store, draft)] + checking.unknown_recordings(store)
            if draft.readable():
                verify(draft)
            if loss := _loss(store, path, draft):
                with whole_file(beside, 0o600) as other:
                    other.writelines(blocks(draft))
                    verify(other)
                raise _WorseError
    except _WorseError:
        return beside, [*problems, f"{path} is kept as it was, since it holds {loss}."]
    return path, problems


def _loss(store: Store, earlier: Path, draft: IO[bytes]) -> str | None:
    """What would be lost by replacing `earlier`, and was not erased on purpose."""
    if not earlier.is_file():
        return None
    try:
        before, _ = _holdings(earlier)
    except _UNREADABLE:
        return None
    whole, damaged = _holdings(draft)
    erased = {f"teams/{team}/{kind}/{name}" for team, kind, name in erasing.waiting(store)}
    if before & damaged:
        return "files that are damaged now"
    forgotten = [path for path in before - whole - erased if (store.data_dir / path).exists()]
    return "recordings that this database does not know" if forgotten or (before and not whole | damaged) else None


def _holdings(source: Path | IO[bytes]) -> tuple[set[str], set[str]]:
    """The paths of a backup's whole uploads and readings, and of its damaged ones."""
    with zipfile.ZipFile(source) as archive:
        damaged = set(json.loads(archive.read("backup.json")).get("damaged", ()))
        return {found[1] for found in map(_STORED_FILE.fullmatch, archive.namelist()) if found} - damaged, damaged


def verify(written: IO[bytes]) -> None:
    """Read a backup back."""
    written.flush()
    try:
        with zipfile.ZipFile(written) as archive:
            _check_hashes(archive)
    except _UNREADABLE as error:
        raise StorageError("The backup did not read back as it was written. Check the disk, and try again.") from error


def _check_hashes(archive: zipfile.ZipFile) -> None:
    """Release 0.1.0 wrote no hashes. Reading a file to its end checks the zip's own checksum."""
    hashes = json.loads(archive.read("backup.json")).get("hashes", {})
    for name in {*hashes, *archive.namelist()}:
        with archive.open(name) as file:
            found = hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]
        if hashes.get(name, found) != found:
            raise ValueError(f"{name} has changed")


def write_backup(store: Store, target: IO[bytes]) -> list[Damage]:
    """Every team, with its accounts. Safe while the server runs: the tables are read as of one moment.

    A damaged recording is saved as it is, and returned.
    """
    return _write_steady(store, target, None)


def write_team_backup(workspace: Workspace, target: IO[bytes]) -> list[Damage]:
    """One team's data without accounts or links, as the workspace of a laptop."""
    workspace.require(Role.ADMIN)
    return _write_steady(workspace.store, target, workspace.team_id)


def _write_steady(store: Store, target: IO[bytes], team_id: str | None) -> list[Damage]:
    """A recording that is erased or read again meanwhile takes its files along, so the backup starts over."""
    for _ in range(_TRIES):
        damage = _write(store, target, team_id)
        if checking.still_stored(store, damage) == damage:
            return damage
        target.seek(0)
        target.truncate()
    raise StorageError("Recordings kept being erased or corrected while the backup was written. Try again.")


def _tables(connection: Connection) -> list[Table]:
    """Gaitcore's own, parents before their children."""
    metadata, ours = MetaData(), {*migrations.all_tables().tables, "alembic_version"}
    metadata.reflect(connection, only=lambda name, _: name in ours)
    return metadata.sorted_tables


def _write(store: Store, target: IO[bytes], team_id: str | None) -> list[Damage]:
    snapshot = {"isolation_level": "REPEATABLE READ"} if store.engine.dialect.name == "postgresql" else {}
    hashes: dict[str, str] = {}
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:

        def add(name: str, pieces: Iterable[bytes]) -> str:
            digest = hashlib.sha256()
            with archive.open(name, "w", force_zip64=True) as file:
                for piece in pieces:
                    digest.update(piece)
                    file.write(piece)
            return hashes.setdefault(name, digest.hexdigest())

        @cache
        def saved(path: Path) -> str | None:
            _, team, within = path.relative_to(store.data_dir).as_posix().split("/", 2)
            with ExitStack() as opened:
                try:
                    file = opened.enter_context(path.open("rb"))
                except OSError:
                    return None
                return add(f"teams/{LOCAL_TEAM if team_id else team}/{within}", _readable_part(file))

        with store.engine.execution_options(**snapshot).begin() as connection:
            checking.check_database(connection)
            revision = MigrationContext.configure(connection).get_current_revision()
            for table in _tables(connection):
                if table.name not in (_PASSING if team_id is None else _PASSING + _ACCOUNTS):
                    lines = (json.dumps(row).encode() + b"\n" for row in _rows(connection, table, team_id))
                    add(f"tables/{table.name}.jsonl", lines)
            rows = checking.stored_rows(connection, team_id)
        for path in (path for row in rows for path in checking.files_of(store, row)):
            saved(path)
        damage = list(checking.damage_in(store, rows, saved))
        if damage:
            add("DAMAGED.txt", (f"{each.sentence}\n".encode() for each in damage))
        described: dict[str, Any] = {"format": FORMAT, "revision": revision, "version": __version__, "hashes": hashes}
        damaged = [path for each in damage for path in each.paths]
        archive.writestr("backup.json", json.dumps(described | {"damaged": damaged}))
    return damage


def _readable_part(file: IO[bytes]) -> Iterator[bytes]:
    """Up to a bad sector, if there is one. The file's hash then shows the loss."""
    with suppress(OSError):
        yield from blocks(file)


def _rows(connection: Connection, table: Table, team_id: str | None) -> Iterator[dict[str, Any]]:
    if team_id is None:
        yield from (plain(dict(row)) for row in connection.execute(select(table)).mappings())
        return
    owner = table.c.id if table.name == "teams" else table.c.get("team_id")
    outward = [key.parent.name for key in table.foreign_keys if key.column.table.name in _ACCOUNTS]
    for row in connection.execute(select(table).where(owner == team_id)).mappings() if owner is not None else ():
        moved = {name: LOCAL_TEAM for name in ("id", "team_id", "owner_id") if row.get(name) == team_id}
        yield plain(dict(row)) | moved | dict.fromkeys(outward)


def restore(store: Store, source: Path, suspend: bool = False) -> int:
    """Fill an empty workspace from a backup, or change nothing. Returns how many recordings it holds.

    With `suspend` its users, tokens and links do not work until they are resumed, since any may have been ended since.
    """
    created: list[Path] = []
    try:
        with zipfile.ZipFile(source) as archive, store.migrating() as connection:
            described = json.loads(archive.read("backup.json"))
            if described["format"] > FORMAT or not migrations.is_known(connection, described["revision"]):
                raise InvalidValueError(f"{source.name} was written by a newer Gaitcore. Upgrade to restore it.")
            _clear(connection)
            _check_room(archive, store.data_dir)
            _check_hashes(archive)
            migrations.migrate(connection, described["revision"])
            for table in _tables(connection):
                if f"tables/{table.name}.jsonl" in archive.namelist():
                    _load(connection, table, archive)
            migrations.migrate(connection)
            # With the same GAITCORE_SECRET_KEY, a browser that has been signed out since would be let in again.
            connection.execute(delete(CredentialRow).where(CredentialRow.kind == "session"))
            if suspend:
                access_grants.suspend_all(connection)
            identity = pairing.identity(connection, store.data_dir)
            _unpack(archive, store.data_dir, created)
            count = connection.scalar(select(func.count()).select_from(migrations.all_tables().tables["recordings"]))
        created.clear()
        pairing.record(store.data_dir, store.engine.url, identity)
        return count or 0
    except (*_UNREADABLE, IntegrityError) as error:
        raise InvalidValueError(f"{source.name} is not a whole Gaitcore backup. Nothing was restored.") from error
    except OSError as error:
        raise InvalidValueError(f"{source.name} cannot be opened ({error.strerror}).") from error
    finally:
        for path in created:
            path.unlink(missing_ok=True)


def _clear(connection: Connection) -> None:
    """A table with a name of ours is another program's too, unless our migrations made it."""
    revisions, found = MigrationContext.configure(connection).get_current_heads(), inspect(connection)
    tables = _tables(connection) if len(revisions) == 1 and migrations.is_known(connection, revisions[0]) else []
    names = {*found.get_table_names(), *found.get_view_names()} - {table.name for table in tables}
    if foreign := sorted(name for name in names if not (tables and name.startswith("huey_"))):
        raise InvalidValueError(
            f"This database holds tables that are not Gaitcore's ({listed(foreign[:5])}). Nothing was changed. "
            "Restore into an empty database."
        )
    for table in tables:
        if table.name in ("athletes", "recordings", "users") and connection.scalar(
            select(func.count()).select_from(table)
        ):
            raise InvalidValueError(
                f"This workspace has {table.name} already, and restoring would replace them. "
                "Restore into a new data folder and an empty database."
            )
    for table in reversed(tables):
        table.drop(connection)


def _load(connection: Connection, table: Table, archive: zipfile.ZipFile) -> None:
    times = [column.name for column in table.c if isinstance(column.type, DateTime)]
    for column in table.c:
        if isinstance(column.type, JSON) and column.nullable:
            column.type = JSON(none_as_null=True)
    with archive.open(f"tables/{table.name}.jsonl") as file:
        while rows := [json.loads(line) for line in islice(file, 500)]:
            for row in rows:
                row.update({name: datetime.fromisoformat(row[name]) for name in times if row[name]})
            connection.execute(insert(table), rows)


def _check_room(archive: zipfile.ZipFile, data_dir: Path) -> None:
    if (needed := sum(member.file_size for member in archive.infolist())) > shutil.disk_usage(data_dir).free:
        raise StorageError(f"The backup unpacks to {needed / 1e9:.1f} GB, which is more than the disk has free.")


def _unpack(archive: zipfile.ZipFile, data_dir: Path, created: list[Path]) -> None:
    with storing():
        for name in filter(_STORED_FILE.fullmatch, archive.namelist()):
            created += [data_dir / name] * (not (data_dir / name).exists())
            sync(Path(archive.extract(name, data_dir)))
