"""A line for each request to a hosted copy. It holds no query, header or body, and no secret of a link."""

import logging
import re
import time
from urllib.parse import quote

from flask import Flask, Response, g, request

from gaitcore.workspace.accounts.keys import SECRET_LENGTH
from server.context import client_address, current_user
from server.guard import is_static

_LOG = logging.getLogger("gaitcore.requests")
# By its place too, since a link that was cut short gives away most of its secret.
_SECRETS = re.compile(rf"(?:(?<=/share/)|(?<=/join/))(?!plotly)[^\s'\"]+|[0-9a-f]{{{SECRET_LENGTH},}}")


def without_secrets(text: str) -> str:
    return _SECRETS.sub("[secret]", text)


class _Formatter(logging.Formatter):
    """Tracebacks and the web server's own complaints may quote an address too."""

    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))


def log_to_stderr() -> logging.Handler:
    handler, formatter = logging.StreamHandler(), _Formatter("%(asctime)sZ [%(process)d] %(levelname)s %(message)s")
    formatter.converter, formatter.default_msec_format = time.gmtime, "%s.%03d"
    handler.setFormatter(formatter)
    logging.getLogger().addHandler(handler)
    logging.getLogger("gaitcore").setLevel(logging.INFO)
    return handler


def log_requests(server: Flask) -> None:
    server.before_request(_start_clock)
    server.after_request(_log)


def _start_clock() -> None:
    g.started = time.perf_counter()


def _log(response: Response) -> Response:
    if response.status_code < 400 and (is_static() or request.path == "/health"):
        return response
    took_ms = 1000 * (time.perf_counter() - g.get("started", time.perf_counter()))
    fields = [request.method, quote(request.path[:200]), str(response.status_code), f"{took_ms:.0f}ms"]
    fields.append(f"from={quote(client_address(), safe=':')}")
    if user := current_user():
        fields += [f"user={user.id}", f"team={user.team_id}"]
    if "handler" in g:
        fields.append(f"handler={g.handler}")
    _LOG.log(logging.ERROR if response.status_code >= 500 else logging.INFO, without_secrets(" ".join(fields)))
    return response
