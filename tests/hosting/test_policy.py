"""Every page, callback and route, as everyone who should get less than the team's admin.

The admin uses the whole dashboard once, with writes held back. The others then repeat each request word for word,
ids and all. Nothing here lists pages or callbacks, so a new one is walked as soon as it is registered.
"""

import base64
import io
import itertools
import json
import re
import shutil
import zipfile
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from unittest import mock

import dash
import pytest
from sqlalchemy import select

from app import create_app
from gaitcore.analyses import analyses
from gaitcore.demo import Story
from gaitcore.demo.running import synthetic_run
from gaitcore.errors import AccessError
from gaitcore.report import ReportOptions, pdf, web
from gaitcore.workspace import Role, Store, Workspace, audit, demo, jobs, recordings
from gaitcore.workspace.jobs.worker import run_pending
from gaitcore.workspace.migrations import all_tables
from gaitcore.workspace.sharing.reports import analysis_report
from gaitcore.workspace.tables.core import AthleteRow
from server.context import STORE
from server.hosting import Hosting
from server.policy import PUBLIC
from tests.hosting.club import FOR_ADMINS, FOR_COACHES, FOR_VIEWERS, MARK, Club, make_club
from tests.hosting.people import bearer, client_of
from tests.hosting.touring import ID, Call, Tour, blind_call, page_call, server_callbacks, use_page

PUBLIC_ROUTES = {"/sign-in", "/sign-out", "/join/<secret>", "/share/<secret>", "/share/plotly.js", "/health"}
STATIC_ROUTES = {
    "/assets/<path:filename>",
    "/assets/all.<any(js, css):kind>",
    "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>",
    "/_favicon.ico",
}
DASH_ROUTES = {"/", "/<path:path>", "/_dash-layout", "/_dash-dependencies", "/_dash-update-component", "/_reload-hash"}
MARKS = FOR_VIEWERS | FOR_COACHES | FOR_ADMINS
# Caches, and what anyone who is signed in may add for themselves.
REBUILT, ADDED_TO = ("summaries", "standings"), ("jobs", "events", "credentials")


@dataclass
class Walk:
    app: dash.Dash
    club: Club
    calls: list[Call] = field(default_factory=list)
    seen: set[str] = field(default_factory=set)
    writes: int = 0
    reached: set[str] = field(default_factory=set)
    unlogged: set[str] = field(default_factory=set)


# A process can build only one app, so it is pointed at each store in turn.
_BUILT = []


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def walk(request, tmp_path_factory):
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
    with closing(Store(tmp_path_factory.mktemp("club"), url)) as store, lighter_work():
        if not _BUILT:
            _BUILT.append(create_app(store, Hosting()))
        (app,) = _BUILT
        app.server.extensions[STORE] = store
        made = Walk(app, make_club(store))
        with writes_held_back(made):
            use_everything(made, client_of(app.server, "Admin"))
        yield made


@contextmanager
def lighter_work():
    """The demo that other teams load is one short run. A PDF or a card is left as text, in which a mark shows."""
    story = Story("Demo: runner", lambda now: [synthetic_run(duration_s=8, rate_hz=200).recording])
    with (
        mock.patch.object(demo, "stories", return_value=[story]),
        mock.patch.object(pdf, "render", lambda report, *_: json.dumps(pdf._content(report)).encode()),
    ):
        yield


@contextmanager
def writes_held_back(walk):
    writing, incoming = Workspace.writing, walk.club.admin.folder / "incoming"

    def held(workspace, role=Role.COACH):
        if role is Role.VIEWER:
            return writing(workspace, role)
        walk.writes += 1
        raise AccessError("Held back.")

    kept = shutil.copytree(incoming, walk.club.admin.store.data_dir / "kept")
    with (
        mock.patch.object(Workspace, "writing", held),
        mock.patch.multiple(jobs, cancel=mock.Mock(), dismiss=mock.Mock()),
    ):
        yield
        run_pending(walk.club.admin.store)
    shutil.rmtree(incoming)
    kept.rename(incoming)


