"""The team page for 200 athletes and 10,000 recordings, against that for 20 athletes."""

import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import timedelta
from typing import Any

from playwright.sync_api import sync_playwright
from sqlalchemy import insert, select

from benchmarks._timing import against
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.workspace import Store, Workspace, athletes, recordings, team
from gaitcore.workspace.tables.base import new_id, now
from gaitcore.workspace.tables.core import AthleteRow, RecordingRow
from gaitcore.workspace.tables.summaries import StatusRow, SummaryRow
from tests.browser.driving import launch
from tests.support import serving
from validation._document import Section, markdown_table

_RECORDINGS_EACH = 50
_REPEATS = 9


def fill(workspace: Workspace, count: int, recordings_each: int = _RECORDINGS_EACH) -> None:
    """One athlete's six recordings are analysed, and their rows are then copied to make up the numbers."""
    first = athletes.add(workspace, "Athlete 0").id
    for seed in range(6):
        stored = recordings.add(workspace, synthetic_run(Runner(force_asymmetry_pct=8), 10, 250, seed).recording, first)
        recordings.update(workspace, stored.id, start=now() - timedelta(days=seed))
    team.refresh(workspace)
    with workspace.writing() as session:
        tables = AthleteRow, StatusRow, RecordingRow, SummaryRow
        athlete, status, recording, summary = (
            dict(session.execute(select(*table.__table__.columns)).mappings().all()[0]) for table in tables
        )
        ids = [new_id() for _ in range(count - 1)]
        owners = [first] * (recordings_each - 6) + ids * recordings_each
        copies = [recording | {"id": new_id(), "athlete_id": owner} for owner in owners]
        rows = (
            [
                athlete | {"id": each, "name": f"Athlete {at}", "group_name": f"{at % 5}"}
                for at, each in enumerate(ids, 1)
            ],
            [status | {"id": new_id(), "athlete_id": each} for each in ids],
            copies,
            [summary | {"id": new_id(), "recording_id": each["id"]} for each in copies],
        )
        for table, own in zip(tables, rows, strict=True):
            session.execute(insert(table), own)


@contextmanager
def _site(count: int) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        with closing(Store(folder)) as store:
            fill(Workspace(store), count)
        with serving(folder) as url:
            yield url


def _open(page: Any, url: str) -> tuple[float, float]:
    """Seconds until the rows show, and those that the server took to answer with them."""
    page.goto("about:blank")
    started = time.perf_counter()
    with page.expect_request_finished(lambda request: "team-list" in (request.post_data or "")) as listed:
        page.goto(url)
    page.wait_for_selector(".roster td .ranged")
    shown_s = time.perf_counter() - started
    # Asked again by itself, so that the browser's own work does not count.
    headers, timings = {"Content-Type": "application/json", "Origin": url}, []
    for _ in range(3):
        started = time.perf_counter()
        assert page.request.post(listed.value.url, data=listed.value.post_data, headers=headers).ok
        timings.append(time.perf_counter() - started)
    return shown_s, min(timings)


def write() -> str:
    with ExitStack() as stack:
        urls = [stack.enter_context(_site(count)) for count in (20, 200)]
        page = launch(stack.enter_context(sync_playwright())).new_page(viewport={"width": 1440, "height": 900})
        timed = [[_open(page, url) for url in urls] for _ in range(_REPEATS)]
    rows = []
    for at, task in enumerate(("From the address to the rows, in Chromium", "The server's answer alone")):
        small, large = (statistics.median(each[site][at] for each in timed) for site in (0, 1))
        rows.append((task, f"{1000 * large:.0f}", f"{1000 * small:.0f}", *against(large / small, at_most=3)))
    table = markdown_table(("Task", "200 athletes (ms)", "20 athletes (ms)", "Ratio", "Target"), rows)
    return (
        f"Each athlete has {_RECORDINGS_EACH} recordings, so the larger team has 10,000. Summaries are up to date. "
        f"The page orders the whole team, and shows 25 athletes at a time.\n\n{table}"
    )


SECTION = Section("The team page", 60, write)
