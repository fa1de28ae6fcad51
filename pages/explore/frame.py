"""The layout of the Explore page. Every control, the zoom and the chosen step are in the URL."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, dcc, html

from components.callbacks import browser_callback
from components.cards import card
from components.controls import control
from components.feedback import empty_state, help_mark, warning_list
from components.graphs import graph
from components.page import Component, link_button, page_header
from components.recording_picker import recording_picker
from components.settings_panel import AT_ONCE, starting_value
from components.tabs import tabs
from components.url_view import UrlView
from gaitcore.analyses import filtering
from gaitcore.workspace import Role
from gaitcore.workspace.analysing.choosing import choose_recording
from gaitcore.workspace.analysing.exploring import MOST_CHANNELS, ExploreSettings, Scene
from server.context import current_workspace

_DECLARED = {each.name: each for each in ExploreSettings.declarations()}
VIEW = UrlView("explore", "recording", *_DECLARED)
SIGNALS, STEPS, REVISION, DRAGGED = "explore-signals", "explore-steps", "explore-revision", "explore-dragged"
_ANY = replace(filtering.ANALYSIS, name="explore")
"""It suits every recording, and none was made for it."""
_HELP = (
    "Drag across the signals to zoom, down to single samples, and double-click for the whole recording.",
    "Click a step to choose it, and then drag its red lines to move its contact or toe-off. Click where a step is "
    "missing to add it. Every analysis follows these corrections.",
    "Where nothing shows which leg is left, have the athlete stamp once with the right foot as they go, click that "
    "step and mark it as right. Any step that you are sure of will do.",
)


def scene_of(view: Mapping[str, Any]) -> Scene:
    return Scene.of(current_workspace(), view["recording"], view)


def layout(**query: Any) -> Component:
    workspace = current_workspace()
    may_edit = workspace.allows(Role.COACH)
    choice = choose_recording(workspace, _ANY, query.get("recording"), query.get("athlete"))
    if choice.chosen is None:
        upload = [link_button("Upload a recording", "/upload")] * may_edit
        why = choice.note or "Any recording can be looked at here, channel by channel."
        return html.Div([page_header("Explore"), empty_state("No recording yet", why, *upload)], className="stack")
    if choice.chosen.id != query.get("recording"):
        query = {name: x for name, x in query.items() if name not in ("start_s", "end_s", "moment_s", "channels")}
    query["recording"] = choice.chosen.id
    scene = Scene.of(workspace, choice.chosen.id, {"channels": query.get("channels")})

    def field(name: str, **more: Any) -> Component:
        declared, own_id = _DECLARED[name], VIEW.control(name)
        value = starting_value(declared, query)
        if declared.choices and name != "gait":
            data = [{"value": key, "label": label} for key, label in declared.choices.items()]
            return dmc.SegmentedControl(id=own_id, data=data, value=value, size="xs", **{"aria-label": declared.label})
        typed = {} if declared.choices else {"debounce": 500, "hideControls": True}
        return control(declared, own_id, value, with_help=False, size="xs", **typed | more)

    channels = dmc.MultiSelect(
        id=VIEW.control("channels"),
        label="Channels",
        data=[{"value": str(at), "label": label} for at, label in enumerate(scene.labels)],
        value=list(map(str, scene.chosen)),
        maxValues=MOST_CHANNELS,
        searchable=len(scene.labels) > 8,
        comboboxProps={"keepMounted": False},
        size="xs",
    )
    cutoff = field(
        "cutoff_hz", **AT_ONCE, placeholder=f"{scene.cutoff_hz:g}" if scene.cutoff_hz else "The stored filter"
    )
    fields = [channels, field("layout"), field("signal"), cutoff, field("gait"), field("units")]
    panel = html.Details([html.Summary("Show"), html.Div(fields, className="fields")], open=True, className="card")
    whole = dmc.Button("Whole recording", id="explore-whole", variant="default", size="xs")
    times = [field("start_s"), field("end_s"), whole, field("moment_s"), help_mark(*_HELP, about="exploring")]
    note = html.Div(id="explore-note", className="muted", **{"aria-live": "polite"})
    signals = graph(SIGNALS, height=420)
    signals.config["edits"] = {"shapePosition": may_edit}
    panels = {
        "signals": ("Signals", [signals, html.Div(id="explore-tools", className="stack tight step-tools")]),
        "vectors": ("Vectors", html.Div(id="explore-vectors", className="side-by-side")),
        "steps": ("All steps", [graph(STEPS, height=440), html.Div(id="explore-odd", className="row step-tools")]),
    }
    naming = [
        dmc.TextInput(id="explore-name", label="Name", placeholder="Such as warm-up", size="xs"),
        dmc.Button("Save range", id="explore-save", variant="default", size="xs"),
    ]
    body = [
        html.Div([html.Div(times, className="row inline-fields"), note], className="row spread"),
        tabs(VIEW.control("tab"), panels, query.get("tab")),
        card(
            "Ranges",
            html.Div(id="explore-ranges"),
            explained="Save the time range on screen under a name. Each analysis that it suits opens on it alone.",
            actions=[html.Div(naming, className="row inline-fields")] * may_edit,
        ),
    ]
    columns = [
        html.Aside(panel, className="settings-panel", **{"aria-label": "Settings"}),
        html.Div(body, className="analysis-body card stack tight"),
    ]
    stores = [VIEW.store(query), *map(dcc.Store, (REVISION, DRAGGED, "explore-replaced", "explore-opened"))]
    header = page_header("Explore", recording_picker(_ANY, choice), html.Div(id="explore-downloads", className="row"))
    notes = [warning_list([choice.note])] if choice.note else []
    return html.Div(
        [header, *notes, html.Div(columns, className="analysis explore"), *stores], className="analysis-page"
    )


_EVENTS = (SIGNALS, "relayoutData"), (SIGNALS, "clickData"), (STEPS, "clickData")
_PLACE = [Output(VIEW.control(name), "value") for name in ("start_s", "end_s", "moment_s", "tab")]
browser_callback(
    "explore",
    *_PLACE,
    Output(DRAGGED, "data"),
    *(Output(*each) for each in _EVENTS),
    *(Input(*each) for each in _EVENTS),
    Input("explore-whole", "n_clicks"),
    State(SIGNALS, "figure"),
    prevent_initial_call=True,
)
browser_callback("openExplore", Output("explore-opened", "data"), Input(VIEW.id, "id"), State(VIEW.id, "data"))
