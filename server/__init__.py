"""The Flask side of the dashboard. A module of `routes/` that binds `ROUTES` to a blueprint is served."""

from flask import Flask, Response, jsonify

from gaitcore.discovery import declared
from gaitcore.errors import AccessError, GaitcoreError, LimitError, NotFoundError, StorageError
from gaitcore.workspace import Store
from server.context import STORE
from server.guard import guard_local

_STATUS = ((NotFoundError, 404), (AccessError, 403), (LimitError, 413), (StorageError, 503))


def create_server(store: Store) -> Flask:
    server = Flask("gaitcore", static_folder=None)
    server.extensions[STORE] = store
    server.before_request(guard_local)
    server.register_error_handler(GaitcoreError, _refusal)
    for blueprint in declared("server.routes", "ROUTES"):
        server.register_blueprint(blueprint)
    return server


def _refusal(error: GaitcoreError) -> tuple[Response, int]:
    return jsonify(error=str(error)), next((status for kind, status in _STATUS if isinstance(error, kind)), 400)
