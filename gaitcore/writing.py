"""Write the files that users ask for. Each appears whole, or what was there before stays."""

import errno
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from gaitcore.errors import StorageError

_DRAFT = ".gaitcore-{}.tmp"
Content = bytes | str | Iterable[bytes] | Iterable[str]
"""A file, whole or in pieces. Text becomes UTF-8, with its line ends as given."""


def write_file(path: Path, content: Content) -> None:
    write_files({path: content})


def write_files(contents: Mapping[Path, Content]) -> None:
    """Files that belong together: none is replaced until all are written."""
    with ExitStack() as drafts:
        for path, content in contents.items():
            file = drafts.enter_context(whole_file(path))
            for piece in [content] if isinstance(content, bytes | str) else content:
                file.write(piece.encode() if isinstance(piece, str) else piece)
            file.flush()


@contextmanager
def whole_file(path: Path, mode: int = 0o666) -> Iterator[IO[bytes]]:
    """A draft to write and read, which takes the place of `path` unless the block raises. Its folder is made."""
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device must not be replaced by a file.
            with path.open("wb") as file:
                yield file
            return
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with _draft_of(path.resolve(), mode) as draft:
            yield draft
    except OSError as error:
        raise StorageError(f"{path} cannot be written ({error.strerror}).") from error


@contextmanager
def _draft_of(target: Path, mode: int) -> Iterator[IO[bytes]]:
    target.parent.mkdir(parents=True, exist_ok=True)
    for earlier in target.parent.glob(_DRAFT.format("*")):
        # One that was killed leaves its draft. An empty one may be about to be locked, and Windows keeps an open one.
        with suppress(OSError), ExitStack() as locks:
            _lock(earlier, locks)
            if earlier.stat().st_size or time.time() - earlier.stat().st_mtime > 60:
                earlier.unlink()
    draft, locks = target.with_name(_DRAFT.format(secrets.token_hex(8))), ExitStack()
    try:
        draft.touch(mode)
        with suppress(OSError):
            _lock(draft, locks, wait=True)
        with suppress(OSError):
            shutil.copymode(target, draft)
        with draft.open("w+b") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        locks.close()
        draft.unlink(missing_ok=True)


def _lock(path: Path, held: ExitStack, wait: bool = False) -> None:
    """Until `held` closes or the process dies."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(held.enter_context(path.open("r+b")), fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
