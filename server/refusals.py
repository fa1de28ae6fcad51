"""Answer an error: with a page for a browser that followed a link, and with JSON for a script."""

import logging
from contextlib import suppress
from urllib.parse import quote, urlencode

from flask import Flask, Response, current_app, jsonify, make_response, redirect, render_template, request
from werkzeug.exceptions import HTTPException, MethodNotAllowed, RequestEntityTooLarge

from gaitcore.errors import AccessError, GaitcoreError, LimitError, NotFoundError, StorageError
from gaitcore.workspace.accounts.credentials import SignInError
from gaitcore.workspace.accounts.throttle import ThrottledError
from server.guard import NO_SUCH_ADDRESS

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
    if isinstance(error, MethodNotAllowed):
        methods = _methods_here()
        if not methods:
            return _answer(NO_SUCH_ADDRESS, 404)
        response = _answer(f"This address takes {' or '.join(methods)}, not {request.method}.", 405)
        response.allow.update(methods)
        return response
    return _answer(message, error.code or 400)


def _methods_here() -> list[str]:
    """Those of a route of its own. Dash's page, and the API's refusal, take a GET at any address."""
    routes, found = current_app.url_map.bind(""), []
    for method in ("GET", "POST", "PUT", "DELETE"):
        with suppress(HTTPException):
            found += [method] * ("<path:" not in routes.match(request.path, method, return_rule=True)[0].rule)
    return found


def _failed(_error: Exception) -> Response:
    return _answer("Something went wrong in Gaitcore itself. The server's log has the details.", 500)


def _answer(message: str, status: int) -> Response:
    if _wants_page():
        return message_page("This cannot be shown", message, status)
    return make_response(jsonify(error=message), status)


def _wants_page() -> bool:
    """Chrome also lists types of the same quality with a version, which Werkzeug ranks above HTML."""
    return request.accept_mimetypes["text/html"] > request.accept_mimetypes["application/json"]
