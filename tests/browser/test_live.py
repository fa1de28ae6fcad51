import re
import subprocess
import sys

from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.recording import Conditions
from gaitcore.workspace import recordings
from tests.browser.driving import expect_accessible, pick
from tests.support import file_recording, running, write_csv

RUN = synthetic_run(Runner(force_asymmetry_pct=12), 20, 250).recording


def test_a_replay_shows_the_heavier_leg(page, site):
    file_recording(site.workspace, RUN, "Ada")
    page.goto("/live")
    page.get_by_role("button", name="Replay").click()
    board = page.locator(".live-board")
    expect(board).to_contain_text(re.compile(r"1[0-4]\.\d %Right leg has more"))
    page.get_by_role("button", name="Swap sides").click()
    expect(board).to_contain_text("Left leg has more")
    pick(page, "Measure", "Contact time")
    expect(board).to_contain_text("On target")
    expect(page.get_by_text("The replay is over")).to_be_visible()


def test_the_command_feeds_the_page_and_stop_saves_the_run(page, site, tmp_path):
    file_recording(site.workspace, RUN.with_conditions(speed_m_s=3), "Bo")
    command = [
        sys.executable,
        "-m",
        "gaitcore.cli",
        "live",
        "--to",
        site.url,
        "--json",
        "--mass",
        "61",
        "--shoe",
        "Firm",
    ]
    with running(command, stdin=subprocess.PIPE, stderr=subprocess.STDOUT) as source:
        source.stdin.write(write_csv(tmp_path / "run.csv", RUN).read_text())
        source.stdin.flush()
        page.goto("/live")
        page.get_by_role("link", name="Watch the new run").click()
        while '"contact_s": 19.' not in source.stdout.readline():
            assert source.poll() is None
        expect(page.locator(".live-board")).to_contain_text("No signal")
        expect_accessible(page)
        with page.expect_response(lambda got: "live-athlete.value" in (got.request.post_data or "")):
            pick(page, "Athlete", "Bo")
        page.get_by_role("button", name="Stop and save").click()
        expect(page.get_by_text("The last visit was at 3 m/s")).to_be_visible()
        page.get_by_label("Speed (m/s)").fill("3")
        page.get_by_label("Speed (m/s)").blur()
        expect(page.get_by_text("Saved with the run.")).to_be_visible()
        source.stdin.write("".join(f"{20 + at / 250}{',0' * len(RUN.channels)}\n" for at in range(50)))
        source.stdin.flush()
        assert (source.wait(60), "Saved as a recording" in source.stdout.read()) == (0, True)
        page.get_by_role("link", name="See the whole run").click()
    expect(page.locator(".headline")).to_contain_text("Right leg takes")
    (saved,) = (each for each in recordings.listing(site.workspace) if each.name.startswith("Live"))
    assert (saved.athlete.name, saved.conditions) == ("Bo", Conditions(mass_kg=61, speed_m_s=3, shoe="Firm"))
