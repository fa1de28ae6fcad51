"""Read a recording's kept files again: with corrections, or joined with other files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from gaitcore.errors import InvalidValueError, NotFoundError, StorageError
from gaitcore.progress import Progress, in_turn, no_progress, part_of
from gaitcore.readers import EDITION, ReadOptions, describe, join, read
from gaitcore.readers.description import Description
from gaitcore.recording import Quantity, Recording
from gaitcore.workspace import recordings
from gaitcore.workspace.access import Access, Role
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage import erasing


def name_of(file_name: str, options: ReadOptions) -> str:
    stem = Path(file_name.removesuffix(".gz")).stem
    return f"{stem}, {options.part}" if options.part else stem


def options_of(stored: StoredRecording) -> list[ReadOptions]:
    """How each of a recording's files was read."""
    return [ReadOptions.parse(file.get("options", stored.corrections)) for file in stored.files]


def description_of(workspace: Workspace, stored: StoredRecording, at: int) -> Description:
    file = stored.files[at]
    return describe(_kept(workspace, file), options_of(stored)[at], name=file["name"])


def swaps_sides(workspace: Workspace, stored: StoredRecording, one: ReadOptions, other: ReadOptions) -> bool:
    """Whether two readings of its file give a leg opposite names: by a column's side, the sway or the direction."""
    sided = [
        (x.forward_axis, {(c.column, c.side, c.sign) for c in x.corrections if c.side or c.sign}) for x in (one, other)
    ]
    if sided[0] == sided[1]:
        return False
    file = stored.files[0]
    old, new = (describe(_kept(workspace, file), each, name=file["name"]) for each in (one, other))
    columns = {each.name: each for each in new.columns}
    return len({old.forward_axis, new.forward_axis} - {None}) == 2 or any(
        {was.side, now.side} == {"left", "right"} or (was.quantity == Quantity.COP_ML and was.sign != now.sign)
        for was in old.columns
        if (now := columns.get(was.name))
    )


def uncorrected(workspace: Workspace, stored: StoredRecording, at: int) -> ReadOptions:
    """A file's options, less all but the answers that it cannot be read without."""
    file, given = stored.files[at], options_of(stored)[at]
    options = ReadOptions(part=given.part)
    while question := describe(_kept(workspace, file), options, name=file["name"]).question:
        if getattr(options, question.option) == getattr(given, question.option):
            raise question
        options = replace(options, **{question.option: getattr(given, question.option)})
    return options


def reread(
    workspace: Workspace,
    recording_id: str,
    options: Sequence[ReadOptions],
    progress: Progress = no_progress,
    remembered: bool = False,
) -> StoredRecording:
    """Replace the samples by a reading with these options, one for each file. On failure nothing changes.

    `remembered` marks a reading whose options were chosen for another file.
    """
    stored = recordings.get(workspace, recording_id)
    if not stored.files:
        raise InvalidValueError(f"“{stored.name}” was not read from a file, so there is nothing to correct.")
    if len(options) != len(stored.files):
        raise InvalidValueError(f"“{stored.name}” has changed meanwhile. Reload the page, and correct it again.")
    files = [{**file, "remembered": remembered} for file in stored.files]
    return read_into(workspace, stored.id, files, options, progress)


def join_drafts(
    workspace: Workspace, recording_ids: Sequence[str], progress: Progress = no_progress, saved: bool = False
) -> StoredRecording:
    """Make one recording of several drafts, such as a belt or a shin each. The first takes the others' files.

    With `saved`, they may be filed already.
    """
    first, others = recordings.get(workspace, recording_ids[0]), []
    for other_id in recording_ids[1:]:
        try:
            others.append(recordings.get(workspace, other_id))
        except NotFoundError:
            if not any(file.get("joined") == other_id for file in first.files):
                raise
    if not saved and any(each.athlete for each in (first, *others)):
        raise InvalidValueError("One of these files has been saved meanwhile. Only files that wait can be joined.")
    # A job that runs a second time finds some of its work done.
    fresh = [other for other in others if not any(file.get("joined") == other.id for file in first.files)]
    files = [*first.files, *({**file, "joined": other.id} for other in fresh for file in other.files)]
    options = [each for stored in (first, *fresh) for each in options_of(stored)]
    if len({(file["sha256"], each.part) for file, each in zip(files, options, strict=True)}) < max(len(files), 2):
        raise InvalidValueError("Joining needs two different files. The same one twice would double its force.")
    joined = read_into(workspace, first.id, files, options, progress)
    for other in others:
        erasing.erase_recording(workspace, other.id)
    return joined


def read_into(
    workspace: Workspace,
    recording_id: str,
    files: Sequence[Mapping[str, Any]],
    options: Sequence[ReadOptions],
    progress: Progress,
) -> StoredRecording:
    recording = read_kept(workspace, files, options, part_of(progress, 0, 0.85))
    described = [
        {**file, "options": each.to_dict(), "reader": EDITION, "differs": ""}
        for file, each in zip(files, options, strict=True)
    ]
    return recordings.replace_samples(workspace, recording_id, recording, described, part_of(progress, 0.85, 1))


def with_clock(workspace: Workspace, recording_id: str) -> Recording:
    """The recording. Releases up to 0.2.0 did not store when its file begins, so that is read from the file."""
    recording = recordings.opened(workspace, stored := recordings.get(workspace, recording_id))
    if recording.clock_s is not None or not stored.files:
        return recording
    reader = Workspace(workspace.store, Access(workspace.team_id))
    return replace(recording, clock_s=read_kept(reader, stored.files, options_of(stored), no_progress).clock_s)


def read_kept(
    workspace: Workspace, files: Sequence[Mapping[str, Any]], options: Sequence[ReadOptions], progress: Progress
) -> Recording:
    parts = []
    for (file, stage), each in zip(in_turn(files, progress), options, strict=True):
        parts.append(read(_kept(workspace, file), each, name=file["name"], progress=stage, scratch=workspace.folder))
    return join(parts)


def _kept(workspace: Workspace, file: Mapping[str, Any]) -> Path:
    workspace.require(Role.COACH)
    path: Path = workspace.folder / "files" / file["sha256"]
    if not path.is_file():
        raise StorageError(f"{file['name']} is missing from the data folder. Upload it again.")
    return path
