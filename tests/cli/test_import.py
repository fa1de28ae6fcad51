import shutil
import sys

import numpy as np
import pandas as pd
import pytest

import gaitcore
from gaitcore.cli import importing
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.shin import synthetic_shins
from gaitcore.workspace import athletes, intake, recordings
from gaitcore.workspace.intake import manifests, placing
from gaitcore.workspace.jobs.worker import run_pending
from gaitcore.workspace.storage import erasing
from tests.hosting.people import add_user, bearer
from tests.support import eventually, file_recording, running, serving, upload_bytes, write_csv


def shin_file(path, seed, seconds=6):
    """One sensor, whose columns name no side."""
    recording = synthetic_shins(duration_s=seconds, rate_hz=200, seed=seed).recording
    path.parent.mkdir(parents=True, exist_ok=True)
    columns = {f"acc_{channel.axis}_g": channel.values for channel in recording.channels}
    pd.DataFrame({"time_s": recording.main_channel.time_s, **columns}).round(4).to_csv(path, index=False)
    return path


def filed(workspace):
    return {
        " + ".join(file["name"] for file in each.files): (each.athlete.name, f"{each.start:%F}", each.profile.sides)
        for each in recordings.listing(workspace)
        if each.files
    }


BOTH = ("left", "right")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(importing, "QUIET_S", 0)
    (tmp_path / "in").mkdir()
    return tmp_path / "in"


@pytest.fixture
def run(cli, folder, store):
    return lambda *flags: cli("import", folder, "--data-dir", store.data_dir, *flags)


def test_a_week_is_filed_with_nothing_typed_and_a_second_import_adds_nothing(run, folder, workspace):
    visit = synthetic_run(Runner(mass_kg=61), 10, 200).recording
    athletes.add(workspace, "Anna Berg")
    write_csv(folder / "anna_2025-03-03.csv", visit)
    names = ["anna_2025-03-04_12.6kmh_left", "anna_2025-03-04_12.6kmh_right", "P20_2025-03-05_L", "P20_2025-03-05_R"]
    for seed, name in enumerate([*names, "Anna Berg/2025-03-06/left", "Anna Berg/2025-03-07/right"]):
        shin_file(folder / f"{name}.csv", seed)
    source = {path: (path.read_bytes(), path.stat().st_ctime_ns) for path in folder.rglob("*.csv")}

    assert run().out.endswith("5 recordings filed.\n")
    assert filed(workspace) == {
        "anna_2025-03-03.csv": ("Anna Berg", "2025-03-03", ()),
        f"{names[0]}.csv + {names[1]}.csv": ("Anna Berg", "2025-03-04", BOTH),
        f"{names[2]}.csv + {names[3]}.csv": ("P20", "2025-03-05", BOTH),
        "left.csv": ("Anna Berg", "2025-03-06", ("left",)),
        "right.csv": ("Anna Berg", "2025-03-07", ("right",)),
    }
    saved = {each.name: each for each in recordings.listing(workspace)}
    pair = saved["anna_2025-03-04_12.6kmh"]
    assert (pair.conditions.speed_m_s, pair.conditions.mass_kg) == (3.5, pytest.approx(61, abs=0.7))
    assert saved["P20_2025-03-05"].conditions.mass_kg is None
    left = next(c for c in recordings.load(workspace, pair.id).channels if (c.side, c.axis) == ("left", "x"))
    np.testing.assert_allclose(left.values, pd.read_csv(folder / f"{names[0]}.csv").acc_x_g, atol=1e-4)

    assert run().out == "0 recordings filed; 7 files imported before.\n"
    assert recordings.listing(workspace) == list(saved.values())
    assert {path: (path.read_bytes(), path.stat().st_ctime_ns) for path in folder.rglob("*.*")} == source


def test_the_mass_is_that_of_the_last_visit_before_and_a_plate_keeps_its_own(run, folder, workspace):
    for day, mass_kg in (("2025-01-01", 60), ("2025-02-01", 62), ("2025-03-05", 64)):
        stored = file_recording(workspace, synthetic_shins(Runner(mass_kg=mass_kg), duration_s=3).recording, "P20")
        recordings.update(workspace, stored.id, start=pd.Timestamp(day, tz="UTC").to_pydatetime())
    shin_file(folder / "P20_2025-03-04.csv", 1)
    write_csv(folder / "P20_2025-03-09.csv", synthetic_run(Runner(mass_kg=70), 10, 200).recording)
    run()
    assert [each.conditions.mass_kg for each in recordings.listing(workspace) if each.files] == [None, 62]


