"""Go through a command's files, and print or write what each gives."""

import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import typer
from rich import box
from rich.console import Console
from rich.table import Table

from gaitcore.analyses import Analysis, TableOptions
from gaitcore.analyses.plan import Plan
from gaitcore.analyses.saved import sources
from gaitcore.errors import GaitcoreError, InvalidValueError
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.results import Result
from gaitcore.settings import Settings, given
from gaitcore.writing import write_files

S = TypeVar("S", bound=Settings)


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
    for_each_recording(files, Plan(), options, conditions, as_json, lambda path, recording, _: work(path, recording))


def for_each_recording(
    files: Sequence[Path],
    plan: Plan,
    options: ReadOptions,
    conditions: Conditions,
    as_json: bool,
    work: Callable[[Path, Recording, Mapping[str, Any]], None],
) -> None:
    """Read each file, and work on it and the edits that `plan` has for it. One that fails does not stop the others.

    Files that are joined, by `--join` or by the plan, go by the first one's path.
    """
    failed = False
    for source in sources(files, options, plan.recordings):
        path, names = source.paths[0], tuple(each.name for each in source.paths)
        try:
            work(path, source.read(options, given(conditions)), plan.of(source.saved).edits)
        except GaitcoreError as error:
            failed = True
            message = str(error) if str(error).startswith(names) else f"{path.name}: {error}"
            print(message, file=sys.stderr)
            if as_json and len(files) > 1:
                print_json(path, {"error": message, "warnings": [], "notices": []})
    if failed:
        raise typer.Exit(1)


def planned(typed: typer.Context, file: Path | None, analysis: Analysis, flags: S) -> tuple[Plan, S]:
    """The plan of `--settings`, and the settings to use: a flag that was typed goes before the file."""
    plan = Plan.load(file, analysis.name)
    return plan, with_typed(typed, "settings", flags, plan.settings) if file else flags


def with_typed(typed: typer.Context, parameter: str, flags: S, saved: Mapping[str, Any]) -> S:
    """`flags` are those that `with_flags` gave the command as that `parameter`."""
    origins = {name: typed.get_parameter_source(f"{parameter}_{name}") for name in flags.to_dict()}
    own = {name: getattr(flags, name) for name, origin in origins.items() if origin and origin.name == "COMMANDLINE"}
    return flags.parse({**saved, **own})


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


_FLAGS = {'"Measured with"': "--sensors", '"The feet share one clock"': "--one-clock", "recording's details": "--aid"}
"""Advice names a page's control, and on the command line its flag too."""


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        for control, flag in _FLAGS.items():
            warning = warning.replace(control, f"{control} ({flag})")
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
