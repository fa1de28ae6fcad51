import json
import zipfile

import pypdf
from playwright.sync_api import expect

from gaitcore.demo.running import Runner, synthetic_run
from tests.support import file_recording


def test_a_report_shows_what_the_page_shows_and_its_html_works_offline(page, new_page, site, tmp_path):
    stored = file_recording(site.workspace, synthetic_run(Runner(force_asymmetry_pct=9), 15, 300).recording)
    page.goto(f"/symmetry?recording={stored.id}&cutoff_hz=12")
    verdict = " ".join(page.locator(".headline-text").text_content().split())
    page.get_by_role("tab", name="Details").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Repeat by script").click()
    assert json.loads(zipfile.ZipFile(download.value.path()).read("settings.json"))["settings"]["cutoff_hz"] == 12

    page.get_by_role("button", name="Report").click()
    page.get_by_label("Comment").fill("Well done.")
    for label, name in (("PDF", "r.pdf"), ("HTML", "r.html")):
        with page.expect_download() as download:
            page.get_by_role("button", name=label).click()
        download.value.save_as(tmp_path / name)
    first = " ".join(pypdf.PdfReader(tmp_path / "r.pdf").pages[0].extract_text().split())
    assert verdict in first
    assert "Well done." in first

    offline = new_page(offline=True)
    offline.goto((tmp_path / "r.html").as_uri())
    expect(offline.locator(".headline")).to_contain_text(verdict)
    signal = offline.locator(".card", has_text="The first steps")
    signal.get_by_role("button", name="Show all").click()
    assert signal.locator(".plot").evaluate("plot => plot._fullLayout.xaxis.range[1]") > 14.9
    offline.get_by_label("Measure").select_option("Contact time")
    expect(offline.get_by_role("heading", name="over time")).to_have_text("Contact time over time")
    assert offline.locator(".modebar-btn").count() > 0
    assert offline.locator(".modebar-btn[data-title*='Share']").count() == 0
