"""The blocks that a result is shown in."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from dash import html

from components.feedback import help_mark
from components.icons import icon
from gaitcore.figures.base import LEG_COLOURS
from gaitcore.results import KeyFigure, Tone
from gaitcore.words import unbroken

TONE_ICONS = {"good": "check", "alert": "alert", "unsure": "question", "plain": "info"}


def card(
    title: Any,
    *children: Any,
    note: Any = None,
    explained: str | Sequence[str] = "",
    actions: Sequence[Any] = (),
    **properties: Any,
) -> Any:
    """A `note` stays in sight, and what is `explained` goes behind a help mark."""
    named = html.H2(title)
    if explained:
        paragraphs = [explained] if isinstance(explained, str) else explained
        mark = help_mark(*map(unbroken, paragraphs), about=title.lower() if isinstance(title, str) else "this")
        named = html.Div([named, mark], className="titled")
    note = unbroken(note) if isinstance(note, str) else note
    heading = [named, *([html.P(note, className="muted")] if note is not None else [])]
    tools = [html.Div(list(actions), className="row")] if actions else []
    header = html.Div([html.Div(heading), *tools], className="card-header")
    return html.Section([header, *children], className="card", **properties)


def side_by_side(*cards: Any) -> Any:
    return html.Div(list(cards), className="side-by-side")


def two_abreast(cards: Sequence[Any]) -> list[Any]:
    return [side_by_side(*cards[at : at + 2]) for at in range(0, len(cards), 2)]


def headline(sentence: str, tone: Tone = "plain", label: str = "", *more: Any) -> Any:
    """The answer, first on a page."""
    lines = [
        *([html.P(label, className="headline-label")] if label else []),
        html.P(unbroken(sentence), className="headline-text"),
    ]
    return html.Div([icon(TONE_ICONS[tone], 28), html.Div([*lines, *more])], className=f"card headline {tone}")


def key_figures(figures: Iterable[KeyFigure]) -> Any:
    def tile(figure: KeyFigure) -> Any:
        value = [html.Span(figure.value, className="figure-value")]
        value += [icon("alert", 16), html.Span("unusual", className="visually-hidden")] if figure.flagged else []
        parts = [
            html.P(figure.label, className="muted"),
            html.P(value, className="figure-line" + " alert" * figure.flagged),
        ]
        if figure.legs:
            return html.Div([*parts, _leg_bars(figure)], className="card", title=figure.detail)
        return html.Div([*parts, html.P(unbroken(figure.detail), className="muted figure-detail")], className="card")

    return html.Div([tile(figure) for figure in figures], className="key-figures")


def _leg_bars(figure: KeyFigure) -> Any:
    most = max((abs(mean) for _, mean, _ in figure.legs if math.isfinite(mean)), default=0) or 1
    cells = []
    for (name, mean, worded), colour in zip(figure.legs, LEG_COLOURS, strict=True):
        style = {"--leg": colour, "--share": f"{abs(mean) / most if math.isfinite(mean) else 0:.1%}"}
        cells += [html.Span(name, style=style), html.Span(worded)]
    return html.Div(cells, className="muted leg-bars")


def download_link(label: str, href: str) -> Any:
    return html.A([icon("download", 16), label], href=href, download="", className="link-button default")
