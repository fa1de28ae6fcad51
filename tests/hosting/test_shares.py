import gzip
from dataclasses import replace
from datetime import timedelta

import pytest

from gaitcore.analyses import analysis_named
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import AccessError, InvalidValueError, NotFoundError
from gaitcore.report import Report, ReportOptions
from gaitcore.workspace import audit, recordings
from gaitcore.workspace.accounts import users
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.sharing.reports import analysis_report
from gaitcore.workspace.sharing.subjects import Subject
from gaitcore.workspace.storage import erasing, trash
from gaitcore.workspace.team import notes
from tests.hosting.people import add_user, add_viewer, client_of, everything_stored, hosted_server, later
from tests.support import file_recording

SYMMETRY = analysis_named("symmetry")
NAMES = ("Mia Lund", "Tuesday tempo", "lund-0412.csv", "Mias spikes", "The Lunds treadmill")
RUN = replace(synthetic_run(Runner(), 12, 200).recording, name=NAMES[1]).with_conditions(shoe=NAMES[3], device=NAMES[4])
SHORT = synthetic_run(Runner(), 4, 200).recording


@pytest.fixture
def admin(store):
    return add_user(store, "Ana")


@pytest.fixture
def stored(admin):
    draft = recordings.add(admin, RUN, files=[{"sha256": "0" * 64, "name": NAMES[2], "size": 1}])
    return recordings.update(admin, draft.id, athlete_name=NAMES[0])


@pytest.fixture
def visitor(store):
    return client_of(hosted_server(store))


def share(workspace, stored, of="analysis", days=30, report=None, **chosen):
    options = ReportOptions(**chosen)
    if of == "athlete":
        options = replace(options, comment=report.subtitle) if report else options
        return shares.create_of(workspace, Subject("report", [stored.athlete.id], {}), options, days)
    report = report or analysis_report(workspace, SYMMETRY, stored.id, SYMMETRY.settings(), options)
    beside = [file_recording(workspace, SHORT, NAMES[0]).id] if of == "several" else []
    return shares.create(workspace, report, options, days, recording_ids=[*beside, stored.id])


def test_a_link_shows_its_date_to_anyone_and_the_preview_is_the_same_page(store, admin, stored, visitor):
    made = share(admin, stored, comment="Keep <b>going\0")
    recordings.update(admin, stored.id, name="Renamed since")
    answer = visitor.get(f"/share/{made.secret}")
    assert all(name in answer.text for name in (*NAMES, "Keep &lt;b&gt;going"))
    assert not any(text in answer.text for text in ("Renamed since", stored.id, stored.athlete.id, "_dash"))
    assert "Set-Cookie" not in answer.headers
    assert answer.headers["Content-Security-Policy"].startswith("sandbox allow-scripts ")
    assert client_of(hosted_server(store), "Ana").get(f"/shared/{made.id}/preview").text == answer.text
    visitor.head(f"/share/{made.secret}")
    assert shares.listing(admin)[0].views == 1
    assert made.secret not in everything_stored(store)


@pytest.mark.parametrize("of", ["analysis", "athlete"])
@pytest.mark.parametrize(("option", "hidden"), [("hide_files", NAMES[1:3]), ("hide_name", NAMES)])
def test_names_can_be_left_out(admin, stored, visitor, of, option, hidden):
    page = visitor.get(f"/share/{share(admin, stored, of, **{option: True}).secret}/").text
    assert "Methods" in page
    assert [name for name in hidden if name in page] == []
    assert (NAMES[0] in page) == (option == "hide_files")


def test_an_athletes_link_holds_shared_notes_alone(admin, stored, visitor):
    notes.save(admin, stored.athlete.id, stored.start.date(), "For everyone", shared=True)
    notes.save(admin, stored.athlete.id, stored.start.date(), "For coaches")
    page = visitor.get(f"/share/{share(admin, stored, 'athlete').secret}").text
    assert "For everyone" in page
    assert "For coaches" not in page


