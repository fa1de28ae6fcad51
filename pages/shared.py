"""The team's share links: what each shows, how often it was opened, and a way to end it."""

from typing import Any

import dash_mantine_components as dmc
from dash import MATCH, Input, Output, State, html

from components.callbacks import callback, clicked
from components.cards import card
from components.feedback import empty_state, notify
from components.page import Component, Page, link_button, page_header
from components.secret import moment
from components.share_dialog import preview_link
from components.tables import ACTIONS, simple_table
from gaitcore.words import counted
from gaitcore.workspace import Role
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.sharing.shares import Share
from server.context import current_workspace

_ENDED = {"expired": "Expired", "revoked": "Revoked", "stopped": "Stopped: its data was deleted or moved"}


def layout(**_query: Any) -> Component:
    header = page_header("Shared links", lead="Each shows one report, to anyone who has the link.")
    return html.Div([header, *_cards()], className="stack")


def _cards() -> list[Component]:
    listed = shares.listing(current_workspace())
    if not listed:
        explanation = "Choose Share on an analysis, an athlete's page, the team or a study."
        return [empty_state("Nothing has been shared", explanation, link_button("Go to the team", "/"))]
    headings = ["What", "Label", "Shared", "Last opened"]
    working = [[*_cells(each), moment(each.expires_at), _buttons(each)] for each in listed if each.state == "open"]
    # One that is stopped works again if its data is restored, so it can still be revoked.
    ended = [[*_cells(each), _ENDED[each.state], _buttons(each)] for each in listed if each.state != "open"]
    none = html.P("No link works now.", className="muted")
    cards = [
        card(
            "Working",
            simple_table([*headings, "Expires", ACTIONS], working, "Working links", stacks=True) if working else none,
        )
    ]
    if ended:
        cards.append(card("Ended", simple_table([*headings, "Why", ACTIONS], ended, "Ended links", stacks=True)))
    return cards


def _cells(share: Share) -> list[Any]:
    left_out = "no name" if not share.with_name else None if share.with_files else "no file names"
    tags = filter(None, ["follows new visits" * share.follows, left_out, "CSV" * share.with_data])
    what = [html.Strong(share.athlete_name), *(html.Span(each, className="tag") for each in tags)]
    label = dmc.TextInput(
        id=_label_id(share.id),
        value=share.label,
        placeholder="Add a label",
        debounce=True,
        size="xs",
        miw=150,
        **{"aria-label": f"Label of link {share.id[:6]}"},
    )
    detail = " · ".join(filter(None, [share.title, share.recording_name, f"link {share.id[:6]}"]))
    return [
        html.Span(_two_lines(what, detail), className="wrap"),
        label if share.state == "open" else share.label,
        _two_lines(moment(share.created_at), f"by {share.shared_by or 'a removed user'}"),
        _two_lines(moment(share.viewed_at), counted(share.views, "view") if share.views else ""),
    ]


def _two_lines(first: Any, second: Any) -> list[Component]:
    return [html.Div(first), html.Div(second, className="muted")]


def _revoke_id(share_id: Any) -> dict[str, Any]:
    return {"type": "shared-revoke", "share": share_id}


def _label_id(share_id: Any) -> dict[str, Any]:
    return {"type": "shared-label", "share": share_id}


@callback(
    Output(_label_id(MATCH), "error"),
    Input(_label_id(MATCH), "value"),
    State(_label_id(MATCH), "id"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def relabel(label: str | None, field: dict[str, str]) -> None:
    shares.relabel(current_workspace(), field["share"], label)
    notify("The label is saved.")


def _buttons(share: Share) -> Component:
    revoke = dmc.Button("Revoke", id=_revoke_id(share.id), variant="default", size="xs")
    buttons = {"open": [preview_link(share.id, small=True), revoke], "stopped": [revoke]}
    return html.Div(buttons.get(share.state, []), className="row end")


@callback(
    Output(_revoke_id(MATCH), "children"),
    Output(_revoke_id(MATCH), "disabled"),
    Input(_revoke_id(MATCH), "n_clicks"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def revoke(_clicks: int | None) -> tuple[str, bool]:
    """The row stays where it is, or the next link's button would slide under the pointer."""
    shares.revoke(current_workspace(), clicked()["share"])
    notify("The link no longer works.")
    return "Revoked", True


PAGE = Page("/shared", "Shared links", layout, needs=Role.COACH, icon="share", order=80, hosted_only=True)
