import re
from pathlib import Path
from urllib.parse import parse_qs, urlencode, urlsplit

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import synthetic_run
from gaitcore.filtering import Filter, apply_filter
from gaitcore.recording import Channel, Quantity, Recording
from tests.browser.driving import open_tab, plot_in, settle, traces, zoom
from tests.support import file_recording

RUN = synthetic_run(duration_s=10, rate_hz=200).recording
SIGNAL = "The signal, and what each filter removed"


@pytest.fixture
def stored(site):
    return file_recording(site.workspace, RUN)


def visit(page, stored, **query):
    page.goto(f"/filtering?{urlencode({'recording': stored.id, **query})}")
    return table_options(page, SIGNAL, "Unfiltered")


def table_options(page, heading, name, present=True):
    """A card's plot, once it has a trace of this name, or has it no longer."""
    plot = plot_in(page, heading)
    wait = "([plot, name, present]) => plot._fullData?.some(trace => trace.name === name) === present"
    page.wait_for_function(wait, arg=[plot.element_handle(), name, present])
    return plot


def editor(page, number):
    return page.get_by_role("group", name=f"Filter {number}", exact=True)


def add(page, option):
    page.get_by_placeholder("Add a filter").click()
    page.get_by_role("option", name=option).first.click()


def in_url(page):
    return {
        name: values[0]
        for name, values in parse_qs(urlsplit(page.url).query).items()
        if name not in ("recording", "tab")
    }


def assert_draws(plot, name, chosen):
    drawn = traces(plot)[name]
    samples = np.rint(np.array(drawn["x"]) * 200).astype(int)
    np.testing.assert_allclose(drawn["y"], apply_filter(RUN, chosen).main_channel.values[samples], atol=1e-3)


def test_changing_filters_changes_the_figures_the_table_and_the_url(page, stored):
    signal = visit(page, stored)
    assert_draws(signal, "1. Adaptive EMD", Filter())
    editor(page, 2).get_by_label("Cutoff (Hz)").fill("10")
    editor(page, 2).get_by_label("Zero lag").press("Space")
    name = "2. Butterworth 10 Hz (order 2, causal)"
    assert_draws(table_options(page, SIGNAL, name), name, Filter("butterworth", cutoff_hz=10, zero_lag=False))
    drawn = traces(signal)
    np.testing.assert_allclose(
        drawn["Removed by 2"]["y"], np.subtract(drawn["Unfiltered"]["y"], drawn[name]["y"]), atol=1e-3
    )
    open_tab(page, "Spectrum")
    spectra = traces(table_options(page, re.compile("^Spectrum"), name))
    assert spectra[name]["y"][-20] < spectra["Unfiltered"]["y"][-20] / 1000
    open_tab(page, "Effects")
    expect(page.locator(".filter-effects tr", has_text=name)).to_contain_text(re.compile("Removes real signal.*Lost"))
    open_tab(page, "Signal")

    page.get_by_placeholder("Add a filter").click()
    expect(page.get_by_role("option", name="100 Hz is not below the Nyquist")).to_have_attribute(
        "data-combobox-disabled", "true"
    )
    page.get_by_role("option", name="Moving average, 13 points").click()
    table_options(page, "Required friction", "3. Moving average (13 points)")
    page.get_by_role("button", name="Remove filter 1").click()
    table_options(page, SIGNAL, "1. Adaptive EMD", present=False)
    view = {
        "filter_1": "none",
        "filter_2": "butterworth cutoff_hz=10 zero_lag=false",
        "filter_3": "moving-average points=13",
    }
    assert in_url(page) == view

    page.reload()
    table_options(page, SIGNAL, name)
    expect(editor(page, 1)).to_be_hidden()
    expect(editor(page, 2).get_by_label("Zero lag")).not_to_be_checked()
    expect(editor(page, 3).get_by_label("Points")).to_have_value("13")
    page.get_by_role("button", name="Reset settings").click()
    table_options(page, SIGNAL, "1. Adaptive EMD")
    expect(editor(page, 2).get_by_label("Cutoff (Hz)")).to_have_value("25")
    assert in_url(page) == {}


def test_ticking_modes_drops_them(page, stored):
    visit(page, stored)
    open_tab(page, "IMFs")
    page.get_by_label("Drop IMF 1", exact=True).check()
    table_options(page, "Intrinsic mode functions", "IMF 1, dropped")
    page.get_by_label("Drop IMF 3", exact=True).press("Space")
    table_options(page, "Intrinsic mode functions", "IMF 3, dropped")
    expect(page.get_by_label("Drop IMF 3", exact=True)).to_be_focused()
    open_tab(page, "Signal")
    name = "3. Dropping IMFs 1 and 3 (masked sift)"
    assert_draws(table_options(page, SIGNAL, name), name, Filter("drop-modes", modes="1,3"))
    expect(editor(page, 3).get_by_label("IMFs")).to_have_value("1,3")
    assert in_url(page) == {"filter_3": "drop-modes modes=1,3"}

    page.reload()
    open_tab(page, "IMFs")
    page.get_by_label("Drop IMF 3", exact=True).uncheck()
    open_tab(page, "Signal")
    page.get_by_label("Sift", exact=True).and_(page.locator("input")).click()
    page.get_by_role("option", name="Plain").click()
    name = "3. Dropping IMF 1 (plain sift)"
    assert_draws(table_options(page, SIGNAL, name), name, Filter("drop-modes", modes="1", sift="plain"))
    expect(page.locator(".warnings").last).to_contain_text(re.compile(r"IMF 1 holds \d+\.\d % of the power"))
    open_tab(page, "IMFs")
    page.get_by_label("Drop IMF 1", exact=True).uncheck()
    expect(editor(page, 3)).to_be_hidden()


