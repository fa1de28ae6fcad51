"""The one step that doubts a reading. Physics checks what names, headers and guesses said."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.quality import accelerometers, body, missing, plates
from gaitcore.quality.case import Case
from gaitcore.recording import Recording

_CHECKS = (
    missing.blank_when_unloaded,
    missing.rows_between_samples,
    missing.glitches,
    missing.stuck_feet,
    missing.stuck_shins,
    plates.feet_add_up,
    plates.idle_plates,
    plates.pressure_on_plate,
    body.load_is_vertical,
    body.weight,
    body.jumps,
    body.two_feet,
    body.feet_in_step,
    accelerometers.gravity_added_back,
    accelerometers.shoes,
)


def doubt(recording: Recording, chosen: Collection[str] = ()) -> Recording:
    """Correct what the data contradict, and say so. The channels named in `chosen` stay what the user called them."""
    case = Case(list(recording.channels), list(recording.doubts or ()), frozenset(chosen))
    for check in _CHECKS:
        check(case)
    doubts = tuple(dict.fromkeys(case.doubts))
    earlier = {each.sentence for each in recording.doubts or ()}
    warnings = [*(each.sentence for each in doubts), *(each for each in recording.warnings if each not in earlier)]
    return replace(recording, channels=tuple(case.channels), warnings=tuple(warnings), doubts=doubts)


def with_checks(recordings: Sequence[Recording]) -> list[Recording]:
    """Those made from arrays, or stored by a release that had no doubts, pass through the step now."""
    return [doubt(each) if each.doubts is None else each for each in recordings]


@contextmanager
def checking(recordings: Sequence[Recording]) -> Iterator[list[Recording]]:
    """Around an analysis: gives the recordings once they are doubted, and adds the doubts to a refusal."""
    checked = with_checks(recordings)
    try:
        yield checked
    except UnsuitableRecordingError as error:
        causes = [each.sentence for each in checked[0].doubts or ()] if len(checked) == 1 else []
        error.args = (" ".join([*(cause for cause in causes if cause not in str(error)), str(error)]),)
        raise