def test_what_cannot_be_placed_waits_with_its_question_and_is_filed_once_answered(run, folder, workspace):
    for seed, name in enumerate(["xsens_export", "tom_weiss_run", "P20_03-04-2025"]):
        shin_file(folder / f"{name}.csv", seed)
    pd.read_csv(shin_file(folder / "P21.csv", 9)).drop(columns="time_s").to_csv(folder / "P21.csv", index=False)
    (folder / "notes.txt").write_text("")
    outcome = run()
    assert outcome.code == 0
    assert "notes.txt: the file is empty" in outcome.err
    for asked in ("xsens_export.csv: Whose is it?", "Is Tom Weiss a new", "Which day is 03-04-2025?", "P21.csv: "):
        assert asked in outcome.out
    run()
    [[waiting]] = intake.questions(workspace)
    assert (len(recordings.drafts(workspace)), athletes.listing(workspace)) == (3, [])

    intake.answer(workspace, [waiting.id], 200)
    athletes.add(workspace, "Tom Weiss")
    run()
    assert {name: found[0] for name, found in filed(workspace).items()} == {
        "P21.csv": "P21",
        "tom_weiss_run.csv": "Tom Weiss",
    }


@pytest.mark.parametrize("database", ["sqlite", "postgresql"], indirect=True)
def test_a_side_that_comes_later_joins_the_saved_one(run, folder, workspace, database, monkeypatch):
    monkeypatch.setenv("GAITCORE_DATABASE_URL", database or "")
    shin_file(folder / "P20_2025-03-04_right.csv", 1)
    run()
    [first] = recordings.listing(workspace)
    shin_file(folder / "P20_2025-03-04_left.csv", 2)
    run()
    assert [(each.id, each.profile.sides) for each in recordings.listing(workspace)] == [(first.id, BOTH)]


def test_sensors_that_stamp_their_own_times_are_paired_by_them(run, folder, workspace):
    stamps = ["LTibia_20250304_090001", "RTibia_20250304_090002", "LTibia_20250304_170001", "RTibia_20250304_170000"]
    for seed, stamp in enumerate(stamps):
        shin_file(folder / "P20" / f"{stamp}.csv", seed)
    run()
    assert set(filed(workspace)) == {f"{stamps[0]}.csv + {stamps[1]}.csv", f"{stamps[2]}.csv + {stamps[3]}.csv"}


def test_two_belts_are_paired_but_two_whole_runs_are_not(run, folder, workspace):
    made = synthetic_run(Runner(), 10, 200)
    time_s, whole = made.recording.main_channel.time_s, made.left_n + made.right_n
    for name, force in {"P1_L": made.left_n, "P1_R": made.right_n, "P2_L": whole, "P2_R": whole + 1}.items():
        pd.DataFrame({"time_s": time_s, "force_vertical_n": force}).to_csv(folder / f"{name}.csv", index=False)
    run()
    sides = {name: found[2] for name, found in filed(workspace).items()}
    assert sides == {"P1_L.csv + P1_R.csv": BOTH, "P2_L.csv": (), "P2_R.csv": ()}


def test_a_manifest_goes_before_the_names_and_a_bad_one_files_nothing(run, folder, workspace, tmp_path):
    for seed, name in enumerate(["a", "b", "P9_left"]):
        shin_file(folder / f"{name}.csv", seed)
    rows = "file;Athlete;date;mass;speed;side\na.csv;Jo;4.3.2025;58,5;3;L\nb.csv;Jo;4.3.2025;58,5;3;R\n"
    (manifest := tmp_path / "list.csv").write_text(rows + "P9_left.csv;Kim;soon;;;right\n")
    assert 'The date is "soon"' in run("--manifest", manifest).err
    assert recordings.drafts(workspace) == recordings.listing(workspace) == []

    manifest.write_text(rows + "P9_left.csv;Kim;2025-03-05 09:30;;;right\nc.csv;Jo;;;;\n")
    assert "c.csv, which is not there" in run("--manifest", manifest).err
    assert filed(workspace) == {
        "a.csv + b.csv": ("Jo", "2025-03-04", BOTH),
        "P9_left.csv": ("Kim", "2025-03-05", ("right",)),
    }
    conditions = recordings.listing(workspace)[1].conditions
    assert (conditions.mass_kg, conditions.speed_m_s) == (58.5, 3)


