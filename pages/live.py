"""Live: symmetry on a screen in front of the treadmill."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import MATCH, Input, Output, State, ctx, dcc, html, no_update

from components.callbacks import callback, clicked
from components.cards import card
from components.controls import control, in_m_s
from components.feedback import empty_state
from components.graphs import graph
from components.page import Component, Page, link_button, page_header
from components.shell import go_to
from components.url_view import UrlView, whole_number
from gaitcore.figures.base import LEG_COLOURS, NEUTRAL, Figure, axis, figure, line
from gaitcore.figures.signals import thinned
from gaitcore.live.tracking import MEASURES, STRIDES, WINDOW_S
from gaitcore.recording import Conditions, Recording
from gaitcore.signals.forces import foot_forces, total_force
from gaitcore.speeds import speed_text
from gaitcore.symmetry.verdict import leg_name
from gaitcore.workspace import Role, athletes, live, recordings
from server.context import current_workspace, is_hosted, site_url

VIEW = UrlView("live", "stream", "measure", "target")
_TARGET_PCT = 5
_PAUSE_MS = 60
_MOST_OFFERED = 200
_ASKED = ("speed_m_s", "mass_kg", "shoe")


def layout(**query: Any) -> Component:
    if not query.get("stream"):
        return html.Div([page_header("Live"), _sources()], className="stack live-sources")
    workspace = current_workspace()
    stream, may_edit = live.get(workspace, query["stream"]), workspace.allows(Role.COACH)
    controls = [
        dmc.Select(
            id="live-athlete",
            data=[{"value": each.id, "label": each.name} for each in athletes.listing(workspace)],
            value=stream.athlete_id,
            placeholder="Who is running?",
            searchable=True,
            allowDeselect=False,
            readOnly=stream.is_replay or not may_edit,
            **{"aria-label": "Athlete"},
        ),
        dmc.Select(
            id=VIEW.control("measure"),
            data=[{"value": key, "label": label} for key, (label, *_) in MEASURES.items()],
            value=_measure(query),
            allowDeselect=False,
            w=140,
            **{"aria-label": "Measure"},
        ),
        dmc.NumberInput(
            id=VIEW.control("target"),
            value=_target(query),
            min=1,
            max=50,
            allowDecimal=False,
            prefix="Target ±",
            suffix=" %",
            w=140,
            **{"aria-label": "Target"},
        ),
        html.Div(
            [
                dmc.Button("Swap sides", id="live-swap", variant="default"),
                dmc.Button("Stop" if stream.is_replay else "Stop and save", id="live-stop"),
            ],
            className="row",
            hidden=not may_edit,
        ),
    ]
    # Each answer asks for the next tick, so a slow link shows fewer frames and never a queue of them.
    parts = [
        VIEW.store(query),
        dcc.Store("live-stream", data=stream.id),
        dcc.Interval("live-tick", _PAUSE_MS, max_intervals=1),
    ]
    running = html.Div(
        [
            page_header("Live", *controls),
            html.Div([html.Div(id="live-board"), graph("live-force", height=170)], className="card"),
        ],
        id="live-running",
        className="stack",
    )
    asked = [_conditions(stream)] if may_edit and not stream.is_replay else []
    return html.Div([running, html.Div(id="live-ended"), *asked, *parts], className="stack")


def _conditions(stream: live.Stream) -> Component:
    """They stay when the run has ended, and then change its recording."""
    declared, values = {each.name: each for each in Conditions.declarations()}, stream.conditions.to_dict()
    fields = [
        control(declared[name], {"type": "live-condition", "name": name}, values[name], False, debounce=True)
        for name in _ASKED
    ]
    return html.Div(html.Div(fields, className="form-grid"), className="card")


@callback(
    Output({"type": "live-condition", "name": MATCH}, "description"),
    Input({"type": "live-condition", "name": MATCH}, "value"),
    State("live-stream", "data"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def describe(value: Any, stream_id: str) -> str:
    name = ctx.outputs_list["id"]["name"]
    live.describe(current_workspace(), stream_id, **{name: in_m_s(value) if name == "speed_m_s" else value})
    return "Saved with the run."


def _measure(view: Mapping[str, Any]) -> str:
    return view["measure"] if view.get("measure") in MEASURES else "peak_n"


def _target(view: Mapping[str, Any]) -> int:
    return max(whole_number(view.get("target"), _TARGET_PCT), 1)


def _sources() -> Component:
    workspace = current_workspace()
    watched = html.Div(id="live-open", className="row"), dcc.Interval("live-looking", 2000)
    if not workspace.allows(Role.COACH):
        return card("From a treadmill or insoles", *watched, note="When a coach starts a run, you can watch it here.")
    command = f"gaitcore live --follow FILE --to {site_url()}" + " --token TOKEN" * is_hosted()
    feeding = card(
        "From a treadmill or insoles",
        *watched,
        html.Pre(command, className="sample", tabIndex=0),
        note="Run this where the device writes its file. The run then appears here.",
    )
    offered = [each for each in recordings.listing(workspace, limit=_MOST_OFFERED) if live.can_replay(each)]
    if not offered:
        return feeding
    data = [{"value": each.id, "label": f"{each.athlete.name} · {each.label}"} for each in offered if each.athlete]
    picker = dmc.Select(
        id="live-recording",
        data=data,
        value=offered[0].id,
        searchable=True,
        allowDeselect=False,
        className="recording-picker",
        **{"aria-label": "Recording"},
    )
    return html.Div(
        [
            feeding,
            card("Replay a recording", html.Div([picker, dmc.Button("Replay", id="live-replay")], className="row")),
        ],
        className="stack",
    )


@callback(Output("live-open", "children"), Input("live-looking", "n_intervals"), needs=Role.VIEWER)
def show_open(_ticks: Any) -> list[Component]:
    workspace = current_workspace()
    found = [each for each in live.open_streams(workspace) if not each.is_replay]
    names = {each.id: each.name for each in athletes.listing(workspace)} if found else {}
    return [
        link_button(f"Watch {names.get(each.athlete_id or '', 'the new run')}", f"/live?stream={each.id}")
        for each in found
    ]


@callback(
    Input("live-replay", "n_clicks"), State("live-recording", "value"), needs=Role.COACH, prevent_initial_call=True
)
def start_replay(_clicks: Any, recording_id: str) -> None:
    clicked()
    go_to(f"/live?stream={live.replay(current_workspace(), recording_id).id}")


@callback(Input("live-athlete", "value"), State("live-stream", "data"), needs=Role.COACH, prevent_initial_call=True)
def choose_athlete(athlete_id: str | None, stream_id: str) -> None:
    if athlete_id:
        live.assign(current_workspace(), stream_id, athlete_id)


@callback(
    Input("live-swap", "n_clicks"),
    Input("live-stop", "n_clicks"),
    State("live-stream", "data"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def press(_swap: Any, _stop: Any, stream_id: str) -> None:
    (live.swap if clicked() == "live-swap" else live.stop)(current_workspace(), stream_id)


@callback(
    Output("live-board", "children"),
    Output("live-force", "figure"),
    Output("live-swap", "children"),
    Output("live-tick", "max_intervals"),
    Output("live-running", "hidden"),
    Output("live-ended", "children"),
    Input("live-tick", "n_intervals"),
    State("live-stream", "data"),
    State(VIEW.id, "data"),
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def show_now(ticks: int, stream_id: str, view: Mapping[str, Any]) -> tuple[Any, ...]:
    stream, window = live.watch(current_workspace(), stream_id)
    if stream.has_ended:
        return *[no_update] * 4, True, _ended(stream)
    naming = "A is the left leg" if stream.recent.left_leg is None else "Swap sides"
    return (
        _board(stream, _measure(view), _target(view)),
        _force(window) if window else no_update,
        naming,
        ticks + 1,
        no_update,
        no_update,
    )


def _board(stream: live.Stream, measure: str, target_pct: int) -> Component:
    recent, (label, unit, factor) = stream.recent, MEASURES[measure]
    idle = not recent.steps or stream.samples / stream.layout.rate_hz - recent.steps[-1].toe_off_s > 3
    means, index = recent.means(measure), None if stream.is_silent or idle else recent.index_pct(measure)

    def bar(leg: int) -> Component:
        height = {"height": f"{90 * means[leg] / max(means):.1f}%" if means else 0, "--leg": LEG_COLOURS[leg]}
        value = f"{factor * means[leg]:.0f} {unit}" if means else "–"
        return html.Div(
            [
                html.Div(value),
                html.Div(html.Div(style=height), className="live-well"),
                leg_name(recent.legs[leg]).removesuffix(" leg"),
            ],
            className="live-leg",
        )

    reach = max(20, 2 * target_pct)
    band = {"left": f"{50 - 50 * target_pct / reach}%", "width": f"{100 * target_pct / reach}%"}
    marks = [html.Div(className="live-band", style=band)]
    if index is None:
        tone, shown = "unsure", "No signal" if stream.is_silent else "…"
        words = "The source is silent" if stream.is_silent else "Waiting for steps"
    else:
        tone, shown = "good" if abs(index) <= target_pct else "alert", f"{abs(index):.1f} %"
        words = "On target" if tone == "good" else f"{leg_name(recent.legs[index > 0])} has more"
        marks.append(
            html.Div(className="live-needle", style={"left": f"{50 + 50 * max(min(index / reach, 1), -1):.1f}%"})
        )
    pace = f"{60 / recent.step_s:.0f} steps a minute" if recent.step_s and index is not None else ""
    answer = [
        html.P(shown, className="live-index"),
        html.P(words, className="live-words"),
        html.Div(marks, className="live-gauge"),
    ]
    over = html.P(
        f"{label} over the last {min(len(recent.steps) // 2, STRIDES)} strides" * (index is not None), className="muted"
    )
    last = {"data-step": recent.steps[-1].toe_off_s} if recent.steps else {}
    middle = html.Div([html.Div(answer, className=tone), html.P(pace, className="live-words"), over])
    return html.Div([bar(0), middle, bar(1)], className="live-board" + " silent" * (index is None), **last)


def _force(window: Recording) -> Figure:
    feet, end_s = foot_forces(window), window.duration_s
    shown = zip(feet, LEG_COLOURS, strict=True) if feet else [(total_force(window), NEUTRAL)]
    traces = [
        line(time_s - end_s, force.round(), "", colour, 2, hoverinfo="skip")
        for channel, colour in shown
        for time_s, force in [thinned(channel, points=600)]
    ]
    time = axis("Time (s)", range=[-WINDOW_S, 0], fixedrange=True)
    return figure(
        traces,
        time,
        axis("Force (N)", fixedrange=True),
        170,
        showlegend=False,
        margin={"l": 56, "r": 12, "t": 12, "b": 40},
    )


def _ended(stream: live.Stream) -> Component:
    again = link_button("Back to Live", "/live", "default")
    if stream.recording_id is None:
        return empty_state(
            "The replay is over" if stream.is_replay else "No samples came", "Nothing new was stored.", again
        )
    if stream.athlete_id is None:
        return empty_state("Saved", "The run waits for its athlete's name.", link_button("File it", "/upload"), again)
    usual = None if stream.conditions.speed_m_s else live.usual_speed_m_s(current_workspace(), stream)
    return empty_state(
        "Saved. At what speed?" if usual else "Saved",
        f"The last visit was at {speed_text(usual)}. Give this run's speed below, and it joins the visits at "
        "that speed."
        if usual
        else "The run is among the athlete's recordings.",
        link_button("See the whole run", f"/symmetry?recording={stream.id}"),
        again,
    )


PAGE = Page("/live", "Live", layout, icon="live", order=22, group="Analyses")
