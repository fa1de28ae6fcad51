"""Receive a file in chunks, so that its size never has to fit in memory.

`assets/upload.js` and `gaitcore import --to` are the senders.
"""

from datetime import datetime
from typing import Any

import pandas as pd
from flask import Blueprint, Response, jsonify, request

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import InvalidValueError, LimitError
from gaitcore.report.tidy import csv_chunks
from gaitcore.workspace import Role, intake
from gaitcore.workspace.intake import folders, manifests, uploads
from server.context import current_workspace
from server.policy import needs
from server.responses import attachment

ROUTES = Blueprint("uploads", __name__, url_prefix="/uploads")


@ROUTES.post("")
@needs(Role.COACH)
def begin() -> Response:
    given: Any = request.get_json(silent=True)
    try:
        name, size = str(given["name"]), int(given["size"])
        modified = datetime.fromisoformat(given["modified"]) if given.get("modified") else None
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InvalidValueError("An upload starts with JSON that gives its name and size.") from error
    modified = modified and modified.astimezone(modified.tzinfo)
    upload = uploads.begin(current_workspace(), name, size, modified, given.get("zone"))
    return jsonify(id=upload.id, chunk_bytes=uploads.CHUNK_BYTES)


@ROUTES.put("/<upload_id>/<int:offset>")
@needs(Role.COACH)
def append(upload_id: str, offset: int) -> Response:
    if request.content_length is None or request.content_length > uploads.CHUNK_BYTES:
        raise LimitError(f"A chunk must state its length, of at most {uploads.CHUNK_BYTES} bytes.")
    uploads.append(current_workspace(), upload_id, offset, request.stream, request.content_length)
    return jsonify(received=offset + request.content_length)


@ROUTES.post("/<upload_id>/finish")
@needs(Role.COACH)
def finish(upload_id: str) -> Response:
    return jsonify(intake.receive(current_workspace(), upload_id, wait="wait" in request.args))


@ROUTES.post("/manifest")
@needs(Role.COACH)
def manifest() -> Response:
    rows = manifests.rows_in(request.args.get("name", "manifest.csv"), request.get_data())
    return jsonify(rows=len(rows), found=manifests.apply(current_workspace(), rows))


@ROUTES.post("/settle")
@needs(Role.COACH)
def settle() -> Response:
    match request.get_json(silent=True):
        case {"sha256": list(hashes), "manifests": dict(texts)} if all(
            isinstance(each, str) for each in (*hashes, *texts.values())
        ):
            return jsonify(folders.settle(current_workspace(), hashes, texts))
    raise InvalidValueError('Send JSON with the files\' "sha256" as a list, and the texts of "manifests" by name.')


@ROUTES.delete("/<upload_id>")
@needs(Role.COACH)
def discard(upload_id: str) -> Response:
    uploads.discard(current_workspace(), upload_id)
    return jsonify(discarded=upload_id)


@ROUTES.get("/example.csv")
@needs(Role.COACH)
def example() -> Response:
    """Twenty seconds of synthetic running, with the column names that need no questions asked."""
    recording = synthetic_run(Runner(force_asymmetry_pct=4), 20, 500).recording
    table = pd.DataFrame({channel.name: channel.values.round(1) for channel in recording.channels})
    table.insert(0, "time_s", recording.main_channel.time_s.round(3))
    return attachment(csv_chunks(table), "example synthetic run.csv", "text/csv")
