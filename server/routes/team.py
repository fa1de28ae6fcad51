"""The team's files: an athlete's card and data, everyone's reports, the log and a backup."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, suppress

import pandas as pd
from flask import Blueprint, Response, request

from gaitcore.errors import NotFoundError
from gaitcore.report import FORMATS, ReportOptions, render
from gaitcore.report.archive import Entry, zip_chunks
from gaitcore.report.tidy import csv_chunks
from gaitcore.speeds import speed_unit, speeds_in
from gaitcore.words import counted
from gaitcore.workspace import Role, athletes, audit, team
from gaitcore.workspace.backup import verify, write_team_backup
from gaitcore.workspace.sharing import exporting, team_reports
from gaitcore.workspace.storage.files import blocks, storing
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.team import history
from gaitcore.workspace.team.card import card
from gaitcore.workspace.team.squad import SquadView, squad
from server.context import current_workspace
from server.policy import needs
from server.queries import names_of, refuse_unknown
from server.responses import attachment

ROUTES = Blueprint("team", __name__)
_CARD_TYPES = {"pdf": "application/pdf", "png": "image/png"}


@ROUTES.get("/download/athletes/<athlete_id>.zip")
@needs(Role.COACH)
def athlete_data(athlete_id: str) -> Response:
    workspace = current_workspace()
    files = exporting.athlete_files(workspace, athlete_id)
    return attachment(zip_chunks(files), f"{athletes.get(workspace, athlete_id).name} data.zip", "application/zip")


@ROUTES.get("/download/athletes/<athlete_id>/card.<format>")
@needs(Role.VIEWER)
def athlete_card(athlete_id: str, format: str) -> Response:
    """Of the query's `like` and `measure`, as on the athlete's page."""
    if format not in _CARD_TYPES:
        raise NotFoundError(f"A card can be one of {', '.join(_CARD_TYPES)}.")
    refuse_unknown(request.args, ["like", "measure", *names_of(ReportOptions)])
    workspace = current_workspace()
    made = card(workspace, history.complete(workspace, athlete_id), request.args, ReportOptions.parse(request.args))
    audit.record(workspace, f"Exported an athlete's card ({format})", athlete_id)
    return attachment([render(made, format)], made.file_name(format), _CARD_TYPES[format])


@ROUTES.get("/download/team/reports-<format>.zip")
@needs(Role.VIEWER)
def athlete_reports(format: str) -> Response:
    """Of those whom the query leaves, as on the team page. With `hide_name` they are numbered in that order."""
    if format not in FORMATS:
        raise NotFoundError(f"A report can be one of {', '.join(FORMATS)}.")
    refuse_unknown(request.args, [*names_of(SquadView), *names_of(ReportOptions)])
    workspace = current_workspace()
    ranked = squad(team.members(workspace), SquadView.parse(request.args))
    listed, options, unit = ranked.members, ReportOptions.parse(request.args), speed_unit()
    audit.record(workspace, f"Exported the reports of {len(listed)} athletes ({format})")

    def entries() -> Iterator[Entry]:
        for number, member in enumerate(listed, 1):
            # One may be deleted while the others' are written.
            with suppress(NotFoundError):
                # The request, and with it the team's unit, is over by now.
                with speeds_in(unit):
                    shown = {"measure": ranked.measure}
                    report = team_reports.athlete_report(workspace, member.athlete.id, options, shown)
                    content = render(report, format)
                yield f"Athlete {number}.{format}" if options.hide_name else report.file_name(format), [content]

    return attachment(zip_chunks(entries()), "Athlete reports.zip", "application/zip")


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


@ROUTES.get("/backup.zip")
@needs(Role.ADMIN)
def backup() -> Response:
    """It is written whole before it is sent, so that a failure is a message and never a cut file."""
    workspace = current_workspace()
    with storing(), ExitStack() as stack:
        file = stack.enter_context(tempfile.TemporaryFile(dir=workspace.store.data_dir))
        damage = write_team_backup(workspace, file)
        verify(file)
        damage_note = f" ({counted(len(damage), 'recording')} damaged, see DAMAGED.txt)" * bool(damage)
        audit.record(workspace, f"Downloaded a backup{damage_note}")
        still_open = stack.pop_all()
    response = attachment(blocks(file), f"Gaitcore backup {now():%Y-%m-%d}{damage_note}.zip", "application/zip")
    response.content_length = file.seek(0, os.SEEK_END)
    response.call_on_close(still_open.close)
    return response
