"""Draw the open tab of the Explore page."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, html, no_update

from components.callbacks import callback
from components.cards import card, download_link
from components.graphs import graph
from components.page import Component
from gaitcore.errors import GaitcoreError
from gaitcore.figures.base import axis, figure
from gaitcore.figures.explore import (
    MOST_OVERLAID,
    MOST_SHADED,
    channels_figure,
    oddest_first,
    steps_figure,
    vector_plots,
)
from gaitcore.recording import Quantity
from gaitcore.symmetry.labels import step_at
from gaitcore.words import counted
from gaitcore.workspace import Role
from gaitcore.workspace.analysing.exploring import Scene
from pages.explore.editing import range_table, tools
from pages.explore.frame import REVISION, SIGNALS, STEPS, VIEW, scene_of

_BLANK = figure([], axis(visible=False), axis(visible=False), 120)
_PARTS = {
    name: Output(f"explore-{name}", "children") for name in ("tools", "vectors", "odd", "downloads", "note", "ranges")
}
_PARTS |= {"signals": Output(SIGNALS, "figure"), "steps": Output(STEPS, "figure")}
_NO_VECTORS = "Vectors need a loaded plate with fore-aft or lateral force, and a path needs both centres of pressure."


@callback(
    *_PARTS.values(),
    Input(VIEW.id, "data"),
    Input(REVISION, "data"),
    State("explore-replaced", "data"),
    needs=Role.VIEWER,
)
def show(view: Mapping[str, Any], _revision: Any, replaced: Any) -> list[Any]:
    """A view that is refused leaves nothing of the last one, and says why."""
    try:
        scene = scene_of(view)
        drawn = {"signals": _signals, "vectors": _vectors, "steps": _steps}[scene.settings.tab](scene)
        drawn |= {"note": _note(scene), "downloads": _downloads(scene), "ranges": range_table(scene, replaced)}
    except GaitcoreError as error:
        drawn = dict.fromkeys(_PARTS) | {"signals": _BLANK, "steps": _BLANK}
        drawn["note"] = html.P(str(error), className="banner")
    return [drawn.get(name, no_update) for name in _PARTS]


def _signals(scene: Scene) -> dict[str, Any]:
    result, moment_s, step = scene.result, scene.settings.moment_s, None
    if result and moment_s is not None and (row := step_at(result.steps, [moment_s])[0]) >= 0:
        step = result.steps.iloc[row]
    steps = None if scene.marked is None else scene.steps()
    shown = channels_figure(scene.lines(), scene.window, scene.settings.layout == "stacked", steps, step)
    shown["layout"]["legend"]["uirevision"] = "kept"
    return {"signals": shown, "tools": tools(scene, step)}


def _vectors(scene: Scene) -> dict[str, Any]:
    steps, moment_s = scene.steps() if scene.result else None, scene.settings.moment_s
    if steps is not None and moment_s is not None and (row := step_at(steps, [moment_s])[0]) >= 0:
        steps = steps.iloc[row:]
    plots = vector_plots(scene.plotted, scene.window, steps, scene.weight_n)
    cards = [card(plot.title, graph(shown=plot.figure), note=plot.caption) for plot in plots]
    missing = not {"path", "ap_force"} <= {plot.key for plot in plots}
    return {"vectors": [*cards, *[html.P(_NO_VECTORS, className="muted")] * missing]}


def _steps(scene: Scene) -> dict[str, Any]:
    if scene.result is None or not len(steps := scene.steps()):
        return {"steps": _BLANK, "odd": None}
    curves_n = scene.result.curves_n[steps.index]
    order, links = oddest_first(steps, curves_n), []
    for step in steps.iloc[order[:3]].to_dict("records"):
        start_s, end_s = step["contact_s"], step["toe_off_s"]
        around = {"start_s": max(start_s - 1, 0), "end_s": end_s + 1, "moment_s": (start_s + end_s) / 2}
        query = _query(scene, tab="signals", **{name: round(at, 3) for name, at in around.items()})
        links.append(dmc.Anchor(f"{start_s:.2f} s", href=f"/explore?{query}", inherit=True, underline="always"))
    # Of too many to draw, half are the least usual and half are spread over the rest.
    half = MOST_OVERLAID // 2
    rows = np.sort([*order[:half], *order[half :: -(-len(order) // half) if len(order) > MOST_OVERLAID else 1]])
    drawn = f"{len(rows)} of {len(order)} steps" if len(rows) < len(order) else counted(len(rows), "step")
    said = html.Span(f"{drawn}. Click one to go to its moment. Least usual:", className="muted")
    return {"steps": steps_figure(steps.iloc[rows], curves_n[rows], scene.weight_n), "odd": [said, *links]}


def _note(scene: Scene) -> str:
    settings, result = scene.settings, scene.result
    said = [str(scene.found)] if result is None else [x.sentence for x in result.notices if x.topic == "events"]
    if scene.marked is not None and settings.tab == "signals" and len(scene.steps()) > MOST_SHADED:
        said.append("Zoom in to see the steps.")
    if settings.signal != "raw" and settings.tab != "steps":
        how = f"Low-passed at {scene.cutoff_hz:g} Hz." if scene.cutoff_hz else "With the stored filter."
        raw = [scene.labels[at] for at in scene.chosen if at not in scene.filtered]
        said += [how] * bool(scene.filtered) + [f"Not filtered: {', '.join(raw)}."] * bool(raw)
    if settings.units == "bw" and not scene.weight_n and scene.stored.profile.has(Quantity.VERTICAL_FORCE):
        said.append("The mass is not known, so force is in newtons.")
    if settings.tab == "vectors" and not all(each.direction_known for each in scene.recording.channels):
        said.append("The file does not say which way is forward or right.")
    return " ".join(said)


def _query(scene: Scene, **changes: Any) -> str:
    values, defaults = scene.settings.to_dict() | changes, type(scene.settings)().to_dict()
    return urlencode({"recording": scene.stored.id} | {name: x for name, x in values.items() if x != defaults[name]})


def _downloads(scene: Scene) -> list[Component]:
    changes = {}
    if scene.settings.tab == "vectors":
        measured = [at for at, each in enumerate(scene.recording.channels) if each.unit in ("N", "mm")]
        changes["channels"] = ",".join(map(str, measured)) or None
    names = ["curves" if scene.settings.tab == "steps" else "samples", "steps"]
    return [
        download_link(
            f"{name.capitalize()} CSV", f"/download/explore/{scene.stored.id}/{name}.csv?{_query(scene, **changes)}"
        )
        for name in names
        if scene.result or name == "samples"
    ]
