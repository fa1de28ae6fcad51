"""A recording as a page had it, in a settings file: its files' hashes, how they were read, and every edit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Self

from gaitcore.errors import InvalidValueError
from gaitcore.hashing import hash_if_there
from gaitcore.notices import notice
from gaitcore.readers import ReadOptions, join, read
from gaitcore.recording import Conditions, Recording
from gaitcore.words import listed
from gaitcore.zones import zone_named


def changed(options: ReadOptions) -> dict[str, Any]:
    usual = ReadOptions().to_dict()
    return {name: value for name, value in options.to_dict().items() if value != usual[name]}


@dataclass(frozen=True)
class SavedRecording:
    """Each of `files` has its `name`, `sha256` and the `options` that it was read by.

    `samples` is a folder beside the settings, for a recording that no file gives. `analysis` and `settings` replace the
    plan's.
    """

    name: str
    start: str
    time_zone: str | None
    conditions: Mapping[str, Any]
    files: Sequence[Mapping[str, Any]]
    edits: Mapping[str, Any]
    samples: str | None = None
    analysis: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        saved = cls(**stored)
        datetime.fromisoformat(saved.start)
        files = [
            {"name": str(x["name"]), "sha256": str(x["sha256"]), "options": dict(x["options"])} for x in saved.files
        ]
        return replace(saved, files=files, conditions=dict(saved.conditions), edits=dict(saved.edits))

    def begins_with(self, sha256: str, part: str | None = None) -> bool:
        return any(x["sha256"] == sha256 and part in (None, x["options"].get("part")) for x in self.files[:1])

    def read(self, paths: Sequence[Path], options: ReadOptions = ReadOptions()) -> Recording:
        """From a path for each of `files`. What `options` give goes before what was saved."""
        changes, parts = changed(options), zip(paths, self.files, strict=True)
        return self.described(
            join([read(path, ReadOptions.parse(file["options"] | changes), name=file["name"]) for path, file in parts])
        )

    def described(self, recording: Recording) -> Recording:
        start = datetime.fromisoformat(self.start)
        start = start.astimezone(zone_named(self.time_zone) or start.tzinfo)
        return replace(recording, name=self.name, start=start, conditions=Conditions.parse(self.conditions))


@dataclass(frozen=True)
class RecordingFiles:
    """The files of one recording, and what was `saved` of it. It has `changed` if only its name was saved."""

    paths: Sequence[Path]
    saved: SavedRecording | None = None
    changed: bool = False

    def read(self, options: ReadOptions, conditions: Mapping[str, Any]) -> Recording:
        """Of two files, the side in `options` is the first one's."""
        options = replace(options, mass_kg=conditions.get("mass_kg") or options.mass_kg)
        if self.saved:
            if len(self.paths) < len(self.saved.files):
                names = listed(file["name"] for file in self.saved.files)
                raise InvalidValueError(f"The settings join {names} into one recording. Give all of them, unchanged.")
            return self.saved.read(self.paths, options).with_conditions(**conditions)
        sides = [options.side] * len(self.paths)
        if len(self.paths) == 2 and options.side:
            sides[1] = "right" if options.side == "left" else "left"
        parts = [read(path, replace(options, side=side)) for path, side in zip(self.paths, sides, strict=True)]
        said = "The settings were saved for another file of this name, so its corrections and edits are not applied."
        return join(parts).with_conditions(**conditions).noting(*[notice("settings.other_file", said)] * self.changed)


def sources(
    paths: Sequence[Path], options: ReadOptions, recordings: Sequence[SavedRecording] = ()
) -> list[RecordingFiles]:
    """Files are known by their hashes. One that was joined to others finds them among `paths`, or beside itself."""
    hashes = {path: hash_if_there(path) for path in paths if recordings}
    names, found = {file["name"] for saved in recordings for file in saved.files}, []
    for path in paths:
        matches = [saved for saved in recordings if saved.begins_with(hashes[path], options.part)]
        for saved in matches:
            known = {hash_if_there(near := path.with_name(Path(x["name"]).name)): near for x in saved.files[1:]}
            known |= {sha256: each for each, sha256 in hashes.items()} | {hashes[path]: path}
            found.append(RecordingFiles([known[x["sha256"]] for x in saved.files if x["sha256"] in known], saved))
        if not matches:
            found.append(RecordingFiles([path], changed=path.name in names))
    if options.join and not any(each.saved for each in found):
        return [RecordingFiles(paths, changed=any(each.changed for each in found))]
    joined = {path for each in found for path in each.paths[1:]}
    return [each for each in found if each.saved or each.paths[0] not in joined]
