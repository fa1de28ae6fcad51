"""Add, list, reset and remove the users and teams of a hosted copy."""

import getpass
import sys
from contextlib import closing
from typing import Annotated

import typer

from gaitcore.cli.flags import DataDir
from gaitcore.cli.output import console, table
from gaitcore.errors import InvalidValueError
from gaitcore.workspace import Access, Role, Store, Workspace
from gaitcore.workspace.accounts import access_grants, credentials, invitations, teams, users

command = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
Name = Annotated[str, typer.Argument(help="What the user signs in with; an email address will do.")]
Team = Annotated[str, typer.Argument(help="The team's name.")]


@command.command()
def add(
    name: Name,
    role: Annotated[
        str | None, typer.Option(help="admin, coach or viewer. Default: admin for a team's first user, then coach.")
    ] = None,
    team: Annotated[str | None, typer.Option(help="The team's name.")] = None,
    new_team: Annotated[
        bool, typer.Option("--new-team", help="Make that team, apart from the others, without asking.")
    ] = False,
    data_dir: DataDir = None,
) -> None:
    """Make an account. The password is asked for, or read from a pipe."""
    wanted = Role.parse(role) if role else None
    with closing(Store(data_dir)) as store:
        if team and not new_team and users.would_add_team(store, team):
            missing = f'There is no team "{team}", only: {", ".join(users.team_names(store).values())}.'
            if not (sys.stdin.isatty() and typer.confirm(f"{missing} Make a new, separate team?")):
                raise InvalidValueError(f"{missing} Nobody was added. To make a new, separate team, add --new-team.")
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
        headings, none = (
            ("Team", "Name", "Role", "Last sign-in (UTC)"),
            "No users yet. `gaitcore users add NAME` makes the first admin.",
        )
        console().print(table(headings, rows) if rows else none)
        show_suspended(store)


def show_suspended(store: Store) -> None:
    if not (waiting := access_grants.suspended(store)):
        return
    print(f"Suspended, since any may have been ended after the backup: {access_grants.in_words(waiting)}.")
    for each in waiting:
        print(f"  {each.kind:10}  {'' if each.kind == 'user' else each.id:16}  {each.team}: {each.about}")
    print("Users, roles and passwords are as they were then. Remove or reset again anyone who has been since.")
    print("Then let them work, with --end ID for each token or link that should not: gaitcore users resume")


@command.command()
def resume(
    end: Annotated[list[str] | None, typer.Option(help="The id of a token, link or invitation to end instead.")] = None,
    data_dir: DataDir = None,
) -> None:
    """Let the users, tokens and links that a restore suspended work again."""
    with closing(Store(data_dir, create=False)) as store:
        print(f"Resumed {access_grants.in_words(access_grants.resume(store, end or ()))}.")


@command.command("rename-team")
def rename_team(
    name: Team, new_name: Annotated[str, typer.Argument(help="Its new name.")], data_dir: DataDir = None
) -> None:
    """Give a team another name."""
    with closing(Store(data_dir, create=False)) as store:
        teams.rename(store, name, new_name)
    print(f'"{name}" is now "{new_name}".')


@command.command("remove-team")
def remove_team(
    name: Team,
    erase: Annotated[bool, typer.Option("--erase", help="Erase its athletes and recordings too, for good.")] = False,
    data_dir: DataDir = None,
) -> None:
    """Remove a team and its users."""
    with closing(Store(data_dir, create=False)) as store:
        teams.remove(store, name, erase)
    print(f'Removed "{name}" and its users.')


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
