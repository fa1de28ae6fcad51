"""The layout of the leg-symmetry page."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.analysis_page import AnalysisPage, Tab, View
from components.cards import card
from components.controls import speed_entry
from components.forms import as_opened
from components.graphs import ZoomableGraph, graph
from components.legs import MEASURES, PROFILE, SHEAR, STANCE, main_measures, settings_that_apply
from components.page import Component
from components.settings_panel import Display, view_control_id
from components.tables import grid, simple_table
from components.time_range import RANGE_SETTINGS, RangeControls
from gaitcore.analyses.symmetry import ANALYSIS
from gaitcore.settings import setting
from gaitcore.workspace import Role
from gaitcore.workspace.recordings import StoredRecording

SIGNAL = ZoomableGraph("symmetry")
_BY_STAGE, _STAGES = "by_stage", "stages"
_SPEED_COLUMN = 2
_BY_GAIT = dict.fromkeys(("threshold_n", "split_threshold_pct", "loading_rule", "labelling", "remove_drift"), "running")
_BY_GAIT |= dict.fromkeys(("walking_threshold_n", "walking_method", "aid"), "walking")


@dataclass(frozen=True)
class SymmetryDisplay(Display):
    measure: str = setting("peak_force", "Measure", "The measure that is followed over time.", high=60)


def speed_id(stage: Any) -> dict[str, Any]:
    return {"type": "stage-speed", "stage": stage}


def _overview(view: View) -> list[Component]:
    if len(view.result.stages) < 2:
        return [main_measures(view)]
    return [view.block(_BY_STAGE, fitted=True), _stages(view), main_measures(view)]


def stage_speeds(view: View) -> dict[str, str]:
    return {f"the speed of stage {stage.number}": speed_entry(stage.speed_m_s) for stage in view.result.stages}


def _stages(view: View) -> Component:
    """Each opens on its own, and a coach can type its speed."""
    table, may_edit = view.tables[_STAGES], view.workspace.allows(Role.COACH)
    rows: list[list[Any]] = [list(row) for row in table.rows]
    for row, stage in zip(rows, view.result.stages, strict=True):
        limits = {"start_s": round(stage.start_s, 2), "end_s": round(stage.end_s, 2)}
        address = f"/{page.name}?{view.query(recording=view.recording_id, **limits)}"
        row[0] = dmc.Anchor(f"Stage {stage.number}", href=address, inherit=True)
        if may_edit:
            named = {"aria-label": f"Speed of stage {stage.number}"}
            look = {"size": "xs", "w": 72, "ml": "auto", "placeholder": row[_SPEED_COLUMN]}
            value = speed_entry(stage.speed_m_s)
            row[_SPEED_COLUMN] = dmc.TextInput(id=speed_id(stage.number), value=value, **look, **named)
    save = dmc.Button("Save speeds", id={"type": "stage-speeds", "action": "save"}, variant="default", size="xs")
    listed = simple_table(table.headings, rows, "Stages", table.numbers, stacks=True)
    return card("Stages", listed, as_opened("stages", stage_speeds(view)), actions=[save] * may_edit)


def _signal(_stored: StoredRecording, query: Mapping[str, Any]) -> list[Component]:
    signal = card(
        "The signal, leg by leg",
        _RANGE.layout(query),
        SIGNAL.layout(fitted=True),
        explained="Drag to zoom, down to single samples; double-click to zoom out. A time range is judged on its own.",
        actions=[html.Div(id=page.id("explore"))],
    )
    return [signal, html.Div(id=page.id("ranges"))]


def _steps(_stored: StoredRecording, query: Mapping[str, Any]) -> list[Component]:
    followed = query.get("measure") or "peak_force"
    measure = dmc.Select(
        id=view_control_id(page.name, "measure"),
        value=followed,
        data=[followed],
        allowDeselect=False,
        size="xs",
        **{"aria-label": "Measure"},
    )
    return [
        card(
            "Asymmetry over time",
            graph(page.id("drift"), height=340),
            explained="Green is the reference range. The measure that you choose is in the table below too.",
            actions=[measure],
        ),
        card(
            "Steps",
            html.Div(id=page.id("table-tools"), className="row spread step-tools of-result"),
            # The grid finds the selected row again only by a plain field. With a function it selects the last.
            grid(page.id("steps"), selectable=True, getRowId="params.data.id"),
            note=html.Span(id=page.id("steps-note"), className="of-result"),
            actions=[html.Div(id=page.id("downloads"), className="row of-result")],
        ),
    ]


page = AnalysisPage(
    ANALYSIS,
    [
        Tab("Overview", drawn=_overview, covers=[_BY_STAGE, _STAGES]),
        PROFILE,
        Tab("Signal", body=_signal, covers=["signal"]),
        Tab("Stance", [STANCE, SHEAR]),
        MEASURES,
        Tab("Steps", body=_steps, covers=["over_time"]),
    ],
    needs_recording="Leg symmetry needs the vertical force of running or walking, from a treadmill, plate or insoles.",
    display=SymmetryDisplay,
    elsewhere=("measure", *RANGE_SETTINGS),
    applies=partial(settings_that_apply, by_gait=_BY_GAIT),
)
_RANGE = RangeControls(page, SIGNAL)
