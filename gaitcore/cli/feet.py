"""What the commands that give each foot its own force share: naming steps, `--out` and `--format`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from gaitcore.analyses import Context
from gaitcore.analyses.symmetry import STEP_EDITS
from gaitcore.cli.output import OutputFiles
from gaitcore.errors import InvalidValueError
from gaitcore.recording import Recording
from gaitcore.report.opensim import opensim_files
from gaitcore.report.tidy import csv_chunks
from gaitcore.results import Result, notices_json

Times = list[float] | None
LeftAt = Annotated[Times, typer.Option(help="A time, in s, at which the left foot is down.")]
RightAt = Annotated[Times, typer.Option(help="A time, in s, at which the right foot is down.")]
ExcludeAt = Annotated[Times, typer.Option(help="A time, in s, within a step to leave out.")]
OutFolder = Annotated[Path | None, typer.Option(help="The folder for files of the two feet.", metavar="DIR")]
OutFormat = Annotated[
    Literal["csv", "mot"], typer.Option("--format", help="A CSV file, or OpenSim's .mot with its ExternalLoads .xml.")
]


def step_context(saved: Mapping[str, Any], left_at: Times, right_at: Times, exclude_at: Times) -> Context:
    """The flags add to the `saved` edits."""
    sides = [(time_s, "left") for time_s in left_at or ()] + [(time_s, "right") for time_s in right_at or ()]
    steps = dict(saved.get(STEP_EDITS) or {})
    steps |= {
        name: [*steps.get(name, ()), *more] for name, more in (("sides", sides), ("excluded_s", exclude_at or ()))
    }
    return Context({**saved, STEP_EDITS: steps})


def write_samples(
    output: OutputFiles, out: Path | None, out_format: str, path: Path, result: Result, recording: Recording
) -> dict[str, Any]:
    """The fields that `print_result` takes: the files `written`, and any more `warnings` that they bring."""
    if out is None:
        if out_format != "csv":
            raise InvalidValueError(f"--format {out_format} writes files. Name their folder with --out.")
        return {"written": []}
    if out_format == "csv":
        table = result.sample_table()
        assert table is not None
        return {"written": output.write(out, {f"{path.stem}.csv": csv_chunks(table)})}
    made = opensim_files(result, recording, path.stem)
    return {"written": output.write(out, made.files), **notices_json([*result.notices, *made.notices])}
