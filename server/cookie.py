"""The one cookie: a session's secret, signed with the server's key. The session itself is a row of the database."""

from flask import Flask, session
from flask.sessions import SecureCookieSessionInterface

from gaitcore.workspace import Store
from gaitcore.workspace.accounts.credentials import SESSION_LIFE
from gaitcore.workspace.accounts.keys import secret_key
from server.context import site_url


class _Cookie(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: Flask) -> bool:
        return site_url().startswith("https:")

    def get_cookie_name(self, app: Flask) -> str:
        """With this prefix, a browser lets no sibling subdomain set the cookie."""
        return "__Host-gaitcore" if self.get_cookie_secure(app) else "gaitcore"


def use_cookie(server: Flask, store: Store) -> None:
    server.session_interface = _Cookie()
    server.config.update(
        SECRET_KEY=secret_key(store),
        PERMANENT_SESSION_LIFETIME=SESSION_LIFE,
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
    )


def session_secret() -> str:
    return session.get("secret", "")


def keep_session(secret: str) -> None:
    session.clear()
    session.permanent = True
    session["secret"] = secret
