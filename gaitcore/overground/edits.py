"""What a user has said about a trial's contacts. It is kept by time, so it outlives a change of settings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import pandas as pd

from gaitcore.recording import Side, check_side
from gaitcore.steps.corrections import EventEdit


@dataclass(frozen=True)
class ContactEdits:
    """Your corrections of one overground recording's contacts.

    Each time is a moment within the contact that it refers to. Of two edits of one contact, the later holds.

    Parameters
    ----------
    sides : tuple of (float, str)
        Names a contact's foot, and so the feet that alternate with it.
    counted : tuple of (float, bool)
        Says whether a contact counts, whatever was found about it.
    swapped : bool
        Exchanges the sides that were found from the data.
    events : tuple
        Corrections of contact and toe-off, as in `StepEdits`.

    Examples
    --------
    >>> ContactEdits().naming(1.2, "left").sides
    ((1.2, 'left'),)
    """

    sides: tuple[tuple[float, Side], ...] = ()
    counted: tuple[tuple[float, bool], ...] = ()
    swapped: bool = False
    events: tuple[EventEdit, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "events", tuple(EventEdit(*each) for each in self.events))
        for _, side in self.sides:
            check_side(side)

    @classmethod
    def parse(cls, stored: Mapping[str, Any] | None) -> Self:
        stored = stored or {}
        sides = tuple((float(time_s), side) for time_s, side in stored.get("sides", ()))
        counted = tuple((float(time_s), bool(counts)) for time_s, counts in stored.get("counted", ()))
        return cls(sides, counted, bool(stored.get("swapped")))

    def naming(self, time_s: float, side: Side) -> Self:
        return replace(self, sides=(*(each for each in self.sides if each[0] != time_s), (time_s, side)))

    def counting(self, time_s: float, counts: bool) -> Self:
        return replace(self, counted=(*(each for each in self.counted if each[0] != time_s), (time_s, counts)))


def naming_first(edits: ContactEdits, contacts: pd.DataFrame, side: Side) -> ContactEdits:
    """Name the first contact of each trial in a recording's rows of `TrialsResult.steps`."""
    for first in contacts.groupby("trial").head(1).to_dict("records"):
        edits = edits.naming(round((first["contact_s"] + first["toe_off_s"]) / 2, 3), side)
    return edits
