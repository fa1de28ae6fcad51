import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.workspace import athletes, intake, recordings
from gaitcore.workspace.intake import outdated, uploads
from gaitcore.workspace.storage import erasing
from tests.browser.driving import choose_files, open_tab, pick, settle, upload
from tests.cli.test_import import shin_file
from tests.readers.writing import c3d, plate
from tests.support import file_recording, write_csv
from tests.workspace.test_intake import stored_by_an_earlier_reader

RUN = synthetic_run(Runner(force_asymmetry_pct=10), 20, 300)
FORCE = RUN.recording.main_channel


@pytest.fixture(autouse=True)
def no_drafts_left(site):
    yield
    for draft in recordings.drafts(site.workspace):
        erasing.erase_recording(site.workspace, draft.id)
    for waiting in uploads.waiting(site.workspace):
        uploads.discard(site.workspace, waiting.id)


def run_file(path, seed):
    return write_csv(path, synthetic_run(Runner(), 6, 200, seed).recording)


def table_file(path, **columns):
    pd.DataFrame({"time_s": FORCE.time_s, **columns}).round(6).to_csv(path, index=False)
    return path


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def field(page, label):
    return page.get_by_label(label, exact=True).and_(page.locator("input"))


def send(page, *paths):
    page.goto("/upload")
    choose_files(page, *paths)


def test_the_treadmill_c3d_gets_a_verdict_with_the_right_sides_and_nothing_typed(page, data):
    upload(page, data / "formats" / "c3d-treadmill" / "RBDS001runT25.c3d")
    expect(page.locator(".headline")).to_contain_text("Sides were named from where the feet land")
    open_tab(page, "Steps")
    with page.expect_download() as download:
        page.get_by_role("link", name="Steps CSV").click()
    steps = pd.read_csv(download.value.path())
    assert (len(steps), steps.side[0], round(steps.contact_s[0], 1)) == (77, "left", 0.4)


def test_the_qualisys_run_gets_a_verdict(page, data):
    upload(page, data / "formats" / "qualisys-tsv" / "JDX_S999_run_0021_f_2.tsv")
    expect(page.locator(".headline")).to_contain_text(re.compile("Within the reference range|Needs attention"))


def test_the_example_file_is_clean_and_a_wrong_mass_shows_in_its_quality(page, tmp_path):
    page.goto("/upload")
    with page.expect_download() as download:
        page.get_by_role("link", name="Example file").click()
    download.value.save_as(tmp_path / "example.csv")
    choose_files(page, tmp_path / "example.csv")
    expect(page.locator(".quality li.good")).to_have_count(5)
    field(page, "Mass (kg)").fill("90")
    expect(page.locator(".quality li.unsure")).to_contain_text("but 90 kg was given")


def test_a_correction_is_remembered_for_the_next_file_of_its_layout(page, tmp_path):
    send(page, table_file(tmp_path / "first.csv", Fz_N=FORCE.values / 9.80665, battery=FORCE.time_s))
    page.get_by_text("Check or correct the channels").click()
    pick(page, "Unit of Fz_N", "kgf")
    click(page, "Save")
    expect(page.get_by_text("The corrections are not applied yet")).to_be_visible()
    click(page, "Read again")
    expect(page.locator(".quality")).to_contain_text(re.compile(r"mass of (69|70)\.\d kg"))
    settle(page)
    field(page, "Scale of Fz_N").fill("2")
    click(page, "Read again")
    expect(page.locator(".corrections tbody tr").first).to_contain_text(f"{2 * FORCE.peak / 9.80665:.0f}")
    settle(page)
    field(page, "Scale of Fz_N").fill("1")
    click(page, "Read again")
    expect(page.locator(".corrections tbody tr").first).to_contain_text(f"{FORCE.peak / 9.80665:.0f}")
    click(page, "Discard")
    expect(page.locator(".quality")).to_have_count(0)

    choose_files(page, table_file(tmp_path / "second.csv", Fz_N=FORCE.values / 9.80665 * 1.1, battery=FORCE.time_s))
    expect(page.get_by_text("Read as remembered for this layout: “Fz_N” in kgf, times 1.")).to_be_visible()
    expect(page.locator(".quality")).to_contain_text(re.compile(r"mass of (76|77)\.\d kg"))


