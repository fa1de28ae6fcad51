import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.recording import Recording
from tests.browser.driving import click_on, pick, plot_in, settle, traces, upload, zoom
from tests.support import file_recording, write_csv

RUN = synthetic_run(Runner(force_asymmetry_pct=10), 20, 500)
FORCE_ONLY = Recording(RUN.recording.channels[:1])


def open_run(page, site, recording):
    page.goto(f"/symmetry?recording={file_recording(site.workspace, recording).id}")
    page.wait_for_selector(".headline")
    settle(page)


def test_upload_verdict_setting_reload_and_back(page, tmp_path):
    upload(page, write_csv(tmp_path / "run.csv", RUN.recording), "<b>New</b> athlete")
    expect(page.locator(".headline")).to_contain_text(
        re.compile(r"Needs attention.*Right leg takes (9|10)\.\d\s% more peak force")
    )
    expect(page.get_by_role("textbox", name="Recording")).to_have_value(re.compile("<b>New</b> athlete"))
    figures = page.locator(".key-figures")
    before = figures.text_content()

    page.get_by_label("Contact threshold").fill("150")
    expect(figures).not_to_have_text(before)
    page.get_by_text("Body weights").click()
    expect(figures).to_contain_text("BW")
    changed = figures.text_content()
    page.reload()
    expect(figures).to_have_text(changed)
    expect(page.get_by_label("Contact threshold")).to_have_value("150")

    pick(page, "Index", re.compile("^Ratio"))
    expect(figures).to_contain_text(re.compile(r"1\.1\d\d"))
    page.go_back()
    expect(figures).to_have_text(changed)
    page.get_by_role("button", name="Reset settings").click()
    expect(figures).to_have_text(before)


def test_a_real_recording_gets_its_verdict(page, data):
    upload(page, data / "running" / "runner02_35.csv")
    expect(page.locator(".headline")).to_contain_text("Left leg stays 2.7 % longer on the ground")


def test_naming_swapping_and_excluding_are_stored(page, site):
    open_run(page, site, FORCE_ONLY)
    expect(page.locator(".headline")).to_contain_text("Leg B takes")
    expect(page.get_by_text("stamp once with the right foot")).to_be_visible()
    signal = plot_in(page, "The signal")
    zoom(page, signal, 3, 6)
    assert "Toe-off" in traces(signal)
    step = RUN.steps.iloc[11]
    click_on(page, signal, step.contact_s + 0.11, step.peak_n)
    page.get_by_role("button", name="It is right").click()
    expect(page.locator(".headline")).to_contain_text("Right leg takes")
    page.get_by_role("button", name="Swap left and right").click()
    expect(page.locator(".headline")).to_contain_text("Left leg takes")
    settle(page)
    page.get_by_role("button", name="Exclude it").click()
    expect(page.get_by_role("button", name="Count it again")).to_be_visible()

    page.reload()
    expect(page.locator(".headline")).to_contain_text("Left leg takes")
    with page.expect_download() as download:
        page.get_by_role("link", name="Steps CSV").click()
    steps = pd.read_csv(download.value.path())
    assert list(steps.index[~steps.included]) == [11]


def test_zooming_reaches_single_samples(page, site):
    open_run(page, site, RUN.recording)
    signal = plot_in(page, "The signal")
    zoom(page, signal, 4, 6)
    zoom(page, signal, 5, 5.2)
    assert pd.Series(traces(signal)["Left leg"]["x"]).diff().max() == pytest.approx(1 / 500)


def test_each_named_range_has_its_own_result(page, site):
    open_run(page, site, synthetic_run(Runner(asymmetry_change_pct=-16), 60, 300).recording)
    for name, start, end in (("Easy", "0", "15"), ("Hard", "45", "60")):
        page.get_by_label("To (s)").fill(end)
        page.get_by_label("From (s)").fill(start)
        expect(page).to_have_url(re.compile(f"start_s={start}&end_s={end}"))
        page.get_by_label("Name", exact=True).fill(name)
        page.get_by_role("button", name="Save range").click()
        expect(page.get_by_role("link", name=name)).to_be_visible()
    page.get_by_role("link", name="Easy").click()
    expect(page.locator(".headline")).to_contain_text("Within the usual range")
    expect(page.get_by_role("row", name="Hard")).to_contain_text("unusual")


def test_two_browsers_do_not_affect_each_other(new_page, site):
    first, second = new_page(), new_page()
    open_run(first, site, RUN.recording)
    second.goto(first.url)
    first.get_by_text("Body weights").click()
    expect(first.locator(".key-figures")).to_contain_text("BW")
    second.reload()
    expect(second.locator(".key-figures")).to_contain_text("N·s")


def test_too_few_steps_are_shown_and_cannot_tell(page, site):
    open_run(page, site, Recording((FORCE_ONLY.main_channel.between(0, 1.5),)))
    expect(page.locator(".headline")).to_contain_text("Cannot tell: 4 usable steps")
    expect(page.locator(".ag-center-cols-container .ag-row")).to_have_count(4)


def test_a_bad_setting_in_a_link_is_explained(page, site):
    page.goto(f"/symmetry?recording={file_recording(site.workspace, RUN.recording).id}&cutoff_hz=2")
    expect(page.locator(".headline")).to_contain_text("Low-pass cutoff is 2, but must be 5 to 500 Hz")
