import re
import zipfile
from contextlib import closing

import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.workspace import Store, athletes, recordings
from tests.browser.conftest import Site
from tests.browser.driving import expect_accessible, pick, settle
from tests.hosting.people import add_user, sign_in_page
from tests.support import serving


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Six runners in two groups, each in an old shoe and a new one."""
    folder = tmp_path_factory.mktemp("study")
    with closing(Store(folder)) as store:
        coach = add_user(store, "Admin")
        for person in range(6):
            athlete = athletes.add(coach, f"Synthetic {person}", group_name="Road" if person < 3 else "Track")
            for at, shoe in enumerate(("Old", "New")):
                runner = Runner(60 + 7 * person % 11, cadence_spm=162 + 2 * person, contact_s=0.25 - 0.02 * at)
                run = synthetic_run(runner, 8, 200, 2 * person + at).recording
                recordings.add(coach, run.with_conditions(shoe=shoe), athlete.id)
        with serving(folder, "--hosted") as url:
            yield Site(url, coach)


def test_a_coach_compares_two_shoes_and_shares_the_answer(new_page):
    page = new_page(viewport={"width": 1366, "height": 768})
    page.goto("/study")
    sign_in_page(page, "Admin")
    answer = page.locator(".headline-text")
    expect(answer).to_contain_text("measures differ between Old and New", timeout=180_000)
    pick(page, "Measure", "Duty factor")
    expect(page.get_by_role("heading", name="Duty factor")).to_be_visible()
    expect(page.get_by_role("heading", name="Stance curves")).to_be_visible()
    page.wait_for_url("**measure=duty_factor*")
    settle(page)
    expect(page.locator(".js-plotly-plot").first).to_be_in_viewport(ratio=1)
    expect_accessible(page)
    page.get_by_role("tab", name="Tests").click()
    page.wait_for_url("**tab=tests*")
    page.reload()
    expect(page.get_by_role("row", name="Contact time (ms)")).to_contain_text("−1")

    with page.expect_download() as download:
        page.get_by_role("button", name="Tables and figures").click()
    assert {"tests.csv", "long.csv", "curves.pdf"} <= set(zipfile.ZipFile(download.value.path()).namelist())

    page.get_by_role("tab", name="Methods").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Repeat by script").click()
    assert {"repeat.py", "page/tests.csv"} <= set(zipfile.ZipFile(download.value.path()).namelist())

    page.get_by_role("button", name="Share", exact=True).click()
    page.get_by_role("dialog").get_by_label("Leave out the name").check()
    page.get_by_role("button", name="Create link").click()
    recipient = new_page()
    recipient.goto(page.get_by_label("Share link", exact=True).input_value())
    expect(recipient.get_by_text(answer.inner_text().partition(" between")[0])).to_be_visible()
    assert "Synthetic 0" not in recipient.content()
    page.get_by_role("dialog").get_by_role("button", name="Close").click()

    pick(page, "Compare", re.compile("^Speeds"))
    expect(answer).to_contain_text("need a recording of each speed")
    page.set_viewport_size({"width": 390, "height": 844})
    pick(page, "Compare", "Groups and shoes")
    expect(answer).to_contain_text("the conditions or groups", timeout=180_000)
    page.get_by_role("tab", name="Plots").click()
    expect(page.get_by_role("row", name="Track, New minus Road, New")).to_be_visible()
    settle(page)
    expect_accessible(page)

    pick(page, "Adjust for", "Mass")
    page.keyboard.press("Escape")
    expect(page.get_by_role("heading", name="Duty factor against mass")).to_be_visible(timeout=180_000)
    pick(page, "Legs", "Left leg")
    expect(answer).to_contain_text(re.compile("^Left leg.*adjusted for mass"))
