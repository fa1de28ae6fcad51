"""The data folder and its database."""

import logging
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import platformdirs
from sqlalchemy import URL, Connection, Engine, create_engine, event, func, inspect, make_url, select, text
from sqlalchemy.exc import ArgumentError, DatabaseError, OperationalError
from sqlalchemy.orm import Session

from gaitcore.errors import StorageError
from gaitcore.workspace import pairing
from gaitcore.workspace.access import LOCAL_TEAM
from gaitcore.workspace.migrations import migrate
from gaitcore.workspace.storage.files import storing
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.core import TeamRow
from gaitcore.workspace.tables.jobs import JobRow

_SCHEMA_LOCK = 0x6A17C04E
_LONG_WAIT = timedelta(minutes=2)
_TRANSACTION: ContextVar[Session | None] = ContextVar("transaction", default=None)


class DatabaseAwayError(StorageError):
    """The database did not answer. The same work may succeed later, so keep what it needs."""


class UnknownCommitError(DatabaseAwayError):
    """The answer to a commit was lost, so its rows may be stored. Keep every file that they could point to."""


class Store:
    """Opens, and creates or migrates if need be. One serves all the threads of a process.

    One that is opened for `restoring` changes nothing, and is of use only once a backup is in it.
    """

    def __init__(
        self,
        data_dir: str | Path | None = None,
        database_url: str | None = None,
        create: bool = True,
        restoring: bool = False,
    ) -> None:
        chosen = data_dir or os.environ.get("GAITCORE_DATA_DIR") or platformdirs.user_data_dir("gaitcore", False)
        self.data_dir = Path(chosen).expanduser().resolve()
        database_url = database_url or os.environ.get("GAITCORE_DATABASE_URL")
        if not database_url:
            pairing.check_own_file(self.data_dir)
        if not create and not (self.data_dir if database_url else self.data_dir / pairing.OWN_DATABASE).exists():
            raise self._absent()
        with storing():
            self.data_dir.mkdir(parents=True, exist_ok=True, mode=0o700)
        self.engine = _engine(database_url, self.data_dir)
        self._writer = self.engine.execution_options(writing=True)
        # Each statement of PostgreSQL sees the latest commit anyway, so a BEGIN and a COMMIT would only cost two trips.
        is_remote = self.engine.dialect.name == "postgresql"
        self._reader = self.engine.execution_options(isolation_level="AUTOCOMMIT") if is_remote else self.engine
        try:
            self._prepare(create, restoring)
        except DatabaseError as error:
            raise StorageError(f"The database cannot be opened: {error.orig}") from error

    def _absent(self) -> StorageError:
        return StorageError(f"There is no workspace in {self.data_dir}. Check --data-dir and GAITCORE_DATABASE_URL.")

    def _prepare(self, create: bool, restoring: bool) -> None:
        with self.migrating() as connection:
            pairing.check(connection, self.data_dir)
            if restoring:
                return
            if not create and not inspect(connection).has_table(TeamRow.__tablename__):
                raise self._absent()
            migrate(connection)
            with Session(connection) as session:
                if session.get(TeamRow, LOCAL_TEAM) is None:
                    session.add(TeamRow(id=LOCAL_TEAM, name="My team"))
                    session.flush()
            identity = pairing.identity(connection, self.data_dir)
        pairing.record(self.data_dir, self.engine.url, identity)

    @contextmanager
    def migrating(self) -> Iterator[Connection]:
        """One transaction that may change the tables."""
        self.engine.dispose()
        try:
            with self.engine.execution_options(writing=True, migrating=True).begin() as connection:
                self.lock_schema(connection)
                yield connection
        finally:
            # Drops that connection, whose foreign keys are off, and leaves a fork nothing to inherit.
            self.engine.dispose()

    def lock_schema(self, connection: Connection) -> None:
        """Keep other processes from making tables until this transaction ends. SQLite's writers do so anyway."""
        if connection.dialect.name == "postgresql":
            connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _SCHEMA_LOCK})

    @contextmanager
    def session(self, writing: bool = False, streaming: bool = False) -> Iterator[Session]:
        """With no check of rights. One for `writing` is a transaction, which commits unless the block raises.

        One for `streaming` can fetch a query's rows a few at a time.
        """
        if (outer := _TRANSACTION.get()) is not None:
            yield outer
            outer.flush()
            return
        failure, engine = DatabaseAwayError, self._writer if writing else self.engine if streaming else self._reader
        try:
            with Session(engine, expire_on_commit=False) as session:
                yield session
                session.flush()
                failure = UnknownCommitError if writing else DatabaseAwayError
                session.commit()
        except OperationalError as error:
            # The cause names the database's host, and whoever asked may be a stranger.
            logging.getLogger("gaitcore").error("The database did not answer: %s", str(error.orig).partition("\n")[0])
            raise failure("The database did not answer. Try again; the server's log has the cause.") from error

    @contextmanager
    def transaction(self) -> Iterator[Session]:
        """Every session within this block is this one, so all their changes are stored or none. Change no files."""
        with self.session(writing=True) as session:
            token = _TRANSACTION.set(session)
            try:
                yield session
            finally:
                _TRANSACTION.reset(token)

    def empty_log(self) -> bool:
        """Clear SQLite's write-ahead log, which holds rows as they were. False while a reader still needs it."""
        if self.engine.dialect.name != "sqlite":
            return True
        # Its own connection, with a short wait: writers queue behind it.
        with suppress(sqlite3.Error), closing(sqlite3.connect(self.engine.url.database or "", timeout=0.2)) as own:
            return not own.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
        return False

    def team_dir(self, team_id: str) -> Path:
        return self.data_dir / "teams" / team_id

    def close(self) -> None:
        self.engine.dispose()


