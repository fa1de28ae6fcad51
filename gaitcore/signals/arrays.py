"""Columns too long for memory: built in blocks, kept in temporary files, and mapped."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import IO

import numpy as np

from gaitcore.errors import StorageError
from gaitcore.recording import BLOCK_SAMPLES, Floats, in_blocks, release

MEMORY_BYTES = 96 << 20
_PIECES = 16
SCRATCH: ContextVar[Path | None] = ContextVar("scratch", default=None)
"""Where temporary files go during one reading. None is the system's folder."""


def temporary_file() -> IO[bytes]:
    """It has no name, so not even a crash leaves it behind."""
    return tempfile.TemporaryFile(dir=SCRATCH.get())


class Spool:
    """Gathers blocks of columns. Past `MEMORY_BYTES` they go to disk, as float32 unless `precise`."""

    def __init__(self, precise: Sequence[bool], on_disk: bool = False) -> None:
        self._types = [np.float64 if each else np.float32 for each in precise]
        self._room = 0 if on_disk else MEMORY_BYTES
        self._blocks: list[Sequence[Floats]] = []
        self._files: list[IO[bytes]] = []
        self.rows = 0

    def add(self, columns: Sequence[Floats]) -> None:
        self._blocks.append(columns)
        self._room -= sum(column.nbytes for column in columns)
        self.rows += len(columns[0])
        if self._room >= 0:
            return
        with temporary_space(), np.errstate(over="ignore"):
            self._files = self._files or [temporary_file() for _ in self._types]
            for block in self._blocks:
                for file, kind, column in zip(self._files, self._types, block, strict=True):
                    file.write(np.ascontiguousarray(column, kind).data)
        self._blocks.clear()

    def finish(self) -> list[Floats]:
        if not self._files:
            return [np.concatenate([np.empty(0), *(b[at] for b in self._blocks)]) for at in range(len(self._types))]
        columns: list[Floats] = []
        with temporary_space():
            for file, kind in zip(self._files, self._types, strict=True):
                with file:
                    file.flush()
                    columns.append(np.memmap(file, kind, "r", shape=self.rows))
        return columns


@contextmanager
def temporary_space() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StorageError(
            f"the disk cannot hold the temporary copy of a recording this long ({error.strerror}). "
            "Free some space and try again."
        ) from error


def mapped(function: Callable[..., Floats], *columns: Floats) -> Floats:
    """`function` of columns of one length, sample by sample, without holding a long one in memory."""
    if not isinstance(columns[0], np.memmap):
        return function(*columns)
    spool = Spool([columns[0].dtype == np.float64], on_disk=True)
    for blocks in zip(*map(in_blocks, columns), strict=True):
        spool.add([function(*blocks)])
    return spool.finish()[0]


def added(*columns: Floats) -> Floats:
    return mapped(lambda *blocks: np.sum(blocks, axis=0), *columns)


def sampled(values: Floats) -> Floats:
    """Enough of a column to judge it by: all of it, or evenly spread pieces of a long one."""
    if len(values) <= BLOCK_SAMPLES:
        return np.asarray(values, float)
    size = BLOCK_SAMPLES // _PIECES
    starts = np.linspace(0, len(values) - size, _PIECES).astype(int)
    pieces = np.concatenate([values[start : start + size] for start in starts], dtype=float)
    release(values)
    return pieces


def known(values: Floats) -> Floats:
    """The samples of `sampled` that are not missing."""
    pieces = sampled(values)
    return pieces[~np.isnan(pieces)]


def known_span(values: Floats) -> slice:
    """From the first sample that is not missing to the last."""
    if len(values) and not np.isnan(values[[0, -1]]).any():
        return slice(0, len(values))
    first, stop, at = None, 0, 0
    for block in in_blocks(values):
        present = ~np.isnan(block)
        if present.any():
            first = at + int(present.argmax()) if first is None else first
            stop = at + len(block) - int(present[::-1].argmax())
        at += len(block)
    return slice(first or 0, stop)


def finite(values: Floats) -> Floats:
    """As floats, with NaN for infinities and for the huge numbers that some devices write for a missing sample."""
    values = np.asarray(values, float)
    wild = np.abs(values) > 1e30
    return np.where(wild, np.nan, values) if wild.any() else values