def test_a_column_named_as_time_shows_the_lost_rows(page, tmp_path):
    table = pd.DataFrame({"Fz_N": FORCE.values, "Uhr": 1000 * FORCE.time_s}).drop(range(900, 1200))
    table.round(3).to_csv(tmp_path / "clock.csv", index=False)
    send(page, tmp_path / "clock.csv")
    field(page, "Sampling rate (Hz)").fill("300")
    click(page, "Read the file")
    page.get_by_text("Check or correct the channels").click()
    pick(page, "Quantity of Uhr", "Time")
    pick(page, "Unit of Uhr", "ms")
    click(page, "Read again")
    expect(page.locator(".quality")).to_contain_text("one gap of 1.00 s")
    expect(field(page, "Quantity of Uhr")).to_have_value("Time")


def test_a_filed_recording_is_corrected_from_its_kept_file(page, tmp_path):
    upload(page, table_file(tmp_path / "feet.csv", left_force_n=RUN.right_n, right_force_n=RUN.left_n))
    expect(page.locator(".headline")).to_contain_text("Left leg takes")
    page.goto(f"/upload?recording={re.search(r'recording=([0-9a-f]+)', page.url)[1]}")
    pick(page, "Side of left_force_n", "Right")
    pick(page, "Side of right_force_n", "Left")
    page.get_by_label("Use for other files of this layout").uncheck()
    click(page, "Read again")
    expect(page.get_by_role("button", name="Undo all corrections")).to_be_visible()
    page.get_by_role("link", name="Open the analysis").click()
    expect(page.locator(".headline")).to_contain_text("Right leg takes")


def test_the_direction_of_travel_is_asked_for_and_names_the_sides(page, tmp_path):
    to_the_left_mm = -RUN.recording.channels[3].values
    columns = {"Fz (N)": FORCE.values, "COPx (mm)": 0 * FORCE.values, "COPy (mm)": to_the_left_mm}
    send(page, table_file(tmp_path / "lab.csv", **columns))
    page.locator(".banner").get_by_label("Direction of travel").and_(page.locator("input")).click()
    page.get_by_role("option", name="+X").click()
    click(page, "Name the sides")
    expect(page.get_by_role("button", name="Name the sides")).to_have_count(0)
    field(page, "Athlete *").fill("Lab")
    page.keyboard.press("Tab")
    click(page, "Save and analyse")
    expect(page.locator(".headline")).to_contain_text("Right leg takes")


def test_four_corners_are_summed(page, tmp_path):
    send(page, table_file(tmp_path / "mat.csv", **dict.fromkeys(("pa", "pb", "pc", "pd"), FORCE.values / 4)))
    field(page, "Columns to add into one force").click()
    for name in ("pa", "pb", "pc", "pd"):
        page.get_by_role("option", name=name, exact=True).click()
    page.keyboard.press("Escape")
    click(page, "Read again")
    expect(page.get_by_text("20 s at 300 Hz, showing running")).to_be_visible()
    expect(page.locator(".quality")).to_contain_text(re.compile(r"mass of (69|70)\.\d kg"))


def test_two_belts_are_joined_into_one_recording(page, tmp_path):
    send(page, table_file(tmp_path / "b1.csv", Fz=RUN.left_n), table_file(tmp_path / "b2.csv", Fz=RUN.right_n))
    page.get_by_label("Tick all").check()
    click(page, "Join into one recording")
    expect(page.get_by_role("heading", name="b1.csv + b2.csv")).to_be_visible()
    for at, side in enumerate(("Left", "Right")):
        field(page, "Side").nth(at).click()
        page.get_by_role("option", name=side).click()
    click(page, "Read again")
    expect(page.get_by_role("button", name="Undo all corrections")).to_be_visible()
    field(page, "Athlete *").fill("Belts")
    page.keyboard.press("Tab")
    click(page, "Save and analyse")
    expect(page.locator(".headline")).to_contain_text("Right leg takes")


