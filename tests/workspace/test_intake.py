import errno
import io
import os
import re
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from unittest import mock

import numpy as np
import pytest
from sqlalchemy import event

from gaitcore.demo.overground import synthetic_trial
from gaitcore.errors import AccessError, GaitcoreError, InvalidValueError, StorageError
from gaitcore.readers import Correction, ReadOptions
from gaitcore.recording import Channel, Recording
from gaitcore.workspace import Access, Role, Workspace, audit, intake, jobs, recordings
from gaitcore.workspace.intake import layouts, outdated, rereading, uploads
from gaitcore.workspace.jobs.attempts import Stopped
from gaitcore.workspace.jobs.worker import run_pending
from gaitcore.workspace.storage import readings
from tests.support import upload_bytes

IN_KILONEWTONS = ReadOptions(corrections=(Correction("force_vertical_n", unit="kN"),))


def table(peak=3, step_s=0.01):
    return f"time_s,force_vertical_n\n0,1\n{step_s},2\n{2 * step_s},{peak}\n".encode()


def receive(workspace, content, name="run.csv"):
    return intake.receive(workspace, upload_bytes(workspace, name, content))


def peak_of(workspace, outcome):
    return recordings.load(workspace, outcome["recording"]).main_channel.peak


def stored_files(workspace):
    return [path for path in workspace.folder.rglob("*") if path.is_file()]


@pytest.fixture
def all_files_are_long(monkeypatch):
    monkeypatch.setattr(intake, "LONG_FROM_BYTES", 0)


def test_a_correction_reaches_waiting_and_later_files_but_not_filed_ones(workspace):
    first, waiting, filed = (receive(workspace, table(peak)) for peak in (3, 4, 5))
    recordings.update(workspace, filed["recording"], athlete_name="Ada")
    assert intake.correct(workspace, first["recording"], [IN_KILONEWTONS], remember=True)["followed"] == 1
    later = receive(workspace, table(6))
    assert [peak_of(workspace, each) for each in (first, waiting, filed, later)] == [3000, 4000, 5, 6000]
    assert len(list(workspace.folder.glob("readings/*"))) == 4

    intake.correct(workspace, later["recording"], [ReadOptions()], remember=True)
    assert peak_of(workspace, receive(workspace, table(7))) == 7


def test_a_corrected_rate_does_not_overrule_the_next_files_own(workspace):
    first, waiting = receive(workspace, table()), receive(workspace, table(4))
    intake.correct(workspace, first["recording"], [ReadOptions(rate_hz=500)], remember=True)
    outcomes = (first, waiting, receive(workspace, table(step_s=0.005)))
    assert [round(recordings.get(workspace, each["recording"]).profile.rate_hz) for each in outcomes] == [500, 100, 200]


def test_one_rate_answers_a_layout_and_is_remembered(workspace):
    for peak in (3, 4):
        assert "question" in receive(workspace, f"force_vertical_n\n100\n200\n{peak}00\n".encode())
    (group,) = intake.questions(workspace)
    with pytest.raises(InvalidValueError, match="Sampling rate"):
        intake.answer(workspace, [each.id for each in group], -5)
    assert intake.answer(workspace, [each.id for each in group], 300) == []
    receive(workspace, b"force_vertical_n\n100\n200\n900\n")
    read = [(each.profile.rate_hz, each.files[0]["remembered"]) for each in recordings.drafts(workspace)]
    assert (read, intake.questions(workspace)) == ([(300, False), (300, False), (300, True)], [])


def test_a_correction_that_fails_changes_nothing(workspace, monkeypatch):
    def full(*_args, **_kwargs):
        raise OSError(errno.ENOSPC, "No space left on device")

    outcome = receive(workspace, table())
    before = stored_files(workspace)
    with pytest.raises(GaitcoreError, match="absent"):
        intake.correct(workspace, outcome["recording"], [ReadOptions(sums=(("absent",),))], remember=True)
    with monkeypatch.context() as patch:
        patch.setattr(np, "save", full)
        with pytest.raises(StorageError, match="disk is full"):
            intake.correct(workspace, outcome["recording"], [IN_KILONEWTONS], remember=True)
    assert (peak_of(workspace, outcome), stored_files(workspace)) == (3, before)
    assert peak_of(workspace, receive(workspace, table(4))) == 4


def test_joining_twice_joins_once_and_a_file_is_not_joined_to_itself(workspace):
    ids = [receive(workspace, table(peak))["recording"] for peak in (3, 4, 3)]
    with pytest.raises(InvalidValueError, match="two different files"):
        intake.join(workspace, ids[::2])
    for _ in range(2):
        rereading.join_drafts(workspace, ids[:2])
    assert [channel.peak for channel in recordings.load(workspace, ids[0]).channels] == [3, 4]
    drafts = recordings.drafts(workspace)
    assert [each.id for each in drafts] == ids[::2]
    assert {draft: same.id for draft, same in intake.duplicates(workspace, drafts).items()} == {ids[2]: ids[0]}


