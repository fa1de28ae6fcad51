"""The contacts of pooled trials, as a figure and as rows of text."""

from collections.abc import Sequence

import numpy as np

from gaitcore.figures.base import LEG_COLOURS, LEG_DASHES, NEUTRAL, Figure, axis, figure, line, text
from gaitcore.figures.symmetry_tables import measure_rows
from gaitcore.overground.result import TrialsResult
from gaitcore.symmetry.verdict import leg_name

CONTACT_HEADINGS = ["Trial", "Plate", "Contact (s)", "Stance (ms)", "Peak force", "Side", "Reading"]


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


def contact_rows(result: TrialsResult, names: Sequence[str] | None, units: str = "n") -> list[list[str]]:
    """A row a contact, under `CONTACT_HEADINGS`. `names` are the recordings', or None to leave them out."""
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
                reading[0].upper() + reading[1:],
            ]
        )
    return rows


def pooled_measure_rows(result: TrialsResult, units: str = "n") -> tuple[list[str], list[list[str]]]:
    """The headings and rows of the measures, less the drift that separate trials do not have."""
    headings, rows = measure_rows(result.comparison, result.settings.index, result.weight_n(units))
    kept = [at for at, heading in enumerate(headings) if not heading.startswith("Drift")]
    return [headings[at] for at in kept], [[row[at] for at in kept] for row in rows]
