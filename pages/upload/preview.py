"""One recording's card: its signal, its quality, and the fields that file it."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import MATCH, Input, Output, ctx, html
from dash.exceptions import PreventUpdate

from components.callbacks import callback
from components.cards import card
from components.feedback import warning_list
from components.graphs import graph
from components.icons import icon
from components.page import Component, link_button
from components.recording_form import field_id, recording_form
from components.recording_list import analysis_url
from gaitcore.errors import GaitcoreError
from gaitcore.figures.signals import recording_figure
from gaitcore.notices import Notice
from gaitcore.quality.checking import is_fault
from gaitcore.recording import Conditions, Quantity
from gaitcore.words import capitalised, duration_text
from gaitcore.workspace import Role, athletes, recordings
from gaitcore.workspace.intake import layouts, placing, quality, rereading
from gaitcore.workspace.names import tidy
from gaitcore.workspace.recordings import StoredRecording
from pages.upload import corrections
from pages.upload.frame import FORM, action_button
from server.context import current_workspace

FILING = "upload-action"


def file_names(stored: StoredRecording) -> str:
    parts = [options.part for options in rereading.options_of(stored)]
    return " + ".join(
        file["name"] + (f", {part}" if part else "") for file, part in zip(stored.files, parts, strict=True)
    )


def summary(stored: StoredRecording) -> str:
    profile = stored.profile
    shown = "acceleration" if profile.has(Quantity.ACCELERATION) and not profile.has(Quantity.VERTICAL_FORCE) else None
    shown = "an overground trial" if stored.is_trial else shown or profile.gait.shown
    return f"{duration_text(profile.duration_s)} at {profile.rate_hz:.5g} Hz, showing {shown}"


def mass_hint(stored: StoredRecording, athlete_name: str | None) -> str:
    """What an empty field stands for. It is no value, so that it can never stay behind when the athlete is changed."""
    workspace, name = current_workspace(), tidy(athlete_name or "").casefold()
    athlete = next((each for each in athletes.listing(workspace) if each.name.casefold() == name), None)
    mass_kg = athlete and placing.last_mass_kg(workspace, stored, athlete.id)
    return f"Last: {mass_kg:g} kg" if mass_kg else ""


def draft_card(
    stored: StoredRecording,
    athlete_names: Sequence[str],
    typed: Mapping[str, Any],
    duplicate: StoredRecording | None,
    several: bool,
    unfolded: bool,
) -> Component:
    buttons = []
    if analysis_url(stored):
        buttons.append(action_button("Save and analyse", FILING, "analyse", stored.id, variant="filled"))
    buttons += [
        action_button("Save", FILING, "save", stored.id),
        action_button("Discard", FILING, "discard", stored.id),
    ]
    notes = []
    if duplicate:
        whose = f"of {duplicate.athlete.name}, {duplicate.start:%d %b %Y}" if duplicate.athlete else "in this list"
        notes.append(f"This file is here already, as “{duplicate.name}” {whose}. Saving it would count it twice.")
    close = [action_button("Back to the list", FILING, "close", stored.id, size="xs")] if several else []
    form = [
        recording_form(FORM, stored, athlete_names, typed, mass_hint(stored, typed.get("athlete"))),
        html.Div(buttons, className="row"),
    ]
    return _card(stored, notes, form, close, typed_mass(typed.get("mass_kg")), unfolded)


def filed_card(stored: StoredRecording) -> Component:
    url = analysis_url(stored)
    links = [link_button("Open the analysis", url)] if url else []
    return _card(stored, [], [], links, None, True)


def _card(
    stored: StoredRecording,
    notes: list[str],
    form: list[Component],
    actions: list[Component],
    mass_kg: float | None,
    unfolded: bool,
) -> Component:
    workspace = current_workspace()
    recording = recordings.load(workspace, stored.id)
    remembered = [
        f"Read as remembered for this layout: {layouts.options_text(options)}."
        for file, options in zip(stored.files, rereading.options_of(stored), strict=True)
        if file.get("remembered")
    ]
    findings = quality.findings(workspace, stored, mass_kg)
    checks = html.Div(
        _quality(findings),
        id={"type": "upload-quality", "recording": stored.id},
        className="quality",
    )
    whose = f"{stored.athlete.name}: " if stored.athlete else ""
    return card(
        whose + (file_names(stored) or stored.name),
        warning_list([*notes, *(each.sentence for each in recording.notices if not is_fault(each))]),
        *(html.P(line, className="banner") for line in dict.fromkeys(remembered)),
        html.Div([graph(shown=recording_figure(recording, height=250)), checks], className="preview"),
        *corrections.panel(stored, recording, unfolded),
        *form,
        note=f"{capitalised(recording.format)}: {summary(stored)}.",
        actions=actions,
    )


def _quality(findings: Sequence[Notice]) -> list[Component]:
    def item(finding: Notice) -> Component:
        state = html.Span("" if finding.ok else "Problem: ", className="visually-hidden")
        words = html.Span([state, html.Strong(f"{finding.title}. "), finding.sentence])
        return html.Li(
            [icon("check" if finding.ok else "alert", 16), words], className="good" if finding.ok else "unsure"
        )

    return [html.H3("Quality"), html.Ul([item(each) for each in sorted(findings, key=lambda each: each.ok)])]


def typed_mass(value: Any) -> float | None:
    """A mass that is half typed is none yet."""
    try:
        return Conditions.parse({"mass_kg": value}).mass_kg
    except GaitcoreError:
        return None


@callback(
    Output(field_id(FORM, MATCH, "mass_kg"), "placeholder"),
    Input(field_id(FORM, MATCH, "athlete"), "value"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def hint_at_mass(athlete_name: str | None) -> str:
    try:
        stored = recordings.get(current_workspace(), ctx.outputs_list["id"]["recording"])
        return mass_hint(stored, athlete_name) or "Mass"
    except GaitcoreError as error:
        raise PreventUpdate from error


@callback(
    Output({"type": "upload-quality", "recording": MATCH}, "children"),
    Input(field_id(FORM, MATCH, "mass_kg"), "value"),
    needs=Role.COACH,
    prevent_initial_call=True,
)
def check_mass(typed: Any) -> list[Component]:
    workspace = current_workspace()
    try:
        stored = recordings.get(workspace, ctx.outputs_list["id"]["recording"])
        return _quality(quality.findings(workspace, stored, typed_mass(typed)))
    except GaitcoreError as error:
        # It was saved or discarded while this was on its way.
        raise PreventUpdate from error
