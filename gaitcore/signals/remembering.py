"""Answers that depend on samples alone, which a changed setting need not wait for again."""

import hashlib
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from gaitcore.recording import Channel

T = TypeVar("T")
_MOST_KEPT = 2000


def by_samples(function: Callable[..., T]) -> Callable[..., T]:
    """Remembers a function of short channels by their content, since each request opens its recording anew."""
    kept: dict[Any, T] = {}

    @wraps(function)
    def remembered(*channels: Channel) -> T:
        key = tuple(map(_content, channels))
        try:
            return kept[key]
        except KeyError:
            if len(kept) >= _MOST_KEPT:
                kept.clear()
            return kept.setdefault(key, function(*channels))

    return remembered


def _content(channel: Channel) -> tuple[bytes, str]:
    values = np.ascontiguousarray(channel.values)
    described = [getattr(channel, name) for name in channel.__dataclass_fields__ if name != "values"]
    return hashlib.sha256(values.data).digest(), repr((values.dtype, described))
