import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner
from gaitcore.demo.shin import Sensor, synthetic_shins, synthetic_training
from gaitcore.workspace import recordings
from tests.browser.driving import open_tab, pick, plot_in, point_on, settle, traces, upload, zoom
from tests.support import file_recording

RUN = synthetic_shins(Runner(contact_s=0.22), duration_s=25)


def open_shin(page, site, recording, athlete, tab=""):
    stored = file_recording(site.workspace, recording, athlete)
    page.goto(f"/peak-grf?recording={stored.id}&tab={tab}")
    page.wait_for_selector(".headline")
    settle(page)
    return stored


def estimate_n(page):
    return float(re.search(r"about (\d+)\sN", page.locator(".headline").text_content())[1])


def test_estimating_from_a_recording_that_lacks_its_mass(page, site):
    stored = open_shin(page, site, RUN.recording.with_conditions(mass_kg=None), "Unweighed")
    headline = page.locator(".headline")
    expect(headline).to_contain_text(re.compile(r"about 2\.\d\d body weights"))
    page.get_by_label("The athlete's mass").fill("700")
    page.get_by_role("button", name="Save the mass").click()
    expect(page.get_by_text("Mass is 700, but must be 10 to 300 kg.")).to_be_visible()
    page.get_by_label("The athlete's mass").fill("70")
    page.get_by_label("The athlete's mass").press("Enter")
    expect(headline).to_contain_text(" N, or ")
    assert recordings.get(site.workspace, stored.id).conditions.mass_kg == 70
    assert estimate_n(page) == pytest.approx(RUN.steps.peak_n.mean(), rel=0.1)

    pick(page, "Model", "Charry, as published")
    expect(page.locator(".warnings").last).to_contain_text("worse on new runners than a guess from body mass")
    before = headline.text_content()
    open_tab(page, "Models")
    page.get_by_label("Mass to draw").fill("90")
    expect(page).to_have_url(re.compile("curve_mass_kg=90"))
    settle(page)
    curve = traces(plot_in(page, "The model's curve"))["Charry, as published"]
    assert np.interp(3, curve["x"], curve["y"]) == pytest.approx(2367, abs=1)
    page.reload()
    expect(headline).to_have_text(before)

    pick(page, "Model", "Linear fit")
    pick(page, "Event to draw", re.compile("^Initial peak"))
    expect(plot_in(page, "The model's curve")).to_contain_text("Linear fit on IPA")
    expect(headline).to_contain_text("Linear fit on MP")


def test_the_signal_opens_on_its_events_and_zooms_both_ways(page, site):
    open_shin(page, site, RUN.recording, "Zooming", "signal")
    plot = plot_in(page, "Acceleration and events")
    assert {"HS", "IPA", "MP", "Toe-off"} <= set(traces(plot))
    page.mouse.dblclick(*point_on(plot, 2, 5))
    page.wait_for_function("plot => plot._fullLayout.xaxis.range[1] > 24", arg=plot.element_handle())
    settle(page)
    zoom(page, plot, 10, 20)
    page.get_by_role("button", name="Use the zoomed part").click()
    expect(page.locator(".key-figures")).to_contain_text(re.compile(r"Strides counted1[345]"))


def test_calibrating_from_a_second_recording_carries_over_to_the_athletes_next_run(page, site):
    late = replace(RUN.force.main_channel.between(3, None), start_s=0.0)
    file_recording(site.workspace, replace(RUN.force, channels=(late,), name="<b>Plate</b>"), "Calibrated")
    open_shin(page, site, RUN.recording, "Calibrated", "calibration")
    uncalibrated_n = estimate_n(page)
    page.get_by_role("button", name="Align and compare").click()
    card = page.locator("section.card", has_text="Measured force and calibration")
    expect(card).to_contain_text(re.compile(r"“<b>Plate</b>”, which starts at (2\.99|3\.00) s"))
    expect(card.locator(".js-plotly-plot")).to_have_count(2)
    expect(card.get_by_role("region", name="Correlations by event")).to_contain_text("Maximum peak (MP)")

    page.get_by_role("button", name="Calibrate to this athlete").click()
    expect(card).to_contain_text("On strides that it was not fitted to, the RMSE is")
    later = synthetic_shins(Runner(contact_s=0.22), duration_s=25, seed=3)
    open_shin(page, site, later.recording, "Calibrated", "calibration")
    expect(page.locator(".headline")).to_contain_text("Stride timing, calibrated to this athlete")
    assert estimate_n(page) == pytest.approx(later.steps.peak_n.mean(), rel=0.012)
    assert uncalibrated_n != pytest.approx(later.steps.peak_n.mean(), rel=0.02)

    page.get_by_role("button", name="Align and compare").click()
    expect(page.get_by_text("could not be aligned")).to_be_visible()
    page.get_by_role("button", name="Remove the calibration").click()
    expect(page.locator(".headline")).to_contain_text("not calibrated")


