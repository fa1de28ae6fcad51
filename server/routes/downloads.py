"""A result's tables, settings, filtered signal and forces for OpenSim. The query is that of its page."""

import math
from typing import Any, cast

from flask import Blueprint, Response, request

from gaitcore.analyses import Analysis, analysis_named
from gaitcore.analyses.symmetry import SymmetrySettings
from gaitcore.errors import NotFoundError
from gaitcore.filtering import Filter, FilteringSettings, apply_filter
from gaitcore.filtering.applying import check_filter, sample_tables
from gaitcore.recording import Recording
from gaitcore.report.archive import zip_chunks
from gaitcore.report.opensim import opensim_files
from gaitcore.report.tidy import csv_chunks
from gaitcore.settings import Settings
from gaitcore.steps.gait import Gait
from gaitcore.workspace import Role, audit, recordings
from gaitcore.workspace.analysing import results, studies
from gaitcore.workspace.intake import rereading
from gaitcore.workspace.sharing import repeating
from server.context import current_workspace
from server.policy import needs
from server.queries import OF_THE_VIEW, asked_settings
from server.responses import attachment

ROUTES = Blueprint("downloads", __name__, url_prefix="/download")


@ROUTES.get("/<analysis_name>/<recording_id>/<table_name>.csv")
@needs(Role.VIEWER)
def table(analysis_name: str, recording_id: str, table_name: str) -> Response:
    """`samples` is the table with a row a sample, of a result that has a `sample_table`."""
    workspace, analysis = current_workspace(), analysis_named(analysis_name)
    stored = recordings.get(workspace, recording_id)
    result = results.result(workspace, analysis, _subject(analysis, recording_id), _settings(analysis))
    found = (
        _in_range(result.sample_table(), result.settings)
        if table_name == "samples"
        else result.tables().get(table_name)
    )
    if found is None:
        raise NotFoundError(f'{analysis.title} has no table "{table_name}".')
    audit.record(workspace, "Exported a table", recording_id)
    return attachment(csv_chunks(found), f"{stored.name} {table_name}.csv", "text/csv")


@ROUTES.get("/<analysis_name>/<recording_id>/settings.json")
@needs(Role.VIEWER)
def settings_file(analysis_name: str, recording_id: str) -> Response:
    """What `--settings` needs to treat this recording as the page does, and others by the same method."""
    workspace, analysis = current_workspace(), analysis_named(analysis_name)
    plan = repeating.plan_of(workspace, analysis, _subject(analysis, recording_id), _settings(analysis))
    audit.record(workspace, "Exported an analysis's settings and edits", recordings.get(workspace, recording_id).id)
    return attachment(plan.to_json().encode(), f"{analysis.name} settings.json", "application/json")


@ROUTES.get("/<analysis_name>/<recording_id>/repeat.zip")
@needs(Role.VIEWER)
def repeat_analysis(analysis_name: str, recording_id: str) -> Response:
    workspace, analysis = current_workspace(), analysis_named(analysis_name)
    stored = recordings.get(workspace, recording_id)
    files = repeating.analysis_files(workspace, analysis, _subject(analysis, recording_id), _settings(analysis))
    audit.record(workspace, "Exported an analysis to repeat", recording_id)
    return attachment(zip_chunks(files), f"Repeat {stored.name} {analysis.name}.zip", "application/zip")


@ROUTES.get("/study/repeat.zip")
@needs(Role.VIEWER)
def repeat_study() -> Response:
    study, choice = studies.shown(current_workspace(), request.args)
    files = repeating.study_files(current_workspace(), choice, study)
    audit.record(current_workspace(), "Exported a study to repeat")
    return attachment(zip_chunks(files), "Repeat study.zip", "application/zip")


def _in_range(samples: Any, settings: Settings) -> Any:
    start_s, end_s = (settings.to_dict().get(name) for name in ("start_s", "end_s"))
    if samples is None or "time_s" not in samples or not (start_s or end_s):
        return samples
    return samples[samples["time_s"].between(start_s or 0, end_s or math.inf)]


def _subject(analysis: Analysis, recording_id: str) -> results.Subject:
    return request.args["trials"].split(",") if analysis.pools and "trials" in request.args else recording_id


def _settings(analysis: Analysis) -> Settings:
    return asked_settings(analysis, [*OF_THE_VIEW, *["trials"] * analysis.pools])


def _filtering(recording_id: str, number: int) -> tuple[Recording, Filter]:
    settings = cast(FilteringSettings, _settings(analysis_named("filtering")))
    return recordings.load(current_workspace(), recording_id), settings.filter(number)


@ROUTES.get("/filtered/<recording_id>/<int:number>.csv")
@needs(Role.VIEWER)
def filtered_samples(recording_id: str, number: int) -> Response:
    """The time range, cut from the whole filtered recording: the channels that share the studied one's time base."""
    recording, chosen = _filtering(recording_id, number)
    table = _in_range(next(sample_tables(apply_filter(recording, chosen), chosen)), chosen)
    audit.record(current_workspace(), "Exported a filtered signal", recording_id)
    return attachment(csv_chunks(table), f"{recording.name} filter {number}, {chosen.name}.csv", "text/csv")


@ROUTES.get("/filtered/<recording_id>/<int:number>.txt")
@needs(Role.VIEWER)
def filter_sentence(recording_id: str, number: int) -> Response:
    recording, chosen = _filtering(recording_id, number)
    stated = check_filter(recording, chosen)
    audit.record(current_workspace(), "Exported a filter's methods sentence", recording_id)
    return attachment(f"{stated}\n".encode(), f"{recording.name} filter {number}, {chosen.name}.txt", "text/plain")


@ROUTES.get("/opensim/<any(walking, symmetry):analysis_name>/<recording_id>.zip")
@needs(Role.VIEWER)
def opensim_loads(analysis_name: str, recording_id: str) -> Response:
    workspace, analysis = current_workspace(), analysis_named(analysis_name)
    settings = _settings(analysis)
    result = results.result(workspace, analysis, recording_id, settings)
    if isinstance(settings, SymmetrySettings) and result.gait == Gait.WALKING:
        result = results.result(workspace, analysis_named("walking"), recording_id, settings.walking)
    recording = rereading.with_clock(workspace, recording_id)
    made = opensim_files(result, recording, recording.name, in_range=True)
    notes = [("Read first.txt", [f"{each.sentence}\n" for each in made.notices])] if made.notices else []
    audit.record(workspace, "Exported forces for OpenSim", recording_id)
    return attachment(zip_chunks([*made.files.items(), *notes]), f"{recording.name} OpenSim.zip", "application/zip")
