"""Give the files that wait what a manifest says of them, which goes before what their names suggest."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import PurePosixPath

from gaitcore.errors import InvalidValueError, NotFoundError
from gaitcore.readers.manifest import entries_in
from gaitcore.recording import Conditions
from gaitcore.settings import given
from gaitcore.workspace import recordings
from gaitcore.workspace.intake import pairing, rereading, uploads
from gaitcore.workspace.intake.suggestions import suggest_start
from gaitcore.workspace.names import checked_name, tidy
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.base import now

Rows = dict[str, dict[str, str]]
"""By the file's path."""
_HEADINGS = {"participant": "athlete", "start": "date"}


def rows_in(path: str, content: bytes, encoding: str | None = None) -> Rows:
    """A manifest names files from the folder that it lies in."""
    rows, manifest = {}, PurePosixPath(path)
    for entry in entries_in(content, manifest.name, encoding):
        row = {_HEADINGS.get(key.lower(), key.lower()): cell for key, cell in entry.columns.items() if cell}
        try:
            Conditions.parse(row)
            _start(row, now())
            row |= {"athlete": checked_name(row["athlete"], "athlete")} if "athlete" in row else {}
        except InvalidValueError as error:
            raise InvalidValueError(f"{manifest.name}, {entry.file}: {error}") from error
        rows[tidy(str(manifest.parent / entry.file))] = row
    return rows


def _start(row: Mapping[str, str], own: datetime) -> datetime:
    """A date with no time keeps the recording's `own` time of that day."""
    if "date" not in row:
        return own
    with suppress(ValueError):
        if ":" in row["date"] and (stated := datetime.fromisoformat(row["date"])).year in range(1980, 2200):
            return stated if stated.tzinfo else stated.replace(tzinfo=own.tzinfo)
    if found := suggest_start(f"{row['date']}.csv", own):
        return found
    raise InvalidValueError(f'The date is "{row["date"][:40]}", but must be a past one like 2025-03-14 or 14.3.2025.')


def apply(workspace: Workspace, rows: Rows, hashes: Collection[str] | None = None) -> int:
    """To the uploads, and the drafts that have one of `hashes`, if given. Returns how many rows found their file."""
    # Uploads come first, so that one which becomes a draft meanwhile is among the one or the other.
    pending = uploads.listing(workspace)
    found = _matched(rows, [upload.path for upload in pending])
    for upload in pending:
        if upload.path in found:
            uploads.note_listed(workspace, upload, rows[found[upload.path]])
    drafts = [
        each
        for each in recordings.drafts(workspace)
        if hashes is None or any(file["sha256"] in hashes for file in each.files)
    ]
    found |= _matched(rows, [pairing.path_of(file) for each in drafts for file in each.files])
    for stored in drafts:
        describe(workspace, stored, [rows.get(found.get(pairing.path_of(file), ""), {}) for file in stored.files])
    for stored in drafts:
        with suppress(NotFoundError):
            pairing.pair(workspace, stored.id)
    return len(set(found.values()))


def _matched(rows: Rows, paths: Collection[str]) -> dict[str, str]:
    """Each file's row. Either may have come without its folders, and then must fit only the other."""
    by_name = defaultdict(list)
    for listed in rows:
        by_name[listed.rpartition("/")[2]].append(listed)
    fits = {
        path: [
            listed
            for listed in by_name[path.rpartition("/")[2]]
            if f"/{path}".endswith(f"/{listed}") or f"/{listed}".endswith(f"/{path}")
        ]
        for path in paths
    }
    taken = [own[0] for own in fits.values() if len(own) == 1]
    sure = {path: own[0] for path, own in fits.items() if len(own) == 1 and taken.count(own[0]) == 1}
    return sure | {path: path for path in paths if path in rows}


def describe(workspace: Workspace, stored: StoredRecording, rows: list[dict[str, str]]) -> None:
    """Give a draft the row of each of its files. A side counts for a file of one limb."""
    if all(not row or row == file.get("listed") for file, row in zip(stored.files, rows, strict=True)):
        return
    said = {key: cell for row in reversed(rows) for key, cell in row.items()}
    conditions = replace(stored.conditions, **given(Conditions.parse(said)))
    if "side" in said and (len(rows) > 1 or pairing.is_one_limb(recordings.opened(workspace, stored))):
        sides = [row.get("side", own.side or "") for row, own in zip(rows, rereading.options_of(stored), strict=True)]
        pairing.set_sides(workspace, stored.id, sides)
    recordings.update(workspace, stored.id, start=_start(said, stored.start), conditions=conditions)
    with workspace.writing() as session:
        draft = workspace.recording_row(session, stored.id, lock=True)
        draft.files = [file | {"listed": row} if row else file for file, row in zip(draft.files, rows, strict=False)]
