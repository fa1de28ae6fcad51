"""Register callbacks. Pages use this in place of `dash.callback`, so that none lacks a policy."""

from collections.abc import Callable
from typing import Any

import dash
from dash.exceptions import PreventUpdate

from gaitcore.workspace import Role
from server import policy


def callback(*dependencies: Any, needs: Role, **options: Any) -> Callable[[policy.Handler], policy.Handler]:
    def register(handler: policy.Handler) -> policy.Handler:
        dash.callback(*dependencies, **options)(policy.needs(needs)(handler))
        return handler

    return register


def browser_callback(function: str, *dependencies: Any, **options: Any) -> None:
    """Run `window.dash_clientside.gaitcore[function]`, from a script in `assets/`."""
    dash.clientside_callback(dash.ClientsideFunction("gaitcore", function), *dependencies, **options)


def clicked() -> Any:
    """The id of the button that was pressed. A button that was only drawn fires too; that call ends here."""
    if dash.ctx.triggered_id is None or not dash.ctx.triggered[0]["value"]:
        raise PreventUpdate
    return dash.ctx.triggered_id
