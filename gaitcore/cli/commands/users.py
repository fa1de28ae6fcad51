"""Add, list, reset and remove the users of a hosted copy."""

import getpass
import sys
from contextlib import closing
from typing import Annotated

import typer

from gaitcore.cli.flags import DataDir
from gaitcore.cli.output import console, table
from gaitcore.errors import InvalidValueError
from gaitcore.workspace import Access, Role, Store, Workspace
from gaitcore.workspace.accounts import access_grants, credentials, invitations, users

command = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
Name = Annotated[str, typer.Argument(help="What the user signs in with; an email address will do.")]


@command.command()
def add(
    name: Name,
    role: Annotated[
        str | None, typer.Option(help="admin, coach or viewer. Default: admin for a team's first user, then coach.")
    ] = None,
    team: Annotated[str | None, typer.Option(help="The team's name. A new name makes a new, separate team.")] = None,
    data_dir: DataDir = None,
) -> None:
    """Make an account. The password is asked for, or read from a pipe."""
    wanted = Role.parse(role) if role else None
    with closing(Store(data_dir)) as store:
        user = users.add(store, name, _new_password(), wanted, team)
        print(f'Added {user.name} to "{users.team_names(store)[user.team_id]}" as {user.role.label}.')


@command.command("list")
def list_all(data_dir: DataDir = None) -> None:
    """Show every team's users."""
    with closing(Store(data_dir, create=False)) as store:
        rows = [
            (team, user.name, user.role.label, f"{user.signed_in_at:%Y-%m-%d %H:%M}" if user.signed_in_at else "never")
            for team_id, team in users.team_names(store).items()
            for user in users.listing(Workspace(store, Access(team_id)))
        ]
    headings = "Team", "Name", "Role", "Last sign-in (UTC)"
    console().print(table(headings, rows) if rows else "No users yet. `gaitcore users add NAME` makes the first admin.")


@command.command()
def reset(name: Name, data_dir: DataDir = None) -> None:
    """Give a user a new password, and end their sessions and tokens."""
    with closing(Store(data_dir, create=False)) as store:
        user = users.named(store, name)
        invitations.set_password(store, user.name, _new_password())
    print(f"{user.name} has a new password. Their sessions and tokens have ended.")


@command.command()
def remove(name: Name, data_dir: DataDir = None) -> None:
    """Remove a user. What they uploaded stays with the team."""
    with closing(Store(data_dir, create=False)) as store:
        user = users.named(store, name)
        users.remove(Workspace(store, Access(user.team_id)), user.id)
    print(f"Removed {user.name}. Their sessions, tokens and share links have ended.")


@command.command()
def token(
    name: Name,
    label: Annotated[str, typer.Option(help="What it is for.")] = "Made on the server",
    days: Annotated[int, typer.Option(help="How long it lasts.")] = 90,
    data_dir: DataDir = None,
) -> None:
    """Print a new personal token of a user, for the HTTP API."""
    with closing(Store(data_dir, create=False)) as store:
        print(credentials.add_token(Workspace(store, users.named(store, name).access), label, days))


@command.command("end-links")
def end_links(data_dir: DataDir = None) -> None:
    """End every team's share links, tokens, invitations and sessions, as after a restore."""
    with closing(Store(data_dir, create=False)) as store:
        print(f"Ended {access_grants.end_all(store)}.")


def _new_password() -> str:
    """Never a flag, which the shell's history and the list of processes would show."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass("Password: ")
    if getpass.getpass("Password again: ") != password:
        raise InvalidValueError("The two passwords differ. Nothing was changed.")
    return password
