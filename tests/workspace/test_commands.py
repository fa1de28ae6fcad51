"""The commands of whoever runs a server lose nothing and revive nothing, on both databases."""

import io
import subprocess
import sys
import zipfile
from contextlib import closing

import pytest
from sqlalchemy import delete, inspect

from gaitcore.demo.running import synthetic_run
from gaitcore.errors import AccessError, GaitcoreError
from gaitcore.report import Report, ReportOptions
from gaitcore.workspace import Role, Store, Workspace, recordings
from gaitcore.workspace.accounts import access_grants, credentials, invitations, users
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.storage import checking
from gaitcore.workspace.tables.core import RecordingRow
from gaitcore.writing import write_file
from tests.hosting.people import PASSWORD, add_user
from tests.support import file_recording

RUN = synthetic_run(duration_s=2, rate_hz=100).recording
COMMANDS = ("backup b.zip", "check", "users list", "users add Ana", "serve --port 0")


@pytest.fixture
def run(cli, store, database, tmp_path, monkeypatch):
    """Runs a command in the store's folder with its database, unless given others."""
    monkeypatch.chdir(tmp_path)

    def run(command, folder=store.data_dir, url=database):
        monkeypatch.setenv("GAITCORE_DATABASE_URL", url or "")
        monkeypatch.setattr(sys, "stdin", io.StringIO(PASSWORD))
        return cli(*command.split(), "--data-dir", folder)

    return run


@pytest.fixture
def empty(database, request):
    """The URL of an empty database of the same kind, for the folder "new"."""
    return database and request.getfixturevalue("postgres").new_database()


def tables_in(folder, url):
    with closing(Store(folder, url, restoring=True)) as opened:
        return set(inspect(opened.engine).get_table_names())


@pytest.mark.parametrize("name", ["invoices", "events"])
def test_a_restore_leaves_another_programs_database_as_it_is(run, store, empty, tmp_path, name):
    run("backup b.zip")
    with closing(Store("new", empty, restoring=True)) as other, other.engine.begin() as connection:
        connection.exec_driver_sql(f"CREATE TABLE {name} (total INTEGER)")
    ended = run("restore b.zip", "new", empty)
    assert (ended.code, name in ended.err, tables_in("new", empty)) == (1, True, {name})
    assert not (tmp_path / "new/database.json").exists()


def test_a_backup_leaves_out_another_programs_tables(run, store):
    with store.engine.begin() as connection:
        connection.exec_driver_sql("CREATE TABLE invoices (total INTEGER)")
    run("backup b.zip")
    with zipfile.ZipFile("b.zip") as archive:
        assert "tables/invoices.jsonl" not in archive.namelist()
    assert "invoices" in run("restore b.zip").err


@pytest.mark.parametrize("recorded", [True, False], ids=["today's folder", "a folder of 0.2.0"])
def test_every_command_refuses_another_database(run, workspace, database, postgres, tmp_path, recorded):
    file_recording(workspace, RUN, "Mia")
    folder, fresh = workspace.store.data_dir, postgres.new_database()
    Store(tmp_path / "other", used := postgres.new_database()).close()
    if not recorded:
        (folder / "database.json").unlink()
    before = sorted(folder.iterdir())
    for url in [fresh, used, *[None] * bool(database)]:
        for command in COMMANDS:
            ended = run(command, url=url)
            assert (ended.code, "GAITCORE_DATABASE_URL" in ended.err) == (1, True), (command, url)
    assert "gaitcore restore" in run("users add Ana", url=fresh).err
    assert (sorted(folder.iterdir()), tables_in("unused", fresh), list(tmp_path.glob("*.zip"))) == (before, set(), [])
    assert run("check").code == 0
    if database:
        assert "holds none of them" in run("users add Ana", "mistyped").err


def test_recordings_that_the_database_has_lost_fail_a_backup_and_a_check(run, workspace, monkeypatch):
    monkeypatch.setattr(checking, "_SETTLING_S", 0)
    lost, _ = (file_recording(workspace, RUN, name) for name in ("Mia", "Noor"))
    with workspace.writing() as session:
        session.execute(delete(RecordingRow).where(RecordingRow.id == lost.id))
    for ended in (run("backup b.zip"), run("check")):
        assert (ended.code, lost.reading in ended.err) == (1, True)


