"""What a stranger can do with a link, and what its sharer sees of it."""

from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.trends.trend import Injury
from gaitcore.workspace import Store, team
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.team import notes
from tests.browser.conftest import Site
from tests.browser.driving import expect_accessible, point_on
from tests.hosting.people import add_user, sign_in_page
from tests.support import file_recording, serving

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hosted")
    with closing(Store(folder)) as store:
        admin = add_user(store, "Ana", team="Harriers")
        with serving(folder, "--hosted") as url:
            yield Site(url, admin)


def visit(site, athlete, days_ago, asymmetry_pct, speed_m_s=3.0):
    run = synthetic_run(Runner(force_asymmetry_pct=asymmetry_pct), 12, 200).recording
    run = replace(run, start=now() - timedelta(days=days_ago)).with_conditions(speed_m_s=speed_m_s)
    return file_recording(site.workspace, run, athlete)


def share(page, path, *ticks, label=""):
    page.goto(path)
    sign_in_page(page, "Ana")
    page.get_by_role("button", name="Share", exact=True).click()
    dialog = page.get_by_role("dialog")
    for tick in ticks:
        dialog.get_by_label(tick).check()
    dialog.get_by_label("Label").fill(label)
    dialog.get_by_role("button", name="Create link").click()
    return dialog.get_by_label("Share link").input_value()


def test_a_stranger_on_a_phone_follows_a_recovery_across_two_new_visits(new_page, site):
    first = visit(site, "Mia Lund", 14, 24)
    notes.set_injury(site.workspace, first.athlete.id, Injury("left", first.start.date()))
    coach, stranger = new_page(), new_page(**PHONE, color_scheme="dark")
    ticks = "A link that follows new visits", "Allow CSV downloads"
    link = share(coach, f"/athletes/{first.athlete.id}", *ticks, label="For the physio")

    percentage, seen = stranger.locator(".share > strong:visible"), []
    for new in (None, (7, 14), (0, 4)):
        new and visit(site, "Mia Lund", *new)
        stranger.goto(link)
        seen.append(float(percentage.inner_text().split()[0]))
    assert seen == pytest.approx([24, 14, 4], abs=2)
    expect(stranger.get_by_text("Last brought up to date")).to_be_visible()
    expect_accessible(stranger)

    plot = stranger.locator(".js-plotly-plot:visible").first
    plot.scroll_into_view_if_needed()
    oldest = plot.evaluate("plot => plot.data.flatMap(x => x.hovertext ? [[x.x[0], x.y[0]]] : [])[0]")
    stranger.touchscreen.tap(*point_on(plot, *oldest))
    expect(stranger.get_by_label("Visit")).to_have_value(f"{first.start:%d %b %Y, %H:%M}")
    expect(stranger.get_by_role("heading", name=f"The visit of {first.start:%d %b}")).to_be_visible()
    stranger.get_by_label("Measure").select_option("Contact time")
    expect(stranger.locator(".share:visible")).to_contain_text("contact time")
    assert float(percentage.inner_text().split()[0]) == pytest.approx(0, abs=3)
    with stranger.expect_download() as download:
        stranger.get_by_role("button", name="Visits (CSV)").click()
    peaks = pd.read_csv(download.value.path()).query("measure == 'peak_force'")
    assert list(peaks["index_pct"]) == pytest.approx([24, 14, 4], abs=2)

    coach.goto("/shared")
    row = coach.get_by_role("row", name="follows new visits")
    expect(row).to_contain_text("3 views")
    expect(row.get_by_role("textbox")).to_have_value("For the physio")
    row.get_by_role("textbox").fill("For her father")
    row.get_by_role("textbox").press("Enter")
    expect(coach.get_by_text("The label is saved.")).to_be_visible()
    row.get_by_role("button", name="Revoke").click()
    expect(coach.get_by_role("button", name="Revoked")).to_be_disabled()
    assert stranger.reload().status == 404


def test_a_squads_link_is_narrowed_sorted_and_counted_before_a_deletion(new_page, site):
    runs = [visit(site, f"Squad {name}", 1, *more) for name, more in zip("ABC", [(9, 3), (12, 4), (3, 4)], strict=True)]
    team.refresh(site.workspace)
    coach, stranger = new_page(), new_page()
    stranger.goto(share(coach, "/?search=Squad"))
    names = stranger.locator("table:visible td button")
    for order in ("CAB", "BAC"):
        stranger.get_by_role("button", name="Peak force asymmetry").click()
        expect(names).to_have_text([f"Squad {name}" for name in order])
    stranger.get_by_label("Speed").select_option("Running at 3 m/s")
    expect(names).to_have_text(["Squad A"])
    names.click()
    expect(stranger.get_by_role("heading", name="Squad A: running at 3 m/s")).to_be_visible()
    expect(stranger.get_by_role("button", name="CSV")).to_have_count(0)
    expect_accessible(stranger)

    coach.goto(f"/athletes/{runs[0].athlete.id}?tab=visits")
    coach.get_by_role("button", name=f"Delete {runs[0].name}").click()
    expect(coach.get_by_role("dialog")).to_contain_text("1 shared link will stop")
