"""The table of bouts, and the downloads."""

from typing import Any

from dash import Output

from components.analysis_page import View
from components.page import Component
from components.tables import MOST_GRID_ROWS, column, cut_note, grid_rows
from gaitcore.activity.days import clock
from gaitcore.words import counted, duration_text
from pages.activity.frame import page, symmetry_url


@page.draws(
    Output(page.id("bouts"), "columnDefs"),
    Output(page.id("bouts"), "rowData"),
    Output(page.id("bouts-note"), "children"),
    Output(page.id("downloads"), "children"),
)
def show_bouts(view: View) -> tuple[list[Any], list[Any], str, list[Component]]:
    result, bouts = view.result, view.result.bouts
    in_newtons = view.display.units == "n" and result.weight_n
    rows = grid_rows(bouts.nlargest(MOST_GRID_ROWS, "duration_s").sort_index())
    for row in rows:
        gait = row["activity"] in ("walking", "running")
        row |= {
            "clock": clock(result.start, row["start_s"]),
            "lasts": duration_text(row["duration_s"]),
            "label": row["activity"].capitalize() + (" (corrected)" if row["corrected"] else ""),
            "steps": row["steps"] if gait else None,
            "peak": row["peak_bw"] * (result.weight_n if in_newtons else 1),
            "open": f"[Leg symmetry]({symmetry_url(view, row['start_s'], row['end_s'])})" if gait else "",
        }
    columns = [
        column("start_s", "Start", valueFormatter={"function": "params.data.clock"}, pinned="left", width=96, flex=0),
        column("label", "Activity", minWidth=110, filter=True),
        column("duration_s", "Lasts", 0, valueFormatter={"function": "params.data.lasts"}, minWidth=100),
        column("steps", "Steps", 0, minWidth=70),
        column("cadence_spm", "Cadence (steps/min)", 0),
        column("peak", f"Mean peak ({'N' if in_newtons else 'BW'})", 0 if in_newtons else 2, minWidth=76),
        column("load_stimulus", "Load stimulus", 2, minWidth=84),
        column("open", "Open in", cellRenderer="markdown", sortable=False, minWidth=116, cellClass="activity-link"),
    ]
    note = f"{counted(len(bouts), 'bout')}. Choose one to see why it got its label."
    note += cut_note(len(bouts), "longest")
    note += " The files cover the whole recording."
    tables = {"Bouts": "bouts", "Days": "days", "Cycles": "cycles"}
    return columns, rows, note, [view.download(f"{label} CSV", f"{name}.csv") for label, name in tables.items()]
