"""The workspace of whoever made this request."""

from flask import current_app, g, request

from gaitcore.workspace import Store, Workspace
from gaitcore.workspace.accounts.credentials import SignInError
from gaitcore.workspace.accounts.users import User
from server.hosting import Hosting

STORE = "gaitcore.store"
HOSTING = "gaitcore.hosting"


def current_store() -> Store:
    return current_app.extensions[STORE]


def current_hosting() -> Hosting | None:
    return current_app.extensions.get(HOSTING)


def is_hosted() -> bool:
    """Whether people sign in. If so the store may hold several teams, and no user may see all of it."""
    return current_hosting() is not None


def current_user() -> User | None:
    """None on a laptop, and on a public route."""
    return g.get("user")


def current_workspace() -> Workspace:
    """The guard sets `g.access`. Without it, nothing can be read."""
    if "access" not in g:
        raise SignInError("Sign in first.")
    return Workspace(current_store(), g.access)


def site_url() -> str:
    """The origin that users see, which links start with."""
    hosting = current_hosting()
    return (hosting and hosting.public_url) or f"{request.scheme}://{request.host}"


def client_address() -> str:
    return (request.remote_addr or "an unknown address")[:45]