def use_everything(walk, client):
    ids, calls, screens = walk.club.ids, [], []
    for entry in dash.page_registry.values():
        page = entry["page"]
        path = re.sub(r"<(\w+)>", lambda match: ids[match[1]][0], page.path)
        screens.append(Tour())
        for call, answer in use_page(walk.app, client, page_call(page, path), screens[-1]):
            calls.append(call)
            walk.seen |= marks_in(answer)
        # A query overrides a path's variable, and pages take ids by these names.
        for name in ("athlete_id", "recording_id", "series_id", "stream_id"):
            calls += [page_call(page, path, f"?{name}={each}&{name.removesuffix('_id')}={each}") for each in ids[name]]
    walk.reached = {json.loads(call.body)["output"] for call in calls}
    for key, callback in server_callbacks(walk.app).items():
        if key not in walk.reached:
            calls += [blind_call(key, callback, own[0], screens) for own in ids.values()]
    for call in route_calls(walk.app, ids):
        calls.append(call)
        before = audit.listing(walk.club.admin, 1)
        answer = call.send(client)
        walk.seen |= marks_in(answer)
        is_teams_file = marks_in(answer) and "attachment" in answer.headers.get("Content-Disposition", "")
        if is_teams_file and audit.listing(walk.club.admin, 1) == before:
            walk.unlogged.add(call.name)
    # What comes back must have come from the store, and not from the request.
    walk.calls = list(dict.fromkeys(call.edited(MARK, "copied") for call in calls))


def route_calls(app, ids):
    values = ids | {"analysis_name": list(analyses()), "table_name": ["samples"], "format": ["csv", "png"]}
    values |= {"offset": [0], "position": [0], "number": [0, 1], "_unknown": ["x"], "path": ["x"]}
    for rule in app.server.url_map.iter_rules():
        if rule.rule in PUBLIC_ROUTES | STATIC_ROUTES or rule.rule == "/_dash-update-component":
            continue
        assert rule.arguments <= values.keys(), f"Give `route_calls` a value for each argument of {rule.rule}."
        policy = getattr(app.server.view_functions[rule.endpoint], "policy", Role.VIEWER)
        own = {name: among.split(", ") for among, name in re.findall(r"<any\((.*?)\):(\w+)>", rule.rule)}
        for chosen in itertools.product(*((values | own)[name] for name in sorted(rule.arguments))):
            url = rule.build(dict(zip(sorted(rule.arguments), chosen, strict=True)))[1]
            for method in sorted(rule.methods - {"HEAD", "OPTIONS"}):
                body = None if method == "GET" else json.dumps({"name": "run.csv", "size": 1})
                yield Call(f"{method} {rule.rule}", policy, method, url, body)


def marks_in(answer):
    text = str(answer.headers) + unpacked(answer.data)
    return MARKS.intersection(re.findall(rf"{MARK}[a-z]+", text))


def unpacked(content):
    """The text of an answer, with that of any archive or download in it."""
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "\n".join(f"{name}\n{unpacked(archive.read(name))}" for name in archive.namelist())
    downloads = re.findall(rb'"content": ?"([\w+/=\\]{40,})"', content)
    return "\n".join(
        [content.decode("latin-1"), *(unpacked(base64.b64decode(json.loads(b'"%s"' % each))) for each in downloads)]
    )


def holdings(workspace):
    """Every row and file of the team."""
    found = set()
    with workspace.reading() as session:
        for table in all_tables().sorted_tables:
            owner = table.c.id if table.name == "teams" else table.c.get("team_id")
            if owner is not None and table.name not in REBUILT:
                rows = session.execute(table.select().where(owner == workspace.team_id))
                found |= {(table.name, repr(tuple(row))) for row in rows}
    files = (path for path in workspace.folder.rglob("*") if path.is_file() and "cache" not in path.parts)
    return found | {("files", f"{path} {path.stat().st_size}") for path in files}


def outline(answer):
    """An answer without its ids and times."""
    return answer.status_code, re.sub(r"[0-9a-f]{8,}(\.\d+)?", "", answer.data.decode("latin-1"))


def faults_for(walk, name, role, may_see=frozenset(), knows_ids=False):
    """What this user gets that they should not. Unless `knows_ids`, a real id must act like a made-up one."""
    client, admin = client_of(walk.app.server, name), walk.club.admin
    before = holdings(admin)
    secret_ids = set(ID.findall(repr(before))) - {walk.club.child_id}
    for call in walk.calls:
        answer = call.send(client)
        if leaked := marks_in(answer) - may_see:
            yield f"{call.name} shows {sorted(leaked)}"
        if answer.status_code >= 500:
            yield f"{call.name} fails with {answer.status_code}"
        if call.policy > role:
            if f"needs the {call.policy.label} role" not in answer.text:
                yield f"{call.name} does not refuse"
        elif not knows_ids:
            made_up = call.edited(ID, lambda match: match[0][::-1] if match[0] in secret_ids else match[0])
            # Asked again, since a request that changes the user's own team has a new answer each time.
            if made_up != call and outline(made_up.send(client)) != outline(answer) == outline(call.send(client)):
                yield f"{call.name} tells a real id from a made-up one"
    run_pending(admin.store)
    after = holdings(admin)
    yield from (f"{table} lost or changed {row}" for table, row in before - after)
    yield from (f"{table} gained {row}" for table, row in after - before if table not in ADDED_TO or role > Role.VIEWER)


