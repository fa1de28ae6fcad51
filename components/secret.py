"""A link or token that is shown once, and the times beside it."""

from datetime import datetime
from typing import Any

import dash_mantine_components as dmc
from dash import html

from gaitcore.words import moment_text


def shown_once(label: str, secret: str, note: str, *actions: Any) -> Any:
    field = dmc.TextInput(label=label, value=secret, readOnly=True, className="grow")
    copy = html.Button("Copy", className="copy-secret")
    parts = [
        html.Div([field, copy, *actions], className="row bottom"),
        html.P(f"{note} Copy it now: it cannot be shown again.", className="muted"),
    ]
    return html.Div(parts, className="secret stack tight", role="status")


def moment(at: datetime | None, otherwise: str = "Never") -> Any:
    """`assets/accounts.js` rewrites it in the reader's own time zone."""
    if at is None:
        return otherwise
    return html.Time(dateTime=at.isoformat(timespec="seconds"), className="moment", title=f"{moment_text(at)} UTC")
