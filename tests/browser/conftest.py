import os
import shutil
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

import pytest
from playwright.sync_api import expect, sync_playwright
from sqlalchemy import text

from gaitcore.workspace import Store, Workspace
from gaitcore.workspace.tables.base import Base
from tests.browser.driving import launch, launch_with_profile
from tests.support import eventually, serving

PATIENCE_MS = int(os.environ.get("GAITCORE_PATIENCE_MS", "60000"))
LAPTOP_SCREEN = {"width": 1440, "height": 900}
expect.set_options(timeout=PATIENCE_MS)


@dataclass
class Site:
    url: str
    workspace: Workspace


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    with closing(launch(playwright)) as launched:
        yield launched


@pytest.fixture(scope="session")
def laptop(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with serving(folder) as url, closing(Store(folder)) as store:
        yield Site(url, Workspace(store))


@pytest.fixture(scope="session")
def laptop_browser(playwright, laptop, tmp_path_factory):
    """Compiling the scripts costs more than most journeys, so tests share a browser that has done it."""
    folder = tmp_path_factory.mktemp("profile")
    with launch_with_profile(playwright, folder, base_url=laptop.url, viewport=LAPTOP_SCREEN) as launched:
        yield launched


@pytest.fixture(scope="module")
def site(laptop):
    """A server whose workspace is empty when the module begins. A module that needs a hosted one has its own."""
    yield laptop
    engine = laptop.workspace.store.engine

    def is_idle():
        with engine.connect() as connection:
            return not connection.scalar(text("SELECT count(*) FROM jobs WHERE state IN ('queued', 'running')"))

    eventually(is_idle, "the jobs are done")
    with engine.begin() as connection:
        for table in reversed(Base.metadata.sorted_tables):
            if table.name not in ("teams", "identity"):
                connection.execute(table.delete())
    shutil.rmtree(laptop.workspace.folder, ignore_errors=True)


def watch(page, url, problems):
    """Note console errors and requests to another origin."""

    def note_console(message):
        # The browser logs each refusal by the server and a network that is down, which the page then explains.
        explained = "the server responded with a status of 4", "ERR_INTERNET_DISCONNECTED"
        if message.type == "error" and not any(each in message.text for each in explained):
            problems.append(message.text)

    def note_request(request):
        if not request.url.startswith((url, "data:", "blob:", "file:")):
            problems.append(f"request to {request.url}")

    page.set_default_timeout(PATIENCE_MS)
    page.on("console", note_console)
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("request", note_request)
    page.on("response", lambda got: got.status == 404 and "/assets/" in got.url and problems.append(got.url))
    return page


@contextmanager
def watched_pages(browser, url):
    """A function that opens a private window, and the list of the problems in those."""
    problems = []
    with ExitStack() as windows:

        def open_page(**options):
            window = windows.enter_context(browser.new_context(base_url=url, **({"viewport": LAPTOP_SCREEN} | options)))
            return watch(window.new_page(), url, problems)

        yield open_page, problems
        assert problems == []


@pytest.fixture
def new_page(browser, site):
    with watched_pages(browser, site.url) as (open_page, _):
        yield open_page


@pytest.fixture
def page(laptop_browser, site):
    """A new tab on the laptop's server."""
    problems = []
    with watch(laptop_browser.new_page(), site.url, problems) as tab:
        yield tab
        laptop_browser.set_offline(False)
        assert problems == []
