"""Files to recordings."""

from collections.abc import Callable
from pathlib import Path

from gaitcore.errors import GaitcoreError, ReadError
from gaitcore.readers.delimited import read_delimited
from gaitcore.readers.description import ColumnReading, Description
from gaitcore.readers.joining import join
from gaitcore.readers.options import Correction, ReadOptions
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.recording import Recording

__all__ = ["ColumnReading", "Correction", "Description", "NeedsAnswerError", "ReadOptions", "describe", "join", "read"]


def read(
    path: str | Path,
    options: ReadOptions = ReadOptions(),
    *,
    name: str | None = None,
    progress: Callable[[float], None] | None = None,
) -> Recording:
    """Read a file. `name` stands for it in the recording and in messages, when the path is a stored copy's."""
    path = Path(path)
    name = name or path.name
    try:
        return read_delimited(path, name, options)
    except OSError as error:
        raise ReadError(f"{name}: the file cannot be opened ({error.strerror}).") from error
    except GaitcoreError as error:
        raise type(error)(f"{name}: {error}") from error


def describe(path: str | Path, options: ReadOptions = ReadOptions(), *, name: str | None = None) -> Description:
    """How `read` understands a file."""
    try:
        recording = read(path, options, name=name)
    except NeedsAnswerError as question:
        return Description("delimited text", question=question)
    columns = tuple(ColumnReading(c.name, c.quantity, c.unit, side=c.side, peak=c.peak) for c in recording.channels)
    layout = "|".join(column.name for column in columns)
    return Description(recording.format, layout, columns, rate_hz=recording.main_channel.rate_hz)
