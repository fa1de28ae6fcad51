"""The contacts of pooled trials, as a figure and as rows of text."""

import numpy as np

from gaitcore.analyses._base import TableOptions
from gaitcore.figures.base import LEG_COLOURS, LEG_DASHES, NEUTRAL, Figure, Plot, axis, figure, line, text
from gaitcore.figures.symmetry import overview_plots
from gaitcore.overground.result import TrialsResult
from gaitcore.recording import Recording
from gaitcore.results import Table
from gaitcore.symmetry.verdict import leg_name
from gaitcore.words import capitalised

_HEADINGS = ["Trial", "Plate", "Contact (s)", "Stance (ms)", "Peak force", "Side", "Reading"]


def contacts_figure(result: TrialsResult, units: str = "n") -> Figure:
    """Every contact from its first moment, so that a partial strike stands out."""
    weight_n = result.weight_n(units)
    share, traces, named = np.linspace(0, 1, result.curves_n.shape[1]), [], set[str]()
    for step, curve in zip(result.steps.to_dict("records"), result.curves_n, strict=True):
        name, colour, dash = "Not counted", NEUTRAL, "dot"
        if step["included"]:
            name, colour, dash = leg_name(step["side"]), LEG_COLOURS[step["leg"]], LEG_DASHES[step["leg"]]
        about = text(f"Trial {step['trial']}, {step['plate']}: {step['excluded'] or step['side']}")
        more = {"legendgroup": name, "showlegend": name not in named, "hovertemplate": f"{about}<extra></extra>"}
        time_ms, force = 1000 * share * step["contact_time_s"], curve / (weight_n or 1)
        traces.append(line(time_ms.round(1), force.round(3), name, colour, 1.2, dash, **more))
        named.add(name)
    force_axis = axis(f"Force ({'BW' if weight_n else 'N'})", fixedrange=True)
    return figure(traces, axis("Time from contact (ms)"), force_axis, height=340, showlegend=True)


def contact_table(result: TrialsResult, table_options: TableOptions) -> Table:
    names, units = table_options.names, table_options.units
    peak = result.comparison.metrics["peak_force"].metric
    rows = []
    for step in result.steps.to_dict("records"):
        reading = step["excluded"] or (f"counted by hand; {step['mark']}" if step["mark"] else "counted")
        rows.append(
            [
                f"{step['trial']}. {names[step['recording'] - 1]}" if names else str(step["trial"]),
                step["plate"],
                f"{step['contact_s']:.2f}",
                f"{1000 * step['contact_time_s']:.0f}",
                peak.text(step["peak_n"], result.weight_n(units)),
                step["side"].capitalize() or "–",
                capitalised(reading),
            ]
        )
    return Table("Contacts", _HEADINGS, rows, (2, 3, 4), key="contacts")


def plots(result: TrialsResult, _recording: Recording | None, units: str) -> list[Plot]:
    compared = overview_plots(result, units) if min(result.comparison.counts) else []
    return [*compared, Plot("Every contact", contacts_figure(result, units), key="every_contact")]
