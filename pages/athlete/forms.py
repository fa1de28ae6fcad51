"""The dialog of the athlete page: the profile, an injury, pain, a note, the baseline, deleting and erasing."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html

from components.callbacks import callback, clicked
from components.controls import control
from components.feedback import notify
from components.forms import Fields, as_opened, merged, opened
from components.page import Component
from components.recording_list import changed
from components.share_dialog import choices, stopping_links
from components.shell import go_to
from gaitcore.errors import InvalidValueError, NotFoundError
from gaitcore.trends.change import FEWEST_SESSIONS
from gaitcore.trends.trend import NOT_RECOVERY, Injury, Period
from gaitcore.words import day_text
from gaitcore.workspace import Role, Workspace, athletes
from gaitcore.workspace.athletes import SEXES, Athlete
from gaitcore.workspace.names import tidy
from gaitcore.workspace.storage import erasing, trash
from gaitcore.workspace.team import history, notes, recovery
from gaitcore.workspace.team.history import History
from gaitcore.workspace.team.notes import checked_day
from gaitcore.workspace.team.recovery import Goal
from pages.athlete.ids import ATHLETE, VIEW
from server.context import current_workspace

_DIALOG = "athlete-dialog"
_NEW = "new"
_GOAL = {each.name: each for each in Goal.declarations()}
_MOST_SCORED = 60
PROFILE = ("name", "group_name", "height_m", "birth_year", "sex")
_LABELS = {"group_name": "group", "height_m": "height", "birth_year": "birth year", "side": "injured side"}
_LABELS |= {"injured": "date of the injury", "day": "date", "text": "note", "seen": "note's readers"}
_LABELS |= {"first": "first day", "last": "last day"}


def dialog() -> Component:
    return dmc.Modal(id=_DIALOG, closeButtonProps={"aria-label": "Close"})


def _field(name: Any) -> dict[str, Any]:
    return {"type": "athlete-field", "name": name}


def _day(name: str, label: str, day: date | str | None) -> Component:
    return dmc.TextInput(id=_field(name), label=label, value=str(day or ""), inputProps={"type": "date"})


def _confirm(label: str, form: str, item: str = "", **style: Any) -> Component:
    return dmc.Button(label, id={"type": "athlete-confirm", "form": form, "item": item}, **style)


def profile_fields(kind: str, athlete: Athlete | None = None) -> list[Component]:
    """A field for each of `PROFILE`, with ids of that `kind`."""
    groups = sorted({each.group_name for each in athletes.listing(current_workspace()) if each.group_name})
    own = {name: {"id": {"type": kind, "name": name}, "value": getattr(athlete, name, None) or ""} for name in PROFILE}
    sex = own["sex"] | {"value": own["sex"]["value"] or None, "clearButtonProps": {"aria-label": "Clear the sex"}}
    optional = [
        dmc.Autocomplete(label="Group", data=groups, **own["group_name"]),
        dmc.NumberInput(label="Height (m)", step=0.01, **own["height_m"]),
        dmc.NumberInput(label="Birth year", allowDecimal=False, hideControls=True, **own["birth_year"]),
        dmc.Select(label="Sex", data=choices(SEXES), clearable=True, **sex),
    ]
    return [
        dmc.TextInput(label="Name", description="The rest is optional.", **own["name"]),
        dmc.SimpleGrid(optional, cols=2),
    ]


def _stored(workspace: Workspace, known: History, form: str, item: str) -> dict[str, Any]:
    """What a form's fields hold in the workspace now."""
    athlete_id, injury, picked = known.athlete.id, known.injury, known.picked
    match form:
        case "profile":
            return {name: getattr(known.athlete, name) for name in PROFILE}
        case "injury":
            aims = {f"target {key}": each for key, each in recovery.targets(workspace, athlete_id).items()}
            return {"side": injury.side if injury else "none", "injured": injury and str(injury.day), **aims}
        case "visit":
            felt = {f"pain {day}": score for day, score in recovery.pain(workspace, athlete_id).items()}
            return {"comment": recovery.goal(workspace, athlete_id).comment, **felt}
        case "baseline" if picked:
            return {"first": str(picked.first), "last": str(picked.last)}
        case "note" | "delete-note" if item != _NEW:
            if (note := next((x for x in notes.listing(workspace, athlete_id) if x.id == item), None)) is None:
                raise NotFoundError("That note is no longer here. It may have been deleted.")
            return {"day": str(note.day), "text": note.text, "seen": "shared" if note.shared else "private"}
    return {}


