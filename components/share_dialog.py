"""The button that shares a report by a link."""

from collections.abc import Callable, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html

from components.callbacks import browser_callback, callback, clicked
from components.icons import icon
from components.page import link_button
from components.secret import shown_once
from gaitcore.errors import AccessError, InvalidValueError
from gaitcore.words import counted
from gaitcore.workspace import Role
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.sharing.shares import NewShare, ShareOptions
from server.context import current_workspace, is_hosted, site_url

_LIFETIMES = {"1": "A day", "7": "A week", "30": "30 days", "90": "90 days", "365": "A year"}
_TICKS = ("hide_name", "hide_files", "with_data")
_ON_A_LAPTOP = (
    "This copy of Gaitcore runs on your own computer, so nobody else could open a link to it.",
    "To pass this on, choose Report and then HTML: it is the same page, as one file that you can send. "
    "Share links come with a copy that a club or lab hosts.",
)


class ShareDialog:
    """Make one at import, and put `layout()` on the page.

    `share` gets the `ShareOptions`, the days that the link lasts and the values of `states`. `controls` are those of
    the `fields` that the page adds, whose values come before those. With `follows`, which says what a link that
    follows new visits would show, the sharer can choose one.
    """

    def __init__(
        self, name: str, share: Callable[..., NewShare], *states: State, controls: Sequence[str] = (), follows: str = ""
    ) -> None:
        self._name, self._share, self._follows = f"{name}-share", share, follows
        browser_callback(
            "openShareDialog",
            Output(self.id("dialog"), "opened"),
            Output(self.id("made"), "children"),
            Input(self.id("open"), "n_clicks"),
            prevent_initial_call=True,
        )
        self._parts = dict.fromkeys(("label", "comment", *["follows"] * bool(follows)), "value")
        self._parts |= dict.fromkeys(_TICKS, "checked")
        chosen = [(self.id(part), held) for part, held in self._parts.items()]
        chosen += [(each, "value") for each in (self.id("days"), *controls)]
        browser_callback(
            "forgetShareLink",
            Output(self.id("made"), "children", allow_duplicate=True),
            *(Input(*each, allow_optional=True) for each in chosen),
            prevent_initial_call=True,
        )
        callback(
            Output(self.id("made"), "children", allow_duplicate=True),
            Input(self.id("create"), "n_clicks"),
            *(State(*each, allow_optional=True) for each in chosen),
            *states,
            running=[(Output(self.id("create"), "loading"), True, False)],
            needs=Role.COACH,
            prevent_initial_call=True,
        )(self._create)

    def id(self, part: str) -> str:
        return f"{self._name}-{part}"

    def layout(self, *extras: Any, fields: Sequence[Any] = ()) -> Any:
        if not current_workspace().allows(Role.COACH):
            return None
        body = self._fields(fields) if is_hosted() else [*map(html.P, _ON_A_LAPTOP), html.Div(id=self.id("made"))]
        dialog = dmc.Modal(
            dmc.Stack(body),
            id=self.id("dialog"),
            title="Share by a link",
            size="xl",
            closeButtonProps={"aria-label": "Close"},
        )
        button = dmc.Button("Share", id=self.id("open"), leftSection=icon("share", 16), variant="default")
        return html.Div([button, dialog, *extras])

    def _fields(self, own: Sequence[Any]) -> Sequence[Any]:
        said = {each.name: {"label": each.label, "description": each.help} for each in ShareOptions.declarations()}
        kinds = [
            dmc.Radio(value="false", label="A snapshot", description="It stays as it is today."),
            dmc.Radio(value="true", label="A link that follows new visits", description=self._follows),
        ]
        kind = dmc.RadioGroup(
            dmc.Stack(kinds, gap="xs"), id=self.id("follows"), value="false", **{"aria-label": "Kind of link"}
        )
        lead = f"Anyone with the link can explore this{'' if self._follows else ' as it is today'}, and nothing else."
        ticks = [dmc.Checkbox(id=self.id(name), checked=False, **said[name]) for name in _TICKS]
        typed = [
            dmc.Textarea(
                id=self.id("comment"),
                label="Comment",
                description="Shown as you type it, under the verdict.",
                minRows=2,
                autosize=True,
            ),
            dmc.TextInput(id=self.id("label"), placeholder="For the physio", **said["label"]),
            dmc.Select(
                id=self.id("days"), label="The link lasts", data=choices(_LIFETIMES), value="30", allowDeselect=False
            ),
        ]
        columns = ([kind, *own, *ticks[2:]], [*ticks[:2], *typed]) if self._follows else (ticks, typed)
        buttons = [
            dmc.Button("Create link", id=self.id("create")),
            link_button("All shared links", "/shared", "default"),
        ]
        return [
            html.P(f"{lead} They need no account.", className="muted"),
            dmc.SimpleGrid([dmc.Stack(each, gap="sm") for each in columns], cols={"base": 1, "sm": 2}, spacing="xl"),
            # Above the button, the new link is in sight however far the dialog has scrolled.
            html.Div(id=self.id("made"), className="stack"),
            html.Div(buttons, className="row"),
        ]

    def _create(self, _clicks: int, *given: Any) -> Any:
        clicked()
        if not is_hosted():
            raise AccessError(_ON_A_LAPTOP[0])
        chosen, (days, *values) = dict(zip(self._parts, given, strict=False)), given[len(self._parts) :]
        if days not in _LIFETIMES:
            raise InvalidValueError("Choose how long the link lasts.")
        made = self._share(ShareOptions.parse(chosen), int(days), *values)
        note = f"It works until {made.expires_at:%d %b %Y}, unless you revoke it."
        return shown_once("Share link", f"{site_url()}/share/{made.secret}", note, preview_link(made.id))


def stopping_links(until: str, **going: str) -> list[Any]:
    """For the question before a recording or an athlete is deleted."""
    count = shares.stopped_without(current_workspace(), **going)
    return [html.P(html.Strong(f"{counted(count, 'shared link')} will stop working {until}."))] if count else []


def choices(labels: dict[str, str]) -> list[dict[str, str]]:
    return [{"value": value, "label": label} for value, label in labels.items()]


def preview_link(share_id: str, small: bool = False) -> Any:
    look = "link-button default small" if small else "link-button default"
    return html.A("Preview", href=f"/shared/{share_id}/preview", target="_blank", rel="noopener", className=look)
