"""What a user has said about a recording's steps. It is kept by time, so it outlives a change of settings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from gaitcore.recording import Side, check_side


@dataclass(frozen=True)
class StepEdits:
    """Each time is a moment within the step that it refers to.

    `sides` names the foot of a step, and so of every step that alternates with it. `swapped` exchanges
    the sides that were found from the data. `excluded_s` leaves steps out of the statistics.
    """

    sides: tuple[tuple[float, Side], ...] = ()
    swapped: bool = False
    excluded_s: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        for _, side in self.sides:
            check_side(side)

    @classmethod
    def parse(cls, stored: Mapping[str, Any] | None) -> Self:
        stored = stored or {}
        sides = tuple((float(time_s), side) for time_s, side in stored.get("sides", ()))
        return cls(sides, bool(stored.get("swapped")), tuple(map(float, stored.get("excluded_s", ()))))

    def naming(self, time_s: float, side: Side) -> Self:
        """The latest word on a stretch of steps overrules earlier ones."""
        return replace(self, sides=(*(named for named in self.sides if named[0] != time_s), (time_s, side)))

    def swapping(self) -> Self:
        opposite: dict[Side, Side] = {"left": "right", "right": "left"}
        sides = tuple((time_s, opposite[side]) for time_s, side in self.sides)
        return replace(self, sides=sides, swapped=not self.swapped)

    def excluding(self, time_s: float) -> Self:
        return replace(self, excluded_s=tuple(sorted({*self.excluded_s, time_s})))

    def including(self, start_s: float, end_s: float) -> Self:
        return replace(self, excluded_s=tuple(t for t in self.excluded_s if not start_s <= t <= end_s))
