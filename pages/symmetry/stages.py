"""Store the speeds that were typed for the stages."""

from typing import Any

from dash import ALL, Input, State

from components.analysis_page import View
from components.callbacks import clicked
from components.controls import in_m_s
from components.feedback import notify
from components.forms import merged, opened
from gaitcore.analyses.symmetry import STEP_EDITS
from gaitcore.errors import InvalidValueError
from gaitcore.symmetry import StepEdits
from gaitcore.workspace import edits
from pages.symmetry.frame import page, speed_id, stage_speeds


@page.acts(Input({"type": "stage-speeds", "action": ALL}, "n_clicks"), State(speed_id(ALL), "value"), opened("stages"))
def save_speeds(view: View, _clicks: list[int | None], typed: list[Any], before: Any) -> None:
    clicked()
    stages = view.result.stages
    if len(typed) != len(stages):
        raise InvalidValueError("The stages have changed. Enter their speeds again.")
    now = stage_speeds(view)
    speeds = merged("stages", before, dict(zip(now, typed, strict=True)), now).values()

    def with_speeds(stored: Any) -> StepEdits:
        changed = StepEdits.parse(stored)
        for stage, speed in zip(stages, speeds, strict=True):
            changed = changed.with_speed(stage.start_s, stage.end_s, in_m_s(speed, stage.speed_m_s))
        return changed

    edits.change(view.workspace, STEP_EDITS, with_speeds, recording_id=view.recording_id)
    notify("The speeds were saved.")
    page.redraw()
