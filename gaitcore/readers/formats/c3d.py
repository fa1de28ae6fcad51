"""C3D: force plates of types 1 to 4, other analog channels and foot events. Markers and subjects are not read."""

import re

import numpy as np

from gaitcore.errors import ReadError
from gaitcore.notices import notice
from gaitcore.readers.formats._c3d_file import BLOCK, DEC, INTEL, MIPS, C3dFile
from gaitcore.readers.formats._c3d_plates import C3dPlate
from gaitcore.readers.names import columns_named
from gaitcore.readers.source import Source
from gaitcore.readers.table import XYZ, Column, Format, RawTable, padded
from gaitcore.readers.text.lines import OTHER_FILES
from gaitcore.readers.units import Kind
from gaitcore.recording import Event, Side
from gaitcore.text import decoded

_MOST_PLATES = 64
_HEADER_EVENTS = 18
_EVENT = re.compile(r"(l|r)(?:eft|ight)?(?:(?:foot|heel)?(strike|contact|hs|fs|ic|on)|(?:foot|toe)?(?:off|to|fo))")


def _recognises(source: Source) -> bool:
    magic = source.magic
    if len(magic) < 24 or magic[1] != 0x50 or not magic[0] or magic.startswith(tuple(OTHER_FILES)):
        return False
    processor = source.first(magic[0] * BLOCK)[(magic[0] - 1) * BLOCK + 3 :][:1]
    return b"\0" in magic[:BLOCK] and (magic[0] == 2 or any(each in (INTEL, DEC, MIPS) for each in processor))


def _load(source: Source) -> RawTable:
    file = C3dFile(source)
    analog, rate_hz = file.analog()
    labels, units = (padded(file.texts(name), len(analog)) for name in ("ANALOG:LABELS", "ANALOG:UNITS"))
    plates = [
        C3dPlate(file, at, len(analog)) for at in range(min(int(file.number("FORCE_PLATFORM:USED")), _MOST_PLATES))
    ]
    usable = [plate for plate in plates if not plate.problem]
    if plates and not usable:
        raise ReadError(f"{plates[0].problem}. Export the plates as type 2, or their forces as text.")
    table = RawTable("C3D", [column for plate in usable for column in plate.columns(analog, units)], rate_hz)
    table.notices, table.gives_free_moments, table.first_frame_s = file.notices, True, _first_frame_s(file)
    if twice := [plate.name for plate in usable if plate.calibrated_already]:
        sentence = notice(
            "calibration.applied_twice",
            "The calibration matrix of {plates} puts the centre of pressure off the plate, and without it "
            "that lies on the plate. The channels were calibrated already, so it is not applied again.",
            plates=twice,
        )
        table.notices.append(sentence)
    table.notices += [
        notice("plates.unusable", "Left out: {problem}.", problem=plate.problem) for plate in plates if plate.problem
    ]
    if usable and all(plate.rotation is not None for plate in usable):
        normal = sum(np.abs(plate.rotation[:, 2]) for plate in usable if plate.rotation is not None)
        table.frame, table.vertical_axis = "lab", XYZ[int(np.argmax(normal))]
    elif usable:
        table.frame = "plate"
    table.columns += _other_channels(file, analog, labels, units, plates)
    if rate_hz:
        table.events = [event for event in _events(file) if 0 <= event.time_s <= len(analog[0]) / rate_hz]
    return table


def _other_channels(
    file: C3dFile, analog: list[np.ndarray], labels: list[str], units: list[str], plates: list[C3dPlate]
) -> list[Column]:
    taken = {at for plate in plates for at in plate.channels}
    places = [at for at in range(len(analog)) if at not in taken]
    subjects = [name for name in file.texts("SUBJECTS:NAMES") + file.texts("SUBJECT:NAME") if len(name) > 1]
    for subject in subjects:
        labels = [re.sub(rf"(?<![^\W_]){re.escape(subject)}(?![^\W_])[:_ ]*", "", label) for label in labels]
    columns = columns_named([labels[at] or f"analog {at + 1}" for at in places], [units[at] for at in places])
    for at, column in zip(places, columns, strict=True):
        column.values, column.vague = analog[at], False
        if column.kind in (Kind.TIME, Kind.COUNTER):
            column.kind = Kind.OTHER
        elif plates and column.kind in (Kind.FORCE, Kind.MOMENT, Kind.COP):
            column.set_aside("It belongs to none of the file's force plates.")
    return columns


def _first_frame_s(file: C3dFile) -> float:
    return max(file.first_frame - 1, 0) / file.point_rate_hz if file.point_rate_hz > 0 else 0


def _events(file: C3dFile) -> list[Event]:
    """Events are timed from the start of the capture, and a cropped file begins later."""
    times, labels = file.numbers("EVENT:TIMES").ravel("F"), file.texts("EVENT:LABELS")
    contexts = padded(file.texts("EVENT:CONTEXTS"), len(labels))
    seconds = 60 * times[: len(times) // 2 * 2 : 2] + times[1::2]
    marked = list(zip(seconds, map(" ".join, zip(contexts, labels, strict=False)), strict=False))
    marked = marked[: int(file.number("EVENT:USED"))] if file.numbers("EVENT:USED").size else marked
    for at in range(min(file.words[150], _HEADER_EVENTS)):
        marked.append((file.floats(file.header[304 + 4 * at :][:4])[0], decoded(file.header[396 + 4 * at :][:4])))
    began_s = _first_frame_s(file)
    events = set()
    for time_s, label in marked:
        if found := _EVENT.fullmatch(_letters(label)):
            side: Side = "left" if found[1] == "l" else "right"
            events.add(Event(round(float(time_s - began_s), 6), side, "strike" if found[2] else "off"))
    return sorted(events)


def _letters(label: str) -> str:
    """Without a side that the context and the label both give, as in "Left LHS"."""
    letters = re.sub(r"[^a-z]|general", "", label.lower())
    return re.sub(r"^(?:left(?=l)|right(?=r))", "", letters)


FORMAT = Format(_recognises, _load)
