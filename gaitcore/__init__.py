"""Gait force analysis. `gaitcore.read(path)` gives a `Recording`, and `gaitcore.analyse` its result."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gaitcore.errors import GaitcoreError
from gaitcore.version import __version__

if TYPE_CHECKING:
    from gaitcore.cohort.folder import run_batch
    from gaitcore.cohort.repeating import repeat
    from gaitcore.cohort.study import run_study
    from gaitcore.notebook import analyse, plots, sample_recording, write_report
    from gaitcore.notices import Notice
    from gaitcore.readers import ReadOptions, read
    from gaitcore.recording import Channel, Conditions, Quantity, Recording
    from gaitcore.symmetry.custom import Measure, Step

__all__ = [
    "Channel",
    "Conditions",
    "GaitcoreError",
    "Measure",
    "Notice",
    "Quantity",
    "ReadOptions",
    "Recording",
    "Step",
    "__version__",
    "analyse",
    "plots",
    "read",
    "repeat",
    "run_batch",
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
_HOMES = {
    **dict.fromkeys(("read", "ReadOptions"), "readers"),
    **dict.fromkeys(("analyse", "plots", "sample_recording", "write_report"), "notebook"),
    **dict.fromkeys(("Measure", "Step"), "symmetry.custom"),
    "Notice": "notices",
    "repeat": "cohort.repeating",
    "run_batch": "cohort.folder",
    "run_study": "cohort.study",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `gaitcore --help` does not wait for NumPy and SciPy.
    if name in _PUBLIC_MODULES:
        return import_module(f"gaitcore.{name}")
    if name in __all__:
        return getattr(import_module(f"gaitcore.{_HOMES.get(name, 'recording')}"), name)
    raise AttributeError(f"module 'gaitcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_PUBLIC_MODULES])