def test_a_file_that_is_being_written_waits_and_one_that_had_paused_goes_on(run, folder, workspace, monkeypatch):
    lines = shin_file(path := folder / "P20.csv", 1, seconds=12).read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:600]))
    with monkeypatch.context() as patched:
        patched.setattr(importing, "QUIET_S", 600)
        patched.setattr(importing, "sleep", lambda _: path.write_text("".join(lines[:1201])))
        assert "Still being written" in run().out
    assert recordings.listing(workspace) == recordings.drafts(workspace) == []
    run()
    [short] = recordings.listing(workspace)
    path.write_text("".join(lines))
    assert "has grown" in run().out
    [whole] = recordings.listing(workspace)
    assert (whole.id, round(short.profile.duration_s), round(whole.profile.duration_s)) == (short.id, 6, 12)
    assert len(list(workspace.folder.glob("files/*"))) == 1


def test_a_copy_counts_once_an_erased_athlete_stays_erased_and_a_changed_file_asks(run, folder, workspace):
    shutil.copy(shin_file(folder / "P20_2025-03-04.csv", 1), folder / "P20_2025-03-04 copy.csv")
    shin_file(folder / "P21_2025-03-04.csv", 2)
    run()
    erasing.erase_athlete(workspace, athletes.listing(workspace)[0].id)
    shin_file(folder / "P21_2025-03-04.csv", 3)
    assert "Is this another session?" in run().out
    assert [each.athlete.name for each in recordings.listing(workspace)] == ["P21"]


def test_a_manifest_reaches_large_files_that_are_still_to_be_read(folder, workspace, monkeypatch):
    monkeypatch.setattr(intake, "LONG_FROM_BYTES", 0)
    for seed, name in enumerate(["a.csv", "b.csv"]):
        intake.receive(workspace, upload_bytes(workspace, f"week/{name}", shin_file(folder / name, seed).read_bytes()))
    rows = manifests.rows_in("list.csv", b"file,athlete,speed,side\na.csv,Jo,12.6 km/h,l\nb.csv,Jo,12.6 km/h,r\n")
    assert manifests.apply(workspace, rows) == 2
    run_pending(workspace.store)
    [draft] = recordings.drafts(workspace)
    assert (draft.profile.sides, draft.conditions.speed_m_s) == (BOTH, pytest.approx(3.5))
    assert placing.places(workspace, [draft]) == {draft.id: placing.Place("Jo", "")}


def test_real_shins_in_two_files_give_what_they_give_in_one(run, folder, workspace, data):
    whole = data / "tibia-stroke" / "walker01.csv"
    table = pd.read_csv(whole).set_index("time_s")
    for side in BOTH:
        own = table.filter(like=side).rename(columns=lambda name: name.partition("_")[2])
        own.to_csv(folder / f"P20_2025-03-04_{side}.csv")
    run()
    [stored] = recordings.listing(workspace)
    paired, expected = (
        gaitcore.analyse(each) for each in (recordings.load(workspace, stored.id), gaitcore.read(whole))
    )
    assert set(expected.strides["side"]) == set(BOTH)
    pd.testing.assert_frame_equal(paired.strides[["side", "contact_s"]], expected.strides[["side", "contact_s"]])


@pytest.mark.slow
def test_a_watched_folder_goes_to_a_hosted_copy(cli, folder, store, workspace):
    shin_file(folder / "P20_2025-03-04_left.csv", 1)
    (folder / "P20_notes.txt").write_text("")
    token = bearer(add_user(store, "Coach"))["Authorization"].split()[1]
    with serving(store.data_dir, "--hosted") as url:
        assert "token is wrong" in cli("import", folder, "--to", url, "--token", "gait_wrong").err
        with running(
            [sys.executable, "-m", "gaitcore.cli", "import", folder, "--to", url, "--token", token, "--watch"]
        ):
            eventually(lambda: filed(workspace), "the first file is filed")
            shin_file(folder / "P20_2025-03-04_right.csv", 2)
            both = [("P20", "2025-03-04", BOTH)]
            eventually(lambda: list(filed(workspace).values()) == both, "the two are paired")
