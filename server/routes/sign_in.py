"""Signing in and out, and the links that invite or reset. These are plain pages: a visitor never reaches Dash."""

import re
from contextlib import suppress
from typing import Any

from flask import Blueprint, Response, make_response, redirect, render_template, request, session

from gaitcore.errors import AccessError, InvalidValueError, NotFoundError
from gaitcore.workspace.accounts import credentials, invitations, passwords, users
from gaitcore.workspace.accounts.throttle import ThrottledError
from server.context import client_address, current_store, is_hosted
from server.cookie import keep_session, session_secret
from server.policy import public
from server.refusals import message_page, status_of

ROUTES = Blueprint("sign_in", __name__)
_LARGEST_FORM_BYTES = 16 << 10


@ROUTES.before_request
def _only_when_hosted() -> Response | None:
    request.max_content_length = _LARGEST_FORM_BYTES
    if is_hosted():
        return None
    return message_page("There is no sign-in here", "This copy of Gaitcore runs on your own computer, for you.", 404)


@ROUTES.get("/sign-in")
@public
def form() -> Response:
    return _onward() if credentials.user_of_session(current_store(), session_secret()) else _sign_in_page()


@ROUTES.post("/sign-in")
@public
def sign_in() -> Response:
    name, password = request.form.get("name", ""), request.form.get("password", "")
    try:
        return _enter(credentials.sign_in(current_store(), name, password, client_address()))
    except AccessError as error:
        response = _sign_in_page(status_of(error), name=name, problem=str(error))
        if isinstance(error, ThrottledError):
            response.headers["Retry-After"] = str(error.wait_s)
        return response


@ROUTES.post("/sign-out")
@public
def sign_out() -> Response:
    credentials.sign_out(current_store(), session_secret())
    session.clear()
    return make_response(redirect("/sign-in", 303))


@ROUTES.route("/join/<secret>", methods=["GET", "POST"])
@public
def join(secret: str) -> Response:
    """Only the POST uses the link up, since mail and chat programs open links to preview them."""
    try:
        invitation = invitations.look_up(current_store(), secret)
        name, problem = request.form.get("name", invitation.name), None
        if request.method == "POST":
            try:
                return _enter(invitations.accept(current_store(), secret, name, _new_password(), client_address()))
            except InvalidValueError as error:
                problem = str(error)
    except NotFoundError as error:
        # After a double click a browser shows the second answer, and the first request has set this password.
        if typed := request.form.get("password"):
            with suppress(AccessError):
                return _enter(
                    credentials.sign_in(current_store(), request.form.get("name", ""), typed, client_address())
                )
        return message_page("This link no longer works", str(error), 404)
    page = render_template("join.html", invitation=invitation, name=name, problem=problem, shortest=passwords.SHORTEST)
    return make_response(page, 400 if problem else 200)


def _new_password() -> str:
    if request.form.get("password") != request.form.get("again"):
        raise InvalidValueError("The two passwords differ.")
    return request.form.get("password", "")


def _sign_in_page(status: int = 200, **shown: Any) -> Response:
    return make_response(render_template("sign_in.html", has_users=users.any_exist(current_store()), **shown), status)


def _enter(secret: str) -> Response:
    if session_secret():
        credentials.sign_out(current_store(), session_secret())
    keep_session(secret)
    return _onward()


def _onward() -> Response:
    """To the page that was asked for, if it is this site's. A browser reads `//host` and `/\\host` as another."""
    wanted = request.args.get("next", "")
    return make_response(redirect(wanted if re.fullmatch(r"/(?!/)[!-\[\]-~]*", wanted) else "/", 303))
