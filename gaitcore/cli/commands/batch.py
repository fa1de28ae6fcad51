"""Analyse every file in a folder into one table."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

import typer

from gaitcore.analyses.plan import Plan
from gaitcore.cli.flags import AnalysisName, Folder, Jobs, Scheduler, SettingsFile, with_flags
from gaitcore.cohort import batch, tables
from gaitcore.cohort.work import Task
from gaitcore.errors import InvalidValueError
from gaitcore.readers import ReadOptions
from gaitcore.readers.manifest import folder_entries, manifest_entries
from gaitcore.recording import Conditions
from gaitcore.studies.measures import Measured
from gaitcore.writing import write_file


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
        Literal["auto", "impact", "stance"] | None,
        typer.Option(help="Take every runner's loading rate up to the impact peak, or up to 13 % of stance."),
    ] = None,
    pattern: Annotated[str, typer.Option(help="Only files whose names match, such as *.c3d.")] = "*",
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> None:
    plan, out = Plan.load(settings_file, analysis), out.resolve()
    if loading_rule:
        plan = replace(plan, settings={**plan.settings, "loading_rule": loading_rule})
    if options.join:
        raise InvalidValueError("--join does not apply to a batch, in which each file is one recording.")
    if out.is_dir() or (out.is_file() and not _is_table(out)) or (manifest and manifest.resolve() == out):
        raise InvalidValueError(f"{out} exists, and is not a table from an earlier run. Choose another name.")
    leave_out = tables.outputs(out) | {path.resolve() for path in (manifest, settings_file) if path}
    found = folder_entries(folder, pattern, leave_out)
    entries = manifest_entries(manifest, options.encoding) if manifest else found
    if not entries:
        raise InvalidValueError(f"{manifest or folder} has no files to analyse.")
    details = details or bool(manifest or settings_file)
    tasks = [Task(folder.resolve(), entry, plan, options, conditions, details) for entry in entries]

    finished = batch.run(tasks, out.with_name(f".{out.name}.progress"), jobs, scheduler)
    found_in_each = tables.write(finished, out, partial(tables.beside, out))
    if details:
        write_file(tables.beside(out, "methods.txt"), tables.methods_text(finished))
    failed, resumed = sum(isinstance(each, str) for each in found_in_each), sum(each.resumed for each in finished)
    print(f"Wrote {out}: {len(tasks) - failed} analysed ({resumed} kept from an earlier run), {failed} with an error.")
    if {"impact", "stance"} <= {each.loading_rule for each in found_in_each if isinstance(each, Measured)}:
        print("Loading rates follow two rules, as the column loading_rule says. To compare them, add --loading-rule.")
    if unlisted := len({entry.file for entry in found} - {entry.file for entry in entries}):
        print(f"Not in the manifest, and left out: {unlisted} of the folder's files.")


def _is_table(path: Path) -> bool:
    with path.open("rb") as file:
        heading = file.readline(1 << 16)
    return not heading or (heading.startswith(b"file,") and b"error" in heading)
