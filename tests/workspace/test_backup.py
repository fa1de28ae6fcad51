import io
import json
import zipfile
from contextlib import closing

import pytest

from gaitcore.analyses.symmetry import ANALYSIS, STEP_EDITS, THRESHOLDS
from gaitcore.demo.running import synthetic_run
from gaitcore.errors import InvalidValueError, StorageError
from gaitcore.workspace import Access, Store, Workspace, edits, recordings
from gaitcore.workspace.analysing import results
from gaitcore.workspace.backup import restore, save_backup, write_backup, write_team_backup
from gaitcore.workspace.intake import uploads
from gaitcore.workspace.storage import checking, erasing
from gaitcore.workspace.tables.core import TeamRow
from gaitcore.workspace.team import preset
from server import create_server
from tests.hosting.club import make_club
from tests.support import upload_bytes, write_csv


def fill(workspace, folder, athlete="Zoë"):
    content = write_csv(folder / "run.csv", synthetic_run(duration_s=8, rate_hz=200).recording).read_bytes()
    draft = uploads.finish(workspace, upload_bytes(workspace, "run.csv", content))
    edits.change(workspace, STEP_EDITS, lambda _: {"swapped": True, "excluded_s": [1.2]}, recording_id=draft.id)
    edits.change(workspace, THRESHOLDS, lambda _: {"running": {"peak_force": 2.5}})
    return recordings.update(workspace, draft.id, athlete_name=athlete)


def everything(workspace):
    return [
        (
            stored,
            results.result(workspace, ANALYSIS, stored.id, ANALYSIS.settings()).to_json(),
            (workspace.folder / "files" / stored.files[0]["sha256"]).read_bytes(),
        )
        for stored in recordings.listing(workspace)
    ]


@pytest.fixture
def backup(workspace, tmp_path):
    fill(workspace, tmp_path)
    with (tmp_path / "backup.zip").open("wb") as file:
        write_backup(workspace.store, file)
    return tmp_path / "backup.zip"


@pytest.mark.parametrize("into", ["sqlite", "postgresql"])
def test_a_restored_backup_gives_identical_results(workspace, backup, tmp_path, into, request):
    url = request.getfixturevalue("postgres").new_database() if into == "postgresql" else None
    with closing(Store(tmp_path / "restored", url)) as restored:
        assert restore(restored, backup) == 1
        assert everything(Workspace(restored)) == everything(workspace)
        fill(Workspace(restored), tmp_path, "Another")


def test_one_of_everything_goes_from_sqlite_to_postgresql_and_back_unchanged(tmp_path, postgres):
    def members(name):
        with zipfile.ZipFile(tmp_path / name) as archive:
            found = {each: archive.read(each) for each in archive.namelist() if each != "backup.json"}
        return {key: sorted(held.splitlines()) if key.startswith("tables") else held for key, held in found.items()}

    for at, url in enumerate([None, postgres.new_database(), None]):
        with closing(Store(tmp_path / str(at), url)) as store:
            restore(store, tmp_path / f"{at - 1}.zip") if at else make_club(store)
            assert save_backup(store, tmp_path / f"{at}.zip")[1] == []
    assert members("0.zip") == members("1.zip") == members("2.zip")
    assert all(members("2.zip")[f"tables/{name}.jsonl"] for name in ("users", "shares", "edits", "credentials"))


@pytest.mark.parametrize("name", ["0.npy", "edits.jsonl"])
def test_a_backup_that_lost_a_file_restores_nothing(backup, tmp_path, name):
    with zipfile.ZipFile(backup) as whole, zipfile.ZipFile(tmp_path / "less.zip", "w") as less:
        for each in (each for each in whole.namelist() if not each.endswith(name)):
            less.writestr(each, whole.read(each))
    with closing(Store(tmp_path / "restored")) as restored, pytest.raises(InvalidValueError, match="not a whole"):
        restore(restored, tmp_path / "less.zip")


def test_a_backup_that_does_not_read_back_replaces_nothing(store, backup, monkeypatch):
    def write_badly(store, target):
        write_backup(store, target)
        target.seek(9000)
        target.write(bytes(50))
        return []

    before = backup.read_bytes()
    monkeypatch.setattr("gaitcore.workspace.backup.write_backup", write_badly)
    with pytest.raises(StorageError, match="did not read back"):
        save_backup(store, backup)
    assert backup.read_bytes() == before


