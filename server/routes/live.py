"""The HTTP API for a live stream, as `docs/live.md` describes it."""

from typing import Any

import numpy as np
from flask import Blueprint, Response, jsonify, request

from gaitcore.errors import InvalidValueError
from gaitcore.live.tracking import MEASURES, StreamLayout
from gaitcore.recording import Conditions
from gaitcore.workspace import Role, live
from server.context import current_workspace, site_url
from server.policy import needs

ROUTES = Blueprint("live", __name__, url_prefix="/api/live")
_LARGEST_BYTES = 8 << 20


@ROUTES.post("")
@needs(Role.COACH)
def begin() -> tuple[Response, int]:
    try:
        given = _body()
        layout, athlete = StreamLayout(float(given["rate_hz"]), tuple(map(str, given["columns"]))), given.get("athlete")
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InvalidValueError('Send JSON like {"rate_hz": 1000, "columns": ["force_vertical_n"]}.') from error
    begun = live.begin(current_workspace(), layout, athlete and str(athlete), conditions=Conditions.parse(given))
    return _described(begun), 201


@ROUTES.put("/<stream_id>/<int:position>")
@needs(Role.COACH)
def append(stream_id: str, position: int) -> Response:
    try:
        rows = np.array(_body()["rows"], dtype=float)
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InvalidValueError('Send JSON like {"rows": [[812.5], [820.1], [null]]}, with a row a sample.') from error
    return _described(live.append(current_workspace(), stream_id, position, rows))


@ROUTES.get("/<stream_id>")
@needs(Role.VIEWER)
def state(stream_id: str) -> Response:
    return _described(live.get(current_workspace(), stream_id))


@ROUTES.post("/<stream_id>/stop")
@needs(Role.COACH)
def stop(stream_id: str) -> Response:
    return _described(live.stop(current_workspace(), stream_id))


def _body() -> Any:
    request.max_content_length = _LARGEST_BYTES
    return request.get_json(force=True, silent=True)


def _described(stream: live.Stream) -> Response:
    recent = stream.recent
    return jsonify(
        id=stream.id,
        page=f"{site_url()}/live?stream={stream.id}",
        state="silent" if stream.is_silent else stream.state,
        samples=stream.samples,
        speed_m_s=stream.conditions.speed_m_s,
        legs=recent.legs,
        index_pct={measure: recent.index_pct(measure) for measure in MEASURES},
        last_step=recent.described(recent.steps[-1]) if recent.steps else None,
        recording=stream.recording_id,
    )
