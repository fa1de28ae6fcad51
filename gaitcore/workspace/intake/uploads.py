"""Files that arrive in chunks. They wait in `incoming/` until they are whole and have been read."""

import json
import re
import shutil
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import IO

from gaitcore.errors import GaitcoreError, InvalidValueError, LimitError, NotFoundError, StorageError
from gaitcore.hashing import file_hash
from gaitcore.progress import Progress, no_progress, part_of
from gaitcore.readers import EDITION, ReadOptions, describe, read
from gaitcore.readers.description import Description
from gaitcore.readers.limits import MOST_FILE_BYTES
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.workspace import recordings
from gaitcore.workspace.access import Role
from gaitcore.workspace.intake import layouts, pairing
from gaitcore.workspace.intake.rereading import name_of
from gaitcore.workspace.intake.suggestions import states_time, suggest_side, suggest_speed, suggest_start
from gaitcore.workspace.names import tidy
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage.erasing import remove_unused_uploads
from gaitcore.workspace.storage.files import keep_file, new_folder, storing, sync
from gaitcore.workspace.store import DatabaseAwayError
from gaitcore.workspace.tables.base import new_id, now
from gaitcore.workspace.tables.core import RecordingRow
from gaitcore.zones import local_zone, with_zone, zone_named

LARGEST_FILE_BYTES = MOST_FILE_BYTES
CHUNK_BYTES = 8 << 20
_ABANDONED_AFTER_S = 24 * 3600
_MOST_FOLDERS = 12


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
    """`question` is what the user must answer before the file can be read. `zone` is the sender's time zone.

    `folder` is where it lay, when it came with a folder, and `listed` its row of a manifest.
    """

    id: str
    name: str
    size: int
    modified: datetime | None
    question: Question | None = None
    zone: str | None = None
    folder: str = ""
    listed: dict[str, str] = field(default_factory=dict)

    @property
    def path(self) -> str:
        return f"{self.folder}/{self.name}".lstrip("/")

    @property
    def asked(self) -> str:
        """The question, without the file's name and the advice for the command line."""
        sentence = self.question.sentence.removeprefix(f"{self.name}: ") if self.question else ""
        return sentence[:1].upper() + re.sub(r",? or pass --.*$", ".", sentence[1:])


def begin(
    workspace: Workspace, name: str, size: int, modified: datetime | None = None, zone: str | None = None
) -> Upload:
    """`modified` dates the recording when neither the file nor its name does. Local times are in the `zone` named."""
    workspace.require(Role.COACH)
    *folders, name = (tidy(part)[-255:] for part in re.split(r"[/\\]", name)[-_MOST_FOLDERS - 1 :])
    name, folder = name or "recording", "/".join(each for each in folders if each.strip("."))
    if size < 0:
        raise InvalidValueError(f"{name}: the size is given as {size} bytes.")
    if size > LARGEST_FILE_BYTES:
        raise LimitError(f"{name}: the file has {size >> 30:,} GB, and {LARGEST_FILE_BYTES >> 30} GB is the most.")
    _sweep(workspace)
    with storing():
        free = shutil.disk_usage(workspace.store.data_dir).free
    if size > free:
        raise StorageError(f"{name}: the disk is too full, with {free >> 20:,} MB for a file of {size >> 20:,} MB.")
    return _create(workspace, Upload(new_id(), name, size, modified, None, zone if zone_named(zone) else None, folder))


def _create(workspace: Workspace, upload: Upload, content: Path | None = None) -> Upload:
    with new_folder(workspace.folder / "incoming" / upload.id, durable=False) as draft:
        _describe(draft, upload)
        if content:
            keep_file(content, draft / "data")
        (draft / "data").touch()
    return upload


def _describe(folder: Path, upload: Upload) -> None:
    described = {key: getattr(upload, key) for key in ("name", "size", "zone", "folder", "listed")}
    described["modified"] = upload.modified and upload.modified.isoformat()
    (folder / "upload.tmp").write_text(json.dumps(described), "utf-8")
    (folder / "upload.tmp").replace(folder / "upload.json")


def note_listed(workspace: Workspace, upload: Upload, row: dict[str, str]) -> None:
    """One that has been read meanwhile is a draft now."""
    with storing(), suppress(FileNotFoundError):
        _describe(_folder(workspace, upload.id), replace(upload, listed=row))


def content(workspace: Workspace, upload_id: str) -> Path:
    return _folder(workspace, upload_id) / "data"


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
    workspace: Workspace,
    upload_id: str,
    options: ReadOptions = ReadOptions(),
    progress: Progress = no_progress,
    keep: bool = False,
) -> StoredRecording:
    """Read a whole upload into a draft, which takes the upload's id, so that finishing twice stores one.

    What `options` leaves open is taken from the corrections remembered for the file's layout. A file that needs
    an answer raises `NeedsAnswerError` and waits. Any other fault of the file or the disk discards it.
    With `keep`, the caller discards one that was read.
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
    if not keep:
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
    remembered, side = options != given, None if options.side else suggest_side(upload.path)
    # The side in a name may be an initial or a condition, so it counts only for one limb whose columns name none.
    if side and pairing.is_one_limb(recording) and not any(each.side for each in describe(path, options).columns):
        options = replace(options, side=side)
        recording = read(path, options, name=upload.name, progress=part_of(progress, 0.8, 0.85), scratch=path.parent)
    timed = bool(recording.start) or states_time(upload.path)
    recording = replace(recording, name=name_of(upload.name, options), start=recording.start or _start(upload))
    speed_m_s = recording.conditions.speed_m_s or suggest_speed(upload.path)
    recording = recording.with_conditions(mass_kg=options.mass_kg or recording.conditions.mass_kg, speed_m_s=speed_m_s)

    sha256 = file_hash(path)
    file = {"sha256": sha256, "name": upload.name, "size": upload.size, "layout": description.layout}
    file |= {"options": options.to_dict(), "remembered": remembered, "reader": EDITION}
    file |= {"folder": upload.folder, "timed": timed}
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


def _start(upload: Upload) -> datetime:
    modified = upload.modified if upload.modified and 1980 < upload.modified.year < 2200 else now().astimezone()
    modified = with_zone(modified)
    return suggest_start(upload.path, modified) or modified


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


def listing(workspace: Workspace) -> list[Upload]:
    """All that are not drafts yet, by name."""
    workspace.require(Role.COACH)
    found = []
    for path in workspace.folder.glob("incoming/*/upload.json"):
        with suppress(NotFoundError):
            found.append(get(workspace, path.parent.name))
    return sorted(found, key=lambda upload: (upload.name, upload.id))


def waiting(workspace: Workspace) -> list[Upload]:
    """Whole uploads that need an answer."""
    return [upload for upload in listing(workspace) if upload.question]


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
    return Upload(upload_id, **described | {"modified": modified, "question": question})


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
