"""Every page of a hosted demo team, in both themes, on a desktop and on a phone."""

import itertools
import json
from contextlib import closing

import pytest
from playwright.sync_api import expect

from gaitcore.workspace import Store, athletes, demo
from tests.browser.conftest import Site
from tests.browser.driving import expect_accessible, settle
from tests.hosting.people import add_user, sign_in_page
from tests.released.interface import PINNED
from tests.support import serving

OFF_SCREEN = "all => all.filter(each => each.getBoundingClientRect().right > innerWidth).map(each => each.textContent)"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    with closing(Store(folder)) as store:
        admin = add_user(store, "Admin")
        add_user(store, "Second")
        demo.load(admin)
        with serving(folder, "--hosted") as url:
            yield Site(url, admin)


def open_whole(page, path):
    """Cards are drawn as they come into view."""
    page.goto(path)
    sign_in_page(page, "Admin")
    expect(page.get_by_role("button", name="Sign out", exact=True)).to_be_visible()
    settle(page)
    for card in page.locator("section.card:visible").all():
        card.scroll_into_view_if_needed()
    settle(page)


@pytest.mark.parametrize("path", json.loads(PINNED.read_text("utf-8"))["pages"])
def test_a_page_is_accessible_and_fits_the_screen(page, site, path):
    (injured,) = (each for each in athletes.listing(site.workspace) if "injury" in each.name)
    open_whole(page, path.replace("<athlete_id>", injured.id))
    expect(page.locator("a:not([href]):visible")).to_have_count(0)
    for width, theme in itertools.product((1440, 390), ("light", "dark")):
        page.set_viewport_size({"width": width, "height": 900})
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", theme)
        settle(page)
        expect_accessible(page)
    assert page.locator(".table button:visible").evaluate_all(OFF_SCREEN) == []


@pytest.mark.parametrize("path", ["/fatigue", "/walking", "/trials", "/activity", "/peak-grf", "/filtering"])
def test_an_analysis_is_shared_with_its_answer_and_without_the_name(page, new_page, path):
    open_whole(page, path)
    answer = page.locator(".headline-text").first.inner_text()
    page.get_by_role("button", name="Share", exact=True).click()
    page.get_by_label("Leave out the name").check()
    page.get_by_role("button", name="Create link").click()
    recipient = new_page()
    recipient.goto(page.get_by_label("Share link").input_value())
    expect(recipient.get_by_text(answer)).to_be_visible()
    assert "Demo:" not in recipient.content()


@pytest.mark.parametrize(
    ("added", "fault"), [("<button></button>", "button-name"), ("<p style='width: 2000px'>Wide</p>", "too wide")]
)
def test_the_check_notices_a_fault(page, added, fault):
    page.goto("/sign-in")
    expect_accessible(page)
    page.evaluate("added => document.body.insertAdjacentHTML('beforeend', added)", added)
    with pytest.raises(AssertionError, match=fault):
        expect_accessible(page)


def test_the_buttons_over_a_plot_are_not_painted_over(page):
    open_whole(page, "/symmetry")
    expect(page.locator(".modebar-btn svg").first).to_have_css("background-color", "rgba(0, 0, 0, 0)")
