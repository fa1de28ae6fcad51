"""Text that is still arriving, from a pipe or a growing file, as batches of whole lines."""

import codecs
import io
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from gaitcore.errors import LimitError, ReadError
from gaitcore.text import RECORDINGS, encoding_of

Batches = Iterator[list[str]]
_POLL_S = 0.05
_READ_BYTES = 1 << 18
_LONGEST_LINE = 1 << 18


def lines_of(chunks: Iterable[bytes], encoding: str | None, keeps_last: bool) -> Batches:
    """With no `encoding`, the first chunk shows it. A last line with no end is given only if it `keeps_last`."""
    rest, count, decoder = "", 0, None
    for chunk in chunks:
        if decoder is None:
            letters = codecs.getincrementaldecoder(encoding or encoding_of(chunk, RECORDINGS))("replace")
            decoder = io.IncrementalNewlineDecoder(letters, translate=True)
        *lines, rest = (rest + decoder.decode(chunk)).split("\n")
        count += len(lines)
        if lines:
            yield lines
        if len(rest) > _LONGEST_LINE:
            raise LimitError(f"Line {count + 1} is over {_LONGEST_LINE} characters. Send text, with a line a sample.")
    if keeps_last and rest:
        yield [rest]


def piped(stream: Any, encoding: str | None = None) -> Batches:
    # `read1` gives what is there, where `read` would wait for a full buffer.
    return lines_of(iter(lambda: stream.read1(_READ_BYTES), b""), encoding or "utf-8-sig", keeps_last=True)


def growing(path: Path, encoding: str | None, idle_s: float) -> Batches:
    """Until the file has not grown for `idle_s`. Its writer may have stopped halfway through a line."""

    def chunks() -> Iterator[bytes]:
        grew = time.monotonic()
        try:
            with path.open("rb") as file:
                while time.monotonic() - grew < idle_s:
                    if more := file.read(_READ_BYTES):
                        yield more
                        grew = time.monotonic()
                    else:
                        time.sleep(_POLL_S)
        except OSError as error:
            raise ReadError(f"{path.name}: the file cannot be opened ({error.strerror}).") from error

    return lines_of(chunks(), encoding, keeps_last=False)
