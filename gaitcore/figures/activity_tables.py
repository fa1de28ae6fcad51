"""An activity result's tables, worded for a page or a terminal."""

import math

from gaitcore.activity.days import clock
from gaitcore.activity.result import ActivityResult
from gaitcore.words import duration_text

Rows = tuple[list[str], list[list[str]]]


def _number(value: float, decimals: int) -> str:
    return "" if math.isnan(value) else f"{value:.{decimals}f}"


def day_rows(result: ActivityResult) -> Rows:
    """A row for each day and foot, and for the whole when one day's recording passes midnight."""
    rows = result.days.to_dict("records")
    if result.is_one_day and len(rows) > len(result.feet):
        rows += result.totals.assign(date="Whole recording").to_dict("records")
    times = {"running_s": "Running", "walking_s": "Walking", "standing_s": "Standing", "recorded_s": "Recorded"}
    return ["Day", "Foot", "Load stimulus", "eDLS-style", "Steps", *times.values()], [
        [
            row["date"] or f"Day {row['day']}",
            row["foot"].capitalize(),
            *(_number(row[name], 2) for name in ("daily_load_stimulus", "edls_style")),
            f"{row['steps']:,}",
            *(duration_text(row[name]) for name in times),
        ]
        for row in rows
    ]


def bout_rows(result: ActivityResult, most: int | None = None) -> Rows:
    return ["Start", "From (s)", "To (s)", "Activity", "Lasts", "Steps", "Steps/min", "Peak (BW)"], [
        [
            clock(result.start, bout.start_s),
            f"{bout.start_s:.2f}",
            f"{bout.end_s:.2f}",
            bout.activity + (" (corrected)" if bout.corrected else ""),
            duration_text(bout.duration_s),
            f"{bout.steps:,}" if bout.steps else "",
            _number(bout.cadence_spm, 0),
            _number(bout.peak_bw, 2),
        ]
        for bout in result.bouts[:most].itertuples()
    ]
