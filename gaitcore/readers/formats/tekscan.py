"""Tekscan's ASCII movie, from F-Scan or a mat: a file for each sensor."""

import re

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.notices import notice
from gaitcore.readers.formats._frames import METRES, added_up, pascals, rows_of
from gaitcore.readers.table import Column, RawTable
from gaitcore.readers.text.cells import number
from gaitcore.readers.text.dates import moment
from gaitcore.readers.text.lines import Grid, Lines
from gaitcore.readers.units import Kind


def _load(lines: Lines) -> RawTable:
    stated, totals, heights = dict[str, str](), list[float](), list[int]()
    for cells in rows_of(lines):
        if re.match(r"Frame \d", cells[0]):
            totals.append(0.0)
            heights.append(0)
        elif not totals:
            key, _, value = ",".join(cells).replace(",", " ", "_" in cells[0] and " " not in cells[0]).partition(" ")
            stated.setdefault(key, value.strip())
        elif cells[0] != "@@":
            totals[-1] += added_up(cells)
            heights[-1] += 1
    if len(totals) < 3:
        raise ReadError("this Tekscan file is one pressure image, not a recording over time. Export the whole movie.")
    force = Column("total force", np.array(totals[: None if heights[-1] == heights[0] else -1]), Kind.FORCE, "counts")
    area = re.fullmatch(r"(\S+) (mm|cm|m|in)2", stated.get("SENSEL_AREA", ""))
    if area and number(area[1]) and (factor := pascals(stated.get("UNITS", ""))):
        size = float(area[1].replace(",", ".")) * METRES[area[2]] ** 2
        force.values, force.unit = force.values * factor * size, "N"
    if "SCAN" in stated.get("SENSOR_TYPE", "") and (foot := re.search(r"([LR])\.fsx", stated.get("FILENAME", ""))):
        force.side, force.note = "left" if foot[1] == "L" else "right", "The side is from the name of the movie."
    period_s = number(stated.get("SECONDS_PER_FRAME", ""))
    table = RawTable("Tekscan", [force], 1 / period_s if period_s and period_s > 0 else None)
    table.start = moment(re.sub(r"([ap])\.m\.", r"\1m", stated.get("TIME", "")))
    if heights[-1] != heights[0] and not lines.stopped_early:
        table.notices.append(notice("cut_short.last_frame", "The last frame is cut short, and was left out."))
    return table


GRID = Grid(lambda opening: re.search(r"^DATA_TYPE\W+(MOVIE|FRAME)", opening) and "Tekscan" in opening, _load)