def test_a_fifth_filter_and_a_wrong_one_are_explained(page, stored):
    visit(page, stored, filter_3="residual", filter_4="butterworth cutoff_hz=150")
    expect(editor(page, 4)).to_contain_text("150 Hz is not below the Nyquist frequency, 100 Hz")
    expect(page.get_by_placeholder("Add a filter")).to_be_disabled()
    open_tab(page, "IMFs")
    page.get_by_label("Drop IMF 1", exact=True).click()
    expect(page.get_by_text("Remove one, and then tick")).to_be_visible()
    expect(page.get_by_label("Drop IMF 1", exact=True)).not_to_be_checked()
    page.get_by_role("button", name="Remove filter 4").click()
    add(page, "Butterworth at IMF 1")
    expect(editor(page, 4)).to_contain_text("Removes")


def test_the_hilbert_huang_spectrum_follows_the_zoom_and_shows_the_step_rate(page, stored):
    signal = visit(page, stored)
    zoom(page, signal, 0.3, 0.9)
    open_tab(page, "IMFs")
    spectrum = table_options(page, "Hilbert-Huang", "Power")
    assert spectrum.evaluate("plot => plot._fullLayout.xaxis.range[0]") == pytest.approx(0.3, abs=0.02)
    open_tab(page, "Signal")
    signal.locator(".nsewdrag").first.dblclick(force=True)
    page.wait_for_function("plot => plot._fullData[0].x.at(-1) > 9.9", arg=signal.element_handle())
    assert traces(signal)["Unfiltered"]["x"][-1] > 9.9
    open_tab(page, "IMFs")
    page.wait_for_function("plot => plot._fullLayout?.xaxis.range[1] > 9.9", arg=spectrum.element_handle())
    hertz, power = spectrum.evaluate("plot => [[...plot._fullData[0].y], plot._fullData[0].z.map(row => [...row])]")
    assert hertz[(10 ** (np.array(power) / 10)).sum(axis=1).argmax()] == pytest.approx(2.8, rel=0.1)


def test_a_stored_filter_reaches_leg_symmetry_and_its_signal_downloads(page, stored):
    visit(page, stored, filter_2="butterworth cutoff_hz=30")
    open_tab(page, "Use")
    use = page.get_by_role("group", name="Use filter 2")
    use.get_by_role("button", name="Store for this recording").click()
    expect(use.get_by_text("Stored")).to_be_visible()
    expected = apply_filter(RUN, Filter("butterworth", cutoff_hz=30)).main_channel
    with page.expect_download() as signal:
        use.get_by_role("link", name="Filtered CSV").click()
    np.testing.assert_allclose(pd.read_csv(signal.value.path())["force_vertical_n"], expected.values, atol=1e-3)
    assert signal.value.suggested_filename.endswith("filter 2, Butterworth 30 Hz.csv")
    with page.expect_download() as sentence:
        use.get_by_role("link", name="Methods text").click()
    assert Path(sentence.value.path()).read_text("utf-8") == f"{expected.filtered}\n"

    page.goto(f"/symmetry?recording={stored.id}")
    expect(page.get_by_text("stored for this recording, Butterworth 30 Hz")).to_be_visible()
    open_tab(page, "Details")
    expect(page.locator("#symmetry-methods")).to_contain_text(expected.filtered)
    visit(page, stored)
    page.get_by_role("link", name="Show it").click()
    expect(page.get_by_role("group", name="Use filter 1").get_by_text("Stored")).to_be_visible()
    page.get_by_role("button", name="Stop using it").click()
    expect(page.get_by_role("button", name="Stop using it")).to_be_hidden()


def test_an_accelerometer_with_an_odd_name_fits_a_phone(page, site):
    channel = Channel("<b>shin</b> %{x}", np.random.default_rng(0).normal(size=2000), 200, Quantity.ACCELERATION)
    page.set_viewport_size({"width": 390, "height": 800})
    signal = visit(page, file_recording(site.workspace, Recording((channel,))))
    expect(signal).to_contain_text("<b>shin</b>")
    expect(page.get_by_role("heading", name="Required friction")).to_be_hidden()
    open_tab(page, "Effects")
    expect(page.get_by_text("Step measures need a vertical force")).to_be_visible()
    settle(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
