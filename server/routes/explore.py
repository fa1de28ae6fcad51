"""What the Explore page shows, as CSV. The query is the page's own."""

import pandas as pd
from flask import Blueprint, Response, request

from gaitcore.report.tidy import csv_chunks
from gaitcore.workspace import Role, audit
from gaitcore.workspace.analysing.exploring import ExploreSettings, Scene
from server.context import current_workspace
from server.policy import needs
from server.queries import names_of, refuse_unknown
from server.responses import attachment

ROUTES = Blueprint("explore", __name__, url_prefix="/download/explore")


@ROUTES.get("/<recording_id>/<any(samples, steps, curves):table_name>.csv")
@needs(Role.VIEWER)
def on_screen(recording_id: str, table_name: str) -> Response:
    refuse_unknown(request.args, ["recording", *names_of(ExploreSettings)])
    scene = Scene.of(current_workspace(), recording_id, request.args)
    if table_name == "samples":
        blocks = scene.samples()
    else:
        table = scene.steps().drop(columns="leg", errors="ignore")
        if table_name == "curves" and scene.result:
            curves = pd.DataFrame(scene.result.curves_n[table.index], table.index).add_prefix("force_n_at_")
            table = table[["contact_s", "toe_off_s", "side", "included"]].join(curves.add_suffix("_pct"))
        blocks = iter([table])
    chunks = (chunk for at, block in enumerate(blocks) for chunk in csv_chunks(block, header=not at))
    audit.record(scene.workspace, "Exported a table", recording_id)
    part = "" if scene.settings.tab == "steps" else " {:.10g} to {:.10g} s".format(*scene.window)
    return attachment(chunks, f"{scene.stored.name} {table_name}{part}.csv", "text/csv")
