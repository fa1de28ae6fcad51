"""An address that is no page."""

from typing import Any

from components.feedback import empty_state
from components.page import Component, Page, link_button


def layout(**_query: Any) -> Component:
    return empty_state("There is no such page", "The link may be mistyped.", link_button("Go to the team", "/"))


PAGE = Page("/404", "Not found", layout)
