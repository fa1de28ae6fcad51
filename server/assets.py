"""Serve `assets/` as one script and one style sheet. Even from its cache, a browser is slow to fetch forty files."""

from pathlib import Path
from urllib.parse import quote
from zlib import crc32

from flask import Flask, Response, request

FOLDER = Path(__file__).parents[1] / "assets"
# Python takes these from the Windows registry, where other programs change them. A browser then refuses the file.
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def serve_joined(server: Flask) -> tuple[str, str]:
    """Gives the addresses of the script and the style sheet, which also holds the icons."""
    icons = "".join(f'.icon-{name}{{mask-image:url("data:image/svg+xml,{quote(x)}")}}\n' for name, x in _read("svg"))
    joined = {kind: "\n".join(text for _, text in _read(kind)) for kind in ("js", "css")}
    joined["css"] += icons
    server.add_url_rule(
        "/assets/all.<any(js, css):kind>", "all", lambda kind: Response(joined[kind], mimetype=MEDIA_TYPES[f".{kind}"])
    )
    server.after_request(_keep)
    script, styles = (f"/assets/all.{kind}?m={crc32(text.encode())}" for kind, text in joined.items())
    return script, styles


def _read(kind: str) -> list[tuple[str, str]]:
    return [(path.stem, path.read_text("utf-8")) for path in sorted(FOLDER.rglob(f"[!.]*.{kind}"))]


def _keep(response: Response) -> Response:
    """Otherwise the browser asks after each at every opening, and compiles Plotly anew. `m` changes with the file."""

    if request.path.startswith(("/assets/", "/_dash-component-suites/plotly/")) and response.status_code in (200, 304):
        response.headers["Cache-Control"] = f"max-age={31_536_000 if 'm' in request.args else 3600}"
    return response
