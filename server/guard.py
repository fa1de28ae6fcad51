"""On a laptop there is no sign-in, so only this computer's own pages may ask."""

from urllib.parse import urlsplit

from flask import g, request

from gaitcore.errors import AccessError
from gaitcore.workspace import Access

LOOPBACK = ("127.0.0.1", "localhost", "::1")


def guard_local() -> None:
    """The Host header stops a site that points its own name here, and Origin one that posts here."""
    if urlsplit(f"//{request.host}").hostname not in LOOPBACK:
        raise AccessError("This copy of Gaitcore answers only at 127.0.0.1 or localhost.")
    origin = request.headers.get("Origin")
    if origin is not None and origin != f"{request.scheme}://{request.host}":
        raise AccessError("A page of another site may not use this copy of Gaitcore.")
    g.access = Access()
