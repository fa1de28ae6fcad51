"""Write to the data folder so that a crash or a full disk leaves nothing half-made."""

import errno
import hashlib
import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from gaitcore.errors import StorageError
from gaitcore.hashing import file_hash
from gaitcore.results import plain

HASHES = "hashes.json"


@contextmanager
def storing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise StorageError("The disk is full, so nothing was stored. Free some space and try again.") from error
        raise StorageError(f"The data folder cannot be written to ({error.strerror}). Nothing was stored.") from error


def sync(path: Path) -> None:
    if path.is_dir() and os.name == "nt":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def new_folder(target: Path, durable: bool = True) -> Iterator[Path]:
    """A folder to fill, which appears as `target` only when whole. Targets are named by their content.

    A `durable` one is synced, and lists the hash of each of its files.
    """
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with storing():
            draft.mkdir(parents=True)
            yield draft
            if durable:
                (draft / HASHES).write_text(json.dumps({path.name: file_hash(path) for path in draft.iterdir()}))
                for path in [*draft.iterdir(), draft]:
                    sync(path)
            try:
                draft.rename(target)
            except OSError:
                if not target.is_dir():
                    raise
            if durable:
                sync(target.parent)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def keep_file(source: Path, target: Path) -> None:
    """Make `target` a lasting copy of `source`, which stays where it is."""
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with storing():
            target.parent.mkdir(parents=True, exist_ok=True)
            try:
                os.link(source, draft)
            except OSError:
                shutil.copyfile(source, draft)
            sync(draft)
            draft.replace(target)
            sync(target.parent)
    finally:
        draft.unlink(missing_ok=True)


def blocks(file: IO[bytes]) -> Iterator[bytes]:
    """From its start."""
    file.seek(0)
    yield from iter(lambda: file.read(1 << 20), b"")


def key_of(*inputs: Any) -> str:
    return hashlib.sha256(json.dumps(plain(inputs), sort_keys=True).encode()).hexdigest()[:32]
