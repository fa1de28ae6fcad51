"""Split walking on one plate into two feet."""

from pathlib import Path
from typing import Annotated

import typer

from gaitcore.analyses.walking import ANALYSIS
from gaitcore.cli.commands.symmetry import ExcludeAt, LeftAt, RightAt, step_context
from gaitcore.cli.csv_files import CsvFiles
from gaitcore.cli.flags import AsJson, Files, with_flags
from gaitcore.cli.output import console, for_each_file, print_json, print_result, table
from gaitcore.figures.symmetry_tables import measure_rows
from gaitcore.figures.walking import method_rows
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.walking import WalkingSettings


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
    context, output = step_context(left_at, right_at, exclude_at), CsvFiles(files)

    def analyse(path: Path, recording: Recording) -> None:
        result = ANALYSIS.run(recording, settings, context)
        written = output.write(out, {path.stem: result.sample_table()}) if out else []
        if as_json:
            print_json(path, result.to_json() | {"written": [str(each) for each in written]})
            return
        tables = [table(*measure_rows(result.symmetry.comparison, settings.index))]
        print_result(path, result, False, *tables, *([table(*method_rows(result))] if result.side_by_side else []))
        console().print(result.split_text)
        for each in written:
            console().print(f"Wrote {each}")

    for_each_file(files, options, conditions, as_json, analyse)
