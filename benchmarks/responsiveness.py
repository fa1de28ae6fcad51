"""How long a user waits: for the command's help, and for a redraw in the browser."""

import statistics
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks._timing import against, best_times
from gaitcore.demo.running import synthetic_run
from gaitcore.workspace import Store, Workspace
from tests.browser.driving import launch, settle
from tests.support import file_recording, serving
from validation._document import Section, markdown_table

# From the input event to the frame that shows the new verdict, and to the one that shows the last plot in view.
_WATCH = """() => {
    window.seen = {};
    const mark = (name) => requestAnimationFrame(() => { seen[name] = performance.now() - seen.start; });
    document.addEventListener("input", (event) => { seen.start = event.timeStamp; }, true);
    const changes = {subtree: true, childList: true, characterData: true};
    new MutationObserver(() => mark("verdict")).observe(document.querySelector(".analysis-top"), changes);
    const shown = [...document.querySelectorAll(".analysis-top, .analysis-body .card")]
        .filter((part) => part.getBoundingClientRect().top < innerHeight - 100);
    for (const part of shown) new MutationObserver(() => mark("all")).observe(part, changes);
}"""


def _redraws_ms(page: Any) -> tuple[float, float]:
    page.wait_for_selector(".headline")
    settle(page)
    page.evaluate(_WATCH)
    seen = []
    for cutoff_hz in range(20, 31):
        page.get_by_label("Low-pass cutoff").fill(str(cutoff_hz))
        page.wait_for_timeout(1500)
        settle(page)
        seen.append(page.evaluate("seen"))
    return statistics.median(each["verdict"] for each in seen), statistics.median(each["all"] for each in seen)


def write() -> str:
    def started(*arguments: object) -> Any:
        return lambda: subprocess.run([*map(str, arguments)], check=True, capture_output=True)

    command = Path(sys.executable).with_name("gaitcore")
    help_s, numpy_s = best_times(started(command, "--help"), started(sys.executable, "-c", "import numpy"), repeats=9)
    with tempfile.TemporaryDirectory() as folder, serving(folder) as url, sync_playwright() as playwright:
        with closing(Store(folder)) as store:
            stored = file_recording(Workspace(store), synthetic_run().recording)
        page = launch(playwright).new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{url}/symmetry?recording={stored.id}")
        verdict_ms, all_ms = _redraws_ms(page)
    rows = [
        ("`gaitcore --help`", f"{1000 * help_s:.0f}", "`import numpy`", *against(help_s / numpy_s, at_most=3)),
        ("New verdict and key figures", f"{verdict_ms:.0f}", "300 ms", *against(verdict_ms / 300, at_most=1)),
        ("Everything on the screen", f"{all_ms:.0f}", "300 ms", *against(all_ms / 300, at_most=1)),
    ]
    return (
        "The redraws are the median of 11 changes of the cutoff on the leg-symmetry page, for 30 s at 1000 Hz, timed "
        "in headless Chromium from the key press, with browser and server on the same cores.\n\n"
        + markdown_table(("Task", "Time (ms)", "Against", "Ratio", "Target"), rows)
    )


SECTION = Section("Waiting times", 5, write)
