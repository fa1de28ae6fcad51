"""Icons from `assets/icons/`, in the colour of the text around them."""

from typing import Any

from dash import html


def icon(name: str, size: int = 18) -> Any:
    return html.Span(className=f"icon icon-{name}", style={"width": size, "height": size}, **{"aria-hidden": "true"})
