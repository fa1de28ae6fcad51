"""Answer an error: with a page for a browser that followed a link, and with JSON for a script."""

import logging
from urllib.parse import quote, urlencode

from flask import Flask, Response, jsonify, make_response, redirect, render_template, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from gaitcore.errors import AccessError, GaitcoreError, LimitError, NotFoundError, StorageError
from gaitcore.workspace.accounts.credentials import SignInError
from gaitcore.workspace.accounts.throttle import ThrottledError

_STATUS = (
    (SignInError, 401),
    (ThrottledError, 429),
    (NotFoundError, 404),
    (AccessError, 403),
    (LimitError, 413),
    (StorageError, 503),
)


def answer_errors(server: Flask) -> None:
    server.register_error_handler(GaitcoreError, _refused)
    server.register_error_handler(HTTPException, _malformed)
    server.register_error_handler(500, _failed)


def status_of(error: GaitcoreError) -> int:
    return next((status for kind, status in _STATUS if isinstance(error, kind)), 400)


def message_page(title: str, message: str, status: int) -> Response:
    return make_response(render_template("message.html", title=title, message=message), status)


def _refused(error: GaitcoreError) -> Response:
    if isinstance(error, StorageError):
        logging.getLogger("gaitcore").error("%s", error)
    if not isinstance(error, SignInError):
        return _answer(str(error), status_of(error))
    is_page = request.method == "GET" and not request.path.startswith(("/api/", "/_")) and not request.authorization
    if is_page and (_wants_page() or request.blueprint is None):
        wanted = f"{quote(request.path)}?{request.query_string.decode(errors='replace')}".rstrip("?")
        return make_response(redirect("/sign-in" if wanted == "/" else f"/sign-in?{urlencode({'next': wanted})}"))
    response = _answer(str(error), 401)
    response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _malformed(error: HTTPException) -> Response:
    message = error.description or error.name
    if isinstance(error, RequestEntityTooLarge):
        message = f"The request is too large; {(request.max_content_length or 0) / 2**20:g} MB is the most."
    response = _answer(message, error.code or 400)
    response.headers.extend((name, value) for name, value in error.get_headers() if name == "Allow")
    return response


def _failed(_error: Exception) -> Response:
    return _answer("Something went wrong in Gaitcore itself. The server's log has the details.", 500)


def _answer(message: str, status: int) -> Response:
    if _wants_page():
        return message_page("This cannot be shown", message, status)
    return make_response(jsonify(error=message), status)


def _wants_page() -> bool:
    return request.accept_mimetypes.best == "text/html"
