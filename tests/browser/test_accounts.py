from contextlib import closing

import pytest
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.report import ReportOptions
from gaitcore.workspace import Store, athletes
from gaitcore.workspace.accounts import users
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.sharing.subjects import Subject
from tests.browser.conftest import Site
from tests.browser.driving import choose_files, expect_accessible, point_on, settle
from tests.hosting.people import PASSWORD, add_user, add_viewer, sign_in_page
from tests.support import file_recording, serving, write_csv

RUN = synthetic_run(Runner(), 20, 200).recording


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hosted")
    with closing(Store(folder)) as store:
        admin = add_user(store, "Ana", team="Harriers")
        for name in ("Noor Berg", "Mia Lund"):
            file_recording(admin, RUN, name)
        with serving(folder, "--hosted") as url:
            yield Site(url, admin)


def open_as(page, name, path):
    page.goto(path)
    sign_in_page(page, name)
    expect(page.get_by_role("button", name="Sign out", exact=True)).to_be_visible()


def test_a_shared_link_opens_signed_out_until_it_is_revoked(new_page, site):
    coach = new_page()
    open_as(coach, "Ana", "/symmetry")
    headline = coach.locator(".headline-text").inner_text()
    coach.get_by_role("button", name="Share", exact=True).click()
    dialog = coach.get_by_role("dialog")
    dialog.get_by_label("Comment").fill("</script><b>Well run")
    dialog.get_by_label("Leave out the name").check()
    dialog.get_by_role("button", name="Create link").click()
    link = dialog.get_by_label("Share link").input_value()
    with coach.context.expect_page() as opened:
        dialog.get_by_role("link", name="Preview").click()
    expect(opened.value.get_by_text(headline)).to_be_visible()
    opened.value.close()

    recipient = new_page()
    recipient.goto(link)
    expect(recipient.get_by_text(headline)).to_be_visible()
    expect(recipient.get_by_text("</script><b>Well run")).to_be_visible()
    assert not any(name in recipient.content() for name in ("Lund", "Berg"))
    plots = recipient.locator(".js-plotly-plot")
    plot = plots.nth(plots.evaluate_all("all => all.findIndex(plot => !plot._fullLayout.xaxis.fixedrange)"))
    low, high = plot.evaluate("plot => plot._fullLayout.xaxis.range")
    middle = plot.evaluate("plot => (plot._fullLayout.yaxis.range[0] + plot._fullLayout.yaxis.range[1]) / 2")
    recipient.mouse.move(*point_on(plot, low + 0.3 * (high - low), middle))
    recipient.mouse.down()
    recipient.mouse.move(*point_on(plot, low + 0.6 * (high - low), middle), steps=5)
    recipient.mouse.up()
    zoomed = "([plot, low]) => plot._fullLayout.xaxis.range[0] > low"
    recipient.wait_for_function(zoomed, arg=[plot.element_handle(), low])

    dialog.get_by_role("link", name="All shared links").click()
    expect(coach.get_by_role("row", name="no name")).to_be_visible()
    assert shares.listing(site.workspace)[0].views == 1
    expect_accessible(coach)
    coach.get_by_role("row", name="no name").get_by_role("button", name="Revoke").click()
    expect(coach.get_by_role("button", name="Revoked")).to_be_disabled()
    assert recipient.reload().status == 404
    expect(recipient.get_by_role("heading")).to_have_text("This link no longer works")

    coach.get_by_role("link", name="Log", exact=True).click()
    coach.get_by_label("Search the log").fill("link")
    expect(coach.locator("tbody tr")).to_contain_text(["Revoked", "Viewed", "Shared"])
    expect(coach.locator("time").first).to_contain_text(":")
    coach.get_by_label("To", exact=True).fill("2020-01-01")
    expect(coach.get_by_text("Nothing matches.")).to_be_visible()
    coach.get_by_label("To", exact=True).fill("")
    expect(coach.locator("tbody tr")).to_have_count(3)
    expect_accessible(coach)


def test_an_athletes_report_is_shared_from_their_page(new_page, site):
    coach, recipient = new_page(), new_page()
    open_as(coach, "Ana", f"/athletes/{athletes.listing(site.workspace)[0].id}")
    coach.get_by_role("button", name="Share", exact=True).click()
    coach.get_by_role("button", name="Create link").click()
    recipient.goto(coach.get_by_label("Share link").input_value())
    expect(recipient.locator("header")).to_contain_text("Mia Lund")
    assert "Noor" not in recipient.content()
    coach.get_by_label("Leave out the name").check()
    expect(coach.get_by_label("Share link")).to_have_count(0)


