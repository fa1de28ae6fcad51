"""Files to recordings. A format is recognised by its content, never by its name."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from gaitcore.discovery import declared
from gaitcore.errors import InvalidValueError, LimitError, ReadError, StorageError
from gaitcore.progress import Progress
from gaitcore.readers.description import Description
from gaitcore.readers.joining import join
from gaitcore.readers.limits import check_size
from gaitcore.readers.options import Correction, ReadOptions
from gaitcore.readers.questions import NeedsPartError
from gaitcore.readers.reading import Reading
from gaitcore.readers.source import Source
from gaitcore.readers.table import Format
from gaitcore.readers.text import load_text
from gaitcore.recording import Recording
from gaitcore.signals.arrays import SCRATCH

__all__ = ["Correction", "ReadOptions", "describe", "join", "read"]

EDITION = 3
"""Raised when a file may come out differently, so that recordings stored before are checked against it."""
_PREVIEW_BYTES = 8 << 20


def read(
    path: str | Path,
    options: ReadOptions = ReadOptions(),
    *,
    name: str | None = None,
    progress: Progress | None = None,
    scratch: Path | None = None,
) -> Recording:
    """Read a file of any supported format, and check what it holds.

    A `NeedsAnswerError` names the option that the file cannot be read without.

    Parameters
    ----------
    path : str or Path
        The file, which may be packed.
    options : ReadOptions, optional
        What the file does not say, such as its sampling rate.
    name : str, optional
        Stands for the file in the recording and in messages, when the path is a stored copy's.
    progress : callable, optional
        Called with the share done. It may raise to stop the reading.

    Returns
    -------
    Recording

    Other Parameters
    ----------------
    scratch : Path, optional
        The folder for the temporary files from which a very long recording is mapped, as float32.

    Examples
    --------
    >>> import gaitcore
    >>> gaitcore.sample_recording().to_dataframe().to_csv("run.csv", index=False)
    >>> gaitcore.read("run.csv").main_channel.name
    'force_vertical_n'
    """
    name = _plain_name(name or Path(path).name)
    earlier = SCRATCH.set(scratch)
    try:
        with _opened(Path(path), name, options, progress, None) as source:
            recording = _reading(source, options).recording(name)
        if source.companion:
            rest = ReadOptions(part=source.companion, rate_hz=options.rate_hz)
            return join([recording, read(path, rest, name=name, scratch=scratch)])
        return recording
    finally:
        SCRATCH.reset(earlier)


def describe(path: str | Path, options: ReadOptions = ReadOptions(), *, name: str | None = None) -> Description:
    """How `read` understands a file, and what it would ask. Of a long table, only the start is looked at.

    Parameters
    ----------
    path : str or Path
        The file.
    options : ReadOptions, optional
        What the file does not say, such as its sampling rate.
    name : str, optional
        Stands for the file in the recording and in messages, when the path is a stored copy's.

    Returns
    -------
    Description
        Its `format`, `rate_hz` and `columns`, and the `question` that `read` would raise, if any.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("run.txt").write_text("Fz (kN)\\n0.1\\n1.5\\n0.9\\n")
    >>> found = describe("run.txt")
    >>> found.columns[0].unit, found.question.option
    ('kN', 'rate_hz')
    """
    name = _plain_name(name or Path(path).name)
    with _opened(Path(path), name, options, None, _PREVIEW_BYTES) as source:
        try:
            found = _reading(source, options).description(source.parts)
        except NeedsPartError as question:
            found = Description("several recordings", parts=source.parts, question=question)
    return replace(found, question=found.question and type(found.question)(f"{name}: {found.question}"))


def _reading(source: Source, options: ReadOptions) -> Reading:
    source.unpack()
    formats: list[Format] = declared("gaitcore.readers.formats", "FORMAT")
    load = next((each.load for each in formats if each.recognises(source)), load_text)
    return Reading(load(source), options, source.name)


@contextmanager
def _opened(
    path: Path, name: str, options: ReadOptions, progress: Progress | None, preview_bytes: int | None
) -> Iterator[Source]:
    try:
        size = path.stat().st_size
        check_size(size, "the file")
        # Absurd values in a damaged file may overflow; they end as missing samples or a refusal.
        with path.open("rb") as file, np.errstate(all="ignore"):
            source = Source(file, max(size, 1), name, options.part, progress, preview_bytes, options.encoding)
            with source.held:
                yield source
    except UnicodeError as error:
        raise ReadError(f"{name}: the file is not text in the encoding that was chosen. Choose another.") from error
    except OSError as error:
        raise ReadError(f"{name}: the file cannot be opened ({error.strerror or error}).") from error
    except (ReadError, LimitError, InvalidValueError, StorageError) as error:
        raise type(error)(f"{name}: {error}") from error


def _plain_name(name: str) -> str:
    """Without any folders, since an uploaded name is the sender's to choose."""
    return name.replace("\\", "/").rpartition("/")[2] or "recording"
