import io
import json
import re
import zipfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import openpyxl
import pandas as pd
import pypdf
import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.workspace import athletes, recordings
from gaitcore.workspace.storage import erasing, trash
from gaitcore.workspace.team import history
from tests.browser.driving import pick, plot_in, settle, traces
from tests.support import file_recording

FIRST = datetime(2026, 3, 1, 10, tzinfo=UTC)
AWKWARD = "=1+1 <img src=x onerror=alert(1)>"


@pytest.fixture(autouse=True)
def empty_team(site):
    for athlete in athletes.listing(site.workspace):
        erasing.erase_athlete(site.workspace, athlete.id)
    for item in trash.listing(site.workspace):
        trash.erase(site.workspace, item.id)


def add(site, name, *asymmetries, every=timedelta(weeks=1)):
    def run(at, pct):
        made = synthetic_run(Runner(force_asymmetry_pct=pct), 15, 250, at).recording
        return replace(made, name=f"Run {at}", start=FIRST + at * every)

    return [file_recording(site.workspace, run(at, pct), name) for at, pct in enumerate(asymmetries)]


def downloaded(page, control):
    with page.expect_download() as started:
        control.click()
    return io.BytesIO(started.value.path().read_bytes())


def in_dialog(page, button):
    return page.get_by_role("dialog").get_by_role("button", name=button, exact=True)


def row_of(page, table, text):
    return page.get_by_role("region", name=table, exact=True).get_by_role("row").filter(has_text=text).first


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def test_a_coach_goes_from_the_team_to_the_flagged_athlete_compares_two_visits_and_downloads_reports(page, site):
    add(site, "Anna", 0.5)
    athlete_id = add(site, AWKWARD, 0.5, 0, 1, 0.3, 0.8, 12)[0].athlete.id
    page.goto("/")
    expect(page.get_by_text("1 of 2 athletes needs attention.")).to_be_visible()
    status = history.stored(site.workspace, athlete_id).status
    top = page.locator(".roster tbody tr").first
    for shown in (AWKWARD, f"{status.index[0]:.1f} % right", f"{status.change[0]:+.1f} points", "Unusual peak"):
        expect(top).to_contain_text(shown)
    page.get_by_text("Without names").click()
    link = page.get_by_role("link", name="Every athlete's PDF")
    expect(link).to_have_attribute("href", re.compile("hide_name=yes"))
    bundle = zipfile.ZipFile(downloaded(page, link))
    assert bundle.namelist() == ["Athlete 1.pdf", "Athlete 2.pdf"]
    assert "Anna" not in pypdf.PdfReader(bundle.open("Athlete 2.pdf")).pages[0].extract_text()

    top.get_by_role("link").click()
    expect(page.locator(".headline")).to_contain_text(status.reasons[0])
    open_tab(page, "Trend")
    expect(plot_in(page, ": asymmetry").locator(".point").first).to_be_visible()
    drawn = traces(plot_in(page, ": asymmetry"))
    assert (drawn["Unusual"]["y"], len(drawn["Baseline"]["y"])) == (pytest.approx([status.index[0]]), 5)
    open_tab(page, "Compare")
    pair = row_of(page, "Change between the two visits", "Peak force")
    expect(pair).to_contain_text(f"→ {status.index[0]:+.1f}")
    expect(pair).to_contain_text("Changed")
    pick(page, "Second visit", "Run 2")
    expect(pair).to_contain_text("No clear change")
    page.reload()
    expect(pair).to_contain_text("No clear change")
    expect(page.locator("#athlete-pair .scatterlayer .trace")).to_have_count(4)

    page.get_by_role("button", name="Report", exact=True).click()
    page.get_by_role("textbox", name="Comment").fill("See the physio.")
    pdf, web, book, tidy = (downloaded(page, in_dialog(page, each)) for each in ("PDF", "HTML", "Excel", "CSV"))
    for words in (" ".join(pypdf.PdfReader(pdf).pages[0].extract_text().split()), web.read().decode()):
        assert [each for each in (status.reasons[0], "See the physio.") if each not in words] == []
    assert openpyxl.load_workbook(book)["Changes"]["G2"].value == pytest.approx(status.change[0])
    assert list(pd.read_csv(tidy).query("measure == 'peak_force'").index_pct) == pytest.approx(status.spark, abs=0.005)


