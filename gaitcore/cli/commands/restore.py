"""Fill an empty workspace from a backup."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from gaitcore.cli.commands.users import show_suspended
from gaitcore.cli.flags import DataDir
from gaitcore.words import counted
from gaitcore.workspace import Store
from gaitcore.workspace.accounts import access_grants
from gaitcore.workspace.backup import restore
from gaitcore.workspace.storage.checking import find_damage


def command(
    file: Annotated[Path, typer.Argument(help="The backup's zip file.")],
    data_dir: DataDir = None,
    end_links: Annotated[
        bool, typer.Option("--end-links", help="End every share link, token and invitation in it.")
    ] = False,
    resume: Annotated[
        bool, typer.Option("--resume", help="Let its users, tokens and links work at once, as for a move.")
    ] = False,
) -> None:
    with closing(Store(data_dir, restoring=True)) as store:
        print(f"Restored {counted(restore(store, file, suspend=not resume), 'recording')} into {store.data_dir}")
        if end_links:
            print(f"Ended {access_grants.end_all(store)}.")
        show_suspended(store)
        if resume and (grants := access_grants.listing(store)):
            print(f"As in the backup, these work: {access_grants.in_words(grants)}.")
        damage = find_damage(store)
    if damage:
        print(*(each.sentence for each in damage), "`gaitcore check` mends what it can.", sep="\n", file=sys.stderr)
        raise typer.Exit(1)
