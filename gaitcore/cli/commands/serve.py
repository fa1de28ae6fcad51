"""Run the dashboard."""

from typing import Annotated

import typer

from gaitcore.cli.launcher import dashboard_module
from gaitcore.cli.workspace_flags import DataDir


def command(
    demo: Annotated[bool, typer.Option("--demo", help="Load the synthetic demo team, unless it was removed.")] = False,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="The port; 0 takes a free one.", min=0, max=65535)] = 8050,
    data_dir: DataDir = None,
    open_browser: Annotated[bool, typer.Option("--open", help="Open the dashboard in a browser.")] = False,
) -> None:
    serving = dashboard_module("server.serving")
    serving.serve(dashboard_module("app").create_app, data_dir, host, port, demo=demo, open_browser=open_browser)
