"""What a page showed comes again from its download, and from each command's --settings."""

import io
import json
import runpy
import shutil
import sys
import zipfile
from dataclasses import replace
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import gaitcore
from gaitcore import Conditions, ReadOptions
from gaitcore.analyses import analyses, analysis_named
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.readers import Correction
from gaitcore.workspace import athletes, edits, intake, recordings
from gaitcore.workspace.analysing import results, shins, studies
from tests.hosting.people import add_user, add_viewer
from tests.hosting.test_api import script_of
from tests.samples import write_samples
from tests.support import file_recording, upload_bytes, write_csv

STEPS = {"swapped": True, "excluded_s": [3.1, 3.3], "events": [[5.0], [5.2]]}
SMOOTHED = {"method": "butterworth", "cutoff_hz": 20}
CASES = {
    "symmetry": (["run.csv"], {"steps": STEPS, "filter": SMOOTHED}, {"start_s": 2, "end_s": 20}),
    "walking": (["walk.csv"], {"steps": STEPS}, {"method": "kimura"}),
    "trials": (
        [f"session/trial{at}.csv" for at in range(1, 7)],
        {"steps": {"sides": [[0.9, "right"]]}, "contacts": {"counted": [[1.25, False]]}},
        {"seed": 3},
    ),
    "activity": (["day.csv"], {"activity_labels": {"corrections": [[10, 40, "other"]]}}, {"window_s": 6}),
    "peak-grf": (["shin.csv"], {"filter": SMOOTHED}, {"cutoff_hz": 40}),
    "filtering": (["study/p01_slow.csv"], {}, {"filter_1": "moving-average points=5", "end_s": 5}),
}


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    return write_samples(tmp_path_factory.mktemp("samples"))


@pytest.fixture
def admin(store):
    return add_user(store, "Ana")


def uploaded(workspace, path, options=ReadOptions(), athlete="Runner", **conditions):
    draft = intake.receive(workspace, upload_bytes(workspace, path.name, path.read_bytes()), options)["recording"]
    start = datetime(2026, 3, 28, 23, 58, tzinfo=ZoneInfo("Europe/Oslo"))
    return recordings.update(
        workspace, draft, athlete_name=athlete, start=start, conditions=Conditions(**conditions)
    ).id


def unpacked(workspace, address, folder, query=None):
    answer = script_of(workspace).get(f"/download/{address}/repeat.zip", query_string=query)
    assert answer.status_code == 200, answer.text
    zipfile.ZipFile(io.BytesIO(answer.data)).extractall(folder)
    return folder


@pytest.fixture
def run_script(monkeypatch, capsys):
    def run(folder, *arguments):
        monkeypatch.setattr(sys, "argv", ["repeat.py", *map(str, arguments)])
        try:
            runpy.run_path(str(folder / "repeat.py"))
        finally:
            printed = capsys.readouterr().out
        assert "the same as the page's" in printed

    return run


@pytest.mark.parametrize("name", analyses())
def test_each_analysis_comes_again_with_its_corrections_and_edits(name, samples, admin, tmp_path, run_script, cli):
    (files, stored, query), analysis = CASES[name], analysis_named(name)
    scaled = ReadOptions(corrections=[Correction(gaitcore.read(samples / files[0]).main_channel.name, scale=1.02)])
    ids = [uploaded(admin, samples / file, scaled, mass_kg=71, speed_m_s=3) for file in files]
    settings = analysis.settings.parse(query)
    unedited = results.result(admin, analysis, ids[0], settings).to_json()
    for kind, edit in stored.items():
        edits.put(admin, kind, edit, recording_id=ids[0])
    if name == "peak-grf":
        shins.use_force(admin, ids[0], uploaded(admin, samples / "plate.csv"), settings, None)
        shins.calibrate_on(admin, ids[0], settings)
    page = results.result(admin, analysis, ids[0], settings).to_json()
    assert page != unedited or not analysis.edits

    run_script(folder := unpacked(admin, f"{name}/{ids[0]}", tmp_path / "out", query))
    command = name.replace("filtering", "filter"), *(samples / file for file in files[::-1])
    (printed,) = cli(*command, "--settings", folder / "settings.json", "--json").lines
    assert {key: printed[key] for key in page} == page


