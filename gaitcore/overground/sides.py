"""Name the foot of each contact in a trial."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from gaitcore.overground.footfalls import Footfall
from gaitcore.recording import Event, Side
from gaitcore.steps.leg_clues import FIRM
from gaitcore.steps.legs import best_path

_SIDES: dict[int, Side | None] = {-1: "left", 0: None, 1: "right"}
_GIVEN = 10 * FIRM
_EVENT_REACH_S = 0.08
_LONGEST_RUNNING_STEP_S = 0.48
_SAME_FOOT_OVERLAP = 0.5


def share_a_foot(first: Footfall, second: Footfall) -> bool:
    """Whether two plates are loaded together for longer than a double support lasts."""
    together_s = min(first.toe_off_s, second.toe_off_s) - max(first.contact_s, second.contact_s)
    return together_s > _SAME_FOOT_OVERLAP * min(first.duration_s, second.duration_s)


def count_steps(footfalls: Sequence[Footfall], running: bool) -> list[tuple[int, int]]:
    """Each contact's stretch and its step within it. A step that may have fallen between plates ends a stretch."""
    counted = [(0, 0)]
    for before, after in pairwise(footfalls):
        stretch, step = counted[-1]
        if running:
            follows = after.contact_s - before.contact_s < _LONGEST_RUNNING_STEP_S and before.whole
            same = after.contact_s < before.toe_off_s
        else:
            follows, same = after.contact_s < before.toe_off_s + 0.05, share_a_foot(before, after)
        if before.crowded:
            counted.append((stretch + 1, 0))
        else:
            counted.append((stretch, step + (not same)) if same or follows else (stretch + 1, 0))
    return counted


def name_feet(
    footfalls: Sequence[Footfall],
    counted: Sequence[tuple[int, int]],
    events: Sequence[Event],
    by_user: Mapping[int, Side],
    swapped: bool = False,
) -> list[tuple[Side | None, str]]:
    """Each contact's side, and how it is known: from the user, else the file's events, else its channel.

    The best of these in a stretch names its other contacts, by the labeller's best path. Each that it names itself
    stays so.
    """
    marked = {at: side for at, each in enumerate(footfalls) if (side := _marked_side(each, events))}
    by_channel = {at: each.plate.side for at, each in enumerate(footfalls) if each.plate.side and not each.split}
    by_place = {at: each.plate.side for at, each in enumerate(footfalls) if each.plate.side and each.split}
    sources = {"user": by_user, "events": marked, "channels": by_channel, "centre of pressure": by_place}

    stretch, step = np.array(counted).T
    evidence, origin = np.zeros(len(counted)), np.full(len(counted), "unknown", dtype=object)
    for source, known in sources.items():
        free = origin == "unknown"
        for at, side in known.items():
            if free[at]:
                evidence[at] = _GIVEN * (1 if side == "right" else -1) * (-1 if swapped and source != "user" else 1)
                origin[stretch == stretch[at]] = "user" if swapped else source
    _, belief = best_path(np.where(np.diff(step) % 2, -FIRM, FIRM) * (np.diff(stretch) == 0), evidence)
    return [(_SIDES[int(np.sign(odds))], source) for odds, source in zip(belief, origin, strict=True)]


def _marked_side(footfall: Footfall, events: Sequence[Event]) -> Side | None:
    """The side of the strike at its contact and the lift-off at its end, unless those disagree."""
    sides = {
        event.side
        for event in events
        if abs(event.time_s - (footfall.contact_s if event.kind == "strike" else footfall.toe_off_s)) <= _EVENT_REACH_S
    }
    return sides.pop() if len(sides) == 1 else None
