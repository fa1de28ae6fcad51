"""A synthetic athlete of the demo team."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

from gaitcore.recording import Recording


@dataclass(frozen=True)
class Story:
    """`recordings` makes the athlete's recordings, dated back from the moment that it is given."""

    athlete: str
    recordings: Callable[[datetime], Iterable[Recording]]
    height_m: float | None = None
