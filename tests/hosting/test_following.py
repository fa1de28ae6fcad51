"""Links that follow new visits, links of a squad, and what their bytes hold."""

import json
import re
from dataclasses import replace
from datetime import timedelta
from functools import cache
from unittest import mock

import pytest

from gaitcore.demo.activity import synthetic_day
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import AccessError, InvalidValueError, NotFoundError, StorageError
from gaitcore.report import Report
from gaitcore.trends.trend import Injury
from gaitcore.workspace import athletes, edits, recordings, team
from gaitcore.workspace.accounts import users
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.sharing.shares import ShareOptions
from gaitcore.workspace.sharing.subjects import KINDS, Subject
from gaitcore.workspace.storage import erasing, trash
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.team import history, notes, recovery, summaries
from tests.hosting.people import add_user, add_viewer, client_of, everything_stored, hosted_server, later
from tests.support import file_recording

NAMES = ("Mia Lund", "Tuesday tempo", "lund-0412.csv", "Mias spikes", "The Lunds treadmill")
LAYOUTS = ("card", "report", "squad")


@cache
def run(asymmetry_pct):
    return synthetic_run(Runner(force_asymmetry_pct=asymmetry_pct), 10, 200).recording


def visit(workspace, days_ago, asymmetry_pct=9, speed_m_s=3.0, athlete=NAMES[0]):
    named = replace(run(asymmetry_pct), name=NAMES[1]).with_conditions(
        shoe=NAMES[3], device=NAMES[4], speed_m_s=speed_m_s
    )
    draft = recordings.add(workspace, named, files=[{"sha256": "0" * 64, "name": NAMES[2], "size": 1}])
    return recordings.update(workspace, draft.id, athlete_name=athlete, start=now() - timedelta(days=days_ago))


def moment(stored):
    return f"{stored.start:%d %b %Y, %H:%M}"


def offered(page, choice):
    views = map(json.loads, re.findall(r"<section data-when='(.*?)'", page))
    return list(dict.fromkeys(when[choice] for when in views if choice in when))


@pytest.fixture
def coach(store):
    return add_user(store, "Ana")


@pytest.fixture
def first(coach):
    return visit(coach, 20)


@pytest.fixture
def link(store, coach):
    """Shares the team's first athlete, or all of them as a squad. Gives a function that opens the link."""
    visitor = client_of(hosted_server(store))

    def share(layout, kinds=tuple(KINDS), by=coach, **options):
        ids = [each.id for each in athletes.listing(coach)][: None if layout == "squad" else 1]
        made = shares.create_of(by, Subject(layout, ids, {}, kinds), ShareOptions(**options), 30)
        return lambda: visitor.get(f"/share/{made.secret}")

    return share


@pytest.mark.parametrize("layout", ["card", "report"])
def test_a_link_follows_new_visits_only_if_asked_and_says_since_when(coach, first, link, layout):
    snapshot, following = link(layout), link(layout, follows=True)
    as_shared = following().text
    with later(timedelta(days=2)):
        assert following().text == as_shared
        second, faster = visit(coach, 10, 4), visit(coach, 5, 4, speed_m_s=4.0)
        page = following().text
        assert f"Last brought up to date on {now().day} {now():%b %Y}" in page.replace(" on 0", " on ")
    assert offered(page, "Visit") == [moment(each) for each in (faster, second, first)]
    assert offered(page, "Speed") == ["Running at 4 m/s", "Running at 3 m/s"]
    assert offered(snapshot().text, "Visit") == [moment(first)]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_what_is_left_out_is_absent_from_the_bytes_after_a_new_visit_too(coach, first, link, layout):
    named, nameless, fileless = (
        link(layout, follows=True, with_data=True, label="For Dr Okafor", **more)
        for more in ({}, {"hide_name": True}, {"hide_files": True})
    )
    second = visit(coach, 10)
    notes.save(coach, first.athlete.id, second.start.date(), "For coaches")
    notes.save(coach, first.athlete.id, second.start.date(), "Well done, Mia Lund", shared=True)
    recovery.change_goal(coach, first.athlete.id, comment="Well done, Mia Lund")
    never = ("For coaches", "Okafor", first.id, second.id, first.athlete.id)
    for opened, hidden in ((named, never), (nameless, (*never, *NAMES)), (fileless, (*never, *NAMES[1:3]))):
        page = opened().text
        assert "data-csv='" in page
        assert [each for each in hidden if each in page] == []
    assert NAMES[0] in fileless().text
    assert "data-csv='" not in link(layout)().text