def test_every_callback_page_and_route_has_a_policy(walk):
    callbacks = server_callbacks(walk.app)
    assert [
        key for key, each in callbacks.items() if not isinstance(getattr(each["callback"], "policy", None), Role)
    ] == []
    assert [module for module, entry in dash.page_registry.items() if "page" not in entry] == []
    views = walk.app.server.view_functions
    policies = [
        (rule.rule, getattr(views[rule.endpoint], "policy", None)) for rule in walk.app.server.url_map.iter_rules()
    ]
    assert {rule for rule, policy in policies if policy is None} == DASH_ROUTES | STATIC_ROUTES
    assert {rule for rule, policy in policies if policy == PUBLIC} == PUBLIC_ROUTES


def test_the_walk_reaches_what_there_is_to_protect(walk):
    """The callbacks that it misses, such as that of a failed job's button, are fired blind."""
    callbacks = server_callbacks(walk.app).keys()
    assert walk.seen == MARKS
    assert walk.writes >= 20
    assert len(walk.reached & callbacks) >= 0.75 * len(callbacks) > 40, sorted(callbacks - walk.reached)


def test_each_download_of_the_teams_data_is_logged(walk):
    assert walk.unlogged == set()


def test_a_visitor_gets_nothing(walk):
    client, before = client_of(walk.app.server), holdings(walk.club.admin)
    for call in walk.calls:
        answer = call.send(client)
        assert answer.status_code == 401 or answer.location.startswith("/sign-in"), call.name
        assert not marks_in(answer)
    for path in PUBLIC_ROUTES | {"/assets/base.css"}:
        assert not marks_in(client.get(path.replace("<secret>", walk.club.ids["share_id"][0])))
    assert holdings(walk.club.admin) == before


def test_a_token_does_not_open_the_dashboard(walk):
    client, headers = walk.app.server.test_client(), bearer(walk.club.admin)
    assert client.get("/api/recordings", headers=headers).status_code == 200
    assert client.post(walk.calls[0].url, json=json.loads(walk.calls[0].body), headers=headers).status_code == 401


def test_a_viewer_changes_nothing_and_sees_nothing_private(walk):
    assert list(faults_for(walk, "Viewer", Role.VIEWER, FOR_VIEWERS, knows_ids=True)) == []


def test_a_viewer_of_one_athlete_learns_nothing_of_the_others(walk):
    assert list(faults_for(walk, "Parent", Role.VIEWER)) == []


@pytest.mark.parametrize(("name", "role"), [("Other coach", Role.COACH), ("Other admin", Role.ADMIN)])
def test_another_team_changes_and_learns_nothing(walk, name, role):
    assert list(faults_for(walk, name, role)) == []


def test_a_coach_is_refused_what_is_the_admins(walk):
    client = client_of(walk.app.server, "Coach")
    answers = [call.send(client).text for call in walk.calls if call.policy is Role.ADMIN]
    assert len(answers) > 10
    assert all("needs the admin role" in text for text in answers)


def test_no_analysis_names_anything_in_a_link_without_the_name(walk):
    admin, filed = walk.club.admin, recordings.listing(walk.club.admin)
    for analysis in analyses().values():
        stored = max(
            (each for each in filed if not analysis.unsuitable_reason(each.profile)),
            key=lambda each: analysis.fit(each.profile),
        )
        report = analysis_report(admin, analysis, stored.id, analysis.settings(), ReportOptions(hide_name=True))
        assert MARK.encode() not in web.render(report, "plotly.js"), analysis.name


def test_the_walk_notices_a_missing_check(walk, monkeypatch):
    monkeypatch.setattr(Workspace, "athletes", lambda _: select(AthleteRow))
    assert f"{MARK}athlete" in next(fault for fault in faults_for(walk, "Parent", Role.VIEWER) if "shows" in fault)
