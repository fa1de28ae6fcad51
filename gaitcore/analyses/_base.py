"""What an analysis declares, and what it is given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from gaitcore.recording import Quantity, Recording
from gaitcore.results import Result
from gaitcore.settings import Settings
from gaitcore.signals.gait import Gait, detect_gait


@dataclass(frozen=True)
class Profile:
    """Enough about a recording to say which analyses suit it, without opening its samples."""

    gait: Gait
    quantities: tuple[str, ...]
    sides: tuple[str, ...]
    duration_s: float
    rate_hz: float

    @classmethod
    def of(cls, recording: Recording) -> Self:
        return cls(
            detect_gait(recording),
            tuple(sorted({channel.quantity.value for channel in recording.channels})),
            tuple(sorted({c.side for c in recording.select(recording.main_channel.quantity) if c.side})),
            recording.duration_s,
            recording.main_channel.rate_hz,
        )

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        quantities, sides = tuple(stored["quantities"]), tuple(stored["sides"])
        return cls(Gait(stored["gait"]), quantities, sides, stored["duration_s"], stored["rate_hz"])

    def has(self, quantity: Quantity) -> bool:
        return quantity.value in self.quantities


def _ignore_progress(share: float) -> None:
    pass


@dataclass(frozen=True)
class Context:
    """Every input of an analysis besides the recording and the settings.

    `edits` holds what users have stored, as JSON by kind: for the recording, its athlete or the team.
    A long method calls `progress` with the share that is done; that call may raise to cancel it.
    """

    edits: Mapping[str, Any] = field(default_factory=dict)
    progress: Callable[[float], None] = _ignore_progress


@dataclass(frozen=True)
class Analysis:
    """`name` is the page's route too. `lacks` says why a recording is unsuitable, or gives None.

    `edits` lists the kinds of stored edit that `method` reads; only these reach it, and key its cache.
    Of the analyses that suit a recording, the one whose `fit` is highest is offered first. When `is_long`
    holds for a recording and settings, the page runs the method as a job, with progress and cancel.
    """

    name: str
    title: str
    settings: type[Settings]
    method: Callable[[Recording, Any, Context], Result]
    lacks: Callable[[Profile], str | None]
    fit: Callable[[Profile], float]
    edits: tuple[str, ...] = ()
    is_long: Callable[[Profile, Any], bool] = lambda profile, settings: profile.duration_s * profile.rate_hz > 5e6

    def run(self, recording: Recording, settings: Settings | None = None, context: Context = Context()) -> Any:
        return self.method(recording, settings or self.settings(), context)
