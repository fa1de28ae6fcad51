"""Run an analysis on a stored recording. Results that are slow to make are kept in a disposable cache."""

import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from gaitcore.analyses import Analysis, Context
from gaitcore.errors import StorageError
from gaitcore.settings import Settings
from gaitcore.version import __version__
from gaitcore.workspace import codec, edits, jobs, recordings
from gaitcore.workspace.files import key_of, new_folder
from gaitcore.workspace.jobs import Job
from gaitcore.workspace.scope import Workspace

WORTH_KEEPING_S = 0.15
_KEPT_FOR_A_RECORDING = 6


def result(
    workspace: Workspace,
    analysis: Analysis,
    recording_id: str,
    settings: Settings,
    progress: Callable[[float], None] | None = None,
) -> Any:
    """With `progress`, which a job passes, the result is kept however quickly it came."""
    folder, stored_edits = _place(workspace, analysis, recording_id, settings)
    if (found := _read(folder)) is not None:
        return found
    context = Context(stored_edits, progress) if progress else Context(stored_edits)
    started = time.thread_time()
    made = analysis.run(recordings.load(workspace, recording_id), settings, context)
    if progress or time.thread_time() - started >= WORTH_KEEPING_S:
        # A full disk costs the next visit some time, and this one nothing.
        with suppress(StorageError), new_folder(folder, durable=False) as draft:
            codec.write(draft, made)
        _prune(folder.parent)
    return made


def cached(workspace: Workspace, analysis: Analysis, recording_id: str, settings: Settings) -> Any | None:
    return _read(_place(workspace, analysis, recording_id, settings)[0])


def key(workspace: Workspace, analysis: Analysis, recording_id: str, settings: Settings) -> str:
    """A hash of every input of a result."""
    return _place(workspace, analysis, recording_id, settings)[0].name


def unless_long(workspace: Workspace, analysis: Analysis, recording_id: str, settings: Settings) -> Any | None:
    """The result if it is kept or quick to make, and otherwise None: `job_for` then makes it."""
    if analysis.is_long(recordings.get(workspace, recording_id).profile, settings):
        return cached(workspace, analysis, recording_id, settings)
    return result(workspace, analysis, recording_id, settings)


def job_for(
    workspace: Workspace, analysis: Analysis, recording_id: str, settings: Settings, again: bool = False
) -> Job:
    """The job that makes a result. One that failed or was cancelled is not started anew, unless `again`."""
    job_key = key(workspace, analysis, recording_id, settings)
    last = jobs.latest(workspace, job_key)
    if last is not None and last.state in ("failed", "cancelled") and not again:
        return last
    arguments = {"analysis": analysis.name, "recording": recording_id, "settings": settings.to_dict()}
    return jobs.submit(workspace, "analyse", arguments, "Analysing the recording", job_key)


def _place(
    workspace: Workspace, analysis: Analysis, recording_id: str, settings: Settings
) -> tuple[Path, dict[str, Any]]:
    """The cache folder, named by every input, and the edits among those inputs."""
    stored = recordings.get(workspace, recording_id)
    found = edits.applying_to(workspace, analysis.edits, recording_id=stored.id)
    hashed = key_of(analysis.name, stored.reading, stored.start, stored.conditions, settings, found, __version__)
    return workspace.folder / "cache" / stored.id / hashed, found


def _read(folder: Path) -> Any | None:
    if not folder.is_dir():
        return None
    try:
        folder.touch()
        return codec.read(folder)
    except (OSError, ValueError, TypeError, EOFError):
        shutil.rmtree(folder, ignore_errors=True)
        return None


def _prune(folder: Path) -> None:
    with suppress(OSError):
        kept = sorted(folder.glob("[!.]*"), key=lambda path: path.stat().st_mtime, reverse=True)
        for path in kept[_KEPT_FOR_A_RECORDING:]:
            shutil.rmtree(path, ignore_errors=True)
