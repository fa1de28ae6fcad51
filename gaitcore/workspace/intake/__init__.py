"""What the upload page asks for. Small files are read at once, and large ones by a job."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gaitcore.errors import GaitcoreError, InvalidValueError, NotFoundError
from gaitcore.progress import no_progress
from gaitcore.readers import ReadOptions
from gaitcore.workspace import jobs, recordings
from gaitcore.workspace.access import Role
from gaitcore.workspace.intake import layouts, outdated, pairing, placing, rereading, uploads
from gaitcore.workspace.intake.placing import duplicates as duplicates
from gaitcore.workspace.jobs import Job
from gaitcore.workspace.jobs.tasks import read_files
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace

LONG_FROM_BYTES = 16 << 20
_KIND = "read_files"


def _do(workspace: Workspace, arguments: Mapping[str, Any], size: int, title: str, key: str) -> dict[str, Any]:
    workspace.require(Role.COACH)
    if size < LONG_FROM_BYTES:
        return read_files.run(workspace, arguments, no_progress)
    job = jobs.submit(workspace, _KIND, arguments, title, f"{_KIND}:{key}")
    if job.arguments != arguments:
        raise InvalidValueError("This recording is being read already. Wait until that is done, or cancel it.")
    return {"job": job.id}


def receive(
    workspace: Workspace, upload_id: str, options: ReadOptions = ReadOptions(), load: int = 0, wait: bool = False
) -> dict[str, Any]:
    """Read a whole upload. Gives the id of its `recording` or its `job`, or else a `question`.

    `load` is the size of all the files that are being read with this one. With `wait`, no job is made.
    A folder's file may be `known` or `grown` instead.
    """
    with suppress(NotFoundError):
        return {"recording": recordings.get(workspace, upload_id).id}
    upload, arguments = uploads.get(workspace, upload_id), {"upload": upload_id, "options": options.to_dict()}
    uploads.ready_to_read(workspace, upload.id)
    return _do(workspace, arguments, 0 if wait else max(upload.size, load), f"Reading {upload.name}", upload.id)


def questions(workspace: Workspace) -> list[list[uploads.Upload]]:
    """The uploads that wait, in groups that one answer serves: the rate or scale of files of one layout."""
    groups: dict[tuple[str, str], list[uploads.Upload]] = {}
    for upload in uploads.waiting(workspace):
        assert upload.question is not None
        option, layout = upload.question.option, upload.question.layout
        shared = layout and option in ("rate_hz", "force_scale")
        groups.setdefault((option, layout if shared else upload.id), []).append(upload)
    return list(groups.values())


def answer(workspace: Workspace, upload_ids: Sequence[str], value: Any, remember: bool = True) -> list[str]:
    """Read waiting uploads with the answer, and give what went wrong with any. Each part chosen makes a draft."""
    work = []
    for upload in (uploads.get(workspace, upload_id) for upload_id in upload_ids):
        if (question := upload.question) is None:
            continue
        if value in (None, "", []):
            label = next(each.label for each in ReadOptions.declarations() if each.name == question.option)
            raise InvalidValueError(f"Give the {label.lower()} first.")
        for at, each in enumerate(value if question.option == "part" and isinstance(value, list) else [value]):
            options = replace(question.given, **{question.option: each})
            work.append((uploads.copy(workspace, upload.id) if at else upload, options))
            if remember and question.option in ("rate_hz", "force_scale"):
                layouts.add(workspace, question.layout, options)
    problems = []
    for upload, options in work:
        try:
            receive(workspace, upload.id, options, sum(each.size for each, _ in work))
        except GaitcoreError as error:
            problems.append(str(error))
    return problems


def correct(
    workspace: Workspace, recording_id: str, options: Sequence[ReadOptions], remember: bool, sides_too: bool = False
) -> dict[str, Any]:
    """Read a recording again. With `remember`, the drafts of its layout follow, and so do later files.

    A correction that swaps left and right is this file's alone, unless `sides_too`.
    """
    stored = recordings.get(workspace, recording_id)
    same_layout = _same_layout(workspace, stored) if remember else []
    arguments = {"reread": stored.id, "options": [each.to_dict() for each in options], "remember": remember}
    arguments |= {"alike": [each.id for each in same_layout], "sides_too": sides_too}
    return _do(workspace, arguments, _size([stored, *same_layout]), f"Reading “{stored.name}” again", stored.id)


def _same_layout(workspace: Workspace, stored: StoredRecording) -> list[StoredRecording]:
    """The other drafts of the same layout that were read in the same way, and so have the same faults."""

    def reading(each: StoredRecording) -> list[Any]:
        options = rereading.options_of(each)
        return [(file.get("layout"), own.for_layout()) for file, own in zip(each.files, options, strict=True)]

    if len(stored.files) != 1 or not stored.files[0].get("layout"):
        return []
    return [each for each in recordings.drafts(workspace) if each.id != stored.id and reading(each) == reading(stored)]


def join(workspace: Workspace, recording_ids: Sequence[str]) -> dict[str, Any]:
    if len(recording_ids) < 2:
        raise InvalidValueError("Tick the two or more files that are of one trial.")
    parts = [recordings.get(workspace, recording_id) for recording_id in recording_ids]
    return _do(workspace, {"join": list(recording_ids)}, _size(parts), f"Joining “{parts[0].name}”", parts[0].id)


def set_sides(workspace: Workspace, recording_id: str, sides: Sequence[str]) -> dict[str, Any]:
    """See `pairing.set_sides`."""
    stored = recordings.get(workspace, recording_id)
    arguments = {"pair": stored.id, "sides": list(sides)}
    return _do(workspace, arguments, _size([stored]), f"Reading “{stored.name}” again", stored.id)


def complete(workspace: Workspace, stored: StoredRecording) -> StoredRecording:
    """Give a draft that has just been saved its last visit's mass, and its other half if that was saved before."""
    stored = placing.carry_mass(workspace, stored)
    if both := pairing.partner(workspace, stored):
        outcome = _do(workspace, {"pair": stored.id}, _size(both), f"Joining “{stored.name}”", stored.id)
        return recordings.get(workspace, outcome.get("recording", both[0].id))
    return stored


def check_old_readings(workspace: Workspace) -> None:
    """In the background, find out which recordings of an earlier reader would be read differently today."""
    workspace.require(Role.COACH)
    if outdated.unchecked(workspace):
        jobs.submit(workspace, _KIND, {"check": True}, "Checking earlier uploads", f"{_KIND}:check")


def _size(listed: Sequence[StoredRecording]) -> int:
    return sum(file["size"] for stored in listed for file in stored.files)


def open_jobs(workspace: Workspace) -> list[Job]:
    """The readings that are under way or have failed. Those that are done or cancelled are cleared away."""
    found = []
    for job in jobs.listing(workspace, _KIND):
        if job.state in ("done", "cancelled"):
            dismiss(workspace, job.id)
        else:
            found.append(job)
    return found


def dismiss(workspace: Workspace, job_id: str) -> None:
    with suppress(NotFoundError):
        job = jobs.get(workspace, job_id)
        if job.state != "done" and "upload" in job.arguments:
            uploads.discard(workspace, job.arguments["upload"])
        jobs.dismiss(workspace, job_id)
