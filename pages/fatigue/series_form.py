"""The dialog that groups an athlete's recordings into a series."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from components.callbacks import callback, clicked
from components.forms import as_opened, merged, opened
from components.page import Component
from components.shell import go_to
from gaitcore.analyses.symmetry import ANALYSIS
from gaitcore.errors import InvalidValueError
from gaitcore.workspace import Role, athletes, recordings
from gaitcore.workspace.team import series
from gaitcore.workspace.team.summaries import analysis_for
from server.context import current_workspace

_DIALOG = "series-dialog"
_MOST_OFFERED = 500


def opener(label: str, series_id: str = "") -> list[Component]:
    button = dmc.Button(label, id={"type": "series-open", "series": series_id}, variant="default")
    return [button] if current_workspace().allows(Role.COACH) else []


def _fields(stored: series.Series | None) -> dict[str, Any]:
    return {"the name": stored.name if stored else "", "members": stored.recording_ids if stored else []}


def dialog() -> Component:
    return dmc.Modal(id=_DIALOG, size="lg", closeButtonProps={"aria-label": "Close"})


@callback(
    Output(_DIALOG, "opened"),
    Output(_DIALOG, "title"),
    Output(_DIALOG, "children"),
    Input({"type": "series-open", "series": ALL}, "n_clicks"),
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def open_form(_clicks: list[int | None]) -> tuple[bool, str, Component]:
    workspace, series_id = current_workspace(), clicked()["series"]
    old = series.get(workspace, series_id) if series_id else None
    buttons = [dmc.Button("Save", id={"type": "series-confirm", "action": "save"})]
    if old:
        buttons.append(dmc.Button("Ungroup", id={"type": "series-confirm", "action": "remove"}, variant="default"))
    ends = [
        dmc.Select(id=f"series-{end}", label=f"{end.capitalize()} recording", searchable=True)
        for end in ("first", "last")
    ]
    fields = [
        dmc.Select(
            id="series-athlete",
            label="Athlete",
            data=[{"value": each.id, "label": each.name} for each in athletes.listing(workspace)],
            value=old.athlete_id if old else None,
            disabled=old is not None,
            searchable=True,
        ),
        dmc.TextInput(id="series-name", label="Name", value=old.name if old else "", placeholder="Such as 24 h run"),
        html.Div(ends, className="form-grid"),
        dmc.CheckboxGroup(
            children=[],
            id="series-members",
            label="Recordings",
            description="Choosing the first and the last ticks all between them.",
            value=list(old.recording_ids) if old else [],
        ),
        html.Div(buttons, className="row spread"),
        dcc.Store("series-id", data=series_id),
        as_opened("series", _fields(old)),
    ]
    return True, "Edit series" if old else "New series", dmc.Stack(fields)


@callback(
    Output("series-members", "children"),
    Output("series-first", "data"),
    Output("series-last", "data"),
    Input("series-athlete", "value"),
    needs=Role.VIEWER,
)
def offer_recordings(athlete_id: str | None) -> tuple[Component, Any, Any]:
    own = recordings.listing(current_workspace(), athlete_id, _MOST_OFFERED) if athlete_id else []
    suitable = [each for each in reversed(own) if analysis_for(each.profile) is ANALYSIS and not each.is_trial]
    offered = [{"value": each.id, "label": each.label} for each in suitable]
    none = "This athlete has no recordings of running or walking." if athlete_id else "Choose an athlete first."
    ticks = [dmc.Checkbox(**each) for each in offered] or html.P(none, className="muted")
    return html.Div(ticks, className="tick-list"), offered, offered


@callback(
    Output("series-members", "value"),
    Input("series-first", "value"),
    Input("series-last", "value"),
    State("series-first", "data"),
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def tick_between(first: str | None, last: str | None, offered: list[dict[str, str]] | None) -> list[str]:
    ids = [each["value"] for each in offered or []]
    if first is None or last is None or first not in ids or last not in ids:
        raise PreventUpdate
    start, end = sorted((ids.index(first), ids.index(last)))
    return ids[start : end + 1]


@callback(
    Output(_DIALOG, "opened", allow_duplicate=True),
    Input({"type": "series-confirm", "action": ALL}, "n_clicks"),
    State("series-id", "data", allow_optional=True),
    State("series-athlete", "value", allow_optional=True),
    State("series-name", "value", allow_optional=True),
    State("series-members", "value", allow_optional=True),
    State("series-first", "data", allow_optional=True),
    opened("series"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def confirm_form(
    _clicks: list[int | None],
    series_id: str,
    athlete_id: str | None,
    name: str,
    ticked: list[str],
    offered: Any,
    before: Any,
) -> bool:
    workspace = current_workspace()
    if clicked()["action"] == "remove":
        series.remove(workspace, series_id)
        go_to("/fatigue")
        return False
    if not athlete_id:
        raise InvalidValueError("A series needs an athlete. Choose one first.")
    # A tick outlives its box when the athlete is changed, or the recording deleted.
    members = [each["value"] for each in offered or [] if each["value"] in ticked]
    with workspace.transaction():
        stored = _fields(series.get(workspace, series_id) if series_id else None)
        values = merged("series", before, {"the name": name, "members": members}, stored)
        saved = series.save(workspace, athlete_id, values["the name"], values["members"], series_id or None)
    go_to(f"/fatigue?series={saved.id}")
    return False
