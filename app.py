"""Builds the Dash app. `python app.py` serves it, and takes the flags of `gaitcore serve`."""

import sys

from dash import Dash

from components.feedback import report_callback_error
from components.shell import shell
from gaitcore.discovery import declared
from gaitcore.workspace import Store
from server import assets, create_server
from server.headers import SCRIPT_HASHES
from server.hosting import Hosting


def create_app(store: Store, hosting: Hosting | None = None) -> Dash:
    """Dash hands its registered callbacks to the first app that asks, so a process builds only one."""
    server = create_server(store, hosting)
    script, styles = assets.serve_joined(server)
    app = Dash(
        "gaitcore",
        server=server,
        assets_folder=str(assets.FOLDER),
        include_assets_files=False,
        external_scripts=[script],
        external_stylesheets=[styles],
        use_pages=True,
        pages_folder="",
        include_pages_meta=False,
        # Otherwise every page's layout, with whatever data it shows, is embedded in the index.
        suppress_callback_exceptions=True,
        on_error=report_callback_error,
        title="Gaitcore",
        update_title=None,
        # Not left to the environment: it would offer every callback to another kind of client.
        enable_mcp=False,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">').replace(
        "{%favicon%}", '<link rel="icon" href="/assets/icons/logo.svg">'
    )
    for page in declared("pages", "PAGE"):
        page.register()
    app.layout = shell
    app.server.extensions[SCRIPT_HASHES] = app.csp_hashes
    return app


if __name__ == "__main__":
    from gaitcore.cli import main

    main(["serve", *sys.argv[1:]])
