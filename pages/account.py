"""A user's own account: password, other browsers and personal tokens."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html, set_props
from dash.exceptions import PreventUpdate

from components.callbacks import callback, clicked
from components.cards import card
from components.feedback import asks_first, notify
from components.page import Component, Page, page_header
from components.secret import moment, shown_once
from components.share_dialog import choices
from components.tables import ACTIONS, simple_table
from gaitcore.errors import InvalidValueError
from gaitcore.words import counted
from gaitcore.workspace import Role
from gaitcore.workspace.accounts import credentials, passwords, users
from server.context import client_address, current_workspace
from server.cookie import session_secret

_LIFETIMES = {"7": "A week", "30": "30 days", "90": "90 days", "365": "A year"}
_PASSWORDS = {
    "account-current": "Current password",
    "account-new": "New password",
    "account-again": "New password again",
}


def layout(**_query: Any) -> Component:
    workspace = current_workspace()
    user = users.me(workspace)
    header = page_header("Your account", lead=f"{user.name}, {user.role.label} in {users.team_name(workspace)}")
    return html.Div([header, _password_card(), _token_card()], className="stack narrow")


def _password_card() -> Component:
    fields = [
        dmc.TextInput(
            id=field,
            label=label,
            value="",
            inputProps={"type": "password"},
            autoComplete="current-password" if field == "account-current" else "new-password",
        )
        for field, label in _PASSWORDS.items()
    ]
    buttons = [
        dmc.Button("Change password", id="account-change"),
        dmc.Button("Sign out other browsers", id="account-elsewhere", variant="default"),
    ]
    note = f"At least {passwords.SHORTEST} characters. Changing it signs out your other browsers; tokens go on working."
    return card("Password", html.Div(fields, className="form-grid"), html.Div(buttons, className="row"), note=note)


def _token_card() -> Component:
    fields = [
        dmc.TextInput(
            id="token-label", label="What it is for", placeholder="The lab's nightly upload", value="", className="grow"
        ),
        dmc.Select(id="token-days", label="It lasts", data=choices(_LIFETIMES), value="90", allowDeselect=False, w=130),
        dmc.Button("Create token", id="token-create"),
    ]
    return card(
        "Personal tokens",
        html.Div(fields, className="row bottom"),
        html.Div(id="token-made", className="stack"),
        html.Div(_token_table(), id="token-list"),
        note="With a token, a script can use the HTTP API with your rights. Keep it as you would a password.",
    )


def _token_table() -> Component:
    rows = [
        [
            html.Span(token.label, className="wrap"),
            moment(token.used_at),
            moment(token.expires_at),
            html.Div(
                asks_first(
                    dmc.Button("Revoke", id={"type": "token-revoke", "token": token.id}, variant="default", size="xs"),
                    f"Revoke “{token.label}”?",
                    "Scripts that use this token stop working.",
                ),
                className="row end",
            ),
        ]
        for token in credentials.tokens(current_workspace())
    ]
    headings = ["For", "Last used", "Expires", ACTIONS]
    return (
        simple_table(headings, rows, "Your tokens", stacks=True)
        if rows
        else html.P("You have no tokens.", className="muted")
    )


@callback(
    *(Output(field, "value") for field in _PASSWORDS),
    Input("account-change", "n_clicks"),
    Input("account-again", "n_submit"),
    *(State(field, "value") for field in _PASSWORDS),
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def change_password(_clicks: int, _enters: int, current: str, new: str, again: str) -> tuple[str, str, str]:
    if clicked() == "account-again" and not (current or new or again):
        raise PreventUpdate
    if new != again:
        raise InvalidValueError("The two new passwords differ.")
    credentials.change_password(current_workspace(), current or "", new or "", client_address(), session_secret())
    notify("Your password is changed, and your other browsers are signed out.")
    if count := len(credentials.tokens(current_workspace())):
        outliving = f"You still have {counted(count, 'token')}. If someone knew your old password, revoke each below."
        set_props("token-made", {"children": html.P(outliving, className="banner", role="status")})
    return "", "", ""


@callback(Input("account-elsewhere", "n_clicks"), needs=Role.VIEWER, prevent_initial_call=True)
def sign_out_elsewhere(_clicks: int) -> None:
    clicked()
    credentials.sign_out_elsewhere(current_workspace(), session_secret())
    notify("Your other browsers are signed out.")


@callback(
    Output("token-list", "children"),
    Output("token-made", "children"),
    Output("token-label", "value"),
    Input("token-create", "n_clicks"),
    Input({"type": "token-revoke", "token": ALL}, "n_clicks"),
    State("token-label", "value"),
    State("token-days", "value"),
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def change_tokens(_create: int, _revoke: list[int | None], label: str, days: str) -> tuple[Component, Component, str]:
    button, workspace = clicked(), current_workspace()
    if button != "token-create":
        credentials.revoke_token(workspace, button["token"])
        notify("The token no longer works.")
        return _token_table(), None, label
    if days not in _LIFETIMES:
        raise InvalidValueError("Choose how long the token lasts.")
    token = credentials.add_token(workspace, label, int(days))
    return _token_table(), shown_once("New token", token, "Send it as “Authorization: Bearer TOKEN”."), ""


PAGE = Page("/account", "Your account", layout, hosted_only=True)
