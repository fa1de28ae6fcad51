"""Vicon Nexus CSV. Only the Devices block is read: the others hold markers, under the subject's name."""

import re

from gaitcore.errors import ReadError
from gaitcore.readers.names import column_named
from gaitcore.readers.table import RawTable, padded
from gaitcore.readers.text.cells import number
from gaitcore.readers.text.head import Dialect, Head
from gaitcore.readers.text.header import carried
from gaitcore.readers.units import Kind
from gaitcore.recording import Event


def _names_row(head: Head) -> int | None:
    starts = [[cell.lower() for cell in row[:2]] for row in head.header]
    return starts.index(["frame", "sub frame"]) if ["frame", "sub frame"] in starts else None


def _prepare(table: RawTable, head: Head) -> None:
    at = _names_row(head) or 0
    if at < 3 or head.header[at - 3][0].lower() not in ("devices", "force plates", "analog"):
        raise ReadError(
            "this Nexus export does not begin with a Devices block. Export it with the force plates ticked."
        )
    table.frame, table.load_sign, table.rate_hz = "lab", -1, number(head.header[at - 2][0], head.mark)
    names = head.header[at]
    units = padded(head.header[at + 1] if at + 1 < len(head.header) else [], len(names))
    table.columns = [column_named(f"column {place + 1}") for place in range(max(len(names), head.width))]
    for place, (output, name) in enumerate(zip(carried(head.header[at - 1], len(names)), names, strict=True)):
        device, _, measure = output.rpartition(" - ")
        column = table.columns[place] = column_named(f"{measure} {name}".strip(), units[place])
        column.name, column.source = f"{device} {column.name}".strip(), device or None
        column.side = column.side or column_named(device).side
        if re.match(r"(?i)combined", output):
            column.set_aside("It is the sum of the plates, which are read themselves.")
    # Frames count camera pictures, and several rows share each.
    for column in table.columns[:2]:
        column.kind = Kind.COUNTER
    table.events = _events(head)


def _events(head: Head) -> list[Event]:
    frame_hz, first_frame = head.number(r"^Events\n"), number(head.sample[0][0])
    if not frame_hz or not first_frame:
        return []
    events = []
    for row in head.header:
        if len(row) > 3 and row[1] in ("Left", "Right") and row[2] in ("Foot Strike", "Foot Off"):
            time_s = (number(row[3], head.mark) or 0) - (first_frame - 1) / frame_hz
            side, strikes = row[1] == "Left", row[2] == "Foot Strike"
            events.append(Event(time_s, "left" if side else "right", "strike" if strikes else "off"))
    return sorted((event for event in events if event.time_s >= 0), key=lambda event: event.time_s)


DIALECT = Dialect("Vicon Nexus", lambda head: _names_row(head) is not None, _prepare, ends_at_text=True)
