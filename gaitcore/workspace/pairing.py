"""A data folder records which database it belongs to, and opens with no other."""

import json
from pathlib import Path

from sqlalchemy import URL, Connection, insert, inspect, select

from gaitcore.errors import StorageError
from gaitcore.workspace.tables.base import new_id
from gaitcore.workspace.tables.core import RecordingRow
from gaitcore.workspace.tables.restoring import IdentityRow
from gaitcore.writing import write_file

OWN_DATABASE = "gaitcore.db"
_RECORD = "database.json"
_MOVING = (
    "To move its data to another database, run `gaitcore backup FILE` with its own, and then "
    "`gaitcore restore FILE --resume --data-dir NEW` with the other."
)


def readings_in(data_dir: Path) -> list[Path]:
    return sorted(data_dir.glob("teams/*/readings/[!.]*"))


def check_own_file(data_dir: Path) -> None:
    """Before SQLite is opened, since it makes a file that is missing, and deletes the log beside an empty one."""
    own, recorded = data_dir / OWN_DATABASE, _recorded(data_dir)
    if recorded and recorded["database"] != OWN_DATABASE and not own.exists():
        raise _other(data_dir, recorded["database"])
    is_used = recorded or readings_in(data_dir) or (data_dir / "secret.key").exists()
    if is_used and not (own.exists() and own.stat().st_size):
        raise StorageError(
            f"{own} is {'empty' if own.exists() else 'missing'}, though the folder has been used. Set "
            "GAITCORE_DATABASE_URL if it belongs to PostgreSQL, or else restore a backup into a new data folder."
        )


def check(connection: Connection, data_dir: Path) -> None:
    """Before anything is migrated. A folder from before 0.3.0 has no record, so its recordings must tell."""
    tables = inspect(connection).get_table_names()
    if recorded := _recorded(data_dir):
        if IdentityRow.__tablename__ not in tables or connection.scalar(select(IdentityRow.id)) != recorded["id"]:
            raise _other(data_dir, recorded["database"])
        return
    is_made = RecordingRow.__tablename__ in tables
    known = set(connection.scalars(select(RecordingRow.reading))) if is_made else set()
    held, own = {path.name for path in readings_in(data_dir)}, data_dir / OWN_DATABASE
    is_elsewhere = _described(connection.engine.url, data_dir) != OWN_DATABASE
    if is_elsewhere and not is_made and own.exists() and own.stat().st_size:
        raise _other(data_dir, OWN_DATABASE)
    if held and not held & known:
        raise StorageError(
            f"This database does not know the recordings in {data_dir}. Check GAITCORE_DATABASE_URL. {_MOVING}"
        )
    if is_elsewhere and known and not held:
        raise StorageError(
            f"This database has recordings already, but {data_dir} holds none of them. "
            "Check --data-dir and GAITCORE_DATABASE_URL."
        )


def identity(connection: Connection, data_dir: Path) -> str:
    """That of a migrated database, which is given one if it has none."""
    if (found := connection.scalar(select(IdentityRow.id))) is None:
        found = _recorded(data_dir).get("id", new_id())
        connection.execute(insert(IdentityRow).values(id=found))
    return found


def record(data_dir: Path, url: URL, database_id: str) -> None:
    """After the commit, so that a folder never names a database that was rolled back."""
    if not _recorded(data_dir):
        write_file(data_dir / _RECORD, json.dumps({"id": database_id, "database": _described(url, data_dir)}))


def _described(url: URL, data_dir: Path) -> str:
    if url.get_backend_name() != "sqlite":
        return f'the PostgreSQL database "{url.database}"'
    return OWN_DATABASE if Path(url.database or "").resolve() == data_dir / OWN_DATABASE else str(url.database)


def _recorded(data_dir: Path) -> dict[str, str]:
    try:
        found = json.loads((data_dir / _RECORD).read_bytes())
        return {name: found[name] for name in ("id", "database")}
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise StorageError(f"{data_dir / _RECORD} cannot be read. Delete it, and it is made again.") from error


def _other(data_dir: Path, database: str) -> StorageError:
    own = database == OWN_DATABASE
    return StorageError(
        f"{data_dir} belongs to {f'the {database} that was made in it' if own else database}, and this is another. "
        f"Nothing was changed. {'Unset' if own else 'Check'} GAITCORE_DATABASE_URL. {_MOVING}"
    )
