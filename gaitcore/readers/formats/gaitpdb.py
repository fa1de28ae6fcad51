"""PhysioNet's gaitpdb, which has no header: time, eight sensors under each foot, and the two totals."""

import numpy as np

from gaitcore.notices import notice
from gaitcore.readers.table import SIDES, Column, RawTable
from gaitcore.readers.text.cells import number
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _recognises(head: Head) -> bool:
    if head.header or {len(row) for row in head.sample} != {19}:
        return False
    rows = np.array([[number(cell, head.mark) for cell in row] for row in head.sample], float)
    sums, totals = rows[:, 1:17].reshape(-1, 2, 8).sum(axis=2), rows[:, 17:]
    return bool(totals.any() and (np.abs(sums - totals) <= 0.01 * totals.max()).mean() > 0.95)


def _prepare(table: RawTable, head: Head) -> None:
    note = "It is part of the insole's total."
    sensors = [Column(f"{side} sensor {at + 1}", unit="N", side=side, note=note) for side in SIDES for at in range(8)]
    totals = [Column(f"{side} total", kind=Kind.FORCE, unit="N", side=side) for side in SIDES]
    table.columns = [Column("column 1", kind=Kind.TIME, unit="s"), *sensors, *totals]
    table.notices.append(
        notice(
            "calibration.unknown",
            "The insoles of this data set are not calibrated, so force may be off by a constant factor.",
        )
    )


DIALECT = Dialect("PhysioNet gaitpdb", _recognises, _prepare)
