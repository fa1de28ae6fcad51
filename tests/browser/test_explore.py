"""Look at a recording, correct it, and see the analyses follow."""

import re

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.recording import Recording
from gaitcore.symmetry import StepEdits
from gaitcore.workspace import edits
from gaitcore.workspace.analysing import ranges
from tests.browser.driving import choose_files, click_on, open_tab, plot_in, point_on, settle, traces, zoom
from tests.support import file_recording

RUN = synthetic_run(Runner(force_asymmetry_pct=8), 20, 500)
STEP = RUN.steps.iloc[11]


def explore(page, site, recording, query=""):
    stored = file_recording(site.workspace, recording)
    page.goto(f"/explore?recording={stored.id}{query}")
    settle(page)
    return stored, page.locator("#explore-signals .js-plotly-plot")


def stored_edits(site, stored):
    return StepEdits.parse(edits.applying_to(site.workspace, ["steps"], recording_id=stored.id).get("steps"))


def press(page, name):
    page.get_by_role("button", name=name).click()
    settle(page)


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("link", name=name).click()
    return pd.read_csv(download.value.path())


def drag(page, plot, from_s, to_s):
    page.mouse.move(*point_on(plot, from_s, 0.5))
    page.mouse.down()
    page.mouse.move(*point_on(plot, to_s, 0.5), steps=5)
    page.mouse.up()
    settle(page)


def test_a_dragged_contact_is_followed_by_the_analysis_and_can_be_undone(page, site):
    stored, plot = explore(page, site, RUN.recording, "&start_s=3.5&end_s=5")
    click_on(page, plot, STEP.contact_s + 0.1, 0.8)
    contact = page.get_by_label("Contact (s)")
    found_s = float(contact.input_value())
    settle(page)
    drag(page, plot, found_s, found_s - 0.03)
    expect(page.get_by_role("button", name="Undo moving")).to_be_visible()
    moved_s = float(contact.input_value())
    assert moved_s == pytest.approx(found_s - 0.03, abs=0.004)

    drag(page, plot, moved_s, moved_s - 0.25)
    expect(page.get_by_text("it would overlap another step")).to_be_visible()
    assert plot.evaluate("plot => plot._fullLayout.shapes[0].x0") == pytest.approx(moved_s)

    page.goto(f"/symmetry?recording={stored.id}&tab=steps")
    assert downloaded(page, "Steps CSV").contact_s[11] == pytest.approx(moved_s)
    page.go_back()
    press(page, "Undo moving")
    expect(contact).to_have_value(str(found_s))
    assert stored_edits(site, stored) == StepEdits()


def test_a_step_is_named_removed_and_added_again(page, site):
    _, plot = explore(page, site, Recording((RUN.recording.main_channel,)))
    zoom(page, plot, 3, 6)
    click_on(page, plot, STEP.contact_s + 0.1, 0.8)
    press(page, "It is right")
    before = downloaded(page, "Steps CSV")
    assert set(before.side) == {"left", "right"}
    assert before.toe_off_s.min() > 2.9
    press(page, "Remove step")
    assert len(downloaded(page, "Steps CSV")) == len(before) - 1
    press(page, "Add a step here")
    page.get_by_label("Toe-off (s)").fill(f"{STEP.toe_off_s - 0.02:.3f}")
    page.get_by_role("button", name="Move", exact=True).click()
    expect(page.get_by_role("button", name="Undo moving")).to_be_visible()
    after = downloaded(page, "Steps CSV")
    np.testing.assert_allclose(after.contact_s, before.contact_s, atol=0.003)
    assert list(after.side) == list(before.side)
    assert round(STEP.toe_off_s - 0.02, 3) in list(after.toe_off_s)


def test_a_click_on_an_odd_step_goes_to_its_moment_and_on_to_single_samples(page, site):
    force = RUN.recording.main_channel
    stamped = force.values * np.where((force.time_s > STEP.contact_s) & (force.time_s < STEP.toe_off_s), 1.25, 1)
    _, plot = explore(page, site, Recording((force.with_values(stamped),)), "&tab=steps")
    overlaid = page.locator("#explore-steps .js-plotly-plot")
    x, y = overlaid.evaluate(
        "plot => plot._fullData.flatMap(t => [...t.y].map((y, at) => [t.x[at], y || 0])).sort((a, b) => b[1] - a[1])[0]"
    )
    click_on(page, overlaid, x, y)
    assert float(page.get_by_label("Contact (s)").input_value()) == pytest.approx(STEP.contact_s, abs=0.01)
    settle(page)
    zoom(page, plot, STEP.contact_s - 0.3, STEP.contact_s - 0.15)
    page.reload()
    settle(page)
    shown, table = traces(plot)[force.name], downloaded(page, "Samples CSV")
    assert table.time_s.to_list() == pytest.approx(shown["x"][1:-1])
    assert table.iloc[:, 1].to_list() == pytest.approx(shown["y"][1:-1], abs=1e-3)
    assert np.diff(shown["x"]) == pytest.approx(1 / 500)
    press(page, "Whole recording")
    expect(page.get_by_role("row", name="On screen")).to_contain_text("0 s to the end")
    assert len(traces(plot)[force.name]["x"]) > 2000