def test_many_files_are_assigned_in_one_go(page, site, tmp_path):
    names = ["berg_2025-03-04.csv", "mueller_run.csv", "run 1.csv", "run 2.csv"]
    files = [run_file(tmp_path / name, seed) for seed, name in enumerate(names)]
    send(page, *files, run_file(tmp_path / "run 3.csv", 3))
    expect(field(page, "Date and time of berg_2025-03-04.csv")).to_have_value("2025-03-04T12:00")
    expect(page.locator(".drafts li", has_text="run 3.csv")).to_contain_text("Duplicate")

    (tmp_path / "roster.csv").write_text("name;height\nAnna Berg;171\nJo Mueller;1,8\n")
    click(page, "Import a roster")
    with page.expect_file_chooser() as chooser:
        click(page, "Choose a roster")
    chooser.value.set_files(tmp_path / "roster.csv")
    expect(page.get_by_text("2 names: Anna Berg; Jo Mueller")).to_be_visible()
    click(page, "Add these athletes")
    expect(field(page, "Athlete of berg_2025-03-04.csv")).to_have_value("Anna Berg")

    for name in names[2:]:
        field(page, f"Tick {name}").check()
    field(page, "Athlete of the ticked files").fill("New runner")
    field(page, "Mass for the ticked files, in kg").fill("70")
    held = []

    def hold_the_redraw(route):
        is_first = not held and "upload-drafts.children" in route.request.post_data
        held.append(route) if is_first else route.continue_()

    page.route(re.compile("_dash-update-component"), hold_the_redraw)
    with page.expect_request(lambda request: "upload-drafts.children" in (request.post_data or "")):
        click(page, "Apply")
    field(page, "Speed in m/s of run 2.csv").fill("3.5")
    held[0].continue_()
    settle(page)
    expect(field(page, "Mass in kg of run 2.csv")).to_have_value("70")
    click(page, "Preview run 1.csv")
    field(page, "Shoe").fill("Spikes")
    click(page, "Back to the list")
    click(page, "Save all")
    expect(page.get_by_role("heading", name="Saved 4 recordings")).to_be_visible()
    expect(page.get_by_text("This file is here already, as “run 2” of New runner")).to_be_visible()
    saved = {each.name: each for each in recordings.listing(site.workspace)}
    assert [saved[name[:-4]].athlete.name for name in names] == ["Anna Berg", "Jo Mueller", "New runner", "New runner"]
    assert (saved["run 1"].conditions.mass_kg, saved["run 1"].conditions.shoe) == (70, "Spikes")
    assert next(each for each in athletes.listing(site.workspace) if each.name == "Anna Berg").height_m == 1.71
    assert saved["run 2"].conditions.speed_m_s == 3.5
    page.goto("/")
    expect(page.get_by_text("1 uploaded file is not saved to an athlete yet.")).to_be_visible()


def test_a_folder_and_its_manifest_fill_one_table_that_can_be_corrected(page, site, tmp_path):
    file_recording(site.workspace, synthetic_run(Runner(mass_kg=58), 6, 200).recording, "Ida Holm")
    days = [f"ida_2025-03-0{day}_12.6kmh" for day in range(1, 7)]
    names = [f"{day}_{side}.csv" for day in days for side in ("left", "right")]
    for seed, name in enumerate([*names, "sensor.csv", "xsens.csv"]):
        shin_file(tmp_path / "week" / name, seed, seconds=3)
    (tmp_path / "week" / "manifest.csv").write_text("file,athlete,speed,side\nsensor.csv,Kim,3,R\n")

    def choose_folder():
        with page.expect_file_chooser() as chooser:
            click(page, "Choose a folder")
        chooser.value.set_files(tmp_path / "week")

    page.goto("/upload")
    choose_folder()
    expect(page.get_by_role("heading", name="8 recordings to save, 1 with a question")).to_be_visible()
    expect(page.locator(".drafts li").first).to_contain_text(re.compile("xsens.csv.*Whose is it"))
    expect(page.get_by_role("button", name="Save all")).to_be_in_viewport()
    pairs = [f"{day}_left.csv + {day}_right.csv" for day in days]
    expect(field(page, f"Mass in kg of {pairs[0]}")).to_have_attribute("placeholder", "Last: 58 kg")
    pick(page, f"Side of {pairs[0]}", "Right + left")
    settle(page)
    pick(page, f"Side of {pairs[1]}", "Not a pair")
    expect(page.locator(".drafts li")).to_have_count(9)
    field(page, f"Athlete of {pairs[2]}").fill("Kim")
    expect(field(page, f"Mass in kg of {pairs[2]}")).to_have_attribute("placeholder", "Mass")
    page.keyboard.press("Tab")
    click(page, "Save all")
    expect(page.get_by_role("heading", name="Saved 8 recordings")).to_be_visible()

    saved = {each.name: each for each in recordings.listing(site.workspace)}
    assert [file["options"]["side"] for file in saved[days[0]].files] == ["right", "left"]
    assert saved[f"{days[1]}_right"].profile.sides == ("right",)
    found = [(saved[name].athlete.name, saved[name].conditions) for name in (days[0], days[2], "sensor")]
    assert [(name, each.mass_kg, each.speed_m_s) for name, each in found] == [
        ("Ida Holm", 58, 3.5),
        ("Kim", None, 3.5),
        ("Kim", None, 3),
    ]
    choose_folder()
    expect(page.get_by_text("14 of the folder's files were here already.")).to_be_visible()


