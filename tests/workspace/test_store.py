import errno
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime
from functools import cache

import numpy as np
import pandas as pd
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from gaitcore.analyses import analyses
from gaitcore.analyses.symmetry import ANALYSIS, STEP_EDITS
from gaitcore.demo import stories
from gaitcore.demo.running import synthetic_run
from gaitcore.demo.shin import synthetic_shins
from gaitcore.demo.walking import synthetic_walk
from gaitcore.errors import AccessError, InvalidValueError, MissingRateError, NotFoundError, ReadError, StorageError
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions
from gaitcore.workspace import Access, Role, Store, Workspace, athletes, demo, edits, recordings
from gaitcore.workspace.analysing import results
from gaitcore.workspace.intake import uploads
from gaitcore.workspace.migrations import all_tables
from gaitcore.workspace.storage import erasing
from gaitcore.workspace.tables.core import TeamRow
from tests.support import file_recording, upload_bytes

RUN = synthetic_run(duration_s=8, rate_hz=200).recording
CSV = b"time_s,force_vertical_n\n0,1\n0.01,2\n0.02,3\n"


def stored_files(workspace):
    return [path for path in workspace.folder.rglob("*") if path.is_file()]


def reopened(store):
    return Store(store.data_dir, store.engine.url.render_as_string(hide_password=False))


def test_the_migrations_build_the_declared_tables(store):
    with store.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), all_tables()) == []


def test_a_workspace_of_a_newer_version_is_refused(store):
    with store.session(writing=True) as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(StorageError, match="newer Gaitcore"):
        reopened(store)


def test_a_recording_survives_a_restart(workspace):
    start = datetime.fromisoformat("2025-03-01T09:30:00+05:30")
    stored = file_recording(workspace, replace(RUN, start=start), "Zoë")
    again = Workspace(reopened(workspace.store))
    loaded = recordings.load(again, stored.id)
    assert [athlete.name for athlete in athletes.listing(again)] == ["Zoë"]
    assert (loaded.start.isoformat(), loaded.conditions) == (start.isoformat(), RUN.conditions)
    for before, after in zip(RUN.channels, loaded.channels, strict=True):
        np.testing.assert_array_equal(before.values, after.values)
        assert (before.name, before.quantity, before.rate_hz) == (after.name, after.quantity, after.rate_hz)
    again.store.close()


def test_an_upload_is_kept_untouched_and_its_name_is_never_a_path(workspace):
    stored = uploads.finish(workspace, upload_bytes(workspace, "../../Müller é.csv", CSV))
    assert stored.files[0]["name"] == "Müller é.csv"
    assert (workspace.folder / "files" / stored.files[0]["sha256"]).read_bytes() == CSV


@pytest.mark.parametrize("content", [b"", b"hello\nworld\n"])
def test_a_bad_upload_stores_nothing(workspace, content):
    with pytest.raises(ReadError, match=r"bad\.csv"):
        uploads.finish(workspace, upload_bytes(workspace, "bad.csv", content))
    assert (recordings.drafts(workspace), stored_files(workspace)) == ([], [])


def test_a_full_disk_stores_nothing(workspace, monkeypatch):
    def full(*_args, **_kwargs):
        raise OSError(errno.ENOSPC, "No space left on device")

    upload_id = upload_bytes(workspace, "run.csv", CSV)
    monkeypatch.setattr(np, "save", full)
    with pytest.raises(StorageError, match="disk is full"):
        uploads.finish(workspace, upload_id)
    assert (recordings.drafts(workspace), stored_files(workspace)) == ([], [])


def test_an_upload_with_no_rate_waits_for_one(workspace):
    upload_id = upload_bytes(workspace, "force.txt", b"100\n800\n300\n")
    with pytest.raises(MissingRateError):
        uploads.finish(workspace, upload_id)
    assert [upload.id for upload in uploads.waiting(workspace)] == [upload_id]
    assert uploads.finish(workspace, upload_id, ReadOptions(rate_hz=300)).profile.rate_hz == 300
    assert uploads.waiting(workspace) == []


def test_erasing_keeps_a_file_until_its_last_recording_goes(workspace):
    first, second = (uploads.finish(workspace, upload_bytes(workspace, "run.csv", CSV)) for _ in range(2))
    athlete = recordings.update(workspace, second.id, athlete_name="One").athlete
    erasing.erase_recording(workspace, first.id)
    assert (workspace.folder / "files" / second.files[0]["sha256"]).exists()
    erasing.erase_athlete(workspace, athlete.id)
    assert (recordings.listing(workspace), stored_files(workspace)) == ([], [])


