"""Every route and callback states the role that it needs. The workspace checks again on each read and write."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from flask import g

from gaitcore.workspace import Role
from server.context import current_workspace

Handler = TypeVar("Handler", bound=Callable[..., Any])
PUBLIC = "public"


def needs(role: Role) -> Callable[[Handler], Handler]:
    def decorate(handler: Handler) -> Handler:
        name = f"{handler.__module__}.{getattr(handler, '__name__', '')}"

        @functools.wraps(handler)
        def checked(*args: Any, **kwargs: Any) -> Any:
            g.handler = name
            current_workspace().require(role)
            return handler(*args, **kwargs)

        checked.policy = role  # type: ignore[attr-defined]
        return cast(Handler, checked)

    return decorate


def public(handler: Handler) -> Handler:
    """For a route that answers without a sign-in. It must show nothing of any team unless given a secret."""
    handler.policy = PUBLIC  # type: ignore[attr-defined]
    return handler
