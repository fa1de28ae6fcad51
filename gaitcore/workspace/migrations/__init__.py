"""Bring a database up to this version's tables. `scripts/new_migration.py` drafts the next step."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, MetaData

from gaitcore.discovery import declared
from gaitcore.errors import StorageError
from gaitcore.workspace.tables.base import Base


def all_tables() -> MetaData:
    declared("gaitcore.workspace.tables", "Base")
    return Base.metadata


def alembic_config(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config


def is_known(connection: Connection, revision: str) -> bool:
    scripts = ScriptDirectory.from_config(alembic_config(connection))
    return revision in {script.revision for script in scripts.walk_revisions()}


def migrate(connection: Connection, revision: str = "head") -> None:
    current = MigrationContext.configure(connection).get_current_revision()
    if current is not None and not is_known(connection, current):
        raise StorageError("This workspace was written by a newer Gaitcore. Upgrade to open it; nothing was changed.")
    command.upgrade(alembic_config(connection), revision)
