"""XSENSOR's CSV: for each frame its time, and then a grid for each insole."""

import re

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.readers.formats._frames import METRES, added_up, pascals, rows_of
from gaitcore.readers.table import Column, RawTable
from gaitcore.readers.text.cells import kind_of
from gaitcore.readers.text.dates import TimeColumn, moment
from gaitcore.readers.text.lines import Grid, Lines
from gaitcore.readers.units import Kind


def _load(lines: Lines) -> RawTable:
    import pyarrow as pa

    stated, frames, stamps, numbers = dict[str, str](), list[dict[str, float]](), list[str](), list[float]()
    sensor, sizes_m, total, rows_left = "", dict[str, float](), 0.0, 0.0
    for key, *values in rows_of(lines):
        if rows_left and kind_of(key) == "number":
            total, rows_left = total + added_up([key, *values]), rows_left - 1
            if not rows_left:
                frames[-1][sensor] = total * sizes_m.get("Width", np.nan) * sizes_m.get("Height", np.nan)
        elif key == "FRAME":
            frames.append({})
            stamps.append("")
            numbers.append(added_up(values[:1]))
        elif key == "Time" and frames:
            stamps[-1] = "".join(values[:1])
        elif key == "SENSOR":
            sensor = "".join(values[:1])
        elif key == "SENSELS" and frames:
            total, rows_left = 0.0, added_up([stated.get("Rows", "0")])
        elif size := re.fullmatch(r"Sensel (Width|Height) \((mm|cm|in)\)", key):
            sizes_m[size[1]] = added_up(values[:1]) * METRES[size[2]]
        elif values and (key != "Date" or key not in stated):
            stated[key.rstrip(":")] = values[0]
    factor = pascals(stated.get("Units", ""))
    if len(frames) < 3 or not factor:
        raise ReadError(
            "this XSENSOR file is one pressure image, or is not calibrated. Export all frames, as pressure."
        )
    columns = [Column("Time", TimeColumn().seconds(pa.array(stamps, pa.string())), Kind.TIME, "s")]
    columns.append(Column("Frame", np.array(numbers), Kind.COUNTER))
    for at, name in enumerate(frames[0], 1):
        column = Column(f"sensor {at}", factor * np.array([each.get(name, np.nan) for each in frames]), Kind.FORCE, "N")
        if foot := re.search(r"[-_ ]([LR])F\b", name):
            column.side = "left" if foot[1] == "L" else "right"
            column.name = f"{column.side} total"
        columns.append(column)
    day = re.sub(r"(\d{4}) (\w+) (\d+)", r"\3 \2 \1", stated.get("Date", ""))
    return RawTable("XSENSOR", columns, start=moment(f"{day} {stamps[0]}"))


GRID = Grid(lambda opening: re.search(r"(?ms)^FRAME\W.*^SENSOR\W.*^Sensel Width", opening), _load)
