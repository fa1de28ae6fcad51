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
from gaitcore.signals.arrays import mapped

_OTHER_BLOCKS = ("trajectories", "model outputs", "joints", "segments")


def _names_row(head: Head) -> int | None:
    starts = [[cell.lower() for cell in row[:2]] for row in head.header]
    return starts.index(["frame", "sub frame"]) if ["frame", "sub frame"] in starts else None


def _prepare(table: RawTable, head: Head) -> None:
    """Any of the rows above the names may have been deleted by hand: the block's title, its rate and the devices."""
    at = _names_row(head) or 0
    above = head.header[max(at - 3, 0) : at]
    outputs = above.pop() if above and not above[-1][0] else []
    if any(row[0].lower() in _OTHER_BLOCKS for row in above) or any(
        re.search(r"\w:\w", cell) and " - " not in cell for cell in outputs
    ):
        raise ReadError(
            "this Nexus export does not begin with a Devices block. Export it with the force plates ticked."
        )
    table.frame, table.load_sign, table.events = "lab", -1, _events(head)
    table.rate_hz = number(above[-1][0], head.mark) if above and len(above[-1]) == 1 else None
    if any(" - " in output for output in outputs):
        _name_by_device(table, head, at)
    for column in table.columns[:2]:
        column.kind = Kind.COUNTER


def _name_by_device(table: RawTable, head: Head, at: int) -> None:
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


def _count_samples(table: RawTable) -> None:
    """Frames count camera pictures, and several rows share each. With the sub frame they show rows that were cut."""
    if len(counters := table.of(Kind.COUNTER)) > 1:
        frames, within = counters[:2]
        per_frame = within.size + 1
        frames.values = mapped(lambda frame, sub: frame * per_frame + sub, frames.values, within.values)
        if table.rate_hz and frames.values[0] > per_frame:
            table.first_frame_s = (frames.values[0] - per_frame) / table.rate_hz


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


DIALECT = Dialect("Vicon Nexus", lambda head: _names_row(head) is not None, _prepare, _count_samples, ends_at_text=True)
