"""Go through a command's files, and print or write what each gives."""

import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from gaitcore.analyses import Analysis, TableOptions
from gaitcore.errors import GaitcoreError, InvalidValueError
from gaitcore.readers import ReadOptions, join, read
from gaitcore.recording import Conditions, Recording
from gaitcore.results import Result
from gaitcore.settings import given
from gaitcore.writing import write_files


def console() -> Console:
    """Markup is off, since names from files and users are printed."""
    return Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 120)


def for_each_file(
    files: Sequence[Path],
    options: ReadOptions,
    conditions: Conditions,
    as_json: bool,
    work: Callable[[Path, Recording], None],
) -> None:
    """Read each file and work on it. One that fails is reported, and does not stop the others.

    With `--join` the files make one recording, which goes by the first one's path.
    """
    failed = False
    for paths in [files] if options.join else [[path] for path in files]:
        path = paths[0]
        try:
            work(path, read_files(paths, options, conditions))
        except GaitcoreError as error:
            failed = True
            message = str(error) if str(error).startswith(tuple(p.name for p in paths)) else f"{path.name}: {error}"
            print(message, file=sys.stderr)
            if as_json and len(files) > 1:
                print_json(path, {"error": message, "warnings": [], "notices": []})
    if failed:
        raise typer.Exit(1)


def read_files(paths: Sequence[Path], options: ReadOptions, conditions: Conditions) -> Recording:
    """One recording from one file or several. Of two files, `--file-side` is the first one's side."""
    options = replace(options, mass_kg=conditions.mass_kg or options.mass_kg)
    sides = [options.side] * len(paths)
    if len(paths) == 2 and options.side:
        sides[1] = "right" if options.side == "left" else "left"
    recordings = [read(path, replace(options, side=side)) for path, side in zip(paths, sides, strict=True)]
    return join(recordings).with_conditions(**given(conditions))


def print_json(path: Path, fields: dict[str, Any]) -> None:
    print(json.dumps({"file": str(path), **fields}, allow_nan=False), flush=True)


def print_result(
    path: Path,
    analysis: Analysis,
    result: Result,
    as_json: bool,
    table_options: TableOptions = TableOptions(),
    **fields: Any,
) -> None:
    """As JSON with any more `fields`, or for a person to read. The field `written` lists files that were."""
    if as_json:
        print_json(path, result.to_json() | fields)
        return
    out = console()
    out.print(path.name, style="bold")
    out.print("\n".join([result.headline, *result.notes]))
    for figure in result.key_figures():
        detail = "; ".join(figure.detail.splitlines())
        out.print(f"  {figure.label}: {figure.value}" + (f" ({detail})" if detail else ""))
    for each in analysis.tables(result, table_options):
        out.print(f"\n{each.title}", style="bold")
        out.print(table(each.headings, each.rows))
    print_warnings(fields.get("warnings", result.warnings))
    for written in fields.get("written", ()):
        out.print(f"Wrote {written}")


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        console().print(f"Warning: {warning}", style="yellow")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    made = Table(*headings, box=box.SIMPLE_HEAD)
    for row in rows:
        made.add_row(*row)
    return made


class OutputFiles:
    """Writes over neither an input nor what was written for another one."""

    def __init__(self, inputs: Iterable[Path]) -> None:
        self._taken = {path.resolve() for path in inputs}

    def write(self, folder: Path, texts: Mapping[str, Iterable[str]]) -> list[str]:
        """`texts` are keyed by their files' names."""
        paths = [folder / name for name in texts]
        if taken := next((path for path in paths if path.resolve() in self._taken), None):
            raise InvalidValueError(
                f"{taken} is an input, or was written for another one. Choose another --out folder."
            )
        write_files(dict(zip(paths, texts.values(), strict=True)))
        self._taken.update(path.resolve() for path in paths)
        return list(map(str, paths))
