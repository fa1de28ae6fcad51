"""Files to recordings."""

from pathlib import Path

from gaitcore.errors import GaitcoreError, ReadError
from gaitcore.readers.delimited import read_delimited
from gaitcore.readers.options import ReadOptions
from gaitcore.recording import Recording

__all__ = ["ReadOptions", "read"]


def read(path: str | Path, options: ReadOptions = ReadOptions(), *, name: str | None = None) -> Recording:
    """Read a file. `name` stands for it in the recording and in messages, when the path is a stored copy's."""
    path = Path(path)
    name = name or path.name
    try:
        return read_delimited(path, name, options)
    except OSError as error:
        raise ReadError(f"{name}: the file cannot be opened ({error.strerror}).") from error
    except GaitcoreError as error:
        raise type(error)(f"{name}: {error}") from error