def test_the_team_is_searched_paged_and_narrowed_to_a_group(page, site):
    for number in range(30):
        athletes.add(site.workspace, f"Runner {number:02}", group_name="Juniors" if number < 3 else None)
    rows = page.locator(".roster tbody tr")
    page.goto("/")
    expect(rows).to_have_count(25)
    page.get_by_role("button", name="2", exact=True).click()
    expect(rows).to_have_count(5)
    page.get_by_role("textbox", name="Search").fill("ner 2")
    expect(rows).to_have_count(12)
    pick(page, "Group", "Juniors")
    expect(rows).to_have_count(1)
    page.reload()
    expect(rows).to_have_text([re.compile("Runner 02")])


def test_the_squad_is_sorted_by_a_heading_and_a_flag_is_marked_as_seen(page, site):
    for name, pct in (("Middling", 5), ("Even", 0), ("Uneven", -12)):
        add(site, name, pct)
    names = page.locator(".roster tbody").get_by_role("link")
    page.goto("/")
    expect(page.get_by_text("1 of 3 athletes needs attention.")).to_be_visible()
    page.get_by_role("button", name="Place").click()
    expect(names).to_have_text(["Even", "Middling", "Uneven"])
    page.get_by_role("button", name="Place").click()
    expect(names).to_have_text(["Uneven", "Middling", "Even"])
    pick(page, "Measure", re.compile("^Contact time$"))
    expect(page.get_by_role("columnheader", name="Contact time")).to_be_visible()
    page.get_by_role("button", name="Mark as seen").click()
    expect(row_of(page, "Athletes", "Uneven")).to_contain_text("Flag seen")


def test_the_preset_is_applied_to_everything_and_leg_symmetry_shows_the_same_number(page, site):
    athlete_id = add(site, "One", 4)[0].athlete.id
    page.goto("/")
    expect(page.get_by_text("Nobody needs attention")).to_be_visible()
    page.get_by_role("link", name="Preset").click()
    page.get_by_role("button", name="Build from our recordings").click()
    expect(page.get_by_text("at least 8 people, and these are of 1")).to_be_visible()
    page.get_by_label("Low-pass cutoff").fill("10")
    page.get_by_label("Peak force (%)", exact=True).fill("2")
    page.get_by_role("button", name="Save and apply").click()
    expect(page.locator(".roster")).to_contain_text("Unusual peak force")
    page.get_by_role("link", name="One").click()
    open_tab(page, "Visits")
    page.get_by_role("link", name="Run 0").click()
    expect(page.get_by_label("Low-pass cutoff")).to_have_value("10")
    expect(page.locator(".headline")).to_contain_text(history.stored(site.workspace, athlete_id).status.reasons[0][:20])
    page.goto("/preset")
    page.get_by_role("button", name="Go back to the defaults").click()
    in_dialog(page, "Go back").click()
    expect(page.get_by_text("Nobody needs attention")).to_be_visible()


