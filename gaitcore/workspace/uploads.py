"""Files that arrive in chunks. They wait in `incoming/` until they are whole and have been read."""

import json
import re
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import IO

from gaitcore.errors import GaitcoreError, InvalidValueError, LimitError, MissingRateError, NotFoundError
from gaitcore.readers import ReadOptions, read
from gaitcore.workspace import recordings
from gaitcore.workspace.access import Role
from gaitcore.workspace.erasing import remove_unused_uploads
from gaitcore.workspace.files import file_hash, keep_file, new_folder, storing
from gaitcore.workspace.names import tidy
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.base import new_id

LARGEST_FILE_BYTES = 8 << 30
CHUNK_BYTES = 8 << 20
_ABANDONED_AFTER_S = 24 * 3600


@dataclass(frozen=True)
class Upload:
    """`question` is what the user must answer before the file can be read."""

    id: str
    name: str
    size: int
    modified: datetime | None
    question: str | None


def begin(workspace: Workspace, name: str, size: int, modified: datetime | None = None) -> Upload:
    """`modified` dates the recording when the file itself does not."""
    workspace.require(Role.COACH)
    name = tidy(re.split(r"[/\\]", name)[-1])[-255:] or "recording"
    if not 0 <= size <= LARGEST_FILE_BYTES:
        raise LimitError(f"{name}: the file has {size / 2**30:.1f} GB, and {LARGEST_FILE_BYTES >> 30} GB is the most.")
    _sweep(workspace)
    upload_id = new_id()
    with new_folder(workspace.folder / "incoming" / upload_id, durable=False) as draft:
        described = {"name": name, "size": size, "modified": modified and modified.isoformat()}
        (draft / "upload.json").write_text(json.dumps(described), "utf-8")
        (draft / "data").touch()
    return Upload(upload_id, name, size, modified, None)


def append(workspace: Workspace, upload_id: str, offset: int, chunk: IO[bytes], length: int) -> None:
    """Write a chunk. One that is sent twice does no harm."""
    upload, path = _get(workspace, upload_id), _folder(workspace, upload_id) / "data"
    if not 0 <= offset <= path.stat().st_size or offset + length > upload.size:
        raise InvalidValueError(f"{upload.name}: a part of the file arrived out of place. Upload it again.")
    try:
        with storing(), path.open("r+b") as file:
            file.seek(offset)
            shutil.copyfileobj(chunk, file)
    except GaitcoreError:
        discard(workspace, upload_id)
        raise


def finish(workspace: Workspace, upload_id: str, options: ReadOptions = ReadOptions()) -> StoredRecording:
    """Read a whole upload into a draft. A file that only lacks its rate waits; any other failure discards it."""
    upload, folder = _get(workspace, upload_id), _folder(workspace, upload_id)
    try:
        stored = _import(workspace, upload, folder / "data", options)
    except MissingRateError as error:
        with storing():
            (folder / "question.txt").write_text(str(error), "utf-8")
        raise
    except GaitcoreError:
        discard(workspace, upload_id)
        raise
    discard(workspace, upload_id)
    return stored


def _import(workspace: Workspace, upload: Upload, path: Path, options: ReadOptions) -> StoredRecording:
    if (arrived := path.stat().st_size) != upload.size:
        raise InvalidValueError(f"{upload.name}: only {arrived:,} of {upload.size:,} bytes arrived. Upload it again.")
    recording = read(path, options, name=upload.name)
    recording = replace(recording, name=Path(upload.name).stem, start=recording.start or upload.modified)
    sha256 = file_hash(path)
    keep_file(path, workspace.folder / "files" / sha256)
    try:
        files = [{"sha256": sha256, "name": upload.name, "size": upload.size}]
        return recordings.add(workspace, recording, files=files, corrections=options.to_dict())
    except GaitcoreError:
        remove_unused_uploads(workspace, {sha256})
        raise


def waiting(workspace: Workspace) -> list[Upload]:
    """Whole uploads that need an answer."""
    asked = sorted(workspace.folder.glob("incoming/*/question.txt"), key=lambda path: path.stat().st_mtime)
    return [_get(workspace, path.parent.name) for path in asked]


def discard(workspace: Workspace, upload_id: str) -> None:
    shutil.rmtree(_folder(workspace, upload_id), ignore_errors=True)


def _folder(workspace: Workspace, upload_id: str) -> Path:
    workspace.require(Role.COACH)
    folder = workspace.folder / "incoming" / upload_id
    if not re.fullmatch(r"[0-9a-f]{16}", upload_id) or not folder.is_dir():
        raise NotFoundError("That upload is no longer here. Upload the file again.")
    return folder


def _get(workspace: Workspace, upload_id: str) -> Upload:
    folder = _folder(workspace, upload_id)
    described = json.loads((folder / "upload.json").read_text("utf-8"))
    modified = described["modified"] and datetime.fromisoformat(described["modified"])
    question = (folder / "question.txt").read_text("utf-8") if (folder / "question.txt").exists() else None
    return Upload(upload_id, described["name"], described["size"], modified, question)


def _sweep(workspace: Workspace) -> None:
    """Drop uploads that were interrupted a day ago."""
    for path in workspace.folder.glob("incoming/*/data"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_S and not path.with_name("question.txt").exists():
                shutil.rmtree(path.parent)