@pytest.mark.parametrize("flags", ["", "--resume", "--end-links"])
def test_a_restore_suspends_users_tokens_and_links_until_they_are_resumed(run, workspace, empty, flags):
    stored, admin = file_recording(workspace, RUN, "Mia"), add_user(workspace.store, "Ana")
    token, invitation = credentials.add_token(admin, "Script"), invitations.invite(admin, "Ben", Role.COACH)
    kept, revoked = (
        shares.create(admin, Report("Run", "", []), ReportOptions(), 7, recording_ids=[stored.id]) for _ in range(2)
    )
    session = credentials.sign_in(workspace.store, "Ana", PASSWORD, "::1")
    run("backup b.zip")
    said = run(f"restore b.zip {flags}", "new", empty).out

    def works(attempt, *arguments):
        try:
            return bool(attempt(restored, *arguments))
        except GaitcoreError:
            return False

    def working():
        links = [works(shares.view, each.secret, "::1") for each in (kept, revoked)]
        others = works(credentials.user_of_token, token), works(invitations.look_up, invitation)
        return [works(credentials.sign_in, "Ana", PASSWORD, "::1"), *others, *links]

    with closing(Store("new", empty)) as restored:
        assert working() == [flags == "--resume"] * 5
        assert credentials.user_of_session(restored, session) is None
        if not flags:
            assert all(each in said for each in ("Ana, admin", "Script", "Ben", revoked.id, "users resume"))
            assert (run("users resume --end typo", "new", empty).code, any(working())) == (1, False)
            run(f"users resume --end {revoked.id}", "new", empty)
            assert working() == [True, True, True, True, False]
        elif flags == "--end-links":
            run("users resume", "new", empty)
            assert working() == [True, False, False, False, False]
        assert access_grants.suspended(restored) == []


def test_a_user_who_is_reset_after_a_restore_needs_no_resuming(run, store, empty):
    add_user(store, "Ana"), add_user(store, "Ben")
    run("backup b.zip"), run("restore b.zip", "new", empty), run("users reset Ana", "new", empty)
    with closing(Store("new", empty)) as restored:
        assert credentials.sign_in(restored, "Ana", PASSWORD, "::1")
        with pytest.raises(AccessError, match="resume"):
            credentials.sign_in(restored, "Ben", PASSWORD, "::1")


def test_a_second_team_is_confirmed_and_can_be_renamed_and_removed(run, store):
    assert run("users add Ana --team Harriers").code == 0
    assert "--new-team" in run("users add Ben --team Hariers").err
    assert run("users add Ben --team Rowrs --new-team").code == 0
    ben = Workspace(store, users.named(store, "Ben").access)
    file_recording(ben, RUN, "Mia"), file_recording(Workspace(store), RUN, "Noor")
    assert "already" in run("users rename-team Rowrs harriers").err
    assert run("users rename-team Rowrs Rowers").code == 0
    assert "--erase" in run("users remove-team Rowers").err
    assert "first team" in run("users remove-team Harriers --erase").err
    assert run("users remove-team Rowers --erase").code == 0
    assert (list(users.team_names(store).values()), ben.folder.exists()) == (["Harriers"], False)
    assert (len(recordings.listing(Workspace(store))), run("check").code, run("users add Ben").code) == (1, 0, 0)


@pytest.mark.slow
def test_the_draft_of_a_killed_backup_goes_with_the_next_but_not_while_it_is_written(tmp_path):
    script = """if True:
        import sys, pathlib, gaitcore.writing
        with gaitcore.writing.whole_file(pathlib.Path(sys.argv[1])) as draft:
            draft.write(b"half"), draft.flush(), print(flush=True), input()"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, tmp_path / "monday.zip"], **pipes) as writer:
        writer.stdout.readline()
        write_file(tmp_path / "tuesday.zip", b"whole")
        assert len(list(tmp_path.iterdir())) == 2
        writer.kill()
    write_file(tmp_path / "tuesday.zip", b"whole")
    assert [path.name for path in tmp_path.iterdir()] == ["tuesday.zip"]
