"""File a folder's new recordings in the workspace, or on a hosted copy."""

import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Annotated

import typer
import watchfiles

from gaitcore.cli.flags import DataDir, Folder
from gaitcore.cli.importing import Destination, Hosted, Importer, Local
from gaitcore.errors import GaitcoreError, InvalidValueError
from gaitcore.workspace import Store, Workspace

_LOOK_AGAIN_MS = 5000
"""A network drive sends no word of its changes."""


def command(
    folder: Folder,
    data_dir: DataDir = None,
    manifest: Annotated[
        Path | None, typer.Option(help="A CSV of file and any of athlete, date, mass, speed, height and side.")
    ] = None,
    watch: Annotated[bool, typer.Option("--watch", help="Go on filing what arrives, until Ctrl-C.")] = False,
    to: Annotated[str | None, typer.Option(help="A dashboard's address, in place of --data-dir.")] = None,
    token: Annotated[str | None, typer.Option(help="For a hosted dashboard.", envvar="GAITCORE_TOKEN")] = None,
) -> None:
    if not folder.is_dir():
        raise InvalidValueError(f"{folder} is not a folder.")
    if to and data_dir:
        raise InvalidValueError("Give --to or --data-dir, but not both.")
    with ExitStack() as stack:
        store = None if to else stack.enter_context(closing(Store(data_dir)))
        destination: Destination = Local(Workspace(store)) if store else Hosted(str(to), token)
        importer = Importer(folder.resolve(), manifest, destination, store.data_dir if store else None)
        importer.run()
        if not watch:
            return
        print(f"Watching {folder}. Stop with Ctrl-C.", flush=True)
        trouble = ""
        with suppress(KeyboardInterrupt):
            for _ in watchfiles.watch(folder, rust_timeout=_LOOK_AGAIN_MS, yield_on_timeout=True):
                try:
                    importer.run()
                    trouble = ""
                except GaitcoreError as error:
                    if trouble != (trouble := str(error)):
                        print(trouble, "It will be tried again.", file=sys.stderr, flush=True)
