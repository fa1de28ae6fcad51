"""What a browser, a script and a stranger are told when something is refused or done twice."""

import http.client
import json
from datetime import UTC, datetime
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import pytest
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from gaitcore.workspace import Role, audit
from gaitcore.workspace.accounts import invitations
from tests.hosting.people import add_user, client_of, hosted_server, later
from tests.support import serving

CHROME = {
    "Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8,"
    "application/signed-exchange;v=b3;q=0.7"
}
CHROMES = CHROME, {"Accept": CHROME["Accept"].removesuffix(";q=0.7")}
CARD = "/download/athletes/0123456789abcdef/card.pdf"


@pytest.fixture
def admin(store):
    return add_user(store, "Ana")


@pytest.mark.parametrize("headers", CHROMES, ids=["today", "earlier"])
def test_chrome_is_refused_with_a_page_and_a_script_with_json(store, admin, headers):
    server = hosted_server(store)
    assert client_of(server).get(CARD, headers=headers).location.startswith("/sign-in?next=")
    assert client_of(server, "Ana").get(CARD, headers=headers).mimetype == "text/html"
    assert client_of(server, "Ana").get(CARD, headers={"Accept": "*/*"}).mimetype == "application/json"


def test_a_stranger_is_not_told_where_the_database_is(store, monkeypatch, caplog):
    def fail(*_arguments):
        raise OperationalError("", None, Exception('connection to server at "db.internal", port 5432 failed'))

    stranger = client_of(hosted_server(store))
    monkeypatch.setattr(Session, "scalar", fail)
    answer = stranger.get(f"/share/{'5' * 40}")
    assert (answer.status_code, "db.internal" in answer.text, "db.internal" in caplog.text) == (503, False, True)


@pytest.mark.parametrize("is_reset", [False, True])
def test_a_double_click_on_a_link_signs_in_and_another_password_does_not(store, admin, is_reset):
    ben = is_reset and add_user(store, "Ben").access.user_id
    link = invitations.reset(admin, ben) if ben else invitations.invite(admin, "Ben", Role.COACH)
    server = hosted_server(store)

    def send(password):
        browser = client_of(server)
        answer = browser.post(f"/join/{link}", data={"name": "Ben", "password": password, "again": password})
        return answer.status_code, browser.get("/api/recordings").status_code

    assert [send("eleven slow hills"), send("eleven slow hills")] == [(303, 200)] * 2
    assert send("twelve quick hills") == (404, 401)


def test_the_log_is_searched_by_the_date_as_it_is_shown(admin):
    for month, day in ((9, 1), (9, 11), (3, 1)):
        with later(datetime(2025, month, day, 23, 30, 30, tzinfo=UTC) - datetime.now(UTC)):
            audit.record(admin, f"Saw Mara {month}.{day}")

    def found(search):
        return [each.action[9:] for each in audit.listing(admin, search=search, zone=ZoneInfo("Europe/Oslo"))]

    assert found("2 Sept 2025, 01:30") == found("saw 2 sep") == found("2 September 2025") == ["9.1"]
    assert (found("Sept 2025"), found("2 Sept 2024"), found("mara")) == (["9.11", "9.1"], [], ["9.11", "9.1", "3.1"])


@pytest.mark.slow
def test_an_upload_past_the_limit_is_refused_at_once_in_json(tmp_path):
    with serving(tmp_path) as url:
        connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
        connection.request("POST", "/api/recordings", headers={"Content-Length": str(2 << 30)})
        answer = connection.getresponse()
        assert (answer.status, "1024 MB" in json.load(answer)["error"]) == (413, True)
        connection.close()
