"""OpenSim .mot and .sto."""

import re

from gaitcore.readers.names import column_named
from gaitcore.readers.table import XYZ, RawTable
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    table.frame, table.stated_rows = "lab", head.number(r"^(?:datarows|nRows)")
    for at, column in enumerate(table.columns):
        # OpenSim's C3D converter numbers the axes: f1_1, f1_2, f1_3.
        if numbered := re.fullmatch(r"([fpm]\d+_)([123])", column.name):
            table.columns[at] = column_named(numbered[1] + XYZ[int(numbered[2]) - 1])
            table.columns[at].name = column.name
        elif column.kind == Kind.FORCE and (column.axis not in XYZ or "pelvis" in column.name):
            column.set_aside("It is not a ground reaction force.")
    table.assume_units(force="N", time="s")
    table.gives_free_moments = True
    plates = table.of(Kind.FORCE, Kind.COP, Kind.MOMENT)
    places = {column.place for column in table.of(Kind.FORCE)}
    # By custom, ground_force_vy beside l_ground_force_vy is the right foot.
    if places in ({(None, None), (None, "left")}, {(None, None), (None, "right")}):
        for column in plates:
            column.side = column.side or ("right" if (None, "left") in places else "left")


DIALECT = Dialect("OpenSim", lambda head: head.find(r"^(endheader)"), _prepare)