@pytest.mark.usefixtures("all_files_are_long")
def test_a_long_import_is_one_job_however_often_it_is_asked_for(workspace):
    upload_id = upload_bytes(workspace, "day.csv", table())
    assert intake.receive(workspace, upload_id) == intake.receive(workspace, upload_id)
    assert (len(intake.open_jobs(workspace)), recordings.drafts(workspace)) == (1, [])
    run_pending(workspace.store)
    assert intake.receive(workspace, upload_id) == {"recording": upload_id}
    assert (intake.open_jobs(workspace), len(recordings.drafts(workspace))) == ([], 1)


@pytest.mark.usefixtures("all_files_are_long")
def test_a_cancelled_or_failed_import_leaves_nothing(workspace):
    jobs.cancel(workspace, receive(workspace, table())["job"])
    receive(workspace, b"", "empty.csv")
    run_pending(workspace.store)
    assert [job.error.split(":")[0] for job in intake.open_jobs(workspace)] == ["empty.csv"]
    assert (recordings.drafts(workspace), stored_files(workspace)) == ([], [])


@pytest.mark.parametrize("stop_at", [0.85, 1])
def test_an_import_that_is_stopped_keeps_only_its_upload_and_runs_again(workspace, stop_at):
    def progress(share):
        if share >= stop_at:
            raise Stopped

    upload_id = upload_bytes(workspace, "day.csv", table())
    with pytest.raises(Stopped):
        uploads.finish(workspace, upload_id, progress=progress)
    assert {path.parent.name for path in stored_files(workspace)} == {upload_id}
    assert uploads.finish(workspace, upload_id).id == uploads.finish(workspace, upload_id).id
    assert len(recordings.drafts(workspace)) == 1


def test_an_abandoned_upload_is_swept_and_one_with_a_question_is_not(workspace):
    uploads.begin(workspace, "cut.csv", 100)
    receive(workspace, b"100\n800\n300\n", "bare.txt")
    for path in workspace.folder.glob("incoming/*/data"):
        os.utime(path, (0, 0))
    fresh = uploads.begin(workspace, "next.csv", 100)
    kept = {path.name for path in workspace.folder.glob("incoming/*")}
    assert kept == {fresh.id, uploads.waiting(workspace)[0].id}


@pytest.mark.parametrize("committed", [True, False])
def test_the_sweep_takes_a_killed_imports_reading_only_if_no_recording_has_it(workspace, monkeypatch, committed):
    upload_id = upload_bytes(workspace, "run.csv", table())
    with monkeypatch.context() as killed:
        killed.setattr(uploads, "discard", lambda *_: None)
        intake.receive(workspace, upload_id)
    if not committed:
        with workspace.writing() as session:
            session.delete(workspace.recording_row(session, upload_id))
    os.utime(workspace.folder / "incoming" / upload_id / "data", (0, 0))
    uploads.begin(workspace, "next.csv", 100)
    assert (workspace.folder / "readings" / upload_id).exists() == committed


@contextmanager
def losing_the_answer_to_a_commit(store):
    def commit(connection, real=store.engine.dialect.do_commit):
        real(connection)
        if wrote:
            wrote.clear()
            raise store.engine.dialect.loaded_dbapi.OperationalError("the connection was closed")

    def note(_connection, _cursor, statement, *_):
        wrote.extend(re.findall("(?:INSERT INTO|UPDATE) recordings", statement))

    wrote = []
    event.listen(store.engine, "after_cursor_execute", note)
    with mock.patch.object(store.engine.dialect, "do_commit", commit), pytest.raises(StorageError, match="Try again"):
        yield
    event.remove(store.engine, "after_cursor_execute", note)


def test_samples_are_kept_when_the_database_commits_but_its_answer_is_lost(workspace):
    upload_id = upload_bytes(workspace, "run.csv", table())
    with losing_the_answer_to_a_commit(workspace.store):
        intake.receive(workspace, upload_id)
    outcome = intake.receive(workspace, upload_id)
    assert peak_of(workspace, outcome) == 3
    with losing_the_answer_to_a_commit(workspace.store):
        rereading.reread(workspace, upload_id, [IN_KILONEWTONS])
    assert peak_of(workspace, outcome) == 3000


def test_a_file_that_cannot_fit_is_refused_before_it_is_sent(workspace, monkeypatch):
    usage = uploads.shutil.disk_usage(workspace.store.data_dir)._replace(free=1 << 20)
    monkeypatch.setattr(uploads.shutil, "disk_usage", lambda _: usage)
    with pytest.raises(StorageError, match="1 MB for a file of 5 MB"):
        uploads.begin(workspace, "day.csv", 5 << 20)