@pytest.mark.parametrize("layout", ["card", "report"])
def test_a_kind_that_was_not_ticked_never_appears(coach, first, link, layout):
    every, *each_without = (
        link(layout, [kind for kind in KINDS if kind != without], follows=True, with_data=True)
        for without in (None, *KINDS)
    )
    mia, day = first.athlete.id, visit(coach, 10).start.date()
    notes.set_injury(coach, mia, Injury("left", day - timedelta(days=30)))
    recovery.set_pain(coach, mia, {day: 7})
    notes.save(coach, mia, day, "Sore on stairs", shared=True)
    recovery.change_goal(coach, mia, comment="Sore on stairs")
    recordings.add(coach, synthetic_day([("walking", 610)], rate_hz=50, mass_kg=68).recording, mia)
    history.complete(coach, mia)
    signs = {"injury": "injured left", "pain": "pain 7 of 10", "notes": "sore on stairs", "others": "load stimulus"}
    shown = {kind for kind, sign in signs.items() if sign in every().text.lower()}
    assert shown == set(KINDS)
    for kind, opened in zip(KINDS, each_without, strict=True):
        page = opened().text
        assert moment(first) in page
        assert signs[kind] not in page.lower()
    team.refresh(Subject(layout, [mia], {}, kinds=()).workspace(coach.store, coach.team_id))
    assert team.members(coach)[0].status.injured == "left"


def test_a_note_that_is_made_private_leaves_a_link_that_follows(coach, first, link):
    note = notes.save(coach, first.athlete.id, first.start.date(), "Sore on stairs", shared=True)
    opened = link("report", follows=True)
    assert "Sore on stairs" in opened().text
    notes.save(coach, first.athlete.id, note.day, note.text, shared=False, note_id=note.id)
    assert "Sore on stairs" not in opened().text


def test_deleting_a_recording_stops_only_the_links_that_show_it_and_they_are_counted_first(coach, first, link):
    latest = visit(coach, 10, speed_m_s=4.0)
    card, report, following = link("card"), link("report"), link("report", follows=True)
    assert [shares.stopped_without(coach, recording_id=each.id) for each in (first, latest)] == [1, 2]
    assert shares.stopped_without(coach, athlete_id=first.athlete.id) == 3
    trash.delete_recording(coach, first.id)
    assert [each().status_code for each in (card, report, following)] == [200, 404, 200]
    assert moment(first) not in card().text + following().text
    assert shares.stopped_without(coach, recording_id=latest.id) == 1
    trash.restore(coach, first.id)
    assert moment(first) in report().text
    assert moment(first) in following().text


def test_a_card_whose_last_visit_is_erased_shows_nothing_else(coach, first, link):
    opened = link("card", follows=True)
    erasing.erase_recording(coach, first.id)
    assert "There is no visit to show." in opened().text


@pytest.mark.parametrize("has_visit", [True, False])
def test_erasing_an_athlete_takes_her_out_of_a_squads_links_and_nobody_joins_one(store, coach, link, has_visit):
    mia = visit(coach, 20).athlete if has_visit else athletes.add(coach, NAMES[0])
    visit(coach, 20, athlete="Noor Berg")
    snapshot, following = link("squad", with_data=True), link("squad", follows=True, with_data=True)
    visit(coach, 5, athlete="Newcomer")
    assert NAMES[0] in following().text
    assert shares.stopped_without(coach, athlete_id=mia.id) == 1
    erasing.erase_athlete(coach, mia.id)
    assert NAMES[0] not in everything_stored(store)
    assert snapshot().status_code == 404
    page = following().text
    assert offered(page, "Athlete") == ["Noor Berg"]
    assert not any(name in page for name in (NAMES[0], "Newcomer"))


