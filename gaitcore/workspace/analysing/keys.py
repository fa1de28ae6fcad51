"""The one way to name what is cached: a hash of every input."""

from collections.abc import Iterable, Mapping
from typing import Any

from gaitcore.version import __version__
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.storage.files import key_of

VERSION = (__version__, 13)
"""Raise the number when a result, a summary or a status changes between two releases."""


def cache_key(what: Any, inputs: Iterable[tuple[StoredRecording, Mapping[str, Any]]], pooled: bool = False) -> str:
    """`what` is made, with its settings, from each recording with its edits.

    Names set the order of `pooled` trials that have the same time, and the order sets the resampling.
    """
    read = [(each.reading, each.start, each.conditions, pooled and each.name, edits) for each, edits in inputs]
    return key_of(what, read, VERSION)