def test_two_shins_with_force_fit_a_phone(page, site):
    page.set_viewport_size({"width": 390, "height": 800})
    both = synthetic_shins(sensor=Sensor(shock_asymmetry_pct=-20), sides=("left", "right"), duration_s=15)
    open_shin(page, site, both.with_force, "Two shins", "legs")
    expect(page.get_by_role("region", name="Left against right")).to_contain_text("Tibial shock")
    expect(page.locator(".headline")).to_contain_text(re.compile(r"Left leg takes more tibial shock: \d\d\.\d\s%"))
    open_tab(page, "Calibration")
    expect(page.get_by_role("button", name="Calibrate to this athlete")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_week_in_shins_is_read_on_the_team_page_and_followed_to_its_load(page, site):
    for day, asymmetry_pct in enumerate((2, 4, 30)):
        worn = synthetic_training(Runner(), Sensor(shock_asymmetry_pct=asymmetry_pct), [20], day)
        start = datetime(2031, 3, 3 + day, 10, tzinfo=UTC)
        stored = file_recording(site.workspace, replace(worn, start=start), "<b>Weekly</b>")
    page.goto("/")
    expect(page.locator("#team-top")).to_contain_text("Asymmetry has risen for <b>Weekly</b>")
    page.locator("#team-load").get_by_role("link", name="<b>Weekly</b>").click()
    expect(page.get_by_role("region", name="Totals of each week")).to_contain_text("3 Mar 2031")
    page.goto(f"/peak-grf?recording={stored.id}&tab=load")
    expect(page.get_by_role("region", name="Walking, running and rest")).to_contain_text("Running")


def test_the_papers_figures_are_drawn_over_athletes_with_measured_force(page, site):
    open_shin(page, site, RUN.with_force, "On the plate", "paper")
    expect(page.get_by_role("region", name="Correlation with measured force")).to_contain_text("On the plate")
    pick(page, "Event to fit", re.compile("^Initial peak"))
    expect(plot_in(page, "Force against IPA")).to_be_visible()


def test_a_sensor_that_was_taken_for_a_toe_is_placed_on_the_shin(page, tmp_path):
    table = RUN.recording.to_dataframe().rename(columns=lambda name: name.replace("right", "RT"))
    table.to_csv(tmp_path / "tagged.csv", index=False)
    upload(page, tmp_path / "tagged.csv", "Tagged")
    expect(page.locator(".headline")).to_contain_text("on the foot")
    page.goto(f"/upload?recording={re.search(r'recording=([0-9a-f]+)', page.url)[1]}")
    pick(page, "Placement of RT_acc_x_g", "Shin")
    page.get_by_role("button", name="Read again").click()
    expect(page.get_by_role("button", name="Undo all corrections")).to_be_visible()
    page.get_by_role("link", name="Open the analysis").click()
    expect(page.locator(".headline")).to_contain_text("body weights")


def test_a_real_shin_sensor_goes_from_upload_to_its_estimate(page, data):
    upload(page, data / "tibia" / "trial09.csv", "Real shin")
    expect(page).to_have_url(re.compile("/peak-grf"))
    expect(page.locator(".headline")).to_contain_text(re.compile(r"2\.[34]\d body weights"))
    expect(page.locator(".warnings").last).to_contain_text("sensor's limit")
