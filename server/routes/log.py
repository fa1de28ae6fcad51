"""The admin's log as CSV."""

import pandas as pd
from flask import Blueprint, Response

from gaitcore.report.tidy import csv_chunks
from gaitcore.workspace import Role, audit
from server.context import current_workspace
from server.policy import needs
from server.responses import attachment

ROUTES = Blueprint("log", __name__)


@ROUTES.get("/download/log.csv")
@needs(Role.ADMIN)
def log() -> Response:
    workspace = current_workspace()
    audit.record(workspace, "Exported the log")
    rows = [
        (each.at.isoformat(timespec="seconds"), each.actor, each.action, each.subject)
        for each in audit.listing(workspace)
    ]
    return attachment(csv_chunks(pd.DataFrame(rows, columns=["time", "who", "what", "of"])), "log.csv", "text/csv")
