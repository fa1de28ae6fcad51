"""Gait force analysis. `gaitcore.read(path)` gives a `Recording`, and `gaitcore.analyse` its result."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gaitcore.errors import GaitcoreError
from gaitcore.version import __version__

if TYPE_CHECKING:
    from gaitcore.cohort.study import run_study
    from gaitcore.notebook import analyse, plots, sample_recording, write_report
    from gaitcore.readers import ReadOptions, read
    from gaitcore.recording import Channel, Conditions, Quantity, Recording

__all__ = [
    "Channel",
    "Conditions",
    "GaitcoreError",
    "Quantity",
    "ReadOptions",
    "Recording",
    "__version__",
    "analyse",
    "plots",
    "read",
    "run_study",
    "sample_recording",
    "write_report",
]

_PUBLIC_MODULES = (
    "activity",
    "filtering",
    "overground",
    "quality",
    "readers",
    "running",
    "studies",
    "symmetry",
    "tibia",
    "trends",
    "walking",
)
"""Their `__all__`, with the one above, is the public API."""


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `gaitcore --help` does not wait for NumPy and SciPy.
    if name in _PUBLIC_MODULES:
        return import_module(f"gaitcore.{name}")
    if name in ("read", "ReadOptions"):
        return getattr(import_module("gaitcore.readers"), name)
    if name in ("analyse", "plots", "sample_recording", "write_report"):
        return getattr(import_module("gaitcore.notebook"), name)
    if name == "run_study":
        return import_module("gaitcore.cohort.study").run_study
    if name in __all__:
        return getattr(import_module("gaitcore.recording"), name)
    raise AttributeError(f"module 'gaitcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_PUBLIC_MODULES])
