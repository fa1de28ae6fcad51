"""Make users, and sign them in to a hosted copy: Flask's test client, or a real server."""

from datetime import datetime
from unittest import mock

import requests

from gaitcore.workspace import Role, Workspace
from gaitcore.workspace.accounts import credentials, users
from gaitcore.workspace.migrations import all_tables
from server import create_server
from server.hosting import Hosting

PASSWORD = "seven brisk laps"


def add_user(store, name, role=None, team=None):
    """The user's workspace. A team's first user is its admin, and the very first takes over the laptop's team."""
    return Workspace(store, users.add(store, name, PASSWORD, role, team).access)


def add_viewer(admin, name, athlete_ids=None):
    user = users.add(admin.store, name, PASSWORD, Role.VIEWER, users.team_name(admin))
    users.change(admin, user.id, Role.VIEWER, athlete_ids)
    return Workspace(admin.store, users.get(admin, user.id).access)


def bearer(workspace):
    """Headers that carry a new token of this user."""
    return {"Authorization": f"Bearer {credentials.add_token(workspace, 'Tests')}"}


def hosted_server(store, **settings):
    """The Flask side alone, without Dash."""
    return create_server(store, Hosting.parse(**settings))


def client_of(server, name=None, password=PASSWORD):
    """A test client that says where its requests come from, as a browser does. With a name, it is signed in."""
    client = server.test_client()
    client.environ_base["HTTP_ORIGIN"] = "http://localhost"
    if name is not None:
        assert client.post("/sign-in", data={"name": name, "password": password}).status_code == 303
    return client


def signed_in(url, name, password=PASSWORD):
    """A `requests` session with the server at `url`, good for Dash's callbacks and for uploads."""
    session = requests.Session()
    session.trust_env = False
    session.headers["Origin"] = url
    answer = session.post(f"{url}/sign-in", data={"name": name, "password": password}, allow_redirects=False)
    assert answer.status_code == 303, answer.text
    return session


def sign_in_page(page, name, password=PASSWORD):
    """Fill in the sign-in page that a browser is showing."""
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def later(by):
    """Within this block, the workspace's clock is ahead."""
    return mock.patch("gaitcore.workspace.tables.base.datetime", now=lambda zone: datetime.now(zone) + by)


def everything_stored(store):
    """Every row of the database, as text."""
    with store.session() as session:
        return repr([[tuple(row) for row in session.execute(table.select())] for table in all_tables().sorted_tables])
