"""Take the pictures of the README and the tutorials, by following the tutorials on the demo team in Chromium.

Run it with the Python of `.venv`, after `scripts/check.py` has installed what the tests need.
"""

import sys
import tempfile
from contextlib import closing
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from playwright.sync_api import Page, sync_playwright

from gaitcore.workspace import Store, Workspace, demo
from tests.browser.driving import choose_files, launch, open_tab, settle
from tests.support import ROOT, serving


def take(page: Page, name: str, height: int = 800) -> None:
    page.set_viewport_size({"width": 1366, "height": height})
    page.mouse.move(0, 0)
    page.evaluate("scrollTo(0, 0)")
    settle(page)
    page.screenshot(path=ROOT / "docs" / f"{name}.png", animations="disabled")


def follow(page: Page, link: str, shows: str = ".js-plotly-plot") -> None:
    page.get_by_role("link", name=link, exact=True).first.click()
    settle(page)
    page.wait_for_selector(shows)


def one_result(page: Page) -> None:
    page.goto("/")
    page.get_by_role("button", name="Mark as seen").first.wait_for()
    take(page, "team")
    follow(page, "Demo: uneven runner")
    take(page, "tutorials/profile", 1230)
    open_tab(page, "Visits")
    follow(page, "Steady run", ".key-figures")
    take(page, "leg-symmetry")
    open_tab(page, "Measures")
    take(page, "tutorials/measures", 1010)
    open_tab(page, "Signal")
    take(page, "tutorials/signal")
    follow(page, "Filtering", ".headline")
    open_tab(page, "Effects")
    take(page, "tutorials/filtering")


def a_recovery(page: Page) -> None:
    follow(page, "Team", ".table")
    follow(page, "Demo: returning from injury")
    take(page, "athlete")
    page.get_by_role("button", name="Injury and target").click()
    take(page, "tutorials/injury")
    page.keyboard.press("Escape")


def an_upload(page: Page, folder: Path) -> None:
    follow(page, "Upload", "#dropzone")
    with page.expect_download() as download:
        page.get_by_text("Example file").click()
    download.value.save_as(example := folder / download.value.suggested_filename)
    choose_files(page, example)
    for label, text in (("Athlete", "Example runner"), ("Speed", "12 km/h")):
        field = page.get_by_label(label).and_(page.locator("input"))
        field.fill(text)
        field.blur()
    take(page, "tutorials/upload", 940)
    page.get_by_role("button", name="Save and analyse").click()
    page.wait_for_selector(".headline")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, closing(Store(data := Path(folder, "data"))) as store:
        demo.load(Workspace(store))
        with serving(data) as url, sync_playwright() as playwright, closing(launch(playwright)) as browser:
            page = browser.new_page(base_url=url)
            page.set_default_timeout(120_000)
            one_result(page)
            a_recovery(page)
            an_upload(page, Path(folder))
