import re
from dataclasses import replace
from datetime import UTC, datetime

import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitcore.demo.overground import synthetic_trial
from gaitcore.demo.running import Runner
from gaitcore.workspace.storage import trash
from gaitcore.workspace.team import preset
from tests.browser.driving import choose_files, open_tab, settle, upload
from tests.support import file_recording

RUNNER = Runner(force_asymmetry_pct=10)


def write_trial(path, side, seed):
    trial = synthetic_trial(RUNNER, side, seed=seed)
    table = {"time_s": trial.main_channel.time_s, "force_vertical_n": sum(c.values for c in trial.channels)}
    pd.DataFrame(table).to_csv(path, index=False)
    return path


def test_uploaded_trials_are_named_and_pooled_into_a_verdict(page, tmp_path):
    for at in range(6):
        write_trial(tmp_path / f"ada_quist_trial{at + 1}.csv", "right" if at == 5 else "left", at)
    page.goto("/trials")
    page.get_by_role("link", name="Upload a recording").click()
    choose_files(page, *sorted(tmp_path.iterdir()))
    page.get_by_role("button", name="Save all").click()
    page.get_by_role("link", name="Pool 6 overground trials").click()
    answer, figures = page.locator(".headline"), page.locator(".key-figures")
    expect(answer).to_contain_text("12 contacts have no side")

    page.get_by_role("link", name="Name the contacts").click()
    page.get_by_role("button", name="Right: trial 6").first.click()
    expect(answer).to_contain_text("10 contacts have no side")
    settle(page)
    page.get_by_role("button", name="Left", exact=True).click()
    expect(answer).to_contain_text(re.compile(r"Needs attention.*Right leg takes more peak force: (9|10|11)\.\d\s%"))
    settle(page)
    page.get_by_role("button", name="Exclude: trial 2").first.click()
    expect(figures).to_contain_text("5 left and 6 right contacts")
    page.reload()
    expect(figures).to_contain_text("5 left and 6 right contacts")

    page.get_by_role("button", name="Report").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel").click()
    download.value.save_as(tmp_path / "report.xlsx")
    sheets = pd.read_excel(tmp_path / "report.xlsx", sheet_name=None, engine="openpyxl")
    assert [sheet.included.sum() for sheet in sheets.values() if "included" in sheet] == [11]


@pytest.fixture
def team_cutoff(site):
    preset.save(site.workspace, {"cutoff_hz": 35}, {})
    yield "35"
    preset.save(site.workspace, {}, {})


@pytest.mark.parametrize(("button", "seed"), [("Save and analyse", 10), ("Save", 11)])
def test_an_uploaded_trial_opens_with_the_teams_preset(page, tmp_path, team_cutoff, button, seed):
    page.goto("/upload")
    choose_files(page, write_trial(tmp_path / "trial.csv", "left", seed))
    field = page.get_by_label("Athlete").and_(page.locator("input"))
    field.fill(f"Runner {seed}")
    field.blur()
    page.get_by_role("button", name=button, exact=True).click()
    if button == "Save":
        page.get_by_role("link", name="Pool 1 overground trial").click()
    expect(page.get_by_label("Low-pass cutoff")).to_have_value(team_cutoff)


def test_the_chosen_trials_live_in_the_address(page, site):
    start = datetime(2025, 3, 4, 10, tzinfo=UTC)
    trials = [replace(synthetic_trial(RUNNER, seed=at, partial=at == 0), name=f"T{at}", start=start) for at in range(7)]
    stored = [file_recording(site.workspace, trial, "Bo") for trial in trials]
    page.goto(f"/trials?recording={stored[3].id}")
    figures = page.locator(".key-figures")
    expect(figures).to_contain_text("7 left and 6 right contacts")
    page.get_by_role("textbox", name="Recording", exact=True).click()
    expect(page.get_by_role("option", name="Bo ·")).to_have_text(["Bo · 7 trials · 04 Mar 2025"])
    open_tab(page, "Contacts")
    expect(page.get_by_role("row", name="1. T0").last).to_contain_text("Partial strike")

    page.get_by_label("Recordings to pool").and_(page.locator("input")).press("Backspace")
    expect(figures).to_contain_text("6 left and 5 right contacts")
    page.reload()
    expect(figures).to_contain_text("6 left and 5 right contacts")


def test_a_walk_over_one_plate_leads_on_to_each_foots_force(page, data):
    upload(page, data / "walking" / "overground_2014001_C4.csv", "Walker")
    expect(page.locator(".headline")).to_contain_text("Cannot tell")
    page.set_viewport_size({"width": 1280, "height": 720})
    open_tab(page, "Contacts")
    broken = """names => names.flatMap(name => [...name.childNodes]).flatMap(node =>
        [...(node.data ?? "").matchAll(/\\w+/g)].filter(word => {
            const range = new Range();
            range.setStart(node, word.index);
            range.setEnd(node, word.index + word[0].length);
            return range.getClientRects().length > 1;
        }).map(String))"""
    expect(page.locator("#trials-contacts .name").first).to_contain_text("overground_2014001_C4")
    assert page.locator("#trials-contacts .name").evaluate_all(broken) == []
    assert page.get_by_role("region", name="Contacts").last.evaluate("box => box.scrollWidth - box.clientWidth") == 0
    page.get_by_role("link", name="See each foot's force").click()
    expect(page.get_by_role("heading", name="Walking", exact=True)).to_be_visible()
    expect(page.locator(".recording-picker input").first).to_have_value(re.compile("overground_2014001_C4"))


def test_an_address_whose_trial_was_deleted_opens_the_rest_of_its_session(page, site):
    def session(athlete, day):
        start = datetime(2025, 5, day, 10, tzinfo=UTC)
        trials = [replace(synthetic_trial(RUNNER, seed=at), name=f"T{at}", start=start) for at in range(3)]
        return [file_recording(site.workspace, trial, athlete) for trial in trials]

    first, _, _ = session("Cleo", 1)
    session("Cleo", 2)
    session("Dan", 3)
    trash.delete_recording(site.workspace, first.id)
    page.goto(f"/trials?recording={first.id}")
    expect(page.get_by_role("main")).to_contain_text("The recording in this address was deleted")
    expect(page.get_by_role("textbox", name="Recording", exact=True)).to_have_value("Cleo · 2 trials · 01 May 2025")