def _engine(database_url: str | None, data_dir: Path) -> Engine:
    own = URL.create("sqlite", database=str(data_dir / pairing.OWN_DATABASE))
    try:
        url = make_url(database_url or own)
    except ArgumentError as error:
        raise StorageError("The database URL must look like postgresql://user:password@host/name.") from error
    if url.get_backend_name() != "sqlite":
        if not url.get_backend_name().startswith("postgres"):
            raise StorageError(f"The database URL names {url.get_backend_name()}, but must name postgresql.")
        if find_spec("psycopg") is None:
            raise StorageError('PostgreSQL needs Gaitcore to be installed with its "hosted" extra.')
        options = {"connect_timeout": 10}
        # A connection beyond the pool's size is closed after each use, so it holds one for every thread.
        pool = {"pool_pre_ping": True, "pool_size": 10, "max_overflow": 5}
        return create_engine(url.set(drivername="postgresql+psycopg"), connect_args=options, **pool)
    engine = create_engine(url, connect_args={"timeout": 30, "isolation_level": None}, max_overflow=-1)
    event.listen(engine, "connect", _configure_sqlite)
    event.listen(engine, "begin", _begin_sqlite)
    return engine


def _configure_sqlite(connection: Any, _record: Any) -> None:
    for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON"):
        connection.execute(f"PRAGMA {pragma}")


def _begin_sqlite(connection: Connection) -> None:
    options = connection.get_execution_options()
    if options.get("migrating"):
        # SQLite alters a table by dropping and remaking it, and the drop would cascade to its children.
        connection.exec_driver_sql("PRAGMA foreign_keys=OFF")
    # A writer takes the lock at once. One that read first would fail, not wait, when another got in between.
    connection.exec_driver_sql("BEGIN IMMEDIATE" if options.get("writing") else "BEGIN")


def health(store: Store) -> dict[str, bool]:
    """`workers` is false when jobs have waited two minutes and none is running."""
    found = {"database": True, "data_folder": os.access(store.data_dir, os.W_OK), "workers": True}
    jobs = select(func.count()).select_from(JobRow)
    try:
        with store.session() as session:
            waiting = session.scalar(jobs.where(JobRow.state == "queued", JobRow.created_at < now() - _LONG_WAIT))
            running = session.scalar(jobs.where(JobRow.state == "running", JobRow.lease_until > now()))
            found["workers"] = bool(running or not waiting)
    except StorageError:
        found["database"] = False
    return found
