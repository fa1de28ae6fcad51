"""Text of any encoding and line ending, as blocks of whole lines in UTF-8."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from gaitcore.errors import LimitError, ReadError
from gaitcore.readers.limits import MOST_LINE_BYTES
from gaitcore.readers.source import Source
from gaitcore.readers.table import RawTable
from gaitcore.text import RECORDINGS, encoding_of

OPENING_LINES = 600
_SAMPLE_BYTES = 1 << 16
OTHER_FILES = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"Rar!": "a RAR archive"}
_NOT_TEXT = re.compile(r"[\x01-\x08\x0e-\x19]")


class Lines:
    """After `blocks`, `last` holds a final line that has no line ending, and `stopped_early` marks a preview."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._encoding = source.encoding or encoding_of(source.first(_SAMPLE_BYTES), RECORDINGS)
        self.last, self.stopped_early = b"", False
        other = next((what for magic, what in OTHER_FILES.items() if source.magic.startswith(magic)), None)
        start = self._decoder().decode(source.magic).rstrip("\0")
        # Loggers pad the fields of a header with NUL, but only a binary file has other control codes beside it.
        if other or (
            start.count("\0") > 2 and (len(_NOT_TEXT.findall(start)) > 2 or "\n" not in start.replace("\r", "\n"))
        ):
            raise ReadError(
                f"this is {other or 'a binary file of an unknown kind'}, not a recording that can be read. "
                "Export it as C3D or as delimited text."
            )

    def _decoder(self) -> codecs.IncrementalDecoder:
        return codecs.getincrementaldecoder(self._encoding)("replace")

    def opening(self) -> list[str]:
        """The first lines, without any padding of NUL."""
        block = next(self.blocks(), b"")
        lines = block.split(b"\n", OPENING_LINES)[:-1]
        if len(lines) < OPENING_LINES and self.last:
            lines.append(self.last)
        return b"\n".join(lines).replace(b"\0", b"").decode().split("\n")

    def blocks(self) -> Iterator[bytes]:
        """Each ends with a line feed, which is the only line ending in it."""
        decoder = self._decoder()
        rest, count, most = b"", 0, self._source.preview_bytes
        for block in self._source.blocks():
            if most and count >= most:
                self.stopped_early, rest = True, b""
                break
            size = len(block)
            block = decoder.decode(block).encode(errors="replace")
            block = rest + (block if count else block.removeprefix(codecs.BOM_UTF8))
            count += size
            # A carriage return at the very end may be half of a line ending.
            block, held = (block[:-1], b"\r") if block.endswith(b"\r") else (block, b"")
            if b"\r" in block:
                block = block.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            end = block.rfind(b"\n") + 1
            rest = block[end:] + held
            if len(rest) > MOST_LINE_BYTES:
                raise LimitError(f"a line is over {MOST_LINE_BYTES >> 20} MB long. Export a row for each sample.")
            if end:
                self.last = rest.rstrip(b"\r\0\x1a")
                yield block[:end]
        self.last = b"" if rest.endswith(b"\r") else rest.rstrip(b"\0\x1a")
        if rest.endswith(b"\r"):
            yield rest[:-1] + b"\n"


@dataclass(frozen=True)
class Grid:
    """Text that is no table, but a picture for each moment. A module of `formats/` binds one to `GRID`."""

    recognises: Callable[[str], object]
    load: Callable[[Lines], RawTable]
