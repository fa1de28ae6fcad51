"""Fill an empty workspace from a backup."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from gaitcore.cli.flags import DataDir
from gaitcore.words import counted
from gaitcore.workspace import Store
from gaitcore.workspace.accounts import access_grants, users
from gaitcore.workspace.backup import restore
from gaitcore.workspace.storage.checking import find_damage


def command(
    file: Annotated[Path, typer.Argument(help="The backup's zip file.")],
    data_dir: DataDir = None,
    end_links: Annotated[
        bool, typer.Option("--end-links", help="End every share link, token and invitation in it.")
    ] = False,
) -> None:
    with closing(Store(data_dir)) as store:
        print(f"Restored {counted(restore(store, file), 'recording')} into {store.data_dir}")
        if end_links:
            print(f"Ended {access_grants.end_all(store)}.")
        elif working := access_grants.working(store):
            print(f"The backup brings back {working}, even if revoked since. To end them all: gaitcore users end-links")
        if users.any_exist(store):
            print("Users, roles and passwords are as they were then. Remove or reset again anyone who has been since.")
        damage = find_damage(store)
    if damage:
        print(*(each.sentence for each in damage), "`gaitcore check` mends what it can.", sep="\n", file=sys.stderr)
        raise typer.Exit(1)
