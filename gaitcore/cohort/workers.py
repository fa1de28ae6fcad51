"""Keep a cohort's workers and the command that waits for them from outliving each other in silence."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_LOOK_S = 1.0


def end_with(parent_pid: int) -> None:
    """Run in each worker. One whose command is killed would otherwise wait for work for ever."""

    def watch() -> None:
        while os.getppid() == parent_pid:
            time.sleep(_LOOK_S)
        os._exit(1)

    # On Windows a process keeps its dead parent's id, and that may be a launcher's.
    if sys.platform != "win32":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def saying_when_unattended(client: Any) -> Iterator[None]:
    """The wait goes on, since a cluster's queue may bring a worker hours later."""
    done = threading.Event()

    def watch() -> None:
        had_workers = True
        while not done.wait(_LOOK_S):
            with suppress(OSError):
                if (has_workers := bool(client.nthreads())) != had_workers:
                    waiting = "The Dask cluster has no worker. Waiting for one; after Ctrl+C a second run resumes."
                    print("The Dask cluster has a worker again." if has_workers else waiting, file=sys.stderr)
                had_workers = has_workers

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join(5)
