"""All that is stored about one athlete, as the files of an archive."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd
from sqlalchemy import or_, select

from gaitcore.errors import StorageError
from gaitcore.recording import Channel
from gaitcore.report.archive import Entry, file_name
from gaitcore.report.tidy import csv_chunks
from gaitcore.results import plain
from gaitcore.trends.tables import session_table
from gaitcore.version import __version__
from gaitcore.workspace import athletes, audit
from gaitcore.workspace.access import Role
from gaitcore.workspace.recordings import StoredRecording, as_stored
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage.files import blocks
from gaitcore.workspace.storage.readings import open_reading
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.core import EditRow, RecordingRow
from gaitcore.workspace.team import history, preset

_SAMPLES_AT_ONCE = 200_000


def athlete_files(workspace: Workspace, athlete_id: str) -> Iterator[Entry]:
    """`athlete.json`, `sessions.csv` and a folder a recording, with private notes and what awaits erasing.

    A folder holds the files that were uploaded, untouched; a recording that came from none has a CSV a channel.
    Rights are checked at once, and the files are read as the archive is written.
    """
    workspace.require(Role.COACH)
    athlete = athletes.get(workspace, athlete_id)
    with workspace.reading() as session:
        own = select(RecordingRow).where(RecordingRow.athlete_id == athlete.id).order_by(RecordingRow.started_at)
        rows = session.scalars(own).all()
        ids = own.with_only_columns(RecordingRow.id).order_by(None)
        applying = select(EditRow).where(or_(EditRow.athlete_id == athlete.id, EditRow.recording_id.in_(ids)))
        edits: dict[str, dict[str, object]] = {}
        for edit in session.scalars(applying):
            edits.setdefault(edit.owner_id, {})[edit.kind] = edit.data
        listed = [as_stored(row) for row in rows]
    described = [
        {name: getattr(stored, name) for name in ("id", "name", "start", "conditions", "files", "corrections")}
        | {"folder": _folder(stored), "deleted_at": row.deleted_at, "edits": edits.get(stored.id, {})}
        for stored, row in zip(listed, rows, strict=True)
    ]
    whole = {"version": __version__, "exported_at": now(), "athlete": athlete, "preset": preset.get(workspace)}
    whole |= {"edits": edits.get(athlete.id, {}), "recordings": described}
    audit.record(workspace, "Exported all of an athlete's data", athlete)

    def entries() -> Iterator[Entry]:
        yield "athlete.json", [json.dumps(plain(whole), indent=1, ensure_ascii=False)]
        for stored in listed:
            yield from _recording_files(workspace, stored)
        # Last, since after a change of the preset every recording is analysed again.
        yield "sessions.csv", csv_chunks(session_table(history.complete(workspace, athlete.id).sessions))

    return entries()


def _folder(stored: StoredRecording) -> str:
    return f"recordings/{stored.start:%Y-%m-%d} {file_name(stored.name)} {stored.id[:6]}"


def _recording_files(workspace: Workspace, stored: StoredRecording) -> Iterator[Entry]:
    uploads = [(file["name"], workspace.folder / "files" / file["sha256"]) for file in stored.files]
    if uploads and all(path.is_file() for _, path in uploads):
        for name, path in uploads:
            yield f"{_folder(stored)}/{file_name(name)}", blocks_of(path)
        return
    try:
        channels = open_reading(workspace.folder / "readings" / stored.reading).channels
    except StorageError as error:
        yield f"{_folder(stored)}/missing.txt", [str(error)]
        return
    for channel in channels:
        yield f"{_folder(stored)}/{file_name(channel.name)}.csv", _samples(channel)


def blocks_of(path: Path) -> Iterable[bytes]:
    with path.open("rb") as file:
        yield from blocks(file)


def _samples(channel: Channel) -> Iterable[str]:
    for first in range(0, max(len(channel), 1), _SAMPLES_AT_ONCE):
        values = channel.values[first : first + _SAMPLES_AT_ONCE]
        time_s = channel.start_s + pd.RangeIndex(first, first + len(values)) / channel.rate_hz
        text = "".join(csv_chunks(pd.DataFrame({"time_s": time_s, channel.name: values})))
        yield text.partition("\n")[2] if first else text
