"""Many users of a hosted copy, beside one."""

import tempfile
from pathlib import Path

import numpy as np

from tests.hosting.cluster import JOB_WORKERS, WEB_WORKERS, hosted_cluster
from tests.hosting.crowd import TEAMS, crowd, work_together
from validation._document import Section, markdown_table

USERS, SECONDS, PAUSE_S = 25, 30, 5


def write() -> str:
    with tempfile.TemporaryDirectory() as folder, hosted_cluster(Path(folder)) as cluster:
        coaches = crowd(cluster, USERS, Path(folder))
        work_together(coaches[:4], 0, 0)  # so that no worker is timed on its first request
        alone = work_together(coaches[:1], SECONDS / 3, 0.5)
        together = work_together(coaches, SECONDS, PAUSE_S)
        if "ERROR" in cluster.log:
            raise RuntimeError(f"The server logged an error:\n{cluster.log}")
    for waits in (alone, together):
        waits["All actions"] = [wait for each in list(waits.values()) for wait in each]
    rows = []
    for action in alone:
        one, many = (1000 * np.percentile(waits[action], [50, 95]) for waits in (alone, together))
        rows.append((action, *(f"{ms:.0f}" for ms in (*one, *many)), f"{many[0] / one[0]:.1f}"))
    headings = ("Action", "One user: median (ms)", "95th", f"{USERS} users: median (ms)", "95th", "Ratio of medians")
    return (
        f"{USERS} coaches in {TEAMS} teams work for {SECONDS} s on loopback, about {PAUSE_S} s between actions, "
        f"with {WEB_WORKERS} gunicorn workers, {JOB_WORKERS} job workers and PostgreSQL. The users share the server's "
        "cores. Each uploads 30 s at 1000 Hz. An action's time is that of all its requests, made one after another, "
        f"without the browser's drawing. In {len(together['All actions'])} actions there was no error, every verdict "
        "was that of the user's own file and setting, and no answer named another team; any of those stops the "
        "benchmark.\n\n" + markdown_table(headings, rows)
    )


SECTION = Section("Many users", 90, write)
