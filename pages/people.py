"""The admin's page: who is in the team, what each may see, and the links that invite or reset."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html, no_update

from components.callbacks import browser_callback, callback, clicked
from components.cards import card
from components.feedback import asks_first, notify
from components.forms import as_opened, merged, opened
from components.page import Component, Page, page_header
from components.secret import moment, shown_once
from components.tables import ACTIONS, simple_table
from gaitcore.errors import InvalidValueError
from gaitcore.workspace import Role, athletes
from gaitcore.workspace.accounts import invitations, users
from gaitcore.workspace.accounts.invitations import Invitation
from gaitcore.workspace.accounts.users import User
from server.context import current_workspace, site_url

_ROLES = {
    Role.VIEWER: "Reads results and shared notes, and changes nothing.",
    Role.COACH: "Also uploads, edits, deletes and shares, and reads private notes.",
    Role.ADMIN: "Also manages people and reads the log.",
}


def layout(**_query: Any) -> Component:
    lead = f"Who can sign in to {users.team_name(current_workspace())}."
    header = page_header("People", _button("Invite someone", "open", "invite"), lead=lead)
    dialog = dmc.Modal(id="people-dialog", size="lg", closeButtonProps={"aria-label": "Close"})
    return html.Div([header, html.Div(_cards(), id="people-list", className="stack"), dialog], className="stack")


def _button(label: str, step: str, action: str, item_id: str = "", **style: Any) -> Component:
    return dmc.Button(label, id={"type": f"people-{step}", "action": action, "item": item_id}, **style)


def _field(name: Any) -> dict[str, Any]:
    return {"type": "people-field", "name": name}


def _cards() -> list[Component]:
    workspace = current_workspace()
    names = {athlete.id: athlete.name for athlete in athletes.listing(workspace)}
    small = {"variant": "default", "size": "xs"}

    def rights(of: User | Invitation) -> list[Any]:
        seen = sorted(name for key, name in names.items() if key in (of.athlete_ids or ()))
        text = "All athletes" if of.athlete_ids is None else ", ".join(seen) or "No athletes"
        return [of.role.label.capitalize(), html.Span(text, className="wrap")]

    def member(user: User) -> list[Any]:
        is_self = user.id == workspace.access.user_id
        tag = "you" if is_self else None if user.has_password else "reset"
        actions = () if is_self else ("change", "reset", "remove")
        buttons = [_button(action.capitalize(), "open", action, user.id, **small) for action in actions]
        name = [user.name, *([html.Span(tag, className="tag")] if tag else [])]
        return [name, *rights(user), moment(user.signed_in_at), html.Div(buttons, className="row end")]

    def waiting(link: Invitation) -> list[Any]:
        button = _button("Withdraw", "confirm", "withdraw", link.id, **small)
        withdraw = html.Div(asks_first(button, f"Withdraw the link for {link.name}?"), className="row end")
        return [
            link.name,
            *(["New password", ""] if link.is_reset else rights(link)),
            moment(link.expires_at),
            withdraw,
        ]

    members = map(member, users.listing(workspace))
    cards = [
        card(
            "Members", simple_table(["Name", "Role", "Sees", "Last sign-in", ACTIONS], members, "Members", stacks=True)
        )
    ]
    if links := invitations.listing(workspace):
        table = simple_table(
            ["For", "Gives", "Sees", "Expires", ACTIONS], map(waiting, links), "Unused links", stacks=True
        )
        cards.append(card("Links not yet used", table))
    return cards


def _stored(user: User) -> dict[str, Any]:
    """Without deleted athletes, whom `users.change` keeps."""
    seen = [each.id for each in athletes.listing(current_workspace()) if each.id in (user.athlete_ids or ())]
    return {"role": user.role.label, "scope": "all" if user.athlete_ids is None else "some", "athletes": seen}


def _rights_fields(role: Role, athlete_ids: frozenset[str] | None) -> list[Component]:
    team = athletes.listing(current_workspace())
    roles = [
        dmc.Radio(label=each.label.capitalize(), value=each.label, description=text) for each, text in _ROLES.items()
    ]
    scopes = [dmc.Radio(label="All athletes", value="all"), dmc.Radio(label="Only some", value="some")]
    named = dmc.MultiSelect(
        id=_field("athletes"),
        label="Athletes",
        data=[{"value": athlete.id, "label": athlete.name} for athlete in team],
        value=[athlete.id for athlete in team if athlete.id in (athlete_ids or ())],
        searchable=True,
    )
    limit = [
        dmc.RadioGroup(
            dmc.Group(scopes, mt=6), id=_field("scope"), label="Sees", value="all" if athlete_ids is None else "some"
        ),
        html.Div(named, id="people-named", hidden=athlete_ids is None),
    ]
    return [
        dmc.RadioGroup(dmc.Stack(roles, gap="xs", mt=6), id=_field("role"), label="Role", value=role.label),
        html.Div(limit, id="people-limit", className="stack tight", hidden=role is not Role.VIEWER),
    ]


browser_callback(
    "showAthleteLimit",
    Output("people-limit", "hidden"),
    Output("people-named", "hidden"),
    Input(_field("role"), "value"),
    Input(_field("scope"), "value"),
)


@callback(
    Output("people-dialog", "opened"),
    Output("people-dialog", "title"),
    Output("people-dialog", "children"),
    Input({"type": "people-open", "action": ALL, "item": ALL}, "n_clicks"),
    needs=Role.ADMIN,
    prevent_initial_call=True,
)
def open_dialog(_clicks: list[int | None]) -> tuple[bool, str, Component]:
    button = clicked()
    action, item = button["action"], button["item"]
    if action == "invite":
        name = dmc.TextInput(
            id=_field("name"),
            label="Name",
            description="What they will sign in with; an email address will do.",
            value="",
        )
        confirm = html.Div(_button("Create invitation", "confirm", action))
        return True, "Invite someone", dmc.Stack([name, *_rights_fields(Role.COACH, None), confirm])
    user = users.get(current_workspace(), item)
    if action == "change":
        confirm = html.Div(_button("Save", "confirm", action, item))
        fields = [*_rights_fields(user.role, user.athlete_ids), confirm, as_opened("people", _stored(user))]
        return True, f"What {user.name} may do", dmc.Stack(fields)
    if action == "reset":
        effect = "Their password, sessions and tokens end now. You get a link with which they choose a new password."
    else:
        effect = "Their sessions, tokens and share links end now. What they uploaded stays with the team."
    confirm = html.Div(_button(action.capitalize(), "confirm", action, item, color="red"))
    return True, f"{action.capitalize()} {user.name}?", dmc.Stack([html.P(effect), confirm])


@callback(
    Output("people-list", "children"),
    Output("people-dialog", "opened", allow_duplicate=True),
    Output("people-dialog", "children", allow_duplicate=True),
    Input({"type": "people-confirm", "action": ALL, "item": ALL}, "n_clicks"),
    State(_field(ALL), "id"),
    State(_field(ALL), "value"),
    opened("people"),
    needs=Role.ADMIN,
    prevent_initial_call=True,
)
def change_people(
    _clicks: Any, ids: list[dict[str, str]], values: list[Any], before: Any
) -> tuple[list[Component], bool, Any]:
    button, workspace = clicked(), current_workspace()
    typed, item, link = {place["name"]: value for place, value in zip(ids, values, strict=True)}, button["item"], None
    match button["action"]:
        case "invite":
            secret = invitations.invite(workspace, typed.get("name") or "", *_rights(typed))
            link = _link("Invitation link", secret, invitations.INVITATION_LIFE.days)
        case "reset":
            link = _link("Reset link", invitations.reset(workspace, item), invitations.RESET_LIFE.days)
        case "change":
            with workspace.transaction(Role.ADMIN):
                user = users.get(workspace, item)
                typed = merged(
                    "people", before, typed, _stored(user), lambda x: "the role" if x == "role" else "whom they see"
                )
                role, limit = _rights(typed, bool(user.athlete_ids) and not _stored(user)["athletes"])
                users.change(workspace, item, role, limit)
            notify(f"Saved. {user.name} is now {users.rights_text(role, limit)}.")
        case "remove":
            users.remove(workspace, item)
        case "withdraw":
            invitations.withdraw(workspace, item)
    return _cards(), link is not None, link or no_update


def _rights(typed: dict[str, Any], may_be_empty: bool = False) -> tuple[Role, list[str] | None]:
    role = Role.parse(typed.get("role"))
    if role is not Role.VIEWER or typed.get("scope") == "all":
        return role, None
    if not typed.get("athletes") and not may_be_empty:
        raise InvalidValueError("Choose the athletes that this viewer may see.")
    return role, typed["athletes"]


def _link(label: str, secret: str, days: int) -> Component:
    return shown_once(
        label, f"{site_url()}/join/{secret}", f"Send it to them yourself. It works once, within {days} days."
    )


PAGE = Page("/people", "People", layout, needs=Role.ADMIN, icon="people", order=85, hosted_only=True)