def _label(name: str) -> str:
    kind, _, which = name.partition(" ")
    return (
        f"the pain of {day_text(checked_day(which, 'A score'))}" if kind == "pain" else f"the {_LABELS.get(kind, kind)}"
    )


def _injury(known: History, stored: Fields, view: Mapping[str, Any]) -> list[Component]:
    """The target is that of the measure on the card."""
    trend, key = known.shown(view) or (None, "peak_force")
    label = f"Target for {trend.metrics[key].label.lower() if trend else 'peak force'} (%)"
    return [
        dmc.Select(
            id=_field("side"),
            label="Injured side",
            description=NOT_RECOVERY,
            value=stored["side"],
            data=choices({"none": "None", "left": "Left", "right": "Right"}),
            allowDeselect=False,
        ),
        _day("injured", "Date of the injury", stored["injured"]),
        control(_GOAL["target_pct"], _field(f"target {key}"), stored.get(f"target {key}"), label=label),
        _confirm("Save", "injury"),
    ]


def _visit(known: History, stored: Fields) -> list[Component]:
    felt = {date.fromisoformat(day): score for day, score in _each("pain", stored).items()}
    days = sorted({*felt, *(each.day for each in known.sessions)}, reverse=True)[:_MOST_SCORED]
    scores = [
        dmc.NumberInput(id=_field(f"pain {day}"), label=day_text(day), value=felt.get(day, ""), hideControls=True)
        for day in days
    ]
    said = {"label": "Comment", "description": _GOAL["comment"].help, "minRows": 2, "autosize": True}
    return [
        dmc.Fieldset(html.Div(scores, className="pain-scores"), legend="Pain at each visit, from 0 (none) to 10"),
        dmc.Textarea(id=_field("comment"), value=stored["comment"] or "", **said),
        _confirm("Save", "visit"),
    ]


def _each(kind: str, fields: Fields) -> dict[str, Any]:
    return {name.removeprefix(f"{kind} "): each for name, each in fields.items() if name.startswith(f"{kind} ")}


def _note(stored: Fields, item: str) -> list[Component]:
    seen_by = [
        dmc.Radio(value="private", label="Private: coaches and admins"),
        dmc.Radio(value="shared", label="Shared: also viewers, reports and share links"),
    ]
    return [
        _day("day", "Date", stored.get("day", datetime.now().astimezone().date())),
        dmc.Textarea(id=_field("text"), label="Note", value=stored.get("text", ""), minRows=3, autosize=True),
        dmc.RadioGroup(
            dmc.Stack(seen_by, gap="xs", mt=6),
            id=_field("seen"),
            label="Who sees it",
            value=stored.get("seen", "private"),
        ),
        _confirm("Save", "note", item),
    ]


def _baseline(known: History, like: str | None) -> list[Component]:
    trend = known.trend(like)
    days = [known.picked.first, known.picked.last] if known.picked else [s.day for s in trend.baseline] if trend else []
    advice = f"Choose days when the athlete was well. Judging change needs sessions on {FEWEST_SESSIONS} of them."
    automatic = _confirm("Choose automatically", "automatic", variant="default")
    return [
        html.P(advice, className="muted"),
        _day("first", "First day", min(days, default=None)),
        _day("last", "Last day", max(days, default=None)),
        html.Div([_confirm("Save", "baseline"), automatic], className="row"),
    ]


