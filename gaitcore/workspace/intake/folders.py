"""Take in a folder's files, however often it is sent, and file those that leave no question."""

import hashlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from gaitcore.errors import NotFoundError
from gaitcore.hashing import file_hash
from gaitcore.progress import Progress, no_progress, part_of
from gaitcore.readers import ReadOptions
from gaitcore.speeds import speed_text
from gaitcore.words import day_text
from gaitcore.workspace import edits, recordings
from gaitcore.workspace.access import Role
from gaitcore.workspace.intake import manifests, pairing, placing, rereading, uploads
from gaitcore.workspace.intake.suggestions import suggest_start
from gaitcore.workspace.intake.uploads import Upload
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage.erasing import remove_unused_uploads
from gaitcore.workspace.storage.files import keep_file
from gaitcore.workspace.tables.core import RecordingRow

_LEDGER, _DIGITS = "imported", 16
"""The start of the hash of each file that was ever imported, so that one which a user deleted does not come back."""


def seen_before(workspace: Workspace, upload_id: str, progress: Progress = no_progress) -> str | None:
    """Discard a folder's file that is `known`, or that has `grown` and so goes on in its recording, and say which."""
    with suppress(NotFoundError):
        upload = uploads.get(workspace, upload_id)
        if upload.folder and upload.id not in (held := _files(workspace)):
            sha256 = file_hash(uploads.content(workspace, upload.id))
            known = sha256 in {*_questions(workspace), *(file["sha256"] for files in held.values() for file in files)}
            if known or _grown(workspace, upload, sha256, held, progress):
                uploads.discard(workspace, upload.id)
                return "known" if known else "grown"
    return None


def take(workspace: Workspace, upload_id: str, options: ReadOptions, progress: Progress) -> StoredRecording:
    """Read an upload, as `uploads.finish` does, give it its row of a manifest, and pair it."""
    stored = uploads.finish(workspace, upload_id, options, part_of(progress, 0, 0.6), keep=True)
    with suppress(NotFoundError):
        manifests.describe(
            workspace, stored, [uploads.get(workspace, upload_id).listed, *[{}] * (len(stored.files) - 1)]
        )
    uploads.discard(workspace, upload_id)
    return pairing.pair(workspace, stored.id, part_of(progress, 0.6, 1))


def _files(workspace: Workspace) -> dict[str, list[Any]]:
    """Of each draft and recording."""
    query = workspace.recordings().with_only_columns(RecordingRow.id, RecordingRow.files)
    with workspace.reading() as session:
        return {row.id: row.files for row in session.execute(query)}


def _questions(workspace: Workspace) -> dict[str, str]:
    """What each upload that waits is asked, by its hash."""
    found = {}
    for upload in uploads.waiting(workspace):
        with suppress(FileNotFoundError):
            found[file_hash(uploads.content(workspace, upload.id))] = upload.asked
    return found


def _grown(
    workspace: Workspace, upload: Upload, sha256: str, held: Mapping[str, list[Any]], progress: Progress
) -> StoredRecording | None:
    """A file whose writer had only paused when it was taken goes on in the same recording."""
    path = uploads.content(workspace, upload.id)
    for recording_id, files in held.items():
        for short in (file for file in files if file["name"] == upload.name and file["size"] < upload.size):
            digest = hashlib.sha256()
            with path.open("rb") as data:
                for at in range(0, short["size"], uploads.CHUNK_BYTES):
                    digest.update(data.read(min(uploads.CHUNK_BYTES, short["size"] - at)))
            if digest.hexdigest() == short["sha256"]:
                keep_file(path, workspace.folder / "files" / sha256)
                longer = [file | {"sha256": sha256, "size": upload.size} if file is short else file for file in files]
                try:
                    options = rereading.options_of(recordings.get(workspace, recording_id))
                    return rereading.read_into(workspace, recording_id, longer, options, progress)
                finally:
                    remove_unused_uploads(workspace, {sha256, short["sha256"]})
    return None


def settle(workspace: Workspace, hashes: Collection[str], manifest_texts: Mapping[str, str]) -> dict[str, Any]:
    """File the drafts among a folder's files, given by their hashes. Manifests are keyed by their paths.

    Gives a sentence for each recording that was `filed`, the question of each hash that is `waiting`, and the hashes
    that are `new`, which are still to be sent.
    """
    workspace.require(Role.COACH)
    hashes, filed, waiting = set(hashes), [], _questions(workspace)
    for path, text in manifest_texts.items():
        manifests.apply(workspace, manifests.rows_in(path, text.encode(errors="replace"), "utf-8"), hashes)
    drafts = [each for each in recordings.drafts(workspace) if any(file["sha256"] in hashes for file in each.files)]
    places, duplicates = placing.places(workspace, drafts), placing.duplicates(workspace, drafts)
    for stored in drafts:
        if question := "It is here twice." if stored.id in duplicates else places[stored.id].question:
            waiting |= dict.fromkeys((file["sha256"] for file in stored.files), question)
        else:
            filed.append(recordings.update(workspace, stored.id, athlete_name=places[stored.id].athlete))
    # Once all are filed, so that Monday's visit to the lab gives the mass for the rest of the week.
    filed = [placing.carry_mass(workspace, each) for each in sorted(filed, key=lambda each: each.order)]
    done = {}
    for stored in filed:
        with suppress(NotFoundError):
            whole = pairing.pair(workspace, stored.id)
            done[whole.id] = _sentence(whole)
    here = {*waiting, *(file["sha256"] for files in _files(workspace).values() for file in files)} & hashes
    ledger = set(edits.applying_to(workspace, [_LEDGER]).get(_LEDGER, ()))
    if fresh := {each[:_DIGITS] for each in here} - ledger:
        edits.change(workspace, _LEDGER, lambda stored: sorted({*(stored or ()), *fresh}))
    new = sorted(each for each in hashes - here if each[:_DIGITS] not in ledger)
    return {"filed": list(done.values()), "waiting": {key: waiting[key] for key in here & set(waiting)}, "new": new}


def _sentence(stored: StoredRecording) -> str:
    mass_kg, speed_m_s = stored.conditions.mass_kg, stored.conditions.speed_m_s
    file, day = stored.files[0], day_text(stored.start)
    dated = file.get("timed") or "date" in file.get("listed", ()) or suggest_start(pairing.path_of(file), stored.start)
    about: list[object] = [stored.athlete and stored.athlete.name, day if dated else f"{day} (its last change)"]
    about += [" and ".join(stored.profile.sides)]
    about += [speed_m_s and speed_text(speed_m_s), mass_kg and f"{mass_kg:g} kg"]
    return f"{' + '.join(file['name'] for file in stored.files)}: {', '.join(str(each) for each in about if each)}"