def test_one_name_is_one_athlete(workspace):
    assert file_recording(workspace, RUN, "Émile").athlete == file_recording(workspace, RUN, " émile ").athlete
    with pytest.raises(InvalidValueError, match="already an athlete"):
        athletes.add(workspace, "ÉMILE")


def test_uploads_at_once_for_a_new_name_make_one_athlete(workspace):
    drafts, together = [recordings.add(workspace, RUN) for _ in range(4)], threading.Barrier(4)

    def file(draft):
        together.wait()
        return recordings.update(workspace, draft.id, athlete_name="New").athlete.id

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(file, drafts))) == 1


def test_rights_are_checked_on_every_read_and_write(workspace):
    stored = file_recording(workspace, RUN)
    with workspace.store.session(writing=True) as session:
        session.add(TeamRow(id="other", name="Other"))
    for access in (Access("other"), Access(role=Role.VIEWER, athlete_ids=frozenset())):
        stranger = Workspace(workspace.store, access)
        assert recordings.listing(stranger) == athletes.listing(stranger) == []
        with pytest.raises(NotFoundError):
            results.result(stranger, ANALYSIS, stored.id, ANALYSIS.settings())
    with pytest.raises(AccessError):
        recordings.update(Workspace(workspace.store, Access(role=Role.VIEWER)), stored.id, name="Mine")


def test_edits_made_at_once_are_all_kept(workspace):
    stored = file_recording(workspace, RUN)

    def add(number):
        edits.change(workspace, "test", lambda old: [*(old or []), number], recording_id=stored.id)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(20)))
    assert sorted(edits.applying_to(workspace, ["test"], recording_id=stored.id)["test"]) == list(range(20))


def test_a_cached_result_equals_a_fresh_one_until_any_input_changes(workspace):
    stored, settings = file_recording(workspace, RUN), ANALYSIS.settings()

    def keep():
        return results.result(workspace, ANALYSIS, stored.id, settings, progress=lambda _: None)

    def cached(**changes):
        return results.cached(workspace, ANALYSIS, stored.id, replace(settings, **changes))

    assert keep().to_json() == cached().to_json()
    assert cached(cutoff_hz=30) is None
    recordings.update(workspace, stored.id, conditions=Conditions(mass_kg=50))
    assert cached() is None
    keep()
    edits.change(workspace, STEP_EDITS, lambda _: {"swapped": True}, recording_id=stored.id)
    assert cached() is None


@pytest.mark.parametrize(
    "analysis", [each for each in analyses().values() if not each.pools], ids=lambda each: each.name
)
def test_the_other_parts_of_a_page_find_the_result_that_the_first_made(workspace, monkeypatch, analysis):
    monkeypatch.setattr(results, "WORTH_KEEPING_S", np.inf)
    offered = (synthetic_run(duration_s=20), synthetic_walk(duration_s=20), synthetic_shins(duration_s=20))
    filed = (file_recording(workspace, each.recording) for each in offered)
    stored = next(each for each in filed if not analysis.unsuitable_reason(each.profile))
    asked = workspace, analysis, stored.id, analysis.settings()
    results.result(*asked)
    assert results.cached(*asked) is None
    first, found = results.unless_long(*asked), results.cached(*asked)
    assert found.to_json() == first.to_json()
    for name, table in first.tables().items():
        pd.testing.assert_frame_equal(found.tables()[name], table)


@cache
def first_of(story):
    first = next(iter(story.recordings(datetime.fromisoformat("2026-03-01T10:00Z"))))
    return [replace(first, channels=tuple(each.between(None, 6) for each in first.channels))]


def test_the_demo_is_removed_for_good_but_spares_real_uploads(workspace, monkeypatch):
    """With the first recording of each story, since the whole demo is long."""
    short = [
        replace(each, recordings=lambda _, each=each: first_of(each), series=None, stage_speeds=())
        for each in stories()
    ]
    monkeypatch.setattr(demo, "stories", lambda: short)
    demo.load_once(workspace)
    name = athletes.listing(workspace)[0].name
    upload = uploads.finish(workspace, upload_bytes(workspace, "run.csv", CSV))
    recordings.update(workspace, upload.id, athlete_name=name)
    demo.remove(workspace)
    demo.load_once(workspace)
    assert [stored.id for stored in recordings.listing(workspace)] == [upload.id]
    assert not any(athlete.synthetic for athlete in athletes.listing(workspace))
