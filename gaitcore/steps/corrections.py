"""Apply a user's corrections of contact and toe-off to the stances that were found, in any gait."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gaitcore.notices import Notice, notice
from gaitcore.recording import Ints
from gaitcore.steps.contacts import LIGHTEST_PEAK_N, LONGEST_CONTACT_S, RUNNING_CONTACT_S, Contacts
from gaitcore.steps.stances import Stances

NOT_APPLIED = "events.not_applied"


class EventEdit(NamedTuple):
    """The step that is on the ground at `at_s` gets this contact or toe-off, and with neither it is removed.

    With no `at_s`, a step is added.
    """

    at_s: float | None
    contact_s: float | None = None
    toe_off_s: float | None = None


@dataclass(frozen=True, eq=False)
class Corrected:
    """For each of the `stances`, `origins` holds the row that every step had before, or -1 if it was added."""

    stances: list[Stances]
    origins: Sequence[Ints]
    notices: list[Notice]


def correct(found: Sequence[Stances], edits: Sequence[EventEdit]) -> Corrected:
    """Apply the edits in order, to the stances of every foot or plate. An added step goes to the most loaded one.

    An edit of a step that is not there, as in another time range, does nothing. One that no foot could have made is
    left out, with a notice.
    """
    feet, origins, notices, applied = list(found), [np.arange(len(each)) for each in found], [], 0
    for edit in edits:
        if (place := _most_loaded(feet, edit) if edit.at_s is None else _step_at(feet, edit.at_s)) is None:
            continue
        at, row = place
        foot, step = feet[at], None
        if edit.contact_s is not None or edit.toe_off_s is not None:
            contact, toe_off = _positions(foot, row, edit)
            if fault := _fault(feet, at, row, contact, toe_off):
                start_s, end_s = map(float, foot.seconds(np.sort([contact, toe_off])))
                said = "The correction of the step at {start_s:.2f} s is not used, since {fault}."
                notices.append(notice(NOT_APPLIED, said, start_s=start_s, end_s=end_s, fault=fault))
                continue
            step = _step(foot, row, contact, toe_off)
        kept = np.arange(len(foot)) != row
        feet[at], origin = foot[kept], origins[at][kept]
        if step is not None:
            into = int(np.searchsorted(feet[at].contact, step.contact[0]))
            feet[at] = _with_step(feet[at], into, step)
            origin = np.insert(origin, into, origins[at][row] if row >= 0 else -1)
        origins[at], applied = origin, applied + 1
    return Corrected(feet, origins, corrected_notice(applied) + notices)


def corrected_notice(count: int) -> list[Notice]:
    said = "The steps include {corrections:#correction} of contact and toe-off by a user."
    return [notice("events.corrected", said, corrections=count)] * bool(count)


def _position(foot: Stances, time_s: float) -> float:
    return (time_s - foot.raw.start_s) * foot.raw.rate_hz


def _step_at(feet: Sequence[Stances], time_s: float) -> tuple[int, int] | None:
    """The foot and the row. Of two steps, the one nearer its mid-stance."""
    down = [
        (abs(foot.seconds(foot.contact[row] + (foot.toe_off[row] - foot.contact[row]) / 2) - time_s), at, int(row))
        for at, foot in enumerate(feet)
        for row in np.flatnonzero((foot.seconds(foot.contact) <= time_s) & (time_s <= foot.seconds(foot.toe_off)))
    ]
    return min(down)[1:] if down else None


def _most_loaded(feet: Sequence[Stances], edit: EventEdit) -> tuple[int, int] | None:
    parts = [foot.raw.with_values(foot.smooth_n).between(edit.contact_s, edit.toe_off_s) for foot in feet]
    loads = [(np.nansum(part.values) / part.rate_hz, at) for at, part in enumerate(parts) if len(part)]
    return (max(loads)[1], -1) if loads else None


def _positions(foot: Stances, row: int, edit: EventEdit) -> tuple[float, float]:
    contact = foot.contact[row] if edit.contact_s is None else _position(foot, edit.contact_s)
    return contact, foot.toe_off[row] if edit.toe_off_s is None else _position(foot, edit.toe_off_s)


def _fault(feet: Sequence[Stances], at: int, row: int, contact: float, toe_off: float) -> str:
    foot = feet[at]
    if not max(RUNNING_CONTACT_S[0] * foot.raw.rate_hz, 2) <= toe_off - contact <= LONGEST_CONTACT_S * foot.raw.rate_hz:
        return f"toe-off must come {RUNNING_CONTACT_S[0]:g} to {LONGEST_CONTACT_S:g} s after contact"
    force = foot.smooth_n[max(int(contact), 0) : int(toe_off) + 2]
    if contact < 0 or toe_off >= len(foot.raw) - 1 or np.isnan(force).any():
        return "samples are missing there"
    if force.max() < LIGHTEST_PEAK_N / 2:
        return "no foot is loaded there"
    # Steps with no flight between them overlap as they are found, and may go on doing so.
    first, last = (foot.contact[row], foot.toe_off[row]) if row >= 0 else (math.inf, -math.inf)
    for other in (each for each in feet if each.raw is foot.raw):
        meets, met = ((other.contact < b) & (other.toe_off > a) for a, b in ((contact, toe_off), (first, last)))
        if (meets & ~met).any():
            return "it would overlap another step on the same channel"
    return ""


def _step(foot: Stances, row: int, contact: float, toe_off: float) -> Stances:
    """An end that was not moved keeps its edge, and a step that the recording cuts off stays so."""
    start, stop = (
        edges[row] if row >= 0 and position == found[row] else int(position) + 1
        for position, found, edges in (
            (contact, foot.contact, foot.edges.starts),
            (toe_off, foot.toe_off, foot.edges.stops),
        )
    )
    peak = int(contact) + foot.smooth_n[int(contact) : int(toe_off) + 1].argmax()
    edges = Contacts(*(np.array([value]) for value in (start, stop, peak, row < 0 or foot.edges.whole[row])))
    untimed = max(foot.untimed - (row < 0), 0)
    return replace(foot, edges=edges, contact=np.array([contact]), toe_off=np.array([toe_off]), untimed=untimed)


def _with_step(foot: Stances, row: int, step: Stances) -> Stances:
    edges = Contacts(**{name: np.insert(own, row, getattr(step.edges, name)) for name, own in vars(foot.edges).items()})
    contact, toe_off = np.insert(foot.contact, row, step.contact), np.insert(foot.toe_off, row, step.toe_off)
    return replace(step, edges=edges, contact=contact, toe_off=toe_off)
