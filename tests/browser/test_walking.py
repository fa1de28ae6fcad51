import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from gaitcore.demo.running import synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.recording import Recording
from tests.browser.driving import open_tab, pick, plot_in, settle, traces, upload, zoom
from tests.support import file_recording, write_csv

WALK = synthetic_walk(Walker(force_asymmetry_pct=10), 20, 250)


def open_walk(page, site, recording):
    page.goto(f"/walking?recording={file_recording(site.workspace, recording).id}")
    page.wait_for_selector(".headline")
    settle(page)


def test_upload_split_change_the_method_and_go_on_to_symmetry(page, tmp_path):
    upload(page, write_csv(tmp_path / "walk.csv", WALK.recording))
    expect(page).to_have_url(re.compile("/walking"))
    headline = page.locator(".headline")
    expect(headline).to_contain_text(re.compile(r"Needs attention.*Right leg takes more peak force: (9|10)\.\d\s%"))
    settle(page)
    feet = plot_in(page, "The two feet")
    assert set(traces(feet)) == {"Total", "Left foot", "Right foot"}
    zoom(page, feet, 1.1, 1.7)
    page.wait_for_function("plot => plot.layout.shapes.length === 1", arg=feet.element_handle())

    with page.expect_download() as download:
        page.get_by_role("link", name="Feet CSV").click()
    assert np.abs(pd.read_csv(download.value.path()).left_n - WALK.left_n).mean() < 5

    open_tab(page, "Transfer")
    assert set(traces(plot_in(page, "Centre of pressure paths"))) == {"Total", "Left foot", "Right foot"}
    assert "Left foot trails" in traces(plot_in(page, "Share of the force"))
    open_tab(page, "Methods")
    expect(page.get_by_role("cell", name="Lever rule (in use)")).to_be_visible()
    pick(page, "Method", "Kimura: fusion")
    expect(page.get_by_role("cell", name="Kimura: fusion (in use)")).to_be_visible()
    page.reload()
    expect(page.get_by_role("cell", name="Kimura: fusion (in use)")).to_be_visible()
    verdict = page.locator(".headline-text").text_content()
    open_tab(page, "Feet")
    page.get_by_role("link", name="Open in leg symmetry").click()
    expect(page.get_by_role("heading", name="Leg symmetry")).to_be_visible()
    expect(page.locator(".headline-text")).to_have_text(verdict)
    open_tab(page, "Measures")
    expect(page.get_by_role("cell", name="Double support (ms)")).to_be_visible()


def test_check_mode_shows_the_error_against_the_measured_feet(page, site):
    open_walk(page, site, WALK.two_plates)
    expect(page.locator(".headline")).to_contain_text("Both feet were measured")
    page.get_by_role("switch", name="Check mode").click()
    expect(page.locator(".headline")).to_contain_text(re.compile(r"each foot is \d+\sN from its measurement"))
    expect(plot_in(page, "The two feet")).to_contain_text("Left foot, measured")
    open_tab(page, "Methods")
    expect(page.get_by_role("columnheader", name="Error here (N)")).to_be_visible()


def test_force_alone_states_its_error_on_a_phone(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    open_walk(page, site, Recording(WALK.recording.channels[:1]))
    expect(page.locator(".analysis-top .warnings")).to_contain_text(re.compile(r"force alone.*\d+ times as far out"))
    open_tab(page, "Transfer")
    expect(page.get_by_text("The paths need fore-aft and lateral")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_running_is_named_as_such(page, site):
    stored = file_recording(site.workspace, synthetic_run(duration_s=8, rate_hz=250).recording)
    page.goto(f"/walking?recording={stored.id}")
    expect(page.get_by_role("main")).to_contain_text("shows running, not walking")


def test_a_warm_up_and_a_run_in_one_file_each_get_their_verdict(page, tmp_path):
    walk, run = WALK.recording.main_channel, synthetic_run(duration_s=14, rate_hz=250).recording.main_channel
    upload(page, write_csv(tmp_path / "both.csv", Recording((walk.with_values(np.append(walk.values, run.values)),))))
    expect(page.locator(".headline")).to_contain_text("healthy runners")
    expect(page.get_by_text("also holds walking")).to_be_visible()
    page.get_by_role("link", name="Walking", exact=True).click()
    expect(page.get_by_text("also holds running")).to_be_visible()
    verdict = page.locator(".headline-text").text_content()
    page.get_by_role("link", name="Open in leg symmetry").click()
    expect(page.get_by_role("heading", name="Leg symmetry")).to_be_visible()
    expect(page.locator(".headline-text")).to_have_text(verdict)
