"""The workspace of whoever made this request."""

from flask import current_app, g

from gaitcore.errors import AccessError
from gaitcore.workspace import Store, Workspace

STORE = "gaitcore.store"
HOSTING = "gaitcore.hosting"


def current_store() -> Store:
    return current_app.extensions[STORE]


def is_hosted() -> bool:
    """Whether people sign in. If so the store may hold several teams, and no user may see all of it."""
    return current_app.extensions.get(HOSTING) is not None


def current_workspace() -> Workspace:
    """The guard sets `g.access`. Without it, nothing can be read."""
    if "access" not in g:
        raise AccessError("Sign in first.")
    return Workspace(current_store(), g.access)