ENDINGS = {
    "revoked": lambda admin, stored: shares.revoke(admin, shares.listing(admin)[0].id),
    "athlete erased": lambda admin, stored: erasing.erase_athlete(admin, stored.athlete.id),
    "recording erased": lambda admin, stored: erasing.erase_recording(admin, stored.id),
    "athlete deleted": lambda admin, stored: trash.delete_athlete(admin, stored.athlete.id),
    "recording deleted": lambda admin, stored: trash.delete_recording(admin, stored.id),
    "recording moved": lambda admin, stored: recordings.update(admin, stored.id, athlete_name="Noor"),
    "sharer removed": lambda admin, stored: users.remove(admin, users.named(admin.store, "Ben").id),
}


@pytest.mark.parametrize("of", ["analysis", "several", "athlete"])
@pytest.mark.parametrize("ending", ENDINGS)
def test_an_ended_link_looks_like_one_that_never_was(store, admin, stored, visitor, of, ending):
    link = f"/share/{share(add_user(store, 'Ben'), stored, of, report=Report('Run', 'Mia Lund: Well run', [])).secret}"
    assert visitor.get(link).status_code == 200
    ENDINGS[ending](admin, stored)
    answer, kept = visitor.get(link), everything_stored(store)
    assert (answer.status_code, answer.text) == (404, visitor.get(f"/share/{'0' * 40}").text)
    assert "open" not in [each.state for each in shares.listing(admin)]
    if "deleted" not in ending and "recording moved" not in ending:
        assert "Well run" not in kept
    if ending == "athlete erased":
        assert not any(name in everything_stored(store) for name in NAMES)


def test_a_link_is_of_one_athlete(admin, stored):
    mixed = [stored.id, file_recording(admin, SHORT, "Noor").id]
    with pytest.raises(InvalidValueError, match="under one athlete"):
        shares.create(admin, Report("Both", "", []), ReportOptions(), 7, recording_ids=mixed)


@pytest.mark.parametrize("leaving", [0, 1])
def test_a_studys_link_ends_with_any_of_its_athletes(store, admin, stored, visitor, leaving):
    both, report = [stored, file_recording(admin, SHORT, "Noor")], Report("Both", "Well run", [])
    made = shares.create(admin, report, ReportOptions(), 7, recording_ids=[x.id for x in both], several_athletes=True)
    assert [(each.athlete_name, each.state) for each in shares.listing(admin)] == [("Several athletes", "open")]
    trash.delete_athlete(admin, both[leaving].athlete.id)
    assert visitor.get(f"/share/{made.secret}").status_code == 404
    trash.erase(admin, both[leaving].athlete.id)
    assert "Well run" not in everything_stored(store)


def test_a_link_expires_and_its_page_is_then_dropped(store, admin, stored, visitor):
    link = f"/share/{share(admin, stored, days=7, comment='Well run').secret}"
    with later(timedelta(days=6.9)):
        assert visitor.get(link).status_code == 200
    with later(timedelta(days=7)):
        assert visitor.get(link).status_code == 404
        assert shares.listing(admin)[0].state == "expired"
    assert "Well run" not in everything_stored(store)
    with pytest.raises(InvalidValueError, match="1 to 365 days"):
        share(admin, stored, days=366)


def test_sharing_viewing_and_revoking_are_logged(admin, stored, visitor):
    made = share(admin, stored)
    visitor.get(f"/share/{made.secret}")
    shares.revoke(admin, made.id)
    logged = [(each.actor, each.action.split()[0], each.subject) for each in audit.listing(admin, 3)]
    whose = "Mia Lund: Tuesday tempo"
    assert logged == [("Ana", "Revoked", whose), ("A recipient", "Viewed", whose), ("Ana", "Shared", whose)]


def test_only_the_teams_coaches_share_list_and_revoke(store, admin, stored):
    made, viewer, outsider = share(admin, stored), add_viewer(admin, "Vi"), add_user(store, "Cy", team="Rowers")
    for action in (shares.revoke, shares.preview):
        with pytest.raises(AccessError):
            action(viewer, made.id)
        with pytest.raises(NotFoundError):
            action(outsider, made.id)
    with pytest.raises(AccessError):
        share(viewer, stored)
    assert shares.listing(outsider) == []


def test_plotly_is_served_packed_or_plain(visitor):
    packed = visitor.get(shares.PLOTLY_URL, headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.data) == visitor.get(shares.PLOTLY_URL).data
    assert b"plotly.js v" in gzip.decompress(packed.data)[:200]
