from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.workspace import recordings, team
from gaitcore.workspace.team import preset
from tests.browser.driving import pick, plot_in, traces
from tests.support import file_recording


def test_a_coach_reads_a_days_test_finds_her_in_the_squad_and_types_a_pace(page, site):
    start = datetime(2026, 3, 1, 10, tzinfo=UTC)
    for at, (name, speed_m_s, cadence_spm, pct) in enumerate(
        [("Bo", 4, 170, 0), ("Ann", 3, 180, 3), ("Ann", 4, 196, 13)]
    ):
        made = synthetic_run(Runner(60, speed_m_s, cadence_spm, 0.22, force_asymmetry_pct=pct), 12, 250).recording
        made = replace(made.with_conditions(speed_m_s=None), name=f"Run {at}", start=start + timedelta(minutes=at))
        stored = file_recording(site.workspace, made, name)
    preset.set_speed_unit(site.workspace, "km/h")
    team.refresh(site.workspace)

    page.goto(f"/athletes/{stored.athlete.id}")
    expect(page.locator("#athlete-card")).to_contain_text("rises with speed")
    profile = plot_in(page, "Running profile at about 14.")
    expect(profile).to_contain_text("196 steps/min")
    assert {"Reference range", "Squad", "Athlete"} <= traces(profile).keys()
    page.get_by_role("link", name="In the squad").click()
    expect(page.locator(".roster tbody tr:has(.marked)")).to_contain_text("196 steps/min")
    names = page.locator(".roster tbody").get_by_role("link")
    expect(names).to_have_text(["Ann", "Bo"])
    pick(page, "Speed", "Running at about 10.")
    expect(names).to_have_text(["Ann"])

    page.goto(f"/athletes/{stored.athlete.id}?tab=visits")
    page.get_by_role("button", name="Edit Run 2").click()
    page.get_by_label("Speed (km/h)").fill("4:10/km")
    page.get_by_role("dialog").get_by_role("button", name="Save").click()
    expect(page.locator("#athlete-card")).to_contain_text("Running at 14.4 km/h")
    assert recordings.get(site.workspace, stored.id).conditions.speed_m_s == pytest.approx(4)

    page.goto(f"/symmetry?recording={stored.id}&tab=profile")
    expect(page.get_by_text("Rearfoot strike on both feet.")).to_be_visible()
    page.get_by_text("Technical settings").click()
    expect(page.get_by_text("Remove drift", exact=True)).to_be_visible()
    expect(page.get_by_text("Split in walking", exact=True)).to_be_hidden()
