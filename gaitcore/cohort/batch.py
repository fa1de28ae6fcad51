"""Run a cohort on this computer's cores or a Dask cluster, keeping each finished file so that a second run resumes."""

import os
import secrets
import shutil
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass
from pathlib import Path

from joblib import cpu_count
from joblib.externals.loky import get_reusable_executor
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from gaitcore.cohort.work import Outcome, Task, analyse, failure
from gaitcore.cohort.workers import end_with, saying_when_unattended
from gaitcore.errors import InvalidValueError
from gaitcore.hashing import hash_if_there
from gaitcore.version import __version__
from gaitcore.workspace.storage import codec
from gaitcore.workspace.storage.files import key_of, new_folder

Work = Callable[[Task], Outcome]
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
_CRASHED = "The process that analysed this file died. The file may be damaged, or need more memory."


@dataclass(frozen=True)
class Finished:
    """A task whose outcome lies in `kept`, so that thousands of files' steps need not be in memory."""

    task: Task
    sha256: str
    kept: Path
    resumed: bool

    def outcome(self) -> Outcome:
        return codec.read(self.kept)


def run(tasks: Sequence[Task], progress_folder: Path, jobs: int | None, scheduler: str | None) -> list[Finished]:
    """Shows its progress on a terminal or in a notebook."""
    finished = {task.entry.file: _kept_for(task, progress_folder) for task in tasks}
    for stale in set(progress_folder.glob("*")) - {each.kept for each in finished.values() if each.resumed}:
        shutil.rmtree(stale, ignore_errors=True)
    left = [each.task for each in finished.values() if not each.resumed]
    console, columns = Console(stderr=True), (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, disable=not (console.is_terminal or console.is_jupyter)) as progress:
        bar = progress.add_task("Analysing", total=len(tasks), completed=len(tasks) - len(left))
        for task, outcome in _on_cluster(left, scheduler) if scheduler and left else on_cores(left, jobs):
            with new_folder(finished[task.entry.file].kept, durable=False) as draft:
                codec.write(draft, outcome)
            progress.advance(bar)
    return list(finished.values())


def _kept_for(task: Task, progress_folder: Path) -> Finished:
    """A file is analysed again when it, its conditions, a setting or the version has changed, or when it failed."""
    sha256 = hash_if_there(task.path)
    # Not the entry's labels, so that regrouping a study analyses nothing again.
    entry = task.entry.file, task.entry.conditions, task.entry.columns.get("side")
    plan = task.plan.of(None), [each for each in task.plan.recordings if each.begins_with(sha256)]
    # Nothing shows whether a researcher's function, or what it calls, has changed.
    version = secrets.token_hex() if task.measures else __version__
    kept = progress_folder / key_of(sha256, entry, plan, task.options, task.conditions, task.details, version)
    return Finished(task, sha256, kept, _succeeded(kept))


def _succeeded(kept: Path) -> bool:
    try:
        return "error" not in codec.read(kept).row
    except (OSError, ValueError):
        return False


def on_cores(tasks: Sequence[Task], jobs: int | None, work: Work = analyse) -> Iterator[tuple[Task, Outcome]]:
    """Each task with its outcome, as it ends. If a process dies, the tasks under way are tried singly to find why."""
    workers = max(min(jobs or cpu_count(), len(tasks)), 1)
    waiting, suspects = deque(tasks), deque[Task]()
    running: dict[Future[Outcome], tuple[Task, bool]] = {}
    while waiting or suspects or running:
        alone = bool(suspects) or any(singly for _, singly in running.values())
        source = suspects if alone else waiting
        while source and len(running) < (1 if alone else 2 * workers):
            try:
                future = get_reusable_executor(
                    workers, env=_ONE_THREAD, initializer=end_with, initargs=(os.getpid(),)
                ).submit(work, source[0])
            except BrokenExecutor:
                break
            running[future] = source.popleft(), alone
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            task, singly = running.pop(future)
            if not isinstance(future.exception(), BrokenExecutor):
                yield task, future.result()
            elif singly:
                yield task, failure(_CRASHED)
            else:
                suspects.append(task)


def _on_cluster(tasks: Sequence[Task], scheduler: str) -> Iterator[tuple[Task, Outcome]]:
    """Every worker needs this version of Gaitcore, and the folder at the same path."""
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise InvalidValueError('--scheduler needs Dask. Install Gaitcore with its "cluster" extra.') from error
    try:
        client = Client(scheduler, timeout=20)
    except (OSError, ValueError) as error:
        raise InvalidValueError(f"No Dask scheduler answers at {scheduler}.") from error
    with client, saying_when_unattended(client):
        pending = dict(zip(client.map(analyse, list(tasks), pure=False), tasks, strict=True))
        for future in as_completed(list(pending)):
            crash = future.exception()
            yield pending.pop(future), failure(f"{_CRASHED} ({type(crash).__name__})") if crash else future.result()
            future.release()