@callback(
    Output(_DIALOG, "opened"),
    Output(_DIALOG, "title"),
    Output(_DIALOG, "children"),
    Input({"type": "athlete-open", "form": ALL, "item": ALL}, "n_clicks"),
    ATHLETE,
    State(VIEW.id, "data"),
    needs=Role.VIEWER,
    prevent_initial_call=True,
)
def open_form(_clicks: list[int | None], athlete_id: str, view: Mapping[str, Any]) -> tuple[bool, str, Component]:
    button, workspace = clicked(), current_workspace()
    known, item = history.stored(workspace, athlete_id), button["item"]
    name, stored = known.athlete.name, _stored(workspace, known, button["form"], item)
    match button["form"]:
        case "profile":
            title, fields = (
                "Edit profile",
                [*profile_fields("athlete-field", known.athlete), _confirm("Save", "profile")],
            )
        case "injury":
            title, fields = "Injury and target", _injury(known, stored, view)
        case "visit":
            title, fields = "Pain and comment", _visit(known, stored)
        case "note":
            title, fields = "Edit note" if stored else "Add a note", _note(stored, item)
        case "baseline":
            title, fields = "Choose the baseline", _baseline(known, view.get("like"))
        case "delete-note":
            question = html.P(stored.get("text"), className="lines")
            title, fields = (
                "Delete this note for good?",
                [question, _confirm("Delete", "delete-note", item, color="red")],
            )
        case "delete":
            what = f"{name} and their recordings will be deleted. You can undo that for {trash.KEPT_FOR.days} days."
            links = stopping_links("while they are deleted", athlete_id=athlete_id)
            title, fields = "Delete this athlete?", [html.P(what), *links, _confirm("Delete", "delete", color="red")]
        case _:
            what = f"{name}, their recordings, files, notes and share links will be erased. This cannot be undone. "
            typed = dmc.TextInput(id=_field("typed"), label="Type their name to confirm", value="")
            fields = [
                html.P(what + "Backups made earlier still hold them."),
                *stopping_links("for good", athlete_id=athlete_id),
                typed,
                _confirm("Erase", "erase", color="red"),
            ]
            title = "Erase this athlete for good?"
    return True, title, dmc.Stack([*fields, as_opened("athlete", stored)])


@callback(
    Output(_DIALOG, "opened", allow_duplicate=True),
    Input({"type": "athlete-confirm", "form": ALL, "item": ALL}, "n_clicks"),
    ATHLETE,
    State(VIEW.id, "data"),
    opened("athlete"),
    State(_field(ALL), "id"),
    State(_field(ALL), "value"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def confirm_form(
    _clicks: list[int | None],
    athlete_id: str,
    view: Mapping[str, Any],
    before: Any,
    ids: list[dict[str, str]],
    typed: list[Any],
) -> bool:
    button, workspace = clicked(), current_workspace()
    values = {place["name"]: value for place, value in zip(ids, typed, strict=True)}
    match button["form"]:
        case "profile" | "injury" | "visit" | "note" | "baseline" as form:
            if values.get("side") == "none" and values["injured"] not in ("", None, (before or {}).get("injured")):
                raise InvalidValueError("The injury has a date but no side. Choose the side, or clear the date.")
            with workspace.transaction():
                stored = _stored(workspace, history.stored(workspace, athlete_id), form, button["item"])
                _save(workspace, athlete_id, button, merged("athlete", before, values, stored, _label), view)
        case "delete-note":
            notes.remove(workspace, athlete_id, button["item"])
        case "automatic":
            notes.set_baseline(workspace, athlete_id, None)
        case "delete":
            trash.delete_athlete(workspace, athlete_id)
        case "erase":
            if tidy(values["typed"] or "").casefold() != athletes.get(workspace, athlete_id).name.casefold():
                raise InvalidValueError("That is not their name, so nothing was erased.")
            erasing.erase_athlete(workspace, athlete_id)
            notify("The athlete was erased.")
    if button["form"] in ("delete", "erase"):
        go_to("/")
    else:
        changed()
    return False


def _save(workspace: Workspace, athlete_id: str, button: Fields, values: Fields, view: Mapping[str, Any]) -> None:
    match button["form"]:
        case "profile":
            athletes.update(workspace, athlete_id, **{name: values[name] for name in PROFILE})
        case "injury":
            side = values["side"]
            injury = None if side == "none" else Injury(side, checked_day(values["injured"], "The injury"))
            notes.set_injury(workspace, athlete_id, injury)
            for measure, target_pct in _each("target", values).items():
                recovery.set_target(workspace, athlete_id, measure, target_pct)
        case "visit":
            recovery.set_pain(workspace, athlete_id, _each("pain", values))
            recovery.change_goal(workspace, athlete_id, comment=values["comment"])
        case "note":
            day, text, is_shared = values.get("day", ""), values.get("text", ""), values.get("seen") == "shared"
            notes.save(workspace, athlete_id, day, text, is_shared, None if button["item"] == _NEW else button["item"])
        case "baseline":
            days = (checked_day(values.get(name), f"The {name} day") for name in ("first", "last"))
            history.pick_baseline(workspace, athlete_id, Period(*days), view.get("like"))
