"""Write what users store with this version, for every later one to open.

`python -m tests.released.stored` makes a folder named for the version. A folder that is there is never written again.
"""

import hashlib
import json
import shutil
import tempfile
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path

from gaitcore import __version__
from gaitcore.activity import LabelEdits
from gaitcore.analyses.activity import LABEL_EDITS
from gaitcore.analyses.peak_grf import CALIBRATION, MEASURED_FORCE
from gaitcore.analyses.plan import Plan
from gaitcore.analyses.symmetry import STEP_EDITS
from gaitcore.demo.activity import synthetic_day
from gaitcore.demo.overground import synthetic_trial
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.shin import synthetic_shins
from gaitcore.filtering import Filter
from gaitcore.readers import Correction, ReadOptions, describe
from gaitcore.readers.description import Description
from gaitcore.report import Report, ReportOptions
from gaitcore.results import plain
from gaitcore.symmetry import StepEdits
from gaitcore.tibia import align_force, calibrate, estimate_peak_force
from gaitcore.tibia.calibration import Calibration
from gaitcore.tibia.measured import MeasuredForce
from gaitcore.trends.trend import Injury, Period
from gaitcore.workspace import (
    Role,
    Store,
    athletes,
    audit,
    edits,
    recordings,
    team,
)
from gaitcore.workspace.accounts import credentials, invitations, users
from gaitcore.workspace.analysing import filters, ranges, trials
from gaitcore.workspace.backup import write_backup
from gaitcore.workspace.intake import layouts, uploads
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.sharing.subjects import Subject
from gaitcore.workspace.storage import trash
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.team import notes, preset, recovery, series
from tests.hosting.people import add_user, add_viewer
from tests.support import file_recording, upload_bytes, write_csv

HERE = Path(__file__).parent
RUNNER = "Synthetic runner Ζ"


def contents(admin, layout):
    """Everything that users stored, as this version reads it."""
    return plain(
        {
            "athletes": [_athlete(admin, each) for each in athletes.listing(admin)],
            "recordings": [_recording(admin, each) for each in (*recordings.listing(admin), *recordings.drafts(admin))],
            "preset": preset.get(admin),
            "speed_unit": preset.speed_unit(admin),
            "remembered": layouts.recalled(admin, Description("", layout), ReadOptions()),
            "series": series.listing(admin),
            "deleted": trash.listing(admin),
            "shares": shares.listing(admin),
            "users": [
                (each.name, each.role.label, sorted(each.access.athlete_ids or ())) for each in users.listing(admin)
            ],
            "log": sorted(each.action for each in audit.listing(admin)),
        }
    )


def _athlete(admin, athlete):
    injury, baseline, _ = notes.marks(admin, athlete.id)
    said = {"listing": notes.listing(admin, athlete.id), "injury": injury, "baseline": baseline}
    kept = {name: getattr(recovery, name)(admin, athlete.id) for name in ("goal", "targets")}
    kept["pain"] = {str(day): score for day, score in recovery.pain(admin, athlete.id).items()}
    made = edits.applying_to(admin, [CALIBRATION], athlete_id=athlete.id).get(CALIBRATION)
    return {"athlete": athlete, "notes": said, "recovery": kept, "calibration": made and Calibration.parse(made)}


def _recording(admin, stored):
    def digest(content):
        return hashlib.sha256(content).hexdigest()

    said = edits.applying_to(admin, [STEP_EDITS, LABEL_EDITS, MEASURED_FORCE], recording_id=stored.id)
    whole = recordings.load(admin, stored.id)
    return {
        "name": stored.name,
        "athlete": stored.athlete and stored.athlete.name,
        "start": stored.start,
        "conditions": stored.conditions,
        "events": whole.events,
        "channels": [
            [each.name, each.quantity, each.side, each.rate_hz, digest(each.values.astype("<f8").tobytes())]
            for each in whole.channels
        ],
        "files": [digest((admin.folder / "files" / each["sha256"]).read_bytes()) for each in stored.files],
        "steps": StepEdits.parse(said.get(STEP_EDITS)),
        "labels": LabelEdits.parse(said.get(LABEL_EDITS)),
        "measured": MeasuredForce.parse(said[MEASURED_FORCE]) if MEASURED_FORCE in said else None,
        "contacts": trials.contact_edits(admin, stored.id),
        "ranges": ranges.listing(admin, stored.id),
        "filter": filters.stored(admin, stored.id),
    }


