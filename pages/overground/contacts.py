"""The table of contacts, with the buttons that name and exclude them."""

import functools
import re
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html

from components.analysis_page import View
from components.callbacks import clicked
from components.feedback import asks_first
from components.page import Component
from components.tables import ACTIONS, simple_table
from gaitcore.figures.base import LEG_COLOURS
from gaitcore.overground import ContactEdits
from gaitcore.overground.contacts import NO_SIDE
from gaitcore.overground.edits import naming_first
from gaitcore.workspace import Role
from gaitcore.workspace.analysing import trials
from pages.overground.frame import feet_url, page


def _id(action: Any, recording: Any = "", ms: Any = 0, row: Any = 0) -> dict[str, Any]:
    # Whole milliseconds, because Python and JavaScript write some fractions differently in an id.
    return {"type": "contact-edit", "action": action, "recording": recording, "ms": ms, "row": row}


def _name(text: str) -> Component:
    """In a file's name, a line may end at an underscore as it may at a space."""
    return html.Span([part for word in re.split(r"(?<=_)", text) for part in (word, html.Wbr())][:-1], className="name")


@page.draws(Output(page.id("contacts"), "children"))
def contact_editor(view: View) -> list[Component]:
    workspace, steps, table = view.workspace, view.result.steps, view.tables["contacts"]
    rows: list[list[Any]] = [list(row) for row in table.rows]
    for row, number in zip(rows, steps["recording"], strict=True):
        feet = feet_url(view.listed[number - 1])
        trial = dmc.Anchor(_name(row[0]), href=feet, inherit=True) if feet else _name(row[0])
        row[:2] = trial, _name(row[1])
    if not workspace.allows(Role.COACH):
        return [simple_table(table.headings, rows, "Contacts", numbers=(2, 3, 4))]
    for at, (row, step) in enumerate(zip(rows, steps.to_dict("records"), strict=True)):
        reading = html.Span(row[-1], className="" if step["included"] else "not-counted")
        sides, counting = _buttons(step, view.listed[step["recording"] - 1].id, at)
        row[-2:] = [sides, counting, reading]
    headings = [*table.headings[:-1], ACTIONS, table.headings[-1]]

    def tool(label: str, action: str) -> Component:
        return dmc.Button(label, id=_id(action), variant="default", size="xs")

    parts = [simple_table(headings, rows, "Contacts", numbers=(2, 3, 4), stacks=True)]
    if (steps.groupby("trial")["side"].first() == "").any():
        choices = html.Div([tool("Left", "first-left"), tool("Right", "first-right")], className="row")
        parts.insert(0, html.Div(["Did every unnamed trial start with the same foot?", choices], className="banner"))
    if any(trials.contact_edits(workspace, stored.id) != ContactEdits() for stored in view.listed):
        lost = "The sides, exclusions and corrected contacts that were set for these trials are lost."
        parts.append(html.Div(asks_first(tool("Undo all edits", "clear"), "Undo all edits?", lost), className="row"))
    return parts


def _buttons(step: Mapping[Hashable, Any], recording_id: str, row: int) -> tuple[Component, Component]:
    ms = round(500 * (step["contact_s"] + step["toe_off_s"]))

    def button(label: str, action: str, **more: Any) -> Component:
        named = {"aria-label": f"{label}: trial {step['trial']} at {step['contact_s']:.2f} s"}
        return html.Button(label, id=_id(action, recording_id, ms, row), className="contact-button", **named, **more)

    sides = [
        button(side.capitalize(), side, style={"--leg": colour}, **{"aria-pressed": str(step["side"] == side).lower()})
        for side, colour in zip(("left", "right"), LEG_COLOURS, strict=True)
    ]
    counting = ("Exclude", "exclude") if step["excluded"] in ("", NO_SIDE) else ("Count", "count")
    return html.Div(sides), button(*counting) if step["whole"] else ""


@page.acts(Input(_id(ALL, ALL, ALL, ALL), "n_clicks"))
def edit_contacts(view: View, _clicks: Any) -> None:
    button, workspace = clicked(), view.workspace
    action, time_s = button["action"], button["ms"] / 1000
    changes: dict[str, Callable[[ContactEdits], ContactEdits]] = {
        "left": lambda stored: stored.naming(time_s, "left"),
        "right": lambda stored: stored.naming(time_s, "right"),
        "exclude": lambda stored: stored.counting(time_s, False),
        "count": lambda stored: stored.counting(time_s, True),
    }
    if action in changes:
        trials.edit(workspace, button["recording"], changes[action])
    for number, stored in enumerate(() if action in changes else view.listed, 1):
        if action == "clear":
            trials.edit(workspace, stored.id, lambda _: None)
            continue
        steps = view.result.steps
        unnamed = steps[(steps["recording"] == number) & (steps.groupby("trial")["side"].transform("first") == "")]
        side = action.removeprefix("first-")
        trials.edit(workspace, stored.id, functools.partial(naming_first, contacts=unnamed, side=side))
    page.redraw()
