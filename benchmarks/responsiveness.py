"""How long a user waits: for a page to open and to redraw."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import count, product
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks._timing import against
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.quality.checking import check
from gaitcore.workspace import Store, Workspace
from tests.browser.driving import launch, launch_with_profile, pick, settle
from tests.support import file_recording, serving
from validation._document import Section, markdown_table

# Until the first plot is on the screen. The verdict comes with the layout, before it.
_WATCH_OPENING = """new MutationObserver((_, watcher) => {
    if (!document.querySelector(".scatterlayer .point")) return;
    watcher.disconnect();
    requestAnimationFrame(() => { window.openedMs = performance.now(); });
}).observe(document, {subtree: true, childList: true})"""
# From the key press or the click to the frame that shows the last change.
_WATCH_REDRAWS = """() => {
    let start;
    for (const act of ["input", "click"]) addEventListener(act, (event) => { start = event.timeStamp; }, true);
    new MutationObserver((changes) => {
        const shown = ({target}) => (target.parentElement ?? target).closest?.(".analysis-top, .dash-graph");
        if (changes.some(shown)) requestAnimationFrame(() => { window.redrawnMs = performance.now() - start; });
    }).observe(document, {subtree: true, childList: true, characterData: true});
}"""
_CHANGES = 11
_CUTOFFS_HZ = count(14)
"""Never the same twice, or one page would find the result that another has just waited for."""
Change = Callable[[Any, int], object]
_SCREEN = {"width": 1366, "height": 768}


def _opening_ms(page: Any, url: str) -> float:
    page.goto(url)
    return float(page.wait_for_function("() => window.openedMs", polling=200).json_value())


def openings_ms(playwright: Any, urls: Sequence[str]) -> list[tuple[float, ...]]:
    """Each page's quickest opening in a new browser, a new tab and the same tab, by turns."""
    cold, new_tab, same_tab = ([list[float]() for _ in urls] for _ in range(3))
    for _ in range(3):
        for at, url in enumerate(urls):
            with (
                tempfile.TemporaryDirectory() as folder,
                launch_with_profile(playwright, folder, viewport=_SCREEN) as browser,
            ):
                browser.add_init_script(_WATCH_OPENING)
                for waits in (cold, new_tab, new_tab, new_tab):
                    page = browser.new_page()
                    browser.pages[0].close()
                    waits[at].append(_opening_ms(page, url))
                same_tab[at] += [_opening_ms(page, url) for _ in range(2)]
    return [tuple(map(min, openings)) for openings in zip(cold, new_tab, same_tab, strict=True)]


def _cutoff(page: Any, _turn: int) -> None:
    page.get_by_label("Low-pass cutoff").fill(str(next(_CUTOFFS_HZ)))


def _measure(page: Any, turn: int) -> None:
    pick(page, "Measure", ("Cadence", "Duty factor")[turn % 2])


def changes_ms(playwright: Any, changes: Sequence[tuple[str, Change]]) -> list[float]:
    """The median wait after a change on each page, by turns."""
    waits: list[list[float]] = [[] for _ in changes]
    with closing(launch(playwright)) as browser:
        pages = [browser.new_page(viewport=_SCREEN) for _ in changes]
        for page, (url, _) in zip(pages, changes, strict=True):
            page.goto(url)
            page.wait_for_selector(".cartesianlayer .trace", state="attached", timeout=180_000)
            settle(page)
            page.evaluate(_WATCH_REDRAWS)
        for turn in range(_CHANGES):
            for page, (_, change), own in zip(pages, changes, waits, strict=True):
                page.evaluate("window.redrawnMs = 0")
                change(page, turn)
                page.wait_for_function("() => window.redrawnMs", polling=200)
                settle(page)
                own.append(page.evaluate("redrawnMs"))
    return list(map(statistics.median, waits))


def fill(workspace: Workspace) -> str:
    """Six runners in two shoes to study, and a run that is checked, as an upload is. Returns its id."""
    for person, shoe in product(range(6), range(2)):
        runner = Runner(60 + 7 * person % 11, cadence_spm=162 + 2 * person, contact_s=0.25 - 0.02 * shoe)
        run = synthetic_run(runner, 8, 200, 2 * person + shoe).recording
        file_recording(workspace, run.with_conditions(shoe=f"Model {shoe}"), f"Synthetic {person}")
    return file_recording(workspace, check(synthetic_run().recording)).id


def changes_of(url: str, run_id: str) -> dict[str, tuple[str, Change]]:
    return {
        "Change its cutoff": (f"{url}/symmetry?recording={run_id}", _cutoff),
        "The same, on its Profile tab": (f"{url}/symmetry?recording={run_id}&tab=profile", _cutoff),
        "Change Explore's cutoff, over four channels": (f"{url}/explore?recording={run_id}&signal=filtered", _cutoff),
        "Choose another measure of a study of 12 runs": (f"{url}/study?compare=shoe", _measure),
    }


@contextmanager
def bare_dash() -> Iterator[str]:
    command = [sys.executable, str(Path(__file__).with_name("_bare_dash.py"))]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield next(iter(process.stdout or ())).strip()
        finally:
            process.terminate()


def write() -> str:
    with tempfile.TemporaryDirectory() as folder, serving(folder) as url, bare_dash() as bare_url:
        with closing(Store(folder)) as store:
            run_id = fill(Workspace(store))
        changes = changes_of(url, run_id)
        with sync_playwright() as playwright:
            ours, bare = openings_ms(playwright, [f"{url}/symmetry?recording={run_id}", bare_url])
            *changed, bare_changed = changes_ms(playwright, [*changes.values(), (bare_url, _cutoff)])
    tasks = "Open Leg symmetry, with nothing cached", "Open it again in a new tab", "Reload it"
    timed = list(zip(tasks, ours, bare, strict=True))
    timed += [(task, own_ms, bare_changed) for task, own_ms in zip(changes, changed, strict=True)]
    rows = [
        (task, f"{own_ms:.0f}", f"{bare_ms:.0f}", *against(own_ms / bare_ms, at_most=2))
        for task, own_ms, bare_ms in timed
    ]
    return (
        "The page shows 30 s at 1000 Hz in headless Chromium, with browser and server on the same cores. Its peer is a "
        "Dash page of one field and one graph. An opening lasts until the verdict and the chart show; a change, the "
        f"median of {_CHANGES}, from the key press or the click until all is drawn.\n\n"
        + markdown_table(("Task", "Time (ms)", "Bare Dash (ms)", "Ratio", "Target"), rows)
    )


SECTION = Section("Waiting times", 5, write)