def test_the_script_finds_renamed_originals_and_notices_any_change(samples, admin, tmp_path, run_script, cli):
    recording = uploaded(
        admin, samples / "run.txt", ReadOptions(rate_hz=250, corrections=[Correction("Fy", unit="kN")])
    )
    edits.put(admin, "steps", {"sides": [[1.0, "left"]], "excluded_s": [3.1, 3.3]}, recording_id=recording)
    folder, originals = unpacked(add_viewer(admin, "Vic"), f"symmetry/{recording}", tmp_path / "out"), tmp_path / "mine"
    assert not (folder / "recordings").exists()
    originals.mkdir()
    (originals / "run.txt").write_bytes((samples / "run.txt").read_bytes() + b"0\n")
    with pytest.raises(SystemExit, match=r"hash that was saved for run\.txt"):
        run_script(folder, originals)
    flags = "--settings", folder / "settings.json", "--json"
    (other,) = cli("symmetry", originals / "run.txt", "--rate", 250, "--correct", "Fy:unit=kN", *flags).lines
    assert "settings.other_file" in [each["code"] for each in other["notices"]]

    shutil.copy(samples / "run.txt", originals / "renamed.txt")
    run_script(folder, originals)
    saved = json.loads((folder / "settings.json").read_text())
    saved["settings"]["cutoff_hz"] = 12
    (folder / "settings.json").write_text(json.dumps(saved))
    with pytest.raises(SystemExit, match="differs from the page's"):
        run_script(folder, originals)
    usual = analysis_named("symmetry").settings().cutoff_hz
    (typed,) = cli("symmetry", originals / "renamed.txt", "--cutoff-hz", usual, *flags).lines
    assert (
        typed["headline"]
        == results.result(admin, analysis_named("symmetry"), recording, analysis_named("symmetry").settings()).headline
    )
    assert typed["settings"]["cutoff_hz"] == usual


def test_joined_files_and_a_recording_with_no_file_come_again(samples, admin, tmp_path, run_script, cli):
    drafts = [
        intake.receive(admin, upload_bytes(admin, f"{x}.csv", (samples / f"{x}.csv").read_bytes()), ReadOptions(side=x))
        for x in ("left", "right")
    ]
    (joined,) = {each["recording"] for each in drafts}
    recordings.update(admin, joined, athlete_name="Runner", conditions=Conditions(mass_kg=70))
    run_script(folder := unpacked(admin, f"peak-grf/{joined}", tmp_path / "shins"))
    (both,) = cli(
        "peak-grf", samples / "right.csv", samples / "left.csv", "--settings", folder / "settings.json", "--json"
    ).lines
    assert {each["side"] for each in both["strides"]} == {"left", "right"}
    live = file_recording(admin, synthetic_run(Runner(), 10, 200).recording)
    run_script(unpacked(admin, f"symmetry/{live.id}", tmp_path / "live"))


@pytest.mark.slow
def test_a_study_comes_again_with_its_stages_covariates_and_edits(admin, tmp_path, cli):
    for person in range(4):
        athletes.add(admin, f"P{person}", group_name="Road" if person % 2 else "Track", birth_year=1990 + person**2)
        runners = Runner(force_asymmetry_pct=person), Runner(cadence_spm=186, contact_s=0.2)
        parts = [synthetic_run(each, 25, 200, person).recording for each in runners]
        both = zip(*(each.channels for each in parts), strict=True)
        run = replace(parts[0], channels=tuple(x.with_values(np.concatenate([x.values, y.values])) for x, y in both))
        write_csv(path := tmp_path / f"{person}.csv", run)
        own = {"speeds": [[0, 25, 3], [25, 50, 4]], "swapped": person == 3}
        edits.put(admin, "steps", own, recording_id=uploaded(admin, path, athlete=f"P{person}"))
    speeds, view = {"compare": "speed", "adjust": "age"}, {"compare": "group", "adjust": "speed", "side": "left"}
    for each in (speeds, view):
        studies.make(admin, studies.choice_of(admin, each), lambda share: None)
    folder, tests = unpacked(admin, "study", tmp_path / "group", view), studies.shown(admin, speeds)[0].tests
    pd.testing.assert_frame_equal(gaitcore.repeat(unpacked(admin, "study", tmp_path / "speed", speeds)).tests, tests)
    cadence = tests.query("measure == 'cadence'").iloc[0]
    assert (cadence["first"], cadence.n, cadence.difference) == (
        "3 m/s",
        4,
        pytest.approx(186 - Runner().cadence_spm, abs=1),
    )

    for own in (folder, tmp_path / "speed"):
        flags = "--manifest", own / "manifest.csv", "--settings", own / "settings.json", "--out", own / "again"
        done = cli("study", own / "recordings", *flags, "--jobs", 1)
        assert (done.code, done.out.startswith("Left leg"), "copies" in done.out) == (0, own is folder, False)
        for page in (own / "page").iterdir():
            pd.testing.assert_frame_equal(pd.read_csv(own / "again" / page.name), pd.read_csv(page))
        assert not pd.read_csv(own / "again" / "steps.csv").duplicated(["file", "contact_s"]).any()


@pytest.mark.parametrize("address", ["filtered/{}/2.csv", "symmetry/{}/samples.csv"])
def test_an_export_of_samples_follows_the_time_range(admin, address):
    address = "/download/" + address.format(file_recording(admin, synthetic_run(Runner(), 12, 200).recording).id)
    part = pd.read_csv(io.StringIO(script_of(admin).get(f"{address}?start_s=2&end_s=9").text))
    assert (part.time_s.min(), part.time_s.max()) == (2, 9)