def test_a_physiotherapist_follows_a_new_patient_and_hands_her_a_card_that_fits_a_phone(page, site):
    page.goto("/")
    page.get_by_role("button", name="Add athlete").click()
    page.get_by_role("textbox", name="Name").fill("Patient")
    page.get_by_label("Birth year").fill("2001")
    in_dialog(page, "Add").click()
    page.get_by_role("button", name="Injury and target").click()
    pick(page, "Injured side", "Left")
    in_dialog(page, "Save").click()
    expect(page.get_by_text("The injury needs a whole date")).to_be_visible()
    page.get_by_label("Date of the injury").fill("2026-02-10")
    page.get_by_label("Target for peak force (%)").fill("99")
    in_dialog(page, "Save").click()
    expect(page.get_by_text("left side injured")).to_be_visible()
    add(site, "Patient", 20.8, 17, 14, 11, 8, 5.5, 3.1)
    page.reload()
    page.get_by_role("button", name="Pain and comment").click()
    page.get_by_label("12 Apr 2026").fill("0")
    page.get_by_label("1 Mar 2026", exact=True).fill("7")
    page.get_by_role("dialog").get_by_role("textbox", name="Comment").fill(AWKWARD)
    in_dialog(page, "Save").click()
    card = page.locator("#athlete-card")
    for shown in (AWKWARD, "Improving", "Target 99 %", "LSI since previous"):
        expect(card).to_contain_text(shown)
    expect(card.locator(".point")).to_have_count(9)
    assert traces(card.locator(".js-plotly-plot"))["Pain"]["y"] == [7, 0]
    (sheet,) = pypdf.PdfReader(downloaded(page, page.get_by_role("link", name="Card PDF"))).pages
    assert card.locator(".percentage").inner_text().split()[0] in sheet.extract_text()
    page.set_viewport_size({"width": 390, "height": 844})
    settle(page)
    assert card.evaluate("card => card.getBoundingClientRect().bottom + scrollY") <= 844


def test_a_name_a_baseline_and_a_note_are_recorded(page, site):
    page.goto(f"/athletes/{add(site, 'One', 0, 0.5, 0.2, 0.4, 7, 5)[0].athlete.id}?tab=profile")
    page.get_by_role("button", name="Edit profile").click()
    page.get_by_role("textbox", name="Name").fill("Renamed")
    pick(page, "Sex", "Female")
    in_dialog(page, "Save").click()
    expect(page.get_by_role("heading", name="Renamed")).to_be_visible()
    expect(page.locator(".facts")).to_contain_text("Female")

    open_tab(page, "Trend")
    page.get_by_role("button", name="Choose the baseline").click()
    page.get_by_label("First day").fill("2026-03-02")
    page.get_by_label("Last day").fill("2026-03-04")
    in_dialog(page, "Save").click()
    expect(page.get_by_text("There is no visit from 2 Mar 2026 to 4 Mar 2026")).to_be_visible()
    page.get_by_label("Last day").fill("2026-03-22")
    in_dialog(page, "Save").click()
    expect(page.get_by_text("Too few to judge change")).to_be_visible()

    open_tab(page, "Notes")
    page.get_by_role("button", name="Add a note").click()
    page.get_by_label("Date", exact=True).fill("2026-03-27")
    page.get_by_role("textbox", name="Note").fill(AWKWARD)
    in_dialog(page, "Save").click()
    expect(page.locator(".notes")).to_contain_text(f"privateEditDelete{AWKWARD}")
    page.get_by_role("button", name="Delete the note of 27 Mar 2026").click()
    in_dialog(page, "Delete").click()
    expect(page.get_by_text("No notes yet")).to_be_visible()


def test_a_recording_is_renamed_moved_deleted_and_brought_back(page, site):
    (stored,) = add(site, "First", 0)
    page.goto(f"/athletes/{stored.athlete.id}?tab=visits")
    page.get_by_role("button", name="Edit Run 0").click()
    page.get_by_role("textbox", name="Athlete").fill("Second")
    page.get_by_role("textbox", name="Recording").fill("Tempo")
    in_dialog(page, "Save").click()
    expect(page.get_by_text("No sessions yet")).to_be_visible()
    page.get_by_role("link", name="Team", exact=True).click()
    page.get_by_role("link", name="Second").click()
    open_tab(page, "Visits")
    page.get_by_role("button", name="Delete Tempo").click()
    in_dialog(page, "Delete").click()
    expect(page.get_by_role("link", name="Tempo")).to_have_count(0)
    page.mouse.wheel(0, 2000)
    expect(page.get_by_role("button", name="Undo")).to_be_in_viewport()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("link", name="Tempo")).to_be_visible()
    assert recordings.get(site.workspace, stored.id).athlete.name == "Second"


