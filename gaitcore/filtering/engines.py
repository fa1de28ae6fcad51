"""The two ways to take one mode out of a signal: our compiled kernel, and the `emd` package."""

import logging
import threading
from collections.abc import Callable
from importlib import import_module
from typing import Any

from gaitcore.errors import UnsuitableRecordingError
from gaitcore.filtering.settings import SiftSettings
from gaitcore.recording import Floats

ModeFinder = Callable[[Floats, Floats], bool]
"""Writes a signal's fastest mode into the second array, or returns False when it has no oscillation."""

_importing = threading.Lock()


def emd_package() -> Any:
    """`emd`, imported on first use. Importing it switches off every logger that exists, which is undone here."""
    with _importing:
        loggers = list(logging.root.manager.loggerDict.values())
        working = [each for each in loggers if isinstance(each, logging.Logger) and not each.disabled]
        package = import_module("emd")
        for logger in working:
            logger.disabled = False
    return package


def mode_finder(settings: SiftSettings, length: int) -> ModeFinder:
    if settings.engine == "emd":
        return _through_package(settings.stop)
    from gaitcore.filtering import kernel

    work = kernel.scratch(length)
    return lambda signal, mode: kernel.sift_mode(signal, mode, settings.stop, work)


def _through_package(stop: float) -> ModeFinder:
    # Not its whole sifts: they fail on a signal with no mode, print to standard output and reseed NumPy.
    package = emd_package()

    def find(signal: Floats, mode: Floats) -> bool:
        try:
            found, oscillates = package.sift.get_next_imf(signal[:, None], sd_thresh=stop, energy_thresh=None)
        except package.support.EMDSiftCovergeError as error:
            raise UnsuitableRecordingError(
                f"The emd package did not reach the stop rule of {stop:g}. Raise it, or use Gaitcore's engine."
            ) from error
        if oscillates:
            mode[:] = found[:, 0]
        return bool(oscillates)

    return find
