"""Send a folder's new files to a workspace, here or on a server. The folder is only ever read."""

import io
import re
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from time import sleep, time
from typing import Any

from gaitcore.errors import InvalidValueError, LimitError, ReadError
from gaitcore.hashing import file_hash
from gaitcore.readers.limits import check_size
from gaitcore.readers.manifest import folder_entries, manifest_entries
from gaitcore.remote import Dashboard, RefusedError
from gaitcore.text import NAMES, decoded
from gaitcore.words import counted
from gaitcore.workspace import Workspace, intake
from gaitcore.workspace.intake import folders, manifests, uploads
from gaitcore.workspace.names import tidy
from gaitcore.zones import local, zone_name

QUIET_S = 3.0
"""A file is whole once it has not changed for so long. One that grows later is taken again."""
_MANIFEST = re.compile(r"(?i)manifest[^/]*\.(csv|tsv|txt)$")
_PASSED_OVER = re.compile(r"(?i)(\.(part|partial|crdownload|download|tmp)|(^|/)(thumbs\.db|desktop\.ini))$")
_Version = tuple[int, int, int]


class Local:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace

    def settle(self, hashes: Collection[str], manifest_texts: Mapping[str, str]) -> dict[str, Any]:
        return folders.settle(self._workspace, hashes, manifest_texts)

    def send(self, name: str, size: int, modified: datetime, chunks: Iterable[tuple[int, bytes]]) -> dict[str, Any]:
        upload = uploads.begin(self._workspace, name, size, modified)
        try:
            for offset, chunk in chunks:
                uploads.append(self._workspace, upload.id, offset, io.BytesIO(chunk), len(chunk))
            return intake.receive(self._workspace, upload.id, wait=True)
        except BaseException:
            uploads.discard(self._workspace, upload.id)
            raise


class Hosted:
    def __init__(self, url: str, token: str | None) -> None:
        self._dashboard = Dashboard(url, token, timeout_s=600)

    def settle(self, hashes: Collection[str], manifest_texts: Mapping[str, str]) -> dict[str, Any]:
        return self._dashboard.ask("POST", "/uploads/settle", {"sha256": list(hashes), "manifests": manifest_texts})

    def send(self, name: str, size: int, modified: datetime, chunks: Iterable[tuple[int, bytes]]) -> dict[str, Any]:
        ask, zone = self._dashboard.ask, zone_name(modified)
        begun = ask("POST", "/uploads", {"name": name, "size": size, "modified": modified.isoformat(), "zone": zone})
        try:
            for offset, chunk in chunks:
                ask("PUT", f"/uploads/{begun['id']}/{offset}", chunk, patience_s=30)
            return ask("POST", f"/uploads/{begun['id']}/finish?wait=1", {})
        except (_ChangedError, RefusedError, OSError):
            ask("DELETE", f"/uploads/{begun['id']}", {})
            raise


Destination = Local | Hosted


class _ChangedError(Exception):
    pass


