from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from tests.support import file_recording


def test_a_laptop_offers_no_link_that_nobody_could_open(page, site):
    file_recording(site.workspace, synthetic_run(Runner(), 12, 200).recording)
    page.goto("/symmetry")
    page.get_by_role("button", name="Share", exact=True).click()
    expect(page.get_by_role("dialog")).to_contain_text("nobody else could open a link")
    expect(page.get_by_role("button", name="Create link")).to_have_count(0)
    expect(page.locator("a[href='/people'], a[href='/shared'], .sign-out")).to_have_count(0)
    page.goto("/people")
    expect(page.get_by_role("heading", name="This is for a hosted copy")).to_be_visible()
