"""Analyse every file in a folder into one table."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from gaitcore.cli.flags import AnalysisName, Folder, Jobs, Scheduler, SettingsFile, with_flags
from gaitcore.cohort.folder import run_batch
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions


@with_flags
def command(
    folder: Folder,
    out: Annotated[Path, typer.Option(help="The table to write, a row a file.", metavar="TABLE.csv")],
    conditions: Conditions,
    options: ReadOptions,
    analysis: AnalysisName = None,
    settings_file: SettingsFile = None,
    manifest: Annotated[
        Path | None, typer.Option(help="A CSV of file, participant, condition, mass, speed, side.")
    ] = None,
    details: Annotated[
        bool, typer.Option("--details", help="Write steps and more; a manifest or settings do too.")
    ] = False,
    loading_rule: Annotated[
        Literal["auto", "rise", "impact", "stance"] | None,
        typer.Option(
            help="Loading rates end with the steepest rise (default), the impact peak, 13 % of stance, or as suits."
        ),
    ] = None,
    pattern: Annotated[str, typer.Option(help="Only files whose names match, such as *.c3d.")] = "*",
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    table = run_batch(
        folder,
        out,
        manifest,
        analysis=analysis,
        settings_file=settings_file,
        loading_rule=loading_rule,
        conditions=conditions,
        options=options,
        details=details,
        pattern=pattern,
        jobs=jobs,
        scheduler=scheduler,
    )
    failed, resumed = (table["error"] != "").sum(), table.attrs["resumed"]
    analysed = f"{len(table) - failed} analysed ({resumed} kept from an earlier run)"
    print(f"Wrote {out.resolve()}: {analysed}, {failed} with an error.")
    if {"impact", "rise"} <= set(table.get("loading_rule", ())):
        print("Loading rates follow two rules, as the column loading_rule says, and cannot be compared across them.")
    if unlisted := table.attrs["unlisted"]:
        print(f"Not in the manifest, and left out: {unlisted} of the folder's files.")