def test_an_athlete_is_exported_deleted_restored_and_erased(page, site):
    (stored,) = add(site, "One", 0)
    page.goto(f"/athletes/{stored.athlete.id}?tab=profile")
    archive = zipfile.ZipFile(downloaded(page, page.get_by_role("link", name="Export all their data")))
    assert json.loads(archive.read("athlete.json"))["recordings"][0]["id"] == stored.id
    page.get_by_role("button", name="Delete athlete").click()
    in_dialog(page, "Delete").click()
    expect(page.get_by_text("No athletes yet")).to_be_visible()
    page.get_by_text("Recently deleted (1)").click()
    page.get_by_role("button", name="Restore").click()
    page.get_by_role("link", name="One").click()
    open_tab(page, "Profile")
    page.get_by_role("button", name="Erase for good").click()
    in_dialog(page, "Erase").click()
    expect(page.get_by_text("nothing was erased")).to_be_visible()
    page.get_by_label("Type their name").fill("one")
    in_dialog(page, "Erase").click()
    expect(page.get_by_text("No athletes yet")).to_be_visible()
    assert not (site.workspace.folder / "readings" / stored.reading).exists()


def test_what_was_deleted_is_erased_early_after_a_question(page, site):
    trash.delete_athlete(site.workspace, athletes.add(site.workspace, "One").id)
    page.goto("/")
    page.get_by_text("Recently deleted (1)").click()
    page.get_by_role("button", name="Erase One").click()
    page.get_by_role("button", name="Erase for good").click()
    expect(page.get_by_text("Recently deleted")).to_have_count(0)
    assert trash.listing(site.workspace) == []


def test_fatigue_is_found_in_a_series_and_not_in_a_steady_run(page, site):
    add(site, "Ultra", *range(9), every=timedelta(hours=3))
    page.goto("/fatigue")
    expect(page.get_by_text("Nothing to follow yet")).to_be_visible()
    page.get_by_role("button", name="New series").click()
    pick(page, "Athlete", "Ultra")
    page.get_by_role("textbox", name="Name").fill("Long day")
    pick(page, "First recording", "Run 0")
    pick(page, "Last recording", "Run 8")
    expect(page.get_by_role("checkbox", checked=True)).to_have_count(9)
    in_dialog(page, "Save").click()
    expect(page.locator(".headline")).to_contain_text("Over 24 h, peak force asymmetry went from")
    page.get_by_role("button", name="Report", exact=True).click()
    slopes = pd.read_csv(downloaded(page, in_dialog(page, "CSV")))
    assert slopes.slope_per_h[0] == pytest.approx(1 / 3, abs=0.06)

    file_recording(site.workspace, synthetic_run(duration_s=120, rate_hz=250, seed=1).recording, "Steady")
    page.reload()
    pick(page, "Series or recording", "Steady")
    expect(page.locator(".headline")).to_contain_text("No change over")
    page.get_by_role("textbox", name="Blocks").fill("6")
    expect(page.locator("#fatigue-top .point")).to_have_count(6)
    page.get_by_role("textbox", name="Blocks").fill("2")
    expect(page.locator(".headline")).to_contain_text("must be 5 to 60")


def test_the_demo_loads_and_goes_after_a_question(page):
    page.goto("/")
    page.get_by_role("button", name="Load the demo team").click()
    expect(row_of(page, "Athletes", "Demo: uneven runner")).to_contain_text("Needs attention", timeout=180_000)
    page.get_by_role("button", name="Remove the demo").click()
    in_dialog(page, "Remove").click()
    expect(page.get_by_text("No athletes yet")).to_be_visible()


def test_the_theme_is_remembered_and_an_unknown_page_says_so(new_page):
    page = new_page()
    page.goto("/athletes/nobody")
    expect(page.get_by_text("That athlete is not in this workspace")).to_be_visible()
    page.goto("/nowhere")
    expect(page.get_by_text("There is no such page")).to_be_visible()
    page.get_by_role("button", name="Switch between").click()
    page.reload()
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")
