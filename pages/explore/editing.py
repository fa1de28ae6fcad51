"""The tools of the Explore page: correct a step, undo that, and name a range."""

import time
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html, set_props
from dash.exceptions import PreventUpdate

from components.callbacks import callback, clicked
from components.page import Component
from components.step_tools import edit_steps, step_tools, tool_inputs
from components.tables import ACTIONS, simple_table
from gaitcore.analyses import analyses
from gaitcore.errors import InvalidValueError
from gaitcore.steps.corrections import EventEdit
from gaitcore.symmetry.labels import step_at
from gaitcore.workspace import Role
from gaitcore.workspace.analysing import events, ranges
from gaitcore.workspace.analysing.exploring import Scene
from gaitcore.workspace.analysing.ranges import NamedRange
from gaitcore.workspace.names import tidy
from pages.explore.frame import DRAGGED, REVISION, VIEW, scene_of

_EVENTS = {"contact_s": "Contact (s)", "toe_off_s": "Toe-off (s)"}
_SHOWN = State(VIEW.id, "data")
_DECIMALS = 4


def _redraw() -> None:
    set_props(REVISION, {"data": time.time()})


def _button(label: str, kind: str, action: str, about: int | str = 0) -> Component:
    return dmc.Button(
        label, id={"type": f"explore-{kind}", "action": action, "about": about}, variant="default", size="xs"
    )


def _worded(edit: EventEdit) -> str:
    if edit.at_s is None:
        return f"adding the step at {edit.contact_s:.2f} s"
    return f"{'removing' if edit[1:] == (None, None) else 'moving'} the step at {edit.at_s:.2f} s"


def tools(scene: Scene, step: Any) -> list[Component]:
    """For the chosen `step`, or for a moment that has none. Undo stays when no steps are found."""
    if not scene.workspace.allows(Role.COACH):
        return []
    moment_s, made, own = scene.settings.moment_s, events.listing(scene), []
    if step is not None:
        look = {"size": "xs", "hideControls": True}
        own = [
            dmc.NumberInput(
                id={"type": "explore-time", "event": name}, label=label, value=round(step[name], _DECIMALS), **look
            )
            for name, label in _EVENTS.items()
        ]
        own += [_button("Move", "event", "move"), _button("Remove step", "event", "remove")]
    elif scene.result and moment_s is not None:
        own = [html.Strong(f"No step at {moment_s:.2f} s"), _button("Add a step here", "event", "add")]
    undo = [_button(f"Undo {_worded(made[-1])}", "event", "undo", len(made))] if made else []
    rows = [[html.Div(own, className="row inline-fields"), *undo]] if own or undo else []
    if scene.result:
        rows.append(step_tools(scene.workspace, scene.stored, scene.result, "explore", moment_s))
    return [html.Div(row, className="row spread") for row in rows]


def _move(scene: Scene, times: Mapping[str, Any] | None) -> None:
    """The chosen step's events that differ from these `times`. With None, remove it."""
    result, moment_s = scene.result, scene.settings.moment_s
    if result is None or moment_s is None or (row := step_at(result.steps, [moment_s])[0]) < 0:
        raise InvalidValueError("Click a step first.")
    step = result.steps.iloc[row]
    if not all(isinstance(at, int | float) for at in (times or {}).values()):
        raise InvalidValueError("Contact and toe-off must both be times in seconds.")
    moved = {x: round(times[x], _DECIMALS) for x in _EVENTS if times and x in times}
    moved = {name: at for name, at in moved.items() if at != round(step[name], _DECIMALS)}
    if moved or times is None:
        events.store(scene, EventEdit(round((step["contact_s"] + step["toe_off_s"]) / 2, _DECIMALS), **moved))
    if moved:
        middle_s = sum(moved.get(name, step[name]) for name in _EVENTS) / 2
        set_props(VIEW.control("moment_s"), {"value": round(middle_s, 3)})


@callback(Input(DRAGGED, "data"), _SHOWN, needs=Role.COACH, prevent_initial_call=True)
def drag(dragged: Mapping[str, Any] | None, view: Mapping[str, Any]) -> None:
    if not dragged:
        raise PreventUpdate
    # Also when it is refused, so that the line goes back.
    _redraw()
    _move(scene_of(view), dragged)


