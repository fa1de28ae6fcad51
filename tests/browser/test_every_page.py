"""Every page of a hosted demo team, in both themes, on a laptop and on a phone."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from gaitcore.discovery import declared
from gaitcore.workspace import Store, athletes, demo
from tests.browser.conftest import Site, watched_pages
from tests.browser.driving import expect_accessible, settle
from tests.hosting.people import add_user, sign_in_page
from tests.support import serving

ANALYSES = ["/symmetry", "/walking", "/trials", "/activity", "/peak-grf", "/filtering"]
PAGES = [
    *("/", "/404", "/account", "/athletes/<athlete_id>", "/explore", "/fatigue", "/live", "/log", "/people"),
    *("/preset", "/shared", "/study", "/upload", *ANALYSES),
]
CUT = "all => all.filter(each => each.scrollWidth > each.clientWidth + 1).map(each => each.textContent.slice(0, 80))"
PLOTS_FIT = """() => [...document.querySelectorAll('.js-plotly-plot')].every(
    plot => !plot.clientWidth || Math.abs(plot._fullLayout.width - plot.clientWidth) < 2)"""
LONE_TILES = """() => [...document.querySelectorAll('.key-figures > :not(:only-child)')].filter(
    tile => [...tile.parentNode.children].filter(other => other.offsetTop === tile.offsetTop).length === 1,
).map(tile => tile.textContent)"""
WORDS_IN_SIGHT = """() => {
    const texts = document.createTreeWalker(document.querySelector('.page'), NodeFilter.SHOW_TEXT), words = [];
    while (texts.nextNode()) {
        const {parentElement: holder, data} = texts.currentNode;
        const seen = holder.checkVisibility() && holder.getBoundingClientRect().top < innerHeight;
        if (seen) words.push(...data.match(/\\p{L}{2,}/gu) ?? []);
    }
    return words;
}"""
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


@pytest.fixture(scope="module")
def signed_in(browser, site):
    """One tab for all pages, since loading the scripts costs more than drawing a page."""
    with watched_pages(browser, site.url) as (open_page, problems):
        page = open_page()
        page.goto("/account")
        sign_in_page(page, "Admin")
        expect(page.get_by_role("button", name="Sign out", exact=True)).to_be_visible()
        yield page, problems


@pytest.fixture
def visit(signed_in):
    page, problems = signed_in

    def go(path):
        page.set_viewport_size({"width": 1366, "height": 768})
        page.evaluate("path => dash_clientside.gaitcore.open(path)", path)
        settle(page)
        return page

    yield go
    seen, problems[:] = list(problems), []
    assert seen == []


def check(page, within):
    """A theme changes only colours, so every rule is run in one theme at each width, and those on colour in both."""
    expect(page.locator("a:not([href]):visible")).to_have_count(0)
    for width in (1280, 390):
        page.set_viewport_size({"width": width, "height": 768})
        page.wait_for_function(PLOTS_FIT)
        for theme in ("dark", "light"):
            page.emulate_media(color_scheme=theme)
            expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", theme)
            expect_accessible(page, within, only_colours=theme == "dark")
        assert page.evaluate(LONE_TILES) == []
        assert page.locator(".table button:visible").evaluate_all(OFF_SCREEN) == []
        if width == 1280:
            assert page.locator(".table:visible, .ag-center-cols-viewport:visible").evaluate_all(CUT) == []
    page.set_viewport_size({"width": 1280, "height": 768})


def test_no_page_is_left_out():
    assert {page.path for page in declared("pages", "PAGE")} == set(PAGES)


@pytest.mark.parametrize("path", PAGES)
def test_a_page_and_each_of_its_tabs_is_accessible_and_fits_the_screen(visit, site, path):
    (injured,) = (each for each in athletes.listing(site.workspace) if "injury" in each.name)
    page = visit(path.replace("<athlete_id>", injured.id))
    if path in ANALYSES:
        for part in (".headline", ".key-figures", ".js-plotly-plot"):
            expect(page.locator(part).first).to_be_in_viewport(ratio=0.99)
        assert len(page.evaluate(WORDS_IN_SIGHT)) <= 180
    check(page, "html")
    for tab in page.get_by_role("tab").all()[1:]:
        tab.click()
        settle(page)
        check(page, ".tabs")


@pytest.mark.parametrize("path", ["/fatigue", *ANALYSES[1:]])
def test_an_analysis_is_shared_with_its_answer_and_without_the_name(visit, new_page, path):
    page = visit(path)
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
def test_the_check_notices_a_fault(new_page, added, fault):
    page = new_page()
    page.goto("/sign-in")
    expect_accessible(page)
    page.evaluate("added => document.body.insertAdjacentHTML('beforeend', added)", added)
    with pytest.raises(AssertionError, match=fault):
        expect_accessible(page)


def test_the_buttons_over_a_plot_are_not_painted_over(visit):
    page = visit("/symmetry")
    expect(page.locator(".modebar-btn svg").first).to_have_css("background-color", "rgba(0, 0, 0, 0)")
