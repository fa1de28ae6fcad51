"""A form saves only what its user changed, or says that someone else changed the same field.

It holds `as_opened`, and its callback takes `opened`. Inside `Workspace.transaction`, the callback reads what is stored
now, and saves what `merged` gives.
"""

from collections.abc import Callable, Mapping
from typing import Any

from dash import State, dcc, set_props

from components.page import Component
from gaitcore.errors import InvalidValueError
from gaitcore.results import plain
from gaitcore.words import listed

Fields = Mapping[str, Any]


def as_opened(form: str, values: Fields) -> Component:
    return dcc.Store(f"{form}-opened", data=plain(values))


def opened(form: str) -> State:
    return State(f"{form}-opened", "data", allow_optional=True)


def merged(
    form: str, before: Fields | None, typed: Fields, stored: Fields, label: Callable[[str], str] = str
) -> dict[str, Any]:
    """`stored`, with each field of `typed` that the user changed from `before`. A list is a set of ticks.

    After a conflict the form takes the stored value as seen, so that saving again replaces it.
    """
    before, stored = before or {}, plain(stored)
    values, conflicts = dict(stored), {}
    for name, value in typed.items():
        old, mine, theirs = (None if each == "" else each for each in (before.get(name), value, stored.get(name)))
        if mine == old:
            continue
        if isinstance(mine, list) and isinstance(theirs, list):
            old = old or []
            value = [x for x in theirs if x in mine or x not in old] + [x for x in mine if x not in old + theirs]
        elif theirs not in (old, mine):
            conflicts[name] = theirs
        values[name] = value
    if conflicts:
        set_props(f"{form}-opened", {"data": {**before, **conflicts}})
        changes = listed([f"{label(name)} {_now(theirs)}".strip() for name, theirs in conflicts.items()])
        raise InvalidValueError(
            f"Nothing was saved. Since you opened this, someone else changed {changes}. Save again to replace that."
        )
    return values


def _now(value: Any) -> str:
    if isinstance(value, dict | list):
        return ""
    if value is None or isinstance(value, bool):
        return {None: "to nothing", True: "to on", False: "to off"}[value]
    return f"to {value:g}" if isinstance(value, float | int) else f"to “{value}”"
