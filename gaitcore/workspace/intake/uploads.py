"""Files that arrive in chunks. They wait in `incoming/` until they are whole and have been read."""

import json
import re
import shutil
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import IO

from gaitcore.errors import GaitcoreError, InvalidValueError, LimitError, NotFoundError, StorageError
from gaitcore.progress import Progress, no_progress, part_of
from gaitcore.readers import EDITION, ReadOptions, describe, read
from gaitcore.readers.description import Description
from gaitcore.readers.limits import MOST_FILE_BYTES
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.workspace import recordings
from gaitcore.workspace.access import Role
from gaitcore.workspace.intake import layouts
from gaitcore.workspace.intake.suggestions import suggest_start
from gaitcore.workspace.names import tidy
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage.erasing import remove_unused_uploads
from gaitcore.workspace.storage.files import file_hash, keep_file, new_folder, storing, sync
from gaitcore.workspace.store import DatabaseAwayError
from gaitcore.workspace.tables.base import new_id, now
from gaitcore.workspace.tables.core import RecordingRow
from gaitcore.zones import local_zone, with_zone, zone_named

LARGEST_FILE_BYTES = MOST_FILE_BYTES
CHUNK_BYTES = 8 << 20
_ABANDONED_AFTER_S = 24 * 3600


@dataclass(frozen=True)
class Question:
    """`option` is the field of `ReadOptions` that answers it, and `given` holds the answers so far."""

    sentence: str
    option: str
    layout: str
    parts: tuple[str, ...]
    given: ReadOptions


@dataclass(frozen=True)
class Upload:
    """`question` is what the user must answer before the file can be read. `zone` is the sender's time zone."""

    id: str
    name: str
    size: int
    modified: datetime | None
    question: Question | None = None
    zone: str | None = None


def begin(
    workspace: Workspace, name: str, size: int, modified: datetime | None = None, zone: str | None = None
) -> Upload:
    """`modified` dates the recording when neither the file nor its name does. Local times are in the `zone` named."""
    workspace.require(Role.COACH)
    name = tidy(re.split(r"[/\\]", name)[-1])[-255:] or "recording"
    if size < 0:
        raise InvalidValueError(f"{name}: the size is given as {size} bytes.")
    if size > LARGEST_FILE_BYTES:
        raise LimitError(f"{name}: the file has {size >> 30:,} GB, and {LARGEST_FILE_BYTES >> 30} GB is the most.")
    _sweep(workspace)
    with storing():
        free = shutil.disk_usage(workspace.store.data_dir).free
    if size > free:
        raise StorageError(f"{name}: the disk is too full, with {free >> 20:,} MB for a file of {size >> 20:,} MB.")
    return _create(workspace, Upload(new_id(), name, size, modified, zone=zone if zone_named(zone) else None))


def _create(workspace: Workspace, upload: Upload, content: Path | None = None) -> Upload:
    with new_folder(workspace.folder / "incoming" / upload.id, durable=False) as draft:
        modified = upload.modified and upload.modified.isoformat()
        described = {"name": upload.name, "size": upload.size, "modified": modified, "zone": upload.zone}
        (draft / "upload.json").write_text(json.dumps(described), "utf-8")
        if content:
            keep_file(content, draft / "data")
        (draft / "data").touch()
    return upload


def copy(workspace: Workspace, upload_id: str) -> Upload:
    """Another upload of the same bytes, for another of the file's parts."""
    upload = replace(get(workspace, upload_id), id=new_id(), question=None)
    return _create(workspace, upload, _folder(workspace, upload_id) / "data")


def append(workspace: Workspace, upload_id: str, offset: int, chunk: IO[bytes], length: int) -> None:
    """Write a chunk. One that is sent twice does no harm."""
    upload, path = get(workspace, upload_id), _folder(workspace, upload_id) / "data"
    if not 0 <= offset <= path.stat().st_size or offset + length > upload.size:
        raise InvalidValueError(f"{upload.name}: a part of the file arrived out of place. Upload it again.")
    try:
        with storing(), path.open("r+b") as file:
            file.seek(offset)
            shutil.copyfileobj(chunk, file)
    except GaitcoreError:
        discard(workspace, upload_id)
        raise


def finish(
    workspace: Workspace, upload_id: str, options: ReadOptions = ReadOptions(), progress: Progress = no_progress
) -> StoredRecording:
    """Read a whole upload into a draft, which takes the upload's id, so that finishing twice stores one.

    What `options` leaves open is taken from the corrections remembered for the file's layout. A file that needs
    an answer raises `NeedsAnswerError` and waits. Any other fault of the file or the disk discards it.
    """
    workspace.require(Role.COACH)
    try:
        stored = recordings.get(workspace, upload_id)
    except NotFoundError:
        upload = get(workspace, upload_id)
        try:
            with local_zone(zone_named(upload.zone)):
                stored = _import(workspace, upload, options, progress)
        except (NeedsAnswerError, DatabaseAwayError):
            raise
        except GaitcoreError:
            discard(workspace, upload_id)
            raise
    discard(workspace, upload_id)
    return stored


