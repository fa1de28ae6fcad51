"""Receive a file in chunks, so that its size never has to fit in memory. `assets/upload.js` is the sender."""

from datetime import datetime

from flask import Blueprint, Response, jsonify, request

from gaitcore.errors import InvalidValueError, LimitError, MissingRateError
from gaitcore.workspace import Role, uploads
from server.context import current_workspace
from server.policy import needs

ROUTES = Blueprint("uploads", __name__, url_prefix="/uploads")


@ROUTES.post("")
@needs(Role.COACH)
def begin() -> Response:
    given = request.get_json(silent=True)
    try:
        name, size = str(given["name"]), int(given["size"])  # type: ignore[index]
        modified = datetime.fromisoformat(given["modified"]) if given.get("modified") else None  # type: ignore[index, union-attr]
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InvalidValueError("An upload starts with JSON that gives its name and size.") from error
    upload = uploads.begin(current_workspace(), name, size, modified and modified.astimezone(modified.tzinfo))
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
    try:
        return jsonify(recording=uploads.finish(current_workspace(), upload_id).id)
    except MissingRateError as error:
        return jsonify(question=str(error))
