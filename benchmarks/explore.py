"""How long a zoom takes on the Explore page, in a day and in half a minute."""

import statistics
import tempfile
from contextlib import closing
from dataclasses import replace

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks._timing import against
from gaitcore.demo.running import synthetic_run
from gaitcore.workspace import Store, Workspace
from tests.browser.driving import launch, settle
from tests.support import file_recording, serving
from validation._document import Section, markdown_table

RATE_HZ, DAY_S, SHORT_S, TURNS = 250, 86_400, 30, 5
# From the end of the drag to the frame that shows the server's new samples.
_ZOOM_MS = """(range) => new Promise((done) => {
    const plot = document.querySelector("#explore-signals .js-plotly-plot"), start = performance.now();
    plot.once("plotly_react", () => requestAnimationFrame(() => done(performance.now() - start)));
    Plotly.relayout(plot, {"xaxis.range": range});
})"""
_ZOOMS = (
    ("To half of it", DAY_S / 2, SHORT_S / 2),
    ("To a hundredth, or 20 s", DAY_S / 100, 20),
    ("To 20 s, whose steps the day has yet to find", 20, 20),
    ("To 3 s of those", 3, 3),
    ("To 10 samples", 10 / RATE_HZ, 10 / RATE_HZ),
)


def write() -> str:
    short = synthetic_run(duration_s=SHORT_S, rate_hz=RATE_HZ).recording
    short = replace(short, channels=tuple(x.with_values(x.values.astype(np.float32)) for x in short.channels[:2]))
    day = replace(short, channels=tuple(x.with_values(np.tile(x.values, DAY_S // SHORT_S)) for x in short.channels))
    waits = np.empty((len(_ZOOMS), 2, TURNS))
    with tempfile.TemporaryDirectory() as folder, serving(folder) as url, sync_playwright() as playwright:
        with closing(Store(folder)) as store:
            # Marked as checked, since the upload's own time is not what is measured.
            ids = [file_recording(Workspace(store), replace(each, checked=True)).id for each in (day, short)]
        with closing(launch(playwright)) as browser:
            pages = [browser.new_page(viewport={"width": 1366, "height": 768}) for _ in ids]
            for page, recording_id in zip(pages, ids, strict=True):
                page.goto(f"{url}/explore?recording={recording_id}")
                page.wait_for_selector(".scatterlayer .trace", state="attached")
                settle(page)
            for turn, row, at in np.ndindex(TURNS, len(_ZOOMS), 2):
                start_s = (3600 * (turn + 1) if at == 0 else 0) + 1 + turn + row / 10
                waits[row, at, turn] = pages[at].evaluate(_ZOOM_MS, [start_s, start_s + _ZOOMS[row][1 + at]])
    rows = []
    for (task, *_), own in zip(_ZOOMS, waits, strict=True):
        day_ms, short_ms = map(statistics.median, own)
        rows.append((task, f"{day_ms:.0f}", f"{short_ms:.0f}", *against(day_ms / short_ms, at_most=1.5)))
    return (
        f"Two channels of running at {RATE_HZ} Hz: 24 hours, which is {DAY_S * RATE_HZ / 1e6:.1f} million samples "
        f"each, and {SHORT_S} s. Each time is the median of {TURNS} zooms in headless Chromium, until the new samples "
        "are drawn. The first visit to a long recording also reads it once, for its overview.\n\n"
        + markdown_table(("Zoom", "A day (ms)", f"{SHORT_S} s (ms)", "Ratio", "Target"), rows)
    )


SECTION = Section("Zooming", 6, write)
