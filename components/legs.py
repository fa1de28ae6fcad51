"""What the pages that compare two legs have in common."""

from dataclasses import replace

from components.analysis_page import Tab, View
from components.cards import card, download_link
from components.graphs import graph
from components.page import Component
from gaitcore.figures.asymmetry import asymmetry_figure
from gaitcore.report import opensim

STANCE = "stance"
SHEAR = "shear"
_ALL = "measures"
_FEWEST_ROWS = 7
_LETTER_PX = 7


def main_measures(view: View) -> Component:
    """Those that decide and those that are unusual, and then as many of the next as a glance takes in."""
    comparison = view.result.comparison
    telling = [key for key, found in comparison.metrics.items() if found.metric.primary or found.flagged]
    telling += [key for key in comparison.metrics if key not in telling][: max(_FEWEST_ROWS - len(telling), 0)]
    few = replace(comparison, metrics={key: comparison.metrics[key] for key in telling})
    shown = asymmetry_figure(few, view.settings.index)
    # With margins of its own choosing Plotly draws twice, and this is the plot that a changed setting waits for.
    labels_px = 16 + _LETTER_PX * max((len(found.metric.label) for found in few.metrics.values()), default=0)
    shown["layout"]["margin"] |= {"l": labels_px, "b": 48, "autoexpand": False}
    shown["data"] = [trace | {"showlegend": trace["name"] != "Index"} for trace in shown["data"]]
    return card(
        "Asymmetry of the main measures",
        graph(shown=shown, fitted=True),
        explained="Each point lies towards the leg with more, and its bar is the 95 % interval. Those in bold decide "
        "the verdict. The Measures tab has them all.",
    )


def opensim_link(view: View) -> list[Component]:
    address = f"/download/opensim/{view.analysis.name}/{view.recording_id}.zip?{view.query(with_display=False)}"
    return [] if opensim.unsuitable_reason(view.recording) else [download_link("OpenSim", address)]


def _measures(view: View) -> list[Component]:
    comparison = view.result.comparison
    metrics = [found.metric for found in comparison.metrics.values()]
    lines = [
        f"{each.label}: {each.definition}" + (f" Threshold: {each.origin}" if each.origin else "") for each in metrics
    ]
    return [card("All measures", view.table(_ALL), explained=[*lines, comparison.reference.origin])]


MEASURES = Tab("Measures", ["asymmetry"], drawn=_measures, covers=[_ALL])
