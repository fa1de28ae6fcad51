"""What the pages that compare two legs have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from dash import html

from components.analysis_page import Tab, View
from components.cards import card, download_link
from components.graphs import graph
from components.page import Component
from components.tables import worded_table
from gaitcore.analyses._base import FILTER
from gaitcore.figures.asymmetry import asymmetry_figure
from gaitcore.figures.base import Plot
from gaitcore.figures.profile import profile_by_speed, profile_plot, profile_table
from gaitcore.recording import Quantity
from gaitcore.report import opensim
from gaitcore.trends.summary import Session, summarise
from gaitcore.workspace import edits, recordings, team
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.team.squad import speed_key, team_mates
from server.context import current_workspace

STANCE = "stance"
SHEAR = "shear"
_ALL = "measures"
_FEWEST_ROWS = 7
_LETTER_PX = 7


def main_measures(view: View) -> Component:
    """The three that every verdict needs and those that are unusual, and then as many of the next as a glance takes
    in.
    """
    comparison = view.result.comparison
    telling = [key for key, found in comparison.metrics.items() if found.metric.primary or found.flagged]
    others = [key for key, found in comparison.metrics.items() if key not in telling and not found.withheld]
    telling += others[: max(_FEWEST_ROWS - len(telling), 0)]
    few = replace(comparison, metrics={key: comparison.metrics[key] for key in telling})
    shown = asymmetry_figure(few, view.settings.index)
    # With margins of its own choosing Plotly draws twice, and this is the plot that a changed setting waits for.
    labels_px = 16 + _LETTER_PX * max((len(found.metric.label) for found in few.metrics.values()), default=0)
    shown["layout"]["margin"] |= {"l": labels_px, "b": 48, "autoexpand": False}
    shown["layout"]["legend"] = shown["layout"].get("legend", {}) | {"xref": "container", "x": 0}
    shown["data"] = [trace | {"showlegend": trace["name"] != "Index"} for trace in shown["data"]]
    return card(
        "Asymmetry of the main measures",
        graph(shown=shown, fitted=True),
        explained="Each point lies towards the leg with the larger value, and its bar is the 95 % confidence interval. "
        "Any measure that is past its reference range makes the verdict unusual. The Measures tab has them all.",
    )


def opensim_link(view: View) -> list[Component]:
    address = f"/download/opensim/{view.analysis.name}/{view.recording_id}.zip?{view.query(with_display=False)}"
    if reason := opensim.unsuitable_reason(view.recording):
        return [html.Span(f"No OpenSim export: the recording {reason}.", className="muted")]
    return [download_link("OpenSim", address)]


def _measures(view: View) -> list[Component]:
    comparison = view.result.comparison
    metrics = [found.metric for found in comparison.metrics.values()]
    lines = [f"{each.label}: {each.definition}" + (f" Limit: {each.origin}" if each.origin else "") for each in metrics]
    return [card("All measures", view.table(_ALL), explained=[*lines, comparison.reference.origin])]


MEASURES = Tab("Measures", ["asymmetry"], drawn=_measures, covers=[_ALL])


def profile_card(plot: Plot, *more: Component, actions: Sequence[Component] = ()) -> Component:
    """Its caption is about this athlete, so it stays in sight."""
    return card(plot.title, graph(shown=plot.figure), html.P(plot.caption, className="muted"), *more, actions=actions)


def _profile(view: View) -> list[Component]:
    result, stored = view.result, view.listed[0]
    if not (profile := result.profile).measures:
        return [html.P("No step counts, so there is no profile.", className="banner")]
    mates = []
    if stored.athlete and profile.speed_m_s and not stored.conditions.incline_pct:
        mates = team_mates(team.members(view.workspace), stored.athlete.id, speed_key(result.gait, profile.speed_m_s))
    stages = Session(summarise(result), stored.start).by_stage() if len(result.stages) > 1 else []
    stages = sorted((each for each in stages if each.speed_m_s), key=lambda each: each.speed_m_s or 0)
    return [
        profile_card(profile_plot(result.gait, profile, mates), worded_table(profile_table(result.gait, profile))),
        *([profile_card(profile_by_speed(stages))] if len(stages) > 1 else []),
    ]


PROFILE = Tab("Profile", drawn=_profile, covers=["profile"])


def settings_that_apply(stored: StoredRecording, by_gait: Mapping[str, str] | None = None) -> dict[str, str]:
    """Besides those of one gait: one channel has no sensors to compare, and a stored filter replaces the cutoff."""
    workspace = current_workspace()
    unused = ["cutoff_hz"] * bool(edits.applying_to(workspace, [FILTER], recording_id=stored.id).get(FILTER))
    if len(recordings.load(workspace, stored.id).select(Quantity.VERTICAL_FORCE)) < 2:
        unused += ["sensors", "one_clock", "check"]
    return {**(by_gait or {}), **dict.fromkeys(unused, "nothing")}