def test_bad_files_are_named_and_one_rate_answers_all_of_a_layout(page, tmp_path):
    (tmp_path / "empty.csv").write_text("")
    (tmp_path / "words.csv").write_text("a,b\nc,d\n")
    for name, count in (("bare1.txt", 6000), ("bare2.txt", 3000)):
        (tmp_path / name).write_text("\n".join(f"{x:.1f}" for x in FORCE.values[:count]))
    send(page, *tmp_path.iterdir())
    expect(page.locator(".upload-row.failed")).to_contain_text(["empty.csv: the file is empty", "words.csv: "])
    page.get_by_label("Sampling rate").fill("300")
    click(page, "Read the files")
    expect(page.locator(".drafts li")).to_contain_text(["20 s at 300 Hz, showing running", "10 s at 300 Hz"])


def test_parts_of_one_file_become_recordings(page, data):
    send(page, data / "formats" / "matlab-mat" / "three-trials.mat")
    field(page, "Parts to read").click()
    for _ in range(2):
        page.get_by_role("option", selected=False).first.click()
    page.keyboard.press("Escape")
    click(page, "Read the file")
    expect(page.locator(".drafts li")).to_have_count(2)
    expect(page.get_by_text("Duplicate")).to_have_count(0)


def test_a_large_file_is_read_by_a_job(page, tmp_path):
    path = table_file(tmp_path / "long.csv", force_vertical_n=FORCE.values)
    rows = pd.concat([pd.read_csv(path)] * 140, ignore_index=True)
    rows.assign(time_s=(rows.index / 300).to_numpy().round(6)).to_csv(path, index=False)
    assert path.stat().st_size > intake.LONG_FROM_BYTES
    page.goto("/upload")
    with page.expect_response("**/finish") as finished:
        choose_files(page, path)
    assert list(finished.value.json()) == ["job"]
    expect(page.get_by_text("47 min at 300 Hz, showing running")).to_be_visible()
    expect(page.locator(".upload-row")).to_have_count(0)


def test_a_lost_connection_leaves_nothing_stored(page, site, tmp_path):
    page.route("**/uploads/*/0", lambda route: route.fulfill(status=408, json={}))
    send(page, run_file(tmp_path / "cut.csv", 9))
    expect(page.locator(".upload-row.failed")).to_contain_text("cut.csv: The server answered 408.")
    assert list(site.workspace.folder.glob("incoming/*")) == []


def test_a_cut_c3d_is_tagged_in_the_list(page, tmp_path):
    (tmp_path / "cut.c3d").write_bytes(c3d(*plate())[:-5000])
    send(page, tmp_path / "cut.c3d", run_file(tmp_path / "whole.csv", 31))
    expect(page.locator(".drafts li", has_text="cut.c3d").locator(".tag")).to_contain_text(["Cut short"])


def test_an_old_reading_is_replaced_only_when_asked(page, site, tmp_path):
    stored = stored_by_an_earlier_reader(site.workspace, run_file(tmp_path / "old.csv", 32).read_bytes(), 2)
    page.goto("/upload")
    expect(page.get_by_text("1 saved recording would be read differently today")).to_be_visible()
    assert recordings.get(site.workspace, stored.id).reading == stored.reading
    click(page, "Use today's reading")
    expect(page.get_by_text("would be read differently today")).to_have_count(0)
    assert (outdated.differing(site.workspace), recordings.load(site.workspace, stored.id).warnings) == ([], ())
