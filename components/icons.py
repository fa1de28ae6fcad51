"""Icons from `assets/icons/`, in the colour of the text around them."""

from typing import Any

from dash import html


def icon(name: str, size: int = 18) -> Any:
    style = {"maskImage": f"url(/assets/icons/{name}.svg)", "width": size, "height": size}
    return html.Span(className="icon", style=style, **{"aria-hidden": "true"})
