"""The side panel of an analysis page. `assets/view.js` keeps its values, the URL and the page in step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from components.controls import control, value_property
from components.feedback import help_mark
from gaitcore.errors import InvalidValueError
from gaitcore.settings import Setting, Settings, setting

AT_ONCE: dict[str, Any] = {"className": "at-once", "debounce": 5}
"""For a number or a list whose value `assets/view.js` sends ahead. The pause lets that request leave first."""
_SLOW_TYPING_PAUSE_MS = 700


@dataclass(frozen=True)
class Display(Settings):
    """Choices that change how a result is shown, and not the result."""

    units: str = setting("n", "Force in", "", choices={"n": "Newtons", "bw": "Body weights"})


class Folded(Component):
    """A `details` whose children are drawn only once it is opened. Callbacks can read and set them before that."""

    _namespace, _type = "gaitcore_parts", "Folded"
    _prop_names, _valid_wildcard_attributes = ("children", "label"), ()


def view_control_id(page: str, name: str, holder: str = "value") -> dict[str, str]:
    """Any control with such an id is part of the view. `holder` is the property that holds its value."""
    return {"type": f"view-{holder}", "page": page, "name": name}


def starting_value(declared: Setting, query: Mapping[str, Any]) -> Any:
    """A value from the URL. One that is not allowed is passed on, so that the page can say what is wrong."""
    given = query.get(declared.name)
    try:
        return declared.default if given in (None, "") else declared.checked(given)
    except InvalidValueError:
        return given


def view_control(page: str, declared: Setting, query: Mapping[str, Any], slow: bool = False, **more: Any) -> Any:
    control_id = view_control_id(page, declared.name, value_property(declared))
    if declared.name == "units":
        choices = [{"value": key, "label": text} for key, text in (declared.choices or {}).items()]
        value = starting_value(declared, query)
        return dmc.SegmentedControl(id=control_id, data=choices, value=value, fullWidth=True, size="xs")
    if declared.kind is not bool and declared.choices is None:
        more = ({"debounce": _SLOW_TYPING_PAUSE_MS} if slow else AT_ONCE) | more
    return control(declared, control_id, starting_value(declared, query), **more)


def settings_panel(
    page: str,
    declarations: Sequence[Setting],
    query: Mapping[str, Any],
    reset_id: str,
    extras: Sequence[Any] = (),
    slow: bool = False,
    applies: Mapping[str, str] | None = None,
) -> Any:
    """For a `slow` analysis it waits until typing has ended, since each value would start a job.

    A setting `applies` to "running", "walking" or "nothing", and is hidden while any other is shown.
    """
    only = applies or {}

    def placed(each: Setting, **more: Any) -> Any:
        made = view_control(page, each, query, slow, **more)
        return html.Div(made, className=f"for-{only[each.name]}") if each.name in only else made

    plain = [each for each in declarations if not each.advanced]
    folded = [placed(each) for each in declarations if each.advanced]
    body = [*extras, *(placed(each, with_help=False) for each in plain)]
    if folded:
        body.append(Folded(label="Technical settings", children=html.Div(folded, className="fields")))
    body.append(dmc.Button("Reset settings", id=reset_id, variant="default", size="xs"))
    panel = html.Details([html.Summary("Settings"), html.Div(body, className="fields")], open=True, className="card")
    explained = help_mark(
        *(f"{each.label}: {each.help}" for each in plain if each.help and only.get(each.name) != "nothing"),
        about="these",
    )
    return html.Aside([panel, explained], className="settings-panel", **{"aria-label": "Settings"})