def _add_runs(admin, scratch):
    """Returns the first run, and the layout of its file."""
    whole = synthetic_run(Runner(force_asymmetry_pct=10), 12, 200)
    run = whole.recording
    path = write_csv(scratch / "run.csv", run, "force_vertical_n", "cop_ml_mm")
    options, layout = ReadOptions(corrections=(Correction("cop_ml_mm", sign=-1),)), describe(path).layout
    layouts.remember(admin, layout, options)
    filed, _draft = (
        uploads.finish(admin, upload_bytes(admin, name, path.read_bytes())) for name in ("run.csv", "b.csv")
    )
    first = recordings.update(admin, filed.id, athlete_name=RUNNER, conditions=replace(run.conditions, aid="handrail"))
    corrected = StepEdits(swapped=True, excluded_s=(1.2,), events=((whole.steps.contact_s[9] + 0.1, None, None),))
    edits.change(admin, STEP_EDITS, lambda _: corrected, recording_id=first.id)
    ranges.save(admin, first.id, "Second half", 6, None)
    filters.store(admin, first.id, Filter("butterworth", cutoff_hz=30, order=4))

    short = replace(run, channels=(run.main_channel.between(0, 4),))
    others = [file_recording(admin, replace(short, name=f"Hour {at}"), RUNNER) for at in range(5)]
    series.save(admin, first.athlete.id, "Long day", [first.id, *(each.id for each in others[:4])])
    trash.delete_recording(admin, others[4].id)
    return first, layout


def _add_other_kinds(admin):
    """Returns the shin's calibration."""
    day = file_recording(admin, synthetic_day([("standing", 10), ("walking", 20)], 50).recording, "Synthetic wearer")
    edits.change(admin, LABEL_EDITS, lambda _: LabelEdits().labelling(2, 6, "other"), recording_id=day.id)
    trial = file_recording(admin, synthetic_trial(plates=1), "Synthetic wearer")
    trials.edit(admin, trial.id, lambda old: old.naming(0.9, "left"))

    shins = synthetic_shins(duration_s=20, rate_hz=200)
    recording = replace(shins.recording, channels=shins.recording.channels[:1])
    shin = file_recording(admin, recording, "Synthetic shin")
    measured = align_force(estimate_peak_force(recording), shins.force)
    made = calibrate(estimate_peak_force(recording, measured=measured))
    edits.change(admin, MEASURED_FORCE, lambda _: measured, recording_id=shin.id)
    edits.change(admin, CALIBRATION, lambda _: made, athlete_id=shin.athlete.id)
    return made


def _write(folder, scratch):
    with closing(Store(scratch / "data")) as store:
        admin = add_user(store, "admin", team="Synthetic club")
        run, layout = _add_runs(admin, scratch)
        calibration, athlete_id = _add_other_kinds(admin), run.athlete.id
        athletes.update(admin, athlete_id, name=RUNNER, height_m=1.75, group_name="Seniors")
        notes.save(admin, athlete_id, date(2026, 3, 1), "A private note")
        notes.set_injury(admin, athlete_id, Injury("left", date(2026, 3, 2)))
        notes.set_baseline(admin, athlete_id, Period(date(2026, 1, 1), date(2026, 2, 1)))
        preset.save(admin, {"cutoff_hz": 25}, {"running": {"peak_force": 4}})
        preset.set_speed_unit(admin, "km/h")
        recovery.set_target(admin, athlete_id, "impulse", 95)
        recovery.set_pain(admin, athlete_id, {run.start.date().isoformat(): 3})
        add_viewer(admin, "viewer", [athlete_id])
        secrets = {
            "token": credentials.add_token(admin, "A script"),
            "invitation": invitations.invite(admin, "coach", Role.COACH),
            "share": shares.create(
                admin, Report("A shared run", "", []), ReportOptions(), 7, recording_ids=[run.id]
            ).secret,
        }
        team.refresh(admin)
        following = shares.ShareOptions(label="For the clinic", follows=True, with_data=True)
        secrets["following"] = shares.create_of(admin, Subject("card", [athlete_id], {}), following, 7).secret
        expected = {"written": now().isoformat(), "layout": layout, **secrets, "contents": contents(admin, layout)}
        folder.mkdir()
        with (folder / "backup.zip").open("wb") as file:
            write_backup(store, file)
    shutil.make_archive(str(folder / "data"), "zip", scratch / "data")
    plan = Plan("symmetry", {"cutoff_hz": 25}, {"filter": Filter("butterworth").to_dict()})
    (folder / "settings.json").write_text(plan.to_json(), "utf-8")
    for name, content in (("calibration", plain(calibration)), ("expected", expected)):
        (folder / f"{name}.json").write_text(json.dumps(content) + "\n", "utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        _write(HERE / __version__, Path(temporary))
