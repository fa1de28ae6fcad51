from playwright.sync_api import expect

from gaitcore.demo.running import synthetic_run
from gaitcore.workspace import athletes, recordings
from tests.support import file_recording


def test_the_demo_loads_and_goes_in_one_click(page):
    page.goto("/")
    page.get_by_role("button", name="Load the demo team").click()
    expect(page.get_by_text("Demo: uneven runner")).to_be_visible()
    page.get_by_role("button", name="Remove the demo").click()
    expect(page.get_by_text("No athletes yet")).to_be_visible()


def test_a_recording_is_renamed_moved_and_deleted(page, site):
    stored = file_recording(site.workspace, synthetic_run(duration_s=5).recording, "First")
    page.goto("/")
    page.get_by_role("button", name="Edit Synthetic run").click()
    page.get_by_role("textbox", name="Athlete").fill("Second")
    page.get_by_role("textbox", name="Recording").fill("Tempo")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("link", name="Tempo")).to_be_visible()
    assert recordings.get(site.workspace, stored.id).athlete.name == "Second"
    page.get_by_role("button", name="Delete Tempo").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()
    expect(page.get_by_role("link", name="Tempo")).to_have_count(0)
    assert [athlete.name for athlete in athletes.listing(site.workspace)] == ["First", "Second"]


def test_the_theme_is_remembered_and_an_unknown_page_says_so(page):
    page.goto("/nowhere")
    expect(page.get_by_text("There is no such page")).to_be_visible()
    page.get_by_role("button", name="Switch between").click()
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")
