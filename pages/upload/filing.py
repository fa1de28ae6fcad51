"""Save, assign, join and discard drafts, and lead on to what was saved."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html, set_props

from components.callbacks import callback, clicked
from components.cards import card
from components.controls import in_m_s
from components.feedback import notify
from components.page import Component, link_button
from components.recording_form import field_id, save_form
from components.recording_list import analysis_url
from components.shell import go_to
from components.tables import simple_table
from gaitcore.errors import InvalidValueError, NotFoundError
from gaitcore.recording import Conditions
from gaitcore.words import counted
from gaitcore.workspace import Role, Workspace, intake, recordings
from gaitcore.workspace.intake import rereading
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.storage import erasing
from pages.upload.corrections import EDITOR, typed_options
from pages.upload.drafts import BULK, FIELDS, MOST_LISTED, TICKS, merged
from pages.upload.frame import FORM, OPENED, SAVED, TYPED, redraw
from pages.upload.preview import FILING
from server.context import current_workspace

Forms = Mapping[str, dict[str, Any]]


@callback(
    Input({"type": FILING, "action": ALL, "item": ALL}, "n_clicks"),
    State(TYPED, "data"),
    State(FIELDS, "id"),
    State(FIELDS, "value"),
    State(TICKS, "id"),
    State(TICKS, "checked"),
    State(BULK, "value"),
    State(SAVED, "data"),
    *EDITOR,
    needs=Role.COACH,
    prevent_initial_call=True,
)
def act(
    _clicks: Any,
    typed: Any,
    ids: Any,
    values: Any,
    tick_ids: Any,
    ticks: Any,
    bulk: Any,
    saved: list[str],
    *editor: Any,
) -> None:
    button, workspace = clicked(), current_workspace()
    item, forms = button["item"], merged(typed, ids, values)
    ticked = [place["recording"] for place, tick in zip(tick_ids, ticks, strict=True) if tick]
    match button["action"]:
        case "open":
            set_props(OPENED, {"data": item})
        case "close":
            set_props(OPENED, {"data": None})
        case "assign":
            _assign(forms, ticked, dict(zip(("athlete", "mass_kg", "speed_m_s"), bulk, strict=True)))
        case "join":
            intake.join(workspace, ticked)
            set_props(OPENED, {"data": ticked[0]})
        case "discard" | "discard-ticked":
            # A colleague may have saved one meanwhile, and then it is no longer this page's to erase.
            for draft in recordings.drafts(workspace):
                if draft.id in ([item] if item else ticked):
                    erasing.erase_recording(workspace, draft.id)
        case "save-all":
            set_props(SAVED, {"data": [*saved, *_save_all(workspace, forms)]})
        case action:
            stored = recordings.get(workspace, item)
            if typed_options(stored, editor) != rereading.options_of(stored):
                raise InvalidValueError("The corrections are not applied yet. Press “Read again” first.")
            stored = _save(workspace, item, forms)
            if action == "analyse" and (url := analysis_url(stored)):
                go_to(url)
                return
            set_props(SAVED, {"data": [*saved, stored.id]})
    redraw()


def _save(workspace: Workspace, recording_id: str, forms: Forms) -> StoredRecording:
    typed = {key: x for key, x in forms[recording_id].items() if key not in ("suggested", "question")}
    return intake.complete(workspace, save_form(workspace, recording_id, typed))


def _assign(forms: Forms, ticked: Sequence[str], given: Mapping[str, Any]) -> None:
    given = {name: value for name, value in given.items() if value not in (None, "")}
    if not given:
        raise InvalidValueError("Give an athlete, a mass or a speed for the ticked files first.")
    Conditions.parse(given | {"speed_m_s": in_m_s(given.get("speed_m_s"))})
    for recording_id in ticked:
        forms[recording_id].update(given)
        for name in given:
            set_props(field_id(FORM, recording_id, name), {"value": given[name]})
    set_props(TYPED, {"data": forms})


def _save_all(workspace: Workspace, forms: Forms) -> list[str]:
    """Save what can be saved, and say why the rest stays."""
    drafts = recordings.drafts(workspace)
    duplicates, saved, left = intake.duplicates(workspace, drafts), [], defaultdict(list)
    # By date, so that Monday's visit to the lab gives the mass for the rest of the week.
    for stored in sorted((each for each in drafts[:MOST_LISTED] if each.id in forms), key=lambda each: each.order):
        if stored.id in duplicates:
            left["A duplicate is saved only from its preview."].append(stored.name)
            continue
        if not (forms[stored.id].get("athlete") or "").strip():
            left["Give each an athlete, or tick several and give them one."].append(stored.name)
            continue
        try:
            saved.append(_save(workspace, stored.id, forms).id)
        except InvalidValueError as error:
            left[str(error)].append(stored.name)
    if left:
        reasons = [f"{f'“{n[0]}”' if len(n) == 1 else f'{len(n)} files'} not saved: {why}" for why, n in left.items()]
        notify(" ".join(reasons), problem=True)
    return saved


@callback(Output("upload-done", "children"), Input(SAVED, "data"), needs=Role.COACH, prevent_initial_call=True)
def show_saved(saved: list[str]) -> Component:
    by_athlete = defaultdict(list)
    for recording_id in dict.fromkeys(saved):
        with suppress(NotFoundError):
            if (stored := recordings.get(current_workspace(), recording_id)).athlete:
                by_athlete[stored.athlete.name].append(stored)
    if not (count := sum(map(len, by_athlete.values()))):
        return []
    rows = [[name, html.Div(_links(own), className="row saved-links")] for name, own in sorted(by_athlete.items())]
    return card(
        f"Saved {counted(count, 'recording')}",
        simple_table(["Athlete", "Open"], rows, "Saved recordings"),
        actions=[link_button("See the team", "/", "default")],
    )


def _links(own: Sequence[StoredRecording]) -> list[Component]:
    sessions, links = defaultdict(list), []
    for stored in own:
        if stored.is_trial:
            sessions[stored.start.date()].append(stored)
        else:
            url = analysis_url(stored)
            links.append(dmc.Anchor(stored.name, href=url, size="sm") if url else html.Span(stored.name))
    for day, trials in sessions.items():
        label = f"Pool {counted(len(trials), 'overground trial')} of {day:%d %b %Y}"
        links.append(dmc.Anchor(label, href=analysis_url(trials[0]), size="sm"))
    return links
