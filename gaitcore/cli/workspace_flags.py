"""Flags of the commands that open a workspace."""

from pathlib import Path
from typing import Annotated

import typer

DataDir = Annotated[
    Path | None,
    typer.Option(help="Where everything is stored. Default: GAITCORE_DATA_DIR, or your user data folder."),
]
