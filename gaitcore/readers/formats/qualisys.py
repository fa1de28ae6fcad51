"""Qualisys Track Manager's force TSV, a file for each plate."""

import numpy as np

from gaitcore.readers.names import columns_named
from gaitcore.readers.table import XYZ, RawTable
from gaitcore.readers.text.dates import moment
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind
from gaitcore.signals.arrays import mapped

_CORNERS = ("POSX_POSY", "NEGX_POSY", "NEGX_NEGY", "POSX_NEGY")
_NAMES = [f"{what}_{axis}" for what in ("Force", "Moment", "COP") for axis in "XYZ"]


def _prepare(table: RawTable, head: Head) -> None:
    if not table.of(Kind.FORCE) and head.width in (9, 11):
        table.columns = columns_named(["SAMPLE", "TIME"][: head.width - 9] + _NAMES)
    table.frame = "plate" if head.find(r"^DESCRIPTION.*(local|force plate\)? coord)") else "lab"
    table.load_sign, table.stated_rows = -1, head.number("^NO_OF_SAMPLES")
    table.start = moment(head.find(r"^TIME_STAMP (.*)"))
    table.assume_units(time="s", force="N", moment="N.m", cop="mm")
    # The plate's name may be "Right", but that is the belt: a runner often has both feet on it.
    for column in table.of(Kind.FORCE, Kind.MOMENT, Kind.COP):
        column.source = "plate"
    for column in table.of(Kind.COP):
        corners = [head.number(f"^FORCE_PLATE_CORNER_{corner}_{column.axis}") for corner in _CORNERS]
        found = [corner for corner in corners if corner is not None]
        if table.frame == "lab" and column.axis in XYZ and len(found) == 4 and min(found) < max(found):
            column.edges = min(found), max(found)


def _finish(table: RawTable) -> None:
    """Under a force of its own choosing, QTM writes the plate's centre as the centre of pressure."""
    cops = [column for column in table.of(Kind.COP) if column.edges]
    centres, originals = [np.mean(cop.edges or 0) for cop in cops], [cop.values for cop in cops]

    def measured(own: np.ndarray, *axes: np.ndarray) -> np.ndarray:
        at_centre = [np.abs(values - centre) < 1e-3 for values, centre in zip(axes, centres, strict=True)]
        return np.where(np.all(at_centre, axis=0), np.nan, own)

    for cop in cops:
        cop.values = mapped(measured, cop.values, *originals)


DIALECT = Dialect("Qualisys TSV", lambda head: head.find(r"^(FORCE_PLATE_(TYPE|NAME|CORNER))"), _prepare, _finish)
