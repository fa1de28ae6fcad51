"""The flags that commands share, and those that declared settings give."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import typer

from gaitcore.readers.options import Correction, ReadOptions
from gaitcore.settings import Setting, Settings

Files = Annotated[list[Path], typer.Argument(help="One or more recordings.", metavar="FILES...")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object a line, a line a file.")]

_READING = {
    "correct": (
        "COLUMN:KEY=VALUE,...",
        'Correct how a column is read, as in "Fz:unit=kN,side=left". Keys: quantity, unit, scale, sign, side '
        "and ignore. COLUMN may hold *. Repeatable.",
    ),
    "sum": ("A+B+...", 'Add columns into one vertical force, or "all" of them. Repeatable.'),
}
AnalysisName = Annotated[
    str | None,
    typer.Option("--analysis", help="symmetry, walking, trials, activity, peak-grf or filtering. Default: what fits."),
]
SettingsFile = Annotated[Path | None, typer.Option("--settings", help="A settings file, saved from an analysis page.")]
DataDir = Annotated[
    Path | None, typer.Option(help="Where everything is stored. Default: GAITCORE_DATA_DIR, or your user data folder.")
]
Folder = Annotated[Path, typer.Argument(help="The recordings, in this folder and below it.", metavar="DIR")]
Jobs = Annotated[int | None, typer.Option(help="Processes. Default: one a core.", min=1)]
Scheduler = Annotated[str | None, typer.Option(help="The address of a Dask scheduler to run on.")]


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replace each parameter whose type is a `Settings` class by a flag for each of its settings."""
    hints = get_type_hints(command, include_extras=True)
    groups = {name: hint for name, hint in hints.items() if isinstance(hint, type) and issubclass(hint, Settings)}
    # A command may declare a setting's flag itself, and a reader gets the mass of the conditions.
    flagged = {
        name: [x for x in group.declarations() if x.name not in hints and (group, x.name) != (ReadOptions, "mass_kg")]
        for name, group in groups.items()
    }
    parameters = []
    for name, parameter in inspect.signature(command).parameters.items():
        if name in groups:
            parameters += [_parameter(name, declared) for declared in flagged[name]]
            parameters += [_repeatable(name, flag) for flag in _READING if groups[name] is ReadOptions]
        else:
            parameters.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY, annotation=hints[name]))

    @functools.wraps(command)
    def with_settings(**given: Any) -> None:
        for name, group in groups.items():
            values = {each.name: given.pop(f"{name}_{each.name}") for each in flagged[name]}
            if group is ReadOptions:
                values["corrections"] = [Correction.from_text(text) for text in given.pop(f"{name}_correct") or ()]
                values["sums"] = [text.split("+") for text in given.pop(f"{name}_sum") or ()]
            given[name] = group(**values)
        command(**given)

    with_settings.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_settings.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_settings


def _repeatable(group: str, flag: str) -> inspect.Parameter:
    metavar, explained = _READING[flag]
    annotation = Annotated[list[str] | None, typer.Option(f"--{flag}", metavar=metavar, help=explained)]
    return inspect.Parameter(f"{group}_{flag}", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _parameter(group: str, declared: Setting) -> inspect.Parameter:
    flag = declared.flag or "--" + declared.name.replace("_", "-")
    allowed = ", ".join(declared.choices) if declared.choices else "" if declared.kind is str else declared.range_text
    option = typer.Option(
        f"{flag}/--no-{flag[2:]}" if declared.kind is bool else flag,
        help=f"{declared.label}{f' ({allowed})' if allowed else ''}. {declared.help}",
    )
    kind = str if declared.unit == "m/s" else declared.kind  # A speed may come with its unit.
    name, annotation = f"{group}_{declared.name}", Annotated[kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=declared.default, annotation=annotation)
