"""How soon a share link opens, against a bare page with one Plotly graph, and how large it is."""

import gzip
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from typing import Any

from playwright.sync_api import sync_playwright
from sqlalchemy import select, update

from benchmarks._timing import against
from benchmarks.team import fill
from gaitcore.analyses.symmetry import ANALYSIS
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.report import Report
from gaitcore.workspace import Store, Workspace, athletes, recordings
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.sharing.reports import analysis_report
from gaitcore.workspace.sharing.shares import ShareOptions
from gaitcore.workspace.sharing.subjects import Subject
from gaitcore.workspace.tables.accounts import ShareRow
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.summaries import StatusRow
from gaitcore.workspace.team import history
from tests.browser.driving import launch
from tests.hosting.people import add_user
from tests.support import file_recording, serving
from validation._document import Section, markdown_table

_MANY = 200
_MOST_MB = 4
_REPEATS = 3
_BARE_SCRIPT = '<script>Plotly.newPlot("plot", [{y: [1, 3, 2]}])</script>'
_WATCH_OPENING = """new MutationObserver((_, watcher) => {
    if (!document.querySelector(".cartesianlayer .trace")) return;
    watcher.disconnect();
    requestAnimationFrame(() => { window.openedMs = performance.now(); });
}).observe(document, {subtree: true, childList: true})"""


def _bare(workspace: Workspace, recording_id: str) -> str:
    """Stored as a link, so that the same server sends it and the same Plotly."""
    made = shares.create(workspace, Report("Bare", "", []), ShareOptions(), 1, recording_ids=[recording_id])
    page = f'<!doctype html><div id="plot"></div><script src="{shares.PLOTLY_URL}"></script>{_BARE_SCRIPT}'
    with workspace.writing() as session:
        session.execute(update(ShareRow).where(ShareRow.id == made.id).values(page=page, script_hash="'unsafe-inline'"))
    return made.secret


def _links(store: Store) -> dict[str, tuple[str, float]]:
    """Each one's secret, and the CPU seconds that it took to draw. All allow CSV downloads."""
    workspace = add_user(store, "Ana")
    fill(workspace, _MANY, 7)
    with workspace.writing() as session:
        for at, row in enumerate(session.scalars(select(StatusRow))):
            row.data = row.data | {"sets": [own | {"speed_m_s": 3 + at % 4 / 2} for own in row.data["sets"]]}
    squad, patient = [each.id for each in athletes.listing(workspace)], athletes.add(workspace, "Patient").id
    for at in range(_MANY):
        run = synthetic_run(Runner(force_asymmetry_pct=at / 10), 8, 200, at).recording
        recordings.add(workspace, replace(run, start=now() - timedelta(days=3 * at)), patient)
    history.complete(workspace, patient)
    run_id, options = (
        file_recording(workspace, synthetic_run(duration_s=600).recording).id,
        ShareOptions(with_data=True),
    )
    report, following = (
        analysis_report(workspace, ANALYSIS, run_id, ANALYSIS.settings()),
        replace(options, follows=True),
    )

    def timed(create: Any, *given: Any, **more: Any) -> tuple[str, float]:
        started = time.process_time()
        return create(workspace, *given, 1, **more).secret, time.process_time() - started

    return {
        f"A squad of {_MANY}, at four speeds": timed(shares.create_of, Subject("squad", squad, {}), following),
        f"An athlete's report of {_MANY} visits": timed(shares.create_of, Subject("report", [patient], {}), following),
        "That athlete's card": timed(shares.create_of, Subject("card", [patient], {}), following),
        "A run of 10 minutes at 1000 Hz": timed(shares.create, report, options, recording_ids=[run_id]),
        "Bare": (_bare(workspace, run_id), 0.0),
    }


def _opening_ms(browser: Any, url: str) -> float:
    with browser.new_context(viewport={"width": 390, "height": 844}) as window:
        window.add_init_script(_WATCH_OPENING)
        page = window.new_page()
        page.goto(url, wait_until="commit")
        return float(page.wait_for_function("() => window.openedMs", polling=100).json_value())


def write() -> str:
    with tempfile.TemporaryDirectory() as folder:
        with closing(Store(folder)) as store:
            links = _links(store)
            pages = {name: shares.view(store, secret, "::1").html.encode() for name, (secret, _) in links.items()}
        with (
            serving(folder, "--hosted") as url,
            sync_playwright() as playwright,
            closing(launch(playwright)) as browser,
        ):
            turns = [
                [_opening_ms(browser, f"{url}/share/{each}") for each, _ in links.values()] for _ in range(_REPEATS)
            ]
    *own_ms, bare_ms = map(min, zip(*turns, strict=True))
    rows = []
    for (name, (_, drawn_s)), opened_ms in zip(links.items(), own_ms, strict=False):
        speed, size = against(opened_ms / bare_ms, at_most=2), against(len(pages[name]) / 1e6, at_most=_MOST_MB)
        packed = f"{len(gzip.compress(pages[name], 1)) / 1e6:.2f}"
        rows.append((name, f"{opened_ms:.0f}", *speed, *size, packed, f"{drawn_s:.1f}"))
    headings = ("Link", "Opens (ms)", "Ratio", "Target", "Size (MB)", "Target", "With gzip (MB)", "Drawn in (CPU s)")
    return (
        "Each link opens on loopback in headless Chromium at a phone's width, with nothing cached, until its "
        "first plot "
        f"shows. A bare page with one Plotly graph takes {bare_ms:.0f} ms. Sizes include the CSV tables and leave out "
        "Plotly's script, which every link shares. The squad's members are copies, which flatters gzip. "
        "A link is drawn when it is made, and one that follows new visits "
        "again for its first reader after a change.\n\n" + markdown_table(headings, rows)
    )


SECTION = Section("Share links", 65, write)