def test_a_recording_erased_during_a_backup_is_no_damage(workspace, backup, tmp_path, monkeypatch):
    doomed, files_of = [fill(workspace, tmp_path, "Leaving")], checking.files_of

    def erase_first(*arguments):
        while doomed:
            erasing.erase_athlete(workspace, doomed.pop().athlete.id)
        return files_of(*arguments)

    monkeypatch.setattr(checking, "files_of", erase_first)
    assert save_backup(workspace.store, backup) == (backup, [])
    with zipfile.ZipFile(backup) as archive:
        assert b"Leaving" not in archive.read("tables/athletes.jsonl")


def test_a_teams_download_names_what_is_damaged(workspace, tmp_path):
    stored = fill(workspace, tmp_path)
    (workspace.folder / "files" / stored.files[0]["sha256"]).unlink()
    answer = create_server(workspace.store).test_client().get("/backup.zip", buffered=True)
    assert "1 recording damaged" in answer.headers["Content-Disposition"]
    with zipfile.ZipFile(io.BytesIO(answer.data)) as archive:
        assert "Zoë: “run”" in archive.read("DAMAGED.txt").decode()


def test_restoring_never_replaces_data(workspace, backup):
    before = everything(workspace)
    with pytest.raises(InvalidValueError, match="already"):
        restore(workspace.store, backup)
    assert everything(workspace) == before


@pytest.mark.parametrize("damage", [lambda whole: whole[:-200], lambda whole: whole[:9000] + bytes(50) + whole[9050:]])
def test_a_damaged_backup_restores_nothing(backup, tmp_path, damage):
    backup.write_bytes(damage(backup.read_bytes()))
    with closing(Store(tmp_path / "restored")) as restored:
        with pytest.raises(InvalidValueError, match="not a whole Gaitcore backup"):
            restore(restored, backup)
        assert recordings.listing(Workspace(restored)) == []
        assert not [path for path in (restored.data_dir / "teams").rglob("*") if path.is_file()]


def test_limits_that_were_built_before_every_measure_decided_are_widened_and_typed_ones_stay(store, tmp_path):
    old = {"peak_force": 8.0, "step_time": 5.0, "flight_time": 14.0}
    stored = {
        "thresholds": {"running": old | {"flight_time": 12.0}},
        "built limits": {"running": {"thresholds": old, "people": 9, "recordings": 9}},
    }
    made = {"created_at": "2025-01-01T00:00:00"}
    rows = [
        {"id": kind[:5], "team_id": "local", "owner_id": "local", "kind": kind, "data": x} for kind, x in stored.items()
    ]
    with zipfile.ZipFile(tmp_path / "old.zip", "w") as archive:
        archive.writestr("backup.json", json.dumps({"format": 1, "revision": "0007"}))
        archive.writestr("tables/teams.jsonl", json.dumps({"id": "local", "name": "Old team", **made}))
        archive.writestr("tables/edits.jsonl", "\n".join(json.dumps(row | made) for row in rows))
    restore(store, tmp_path / "old.zip")
    assert preset.get(Workspace(store)).thresholds == {"running": {"peak_force": 8, "step_time": 9, "flight_time": 12}}


def test_a_backup_of_an_older_version_is_migrated_and_stray_paths_are_not_unpacked(store, tmp_path):
    team = {"id": "local", "name": "Old team", "created_at": "2025-01-01T00:00:00"}
    with zipfile.ZipFile(tmp_path / "old.zip", "w") as archive:
        archive.writestr("backup.json", json.dumps({"format": 1, "revision": "0001"}))
        archive.writestr("tables/teams.jsonl", json.dumps(team))
        archive.writestr("teams/../../stray.txt", "text")
    restore(store, tmp_path / "old.zip")
    assert not list(tmp_path.rglob("stray.txt"))
    with store.session() as session:
        assert session.get(TeamRow, "local").name == "Old team"
    assert fill(Workspace(store), tmp_path).athlete.name == "Zoë"


def test_a_teams_backup_holds_that_team_alone_and_opens_on_a_laptop(workspace, tmp_path):
    with workspace.store.session(writing=True) as session:
        session.add(TeamRow(id="club", name="Club"))
    club = Workspace(workspace.store, Access("club"))
    fill(workspace, tmp_path, "Not of the club")
    fill(club, tmp_path)
    write_team_backup(club, written := io.BytesIO())
    (tmp_path / "club.zip").write_bytes(written.getvalue())
    with zipfile.ZipFile(written) as archive:
        assert b"Not of the club" not in archive.read("tables/athletes.jsonl")
    with closing(Store(tmp_path / "laptop")) as laptop:
        restore(laptop, tmp_path / "club.zip")
        assert everything(Workspace(laptop)) == everything(club)
