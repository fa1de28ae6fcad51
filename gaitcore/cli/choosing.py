"""Flags of the commands that serve any analysis."""

from pathlib import Path
from typing import Annotated

import typer

AnalysisName = Annotated[
    str | None,
    typer.Option("--analysis", help="symmetry, walking, activity, peak-grf or filtering. Default: the one that fits."),
]
SettingsFile = Annotated[Path | None, typer.Option("--settings", help="A settings file, saved from an analysis page.")]
