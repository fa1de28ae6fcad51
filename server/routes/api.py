"""The HTTP API for scripts, as `docs/http-api.md` describes it."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from flask import Blueprint, Response, jsonify, request, url_for

from gaitcore.analyses import analyses, analysis_named
from gaitcore.errors import GaitcoreError, InvalidValueError, NotFoundError, UnsuitableRecordingError
from gaitcore.notices import notice
from gaitcore.readers import ReadOptions
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.recording import Conditions
from gaitcore.results import notices_json, plain
from gaitcore.settings import Settings, setting
from gaitcore.workspace import Role, audit, recordings
from gaitcore.workspace.analysing import results
from gaitcore.workspace.intake import uploads
from gaitcore.workspace.names import checked_name
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.storage import erasing
from gaitcore.workspace.team import preset
from server.context import current_workspace, site_url
from server.guard import NO_SUCH_ADDRESS
from server.policy import needs
from server.queries import asked_settings, names_of, refuse_unknown

ROUTES = Blueprint("api", __name__, url_prefix="/api")
LARGEST_UPLOAD_BYTES = 1 << 30
_ASK_AGAIN_S = 2


@dataclass(frozen=True)
class _Paging(Settings):
    page: int = setting(1, "page", "Counted from 1.", low=1, high=10**6)
    per_page: int = setting(50, "per_page", "Recordings on a page.", low=1, high=200)
    athlete: str | None = setting(None, "athlete", "The id of the one athlete to list.")


@ROUTES.get("/recordings")
@needs(Role.VIEWER)
def list_recordings() -> Response:
    refuse_unknown(request.args, names_of(_Paging))
    asked = _Paging.parse(request.args)
    listed, total = recordings.page(current_workspace(), asked.page, asked.per_page, asked.athlete)
    following = asked.to_dict() | {"page": asked.page + 1}
    return jsonify(
        recordings=[_described(stored) for stored in listed],
        page=asked.page,
        per_page=asked.per_page,
        total=total,
        next=_url("list_recordings", **following) if asked.page * asked.per_page < total else None,
    )


@ROUTES.get("/recordings/<recording_id>")
@needs(Role.VIEWER)
def recording(recording_id: str) -> Response:
    return jsonify(_described(recordings.get(current_workspace(), recording_id)))


@ROUTES.post("/recordings")
@needs(Role.COACH)
def upload() -> tuple[Response, int, dict[str, str]]:
    """Either the recording is stored and filed when this answers, or nothing is."""
    request.max_content_length = LARGEST_UPLOAD_BYTES
    workspace, form, files = current_workspace(), request.form, request.files.getlist("file")
    if len(files) != 1:
        raise InvalidValueError('Send one recording as the form\'s "file", as curl does with -F file=@run.csv.')
    refuse_unknown(form, ["athlete", "name", "start", *names_of(Conditions), *names_of(ReadOptions, but="join")])
    athlete, start = checked_name(form.get("athlete"), "athlete"), _start(form.get("start"))
    name = checked_name(form["name"], "recording") if "name" in form else None
    given = {key: value for key, value in Conditions.parse(form).to_dict().items() if value is not None}
    draft = _read(files[0], ReadOptions.parse(form))
    try:
        conditions = replace(draft.conditions, **given)
        stored = recordings.update(
            workspace, draft.id, name=name, athlete_name=athlete, start=start, conditions=conditions
        )
    except GaitcoreError:
        with suppress(GaitcoreError):
            erasing.erase_recording(workspace, draft.id)
        raise
    described = _described(stored)
    described |= notices_json(recordings.load(workspace, stored.id).notices)
    return jsonify(described), 201, {"Location": described["url"]}


@ROUTES.get("/recordings/<recording_id>/results/<analysis_name>")
@needs(Role.VIEWER)
def result(recording_id: str, analysis_name: str) -> Response | tuple[Response, int, dict[str, str]]:
    """A long analysis becomes a job, and the answer is 202 until it is done."""
    workspace, analysis = current_workspace(), analysis_named(analysis_name)
    stored = recordings.get(workspace, recording_id)
    settings = asked_settings(analysis, ["again"])
    if reason := analysis.unsuitable_reason(stored.profile):
        raise UnsuitableRecordingError(f"“{stored.name}” {reason}.")
    if (made := results.unless_long(workspace, analysis, stored.id, settings)) is not None:
        audit.record(workspace, f"Exported a result through the API ({analysis.title})", stored)
        fields = made.to_json() | {"recording": stored.id, "analysis": analysis.name}
        if preset.get(workspace).changed and (departure := preset.departure(workspace, analysis, settings)):
            fields |= notices_json(
                [*made.notices, notice("settings.not_the_preset", "{difference}", difference=departure)]
            )
        return jsonify(fields)
    job = results.job_for(workspace, analysis, stored.id, settings, again="again" in request.args)
    if job.state in ("failed", "cancelled"):
        raise UnsuitableRecordingError(f"{job.error or 'The analysis was cancelled.'} Add again=1 to start it anew.")
    return jsonify(state=job.state, progress=job.progress), 202, {"Retry-After": str(_ASK_AGAIN_S)}


@ROUTES.get("/<path:_unknown>")
@needs(Role.VIEWER)
def unknown(_unknown: str) -> Response:
    """Dash would answer with its page, and a 200."""
    raise NotFoundError(NO_SUCH_ADDRESS)


def _read(file: Any, options: ReadOptions) -> StoredRecording:
    workspace, size = current_workspace(), file.stream.seek(0, os.SEEK_END)
    file.stream.seek(0)
    begun = uploads.begin(workspace, file.filename or "recording", size)
    try:
        uploads.append(workspace, begun.id, 0, file.stream, size)
        return uploads.finish(workspace, begun.id, options)
    except NeedsAnswerError as error:
        raise InvalidValueError(f'{error} In this API, that is the field "{error.option}".') from error
    finally:
        uploads.discard(workspace, begun.id)


def _described(stored: StoredRecording) -> dict[str, Any]:
    suitable = [each for each in analyses().values() if each.unsuitable_reason(stored.profile) is None]
    suitable.sort(key=lambda each: -each.fit(stored.profile))
    return plain(
        {
            "id": stored.id,
            "url": _url("recording", recording_id=stored.id),
            "name": stored.name,
            "athlete": stored.athlete and {"id": stored.athlete.id, "name": stored.athlete.name},
            "start": stored.start,
            "duration_s": stored.profile.duration_s,
            "sample_rate_hz": stored.profile.rate_hz,
            "gait": stored.profile.gait.value,
            "conditions": stored.conditions.to_dict(),
            "files": [{key: file[key] for key in ("name", "size", "sha256")} for file in stored.files],
            "results": [
                {"analysis": each.name, "url": _url("result", recording_id=stored.id, analysis_name=each.name)}
                for each in suitable
            ],
        }
    )


def _url(endpoint: str, **values: Any) -> str:
    return site_url() + url_for(f"api.{endpoint}", **values)


def _start(text: str | None) -> datetime | None:
    if not text:
        return None
    with suppress(ValueError):
        if (start := datetime.fromisoformat(text)).tzinfo is not None:
            return start
    raise InvalidValueError(f'"start" is "{text[:60]}", but must be a time with its zone, like 2025-03-14T09:30+01:00.')
