"""The buttons that name, swap and exclude a recording's steps."""

from collections.abc import Callable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, html

from components.feedback import asks_first
from components.page import Component
from gaitcore.analyses.symmetry import STEP_EDITS
from gaitcore.symmetry import StepEdits
from gaitcore.symmetry.labels import BY_USER, step_at
from gaitcore.symmetry.result import GaitResult
from gaitcore.workspace import Role, Workspace, edits
from gaitcore.workspace.recordings import StoredRecording


def tool_inputs(place: str) -> Input:
    return Input({"type": "step-edit", "place": place, "action": ALL, "ms": ALL}, "n_clicks")


def step_tools(
    workspace: Workspace, stored: StoredRecording, result: GaitResult, place: str, selected_s: float | None
) -> list[Component]:
    """Which contacts of overground trials count is set on their own page, beside the other trials."""
    if not workspace.allows(Role.COACH):
        return []

    def tool(label: str, action: str, time_s: float = 0.0) -> Component:
        # Whole milliseconds, because Python and JavaScript write some fractions differently in an id.
        button_id = {"type": "step-edit", "place": place, "action": action, "ms": round(time_s * 1000)}
        return dmc.Button(label, id=button_id, variant="default", size="xs")

    aim = "edit it" if result.comparison.sides_known else "say which leg is left"
    tools = [html.Span(f"Click a step to {aim}.", className="muted")]
    if selected_s is not None and (row := step_at(result.steps, [selected_s])[0]) >= 0:
        step = result.steps.iloc[row]
        middle_s = (step["contact_s"] + step["toe_off_s"]) / 2
        counting = ("Count it again", "include") if step["excluded"] == BY_USER else ("Exclude it", "exclude")
        tools = [
            html.Strong(f"{step['contact_s']:.2f} s, {step['side'] or 'no side'}"),
            tool("It is left", "left", middle_s),
            tool("It is right", "right", middle_s),
            *[tool(*counting, middle_s)] * bool(result.signals),
            *[html.Span(f"Not counted: {step['excluded']}", className="muted")] * bool(step["excluded"]),
        ]
    whole = [tool("Swap left and right", "swap")] if result.comparison.sides_known else []
    if edits.of_stored(workspace, [STEP_EDITS], stored):
        lost = "The sides, exclusions, corrected steps and speeds that were set for this recording are lost."
        whole.append(asks_first(tool("Undo all edits", "clear"), "Undo all edits?", lost))
    return [html.Div(tools, className="row"), html.Div(whole, className="row")]


def edit_steps(workspace: Workspace, recording_id: str, button: Mapping[str, Any]) -> None:
    time_s = button["ms"] / 1000
    changes: dict[str, Callable[[StepEdits], StepEdits | None]] = {
        "left": lambda stored: stored.naming(time_s, "left"),
        "right": lambda stored: stored.naming(time_s, "right"),
        "exclude": lambda stored: stored.excluding(time_s),
        "include": lambda stored: stored.including(time_s - 0.15, time_s + 0.15),
        "swap": StepEdits.swapping,
        "clear": lambda _: None,
    }
    alter = changes[button["action"]]
    edits.change(workspace, STEP_EDITS, lambda old: alter(StepEdits.parse(old)), recording_id=recording_id)
