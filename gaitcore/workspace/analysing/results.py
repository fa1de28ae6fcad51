"""Run an analysis on a stored recording. Results that are slow, or on a page, are kept in a disposable cache."""

import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from gaitcore.analyses import Analysis, Context
from gaitcore.errors import StorageError
from gaitcore.progress import Progress
from gaitcore.settings import Settings
from gaitcore.workspace import edits, jobs, recordings
from gaitcore.workspace.analysing import shins, trials
from gaitcore.workspace.analysing.keys import cache_key
from gaitcore.workspace.jobs import Job
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage import cache

Subject = str | Sequence[str]
"""A recording's id. For an analysis that pools, it stands for its whole session, and a list for just those in it."""

WORTH_KEEPING_S = 0.1
_LOCKS: WeakValueDictionary[Path, threading.Lock] = WeakValueDictionary()
_LOCKS_LOCK = threading.Lock()


@dataclass(frozen=True)
class _Entry:
    """A result's place in the cache, which is named by every input, and the edits before and after it."""

    analysis: Analysis
    folder: Path
    listed: Sequence[StoredRecording]
    inputs: list[dict[str, Any]]
    amendments: dict[str, Any]

    def amended(self, made: Any) -> Any:
        for kind, amend in self.analysis.amend.items() if made is not None else ():
            made = amend(made, self.amendments.get(kind))
        return made


def result(
    workspace: Workspace,
    analysis: Analysis,
    subject: Subject,
    settings: Settings,
    progress: Progress | None = None,
    *,
    keep: bool = False,
) -> Any:
    """With `keep`, or with `progress`, which a job passes, the result is kept however quickly it came."""
    return _made(workspace, _entry(workspace, analysis, subject, settings), settings, progress, keep)


def _made(workspace: Workspace, entry: _Entry, settings: Settings, progress: Progress | None, keep: bool) -> Any:
    analysis = entry.analysis
    # The parts of a page ask together. One of them makes the result, and the others then find it.
    with _lock_for(entry.folder):
        if (made := cache.read(entry.folder)) is None:
            context = Context(entry.inputs[0], each=entry.inputs)
            context = replace(context, progress=progress) if progress else context
            started = time.thread_time()
            made = analysis.run([recordings.opened(workspace, each) for each in entry.listed], settings, context)
            # A pooled result would outlive the erasing of a recording in it, and is quick to make again.
            if not analysis.pools and (keep or progress or time.thread_time() - started >= WORTH_KEEPING_S):
                # A full disk costs the next visit some time, and this one nothing.
                with suppress(StorageError):
                    cache.keep(workspace, entry.folder, made, [entry.listed[0].id])
    return entry.amended(made)


def cached(workspace: Workspace, analysis: Analysis, subject: Subject, settings: Settings) -> Any | None:
    entry = _entry(workspace, analysis, subject, settings)
    return entry.amended(cache.read(entry.folder))


def key(workspace: Workspace, analysis: Analysis, subject: Subject, settings: Settings) -> str:
    """A hash of every input of a cached result."""
    return _entry(workspace, analysis, subject, settings).folder.name


def unless_long(
    workspace: Workspace, analysis: Analysis, subject: Subject, settings: Settings, keep: bool = True
) -> Any | None:
    """The result if it is kept or quick to make, and otherwise None: `job_for` then makes it."""
    entry = _entry(workspace, analysis, subject, settings)
    if analysis.is_long(entry.listed[0].profile, settings):
        return entry.amended(cache.read(entry.folder))
    return _made(workspace, entry, settings, None, keep)


def job_for(workspace: Workspace, analysis: Analysis, subject: Subject, settings: Settings, again: bool = False) -> Job:
    """The job that makes a result. One that failed or was cancelled is not started anew, unless `again`."""
    job_key = key(workspace, analysis, subject, settings)
    last = jobs.latest(workspace, job_key)
    if last is not None and last.state in ("failed", "cancelled") and not again:
        return last
    arguments = {"analysis": analysis.name, "recording": subject, "settings": settings.to_dict()}
    return jobs.submit(workspace, "analyse", arguments, "Analysing the recording", job_key)


def _entry(workspace: Workspace, analysis: Analysis, subject: Subject, settings: Settings) -> _Entry:
    listed = recordings_of(workspace, analysis, subject)
    found = [edits_of(workspace, analysis, stored) for stored in listed]
    inputs = [{kind: edit for kind, edit in own.items() if kind not in analysis.amend} for own in found]
    name = cache_key((analysis.name, settings), zip(listed, inputs, strict=True), analysis.pools)
    folder = workspace.folder / "cache" / listed[-1].id / name
    return _Entry(analysis, folder, listed, inputs, found[0])


def edits_of(workspace: Workspace, analysis: Analysis, stored: StoredRecording) -> dict[str, Any]:
    """All that the analysis reads."""
    return shins.up_to_date(workspace, stored, edits.of_stored(workspace, analysis.edits, stored))


def recordings_of(workspace: Workspace, analysis: Analysis, subject: Subject) -> list[StoredRecording]:
    if not isinstance(subject, str):
        return trials.chosen(workspace, subject)
    stored = recordings.get(workspace, subject)
    return trials.session_of(workspace, stored) if analysis.pools else [stored]


def _lock_for(folder: Path) -> threading.Lock:
    with _LOCKS_LOCK:
        return _LOCKS.setdefault(folder, threading.Lock())
