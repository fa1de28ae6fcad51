import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.shin import synthetic_shins
from gaitcore.filtering import Filter
from gaitcore.recording import Recording
from gaitcore.workspace.analysing import filters
from gaitcore.workspace.team import preset
from tests.browser.driving import open_tab, pick, plot_in, point_on, settle, traces, upload, zoom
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
        re.compile(r"Needs attention.*Right leg takes more peak force: (9|10)\.\d\s%")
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
    expect(page.locator(".headline")).to_contain_text(
        re.compile(r"reference rangeRight leg takes more peak force: 3\.0\s%")
    )


def test_naming_swapping_and_excluding_are_stored(page, site):
    open_run(page, site, FORCE_ONLY)
    expect(page.locator(".headline")).to_contain_text("Leg B takes")
    open_tab(page, "Steps")
    page.locator('.ag-center-cols-container [row-index="5"]').click()
    page.get_by_role("button", name="It is right").click()
    expect(page.locator(".headline")).to_contain_text("Right leg takes")
    page.get_by_role("button", name="Swap left and right").click()
    expect(page.locator(".headline")).to_contain_text("Left leg takes")
    settle(page)
    page.get_by_role("button", name="Exclude it").click()
    expect(page.get_by_role("button", name="Count it again")).to_be_visible()

    page.reload()
    expect(page.locator(".headline")).to_contain_text("Left leg takes")
    expect(page.get_by_role("tab", name="Steps")).to_have_attribute("aria-selected", "true")
    page.locator(".ag-center-cols-container .ag-row").nth(3).click()
    exclude = page.get_by_role("button", name="Exclude it")
    expect(exclude).to_be_in_viewport()
    exclude.click()
    expect(page.get_by_role("button", name="Count it again")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Steps CSV").click()
    steps = pd.read_csv(download.value.path())
    assert list(steps.index[~steps.included]) == [3, 5]


def test_zooming_reaches_single_samples(page, site):
    open_run(page, site, RUN.recording)
    open_tab(page, "Signal")
    signal = plot_in(page, "The signal")
    zoom(page, signal, 4, 6)
    zoom(page, signal, 5, 5.2)
    assert pd.Series(traces(signal)["Left leg"]["x"]).diff().max() == pytest.approx(1 / 500)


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
    open_tab(page, "Steps")
    expect(page.locator(".ag-center-cols-container .ag-row")).to_have_count(4)


def test_a_bad_setting_in_a_link_is_explained(page, site):
    page.goto(f"/symmetry?recording={file_recording(site.workspace, RUN.recording).id}&cutoff_hz=2")
    expect(page.locator(".headline")).to_contain_text("Low-pass cutoff is 2, but must be 5 to 500 Hz")


def test_a_refused_range_leaves_its_fields_in_reach(page, site):
    open_run(page, site, RUN.recording)
    open_tab(page, "Signal")
    page.get_by_label("From (s)").fill("10")
    page.get_by_label("To (s)").press_sequentially("1")
    expect(page.locator(".headline")).to_contain_text("This cannot be analysed")
    expect(plot_in(page, "The signal")).to_be_hidden()
    page.keyboard.type("8")
    expect(page.locator(".headline")).to_contain_text("Right leg takes")
    expect(page).to_have_url(re.compile("start_s=10&end_s=18"))


def test_the_page_follows_the_preset_and_says_when_it_does_not(page, site):
    preset.save(site.workspace, {"cutoff_hz": 12}, {})
    try:
        open_run(page, site, RUN.recording)
        expect(page.get_by_label("Low-pass cutoff")).to_have_value("12")
        page.get_by_label("Low-pass cutoff").fill("40")
        departure = page.get_by_text("Not the team's preset")
        expect(departure).to_be_visible()
        page.reload()
        expect(departure).to_contain_text("40")
        page.get_by_role("button", name="Reset settings").click()
        expect(departure).to_have_count(0)
        expect(page.get_by_label("Low-pass cutoff")).to_have_value("12")
    finally:
        preset.save(site.workspace, {}, {})


def test_the_menu_stays_with_the_athlete(page, site):
    file_recording(site.workspace, synthetic_shins(duration_s=8).recording, "Someone else")
    stored = file_recording(site.workspace, RUN.recording, "Ines")
    page.goto(f"/symmetry?recording={stored.id}")
    settle(page)
    page.get_by_role("link", name="Shin sensor").click()
    expect(page.locator(".empty-state")).to_contain_text(re.compile("Ines has no recording.*has no acceleration"))
    page.get_by_role("link", name="Leg symmetry").click()
    expect(page.get_by_role("textbox", name="Recording")).to_have_value(re.compile("^Ines"))


def test_with_the_network_down_the_old_result_is_hidden_and_an_action_says_that_it_failed(page, site):
    open_run(page, site, RUN.recording)
    open_tab(page, "Steps")
    page.context.set_offline(True)
    page.get_by_role("button", name="Swap left and right").click()
    expect(page.get_by_role("alert")).to_contain_text("That did not go through")
    page.get_by_text("Body weights").click()
    expect(page.get_by_role("alert")).to_contain_text("not up to date")
    expect(page.locator(".key-figures")).to_be_hidden()
    page.context.set_offline(False)
    expect(page.locator(".key-figures")).to_contain_text("BW")
    expect(page.locator(".key-figures")).to_be_visible()
    expect(page.locator(".failure")).to_have_count(0)
    expect(page.locator(".headline")).to_contain_text("Right leg takes")


def test_on_a_phone_a_swipe_scrolls_and_a_drag_sideways_zooms(new_page, site):
    page = new_page(viewport={"width": 390, "height": 600}, has_touch=True, is_mobile=True)
    open_run(page, site, RUN.recording)
    open_tab(page, "Signal")
    signal, touches = plot_in(page, "The signal"), page.context.new_cdp_session(page)

    def swipe(across, down):
        x, y = point_on(signal, 5, 800)
        top = page.evaluate("scrollY")
        for at, kind in enumerate(["touchStart", *["touchMove"] * 5]):
            point = {"x": x + across * at / 5, "y": y + down * at / 5}
            touches.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        # A finger that lifts while it moves flings the page, which would still be gliding during the next swipe.
        page.wait_for_timeout(300)
        touches.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        settle(page)
        start_s, end_s = signal.evaluate("plot => plot._fullLayout.xaxis.range")
        return page.evaluate("scrollY") != top, end_s - start_s < 15

    assert swipe(30, 120) == (True, False)
    assert swipe(100, 0) == (False, True)


def test_a_stage_takes_a_speed_and_opens_on_its_own(page, site):
    parts = [
        synthetic_run(each, 40, 200).recording.main_channel
        for each in (Runner(), Runner(cadence_spm=186, contact_s=0.2))
    ]
    staged = replace(parts[0], values=np.concatenate([part.values for part in parts]))
    open_run(page, site, Recording((staged,)))
    page.get_by_label("Speed of stage 2").fill("4.5")
    page.get_by_role("button", name="Save speeds").click()
    expect(page.get_by_text("The speeds were saved")).to_be_visible()
    page.reload()
    expect(page.get_by_label("Speed of stage 2")).to_have_value("4.5")
    page.get_by_role("link", name="Stage 1").click()
    expect(page.locator(".headline")).to_contain_text("Only from")


def test_back_undoes_a_slowly_typed_range_whole(page, site):
    open_run(page, site, RUN.recording)
    open_tab(page, "Signal")
    before = page.url
    start, end = (page.locator(f'input[id*=\'"name":"{name}"\']') for name in ("start_s", "end_s"))
    for field, key, typed in ((start, "1", "start_s=1"), (end, "1", "end_s=1"), (end, "8", "end_s=18")):
        field.press(key)
        expect(page).to_have_url(re.compile(typed))
        page.wait_for_timeout(1100)
    whole = page.url
    page.get_by_role("button", name="Whole recording").click()
    expect(page).to_have_url(before)
    for address in (whole, before):
        page.go_back()
        expect(page).to_have_url(address)


@pytest.mark.parametrize("address", ["/symmetry?", "/symmetry?cutoff_hz=12&", "/peak-grf?"])
def test_a_stored_filter_leaves_no_cutoff_to_edit(page, site, address):
    stored = file_recording(site.workspace, synthetic_shins(Runner()).with_force)
    filters.store(site.workspace, stored.id, Filter("butterworth", cutoff_hz=30))
    page.goto(f"{address}recording={stored.id}")
    expect(page.get_by_text("stored for this recording, Butterworth 30 Hz")).to_be_attached()
    page.get_by_text("Technical settings").click()
    expect(page.locator("input[id*=cutoff_hz]")).to_have_count(1)
    expect(page.locator("input[id*=cutoff_hz]")).to_be_hidden()


def test_a_shin_session_is_listed_as_one(page, site):
    stored = file_recording(site.workspace, synthetic_shins(Runner()).recording, "Wears a sensor")
    page.goto(f"/athletes/{stored.athlete.id}")
    open_tab(page, "Visits")
    expect(page.get_by_role("region", name="Recordings").last).to_contain_text("Shin sensor, running")


def test_a_number_that_is_typed_over_at_once_does_not_stay_in_the_result(page, site):
    stored = file_recording(site.workspace, synthetic_run(Runner(), 12, 200).recording)
    page.goto(f"/symmetry?recording={stored.id}")
    settle(page)
    page.get_by_label("Low-pass cutoff").evaluate(
        """(field) => ["14", field.value].forEach((typed) => {
            Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(field, typed);
            field.dispatchEvent(new Event("input", {bubbles: true}));
        })"""
    )
    settle(page)
    expect(page.get_by_text("Not the team's preset")).to_have_count(0)


def test_technical_settings_that_were_reset_while_folded_open_at_their_defaults(page, site):
    stored = file_recording(site.workspace, synthetic_run(Runner(), 12, 200).recording)
    page.goto(f"/symmetry?recording={stored.id}&split_threshold_pct=7")
    page.get_by_role("button", name="Reset settings").click()
    settle(page)
    page.get_by_text("Technical settings").click()
    expect(page.locator("input[id*=split_threshold_pct]")).not_to_have_value("7")
    assert "split_threshold_pct" not in page.url
