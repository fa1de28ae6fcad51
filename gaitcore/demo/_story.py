"""A synthetic athlete of the demo team."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

from gaitcore.recording import Recording, Side


@dataclass(frozen=True)
class Story:
    """`recordings` makes the athlete's recordings, dated back from the moment that it is given.

    Other dates are in days before that moment: `notes` (the day, the text and whether it is shared), `injury`
    (the side and the day) and `baseline` (its first and last day). `series` groups the recordings whose names
    start with it.
    """

    athlete: str
    recordings: Callable[[datetime], Iterable[Recording]]
    height_m: float | None = None
    group: str | None = None
    notes: tuple[tuple[int, str, bool], ...] = ()
    injury: tuple[Side, int] | None = None
    baseline: tuple[int, int] | None = None
    series: str | None = None
