"""Results on disk without pickles: a JSON tree, and an `.npy` or Arrow file for each array and table."""

import dataclasses
import json
import sys
from collections.abc import Callable, Mapping
from datetime import datetime
from enum import Enum
from functools import lru_cache
from io import BytesIO
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyarrow import feather

from gaitcore.workspace.storage.arrays import open_array

_TREE = "tree.json"
_SMALL_TABLE_BYTES = 128 << 10


def write(folder: Path, value: Any) -> None:
    numbers = count()

    def encoded(item: Any) -> Any:
        if type(item) in (str, float, int, bool, type(None)):
            return item
        if isinstance(item, np.ndarray):
            np.save(folder / (name := f"{next(numbers)}.npy"), item, allow_pickle=False)
            return {"array": name}
        if isinstance(item, pd.DataFrame):
            feather.write_feather(item, folder / (name := f"{next(numbers)}.arrow"), compression="uncompressed")
            return {"table": name}
        if isinstance(item, Enum):
            return {"class": _name_of(item), "value": item.value}
        if dataclasses.is_dataclass(item):
            fields = [[each.name, encoded(getattr(item, each.name))] for each in dataclasses.fields(item) if each.init]
            return {"class": _name_of(item), "fields": fields}
        if isinstance(item, Mapping):
            return {"mapping": [[encoded(key), encoded(each)] for key, each in item.items()]}
        if isinstance(item, tuple):
            return {"tuple": [encoded(each) for each in item]}
        if isinstance(item, list):
            return [encoded(each) for each in item]
        if isinstance(item, datetime):
            return {"datetime": item.isoformat()}
        return item.item() if isinstance(item, np.generic) else item

    (folder / _TREE).write_text(json.dumps(encoded(value)), "utf-8")


def read(folder: Path) -> Any:
    def decoded(item: dict[str, Any]) -> Any:
        """Its parts are decoded already."""
        if "fields" in item:
            return _class_named(item["class"])(**dict(item["fields"]))
        if "class" in item:
            return _class_named(item["class"])(item["value"])
        ((kind, held),) = item.items()
        return kinds[kind](held)

    kinds: dict[str, Callable[[Any], Any]] = {
        "array": lambda name: open_array(folder / name),
        "table": lambda name: _table(folder / name),
        "mapping": dict,
        "tuple": tuple,
        "datetime": datetime.fromisoformat,
    }
    return json.loads((folder / _TREE).read_bytes(), object_hook=decoded)


def _table(path: Path) -> pd.DataFrame:
    """A small table takes far longer to decode than to read, so it is remembered by its bytes."""
    if path.stat().st_size > _SMALL_TABLE_BYTES:
        return feather.read_feather(path, use_threads=False)
    return _small_table(path.read_bytes()).copy()


@lru_cache(maxsize=128)
def _small_table(stored: bytes) -> pd.DataFrame:
    return feather.read_feather(BytesIO(stored), use_threads=False)


def _name_of(item: object) -> str:
    return f"{type(item).__module__}:{type(item).__name__}"


def _class_named(name: str) -> type:
    """Only the library's own dataclasses and enums, from modules that are loaded already."""
    module, _, attribute = name.partition(":")
    found = getattr(sys.modules.get(module), attribute, None) if module.startswith("gaitcore.") else None
    if not isinstance(found, type) or not (dataclasses.is_dataclass(found) or issubclass(found, Enum)):
        raise ValueError(f"{name} is not a class of results")
    return found