@callback(
    Input({"type": "explore-event", "action": ALL, "about": ALL}, "n_clicks"),
    State({"type": "explore-time", "event": ALL}, "value"),
    _SHOWN,
    needs=Role.COACH,
    prevent_initial_call=True,
)
def correct(_clicks: list[int | None], typed: list[Any], view: Mapping[str, Any]) -> None:
    button, scene = clicked(), scene_of(view)
    if button["action"] == "undo":
        events.undo(scene, button["about"])
    elif button["action"] == "add":
        events.store(scene, events.new_step(scene, scene.settings.moment_s or 0))
    else:
        _move(scene, dict(zip(_EVENTS, typed, strict=False)) if button["action"] == "move" else None)
    _redraw()


@callback(tool_inputs("explore"), _SHOWN, needs=Role.COACH, prevent_initial_call=True)
def name_or_exclude(_clicks: list[int | None], view: Mapping[str, Any]) -> None:
    button, scene = clicked(), scene_of(view)
    edit_steps(scene.workspace, scene.stored.id, button)
    _redraw()


def range_table(scene: Scene, replaced: Mapping[str, Any] | None) -> list[Component]:
    """The range on screen and the named ones, each with links to the analyses that take a range."""
    may_edit, profile = scene.workspace.allows(Role.COACH), scene.stored.profile
    suited = [
        x for x in analyses().values() if "start_s" in x.settings().to_dict() and not x.unsuitable_reason(profile)
    ]

    def row(named: NamedRange, is_saved: bool = True) -> list[Any]:
        limits = {name: at for name in ("start_s", "end_s") if (at := getattr(named, name)) is not None}
        query = urlencode({"recording": scene.stored.id, **limits})
        links = [dmc.Anchor(each.title, href=f"/{each.name}?{query}", size="sm") for each in suited]
        return [
            dmc.Anchor(named.name, href=f"/explore?{query}", size="sm") if is_saved else named.name,
            named.text,
            html.Div(links, className="row"),
            _button("Remove", "range", "remove", named.name.encode().hex()) if is_saved and may_edit else None,
        ]

    rows = [row(NamedRange("On screen", scene.settings.start_s, scene.settings.end_s), is_saved=False)]
    rows += map(row, ranges.listing(scene.workspace, scene.stored.id))
    undo = [html.Div(_button(f"Undo {replaced['did']} “{replaced['name']}”", "range", "undo"))] if replaced else []
    return [simple_table(["Range", "Time", "Open in", ACTIONS], rows, "Ranges", stacks=True), *undo]


def _remember(scene: Scene, name: str, did: str) -> dict[str, Any]:
    """What a range is before it is changed."""
    was = [[x.start_s, x.end_s] for x in ranges.listing(scene.workspace, scene.stored.id) if x.name == name]
    return {"name": name, "did": did, "was": was[0] if was else None}


@callback(
    Output("explore-name", "value"),
    Input("explore-save", "n_clicks"),
    State("explore-name", "value"),
    _SHOWN,
    needs=Role.COACH,
    prevent_initial_call=True,
)
def save_range(_clicks: int, name: str | None, view: Mapping[str, Any]) -> str:
    scene = scene_of(view)
    replaced = _remember(scene, tidy(name or ""), "saving")
    start_s, end_s = scene.window
    limits = scene.settings.start_s and start_s, scene.settings.end_s and end_s
    ranges.save(scene.workspace, scene.stored.id, replaced["name"], *limits)
    set_props("explore-replaced", {"data": replaced})
    _redraw()
    return ""


@callback(
    Input({"type": "explore-range", "action": ALL, "about": ALL}, "n_clicks"),
    State("explore-replaced", "data"),
    _SHOWN,
    needs=Role.COACH,
    prevent_initial_call=True,
)
def change_range(_clicks: list[int | None], replaced: Any, view: Mapping[str, Any]) -> None:
    button, scene = clicked(), scene_of(view)
    if button["action"] == "remove":
        replaced = _remember(scene, bytes.fromhex(button["about"]).decode(), "removing")
    if button["action"] == "undo" and replaced["was"]:
        ranges.save(scene.workspace, scene.stored.id, replaced["name"], *replaced["was"])
    else:
        ranges.remove(scene.workspace, scene.stored.id, replaced["name"])
    set_props("explore-replaced", {"data": replaced if button["action"] == "remove" else None})
    _redraw()
