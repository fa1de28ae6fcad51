"""What an analysis declares, and what it is given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from gaitcore.errors import InvalidValueError, LimitError, UnsuitableRecordingError
from gaitcore.figures.base import Plot
from gaitcore.filtering import Filter, apply_filter
from gaitcore.notices import notice
from gaitcore.overground.footfalls import is_trial
from gaitcore.progress import Progress, no_progress, part_of
from gaitcore.quality.checking import checked, naming_causes
from gaitcore.recording import Quantity, Recording
from gaitcore.results import Result, Table
from gaitcore.settings import Settings
from gaitcore.steps.gait import SEEN_WHOLE_UP_TO_S, Gait, detect_gait, holds
from gaitcore.symmetry.pipeline import focus_limits
from gaitcore.symmetry.settings import ComparisonSettings
from gaitcore.trends.summary import Summary

FILTER = "filter"
"""The kind of edit that holds the filter chosen for a recording, as `Filter.to_dict()`."""


@dataclass(frozen=True)
class Profile:
    """Enough about a recording to say which analyses suit it, without opening its samples.

    A `trial` is an overground one, whose few contacts are to be pooled with others. One that `walks` has a walk in
    it, whatever its `gait`.
    """

    gait: Gait
    quantities: tuple[str, ...]
    sides: tuple[str, ...]
    duration_s: float
    rate_hz: float
    trial: bool = False
    walks: bool = False

    @classmethod
    def of(cls, recording: Recording) -> Self:
        return cls(
            detect_gait(recording),
            tuple(sorted({channel.quantity.value for channel in recording.channels})),
            tuple(sorted({c.side for c in recording.select(recording.main_channel.quantity) if c.side})),
            recording.duration_s,
            recording.main_channel.rate_hz,
            is_trial(recording),
            holds(recording, Gait.WALKING),
        )

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        gait, quantities, sides = Gait(stored["gait"]), tuple(stored["quantities"]), tuple(stored["sides"])
        trial, walks = stored.get("trial", False), stored.get("walks", gait == Gait.WALKING)
        return cls(gait, quantities, sides, stored["duration_s"], stored["rate_hz"], trial, walks)

    @property
    def may_hold_any_gait(self) -> bool:
        """The gait of a long recording is judged from pieces of it, and any bout may lie between them."""
        return self.duration_s > SEEN_WHOLE_UP_TO_S and self.has(Quantity.VERTICAL_FORCE)

    def samples_in_focus(self, settings: ComparisonSettings) -> float:
        start_s, end_s = focus_limits(self.duration_s, settings)
        return (end_s - start_s) * self.rate_hz

    def has(self, quantity: Quantity) -> bool:
        return quantity.value in self.quantities


@dataclass(frozen=True)
class Context:
    """Every input of an analysis besides the recording and the settings.

    `edits` holds what users have stored, as JSON by kind: for the recording, its athlete or the team.
    Where several recordings are pooled, `each` holds the edits of each in place of that.
    A long method calls `progress` with the share that is done; that call may raise to cancel it.
    """

    edits: Mapping[str, Any] = field(default_factory=dict)
    progress: Progress = no_progress
    each: Sequence[Mapping[str, Any]] = ()


@dataclass(frozen=True)
class TableOptions:
    """How a reader wants a result. `names` are its recordings', unless they are to be left out."""

    units: str = "n"
    names: Sequence[str] = ()
    all_rows: bool = False


@dataclass(frozen=True)
class Analysis:
    """`name` is the page's route too. `unsuitable_reason` says why a recording is unsuitable, or gives None.

    `edits` lists the kinds of stored edit that `method` reads; only these reach it, and key its cache.
    Of the analyses that suit a recording, the one whose `fit` is highest is offered first. When `is_long`
    holds for a recording and settings, the page runs the method as a job, with progress and cancel.

    `plots` (the most telling first, given the recording if it is at hand), `tables` and `summarise` are all that
    commands, pages, reports and trends know of the `result`, besides what every `Result` offers. One that `pools`
    gives its `method` a sequence of recordings.

    With `takes_filter`, `method` gets the recording after the filter that is stored for it, and the result's
    `warnings` and `methods_text` say so. A cached result is made without the kinds of edit in `amend`. Each has a
    function there that applies it to the result, so that such an edit does not run a long method again.
    """

    name: str
    title: str
    settings: type[Settings]
    method: Callable[[Any, Any, Context], Result]
    result: type[Result]
    plots: Callable[[Any, Recording | None, str], list[Plot]]
    tables: Callable[[Any, TableOptions], list[Table]]
    unsuitable_reason: Callable[[Profile], str | None]
    fit: Callable[[Profile], float]
    summarise: Callable[[Any], Summary] = Summary.of
    pools: bool = False
    edits: tuple[str, ...] = ()
    is_long: Callable[[Profile, Any], bool] = lambda profile, settings: profile.duration_s * profile.rate_hz > 5e6
    takes_filter: bool = True
    amend: Mapping[str, Callable[[Any, Any], Any]] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        if self.takes_filter and FILTER not in self.edits:
            object.__setattr__(self, "edits", (*self.edits, FILTER))

    def run(
        self, given: Recording | Sequence[Recording], settings: Settings | None = None, context: Context = Context()
    ) -> Any:
        several = [checked(each) for each in ([given] if isinstance(given, Recording) else given)]
        settings = settings or self.settings()
        if not self.pools and self.takes_filter and context.edits.get(FILTER):
            several = [_with_stored_filter(each, context) for each in several]
            context = replace(context, progress=part_of(context.progress, 0.5, 1))
        with naming_causes(several):
            if self.pools:
                return self.method(several, settings, context)
            (recording,) = several
            return self.method(recording, settings, context)


def _with_stored_filter(recording: Recording, context: Context) -> Recording:
    try:
        chosen = Filter.parse(context.edits[FILTER])
        filtered = apply_filter(recording, chosen, part_of(context.progress, 0, 0.5))
    except (InvalidValueError, LimitError, UnsuitableRecordingError) as error:
        raise UnsuitableRecordingError(
            f"The filter that is stored for this recording cannot be applied. {error} "
            "Change or remove it on the Filtering page."
        ) from error
    said = "The filter stored for this recording, {filter}, is used in place of the usual smoothing."
    return filtered.noting(notice("filter.stored_one_used", said, filter=chosen.name))
