from contextlib import closing

from gaitcore.demo.running import synthetic_run
from gaitcore.workspace import Store, Workspace, recordings
from tests.support import file_recording


def test_the_commands_move_a_workspace(cli, workspace, tmp_path):
    stored = file_recording(workspace, synthetic_run(duration_s=3).recording)
    assert cli("backup", tmp_path / "b.zip", "--data-dir", workspace.store.data_dir).code == 0
    assert "Restored 1" in cli("restore", tmp_path / "b.zip", "--data-dir", tmp_path / "new").out
    with closing(Store(tmp_path / "new")) as moved:
        assert recordings.listing(Workspace(moved)) == [stored]


def test_a_mistyped_folder_is_not_backed_up_as_an_empty_workspace(cli, tmp_path):
    assert "no workspace" in cli("backup", tmp_path / "b.zip", "--data-dir", tmp_path / "typo").err
    assert not list(tmp_path.iterdir())
