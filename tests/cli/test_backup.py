import shutil
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest

from gaitcore.cli.commands import worker
from gaitcore.demo.running import synthetic_run
from gaitcore.workspace import Store, Workspace, recordings
from gaitcore.workspace.intake import uploads
from gaitcore.workspace.storage import erasing
from tests.support import file_recording, upload_bytes

CSV = b"time_s,force_vertical_n\n" + b"".join(b"%.2f,%d\n" % (n / 100, 700 + n % 9) for n in range(400))
HARMS = {
    "missing": lambda path: path.unlink(),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:-100]),
    "changed": lambda path: path.write_bytes(path.read_bytes()[:-3] + b"123"),
}


@pytest.fixture
def stored(workspace):
    """Mia's upload. Noor's recording beside it comes to no harm."""
    file_recording(workspace, synthetic_run(duration_s=3, rate_hz=200).recording, "Noor")
    draft = uploads.finish(workspace, upload_bytes(workspace, "tempo.csv", CSV))
    return recordings.update(workspace, draft.id, athlete_name="Mia")


@pytest.fixture
def here(cli, store):
    return lambda *arguments: cli(*arguments, "--data-dir", store.data_dir)


@pytest.fixture
def good(here, stored, tmp_path):
    assert here("backup", tmp_path / "b.zip").code == 0
    return (tmp_path / "b.zip").read_bytes()


def test_the_commands_move_a_workspace(cli, workspace, good, tmp_path):
    ended = cli("restore", tmp_path / "b.zip", "--data-dir", tmp_path / "new")
    assert (ended.code, ended.out) == (0, f"Restored 2 recordings into {tmp_path / 'new'}\n")
    with closing(Store(tmp_path / "new")) as moved:
        assert recordings.listing(Workspace(moved)) == recordings.listing(workspace)


@pytest.mark.parametrize(
    "command", ["backup b.zip", "check", "users list", "users token A", "users remove A", "worker"]
)
def test_a_mistyped_folder_does_not_become_a_workspace(cli, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(worker, "_PATIENCE_S", 0)
    assert "no workspace" in cli(*command.split(), "--data-dir", "typo").err
    assert not list(tmp_path.iterdir())


def test_a_worker_waits_for_the_workspace_that_its_server_is_making(tmp_path, monkeypatch, migrated_sqlite):
    clock = SimpleNamespace(monotonic=lambda: 0, sleep=lambda _: shutil.copy(migrated_sqlite, tmp_path))
    monkeypatch.setattr(worker, "time", clock)
    with closing(worker._workspace_once_made(tmp_path)) as found:
        assert recordings.listing(Workspace(found)) == []


@pytest.mark.parametrize("harm", HARMS)
def test_damaged_samples_are_named_kept_apart_and_rebuilt(cli, here, workspace, stored, good, tmp_path, harm):
    before = np.array(recordings.load(workspace, stored.id).main_channel.values)
    HARMS[harm](workspace.folder / "readings" / stored.reading / "0.npy")
    ended = here("backup", tmp_path / "b.zip")
    assert (ended.code, "Mia: “tempo”" in ended.err, "Noor" in ended.err) == (1, True, False)
    assert (tmp_path / "b.zip").read_bytes() == good

    ended = cli("restore", tmp_path / "b.incomplete.zip", "--data-dir", tmp_path / "new")
    assert (ended.code, "Restored 2" in ended.out, "Mia: “tempo”" in ended.err) == (1, True, True)
    for folder in (tmp_path / "new", workspace.store.data_dir):
        ended = cli("check", "--data-dir", folder)
        assert (ended.code, "rebuilt" in ended.out) == (0, True)
        with closing(Store(folder)) as mended:
            np.testing.assert_array_equal(recordings.load(Workspace(mended), stored.id).main_channel.values, before)
    assert here("backup", tmp_path / "b.zip").code == 0


@pytest.mark.parametrize("harm", HARMS)
def test_a_damaged_upload_is_named_until_it_is_sent_again(here, workspace, stored, good, tmp_path, harm):
    HARMS[harm](workspace.folder / "files" / stored.files[0]["sha256"])
    for command in (["check"], ["backup", tmp_path / "b.zip"], *[["backup", tmp_path / "other.zip"]] * 2):
        ended = here(*command)
        assert (ended.code, "Mia: “tempo”" in ended.err, "its upload tempo.csv" in ended.err) == (1, True, True)
    assert sorted(path.name for path in tmp_path.glob("*.zip")) == ["b.incomplete.zip", "b.zip", "other.zip"]
    assert (tmp_path / "b.zip").read_bytes() == good
    uploads.finish(workspace, upload_bytes(workspace, "tempo.csv", CSV))
    assert here("check").code == 0


def test_samples_that_have_no_hashes_are_checked_by_their_length(here, workspace, stored):
    folder = workspace.folder / "readings" / stored.reading
    (folder / "hashes.json").unlink()
    assert "rebuilt" not in here("check").out
    HARMS["cut"](folder / "0.npy")
    assert "rebuilt" in here("check").out


def lose_rows(path):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DELETE FROM recordings WHERE name = 'tempo'")


def start_anew(path):
    shutil.rmtree(path.parent)
    Store(path.parent).close()


@pytest.mark.parametrize(
    ("harm", "said"),
    [
        (lambda path: path.write_bytes(b""), "is empty"),
        (lambda path: path.write_bytes(path.read_bytes()[:-20000]), "database"),
        (lambda path: path.write_bytes(path.read_bytes()[:-20000] + bytes(20000)), "database"),
        (lose_rows, "does not know"),
        (start_anew, "does not know"),
    ],
)
def test_a_damaged_database_never_replaces_a_good_backup(here, store, good, tmp_path, harm, said):
    store.close()
    harm(store.data_dir / "gaitcore.db")
    ended = here("backup", tmp_path / "b.zip")
    assert (ended.code, said in ended.err) == (1, True)
    assert (tmp_path / "b.zip").read_bytes() == good


def test_what_was_erased_on_purpose_leaves_the_next_backup(here, workspace, stored, good, tmp_path):
    erasing.erase_athlete(workspace, stored.athlete.id)
    assert here("backup", tmp_path / "b.zip").code == 0
    assert len((tmp_path / "b.zip").read_bytes()) < len(good)
