"""The team's preset of settings and flag limits."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, MATCH, Input, Output, State, dcc, html, set_props

from components.callbacks import callback, clicked
from components.cards import card
from components.controls import control, value_property
from components.feedback import asks_first, notify
from components.forms import as_opened, merged, opened
from components.page import Component, Page, link_button, page_header
from components.share_dialog import choices
from components.shell import go_to
from components.tabs import tabs
from gaitcore.analyses.symmetry import REFERENCES
from gaitcore.speeds import UNITS
from gaitcore.symmetry.metrics import Metric, Reference
from gaitcore.workspace import Role, Workspace, athletes, team
from gaitcore.workspace.team import limits, preset
from server.context import current_workspace

_VALUES, _TICKS = ({"type": f"preset-{holder}", "name": ALL} for holder in ("value", "checked"))


def _own(part: str, reference: Any, **more: Any) -> dict[str, Any]:
    return {"type": f"preset-{part}", "reference": reference, **more}


def _stored(workspace: Workspace) -> dict[str, Any]:
    """The form's fields: each setting, each limit as "reference measure", and by reference what it was built from."""
    chosen = preset.get(workspace)
    values = chosen.settings.to_dict() | {"speed_unit": preset.speed_unit(workspace)}
    for key, reference in REFERENCES.items():
        values |= {f"{key} {measure}": limit for measure, limit in reference.own_limits(chosen.thresholds).items()}
        values[f"built {key}"] = limits.kept(workspace, reference)
    return values


def _label(name: str) -> str:
    labels = {each.name: f"the {each.label.lower()}" for each in preset.declarations()}
    for key, reference in REFERENCES.items():
        labels |= {f"{key} {each.key}": f"the {preset.limit_label(reference, each)}" for each in reference.metrics}
    labels["speed_unit"] = "the unit of speed"
    return labels.get(name, "what the limits were built from")


def layout(**_query: Any) -> Component:
    workspace = current_workspace()
    values = _stored(workspace)
    plain, technical = (
        [
            control(each, {"type": f"preset-{value_property(each)}", "name": each.name}, values[each.name])
            for each in preset.declarations()
            if each.advanced == advanced
        ]
        for advanced in (False, True)
    )
    unit = {"label": "Speed in", "data": choices(UNITS), "value": values["speed_unit"], "allowDeselect": False}
    plain.insert(0, dmc.Select(id={"type": "preset-value", "name": "speed_unit"}, **unit))
    settings = card("Settings", html.Div(plain, className="form-grid"), _folded("Technical settings", technical))
    names = {each.id: each.name for each in athletes.listing(workspace) if not each.synthetic}
    panels = {key: (each.label, _limits(each, values, names)) for key, each in REFERENCES.items()}
    explained = (
        "A limit is the end of a measure's reference range, in per cent asymmetry. A measure is flagged when the legs "
        "clearly differ by more than that, and any flagged measure makes the verdict unusual."
    )
    reset = dmc.Button("Go back to the defaults", id={"type": "preset-save", "action": "reset"}, variant="default")
    buttons = [
        link_button("Cancel", "/", "default"),
        asks_first(reset, "Go back to the defaults?", "The team's own settings and limits are lost.", yes="Go back"),
        dmc.Button("Save and apply", id={"type": "preset-save", "action": "save"}),
    ]
    header = page_header("The team's preset", *buttons, lead="Every page, trend and report starts from these.")
    flags = card("Limits", tabs("preset-tabs", panels), explained=explained)
    return html.Div([header, flags, settings, as_opened("preset", values)], className="stack")


def _folded(title: str, fields: list[Component]) -> Component:
    return html.Details([html.Summary(title), html.Div(fields, className="form-grid", style={"marginTop": 12})])


def _of(reference: Reference, values: Mapping[str, Any]) -> dict[str, Any]:
    """The limits among the form's fields."""
    return {each.key: values[name] for each in reference.metrics if (name := f"{reference.key} {each.key}") in values}


def _limits(reference: Reference, values: Mapping[str, Any], names: dict[str, str]) -> list[Component]:
    own = _of(reference, values)

    def field(metric: Metric) -> Component:
        return dmc.NumberInput(
            id=_own("threshold", reference.key, measure=metric.key),
            label=f"{metric.label} (%)",
            value=own.get(metric.key, ""),
            placeholder=f"Default {metric.threshold_pct:g}" if metric.threshold_pct else "Never flagged",
            step=0.5,
            allowNegative=False,
        )

    built = values[f"built {reference.key}"]
    left_out = dmc.MultiSelect(
        id=_own("left-out", reference.key),
        label="Leave out those who are not healthy",
        description="Demo athletes, and visits since an injury, never count.",
        data=choices(names),
        value=[],
        searchable=True,
    )
    build = dmc.Button("Build from our recordings", id=_own("build", reference.key), variant="default")
    origin = limits.origin(built) if built else "Typed by the team. " * bool(own) + reference.origin
    return [
        html.P(origin, id=_own("origin", reference.key), className="muted", role="status"),
        html.Div([field(each) for each in reference.metrics if each.primary], className="form-grid"),
        _folded("The other measures", [field(each) for each in reference.metrics if not each.primary]),
        html.Div([left_out, build], className="row bottom"),
        dcc.Store(_own("built", reference.key), data=built),
    ]


@callback(
    Output(_own("origin", MATCH), "children"),
    Output(_own("built", MATCH), "data"),
    Input(_own("build", MATCH), "n_clicks"),
    State(_own("left-out", MATCH), "value"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def build_limits(_clicks: int | None, left_out: list[str] | None) -> tuple[str, limits.Built]:
    reference = REFERENCES[clicked()["reference"]]
    built = limits.build(current_workspace(), reference, left_out or ())
    for each in reference.metrics:
        set_props(_own("threshold", reference.key, measure=each.key), {"value": built["thresholds"].get(each.key, "")})
    return f"{limits.origin(built)} Save to apply them.", built


@callback(
    Input({"type": "preset-save", "action": ALL}, "n_clicks"),
    opened("preset"),
    State(_VALUES, "id"),
    State(_VALUES, "value"),
    State(_TICKS, "id"),
    State(_TICKS, "checked"),
    State(_own("threshold", ALL, measure=ALL), "id"),
    State(_own("threshold", ALL, measure=ALL), "value"),
    State(_own("built", ALL), "id"),
    State(_own("built", ALL), "data"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def save(_clicks: list[int | None], before: Any, *held: list[Any]) -> None:
    workspace, (value_ids, values, tick_ids, ticks, limit_ids, typed, built_ids, built) = current_workspace(), held
    fields = {place["name"]: value for place, value in zip(value_ids + tick_ids, values + ticks, strict=True)}
    fields |= {f"{place['reference']} {place['measure']}": x for place, x in zip(limit_ids, typed, strict=True)}
    fields |= {f"built {place['reference']}": each for place, each in zip(built_ids, built, strict=True)}
    action = clicked()["action"]
    with workspace.transaction():
        fields = merged("preset", before, fields, _stored(workspace), _label) if action == "save" else {}
        preset.save(workspace, fields, {key: _of(each, fields) for key, each in REFERENCES.items()})
        preset.set_speed_unit(workspace, fields.get("speed_unit") or "m/s")
        limits.keep(workspace, {key: fields.get(f"built {key}") for key in REFERENCES})
    team.update_job(workspace, again=True)
    notify("The preset is saved, and is being applied to every recording.")
    go_to("/")


PAGE = Page("/preset", "Preset", layout, needs=Role.COACH)
