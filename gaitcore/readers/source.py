"""A file's bytes, whether on disk or packed, and the choice among the recordings that it holds."""

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from gaitcore.errors import GaitcoreError, LimitError, ReadError
from gaitcore.progress import Progress
from gaitcore.readers.limits import MOST_PARTS, check_packing
from gaitcore.readers.questions import NeedsPartError
from gaitcore.signals.arrays import temporary_file, temporary_space

BLOCK_BYTES = 4 << 20
_MAGIC_BYTES = 4096
_DEEPEST_PACKING = 3
_WITHIN = " > "
_STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}
_NO_RECORDING = re.compile(
    r"(^|/)(\.[^./]|~\$|__MACOSX/|meta/|readme|licen[cs]e|thumbs\.db|(metadata|annotation)\.csv)"
    r"|/$|\.(md|pdf|png|jpe?g|docx?|json|xml|html?|mp4|avi)$",
    re.IGNORECASE,
)
_PHONE_ACCELERATION = ("TotalAcceleration.csv", "Accelerometer.csv")


class Source:
    """`preview_bytes`, when set, asks a reader to stop early. `parts` is what the file offered to choose from.

    `companion` is another part, without which the chosen one is incomplete.
    """

    def __init__(
        self,
        file: IO[bytes],
        size: int,
        name: str,
        part: str | None = None,
        progress: Progress | None = None,
        preview_bytes: int | None = None,
        encoding: str | None = None,
    ) -> None:
        self.name, self.preview_bytes, self.encoding = name, preview_bytes, encoding
        self.parts: tuple[str, ...] = ()
        self.companion: str | None = None
        self.held = ExitStack()
        self._outer, self._file, self._size, self._progress = file, file, size, progress
        self._wanted, self._chosen = part, ""
        self.magic = self.first(_MAGIC_BYTES)

    def first(self, count: int) -> bytes:
        with self._reading():
            self._file.seek(0)
            return self._file.read(count)

    def blocks(self, start: int = 0) -> Iterator[bytes]:
        """The bytes from `start` on, with progress reported and the unpacked size held to its limit."""
        with self._reading():
            self._file.seek(start)
        while True:
            with self._reading():
                block = self._file.read(BLOCK_BYTES)
            if not block:
                return
            start += len(block)
            position = self._outer.tell()
            check_packing(start, position)
            yield block
            self.report(position / self._size)

    def report(self, share: float) -> None:
        if self._progress:
            self._progress(min(share, 1.0))

    def whole(self) -> IO[bytes]:
        """A file that is quick to seek in, for libraries that jump about."""
        if self._file is not self._outer:
            with temporary_space():
                copy = self.held.enter_context(temporary_file())
                copy.writelines(self.blocks())
            self.continue_with(copy)
        self._file.seek(0)
        return self._file

    def continue_with(self, file: IO[bytes]) -> None:
        """Go on with a temporary file in place of the original."""
        self._outer = self._file = file
        self._size = max(file.seek(0, 2), 1)
        self.magic = self.first(_MAGIC_BYTES)

    def choose(self, names: Sequence[str], what: str) -> int:
        """Which of several recordings to read. A part is given by its name, or its number from 1."""
        if len(names) > MOST_PARTS:
            raise LimitError(f"the file holds {len(names):,} {what}, and the limit is {MOST_PARTS:,}. Split it.")
        if len(names) == 1:
            return 0
        self.parts = tuple(self._chosen + name for name in names)
        wanted = self._wanted or ""
        own, _, rest = (wanted, "", "") if wanted in names else wanted.partition(_WITHIN)
        numbers = [str(at + 1) for at in range(len(names))]
        if own not in names and own not in numbers:
            choices = ", ".join(f'{at + 1} "{name}"' for at, name in enumerate(names[:12]))
            found = f'has no part "{own}"; it holds' if own else "holds"
            raise NeedsPartError(
                f"the file {found} {len(names)} {what} ({choices}{', …' if len(names) > 12 else ''}). "
                f'Choose one, or pass --part "{self._chosen}1".'
            )
        at = names.index(own) if own in names else numbers.index(own)
        self._wanted, self._chosen = rest, self._chosen + names[at] + _WITHIN
        return at

    def unpack(self) -> None:
        """Go into gzip, bzip2, xz and zip until the content is something else."""
        for _ in range(_DEEPEST_PACKING + 1):
            opener = next((each for magic, each in _STREAMS.items() if self.magic.startswith(magic)), None)
            if opener:
                self._file = self.held.enter_context(opener(self.whole()))
            elif not self.magic.startswith(b"PK") or not self._enter_zip():
                return
            self.magic = self.first(_MAGIC_BYTES)
        raise LimitError(f"the file is packed more than {_DEEPEST_PACKING} times over. Unpack it first.")

    def _enter_zip(self) -> bool:
        """False for a spreadsheet, which is a zip too."""
        if self.magic[2:4] not in (b"\x03\x04", b"\x05\x06"):
            return False
        file = self.whole()
        with damaged("zip"):
            archive = zipfile.ZipFile(file)
        names = archive.namelist()
        if {"[Content_Types].xml", "mimetype"} & set(names):
            return False
        if "info.txt" in names and {"log.bin", "activity.bin"} & set(names):
            raise ReadError("this is an ActiGraph .gt3x file. Export it from ActiLife as raw CSV.")
        names = [name for name in names if not _NO_RECORDING.search(name)]
        phone = [name for wanted in _PHONE_ACCELERATION for name in names if PurePosixPath(name).name == wanted]
        if phone and not self._wanted and len({PurePosixPath(name).parent for name in phone}) == 1:
            self._wanted = phone[0]
            gravity = str(PurePosixPath(phone[0]).with_name("Gravity.csv"))
            self.companion = gravity if gravity in names and not phone[0].endswith(_PHONE_ACCELERATION[0]) else None
        if not names:
            raise ReadError("the zip holds no recording.")
        member = archive.getinfo(names[self.choose(names, "files")])
        check_packing(member.file_size, member.compress_size)
        if member.flag_bits & 1:
            raise ReadError("the zip is locked with a password. Unpack it first.")
        with damaged("zip"):
            self._file = self.held.enter_context(archive.open(member))
        self.name = PurePosixPath(member.filename).name
        return True

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (OSError, EOFError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
            if self._file is self._outer:
                raise
            raise ReadError("the packed file is damaged or cut short. Copy or pack it again.") from error


@contextmanager
def damaged(format_name: str) -> Iterator[None]:
    """Around another library's parser, which may raise anything at a damaged file, even a Rust panic."""
    try:
        yield
    except (GaitcoreError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise ReadError(f"this {format_name} file is damaged or cut short. Export or copy it again.") from error
