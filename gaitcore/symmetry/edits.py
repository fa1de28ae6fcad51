"""What a user has said about a recording's steps. It is kept by time, so it outlives a change of settings."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from gaitcore.errors import InvalidValueError
from gaitcore.recording import Floats, Ints, Side, check_side
from gaitcore.steps.corrections import EventEdit
from gaitcore.steps.legs import Anchors

_SPEEDS_M_S = (0.1, 15.0)
_OPPOSITE: dict[Side, Side] = {"left": "right", "right": "left"}


@dataclass(frozen=True)
class StepEdits:
    """Your corrections of a recording's steps. Each time is a moment within the step that it refers to.

    Parameters
    ----------
    sides : tuple of (float, str)
        Names the foot of a step, and so of every step that alternates with it.
    swapped : bool
        Exchanges the sides that were found from the data.
    excluded_s : tuple of float
        Leaves steps out of the statistics.
    speeds : tuple of (float, float, float)
        The start, the end and the speed in m/s of stages.
    events : tuple
        Corrections, each a moment, a contact and a toe-off, applied in order: `(5.1, 5.02, None)` moves a contact,
        `(5.1, None, None)` removes that step, and `(None, 5.02, 5.26)` adds one.

    Other Parameters
    ----------------
    inferred : tuple of (float, str)
        Like `sides`, but from matching the legs to another recording. It yields to the data and the user.
    leg_a_s : tuple of float
        Moments at which leg A is down, where the legs have no sides.

    Examples
    --------
    >>> import gaitcore
    >>> run = gaitcore.sample_recording("running")
    >>> down_s = gaitcore.analyse(run).tables()["steps"]["contact_s"].iloc[5] + 0.1
    >>> steps = gaitcore.analyse(run, edits=StepEdits(excluded_s=(down_s,))).tables()["steps"]
    >>> steps["included"].iloc[4:7].tolist()
    [True, False, True]
    """

    sides: tuple[tuple[float, Side], ...] = ()
    swapped: bool = False
    excluded_s: tuple[float, ...] = ()
    inferred: tuple[tuple[float, Side], ...] = ()
    speeds: tuple[tuple[float, float, float], ...] = ()
    leg_a_s: tuple[float, ...] = ()
    events: tuple[EventEdit, ...] = ()

    def __post_init__(self) -> None:
        for _, side in (*self.sides, *self.inferred):
            check_side(side)
        object.__setattr__(self, "events", tuple(EventEdit(*each) for each in self.events))
        for each in self.events:
            given = [time_s for time_s in each if time_s is not None]
            if not all(map(math.isfinite, given)) or (each.at_s is None and len(given) < 2):
                raise InvalidValueError("A correction needs a moment within a step, or a contact and a toe-off.")
        slowest, fastest = _SPEEDS_M_S
        for *_, speed in self.speeds:
            if not slowest <= speed <= fastest:
                raise InvalidValueError(f"The speed is {speed:g} m/s, but must be {slowest:g} to {fastest:g} m/s.")

    @classmethod
    def parse(cls, stored: Mapping[str, Any] | None) -> Self:
        stored = stored or {}
        sides, inferred = (
            tuple((float(time_s), side) for time_s, side in stored.get(name, ())) for name in ("sides", "inferred")
        )
        speeds = tuple((float(start), float(end), float(speed)) for start, end, speed in stored.get("speeds", ()))
        excluded_s, leg_a_s = (tuple(map(float, stored.get(name, ()))) for name in ("excluded_s", "leg_a_s"))
        events = tuple(stored.get("events", ()))
        return cls(sides, bool(stored.get("swapped")), excluded_s, inferred, speeds, leg_a_s, events)

    def anchors(self, locate: Callable[[Floats], tuple[Ints, Any]]) -> Anchors:
        """`locate` gives each time's row or -1, and whether the foot that is down then is the other than that row's."""

        def rows(named: Sequence[tuple[float, Side]]) -> list[tuple[int, bool]]:
            at, is_other = locate(np.array([time_s for time_s, _ in named]))
            is_right = np.array([side == "right" for _, side in named], dtype=bool) ^ is_other
            return [(int(row), bool(right)) for row, right in zip(at, is_right, strict=True) if row >= 0]

        return Anchors(rows(self.sides), rows(self.inferred), rows([(at, "left") for at in self.leg_a_s]), self.swapped)

    def naming(self, time_s: float, side: Side) -> Self:
        """The latest word on a stretch of steps overrules earlier ones."""
        return replace(self, sides=(*(named for named in self.sides if named[0] != time_s), (time_s, side)))

    def swapping(self) -> Self:
        sides, inferred = (
            tuple((time_s, _OPPOSITE[side]) for time_s, side in named) for named in (self.sides, self.inferred)
        )
        return replace(self, sides=sides, inferred=inferred, swapped=not self.swapped)

    def excluding(self, time_s: float) -> Self:
        return replace(self, excluded_s=tuple(sorted({*self.excluded_s, time_s})))

    def including(self, start_s: float, end_s: float) -> Self:
        return replace(self, excluded_s=tuple(t for t in self.excluded_s if not start_s <= t <= end_s))

    def correcting(self, at_s: float | None, contact_s: float | None = None, toe_off_s: float | None = None) -> Self:
        """Give the step at `at_s` a new `contact_s` or `toe_off_s`, or with neither remove it. With None, add one."""
        return replace(self, events=(*self.events, EventEdit(at_s, contact_s, toe_off_s)))

    def with_speed(self, start_s: float, end_s: float, speed_m_s: float | None) -> Self:
        """Give the stage from `start_s` to `end_s` a speed, `speed_m_s`, or with None take it away."""
        others = tuple(each for each in self.speeds if not _covers(each, start_s, end_s))
        return replace(self, speeds=others if speed_m_s is None else (*others, (start_s, end_s, float(speed_m_s))))

    def speed_of(self, start_s: float, end_s: float) -> float | None:
        """The speed that was last given for most of the time from `start_s` to `end_s`."""
        return next((each[2] for each in reversed(self.speeds) if _covers(each, start_s, end_s)), None)


def _covers(given: tuple[float, float, float], start_s: float, end_s: float) -> bool:
    return min(given[1], end_s) - max(given[0], start_s) > 0.75 * (end_s - start_s)
