"""A refusal passes on what the reading knew of its cause, with the remedy."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.quality.checking import is_fault
from gaitcore.recording import Recording

_OF_UNUSED_COLUMNS = {
    "columns.empty",
    "plates.unusable",
    "signal.no_contacts",
    "signal.unrecognised",
    "units.unscaled_acceleration",
    "units.unscaled_force",
}


@contextmanager
def naming_causes(recordings: Sequence[Recording]) -> Iterator[None]:
    """Of several recordings, the first that has any causes stands for all."""
    try:
        yield
    except UnsuitableRecordingError as error:
        for recording in recordings:
            if found := [x.sentence for x in recording.notices if is_fault(x) or x.code in _OF_UNUSED_COLUMNS]:
                error.causes = (*[f"“{recording.name}”:"] * (len(recordings) > 1), *found)
                break
        raise
