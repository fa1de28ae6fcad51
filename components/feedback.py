"""Empty states, warnings and passing messages."""

import logging
import secrets
from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html, set_props

from components.icons import icon
from gaitcore.errors import GaitcoreError

NOTIFICATIONS = "notifications"


def empty_state(title: str, explanation: Any, *actions: Any) -> Any:
    parts = [
        dmc.Title(title, order=2),
        html.Div(explanation, className="muted"),
        html.Div(actions, className="row"),
    ]
    return html.Div(parts, className="card empty-state", role="status")


def waiting(words: str = "Analysing…") -> Any:
    return html.Div([html.Span(className="spinner"), words], className="card waiting")


def warning_list(warnings: Sequence[str]) -> Any:
    return html.Ul([html.Li([icon("alert", 16), html.Span(each)]) for each in warnings], className="warnings")


def notify(message: Any, problem: bool = False) -> None:
    """Show a passing message, from within a callback."""
    shown = {
        "action": "show",
        "id": secrets.token_hex(4),
        "message": message,
        "color": "red" if problem else "teal",
    }
    extras = {"autoClose": 12000 if problem else 4000, "closeButtonProps": {"aria-label": "Close"}}
    set_props(NOTIFICATIONS, {"sendNotifications": [shown | extras]})


def report_callback_error(error: Exception) -> None:
    """The page stays as it was, and says why."""
    if isinstance(error, GaitcoreError):
        notify(str(error), problem=True)
    else:
        logging.getLogger("gaitcore").error("A callback failed", exc_info=error)
        notify("Something went wrong in Gaitcore itself. The server's log has the details.", problem=True)
