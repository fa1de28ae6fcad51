"""The Flask side of the dashboard. A module of `routes/` that binds `ROUTES` to a blueprint is served."""

import mimetypes
from contextlib import ExitStack
from pathlib import Path

from flask import Flask, g

from gaitcore.discovery import declared
from gaitcore.speeds import speeds_in
from gaitcore.workspace import Store
from gaitcore.workspace.team import preset
from server.assets import MEDIA_TYPES
from server.context import HOSTING, STORE, current_workspace
from server.cookie import use_cookie
from server.guard import guard, is_static
from server.headers import add_headers
from server.hosting import Hosting
from server.logs import log_requests
from server.refusals import answer_errors

_LARGEST_REQUEST_BYTES = 64 << 20


def create_server(store: Store, hosting: Hosting | None = None) -> Flask:
    """With `hosting`, people sign in. Without, it answers this computer alone."""
    for suffix, media_type in MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    server = Flask("gaitcore", static_folder=None, template_folder=Path(__file__).parent / "templates")
    server.extensions.update({STORE: store, HOSTING: hosting})
    server.config["MAX_CONTENT_LENGTH"] = _LARGEST_REQUEST_BYTES
    # Mail and chat programs may end a link with a slash.
    server.url_map.strict_slashes = False
    if hosting is not None:
        server.wsgi_app = hosting.behind_proxy(server.wsgi_app)  # type: ignore[method-assign, assignment]
        use_cookie(server, store)
        log_requests(server)
    server.before_request(guard)
    server.before_request(_use_speed_unit)
    server.teardown_request(lambda _error: g.get("wording", ExitStack()).close())
    server.after_request(add_headers)
    answer_errors(server)
    for blueprint in declared("server.routes", "ROUTES"):
        server.register_blueprint(blueprint)
    return server


def _use_speed_unit() -> None:
    if "access" in g and not is_static():
        g.wording = ExitStack()
        g.wording.enter_context(speeds_in(preset.speed_unit(current_workspace())))