def test_channels_are_chosen_overlaid_and_filtered_and_drawn_as_vectors(page, site):
    _, plot = explore(page, site, synthetic_walk(Walker(shear=True), 12).recording, "&channels=0")
    page.get_by_label("Channels").and_(page.locator("input")).focus()
    page.keyboard.press("ArrowDown")
    page.get_by_role("option", name="force_ap_n").click()
    page.keyboard.press("Escape")
    page.get_by_text("Overlaid").click()
    page.get_by_text("Both", exact=True).click()
    expect(plot.locator(".legend")).to_contain_text("force_ap_n, filtered")
    assert (
        plot.evaluate("plot => new Set(plot._fullData.filter(t => /force/.test(t.name)).map(t => t.yaxis)).size") == 1
    )
    open_tab(page, "Vectors")
    for title in ("Fore-aft force vectors", "Lateral force vectors", "Centre of pressure"):
        assert {"Left leg", "Right leg"} <= set(traces(plot_in(page, title)))


def test_a_named_range_has_its_own_result_and_its_removal_can_be_undone(page, site):
    stored, _ = explore(page, site, synthetic_run(Runner(asymmetry_change_pct=-16), 60, 300).recording)
    for name, start, end in (("Easy", "0", "15"), ("Hard", "45", "60")):
        page.get_by_label("To (s)").fill(end)
        page.get_by_label("From (s)").fill(start)
        expect(page.get_by_role("row", name="On screen")).to_contain_text(f"{start} s to {end} s")
        page.get_by_label("Name", exact=True).fill(name)
        press(page, "Save range")
    page.get_by_role("row", name="Hard").get_by_role("button", name="Remove").click()
    press(page, "Undo removing")
    assert [(each.start_s, each.end_s) for each in ranges.listing(site.workspace, stored.id)] == [(0, 15), (45, 60)]
    page.get_by_role("row", name="Easy").get_by_role("link", name="Leg symmetry").click()
    expect(page.locator(".headline")).to_contain_text("Only from 0 s to 15 s")
    open_tab(page, "Signal")
    expect(page.get_by_role("row", name="Hard")).to_contain_text("unusual")
    page.get_by_role("link", name="in Explore").click()
    expect(page.get_by_role("row", name="On screen")).to_contain_text("0 s to 15 s")


def test_a_second_click_does_not_reach_the_row_that_slides_under_it(page, site):
    stored = file_recording(site.workspace, RUN.recording)
    for name in "ABC":
        ranges.save(site.workspace, stored.id, name, 1, 19)
    page.goto(f"/explore?recording={stored.id}")
    remove = page.get_by_role("button", name="Remove")
    remove.first.hover()
    settle(page)
    remove.first.evaluate(
        """(button) => {
            const {x, y} = button.getBoundingClientRect();
            new MutationObserver((_, watcher) => {
                watcher.disconnect();
                document.elementFromPoint(x + 5, y + 5).click();
            }).observe(document.querySelector("#explore-ranges"), {childList: true, subtree: true});
        }"""
    )
    remove.first.click()
    expect(remove).to_have_count(2)
    settle(page)
    assert len(ranges.listing(site.workspace, stored.id)) == 2
    page.get_by_role("button", name="Swap left and right").dblclick()
    settle(page)
    assert stored_edits(site, stored).swapped


def test_a_file_that_suits_no_analysis_opens_here(page, site, tmp_path):
    time_s = np.arange(500) / 100
    pd.DataFrame({"time_s": time_s, "force_vertical_n": 700 + np.sin(time_s)}).to_csv(
        tmp_path / "still.csv", index=False
    )
    page.goto("/upload")
    choose_files(page, tmp_path / "still.csv")
    page.get_by_label("Athlete").and_(page.locator("input")).fill("Test athlete")
    page.keyboard.press("Tab")
    page.get_by_role("button", name="Save and analyse").click()
    expect(page.locator("#explore-note")).to_contain_text("not running or walking")
    expect(page.locator("#explore-signals")).to_contain_text("force_vertical_n")


def test_on_a_phone_it_opens_on_the_plot_and_the_menu_follows_its_recording(page, site):
    stored = file_recording(site.workspace, RUN.recording)
    page.set_viewport_size({"width": 390, "height": 768})
    page.goto(f"/explore?athlete={stored.athlete.id}")
    expect(page).to_have_url(re.compile("recording="))
    expect(page.get_by_label("Low-pass cutoff")).to_be_hidden()
    expect(page.locator(".menu a", has_text="Walking")).to_have_attribute("href", re.compile("recording="))
