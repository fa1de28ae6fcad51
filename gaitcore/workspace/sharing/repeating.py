"""The download that repeats a page's analysis or study by script: all its inputs, and the tables to expect."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from gaitcore.analyses import Analysis
from gaitcore.analyses.plan import PORTABLE_EDITS, Plan
from gaitcore.analyses.saved import SavedRecording
from gaitcore.analyses.symmetry import THRESHOLDS
from gaitcore.readers import ReadOptions
from gaitcore.report.archive import Entry, file_name
from gaitcore.report.tidy import csv_chunks
from gaitcore.results import Result
from gaitcore.settings import Settings
from gaitcore.studies import Study
from gaitcore.version import __version__
from gaitcore.workspace import edits
from gaitcore.workspace.access import Role
from gaitcore.workspace.analysing import results, studies
from gaitcore.workspace.analysing.study_choice import Choice
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.sharing.exporting import blocks_of
from gaitcore.workspace.team import preset
from gaitcore.zones import zone_name

MOST_UPLOADS_BYTES = 500 << 20
_SCRIPT = f'''"""Gives a page's numbers again, in results/, and checks them against the page's own, in page/.

    python repeat.py [FOLDER]

FOLDER holds the original files, if recordings/ does not. settings.json has the settings, and each recording's hashes,
corrections and edits. It was saved by Gaitcore {__version__}.
"""

import sys
from pathlib import Path

import pandas as pd

import gaitcore

here = Path(__file__).resolve().parent
if gaitcore.__version__ != "{__version__}":
    print(f"This is Gaitcore {{gaitcore.__version__}}, and the page was {__version__}. The numbers may differ.")
try:
    print(gaitcore.repeat(here, originals=sys.argv[1] if sys.argv[1:] else None, out=here / "results"))
except gaitcore.GaitcoreError as error:
    sys.exit(str(error))

for path in sorted((here / "page").glob("*.csv")):
    page, again = pd.read_csv(path), pd.read_csv(here / "results" / path.name)
    try:
        pd.testing.assert_frame_equal(again.reindex(columns=page.columns), page, check_dtype=False, rtol=1e-6)
    except AssertionError as difference:
        sys.exit(f"results/{{path.name}} differs from the page's. {{difference}}")
print("Every table in results/ is the same as the page's.")
'''


def plan_of(workspace: Workspace, analysis: Analysis, subject: results.Subject, settings: Settings) -> Plan:
    """For the same files it gives the page's result, and for others it gives the page's method."""
    saved = [_saved(workspace, analysis, each) for each in results.recordings_of(workspace, analysis, subject)]
    portable = {kind: edit for kind, edit in saved[0].edits.items() if kind in PORTABLE_EDITS}
    return Plan(analysis.name, settings.to_dict(), portable, saved)


def analysis_files(
    workspace: Workspace, analysis: Analysis, subject: results.Subject, settings: Settings
) -> list[Entry]:
    listed, plan = results.recordings_of(workspace, analysis, subject), plan_of(workspace, analysis, subject, settings)
    manifest = pd.DataFrame({"recording": range(1, len(listed) + 1), "label": [each.label for each in listed]})
    return _files(workspace, plan, listed, manifest, results.result(workspace, analysis, subject, settings))


def study_files(workspace: Workspace, choice: Choice, study: Study) -> list[Entry]:
    team, listed, saved = preset.get(workspace), list({each.id: each for each in choice.chosen}.values()), []
    usual, usual_settings = studies.method_of(team, is_trial=False)
    for stored in listed:
        analysis, settings = studies.method_of(team, stored.is_trial)
        own = _saved(workspace, analysis, stored)
        saved.append(own if analysis is usual else replace(own, analysis=analysis.name, settings=settings.to_dict()))
    shared = edits.applying_to(workspace, [THRESHOLDS])
    plan = Plan(usual.name, usual_settings.to_dict(), shared, saved, study.settings.to_dict())
    numbers = {stored.id: number for number, stored in enumerate(listed, 1)}
    manifest = choice.manifest.rename(columns={"file": "label"}).assign(
        recording=[numbers[x.id] for x in choice.chosen]
    )
    return _files(workspace, plan, listed, manifest, study)


def _saved(workspace: Workspace, analysis: Analysis, stored: StoredRecording) -> SavedRecording:
    files = [
        {
            "name": x["name"],
            "sha256": x["sha256"],
            "options": ReadOptions.parse(x.get("options", stored.corrections)).to_dict(),
        }
        for x in stored.files
    ]
    start, zone = stored.start.isoformat(), zone_name(stored.start)
    own = results.edits_of(workspace, analysis, stored)
    # A live or demo recording has no file, and today's reader would not give an outdated reading.
    samples = f"samples/{stored.reading}" if stored.differs or not files else None
    return SavedRecording(stored.name, start, zone, stored.conditions.to_dict(), files, own, samples)


def _files(
    workspace: Workspace, plan: Plan, listed: Sequence[StoredRecording], manifest: pd.DataFrame, result: Result
) -> list[Entry]:
    """The uploads come too if they are not large, and if this user may export them. They are read as they are sent."""
    uploads, names, taken = {x["sha256"]: x for stored in listed for x in stored.files}, {}, set()
    for sha256, file in uploads.items():
        name = file_name(file["name"])
        names[sha256] = f"{sha256[:8]}/{name}" if name.casefold() in taken else name
        taken.add(name.casefold())
    first = {at: names[each.files[0]["sha256"]] for at, each in enumerate(listed, 1) if each.files}
    manifest.insert(0, "file", manifest["recording"].map(first))
    copies: dict[str, Path] = {}
    if workspace.allows(Role.COACH) and sum(file["size"] for file in uploads.values()) <= MOST_UPLOADS_BYTES:
        copies = {f"recordings/{name}": workspace.folder / "files" / sha256 for sha256, name in names.items()}
    for stored, saved in zip(listed, plan.recordings, strict=True):
        if saved.samples:
            copies |= {
                f"{saved.samples}/{x.name}": x for x in (workspace.folder / "readings" / stored.reading).glob("*")
            }
    return [
        ("repeat.py", [_SCRIPT]),
        ("settings.json", [plan.to_json()]),
        ("manifest.csv", csv_chunks(manifest)),
        *((f"page/{name}.csv", csv_chunks(table)) for name, table in result.tables().items() if len(table.columns)),
        *((name, blocks_of(path)) for name, path in copies.items() if path.is_file()),
    ]
