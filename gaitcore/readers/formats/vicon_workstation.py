"""Vicon Workstation's block of force plates: their corners, and then each plate in the lab's axes."""

from gaitcore.readers.table import XYZ, RawTable
from gaitcore.readers.text.cells import number
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.units import Kind


def _prepare(table: RawTable, head: Head) -> None:
    table.frame, table.rate_hz = "lab", head.number(r"^FORCE PLATES\n")
    rows = [[number(cell, head.mark) for cell in row] for row in head.header if len(row) == 13]
    corners = {f"plate {row[0]:g}": [each or 0.0 for each in row[1:]] for row in rows if None not in row}
    for cop in table.of(Kind.COP):
        along = corners.get(cop.source or "", [])[XYZ.index(cop.axis) :: 3] if cop.axis in XYZ else []
        cop.edges = (min(along), max(along)) if len(set(along)) > 1 else None


DIALECT = Dialect("Vicon Workstation", lambda head: head.find(r"^(FORCE PLATES)\n.* Hz$"), _prepare, ends_at_text=True)