@pytest.mark.parametrize(
    ("layout", "ending"),
    [
        ("card", "revoked"),
        ("squad", "revoked"),
        ("report", "expired"),
        ("card", "sharer removed"),
        ("squad", "athlete deleted"),
    ],
)
def test_an_ended_link_that_followed_gives_nothing_after_a_new_visit(store, coach, first, link, layout, ending):
    opened = link(layout, by=add_user(store, "Ben"), follows=True, comment="Well run")
    visit(coach, 10)
    if ending == "revoked":
        shares.revoke(coach, shares.listing(coach)[0].id)
    elif ending == "sharer removed":
        users.remove(coach, users.named(store, "Ben").id)
    elif ending == "athlete deleted":
        trash.delete_athlete(coach, first.athlete.id)
    with later(timedelta(days=30 * (ending == "expired"))):
        answer = opened()
        assert shares.listing(coach)[0].state != "open"
    assert (answer.status_code, answer.text) == (404, client_of(hosted_server(store)).get(f"/share/{'0' * 40}").text)
    assert ("Well run" in everything_stored(store)) == (ending == "athlete deleted")


def test_readers_wait_for_one_job_when_much_is_new_and_never_get_the_old_page(store, coach, first, link):
    opened = link("card", follows=True)
    for days_ago in range(4):
        visit(coach, days_ago)
    for answer in (opened(), opened()):
        assert (answer.status_code, answer.headers["Refresh"]) == (503, "5")
        assert NAMES[0] not in answer.text
    assert everything_stored(store).count("'summarise'") == 1
    team.refresh(coach)
    assert len(offered(opened().text, "Visit")) == 5


@pytest.mark.parametrize("layout", ["card", "squad"])
def test_only_the_teams_coaches_share_label_and_count_the_new_kinds(store, coach, first, link, layout):
    link(layout, follows=True, label=" For the\nphysio ")
    (made,), viewer, outsider = shares.listing(coach), add_viewer(coach, "Vi"), add_user(store, "Cy", team="Rowers")
    assert (made.label, made.follows, made.viewed_at) == ("For the physio", True, None)
    for who, refusal in ((viewer, AccessError), (outsider, NotFoundError)):
        with pytest.raises(refusal):
            link(layout, by=who, follows=True)
        for action in (shares.preview, shares.revoke, lambda who, share_id: shares.relabel(who, share_id, "Mine")):
            with pytest.raises(refusal):
                action(who, made.id)
    with pytest.raises(AccessError):
        shares.stopped_without(viewer, recording_id=first.id)
    assert shares.stopped_without(outsider, athlete_id=first.athlete.id) == 0


def test_an_analysis_cannot_follow(coach, first):
    with pytest.raises(InvalidValueError, match="an athlete or a squad"):
        shares.create(coach, Report("Run", "", []), ShareOptions(follows=True), 7, recording_ids=[first.id])


def test_a_link_gives_what_was_found_without_the_advice_or_the_error_meant_for_the_coach(coach, link):
    force = replace(run(0), channels=(run(0).main_channel,)).with_conditions(speed_m_s=None)
    mia = file_recording(coach, force, NAMES[0]).athlete
    broken = file_recording(coach, force, NAMES[0])
    edits.change(coach, "filter", lambda _: {"method": "butterworth", "cutoff_hz": -1}, recording_id=broken.id)
    known, page = history.complete(coach, mia.id), link("report")().text
    (unknown,) = (each for each in known.trends[0].notices if each.code == "sides.unknown")
    assert (unknown.finding in page, unknown.advice in page) == (True, False)
    (error,) = (each.summary.headline for each in known.sessions if each.summary.failed)
    assert ("Filtering page" in error, "Filtering page" in page) == (True, False)
    squad = link("squad", with_data=True)().text
    assert ("could not be analysed" in squad, "Filtering page" in squad) == (True, False)


def test_a_link_keeps_its_visits_when_a_recordings_file_is_lost(coach, first, link):
    opened, second = link("card", follows=True), visit(coach, 10, 4)
    with mock.patch.object(summaries, "whole_results", side_effect=StorageError("The samples are missing.")):
        assert offered(opened().text, "Visit") == [moment(second), moment(first)]
