import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
from distributed import LocalCluster

from gaitcore.cohort import batch, workers
from tests.support import eventually, running

pytestmark = pytest.mark.slow
_WAITING = """if True:
    import os
    from gaitcore.cohort.batch import on_cores
    for _, pid in on_cores([1], 1, lambda _: os.getpid()):
        print(pid, flush=True), input()"""


@pytest.mark.skipif(sys.platform == "win32", reason="a worker cannot tell there that its parent died")
def test_a_worker_ends_when_its_command_is_killed():
    def has_ended():
        with suppress(psutil.NoSuchProcess):
            return worker.status() == psutil.STATUS_ZOMBIE
        return True

    with running([sys.executable, "-c", _WAITING], stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as command:
        worker = psutil.Process(int(command.stdout.readline()))
        command.kill()
    try:
        eventually(has_ended, "the worker ends", 30)
    finally:
        with suppress(psutil.NoSuchProcess):
            worker.kill()


def test_a_cluster_with_no_worker_says_so_and_goes_on_when_one_comes(capsys, monkeypatch):
    monkeypatch.setattr(workers, "_LOOK_S", 0.05)
    monkeypatch.setattr(batch, "analyse", abs)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp", "processes": False}
    with ThreadPoolExecutor(1) as pool, LocalCluster(n_workers=0, threads_per_worker=1, **local) as cluster:
        done = pool.submit(lambda: list(batch._on_cluster([-3], cluster.scheduler_address)))
        try:
            eventually(lambda: "has no worker" in capsys.readouterr().err, "the wait is said", 30)
        finally:
            cluster.scale(1)
        assert done.result(60) == [(-3, 3)]