def test_a_name_dates_the_recording(workspace):
    outcome = receive(workspace, table(), "run 2025-03-04.csv")
    assert recordings.get(workspace, outcome["recording"]).start.date() == datetime(2025, 3, 4, tzinfo=UTC).date()


def test_a_long_channel_is_stored_in_blocks_and_events_are_kept(workspace, monkeypatch):
    for module in ("gaitcore.recording", readings.__name__):
        monkeypatch.setattr(f"{module}.BLOCK_SAMPLES", 1000)
    trial = synthetic_trial()
    strided = Channel("x", np.arange(5000, dtype=np.float32)[::2], 1000, edges_mm=(0, 5), quantity="cop_ap")
    stored = recordings.add(workspace, Recording((*trial.channels, strided), events=trial.events))
    loaded = recordings.load(workspace, stored.id)
    np.testing.assert_array_equal(loaded.channels[-1].values, strided.values, strict=True)
    assert (loaded.events, loaded.channels[-1].edges_mm, stored.is_trial) == (trial.events, (0, 5), True)


def test_a_viewer_cannot_read_a_kept_file(workspace):
    stored = recordings.update(workspace, receive(workspace, table())["recording"], athlete_name="Ada")
    with pytest.raises(AccessError):
        rereading.description_of(Workspace(workspace.store, Access(role=Role.VIEWER)), stored, 0)


def stored_by_an_earlier_reader(workspace, content, gain):
    stored = recordings.update(workspace, receive(workspace, content)["recording"], athlete_name="Ada")
    today = recordings.load(workspace, stored.id)
    earlier = Recording(tuple(channel.with_values(gain * channel.values) for channel in today.channels))
    files = [{key: value for key, value in file.items() if key != "reader"} for file in stored.files]
    return recordings.replace_samples(workspace, stored.id, earlier, files)


def test_old_readings_are_compared_with_todays_and_kept_until_the_user_chooses(workspace):
    same, wrong, kept = (stored_by_an_earlier_reader(workspace, table(3 + gain), gain) for gain in (1, 2, 3))
    intake.check_old_readings(workspace)
    run_pending(workspace.store)
    assert ({each.id for each in outdated.differing(workspace)}, outdated.unchecked(workspace)) == (
        {wrong.id, kept.id},
        [],
    )
    assert 'The values of "force_vertical_n" would change' in recordings.load(workspace, wrong.id).warnings[0]
    assert [peak_of(workspace, {"recording": each.id}) for each in (same, wrong, kept)] == [4, 10, 18]

    intake.correct(workspace, wrong.id, rereading.options_of(wrong), remember=False)
    outdated.note(workspace, kept)
    assert [peak_of(workspace, {"recording": each.id}) for each in (wrong, kept)] == [5, 18]
    assert outdated.differing(workspace) == outdated.unchecked(workspace) == []


def test_an_upload_is_logged(workspace):
    receive(workspace, table())
    assert [(event.action, event.subject) for event in audit.listing(workspace)] == [("Uploaded", "run")]


def test_local_times_are_the_senders_and_the_zone_is_kept(workspace):
    content = b"time,force_vertical_n\n" + b"".join(b"2024-03-30 12:00:00.%d,5\n" % at for at in range(5))
    upload = uploads.begin(workspace, "run.csv", len(content), zone="Europe/Berlin")
    uploads.append(workspace, upload.id, 0, io.BytesIO(content), len(content))
    start = recordings.get(workspace, uploads.finish(workspace, upload.id).id).start
    assert start == datetime(2024, 3, 30, 11, tzinfo=UTC)
    assert start.replace(day=31).isoformat() == "2024-03-31T12:00:00+02:00"


def test_a_remembered_swap_of_sides_is_called_one():
    swap = Correction("left_force_n", side="right"), Correction("right_force_n", side="left")
    assert layouts.options_text(ReadOptions(corrections=swap)).startswith(
        "left and right swapped; “left_force_n” as the right side"
    )


@pytest.mark.parametrize("asked", [False, True])
def test_a_swap_of_sides_spreads_only_when_asked_and_what_spreads_is_marked(workspace, asked):
    def send(peak):
        content = f"time_s,left_force_n,right_force_n\n0,1,1\n0.01,{peak},2\n0.02,1,1\n"
        return receive(workspace, content.encode())["recording"]

    def read(recording_id):
        stronger = max(recordings.load(workspace, recording_id).channels, key=lambda each: each.peak)
        return stronger.side, recordings.get(workspace, recording_id).files[0]["remembered"]

    swap = Correction("left_force_n", side="right"), Correction("right_force_n", side="left")
    own, waiting = send(3), send(4)
    for corrections in (swap, (replace(swap[0], scale=2), swap[1])):
        intake.correct(workspace, own, [ReadOptions(corrections=corrections)], remember=True, sides_too=asked)
    others = ("right", True) if asked else ("left", False)
    assert [read(each) for each in (own, waiting, send(5))] == [("right", False), others, others]
