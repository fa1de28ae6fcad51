"""An activity result's tables, worded for a page or a terminal."""

import math

from gaitcore.activity.days import clock
from gaitcore.activity.result import ActivityResult
from gaitcore.analyses._base import TableOptions
from gaitcore.results import Table
from gaitcore.words import duration_text

MOST_BOUTS = 40


def _number(value: float, decimals: int) -> str:
    return "" if math.isnan(value) else f"{value:.{decimals}f}"


def day_table(result: ActivityResult) -> Table:
    """A row for each day and foot, and for the whole when one day's recording passes midnight."""
    rows = result.days.to_dict("records")
    if result.is_one_day and len(rows) > len(result.feet):
        rows += result.totals.assign(date="Whole recording").to_dict("records")
    times = {"running_s": "Running", "walking_s": "Walking", "standing_s": "Standing", "recorded_s": "Recorded"}
    headings = ["Day", "Foot", "Load stimulus", "eDLS-style", "Steps", *times.values()]
    cells = [
        [
            row["date"] or f"Day {row['day']}",
            row["foot"].capitalize(),
            *(_number(row[name], 2) for name in ("daily_load_stimulus", "edls_style")),
            f"{row['steps']:,}",
            *(duration_text(row[name]) for name in times),
        ]
        for row in rows
    ]
    return Table("Load by day and foot", headings, cells, range(2, len(headings)), key="days")


def bout_table(result: ActivityResult, most: int | None = None) -> Table:
    headings = ["Start", "From (s)", "To (s)", "Activity", "Lasts", "Steps", "Steps/min", "Peak (BW)", "Load stimulus"]
    rows = [
        [
            clock(result.start, bout.start_s),
            f"{bout.start_s:.2f}",
            f"{bout.end_s:.2f}",
            bout.activity + (" (corrected)" if bout.corrected else ""),
            duration_text(bout.duration_s),
            f"{bout.steps:,}" if bout.steps else "",
            _number(bout.cadence_spm, 0),
            _number(bout.peak_bw, 2),
            _number(bout.load_stimulus, 2),
        ]
        for bout in result.bouts[:most].itertuples()
    ]
    title = "Bouts" if len(rows) == len(result.bouts) else f"The first {most} of {len(result.bouts)} bouts"
    return Table(title, headings, rows, (1, 2, 4, 5, 6, 7, 8), key="bouts")


def result_tables(result: ActivityResult, table_options: TableOptions) -> list[Table]:
    return [day_table(result), bout_table(result, None if table_options.all_rows else MOST_BOUTS)]
