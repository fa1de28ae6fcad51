"""The first stage of every analysis. Physics checks what names, headers and guesses said."""

import functools
import inspect
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, ParamSpec, TypeVar

import numpy as np

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.notices import Notice, distinct
from gaitcore.quality import accelerometers, body, missing, plates
from gaitcore.quality.case import Case
from gaitcore.recording import Recording

_CHECKS = (
    missing.infinite_values,
    missing.blank_when_unloaded,
    missing.rows_between_samples,
    missing.glitches,
    missing.stuck_feet,
    missing.stuck_shins,
    plates.feet_add_up,
    plates.idle_plates,
    plates.pressure_on_plate,
    plates.pressure_as_named,
    body.load_is_vertical,
    body.shears_as_named,
    body.weight,
    body.jumps,
    body.two_feet,
    body.feet_in_step,
    accelerometers.gravity_added_back,
    accelerometers.shoes,
)
FAULTS = {
    "axes.load_not_vertical",
    "axes.pressure_exchanged",
    "axes.shears_exchanged",
    "clocks.differ",
    "units.contradicted",
    "calibration.cop_off_plate",
    "calibration.applied_twice",
    "sampling_rate.rows_between",
    "gaps.scattered",
    "gaps.blank_when_unloaded",
    "feet.not_the_total",
    "feet.identical",
}
FAULTY_TOPICS = {
    "cut_short",
    "gravity",
    "idle_plate",
    "jump",
    "lost_data",
    "mass",
    "shoe_sensor",
    "sides",
    "wild_values",
    "zero",
}
_OF_UNUSED_COLUMNS = {
    "columns.empty",
    "plates.unusable",
    "signal.no_contacts",
    "signal.unrecognised",
    "units.unscaled_acceleration",
    "units.unscaled_force",
}
_Arguments = ParamSpec("_Arguments")
_Made = TypeVar("_Made")


def check(recording: Recording, chosen: Collection[str] = ()) -> Recording:
    """Correct what the data contradict, and say so. The channels named in `chosen` stay what the user called them."""
    case = Case(list(recording.channels), list(recording.notices), frozenset(chosen))
    # Absurd values in a damaged recording may overflow, and then pass no check.
    with np.errstate(over="ignore", invalid="ignore"):
        for each in _CHECKS:
            each(case)
    notices = sorted(distinct(case.notices), key=lambda each: not is_fault(each))
    return replace(recording, channels=tuple(case.channels), notices=tuple(notices), checked=True)


def is_fault(found: Notice) -> bool:
    """Whether the data showed something to be wrong, where another notice only says how a file was understood."""
    return found.code in FAULTS or found.topic in FAULTY_TOPICS or found.code.endswith(".stored")


def checked(recording: Recording) -> Recording:
    """One that was made from arrays, or stored by a release that had no checks, passes through them now."""
    if not isinstance(recording, Recording):
        raise InvalidValueError(f"Expected a Recording, as gaitcore.read gives, and not {type(recording).__name__}.")
    return recording if recording.checked else check(recording)


@contextmanager
def naming_causes(recordings: Sequence[Recording]) -> Iterator[None]:
    """A refusal passes on what the reading knew, with its remedy. Of several recordings, the first stands for all."""
    try:
        yield
    except UnsuitableRecordingError as error:
        for recording in recordings:
            if found := [x.sentence for x in recording.notices if is_fault(x) or x.code in _OF_UNUSED_COLUMNS]:
                error.causes = (*[f"“{recording.name}”:"] * (len(recordings) > 1), *found)
                break
        raise


def on_checked(method: Callable[_Arguments, _Made]) -> Callable[_Arguments, _Made]:
    """A method that gets its `recording`, or its `recordings`, checked. A refusal then names the faults found."""

    @functools.wraps(method)
    def checking(*arguments: Any, **named: Any) -> _Made:
        bound = inspect.signature(method).bind(*arguments, **named)
        given = bound.arguments[name := next(iter(bound.arguments))]
        several = [checked(each) for each in (given if isinstance(given, list | tuple) else [given])]
        bound.arguments[name] = several if isinstance(given, list | tuple) else several[0]
        with naming_causes(several):
            return method(*bound.args, **bound.kwargs)

    return checking
