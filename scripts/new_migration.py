"""Draft the migration that brings the database up to the tables: `python scripts/new_migration.py "Add notes"`."""

import re
import subprocess
import sys
from pathlib import Path

from alembic import command
from sqlalchemy import create_engine

from gaitcore.workspace import migrations


def main(message: str) -> None:
    versions = Path(migrations.__file__).parent / "versions"
    number = f"{len(list(versions.glob('[0-9]*.py'))) + 1:04}"
    with create_engine("sqlite://").begin() as connection:
        migrations.migrate(connection)
        command.revision(migrations.alembic_config(connection), message, autogenerate=True, rev_id=number)
    path = next(versions.glob(f"{number}_*.py"))
    path.write_text(re.sub(r" *# ###.*\n", "", path.read_text("utf-8")), "utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", path], check=True)
    print(f"Wrote {path}. Read it before you commit it.")


if __name__ == "__main__":
    main(sys.argv[1])
