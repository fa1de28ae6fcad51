"""What a share link opens: a stored page, served by plain Flask, that can reach nothing else."""

import gzip
from functools import cache

from flask import Blueprint, Response, request

from gaitcore.errors import NotFoundError
from gaitcore.workspace import Role
from gaitcore.workspace.sharing import shares
from server.context import client_address, current_store, current_workspace, site_url
from server.policy import needs, public
from server.refusals import message_page

ROUTES = Blueprint("shares", __name__)


@ROUTES.errorhandler(NotFoundError)
def _ended(error: NotFoundError) -> Response:
    return message_page("This link no longer works", str(error), 404)


@ROUTES.errorhandler(shares.UpdatingError)
def _updating(error: shares.UpdatingError) -> Response:
    page = message_page("This link is being brought up to date", str(error), 503)
    page.headers["Refresh"] = page.headers["Retry-After"] = "5"
    return page


@ROUTES.get("/share/<secret>")
@public
def shared(secret: str) -> Response:
    return _page(shares.view(current_store(), secret, client_address(), counts=request.method == "GET"))


@ROUTES.get("/shared/<share_id>/preview")
@needs(Role.COACH)
def preview(share_id: str) -> Response:
    return _page(shares.preview(current_workspace(), share_id))


@ROUTES.get(shares.PLOTLY_URL)
@public
def plotly() -> Response:
    packed = request.accept_encodings["gzip"] > 0
    # The sandboxed page has no origin, so to a browser this script comes from another site.
    headers = {"Cache-Control": "public, max-age=86400", "Cross-Origin-Resource-Policy": "cross-origin"}
    headers |= {"Vary": "Accept-Encoding"} | ({"Content-Encoding": "gzip"} if packed else {})
    return Response(_plotly() if packed else gzip.decompress(_plotly()), headers=headers, mimetype="text/javascript")


@cache
def _plotly() -> bytes:
    from gaitcore.report.web import plotly_script

    return gzip.compress(plotly_script().encode(), 6)


def _page(snapshot: shares.Snapshot) -> Response:
    """In a sandbox the page has no cookie and can make no request, even when a coach who is signed in opens it."""
    content = (
        f"sandbox allow-scripts allow-downloads allow-modals; default-src 'none'; "
        f"script-src 'self' {site_url()} {snapshot.script_hash}; style-src 'unsafe-inline'; img-src data: blob:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )
    headers = {"Content-Security-Policy": content, "Referrer-Policy": "no-referrer"}
    # A browser refuses to open a sandboxed page that asks to be isolated from its opener.
    headers["Cross-Origin-Opener-Policy"] = "unsafe-none"
    return Response(snapshot.html, headers=headers, mimetype="text/html")
