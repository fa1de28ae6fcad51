"""Stored arrays, mapped into memory."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from gaitcore.recording import BLOCK_SAMPLES


def open_array(path: Path) -> np.ndarray[Any, Any]:
    """NumPy's map keeps its file open, and macOS allows 256 open files, which a few trials' channels exceed.

    Arrow's map does not. Only a long array keeps NumPy's, whose pages `release` can give back.
    """
    values = np.load(path, mmap_mode="r")
    if values.size > BLOCK_SAMPLES:
        return np.asarray(values)
    with pa.memory_map(str(path)) as file:
        stored = np.frombuffer(file.read_buffer(), values.dtype, values.size, values.offset)
    return stored.reshape(values.shape, order="F" if np.isfortran(values) else "C")
