"""Live: how late a step shows on the page, and memory over an hour."""

import tempfile
import threading
import time
from typing import Any

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

from benchmarks._timing import against
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.live.posting import Poster
from gaitcore.live.tracking import StreamLayout, Tracker
from tests.browser.driving import launch
from tests.support import serving
from validation._document import Section, markdown_table

_LAYOUT = StreamLayout(1000, ("force_vertical_n",))
_BLOCK = 50
# The board names the end of the last step that it has taken in.
_WATCH = """() => {
    window.seen = {};
    const look = () => {
        const step = document.querySelector(".live-board")?.dataset.step;
        if (step) seen[step] ??= Date.now();
        requestAnimationFrame(look);
    };
    look();
}"""


def _delays_s(rows: Any) -> list[float]:
    with tempfile.TemporaryDirectory() as folder, serving(folder) as url, sync_playwright() as playwright:
        poster, page = Poster(url, None, _LAYOUT, "Synthetic runner"), launch(playwright).new_page()
        page.goto(poster.stream["page"])
        page.wait_for_selector(".js-plotly-plot")
        page.wait_for_timeout(15_000)
        page.evaluate(_WATCH)
        started = time.time()

        def feed() -> None:
            sent = 0
            while sent < len(rows):
                time.sleep(max(started + (sent + _BLOCK) / _LAYOUT.rate_hz - time.time(), 0))
                due = max(_LAYOUT.samples(time.time() - started), sent + _BLOCK)
                poster.send(rows[sent:due])
                sent = due

        source = threading.Thread(target=feed)
        source.start()
        source.join()
        return [at_ms / 1000 - started - float(toe_off_s) for toe_off_s, at_ms in page.evaluate("seen").items()]


def _memory_mb(rows: Any) -> tuple[float, float]:
    """After the first minute, and after the hour."""
    tracker, sizes = Tracker(_LAYOUT), []
    for _ in range(round(3600 * _LAYOUT.rate_hz / len(rows))):
        tracker.feed(rows)
        sizes.append(psutil.Process().memory_info().rss / 2**20)
    return sizes[1], sizes[-1]


def write() -> str:
    rows = synthetic_run(Runner(), 30).recording.main_channel.values[:, None]
    (median_s, late_s), (first_mb, last_mb) = np.percentile(_delays_s(rows), [50, 95]), _memory_mb(rows)
    table = [
        ("Toe-off to the page, median", f"{1000 * median_s:.0f} ms", "500 ms", *against(median_s / 0.5, at_most=1)),
        ("The slowest twentieth", f"{1000 * late_s:.0f} ms", "500 ms", *against(late_s / 0.5, at_most=1)),
        ("Memory after an hour", f"{last_mb:.0f} MB", "After a minute", *against(last_mb / first_mb, at_most=1.1)),
    ]
    return (
        f"One plate at 1,000 Hz, posted in blocks of {_BLOCK} ms, with source, server and Chromium on the same cores. "
        "Memory is that of the tracker, which the server runs on each block without keeping it.\n\n"
        + markdown_table(("Task", "Measured", "Against", "Ratio", "Target"), table)
    )


SECTION = Section("Live", 15, write)