def test_an_invited_viewer_sees_one_athlete_until_removed(new_page):
    admin, parent = new_page(), new_page(viewport={"width": 390, "height": 800})
    open_as(admin, "Ana", "/people")
    admin.get_by_role("button", name="Invite someone").click()
    dialog = admin.get_by_role("dialog")
    dialog.get_by_label("Name").fill("Mia's father")
    dialog.get_by_label("Viewer").check()
    dialog.get_by_label("Only some").check()
    dialog.get_by_label("Athletes", exact=True).and_(admin.locator("input")).click()
    admin.get_by_role("option", name="Mia Lund").click()
    dialog.get_by_label("Name").click()
    dialog.get_by_role("button", name="Create invitation").click()

    parent.goto(dialog.get_by_label("Invitation link").input_value())
    expect_accessible(parent)
    parent.get_by_label("Password", exact=True).fill(PASSWORD)
    parent.get_by_label("Password again").fill(PASSWORD)
    parent.get_by_role("button", name="Join").click()
    expect(parent.get_by_role("link", name="Mia Lund").first).to_be_visible()
    settle(parent)
    assert "Noor" not in parent.content()
    assert parent.evaluate("() => document.documentElement.scrollWidth <= innerWidth")

    admin.reload()
    remove = admin.get_by_role("row", name="Mia's father").get_by_role("button", name="Remove")
    expect(remove).to_be_visible()
    expect_accessible(admin)
    remove.click()
    dialog.get_by_role("button", name="Remove").click()
    expect(admin.get_by_role("row", name="Mia's father")).to_have_count(0)
    parent.get_by_role("link", name="Your account").click()
    expect(parent.get_by_role("heading")).to_have_text("Sign in")
    expect_accessible(parent)


def test_a_coach_uploads_makes_a_token_changes_their_password_and_signs_out(new_page, site, tmp_path):
    page = new_page()
    coach = add_user(site.workspace.store, "Ben")
    open_as(page, "Ben", "/upload")
    choose_files(page, write_csv(tmp_path / "tempo.csv", RUN))
    expect(page.get_by_text("tempo.csv").first).to_be_visible()
    page.wait_for_selector(".js-plotly-plot")

    page.get_by_role("link", name="Your account").click()
    page.get_by_label("What it is for").fill("Nightly")
    page.get_by_role("button", name="Create token").click()
    headers = {"Authorization": f"Bearer {page.get_by_label('New token').input_value()}"}
    assert page.request.get("/api/recordings", headers=headers).json()["total"] == 2
    expect_accessible(page)

    page.get_by_label("Current password").fill(PASSWORD)
    page.get_by_label("New password", exact=True).fill("eleven slow hills")
    page.get_by_label("New password again").fill("eleven slow hill")
    settle(page)
    # The last letter and Enter with no moment between them, as a busy computer takes them.
    page.evaluate("""() => {
        document.execCommand("insertText", false, "s");
        document.activeElement.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", bubbles: true}));
    }""")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Your password is changed")).to_be_visible()
    settle(page)
    expect(page.locator(".mantine-Notification-root").filter(has_text="password")).to_have_count(1)
    expect(page.get_by_text("You still have 1 token.")).to_be_visible()
    page.get_by_role("button", name="Revoke").click()
    page.get_by_role("dialog").get_by_role("button", name="Revoke").click()
    expect(page.get_by_text("You have no tokens.")).to_be_visible()
    assert page.request.get("/api/recordings", headers=headers).status == 401

    page.get_by_role("button", name="Sign out", exact=True).click()
    sign_in_page(page, "Ben")
    expect(page.get_by_role("alert")).to_have_text("That name and password do not match.")
    sign_in_page(page, "Ben", "eleven slow hills")
    expect(page.get_by_role("link", name=f"Your account: {users.me(coach).name}")).to_be_visible()


def test_a_second_click_revokes_no_other_link_and_a_tab_acts_only_as_its_user(new_page, site):
    page = new_page()
    admin = site.workspace
    add_user(admin.store, "Cy")
    athlete = athletes.listing(admin)[0].id
    made = {shares.create_of(admin, Subject("card", [athlete], {}), ReportOptions(), 7).id for _ in range(3)}

    def still_open():
        return sum(each.state == "open" for each in shares.listing(admin) if each.id in made)

    open_as(page, "Ana", "/shared")
    revoke = page.get_by_role("button", name="Revoke", exact=True).first
    box = revoke.bounding_box()
    revoke.dblclick()
    expect(page.get_by_role("button", name="Revoked")).to_have_count(1)
    expect(page.locator(".click-shield")).to_have_count(0)
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    settle(page)
    assert still_open() == 2

    form = {"name": "Cy", "password": PASSWORD}
    page.request.post("/sign-in", form=form, headers={"Origin": site.url})
    revoke.click()
    expect(page.get_by_role("link", name="Your account: Cy")).to_be_visible()
    assert still_open() == 2


def test_only_a_coach_is_offered_the_command_that_feeds_live(new_page, site):
    add_viewer(site.workspace, "Vera")
    for name, commands in (("Ana", 1), ("Vera", 0)):
        page = new_page()
        open_as(page, name, "/live")
        expect(page.get_by_role("heading", name="From a treadmill or insoles")).to_be_visible()
        expect(page.get_by_text("gaitcore live")).to_have_count(commands)
