"""Split walking on one plate into two feet."""

from pathlib import Path
from typing import Annotated

import typer

from gaitcore.analyses.walking import ANALYSIS
from gaitcore.cli.commands.symmetry import ExcludeAt, LeftAt, RightAt, step_context
from gaitcore.cli.flags import AsJson, Files, with_flags
from gaitcore.cli.output import console, for_each_file, print_json, print_result, table
from gaitcore.errors import InvalidValueError, StorageError
from gaitcore.figures.symmetry_tables import measure_rows
from gaitcore.figures.walking import method_rows
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.report.tidy import csv_chunks
from gaitcore.walking import WalkingResult, WalkingSettings


@with_flags
def command(
    files: Files,
    conditions: Conditions,
    options: ReadOptions,
    settings: WalkingSettings,
    out: Annotated[Path | None, typer.Option(help="The folder for CSV files of the two feet.", metavar="DIR")] = None,
    left_at: LeftAt = None,
    right_at: RightAt = None,
    exclude_at: ExcludeAt = None,
    as_json: AsJson = False,
) -> None:
    context, taken = step_context(left_at, right_at, exclude_at), {path.resolve() for path in files}

    def analyse(path: Path, recording: Recording) -> None:
        result = ANALYSIS.run(recording, settings, context)
        written = [_write(result, out / f"{path.stem}.csv", taken)] if out else []
        if as_json:
            print_json(path, result.to_json() | {"written": [str(each) for each in written]})
            return
        tables = [table(*measure_rows(result.symmetry.comparison, settings.index))]
        print_result(path, result, False, *tables, *([table(*method_rows(result))] if result.side_by_side else []))
        console().print(result.split_text)
        for each in written:
            console().print(f"Wrote {each}")

    for_each_file(files, options, conditions, as_json, analyse)


def _write(result: WalkingResult, path: Path, taken: set[Path]) -> Path:
    if path.resolve() in taken:
        raise InvalidValueError(f"{path} is an input, or was written for another one. Choose another --out folder.")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("w", encoding="utf-8", newline="") as file:
            file.writelines(csv_chunks(result.sample_table()))
    except OSError as error:
        raise StorageError(f"Cannot write to {path.parent}: {error.strerror}.") from error
    taken.add(path.resolve())
    return path
