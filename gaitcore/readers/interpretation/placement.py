"""Where on the body an accelerometer sat, as far as the names of its columns and of its file say."""

import re

from gaitcore.readers.names import words
from gaitcore.readers.table import RawTable
from gaitcore.readers.units import Kind
from gaitcore.recording import Placement

_WORDS: dict[Placement, str] = {
    "shin": "shin|shank|tibia|tibial",
    "foot": "foot|toe|heel|shoe|instep",
    "thigh": "thigh|femur",
    "trunk": "trunk|pelvis|sacrum|lumbar|sternum|chest|waist|hip",
    "arm": "wrist|arm|forearm|hand",
}
_TOE_TAG = re.compile(r"[LR]T(?![A-Za-z])")
_TOE_NOTE = "LT and RT are taken for the toes. If this sensor was on the shin, set its placement."


def find_placements(table: RawTable, file_name: str) -> None:
    """A file's name may hold anything, such as "hip rehab", so there a place counts only after a side."""
    sensors = table.of(Kind.ACCELERATION)
    alone = len({column.place for column in sensors}) == 1
    in_file = [
        p
        for p, said in _WORDS.items()
        if re.search(rf"(?i)(?<![a-z])(l|r|left|right)[ _-]?({said})(?![a-z])", file_name)
    ]
    for column in sensors:
        named = [place for place, said in _WORDS.items() if set(said.split("|")) & set(words(column.name))]
        named = named or in_file * alone
        if column.placement or column.chosen:
            continue
        if named:
            column.placement = named[0]
        elif _TOE_TAG.match(column.name) or (alone and _TOE_TAG.match(file_name)):
            column.placement, column.note = "foot", _TOE_NOTE