class Importer:
    """Each `run` takes what is new since the last. `leave_out` is the data folder, which may lie inside."""

    def __init__(self, folder: Path, manifest: Path | None, destination: Destination, leave_out: Path | None) -> None:
        if leave_out and folder.is_relative_to(leave_out):
            raise InvalidValueError(f"{folder} is the data folder, or inside it. Import from another folder.")
        self._folder, self._manifest, self._destination = folder, manifest and manifest.resolve(), destination
        self._leave_out = leave_out
        self._hashes: dict[tuple[Path, _Version], str] = {}
        self._done: dict[Path, _Version] | None = None
        self._refused: set[str] = set()
        self._said: set[str] = set()

    def run(self) -> None:
        if (before := self._versions()) == self._done:
            return
        if any(time() - changed_ns / 1e9 < QUIET_S for *_, changed_ns in before.values()):
            sleep(QUIET_S)
        whole = {path: version for path, version in self._versions().items() if before.get(path) == version}
        lists = [path for path in before if path == self._manifest or _MANIFEST.search(path.name)]
        if unready := [path.name for path in lists if path not in whole]:
            raise InvalidValueError(f"{unready[0]} is still being written, so nothing was imported.")
        texts = self._manifest_texts(lists, before)
        busy = [path for path in before if path not in whole]
        paths = self._by_hash(whole, lists)
        outcome = self._destination.settle(paths, texts)
        filed, new = outcome["filed"], set(outcome["new"])
        for sha256, path in [each for each in paths.items() if each[0] in new - self._refused]:
            try:
                if self._send(path, whole[path]):
                    print(f"{self._shown(path)} has grown, and was read again.", flush=True)
            except (_ChangedError, OSError):
                busy.append(path)
            except (ReadError, LimitError, InvalidValueError) as error:
                self._refused.add(sha256)
                self._say(f"Not read: {self._shown(path)}: {str(error).removeprefix(f'{path.name}: ')}", problem=True)
        outcome = self._destination.settle(paths, texts) if new else outcome | {"filed": []}
        filed, waiting = filed + outcome["filed"], outcome["waiting"]
        for sentence in filed:
            print(f"Filed {sentence}", flush=True)
        for sha256 in (each for each in paths if each in waiting):
            self._say(f"Waits on Upload: {self._shown(paths[sha256])}: {waiting[sha256]}")
        for path in busy:
            self._say(f"Still being written, and left for later: {self._shown(path)}")
        if self._done is None:
            counts = {"waiting on Upload": len(waiting), "not read": len(self._refused), "being written": len(busy)}
            counts["imported before"] = len(paths.keys() - new - waiting.keys())
            others = "".join(f"; {counted(count, 'file')} {what}" for what, count in counts.items() if count)
            print(f"{counted(len(filed), 'recording')} filed{others}.", flush=True)
        self._done = {path: version for path, version in whole.items() if path not in busy}

    def _by_hash(self, whole: dict[Path, _Version], lists: Collection[Path]) -> dict[str, Path]:
        """A file that cannot be opened leaves `whole`, so that it is tried again."""
        paths: dict[str, Path] = {}
        for path in [path for path in whole if path not in lists]:
            try:
                check_size(whole[path][0], "the file")
                sha256 = self._hashes[path, whole[path]] = self._hashes.get((path, whole[path])) or file_hash(path)
                paths.setdefault(sha256, path)
            except OSError as error:
                self._say(f"Not read: {self._shown(path)}: it cannot be opened ({error.strerror}).", problem=True)
                del whole[path]
            except LimitError as error:
                self._say(f"Not read: {self._shown(path)}: {error}", problem=True)
        return paths

    def _versions(self) -> dict[Path, _Version]:
        entries = folder_entries(self._folder, "*", ())
        found = {}
        for path in [self._folder / each.file for each in entries if not _PASSED_OVER.search(each.file)]:
            with suppress(OSError):
                if not (self._leave_out and path.is_relative_to(self._leave_out)):
                    found[path] = _version(path)
        if self._manifest:
            if not self._manifest.is_file():
                raise InvalidValueError(f"There is no manifest at {self._manifest}.")
            found[self._manifest] = _version(self._manifest)
        return found

    def _manifest_texts(self, lists: list[Path], present: Collection[Path]) -> dict[str, str]:
        """A bad manifest stops the import, since its files might be filed wrongly without it."""
        texts, names = {}, {tidy(self._name(path)) for path in present if path not in lists}
        for path in sorted(lists, key=lambda each: each == self._manifest):
            name = self._name(self._folder / path.name if path == self._manifest else path)
            manifest_entries(path)
            content = path.read_bytes()
            for listed in sorted(manifests.rows_in(name, content).keys() - names):
                self._say(f"{path.name} lists {listed}, which is not there.", problem=True)
            texts[name] = decoded(content, NAMES, None)
        return texts

    def _send(self, path: Path, version: _Version) -> bool:
        """Whether it went on in a recording that is here."""

        def chunks() -> Iterator[tuple[int, bytes]]:
            with path.open("rb") as file:
                for offset in range(0, version[0], uploads.CHUNK_BYTES):
                    yield offset, file.read(min(uploads.CHUNK_BYTES, version[0] - offset))
            if _version(path) != version:
                raise _ChangedError

        modified = local(datetime.fromtimestamp(version[1] / 1e9, UTC))
        return "grown" in self._destination.send(self._name(path), version[0], modified, chunks())

    def _shown(self, path: Path) -> str:
        return path.relative_to(self._folder).as_posix()

    def _name(self, path: Path) -> str:
        return f"{self._folder.name or 'folder'}/{self._shown(path)}"

    def _say(self, line: str, problem: bool = False) -> None:
        """Once, however long the folder is watched."""
        if line not in self._said:
            self._said.add(line)
            print(line, file=sys.stderr if problem else sys.stdout, flush=True)


def _version(path: Path) -> _Version:
    found = path.stat()
    return found.st_size, found.st_mtime_ns, max(found.st_mtime_ns, found.st_ctime_ns)
