"""Security headers, on a laptop too."""

from flask import Response, current_app

from server.context import is_hosted, site_url
from server.guard import is_static

SCRIPT_HASHES = "gaitcore.script_hashes"
"""The key, in Flask's `extensions`, of a function that gives the hashes of Dash's own inline scripts."""

# Mantine, Plotly and AG Grid all write styles into the page. None needs `eval`.
_CONTENT = (
    "default-src 'self'; script-src {scripts}; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "font-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_ALWAYS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "X-Robots-Tag": "noindex, nofollow",
    # With "no-referrer" a browser sends a form's Origin as "null", which the guard refuses.
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}


def add_headers(response: Response) -> Response:
    """A header that the route has set stands."""
    hashes = current_app.extensions.get(SCRIPT_HASHES, list)() if response.mimetype == "text/html" else []
    wanted = _ALWAYS | {"Content-Security-Policy": _CONTENT.format(scripts=" ".join(["'self'", *hashes]))}
    if not is_static():
        wanted["Cache-Control"] = "no-store"
    if is_hosted() and site_url().startswith("https:"):
        wanted["Strict-Transport-Security"] = "max-age=31536000"
    for name, value in wanted.items():
        response.headers.setdefault(name, value)
    return response
