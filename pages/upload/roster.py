"""Import a roster."""

import base64
from typing import Any

from dash import Input, Output, set_props
from dash.exceptions import PreventUpdate

from components.callbacks import callback, clicked
from components.feedback import notify
from gaitcore.errors import GaitcoreError
from gaitcore.workspace import Role
from gaitcore.workspace.roster import import_roster
from pages.upload.frame import redraw
from server.context import current_workspace


@callback(Input("roster-open", "n_clicks"), needs=Role.COACH, prevent_initial_call=True)
def open_dialog(_clicks: Any) -> None:
    clicked()
    set_props("roster-dialog", {"opened": True})


@callback(
    Output("roster-file", "contents"), Input("roster-file", "contents"), needs=Role.COACH, prevent_initial_call=True
)
def receive_roster(contents: str | None) -> None:
    """Empties the chooser, so that the same file can be chosen again once it has been mended."""
    if contents is None:
        raise PreventUpdate
    try:
        imported = import_roster(current_workspace(), base64.b64decode(contents.partition(",")[2]))
    except GaitcoreError as error:
        notify(str(error), problem=True)
        return
    notify(imported.sentence)
    set_props("roster-dialog", {"opened": False})
    redraw()
