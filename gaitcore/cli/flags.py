"""Turn declared settings into a command's flags."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import typer

from gaitcore.settings import Setting, Settings

Files = Annotated[list[Path], typer.Argument(help="One or more recordings.", metavar="FILES...")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object a line, a line a file.")]


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Replace each parameter whose type is a `Settings` class by a flag for each of its settings."""
    hints = get_type_hints(command, include_extras=True)
    groups = {name: hint for name, hint in hints.items() if isinstance(hint, type) and issubclass(hint, Settings)}
    parameters = []
    for name, parameter in inspect.signature(command).parameters.items():
        if name in groups:
            parameters += [_parameter(name, declared) for declared in groups[name].declarations()]
        else:
            parameters.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY, annotation=hints[name]))

    @functools.wraps(command)
    def with_settings(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{each.name: given.pop(f"{name}_{each.name}") for each in group.declarations()})
        command(**given)

    with_settings.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_settings.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_settings


def flag_of(declared: Setting) -> str:
    return declared.flag or "--" + declared.name.replace("_", "-")


def _parameter(group: str, declared: Setting) -> inspect.Parameter:
    flag = flag_of(declared)
    allowed = ", ".join(declared.choices) if declared.choices else "" if declared.kind is str else declared.range_text
    option = typer.Option(
        f"{flag}/--no-{flag[2:]}" if declared.kind is bool else flag,
        help=f"{declared.label}{f' ({allowed})' if allowed else ''}. {declared.help}",
    )
    return inspect.Parameter(
        f"{group}_{declared.name}",
        inspect.Parameter.KEYWORD_ONLY,
        default=declared.default,
        annotation=Annotated[declared.kind | None, option],
    )
