"""The `gaitcore` command.

Each module of `commands/` is a subcommand: it binds `command` to a function or a `typer.Typer`, and its
docstring's first line is its help. Only the one that is called is imported, so `--help` is quick.
"""

import atexit
import gc
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from gaitcore.errors import GaitcoreError
from gaitcore.version import __version__

_COMMANDS = Path(__file__).parent / "commands"
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def command_names() -> list[str]:
    return sorted(path.stem.replace("_", "-") for path in _COMMANDS.glob("[!_]*.py"))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", help="Show the version.", callback=_show_version)] = False,
) -> None:
    """Gait force analysis: a dashboard, and its methods for scripts."""


def build(called: str | None) -> typer.Typer:
    """The command, with `called` in full and the other subcommands by name and help alone."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in command_names():
        stem = name.replace("-", "_")
        summary = (_COMMANDS / f"{stem}.py").read_text("utf-8").partition("\n")[0].strip('"')
        command = import_module(f"{__name__}.commands.{stem}").command if name == called else lambda: None
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, help=summary)
        else:
            app.command(name, help=summary, short_help=summary)(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    if arguments is None:
        arguments = sys.argv[1:]
        # The libraries' objects are no garbage. Searching them at the start and the end takes half a second.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    # A Windows pipe cannot encode every sign in a summary, which is no reason to fail.
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    try:
        build(next((word for word in arguments if not word.startswith("-")), None))(arguments, prog_name="gaitcore")
    except GaitcoreError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