def _import(workspace: Workspace, upload: Upload, given: ReadOptions, progress: Progress) -> StoredRecording:
    path = _folder(workspace, upload.id) / "data"
    if (arrived := path.stat().st_size) != upload.size:
        raise InvalidValueError(f"{upload.name}: only {arrived:,} of {upload.size:,} bytes arrived. Upload it again.")
    description = describe(path, given, name=upload.name)
    options = layouts.recalled(workspace, description, given)
    if options != given:
        try:
            describe(path, options, name=upload.name)
        except GaitcoreError:
            options = given
    try:
        recording = read(path, options, name=upload.name, progress=part_of(progress, 0, 0.8), scratch=path.parent)
    except NeedsAnswerError as error:
        _ask(path.parent, error, description, given)
        raise
    recording = replace(recording, name=_recording_name(upload, options), start=recording.start or _start(upload))
    if options.mass_kg:
        recording = recording.with_conditions(mass_kg=options.mass_kg)

    sha256 = file_hash(path)
    file = {"sha256": sha256, "name": upload.name, "size": upload.size, "layout": description.layout}
    file |= {"options": options.to_dict(), "remembered": options != given, "reader": EDITION}
    kept = workspace.folder / "files" / sha256
    keep_file(path, kept)
    try:
        stored = recordings.add(
            workspace,
            recording,
            files=[file],
            corrections=options.to_dict(),
            recording_id=upload.id,
            progress=part_of(progress, 0.85, 1),
        )
    except BaseException:
        with suppress(StorageError):
            remove_unused_uploads(workspace, {sha256})
        raise
    # Erasing an earlier recording of the same file meanwhile would have taken it.
    if not kept.exists():
        keep_file(path, kept)
    return stored


def _recording_name(upload: Upload, options: ReadOptions) -> str:
    stem = Path(upload.name.removesuffix(".gz")).stem
    return f"{stem}, {options.part}" if options.part else stem


def _start(upload: Upload) -> datetime:
    modified = upload.modified if upload.modified and 1980 < upload.modified.year < 2200 else now().astimezone()
    modified = with_zone(modified)
    return suggest_start(upload.name, modified) or modified


def _ask(folder: Path, error: NeedsAnswerError, description: Description, given: ReadOptions) -> None:
    question = Question(str(error), error.option, description.layout, description.parts, given)
    with storing():
        (folder / "question.tmp").write_text(json.dumps(asdict(question)), "utf-8")
        (folder / "question.tmp").replace(folder / "question.json")


def ready_to_read(workspace: Workspace, upload_id: str) -> None:
    """The upload is whole, and waits for no answer. From here on it survives a power cut, as its job will."""
    folder = _folder(workspace, upload_id)
    with storing():
        (folder / "data").touch()
        (folder / "question.json").unlink(missing_ok=True)
        for path in (folder / "data", folder / "upload.json", folder, folder.parent):
            sync(path)


def waiting(workspace: Workspace) -> list[Upload]:
    """Whole uploads that need an answer, by name."""
    workspace.require(Role.COACH)
    found = []
    for path in workspace.folder.glob("incoming/*/question.json"):
        with suppress(NotFoundError):
            found.append(get(workspace, path.parent.name))
    return sorted((upload for upload in found if upload.question), key=lambda upload: (upload.name, upload.id))


def get(workspace: Workspace, upload_id: str) -> Upload:
    folder, question = _folder(workspace, upload_id), None
    try:
        described = json.loads((folder / "upload.json").read_text("utf-8"))
    except (OSError, ValueError) as error:
        raise NotFoundError("That upload is no longer here. Upload the file again.") from error
    with suppress(OSError, ValueError):
        asked = json.loads((folder / "question.json").read_text("utf-8"))
        question = Question(**asked | {"parts": tuple(asked["parts"]), "given": ReadOptions.parse(asked["given"])})
    modified = described["modified"] and datetime.fromisoformat(described["modified"])
    return Upload(upload_id, described["name"], described["size"], modified, question, described.get("zone"))


def discard(workspace: Workspace, upload_id: str) -> None:
    with suppress(NotFoundError):
        shutil.rmtree(_folder(workspace, upload_id), ignore_errors=True)


def _folder(workspace: Workspace, upload_id: str) -> Path:
    workspace.require(Role.COACH)
    if not re.fullmatch(r"[0-9a-f]{16}", upload_id):
        raise NotFoundError("That upload is no longer here. Upload the file again.")
    return workspace.folder / "incoming" / upload_id


def _sweep(workspace: Workspace) -> None:
    """Drop uploads that were interrupted a day ago, and what a killed import had begun to write."""
    for path in [*workspace.folder.glob("incoming/*/data"), *workspace.folder.glob("readings/.*.tmp/0.npy")]:
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_S and not path.with_name("question.json").exists():
                _drop_unused_reading(workspace, path.parent.name)
                shutil.rmtree(path.parent)


def _drop_unused_reading(workspace: Workspace, upload_id: str) -> None:
    """An import that was killed just before its commit leaves a whole reading, under the upload's id."""
    with workspace.reading() as session:
        if session.get(RecordingRow, upload_id) is None:
            shutil.rmtree(workspace.folder / "readings" / upload_id, ignore_errors=True)
